// What is in view: the choice of a start, or else one tab of the study beside the results and the answers.

import { showAnswer } from "../../report/assets/answers.js";
import { byId, element, tell } from "../../report/assets/elements.js";
import { tool } from "./forms.js";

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

// The answer of a sizing, a fit, a design or a run looks outdated as soon as what it was found from has changed.
const shown = new Map(); // for each holder, the function that says why its answer is outdated

export function clearAnswer(holder) {
  for (const node of holder.querySelectorAll(".plot")) globalThis.Plotly.purge(node);
  holder.replaceChildren();
  holder.className = "answer";
  shown.delete(holder);
}

// The nodes in `more` stand under the verdict. `whyOutdated` gives a sentence, or nothing while the answer holds.
export function present(holder, answer, whyOutdated, ...more) {
  clearAnswer(holder);
  holder.classList.add(answer.title.toLowerCase());
  showAnswer(answer, holder);
  const heading = holder.querySelector("h2");
  heading.append(tool("✕", `Close: ${answer.title}`, () => clearAnswer(holder)));
  heading.after(element("p", { className: "notice wrong why-outdated", role: "status", hidden: true }));
  holder.querySelector(".lead").after(...more.filter(Boolean));
  shown.set(holder, whyOutdated);
  markOutdated();
  holder.focus({ preventScroll: true });
  holder.scrollIntoView();
}

export function markOutdated() {
  for (const [holder, whyOutdated] of shown) {
    const why = whyOutdated() || null;
    holder.classList.toggle("outdated", why !== null);
    tell(holder.querySelector(".why-outdated"), why && `Outdated: ${why}`);
  }
}
