"""A user's file, drawn as it was understood."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from nanoalloy.figures import style
from nanoalloy.figures.wanted import first_to_last
from nanoalloy.reading.sequences import are_bins
from nanoalloy.reading.spectra.reader import Spectrum
from nanoalloy.reading.tables.table import Table

_MOST_IN_LEGEND = 12
_MOST_RECIPES, _MOST_KEYS = 25, 8


@style.styled()
def draw_input(kind: str, content: Any, title: str, target: Path) -> None:
    """Draw the `content` that the reader of this `kind` returned, under a `title`, into the file `target`."""
    draw: dict[str, Callable[[Axes, Any], None]] = {
        "spectra": _spectra,
        "sizes": _sizes,
        "constants": _constants,
        "recipes": _recipes,
        "residence_times": _residence_times,
    }
    drawing = style.new_figure(6.4, 3.8)
    ax = drawing.subplots()
    draw[kind](ax, content)
    ax.set_title(style.literal(title), loc="left")
    style.save_as(drawing, target)


def _spectra(ax: Axes, spectra: list[Spectrum]) -> None:
    colours = style.colours(len(spectra))
    lines = [ax.plot(s.wavelength_nm, s.absorbance, color=c)[0] for s, c in zip(spectra, colours, strict=True)]
    shown = first_to_last(len(spectra), _MOST_IN_LEGEND)
    ax.legend(
        [lines[i] for i in shown],
        [style.literal(spectra[i].name) for i in shown],
        title=f"{shown.size} of {len(spectra)} samples" if shown.size < len(spectra) else None,
        loc="upper left",
        bbox_to_anchor=(1, 1),
    )
    ax.set(xlabel=style.WAVELENGTH_LABEL, ylabel="Absorbance")


def _sizes(ax: Axes, sizes: tuple[np.ndarray, np.ndarray]) -> None:
    diameter_nm, percent = 2 * sizes[0], 100 * sizes[1] / sizes[1].sum()
    if np.ptp(percent) > 0 or are_bins(diameter_nm):
        filled = percent > 0
        ax.vlines(diameter_nm[filled], 0, percent[filled], color=style.PALETTE[0], linewidth=5)
    else:
        ax.hist(diameter_nm, 1 + int(np.log2(percent.size)), weights=percent, color=style.PALETTE[0], edgecolor="white")
    mean = np.average(diameter_nm, weights=percent)
    ax.axvline(mean, color=style.PALETTE[4], linestyle="--", label=f"mean, {mean:.4g} nm")
    ax.set(xlabel="Diameter (nm)", ylabel="Share of the particles (%)", xmargin=0.05)
    ax.set_ylim(bottom=0)
    ax.legend(loc="upper left", bbox_to_anchor=(1, 1))


def _constants(ax: Axes, rows: np.ndarray) -> None:
    for name, values, colour in zip("nk", rows[1:], style.colours(2), strict=True):
        ax.plot(rows[0], values, ".-", color=colour, label=name)
    ax.set(xlabel=style.WAVELENGTH_LABEL, ylabel="Refractive index n + ik")
    ax.legend()


def _residence_times(ax: Axes, curve: tuple[np.ndarray, np.ndarray]) -> None:
    ax.plot(*curve, ".-", color=style.PALETTE[0])
    ax.set(xlabel="Residence time (s)", ylabel="E(t), in the file's scale")


def _recipes(ax: Axes, table: Table) -> None:
    """As a table: the cells may be words, or numbers in several units."""
    columns = [column for column, name in enumerate(table.names) if name][:_MOST_KEYS]
    cells = [[style.literal(table.plain(row.cells[c])) for c in columns] for row in table.rows[:_MOST_RECIPES]]
    heads = [style.literal(table.label(column)) for column in columns]
    ax.table(cells, colLabels=heads, loc="upper left", cellLoc="left", colLoc="left").auto_set_column_width(
        range(len(heads))
    )
    ax.set_axis_off()
    if len(cells) < len(table.rows) or len(columns) < sum(map(bool, table.names)):
        ax.set_title("the first rows and columns", loc="right")
