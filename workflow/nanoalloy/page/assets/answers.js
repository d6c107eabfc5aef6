// The answer of a sizing, a fit, a design or a run. It looks outdated as soon as what it was found from has changed.

import { showAnswer } from "../../report/assets/answers.js";
import { element } from "../../report/assets/elements.js";
import { tool } from "./forms.js";
import { tell } from "./server.js";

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
