"""report.html and the comparison page, in headless Chromium with the network off."""

import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from support import COARSE, nanoalloy, write_study

pytestmark = pytest.mark.browser

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
NAMES = ["</script><script>window.hit=1</script>", "<img src=x onerror=window.hit=1>", "plain"]


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("runs")
    rows = zip(NAMES, (5, 0.2, 1), strict=True)
    (folder / "recipes.csv").write_text("name,ratio\n" + "".join(f"{name},{ratio}\n" for name, ratio in rows))
    nanoalloy(folder, "run", write_study(folder, output="<b>one", sweep={"recipes": "recipes.csv"}))
    nanoalloy(folder, "run", write_study(folder, output="two", optics=COARSE | {"material": "mcpeak-linear"}))
    return folder


@pytest.fixture
def page():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET)
        page, problems = browser.new_page(offline=True, viewport={"width": 1366, "height": 900}), []
        page.on("pageerror", lambda error: problems.append(error))
        page.on("console", lambda message: message.type == "error" and problems.append(message.text))
        page.on("request", lambda r: r.url.startswith(("file:", "data:", "blob:")) or problems.append(r.url))
        yield page
        assert not problems
        assert not page.evaluate("window.hit")


def curves(page, plot="spectra"):
    return page.locator(f"#{plot} .scatterlayer .trace")


def test_sorting_picking_and_hovering(page, runs):
    page.goto((runs / "<b>one" / "report.html").as_uri())
    expect(page.locator("h1")).to_contain_text("<b>one")
    expect(page.locator("#cases .swatch")).to_have_count(3)
    page.click("th[data-name=ratio]")
    expect(page.locator("#cases tbody td:nth-child(5)")).to_have_text([NAMES[1], NAMES[2], NAMES[0]])

    page.click("#clear")
    page.locator("#cases tbody input").first.check()
    for plot, count in (("spectra", 1), ("profiles", 1), ("concentrations", 2)):
        expect(curves(page, plot)).to_have_count(count)
    box = page.locator("#profiles .js-line").bounding_box()
    page.mouse.move(box["x"] + 0.3 * box["width"], box["y"] + 3)
    expect(page.locator("#profiles .hovertext")).to_contain_text(", 0.82")
    expect(page.locator("#profiles .hovertext")).to_contain_text(NAMES[1])


def test_a_phone_needs_no_sideways_scrolling(page, runs):
    page.set_viewport_size({"width": 375, "height": 740})
    page.goto((runs / "<b>one" / "report.html").as_uri())
    expect(curves(page)).to_have_count(3)
    assert page.evaluate("document.documentElement.scrollWidth") == 375


def test_a_comparison_shows_what_differs(page, runs):
    nanoalloy(runs, "compare", "<b>one", "two")
    page.goto((runs / "compare.html").as_uri())
    expect(curves(page)).to_have_count(4)
    expect(page.locator("#differences tr", has_text="optics.material")).to_contain_text("mcpeak-linear")
    expect(page.locator("#differences")).not_to_contain_text("seeds.radius_nm")
    expect(page.locator("#notices")).to_contain_text("unphysical")
    assert "no finished run" in nanoalloy(runs, "compare", "two", "three", succeeds=False)


def test_ten_thousand_cases(page, tmp_path):
    sweep = {"optics.medium": {"start": 1, "stop": 1.6, "count": 100}, "ratio": {"start": 1, "stop": 2, "count": 100}}
    nanoalloy(tmp_path, "run", write_study(tmp_path, optics={"tolerance": 0.01}, sweep=sweep))
    report = tmp_path / "results" / "report.html"
    assert report.stat().st_size < 15e6
    page.goto(report.as_uri())
    expect(page.locator("#notices")).to_contain_text("of 10,000 cases")
    page.dblclick("th[data-name=case]")
    expect(page.locator("#cases tbody td:nth-child(2)").first).to_have_text("10000")
    expect(page.locator("#cases tbody tr")).to_have_count(12)
    expect(page.locator("figcaption").first).to_contain_text("two swept keys")
