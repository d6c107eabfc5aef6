// Requests to the server, each with the token of the page's own address, and what is shown while they take time.

import { byId, tell } from "../../report/assets/elements.js";

const POLL_MS = 400;
const HEARTBEAT_MS = 2000;
const ENDED = "The server has ended, so nothing here follows your changes. Copy the YAML if it is not saved, and start “nanoalloy open” again.";

export const token = new URLSearchParams(location.search).get("token");
export const withToken = (path, more = {}) => `${path}?${new URLSearchParams({ token, ...more })}`;

// Its `faults` each have `words`, and the `key` and `name` of the field that they are about, if there is one.
class Refusal extends Error {
  constructor(asWritten, faults = [{ key: "", name: "", words: asWritten }]) {
    super(faults.map(({ name, words }) => (name ? `${name}: ${words}` : words)).join("\n"));
    Object.assign(this, { asWritten, faults });
  }
}

async function answerTo(address, options) {
  const response = await fetch(address, { method: "POST", ...options }).catch(() => {
    throw Object.assign(new Refusal(ENDED), { isLost: true });
  });
  const body = await response.json().catch(() => ({ error: `The server did not accept that: ${response.statusText}.` }));
  if (!response.ok) throw new Refusal(body.error, body.faults);
  return body;
}

export function ask(path, body = {}) {
  return answerTo(withToken(path), { headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) });
}

export const upload = (file) => answerTo(withToken("upload", { name: file.name }), { body: file });

// What the menus hold, and the `first` study if there is one. They come with the page, so that it can ask for a curve at once.
export const choices = JSON.parse(byId("choices").textContent);

// Makes `work` run one at a time. Calls that come meanwhile lead to one more run, so a late answer cannot follow a newer one.
export function oneAtATime(work) {
  let running = null;
  let isWanted = false;
  async function untilDone() {
    try {
      while (isWanted) {
        isWanted = false;
        await work();
      }
    } finally {
      running = null;
    }
  }
  return () => {
    isWanted = true;
    running ??= Promise.resolve().then(untilDone);
    return running;
  };
}

let busy = 0;

// While any such `promise` is open, the page says that it is busy, as screen readers and tests want to know.
export async function whileBusy(promise) {
  busy += 1;
  byId("bench").ariaBusy = true;
  try {
    return await promise;
  } finally {
    busy -= 1;
    byId("bench").ariaBusy = busy > 0;
  }
}

// A control's action, whose refusal is shown at the foot of the page.
export function action(work) {
  return async (...given) => {
    tell(byId("trouble"), null);
    try {
      await whileBusy(work(...given));
    } catch (error) {
      tell(byId("trouble"), error.message);
    }
  };
}

const running = []; // the tasks that are shown as running; Stop ends the last

// A task's answer. If that takes longer than `afterMs`, its progress is shown, with a button that stops it.
export async function watched(task, body, title, afterMs = 0) {
  const began = performance.now();
  const own = { task };
  const show = ({ progress }) => {
    if (running.at(-1) !== own) return;
    byId("progress").textContent = progress ? `${title}: ${progress}` : `${title}…`;
    byId("elapsed").textContent = `${Math.round((performance.now() - began) / 1000)} s`;
  };
  let poller = null;
  const timer = setTimeout(() => {
    running.push(own);
    byId("working").hidden = false;
    show({});
    poller = setInterval(() => ask(`progress/${task}`).then(show, show), POLL_MS);
  }, afterMs);
  try {
    return await ask(`task/${task}`, body);
  } finally {
    clearTimeout(timer);
    clearInterval(poller);
    if (running.includes(own)) running.splice(running.indexOf(own), 1);
    byId("working").hidden = !running.length;
  }
}

// `onLost` gets the error whenever the server does not answer, and `onBack` is called when it does again, as through a new tunnel.
export function watchServer(onLost, onBack) {
  let isLost = false;
  const lost = (error) => {
    isLost = true;
    onLost(error);
  };
  const found = () => {
    if (isLost) onBack();
    isLost = false;
  };
  setInterval(() => ask("progress/preview").then(found, lost), HEARTBEAT_MS);
  byId("stop").onclick = () => ask(`stop/${running.at(-1).task}`).catch(lost);
}
