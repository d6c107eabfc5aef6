// The study's form, and the three questions that vary its numbers: a series, a fit and a design.

import { byId, element, list } from "../../report/assets/elements.js";
import { hasStudy, study } from "./documents.js";
import { keyOf, withUnit } from "./fields.js";
import { fillPicker, partsIn } from "./forms.js";
import { markTab, present, showTab } from "./panels.js";
import { action, choices, watched } from "./server.js";

// By the block of the study that each is written in.
const QUESTIONS = {
  sweep: { tab: "series", varied: "sweep", offer: "Vary as a series", prompt: "Vary a number…", remark: "The series sets this." },
  fit: { tab: "measured", varied: "fit.free", offer: "Let a fit change it", prompt: "Let the fit change a number…", remark: "The fit may change this." },
  design: { tab: "design", varied: "design.free", offer: "Let a design change it", prompt: "Let the design change a number…", remark: "The design may change this." },
};
const ENDS = { lower: [0], upper: [1] };
const forms = {};

const variedBy = (block) => study.partAt(QUESTIONS[block].varied)?.parts ?? [];
const blockOf = (root, name) => root.parts.find((part) => part.path[0] === name);
const untitled = (parts, offers = []) => ({ kind: "group", path: [], label: "", parts, offers });

function change(block, made) {
  showTab(QUESTIONS[block].tab);
  forms[block].expectNew();
  return action(() => study.change(made))();
}

const vary = (block, { path }) => change(block, { do: "vary", path, value: block });

// What may change comes last, next to the menu that adds to it. The laser belongs to a design's goal.
function partsOf(root, name) {
  const { parts = [], offers = [] } = blockOf(root, name) ?? {};
  const laser = name === "design" && parts.length ? [blockOf(root, "application") ?? []].flat() : [];
  const [free, others] = [true, false].map((isFree) => parts.filter((part) => (part.kind === "varied") === isFree));
  const settings = { kind: "group", path: [name], label: "", parts: others, offers: offers.map((offer) => ({ ...offer, isRare: true })) };
  return untitled([settings, ...laser, ...free]);
}

function showState() {
  const numbers = [...partsIn(study.root)].filter((part) => part.canVary);
  const remarks = new Map();
  for (const [block, { tab, prompt, remark }] of Object.entries(QUESTIONS)) {
    const targets = variedBy(block).map(({ target }) => target);
    for (const target of targets) remarks.set(target, [remarks.get(target), remark].filter(Boolean).join(" "));
    const entries = numbers.filter((part) => !targets.includes(keyOf(part))).map((part) => [part.name, () => vary(block, part)]);
    const picker = byId(`${block}-picker`);
    const names = entries.map(([name]) => name).join() + numbers.map(keyOf).join();
    if (picker.dataset.names !== names) fillPicker(picker, prompt, { "": entries }).dataset.names = names;
    markTab(tab, blockOf(study.root, block)?.parts?.length > 0);
  }
  forms.study.showRemarks(remarks);
  for (const block of ["fit", "design"]) byId(`remove-${block}`).hidden = !blockOf(study.root, block);
  byId("bench").classList.toggle("has-study", hasStudy());
}

// The values that are found are written into the study. `alsoOutdated` may give a further reason why the answer is.
export async function solve(block, title, holder, alsoOutdated = () => null) {
  const asked = await study.settled();
  if (!variedBy(block).length) throw new Error(`Nothing may change yet. Choose a number in the menu “${QUESTIONS[block].prompt}”`);
  study.lastChanged = null;
  const answer = await watched(block, { text: asked }, title).catch((error) => {
    study.showFaults(error.faults);
    throw error;
  });
  const isStillAsked = asked === (await study.settled());
  if (isStillAsked) await study.change(...answer.found.map(({ key, value }) => ({ do: "found", path: [key], value })));
  const basis = isStillAsked ? study.text : null;
  const whyOutdated = () => (study.text === basis ? alsoOutdated() : "the study has changed since this was found.");
  const inStudy = answer.isDetermined
    ? "The best values are now in the study, and Undo takes them out again."
    : "The study now holds only one of many choices that fit, so that you can see its curve. Undo takes it out again.";
  const written = element("p", { className: "quiet while-valid" }, inStudy);
  const isHeldBack = !answer.isReached || answer.found.some(({ atBound }) => atBound);
  present(holder, { ...answer, title }, whyOutdated, isHeldBack && boundsOf(block, answer, () => solve(block, title, holder, alsoOutdated)), written);
}

// The bounds of a search that they may have held back, and a button that widens them.
function boundsOf(block, { found }, again) {
  const ranges = variedBy(block).map((range) => ({ range, atBound: found.find(({ field }) => field === range.target)?.atBound }));
  const line = ({ range, atBound }) => {
    const ends = range.parts.map(({ text, unit }) => withUnit(text, unit)).join(" to ");
    return `${range.label} may go from ${ends}.${atBound ? ` The best value is at its ${atBound} bound.` : ""}`;
  };
  const reached = ranges.filter(({ atBound }) => atBound);
  const widen = async () => {
    const before = await study.settled();
    await study.change(...(reached.length ? reached : ranges).map(({ range, atBound }) => ({ do: "widen", path: range.path, value: ENDS[atBound] ?? [0, 1] })));
    if (study.text === before) throw new Error("These bounds are as wide as they can be. Let another number change too.");
    await again();
  };
  const advice = !reached.length && element("p", {}, "No value is at a bound, so it may help more to let another number change too.");
  const button = element("button", { onclick: action(widen) }, "Widen the bounds and try again");
  return element("div", { className: "notice bounds" }, list("", ranges.map(line)), advice, button);
}

function setUpGoals() {
  const aim = (key) => () => change("design", { do: "add", path: ["design", "target", key] });
  const best = (way, words) =>
    Object.entries(choices.numbers).map(([value, label]) => [`${words} ${label}`, () => change("design", { do: "set", path: ["design", way], value })]);
  fillPicker(byId("goal-picker"), "Choose a goal…", {
    "Reach a target": Object.entries(choices.targets).map(([key, label]) => [`A given ${label}`, aim(key)]),
    "As high as possible": best("maximise", "The highest"),
    "As low as possible": best("minimise", "The lowest"),
  });
}

async function design() {
  await study.settled();
  const hasGoal = ["target", "maximise", "minimise"].some((key) => study.partAt(`design.${key}`));
  if (!hasGoal) throw new Error("The design has no goal yet. Take one from the menu “Choose a goal…”");
  await solve("design", "Design", byId("design-answer"));
}

export function setUpQuestions() {
  const uses = (part) => (part.canVary ? Object.entries(QUESTIONS).map(([block, { offer }]) => [offer, () => vary(block, part)]) : []);
  const recipe = (root) => ({ ...root, parts: root.parts.filter((part) => !(part.path[0] in QUESTIONS)) });
  forms.study = study.addForm(byId("study-form"), recipe, uses);
  forms.sweep = study.addForm(byId("series-form"), (root) => untitled(blockOf(root, "sweep")?.parts ?? []));
  for (const block of ["fit", "design"]) {
    forms[block] = study.addForm(byId(`${block}-form`), (root) => partsOf(root, block));
    byId(`remove-${block}`).onclick = action(() => study.change({ do: "remove", path: [block] }));
  }
  study.listen(showState);
  setUpGoals();
  byId("design").onclick = action(design);
}
