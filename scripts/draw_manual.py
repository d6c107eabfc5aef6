"""Draws the pictures of the page, the tutorial and the near field again. It needs Chromium."""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import yaml

import nanoalloy

ROOT = Path(__file__).parents[1]
PICTURES, TUTORIAL = ROOT / "docs" / "pictures", ROOT / "examples" / "tutorial"


def draw_tutorial() -> None:
    study = yaml.safe_load((TUTORIAL / "study.yaml").read_bytes())
    study["stocks"]["seeds"]["particles"]["spectrum"] = str(TUTORIAL / "seeds.csv")
    fit = {"spectra": [{"file": str(TUTORIAL / "product.csv")}], "free": {"stocks.silver.concentration_mM": [2, 20]}}
    answers = {"prediction": nanoalloy.simulate(study), "fit": nanoalloy.fit(study | {"fit": fit})}
    study["stocks"]["silver"]["concentration"] = "7 mM"
    design = {"free": {"protocol.shell.volume_mL": [0.01, 2]}, "target": {"shell_thickness_nm": 5}}
    for name, answer in (answers | {"design": nanoalloy.design(study | {"design": design})}).items():
        nanoalloy.plot(answer).savefig(PICTURES / f"tutorial_{name}.png", dpi=100)


def draw_near_field() -> None:
    example = ROOT / "examples" / "strongest_field"
    results = nanoalloy.simulate(example / "study.yaml")
    nanoalloy.plot(results, "near_field").savefig(example / "near_field.png", dpi=200)


def draw_page() -> None:
    sys.path.insert(0, str(ROOT))
    from benchmarks.browser import chromium, served

    with TemporaryDirectory() as folder, served(Path(folder)) as address, chromium() as browser:
        page = browser.new_page(viewport={"width": 1366, "height": 884})
        page.set_default_timeout(120_000)
        page.goto(address)
        for button in ("A shell on seeds", "More for Add silver: volume", "Vary as a series"):
            page.get_by_role("button", name=button).click()
        page.get_by_label("Values").fill("0, 10, 25, 50, 100")
        page.get_by_role("tab", name="Study").click()
        page.get_by_role("slider", name="Add water: volume").fill("2")
        page.wait_for_selector("main[aria-busy=false]")
        page.get_by_role("group", name="Stock silver").evaluate("stock => stock.scrollIntoView()")
        page.screenshot(path=PICTURES / "page.png")


if __name__ == "__main__":
    PICTURES.mkdir(exist_ok=True)
    draw_tutorial()
    draw_near_field()
    draw_page()
