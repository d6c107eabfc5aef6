// Plots, each of which can be downloaded as the curves that it shows.

import { downloadColumns, titleWithDownload } from "./elements.js";

// Okabe and Ito's colours as in the figures, then five of Paul Tol's.
export const COLOURS = ["#0072B2", "#56B4E9", "#009E73", "#E69F00", "#D55E00", "#CC79A7", "#000000", "#332288", "#999933", "#882255", "#44AA99", "#888888"];
const MEASURED_COLOURS = ["#1c1f23", "#882255", "#332288", "#999933", "#888888", "#8c510a"];
const MOST_DOTS = 30;
export const WAVELENGTH = "Wavelength (nm)";

// A measurement has this colour in all plots.
export const measuredColour = (index) => MEASURED_COLOURS[index % MEASURED_COLOURS.length];

// Plotly reads a little HTML in names.
export const asPlotText = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;");

export function curve(label, x, y, line, more = {}) {
  const hovertemplate = "%{x:.5~g}, %{y:.4~g}<br>%{fullData.name}<extra></extra>";
  return { label, x, y, name: asPlotText(label).replaceAll(", ", "<br>"), line: { width: 2, ...line }, mode: "lines", hovertemplate, ...more };
}

// One band's wavelengths or absorbances. A peak is a full dot on a solid line, and a shoulder an open dot on a dotted one.
export function bandCurves(label, { places, isShoulder }, values, color, more = {}) {
  const dots = places.length <= MOST_DOTS && { mode: "lines+markers" };
  const marker = { size: 6, color: isShoulder.map((is) => (is ? "#fff" : color)), line: { color, width: 1.5 } };
  const peaks = values.map((value, index) => (isShoulder[index] ? null : value));
  return [
    curve(label, places, peaks, { color }, { isBackdrop: true, hoverinfo: "skip", hovertemplate: null, ...more }),
    curve(label, places, values, { color, dash: "dot", width: 1.5 }, { ...dots, marker, ...more }),
  ];
}

// Plotly follows the window's size alone. A plot's box also changes when a neighbour appears, or when its tab is shown.
const sizeOf = (node) => `${node.clientWidth} × ${node.clientHeight}`;
const boxes = new ResizeObserver((entries) => {
  for (const { target } of entries) {
    if (!target.clientWidth || sizeOf(target) === target.drawnSize) continue;
    target.drawnSize = sizeOf(target);
    globalThis.Plotly.Plots.resize(target);
  }
});

// `axes` has Plotly's xaxis, yaxis, yaxis2…, with each title as plain words.
export function plot(node, curves, axes, more = {}) {
  if (!node.shown) {
    node.before(titleWithDownload(node.dataset.title, () => downloadCurves(node)));
    node.drawnSize = sizeOf(node);
    boxes.observe(node);
  }
  node.shown = { curves, axes };
  const layout = {
    margin: { l: 56, r: 12, t: 22, b: 44 },
    font: { family: "system-ui, sans-serif", size: 12, color: "#1c1f23" },
    showlegend: false,
    hovermode: "closest",
    dragmode: matchMedia("(pointer: coarse)").matches ? false : "zoom",
    ...more,
  };
  for (const [name, { title, ...axis }] of Object.entries(axes)) {
    layout[name] = { title: { text: title, standoff: 6 }, automargin: true, exponentformat: "power", minexponent: 5, zerolinecolor: "#b8bec6", ...axis };
  }
  const buttons = [["toImage", "zoom2d", "pan2d", "resetScale2d"]];
  globalThis.Plotly.react(node, curves, layout, { responsive: true, displaylogo: false, modeBarButtons: buttons });
}

// Curves on the same points share their first column; each other grid gets a column of its own.
function downloadCurves(node) {
  const { curves, axes } = node.shown;
  const columns = [];
  let grid = null;
  for (const { label, x, y, yaxis = "y" } of curves.filter((curve) => !curve.isBackdrop)) {
    if (String(x) !== grid) columns.push({ heading: axes.xaxis.title, values: x });
    grid = String(x);
    const values = y.map((value) => value && Number(value.toPrecision(5)));
    columns.push({ heading: `${label}: ${axes[yaxis.replace("y", "yaxis")].title}`, values });
  }
  const length = Math.max(0, ...columns.map((column) => column.values.length));
  downloadColumns(node.dataset.title, columns, Array.from({ length }, (_, row) => row));
}

export const highest = (values) => values.reduce((top, value) => Math.max(top, value), 0);

// The colour at a share of the way along a ramp of colours.
export function between(ramp, share) {
  const place = Math.min(Math.max(share, 0), 1) * (ramp.length - 1);
  const below = Math.min(Math.floor(place), ramp.length - 2);
  const channel = (hex, index) => Number.parseInt(hex.slice(1 + 2 * index, 3 + 2 * index), 16);
  const mixed = (index) => channel(ramp[below], index) * (1 + below - place) + channel(ramp[below + 1], index) * (place - below);
  return `rgb(${[0, 1, 2].map((index) => Math.round(mixed(index)))})`;
}
