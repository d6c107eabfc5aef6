// What the study gives now, with the pins and the measurement beside it.

import { card, cardKey, sharedRadius } from "../../report/assets/cards.js";
import { byId, element, facts, folded, lead, list, notices, sheet, tell } from "../../report/assets/elements.js";
import { plotNearField, plotProfiles, plotSizes } from "../../report/assets/particles.js";
import { COLOURS } from "../../report/assets/plots.js";
import { SpectraView } from "../../report/assets/spectra.js";
import { hasStudy, study } from "./documents.js";
import { shownTab } from "./panels.js";
import { namePins, pinCard, pinned, pins, setPins, settingsIn } from "./pins.js";
import { action, oneAtATime, watched, watchServer, whileBusy } from "./server.js";

const REST_AFTER_MS = 150; // so that during a drag, most of the time goes to the spectrum
const SLOW_MS = 1500;

// The plotting library is the last script, so that the first requests go out before it is evaluated.
const plottingIsReady = new Promise((ready) => addEventListener("DOMContentLoaded", ready));

const spectra = new SpectraView(byId("spectra"), { title: "Spectrum" });
let current = null; // the last preview that succeeded, with the `text` and the `settings` that it is of
let overlays = [];

export const sampleNames = () => current?.cases[0].moments.flatMap(({ sample }) => sample ?? []) ?? [];

export function forgetResult() {
  current = null;
}

export function overlay(measuredSpectra) {
  overlays = measuredSpectra;
  return showResults();
}

const refreshInTurn = oneAtATime(async () => {
  const { text, root } = study;
  try {
    if (!hasStudy()) current = null;
    else if (text !== current?.text) current = { ...(await watched("preview", { text }, "Computing", SLOW_MS)), text };
    if (current) current.settings = settingsIn(root);
    showRefusal(null);
  } catch (error) {
    if (text !== study.text) return;
    showRefusal(error);
  }
  await showResults();
});
export const refresh = () => whileBusy(refreshInTurn());

// In the YAML's tab, a message names keys and lines. Elsewhere it names fields.
function showRefusal(error) {
  study.showFaults(error?.faults ?? []);
  markRefused(error && (shownTab() === "yaml" ? error.asWritten : error.message));
}

function markRefused(words) {
  byId("live").classList.toggle("outdated", Boolean(words));
  byId("refused").classList.toggle("wrong", current !== null); // until then, the study is only incomplete
  tell(byId("refused"), words && current ? `${words}\nThis is the last good result, and not that of the study as it is now.` : words);
}

// The spectrum and the cards are painted first, since they are what the eye is on.
export async function showResults() {
  await plottingIsReady;
  const cases = current?.cases ?? [];
  for (const [place, one] of cases.entries()) one.color = COLOURS[place];
  namePins(cases, current?.settings);
  const isEmpty = !cases.length && !pins.length;
  byId("live").hidden = isEmpty && !overlays.length;
  byId("nothing").hidden = !byId("live").hidden || hasStudy();
  byId("of-the-study").hidden = isEmpty;
  byId("particles").hidden = !cases.length;
  byId("overview").className = cases.length === 1 ? "of-one" : "";
  byId("cards").classList.toggle("compact", cases.length > 1);
  byId("sentences").replaceChildren(...(cases.length > 1 ? current.outcome.map(lead) : []));
  const radius = sharedRadius(cases);
  byId("cards").replaceChildren(...cases.map((one) => card(one, radius)));
  spectra.show([...cases, ...pins], overlays);
  whileBusy(showTheRest());
}

const showTheRest = oneAtATime(async () => {
  await new Promise((waited) => setTimeout(waited, REST_AFTER_MS));
  const all = [...(current?.cases ?? []), ...pins];
  showWords(current ?? { cases: [], warnings: [], understood: [] });
  byId("pins").replaceChildren(...pins.map((one) => pinCard(one, sharedRadius(pins), showResults)));
  byId("unpin").hidden = !pins.length;
  const plots = [
    [byId("near-field"), "nearField", plotNearField],
    [byId("profiles"), "profile", plotProfiles],
    [byId("sizes"), "sizes", plotSizes],
  ];
  for (const [node, part] of plots) node.parentElement.hidden = !all.some((one) => one[part]);
  for (const [node, , draw] of plots) {
    if (!node.parentElement.hidden) draw(node, all);
  }
});

// The numbers of one case stand in a row, and those of several in a column under each name.
function numbersOf(cases) {
  if (cases.length === 1) return facts(cases[0].numbers);
  const column = (one) => {
    const node = element("div", {}, element("b", {}, one.label), facts(one.numbers));
    node.style.borderColor = one.color;
    return node;
  };
  return element("div", { className: "of-each" }, ...cases.map(column));
}

// Small cards leave this out, and it is said once for all.
function doubtOf(cases) {
  if (cases.length === 1 || !cases.some((one) => one.card.isNotCompared)) return [];
  return [element("p", { className: "key quiet" }, "Where a peak has no ±, no such particle has been compared with a measured one.")];
}

function showWords({ cases, warnings, understood, caveat }) {
  const [first] = cases;
  const isOpen = byId("understood").firstChild?.open ?? true;
  byId("key").replaceChildren(...(first ? [cardKey(cases), ...doubtOf(cases)] : []));
  byId("warnings").replaceChildren(...notices(warnings));
  byId("numbers").replaceChildren(...(first ? [numbersOf(cases), element("p", { className: "quiet" }, caveat)] : []));
  byId("samples").replaceChildren(...(first?.samples ? [sheet(cases.length > 1 ? `Samples: ${first.label}` : "Samples", first.samples)] : []));
  byId("understood").replaceChildren(...(understood.length ? [folded("What was understood and assumed", list("", understood), isOpen)] : []));
  byId("live").dispatchEvent(new Event("described"));
}

async function pinCurrent() {
  const text = await study.settled();
  await refresh();
  if (current?.text !== text) throw new Error("The study gives no result as it is now, so there is nothing to pin.");
  setPins([...pins, ...pinned(current.cases, current.settings)]);
  await showResults();
}

async function pinRatios() {
  const { cases = [], why } = await watched("ratios", { text: await study.settled() }, "Computing", SLOW_MS);
  tell(byId("why-alike"), why);
  const added = pinned(cases, settingsIn(study.root)).map((one) => ({ ...one, isRatio: true }));
  setPins([...pins.filter((one) => !one.isRatio || why), ...added]);
  await showResults();
}

export function setUpResults() {
  study.listen((_, before) => {
    if (study.text !== before) tell(byId("why-alike"), null);
    refresh();
  });
  watchServer((error) => markRefused(error.message), refresh);
  byId("pin").onclick = action(pinCurrent);
  byId("pin-ratios").onclick = action(pinRatios);
  byId("unpin").onclick = () => {
    setPins([]);
    byId("pin").focus();
    showResults();
  };
}
