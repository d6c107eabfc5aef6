// Puts the page together. A reload comes back to where the user was.

import { fileState, followFile, openSaved, restoreFile, setUpFiles, showStart } from "./files.js";
import { measurementState, restoreMeasurement, setUpMeasured } from "./measured.js";
import { setUpTabs, shownTab, showTab } from "./panels.js";
import { pins, setPins } from "./pins.js";
import { setUpQuestions } from "./questions.js";
import { setUpResults } from "./results.js";
import { action, choices, token } from "./server.js";

// It is kept for this tab of the browser alone. If there is no room for all, the pins and Undo give way.
function remember() {
  const state = { tab: shownTab(), file: fileState(), measurement: measurementState(), pins };
  try {
    sessionStorage.setItem(token, JSON.stringify(state));
  } catch {
    sessionStorage.setItem(token, JSON.stringify({ ...state, file: { ...state.file, earlier: [] }, pins: [] }));
  }
}

async function begin() {
  const state = JSON.parse(sessionStorage.getItem(token));
  if (!state?.tab) return choices.first ? openSaved(choices.first) : showStart();
  setPins(state.pins);
  showTab(state.tab);
  await Promise.all([restoreFile(state.file), restoreMeasurement(state.measurement)]);
  await (state.tab === "start" ? showStart() : followFile());
}

setUpTabs();
setUpFiles();
setUpQuestions();
setUpResults();
setUpMeasured();
action(begin)();
addEventListener("pagehide", remember);
