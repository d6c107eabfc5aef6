"""The scripts that a page carries within itself, so that it needs no network."""

import json
from importlib.util import find_spec
from pathlib import Path
from urllib.parse import quote

ASSETS = Path(__file__).with_name("assets")


def plotly_file() -> Path:
    """The plotting library's JavaScript. It is all that is needed of that package, which is slow to import."""
    package = find_spec("plotly")
    return Path(str(package and package.origin)).with_name("package_data") / "plotly.min.js"


def import_map() -> str:
    """The JSON that lets a page import each script as "assets/NAME.js", from a data: URL that holds its text.

    Such a URL has no folder, so the scripts' own relative imports are given that form too.
    """
    texts = {path.name: path.read_text("utf-8").replace(' from "./', ' from "assets/') for path in ASSETS.glob("*.js")}
    urls = {f"assets/{name}": f"data:text/javascript;charset=utf-8,{quote(texts[name])}" for name in sorted(texts)}
    return json.dumps({"imports": urls})
