"use strict";

const data = JSON.parse(document.getElementById("data").textContent);
const COLOURS = ["#0072B2", "#56B4E9", "#009E73", "#E69F00", "#D55E00", "#CC79A7", "#000000"];
const PALETTE = data.rows.length === 2 ? [COLOURS[0], COLOURS[4]] : COLOURS; // as in the figures
const PAGE_ROWS = 12;
const ABSORBANCE_PER_NM2_PER_ML = 1e-14 / Math.LN10;

const byId = (id) => document.getElementById(id);
const cell = (row, name) => data.rows[row][data.columns.indexOf(name)];
const withCurves = data.rows.map((_, row) => row).filter((row) => data.curves[row]);
// `picked` maps a row to its slot in the palette, which it keeps while it is picked.
const state = { picked: new Map(), sortBy: null, descending: false, page: 0, order: [] };

// Children that are strings become text nodes, so users' text is never read as markup.
function element(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

function swatch(colour) {
  const node = element("span", { className: "swatch" });
  node.style.background = colour;
  return node;
}

function format(value) {
  if (value === null || value === undefined) return "–";
  if (typeof value !== "number") return value;
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-3 || size >= 1e6)) return value.toExponential(2);
  return String(Number.isInteger(value) ? value : Number(value.toPrecision(4)));
}

function plainTable([header, ...rows], formatted) {
  const show = (value) => format(formatted && value !== "" && Number.isFinite(+value) ? +value : value);
  const line = (tag, values) => element("tr", {}, ...values.map((value) => element(tag, {}, show(value))));
  const table = element("table", {}, line("th", header), ...rows.map((row) => line("td", row)));
  return element("div", { className: "scroll" }, table);
}

// The table of cases

function compare(a, b) {
  const [x, y] = [cell(a, state.sortBy), cell(b, state.sortBy)];
  if (x === null || y === null) return (x === null) - (y === null);
  const order = typeof x === "number" && typeof y === "number" ? x - y : String(x).localeCompare(String(y));
  return state.descending ? -order : order;
}

function arrange() {
  state.order = byId("only-curves").checked ? [...withCurves] : data.rows.map((_, row) => row);
  if (state.sortBy) state.order.sort(compare);
  state.page = 0;
  for (const heading of byId("cases").querySelectorAll("th[data-name]")) {
    const direction = state.descending ? "descending" : "ascending";
    heading.setAttribute("aria-sort", heading.dataset.name === state.sortBy ? direction : "none");
  }
  showRows();
}

const visibleRows = () => state.order.slice(state.page * PAGE_ROWS, (state.page + 1) * PAGE_ROWS);

function caseRow(row) {
  const bare = !data.curves[row];
  const box = element("input", { type: "checkbox", checked: state.picked.has(row), disabled: bare, ariaLabel: label(row) });
  const cells = data.columns.map((name) => {
    const value = cell(row, name);
    return element("td", {}, ...(name === "colour_hex" && value ? [swatch(value)] : []), format(value));
  });
  const line = element("tr", { className: bare ? "bare" : "" }, element("td", {}, box), ...cells);
  line.title = bare ? "This case's curves are left out of the page." : "";
  line.onclick = () => {
    if (bare) return;
    if (!state.picked.delete(row)) pick(row);
    box.checked = state.picked.has(row);
    showPlots();
  };
  return line;
}

function showRows() {
  const first = state.page * PAGE_ROWS;
  const rows = visibleRows();
  byId("cases").tBodies[0].replaceChildren(...rows.map(caseRow));
  byId("range").textContent = `${first + 1}–${first + rows.length} of ${state.order.length}`;
  byId("previous").disabled = state.page === 0;
  byId("next").disabled = first + PAGE_ROWS >= state.order.length;
  byId("pager").hidden = state.order.length <= PAGE_ROWS;
}

function pick(row) {
  const taken = new Set(state.picked.values());
  let slot = 0;
  while (taken.has(slot)) slot++;
  if (data.curves[row] && !state.picked.has(row)) state.picked.set(row, slot);
}

function setUpTable() {
  const headings = data.columns.map((name) => {
    const heading = element("th", {}, element("button", {}, name.replaceAll(/([._])/g, "$1\u200b")));
    heading.dataset.name = name;
    heading.onclick = () => {
      state.descending = state.sortBy === name && !state.descending;
      state.sortBy = name;
      arrange();
    };
    return heading;
  });
  byId("cases").tHead.append(element("tr", {}, element("th", {}), ...headings));
  byId("filter").hidden = withCurves.length === data.rows.length;
  byId("only-curves").onchange = arrange;
  const onClick = (id, change) => (byId(id).onclick = () => (change(), showRows(), showPlots()));
  onClick("previous", () => state.page--);
  onClick("next", () => state.page++);
  onClick("clear", () => state.picked.clear());
  onClick("pick-page", () => visibleRows().forEach(pick));
}

// The plots

function label(row) {
  const keys = ["ratio", ...data.swept].filter((key) => cell(row, key) !== null);
  const settings = keys.map((key) => (key === "name" ? cell(row, key) : `${key} ${format(cell(row, key))}`));
  return `${data.columns.includes("run") ? cell(row, "run") + ", " : ""}case ${cell(row, "case")}: ${settings.join(", ")}`;
}

const colourOf = (row) => PALETTE[state.picked.get(row) % PALETTE.length];

function trace(row, x, y, dash = "solid") {
  // Plotly reads a little HTML in names.
  const name = label(row).replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(", ", "<br>");
  const line = { color: colourOf(row), dash, width: state.picked.get(row) < PALETTE.length ? 2.2 : 1.1 };
  return { x, y, name, line, mode: "lines", hovertemplate: "%{x:.5~g}, %{y:.4~g}<br>%{fullData.name}<extra></extra>" };
}

function plot(id, traces, xTitle, yTitle, axes = {}) {
  const layout = {
    margin: { l: 58, r: 12, t: 24, b: 46 },
    showlegend: false,
    hovermode: "closest",
    dragmode: matchMedia("(pointer: coarse)").matches ? false : "zoom",
    xaxis: { title: { text: xTitle }, ...axes.x },
    yaxis: { title: { text: yTitle }, rangemode: "tozero", ...axes.y },
  };
  const buttons = [["toImage", "zoom2d", "pan2d", "resetScale2d"]];
  Plotly.react(id, traces, layout, { responsive: true, displaylogo: false, modeBarButtons: buttons });
}

function showPlots() {
  const rows = [...state.picked.keys()];
  const curves = (x, y, dash) => rows.map((row) => trace(row, data.curves[row][x], data.curves[row][y], dash));
  const [title, factor] = {
    extinction: ["Extinction cross-section (nm²)", () => 1],
    absorbance: ["Absorbance (1 cm)", (row) => cell(row, "number_per_mL") * ABSORBANCE_PER_NM2_PER_ML],
    normalised: ["Extinction / maximum", (row) => 1 / Math.max(...data.curves[row].extinction_nm2)],
  }[byId("quantity").value];
  const spectra = rows.map((row) => {
    const [curve, scale] = [data.curves[row], factor(row)];
    return trace(row, curve.wavelength_nm, curve.extinction_nm2.map((value) => value * scale));
  });
  plot("spectra", spectra, "Wavelength (nm)", title);
  plot("profiles", curves("radius_nm", "gold_fraction"), "Radius (nm)", "Gold fraction", { y: { range: [-0.02, 1.02] } });
  // A logarithmic time axis, where the fast cases would vanish at the left edge.
  const ends = rows.map((row) => cell(row, "end_time_s"));
  const [first, last] = [Math.min(...ends), Math.max(...ends)];
  const x = first > 0 && last > 3 * first ? { type: "log", dtick: 1, range: [first / 500, last].map(Math.log10) } : {};
  const dissolved = [...curves("time_s", "Au_mM"), ...curves("time_s", "Ag_mM", "dash")];
  plot("concentrations", dissolved, "Time (s)", "Dissolved (mM)", { x });
  byId("legend").replaceChildren(...rows.map((row) => element("li", {}, swatch(colourOf(row)), label(row))));
}

// Everything that does not change

function showNotices() {
  const prefix = (run) => (data.runs.length > 1 ? `${run.label}: ` : "");
  const notices = data.runs.flatMap((run) => [
    ...(run.failed ? [`${prefix(run)}${run.failed} of ${run.cases} cases failed; their causes are below.`] : []),
    ...run.warnings.map((warning) => prefix(run) + warning),
  ]);
  byId("notices").append(...[...notices, ...data.leftOut].map((text) => element("p", { className: "notice" }, text)));
  if (data.differences) {
    const body = data.differences.length > 1 ? plainTable(data.differences) : element("p", {}, "None.");
    byId("differences").append(element("h2", {}, "Settings that differ"), body);
  }
}

function showSection({ title, isAnswer, notes, table, images }) {
  const figure = ({ png, caption }) =>
    element("figure", {}, element("img", { src: `data:image/png;base64,${png}`, alt: caption }), element("figcaption", {}, caption));
  if (isAnswer) byId("cases-title").textContent = "Cases as the study is written, before any fit or design";
  byId(isAnswer ? "answers" : "sections").append(
    element("h2", {}, title),
    element("ul", {}, ...notes.map((note) => element("li", {}, note))),
    ...(table.length > 1 ? [plainTable(table, true)] : []),
    ...images.map(figure),
  );
}

function showRun(run) {
  const details = (title, body) => element("details", {}, element("summary", {}, title), body);
  const versions = Object.entries(run.versions).map((pair) => pair.join(" ")).join(", ");
  byId("runs").append(
    element("h2", {}, data.runs.length > 1 ? `About ${run.label}` : "About this run"),
    element("p", {}, `The largest estimated error of a spectrum is ${run.largestError.toExponential(1)} of its maximum.`),
    element("p", {}, `Versions: ${versions}.`),
    ...(run.failed ? [details(`Failed cases (${run.failures.length - 1} of ${run.failed})`, plainTable(run.failures))] : []),
    details("The resolved study", element("pre", {}, run.study)),
  );
}

const picks = Math.min(withCurves.length, data.runs.length > 1 ? PALETTE.length : 5);
for (let i = 0; i < picks; i++) pick(withCurves[Math.round((i * (withCurves.length - 1)) / Math.max(picks - 1, 1))]);
showNotices();
setUpTable();
arrange();
byId("quantity").onchange = showPlots;
showPlots();
data.sections.forEach(showSection);
data.runs.forEach(showRun);
