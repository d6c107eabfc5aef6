// What is in view: the choice of a start, or else one tab of the study beside the results.

import { byId } from "../../report/assets/elements.js";

const TABS = ["study", "series", "measured", "design", "yaml"];
const ARROWS = { ArrowLeft: -1, ArrowRight: 1 };

export const shownTab = () => byId("bench").dataset.tab;

// "start" shows the choice of a start. The style sheet decides which answers go with a tab.
export function showTab(name) {
  byId("bench").dataset.tab = name;
  byId("start").hidden = name !== "start";
  byId("inputs").hidden = byId("results").hidden = name === "start";
  for (const tab of TABS) {
    byId(`${tab}-tab`).ariaSelected = tab === name;
    byId(`${tab}-panel`).hidden = tab !== name;
  }
}

// A dot on a tab says that the study has something there.
export function markTab(name, isUsed) {
  byId(`${name}-tab`).classList.toggle("used", isUsed);
}

export function setUpTabs() {
  for (const [place, tab] of TABS.entries()) {
    byId(`${tab}-tab`).onclick = () => showTab(tab);
    byId(`${tab}-tab`).addEventListener("keydown", ({ key }) => byId(`${TABS[place + ARROWS[key]]}-tab`)?.focus());
  }
}
