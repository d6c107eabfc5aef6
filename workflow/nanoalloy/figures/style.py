"""One look for all figures."""

import io
from pathlib import Path
from typing import Any, cast

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator, NullLocator
from PIL import Image

from nanoalloy.study.labels import as_set

# Okabe and Ito's colours, which readers with any common colour blindness can tell apart; cool to warm.
PALETTE = ("#0072B2", "#56B4E9", "#009E73", "#E69F00", "#D55E00", "#CC79A7", "#000000")
DASHES = ("-", "--", ":", "-.")
WAVELENGTH_LABEL = "Wavelength (nm)"
ABSORBANCE_LABEL = "Absorbance (1 cm)"
EXTINCTION_LABEL = "Extinction cross-section (nm²)"
FOOTNOTE: dict[str, Any] = {"ha": "center", "va": "bottom", "fontsize": 6.3, "color": "0.35"}

# PDFs keep matplotlib's own kind of font: embedding TrueType takes as long as all the rest of a figure.
_STYLE: Any = {
    "font.size": 9,
    "axes.titlesize": 9,
    "axes.titley": 1.0,  # or each drawing measures the whole panel to place it
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.xmargin": 0,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-5, 5),  # so that tick labels fit the margins that `panel` is given
    "legend.frameon": False,
    "legend.fontsize": 8,
    "legend.handlelength": 1.6,
    "legend.columnspacing": 1.0,
    "lines.linewidth": 1.5,
    "figure.dpi": 200,
    "text.hinting": "no_hinting",  # of no use at this resolution
}


class _Figure(Figure):
    """It shows itself in a notebook, where matplotlib's own does so only once pyplot has been used."""

    def _repr_png_(self) -> tuple[bytes, dict[str, int]]:
        png = io.BytesIO()
        self.savefig(png, format="png", dpi=self.dpi)
        return png.getvalue(), {"width": round(100 * self.get_figwidth())}


def styled() -> Any:
    """The settings under which every figure is made and saved. It decorates the function that does so."""
    return mpl.rc_context(_STYLE)


def new_figure(width_in: float, height_in: float, laid_out: bool = True) -> Figure:
    """An empty figure. Laying it out doubles its time, so those of every run place each `panel` themselves."""
    drawing = _Figure((width_in, height_in), layout="constrained" if laid_out else None)
    FigureCanvasAgg(drawing)
    return drawing


def panel(drawing: Figure, left_in: float, bottom_in: float, width_in: float, height_in: float, **options: Any) -> Axes:
    """At a fixed place, in inches from the lower left, and with few ticks: a piece of text costs more than a curve."""
    across, up = drawing.get_size_inches()
    ax = drawing.add_axes((left_in / across, bottom_in / up, width_in / across, height_in / up), **options)
    ax.xaxis.set_label_coords(0.5, -0.26 / height_in)
    for axis, most in ((ax.xaxis, 6), (ax.yaxis, 6 if height_in > 2 else 4)):
        axis.set_major_locator(MaxNLocator(most, steps=[1, 2, 5, 10]))
    return ax


@styled()
def save(drawing: Figure, folder: Path, name: str) -> None:
    """As NAME.png and NAME.pdf in the `folder`."""
    folder.mkdir(exist_ok=True)
    if layout := drawing.get_layout_engine():
        layout.execute(drawing)
        drawing.set_layout_engine(None)  # or each file is laid out again, and drawn twice
    # Not by `savefig`, whose PNG has an alpha channel and is an eighth larger. Reports embed these files.
    canvas = cast(FigureCanvasAgg, drawing.canvas)
    canvas.draw()
    pixels = Image.frombuffer("RGBA", canvas.get_width_height(), canvas.buffer_rgba()).convert("RGB")
    pixels.save(folder / f"{name}.png", compress_level=2, dpi=(drawing.dpi, drawing.dpi))
    drawing.savefig(folder / f"{name}.pdf", metadata={"CreationDate": None})


@styled()
def save_as(drawing: Figure, file: Path) -> None:
    """For a command: in the format of the `file`'s ending. Missing folders are made."""
    file.parent.mkdir(parents=True, exist_ok=True)
    drawing.savefig(file)


def colours(count: int) -> list[Any]:
    """For `count` things that are to be told apart."""
    if count == 2:
        return [PALETTE[0], PALETTE[4]]
    return list(PALETTE[:count]) if count <= len(PALETTE) else shades(count)


def shades(count: int) -> list[Any]:
    """For things that come in an order."""
    return list(mpl.colormaps["viridis"](np.linspace(0, 0.92, count)))


def ratio_colours(ratios: Any) -> dict[float, Any]:
    """A colour for each of the ratios, from cool to warm as they rise."""
    distinct = sorted(set(ratios))
    return dict(zip(distinct, colours(len(distinct)), strict=True))


def literal(value: Any, most: int = 40) -> str:
    """A user's text or number, short, and never read as mathematics or as a label to hide."""
    text = "not set" if value is None else " ".join(as_set(value).split())
    text = text if len(text) <= most else f"{text[: most // 2]}…{text[-(most // 2) :]}"
    return (f" {text}" if text.startswith("_") else text).replace("$", r"\$")


def rgb(colour_hex: str | None) -> tuple[float, float, float]:
    """Red, green and blue from 0 to 1. White where there is no colour."""
    return mpl.colors.to_rgb(colour_hex or "white")


def make_logarithmic(ax: Axes, side: str, factor: float) -> None:
    """Gives the "x" or "y" `side`, whose values span this `factor`, a logarithmic scale with plain numbers."""
    ax.set(**{f"{side}scale": "log"})
    axis = getattr(ax, f"{side}axis")
    axis.set_major_locator(LogLocator(subs=(1, 2, 5) if factor < 200 else (1,)))
    axis.set_major_formatter("{x:g}")
    axis.set_minor_locator(NullLocator())


def say_in_panel(ax: Axes, words: str) -> None:
    """In place of curves that do not exist."""
    ax.text(0.5, 0.5, words, transform=ax.transAxes, ha="center", color="0.4")
    ax.set_yticks([])


def start_at_zero(ax: Axes, headroom: float) -> None:
    """Makes the vertical axis reach from 0 to the highest of the lines, times the `headroom`."""
    tops = (np.nan_to_num(line.get_ydata()).max(initial=0) for line in ax.lines)
    ax.set_ylim(0, headroom * max(tops, default=0) or 1)


def widen(ax: Axes, least: float) -> None:
    """Makes the vertical axis span at `least` this much, so that it does not magnify a change that means nothing."""
    low, high = ax.dataLim.intervaly
    if 0 <= high - low < least:
        ax.set_ylim((low + high - least) / 2, (low + high + least) / 2)
