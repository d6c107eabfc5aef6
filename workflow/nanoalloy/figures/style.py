"""One look for all figures."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine

# Okabe and Ito's colours, which readers with any common colour blindness can tell apart; cool to warm.
PALETTE = ("#0072B2", "#56B4E9", "#009E73", "#E69F00", "#D55E00", "#CC79A7", "#000000")
DASHES = ("-", "--", ":", "-.")
RATIO_LABEL = "k(Ag)/k(Au)"  # not as mathematics, whose fonts double the time that a PDF takes
WAVELENGTH_LABEL = "Wavelength (nm)"
EXTINCTION_LABEL = "Extinction cross-section (nm²)"

_STYLE: Any = {
    "font.size": 9,
    "axes.titlesize": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.xmargin": 0,
    "axes.formatter.useoffset": False,
    "legend.frameon": False,
    "legend.fontsize": 8,
    "legend.handlelength": 1.6,
    "legend.columnspacing": 1.0,
    "lines.linewidth": 1.5,
    "figure.dpi": 200,
    "pdf.fonttype": 42,
}


@contextmanager
def figure(folder: Path, name: str, width_in: float, height_in: float) -> Iterator[Figure]:
    """A figure that is saved as PNG and PDF on leaving."""
    with mpl.rc_context(_STYLE):
        layout = ConstrainedLayoutEngine()
        drawing = Figure((width_in, height_in), layout=layout)
        yield drawing
        layout.execute(drawing)
        drawing.set_layout_engine(None)  # or each file is laid out again, and drawn twice
        folder.mkdir(exist_ok=True)
        drawing.savefig(folder / f"{name}.png", pil_kwargs={"compress_level": 3})
        drawing.savefig(folder / f"{name}.pdf", metadata={"CreationDate": None})


def colours(count: int) -> list[Any]:
    if count == 2:
        return [PALETTE[0], PALETTE[4]]
    return list(PALETTE[:count] if count <= len(PALETTE) else mpl.colormaps["viridis"](np.linspace(0, 0.92, count)))


def ratio_colours(ratios: Any) -> dict[float, Any]:
    distinct = sorted(set(ratios))
    return dict(zip(distinct, colours(len(distinct)), strict=True))


def literal(value: Any) -> str:
    """A user's text or number, short, and never read as mathematics."""
    if pd.isna(value):
        return "not set"
    text = f"{value:.4g}" if isinstance(value, float) else str(value)
    return (text if len(text) <= 40 else f"…{text[-39:]}").replace("$", r"\$")


def describe_case(row: pd.Series, keys: Sequence[str]) -> str:
    return ", ".join(literal(row[k]) if k == "name" else f"{key_label(k)} = {literal(row[k])}" for k in keys)


def key_label(key: str) -> str:
    return RATIO_LABEL if key == "ratio" else key


def rgb(colour_hex: Any) -> tuple[float, float, float]:
    """White where there is no colour."""
    return to_rgb(colour_hex if isinstance(colour_hex, str) else "white")


def say_in_panel(ax: Axes, words: str) -> None:
    """In place of curves that do not exist."""
    ax.text(0.5, 0.5, words, transform=ax.transAxes, ha="center", color="0.4")
    ax.set_yticks([])


def say_if_empty(ax: Axes, values: Any, what: str) -> None:
    if pd.isna(values).all():
        say_in_panel(ax, f"no {what} in range")
