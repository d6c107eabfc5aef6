"""The page in Chromium: from a slider's move to the drawn curve, and from the command to the first curve.

The limits are in seconds, since they are those of a person's patience. The peer is the browser alone, drawing the same
plots again with no server.
"""

import json
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from playwright.sync_api import Browser

from benchmarks.browser import chromium, served
from benchmarks.measuring import Result
from nanoalloy import locations

_PARTICLE = """\
format: 2
particle:
  core: {diameter: 30 nm, gold_fraction: 1}
  shells: [{thickness: 3 nm, gold_fraction: 0}]
  spread: 10 %
  metal: 0.25 mM
"""
_CURVE = "#spectra .scatterlayer path"
_MOST_SECONDS_TO_CURVE = 4
_TITRATION = locations.EXAMPLES / "titration" / "study.yaml"
_SLIDERS = (
    ("a given particle", _PARTICLE, "Shell 1: thickness", 100),
    ("the recipe of `init`", locations.START_STUDY.read_text("utf-8"), "Add silver: volume", 250),
    ("a titration of five samples", _TITRATION.read_text("utf-8"), "Stock silver: concentration", 250),
)

# For each of 21 places of the slider: the ms until the frame after the curve has changed. Then those of a bare redraw.
_DRAG = """async (slider) => {
  const plot = document.querySelector("#spectra .plot");
  const { showResults } = await import(new URL("results.js", document.querySelector("script[type=module]").src));
  const painted = () => new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
  const timed = async (work) => {
    while (document.querySelector("main").ariaBusy === "true") await painted();
    await painted();
    const start = performance.now();
    await work();
    await painted();
    return performance.now() - start;
  };
  const [own, bare] = [[], []];
  for (let place = 0; place < 21; place++) {
    own.push(await timed(() => {
      const drawn = new Promise((done) => plot.once("plotly_afterplot", done));
      slider.value = slider.max * (0.05 + 0.03 * place);
      slider.dispatchEvent(new Event("input"));
      return drawn;
    }));
    bare.push(await timed(showResults));
  }
  return [own, bare];
}"""


def results() -> Iterator[Result]:
    starts_s, plain_starts_s = [], []
    with TemporaryDirectory() as folder, chromium() as browser:
        for what, study, field, most_ms in (_SLIDERS[0], *_SLIDERS):
            Path(folder, "study.yaml").write_text(study, "utf-8")
            page, began = browser.new_page(viewport={"width": 1366, "height": 800}), time.perf_counter()
            with served(Path(folder)) as address:
                page.goto(address)
                page.wait_for_selector(_CURVE, state="attached", timeout=120_000)
                starts_s.append(time.perf_counter() - began)
                own_ms, bare_ms = page.get_by_role("slider", name=field).evaluate(_DRAG)
            page.close()
            plain_starts_s.append(_first_curve_in_plain_tab_s(browser, Path(folder)))
            if len(starts_s) > 1:  # the first round may have compiled
                peer = f"{median(own_ms) / median(bare_ms):.1f}× the {median(bare_ms):.0f} ms of drawing alone"
                detail = f"median of 21 moves, {peer}; the slowest took {max(own_ms):.0f} ms"
                yield Result(f"From slider to curve, for {what}", median(own_ms), " ms", detail, at_most=most_ms)
    for where, (_, *times_s) in (("in a plain tab", plain_starts_s), ("under Playwright's debugger", starts_s)):
        what = f"From `nanoalloy open` to the first curve, {where}"
        detail = f"median of those three studies, with the browser already open; the slowest took {max(times_s):.1f} s"
        yield Result(what, median(times_s), " s", detail, at_most=_MOST_SECONDS_TO_CURVE)


def _first_curve_in_plain_tab_s(browser: Browser, folder: Path) -> float:
    """As a user has it. In Playwright's own tabs, the errors that Plotly catches make Chromium parse it once more."""
    tools, answers = browser.new_browser_cdp_session(), []
    tools.on("Target.receivedMessageFromTarget", lambda event: answers.append(json.loads(event["message"])))
    context = tools.send("Target.createBrowserContext")  # Playwright attaches only to its own
    tab = tools.send("Target.createTarget", context | {"url": "about:blank", "width": 1366, "height": 800})
    session = tools.send("Target.attachToTarget", tab)

    def ask(method: str, **arguments: str) -> None:
        message = json.dumps({"id": 1, "method": method, "params": arguments})
        tools.send("Target.sendMessageToTarget", session | {"message": message})

    began = time.perf_counter()
    with served(folder) as address:
        ask("Page.navigate", url=address)
        while not any(answer.get("result", {}).get("result", {}).get("value") for answer in answers):
            if time.perf_counter() - began > 120:
                raise TimeoutError("The page drew no curve.")
            time.sleep(0.03)
            ask("Runtime.evaluate", expression=f"document.querySelector('{_CURVE}') !== null")
        seconds = time.perf_counter() - began
    tools.send("Target.disposeBrowserContext", context)
    return seconds
