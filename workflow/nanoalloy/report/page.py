"""One HTML file that needs nothing else: the template, the plotting library and the data."""

import html
import json
import os
from collections.abc import Sequence
from pathlib import Path
from string import Template
from urllib.parse import quote

from nanoalloy import locations
from nanoalloy.report.content import Output, content
from nanoalloy.results.layout import EXTRAS

_ASSETS = Path(__file__).with_name("assets")


def report_page(output: Path, extras: Sequence[str]) -> str:
    """The HTML of report.html, for an `output` folder and those `extras` in it that belong to its run."""
    name = output.resolve().name
    return _page(f"nanoalloy: {name}", [Output(name, output, ("figures", *extras))])


def comparison_page(folders: Sequence[Path]) -> str:
    """The HTML of a page that compares output `folders`, each under as much of its path as tells it apart."""
    paths = list(dict.fromkeys(folder.resolve() for folder in folders))
    shared = os.path.commonpath([path.parent for path in paths])
    outputs = [
        Output(str(path.relative_to(shared)), path, [name for name in ("figures", *EXTRAS) if (path / name).is_dir()])
        for path in paths
    ]
    return _page("nanoalloy: comparison", outputs)


def _page(title: str, outputs: Sequence[Output]) -> str:
    parts = {
        "title": html.escape(title),
        "style": (_ASSETS / "report.css").read_text("utf-8"),
        "plotly": locations.plotly_script().read_text("utf-8"),
        # With every < escaped, no text can end the script element.
        "data": json.dumps(content(outputs), separators=(",", ":"), allow_nan=False).replace("<", "\\u003c"),
        "modules": _import_map(),
    }
    return Template((_ASSETS / "report.html").read_text("utf-8")).substitute(parts)


def _import_map() -> str:
    """The JSON that lets a page import each script as "assets/NAME.js", from a data: URL that holds its text.

    Such a URL has no folder, so the scripts' own relative imports are given that form too.
    """
    texts = {path.name: path.read_text("utf-8").replace(' from "./', ' from "assets/') for path in _ASSETS.glob("*.js")}
    urls = {f"assets/{name}": f"data:text/javascript;charset=utf-8,{quote(texts[name])}" for name in sorted(texts)}
    return json.dumps({"imports": urls})
