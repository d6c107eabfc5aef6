// Puts the report together. Each view appears only for the kinds of study that it fits.

import { showAnswer } from "./answers.js";
import { byId, element, figure, folded, lead, list, listenForFiles, notices, sheet, tell } from "./elements.js";
import { readFiles } from "./overlays.js";
import { plotNearField, plotProfiles, plotSizes } from "./particles.js";
import { data, pickedCases, setUpPicking } from "./picking.js";
import { bandCurves, curve, highest, measuredColour, plot, WAVELENGTH } from "./plots.js";
import { setUpOneCase } from "./one_case.js";
import { SpectraView } from "./spectra.js";

const anyCaseHas = (part) => Object.values(data.cases).some((one) => one[part]);

function showOutcome() {
  tell(byId("subject"), data.subject?.title);
  tell(byId("subject-words"), data.subject?.words);
  byId("outcome").append(...data.outcomes.flat().map(lead));
  byId("overview").className = data.count === 1 ? "of-one-case" : "";
  for (const { label, understood } of data.runs.filter((run) => run.understood.length)) {
    const title = `What was understood and assumed${data.runs.length > 1 ? `: ${label}` : ""}`;
    byId("understood").append(folded(title, list("", understood), data.runs.length === 1));
  }
}

function showNotices() {
  const prefix = (run) => (data.runs.length > 1 ? `${run.label}: ` : "");
  const messages = data.runs.flatMap((run) => [
    ...(run.failed ? [`${prefix(run)}${run.failed} of ${run.cases} cases failed; their causes are at the end of this page.`] : []),
    ...run.warnings.map((warning) => prefix(run) + warning),
  ]);
  byId("notices").append(...notices([...messages, ...data.leftOut]));
  if (data.differences) {
    const isAlike = !data.differences[0].texts.length;
    byId("differences").append(isAlike ? element("p", {}, "No settings differ.") : sheet("Settings that differ", data.differences));
  }
}

function showSection({ title, sheets, images }) {
  const table = ({ title, columns, isFolded }) => (isFolded ? folded(title, sheet(title, columns)) : sheet(title, columns));
  byId("sections").append(element("h2", {}, title), ...images.map(figure), ...sheets.map(table));
}

function showRun(run) {
  const versions = Object.entries(run.versions).map((pair) => pair.join(" ")).join(", ");
  byId("runs").append(
    element("h2", {}, data.runs.length > 1 ? `About ${run.label}` : "About this run"),
    ...(run.failures.length ? [sheet(`Failed cases (${run.failures[0].texts.length} of ${run.failed})`, run.failures)] : []),
    ...(run.numericalError ? [element("p", {}, `The computation itself may be off by up to ${run.numericalError} of a spectrum's maximum.`)] : []),
    folded("The resolved study", element("pre", {}, run.study)),
    folded("Versions", element("p", {}, versions)),
  );
}

function setUpSpectra() {
  const overlays = new Set();
  let count = 0; // of all that were ever read, so that each keeps its colour
  const show = () => view.show(pickedCases(), [...overlays]);
  const onRemove = (overlay) => {
    overlays.delete(overlay);
    show();
  };
  const view = new SpectraView(byId("spectra"), { onRemove });
  const onRead = (spectra) => {
    for (const spectrum of spectra) overlays.add({ ...spectrum, color: measuredColour(count++) });
    show();
  };
  listenForFiles((files) => readFiles(files, onRead));
  document.addEventListener("picked", show);
}

function plotBands(node, cases) {
  const lines = (one) => (one.bands ?? []).flatMap((band, index) => bandCurves(`${one.label}, band ${index + 1}`, band, band.wavelength_nm, one.color));
  plot(node, cases.flatMap(lines), { xaxis: { title: "Time (s)" }, yaxis: { title: WAVELENGTH } });
}

// The time axis is logarithmic where the fast cases would vanish at the left edge.
function plotDissolved(node, cases) {
  const shown = cases.filter((one) => one.dissolved);
  const ends = shown.map((one) => one.dissolved.time_s.at(-1));
  const [first, last] = [Math.min(...ends), highest(ends)];
  const scale = first > 0 && last > 3 * first && { type: "log", dtick: 1, tickformat: "~r", range: [first / 500, last].map(Math.log10) };
  const curves = (column, metal, dash) =>
    shown.map(({ label, dissolved, color }) => curve(`${label}, ${metal}`, dissolved.time_s, dissolved[column], { color, dash }));
  const xaxis = { title: anyCaseHas("reactor") ? "Time since entering (s)" : "Time (s)", ...scale };
  plot(node, [...curves("Au_mM", "gold", "solid"), ...curves("Ag_mM", "silver", "dash")], { xaxis, yaxis: { title: "Dissolved (mM)", rangemode: "tozero" } });
}

// Before anything is drawn, since plots take their size from their neighbours.
function setUpViews() {
  const plots = [
    ["profiles", plotProfiles, true],
    ["near-field", plotNearField, anyCaseHas("nearField")],
    ["sizes", plotSizes, anyCaseHas("sizes")],
    ["bands", plotBands, anyCaseHas("bands")],
    ["concentrations", plotDissolved, Object.values(data.cases).some((one) => one.dissolved && !one.protocol)],
  ];
  for (const [id, draw, isShown] of plots) {
    byId(id).parentElement.hidden = !isShown;
    if (isShown) document.addEventListener("picked", () => draw(byId(id), pickedCases()));
  }
  if (anyCaseHas("nearField")) byId("near-field").after(byId("caveat")); // it stands once, where it first applies
}

showOutcome();
showNotices();
for (const answer of data.answers) showAnswer(answer, byId("answers"));
data.sections.forEach(showSection);
data.runs.forEach(showRun);
setUpSpectra();
setUpViews();
setUpOneCase();
setUpPicking();
