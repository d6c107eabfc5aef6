// The study and its file: starting, opening, undoing, saving and running.

import { byId, element, folded } from "../../report/assets/elements.js";
import { hasStudy, study } from "./documents.js";
import { keyOf } from "./fields.js";
import { clearAnswer, markOutdated, present, showTab } from "./panels.js";
import { forgetResult, refresh } from "./results.js";
import { action, ask, choices, watched, withToken } from "./server.js";

const MOST_UNDONE = 100;
const MEASURED = { name: "study", text: "", title: "A measured spectrum", words: "The size, structure and amount of a sol, from its file." };

// The `name`, `text` and `fingerprint` of the study as it was last read or saved, and the `report` that was last made of it.
let file = { text: "" };
let earlier = []; // texts for Undo
let lastKey = null; // one Undo takes back a whole drag of a slider

export const fileState = () => ({ file, earlier, text: study.text, typedName: byId("file-name").value });

export async function restoreFile(state) {
  ({ file, earlier } = state);
  lastKey = null;
  byId("file-name").value = state.typedName;
  forgetResult();
  await Promise.all([study.replace(state.text), refresh()]);
}

// The value of the button that is pressed, or nothing if the question is cancelled. `buttons` has their words by their values.
function answerOf(question, buttons) {
  const dialog = byId("question");
  const button = ([value, words], place) => element("button", { className: place ? "" : "main", onclick: () => dialog.close(value) }, words);
  const row = element("div", { className: "controls" }, ...[...Object.entries(buttons), ["", "Cancel"]].map(button));
  dialog.replaceChildren(element("p", {}, question), row);
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((answered) => dialog.addEventListener("close", () => answered(dialog.returnValue), { once: true }));
}

export async function mayLeave() {
  if ((await study.settled()) === file.text) return true;
  const answer = await answerOf("This study has changes that are not saved.", { save: "Save it first", leave: "Discard the changes" });
  if (answer === "save") await save();
  return Boolean(answer);
}

async function openStudy(opened, typedName) {
  for (const holder of document.querySelectorAll(".answer:not(.size)")) clearAnswer(holder);
  showTab(opened.text ? "study" : "measured");
  await restoreFile({ file: opened, earlier: [], text: opened.text, typedName });
}

export const openSaved = (saved) => openStudy(saved, saved.name);

// A study that has no file yet gets a free name from the `stem`.
export async function openText(text, stem) {
  const { files } = await ask("files");
  const names = [`${stem}.yaml`, ...files.map((_, count) => `${stem}_${count + 2}.yaml`)];
  await openStudy({ text }, names.find((name) => !files.includes(name)));
}

// A study without changes of the page's own is read again if its file has changed, as in an editor.
export async function followFile() {
  if (!file.name || study.text !== file.text) return;
  const saved = await ask("open", { file: file.name });
  if (saved.fingerprint !== file.fingerprint) await openSaved(saved);
}

export async function showStart() {
  const { folder, questions, examples } = choices;
  const { files } = await ask("files");
  const tile = ({ title, words }, open) => {
    const onclick = action(async () => (await mayLeave()) && open());
    return element("button", { onclick }, element("b", {}, title), words && element("span", {}, words));
  };
  const start = (one) => tile(one, () => openText(one.text, one.name));
  byId("questions").replaceChildren(...[...questions.slice(0, -1), MEASURED, questions.at(-1)].map(start));
  byId("examples").replaceChildren(...examples.map(start));
  byId("files").replaceChildren(...files.map((name) => tile({ title: name }, async () => openSaved(await ask("open", { file: name })))));
  Object.assign(byId("files-title"), { textContent: `Your studies in ${folder}`, hidden: !files.length });
  byId("back").hidden = !hasStudy();
  showTab("start");
}

function studyHasChanged(changes, before) {
  const key = changes.length === 1 && changes[0].do === "set" ? keyOf(changes[0]) : null;
  if (study.text !== before && (key === null || key !== lastKey)) earlier = [...earlier, before].slice(-MOST_UNDONE);
  if (changes.length) lastKey = key;
  if (byId("yaml").value !== study.text && document.activeElement !== byId("yaml")) byId("yaml").value = study.text;
  showFileState();
  markOutdated();
}

function showFileState() {
  byId("undo").disabled = !earlier.length;
  byId("save").disabled = byId("run").disabled = byId("file-name").disabled = !hasStudy();
  document.title = hasStudy() ? `nanoalloy: ${byId("file-name").value}` : "nanoalloy"; // a printed dosing sheet starts with it
  byId("saved").hidden = !hasStudy();
  byId("saved").textContent = file.fingerprint && file.text === study.text ? "Saved" : "Not saved";
}

async function save() {
  const text = await study.settled();
  const name = byId("file-name").value.trim();
  const same = name === file.name ? file : {};
  const { fingerprint } = await ask("save", { file: name, text, fingerprint: same.fingerprint ?? null });
  file = { ...same, name, text, fingerprint };
  showFileState();
}

// Whether the run may go on. A report that this page did not make of this file may be another study's.
async function settleOutput() {
  const name = byId("file-name").value.trim();
  const { output, written } = await ask("task/output_of", { text: await study.settled() });
  if (!written || (name === file.name && written === file.report)) return true;
  const own = `results_${name.replace(/\.ya?ml$/i, "")}`;
  const buttons = { ...(own !== output && { own: `Write to ${own}` }), replace: "Replace it" };
  const answer = await answerOf(`The folder ${output} already holds a report, which may be that of another study.`, buttons);
  if (answer !== "own") return Boolean(answer);
  await study.change({ do: "set", path: ["output"], value: own });
  return settleOutput();
}

async function run() {
  if (!(await settleOutput())) return;
  await save();
  const { name, text } = file;
  const { hasSucceeded, printed, output, written } = await watched("run", { file: name }, "Running the workflow");
  if (hasSucceeded && file.name === name) file.report = written;
  const verdict = hasSucceeded ? `The results of ${name} are in the folder ${output}.` : "The run has failed. Its last lines say why.";
  const link = element("a", { href: withToken("report", { output }), target: "_blank", rel: "noreferrer" }, "Open the report");
  const log = folded("What the run printed", element("pre", { tabIndex: 0 }, printed), !hasSucceeded);
  const whyOutdated = () => study.text !== text && "the study has changed since this run.";
  present(byId("run-answer"), { title: "Run", verdict, notes: [], sheets: [] }, whyOutdated, hasSucceeded && element("p", {}, link), log);
}

async function undo() {
  await study.settled();
  lastKey = null;
  await study.replace(earlier.pop());
}

export function setUpFiles() {
  const yaml = byId("yaml");
  let textOnFocus = "";
  study.listen(studyHasChanged);
  showFileState();
  byId("new").onclick = action(showStart);
  byId("back").onclick = () => showTab("study");
  byId("file-name").oninput = showFileState;
  byId("undo").onclick = action(undo);
  byId("save").onclick = action(save);
  byId("run").onclick = action(run);
  yaml.onfocus = () => {
    textOnFocus = study.text;
  };
  yaml.oninput = action(() => study.replace(yaml.value));
  yaml.onchange = () => {
    earlier.push(textOnFocus);
    showFileState();
  };
  addEventListener("beforeunload", (event) => study.text !== file.text && event.preventDefault());
}
