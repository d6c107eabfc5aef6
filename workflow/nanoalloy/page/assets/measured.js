// A spectrometer's file: how it was read, its curve among the computed ones, and what can be done with it.

import { byId, element, facts, listenForFiles, notices } from "../../report/assets/elements.js";
import { measured, study } from "./documents.js";
import { mayLeave, openText } from "./files.js";
import { clearAnswer, markOutdated, present, showTab } from "./panels.js";
import { solve } from "./questions.js";
import { overlay, sampleNames } from "./results.js";
import { action, choices, oneAtATime, upload, watched, whileBusy } from "./server.js";

const SOON_MS = 300;

let measurement = null; // as the server read it, with the `text` of its settings

const readInTurn = oneAtATime(async () => {
  const text = measured.text;
  if (text === measurement?.text) return;
  const answer = text && (await watched("measured", { text }, "Reading the file", SOON_MS).catch((error) => ({ error })));
  if (text !== measured.text) return;
  measurement = answer.spectra ? { ...answer, text } : null;
  const faults = answer.error?.faults ?? [];
  measured.showFaults(faults.map((fault) => ({ ...fault, key: fault.key || "file" })));
  byId("measured-form").hidden = !text;
  byId("measurement").hidden = !measurement;
  if (measurement) {
    const chosen = byId("sample").value;
    byId("account").textContent = `Read ${measurement.account}`;
    byId("measured-warnings").replaceChildren(...notices(measurement.warnings));
    byId("sample").replaceChildren(...measurement.spectra.map(({ name }) => element("option", { value: name, selected: name === chosen }, name)));
  }
  await showSample();
});
const read = () => whileBusy(readInTurn());

function showSample() {
  markOutdated();
  showFitting();
  return overlay(measurement?.spectra.filter(({ name }) => name === byId("sample").value) ?? []);
}

// A fit that the study already has is always in view, with or without a measurement.
function showFitting() {
  const [select, names] = [byId("taken-of"), sampleNames()];
  byId("fitting").hidden = !measurement && !study.partAt("fit");
  byId("moment").hidden = !measurement || !names.length;
  byId("as-seeds").hidden = !study.partAt("protocol") && !study.partAt("seeds");
  if (String(names) === select.dataset.names) return;
  select.dataset.names = names;
  select.replaceChildren(element("option", { value: "" }, "the product"), ...names.map((name) => element("option", { value: name }, name)));
}

async function takeFile(file) {
  if (!file) return;
  if (file.size > choices.mostBytes) throw new Error(`${file.name} is over the limit of ${choices.mostBytes / 1e6} MB. Export fewer spectra.`);
  const kept = await upload(file);
  showTab("measured");
  clearAnswer(byId("measured-answer"));
  await restoreMeasurement({ text: `file: ${JSON.stringify(kept.file)}\n` });
}

export const measurementState = () => ({ text: measured.text, sample: byId("sample").value });

export async function restoreMeasurement({ text, sample }) {
  byId("sample").replaceChildren(element("option", { value: sample ?? "" }));
  await measured.replace(text);
  await read();
}

// The keys that name the chosen sample, and a function that says if another is meant by now.
async function chosenSample() {
  await measured.settled();
  await read();
  if (!measurement) throw new Error("The file cannot be read with these settings.");
  const state = JSON.stringify(measurementState());
  const { keys } = measurement.spectra.find(({ name }) => name === byId("sample").value);
  return [keys, () => JSON.stringify(measurementState()) !== state && "this was found for another sample, or with other settings."];
}

async function size() {
  const [keys, whyOutdated] = await chosenSample();
  const answer = await watched("size", { keys }, "Sizing");
  const take = async () => {
    if (await mayLeave()) await openText(answer.study, "particle");
  };
  const button = element("button", { className: "main", onclick: action(take) }, "Take this particle as the study");
  const doubt = !answer.isSizeTold && element("span", { className: "quiet" }, " Its size is only one of many that fit.");
  const offer = answer.study && element("p", { className: "while-valid" }, button, doubt);
  present(byId("measured-answer"), { ...answer, title: "Size", sheets: [] }, whyOutdated, facts(answer.numbers), offer);
}

async function takeAsSeeds() {
  const [keys] = await chosenSample();
  await study.settled();
  await study.change({ do: "seeds", value: keys });
  showTab("study");
}

async function fit() {
  await study.settled();
  if (!measured.text) return solve("fit", "Fit", byId("measured-answer"));
  const [{ path_cm = 1, dilution = 1, ...source }, whyOutdated] = await chosenSample();
  const measure = byId("taken-of").value;
  const changes = [{ do: "set", path: ["fit", "spectra"], value: [{ ...source, ...(measure && { measure }) }] }];
  if (path_cm !== dilution || study.partAt("fit.path_cm")) changes.push({ do: "set", path: ["fit", "path_cm"], value: path_cm / dilution });
  if (study.partAt("fit.free")) await study.change(...changes);
  return solve("fit", "Fit", byId("measured-answer"), whyOutdated);
}

export function setUpMeasured() {
  measured.addForm(byId("measured-form"));
  measured.listen(read);
  study.listen(showFitting);
  byId("live").addEventListener("described", showFitting);
  byId("measured-form").hidden = true;
  listenForFiles(action(([file]) => takeFile(file)));
  byId("sample").onchange = showSample;
  byId("forget").onclick = action(async () => {
    clearAnswer(byId("measured-answer"));
    await restoreMeasurement({ text: "" });
  });
  byId("size").onclick = action(size);
  byId("as-seeds").onclick = action(takeAsSeeds);
  byId("fit").onclick = action(fit);
}
