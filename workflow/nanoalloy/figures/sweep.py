"""The figure along one key of a sweep: its spectra, and each band as a line."""

import math
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from nanoalloy.figures.descriptions import is_pure_gold, reddest_peak
from nanoalloy.figures.panels import label_bands, plot_bands
from nanoalloy.figures.style import (
    ABSORBANCE_LABEL,
    PALETTE,
    WAVELENGTH_LABEL,
    colours,
    literal,
    new_figure,
    panel,
    ratio_colours,
    rgb,
    say_in_panel,
    widen,
)
from nanoalloy.figures.wanted import first_to_last
from nanoalloy.results.stored import Row, Table, of_case
from nanoalloy.study.labels import RATIO_LABEL, as_set, heading, setting_in_words

_MOST_TICKS = 6
_MOST_SPECTRA = 12
_MOST_ERROR_BARS = 25


@dataclass(frozen=True, eq=False)
class Sweep:
    """The `described_rows` of a run, the `keys` that vary with the figure's own first, and the number of its cases."""

    rows: list[Row]
    keys: Sequence[str]
    case_count: int

    @cached_property
    def is_grid(self) -> bool:
        """Recipes from a file are scattered instead, so holding the other keys fixed would leave one point."""
        return math.prod(len(_distinct(self.rows, key)) or 1 for key in self.keys) <= self.case_count

    def holding(self, keys: Sequence[str]) -> tuple[list[Row], str]:
        """The cases of a grid with each of the `keys` at its middle value, and words that say so."""
        rows, words = self.rows, []
        for key in keys if self.is_grid else ():
            if values := _distinct(rows, key):
                middle = values[len(values) // 2]
                rows = [row for row in rows if row[key] == middle]
                if key != "ratio" or not all(map(is_pure_gold, rows)):
                    words.append(setting_in_words(key, as_set(middle)))
        return rows, f"At {', '.join(words)}" if words else ""

    def rows_with_spectra(self) -> tuple[list[Row], str]:
        """The cases whose spectra are drawn along the first key, and what is held fixed for them."""
        rows, held = self.holding(self.keys[1:])
        rows = _along(rows, self.keys[0])
        return [rows[i] for i in first_to_last(len(rows), _MOST_SPECTRA)], held

    def series(self) -> tuple[list[tuple[str, Any, list[Row]]], str]:
        """The label, the colour and the cases of each line along the first key, and what is held fixed for them.

        A few ratios get a line each. One line alone has no label, and no colour of its own.
        """
        own, *others = self.keys
        has_few_ratios = 1 < len(_distinct(self.rows, "ratio")) <= len(PALETTE)
        by_ratio = own != "ratio" and has_few_ratios and not all(map(is_pure_gold, self.rows))
        rows, held = self.holding([key for key in others if not (by_ratio and key == "ratio")])
        rows = [row for row in _along(rows, own) if row[own] is not None]
        if not by_ratio:
            return [("", None, rows)], held
        return [
            (setting_in_words("ratio", f"{ratio:g}"), colour, [row for row in rows if row["ratio"] == ratio])
            for ratio, colour in ratio_colours(row["ratio"] for row in rows).items()
        ], held

    def rows_of_map(self) -> tuple[list[Row], str]:
        """The cases of a map over the first two keys, and what is held fixed for them."""
        rows, held = self.holding(self.keys[2:])
        return [row for row in rows if None not in (row[self.keys[0]], row[self.keys[1]])], held


class Axis:
    """A swept key along an axis. Names stand at 0, 1, 2…"""

    def __init__(self, rows: Sequence[Row], key: str) -> None:
        self.key, self.values = key, _distinct(rows, key)
        self.is_number = not any(isinstance(value, str) for value in self.values)
        self.centres = np.array(self.values if self.is_number else range(len(self.values)), float)
        self.places = {value: place for place, value in enumerate(self.values)}
        low, high = self.centres.min(initial=np.inf), self.centres.max(initial=0)
        self.is_logarithmic = 0 < 5 * low <= high and np.median(self.centres) < 0.4 * (low + high)

    def of(self, rows: Sequence[Row]) -> np.ndarray:
        """Where each of the cases stands."""
        return np.append(self.centres, np.nan)[[self.places.get(row[self.key], -1) for row in rows]]

    def cell_edges(self) -> np.ndarray:
        """Halfway between the values, and as far beyond the first and the last."""
        values = np.log(self.centres) if self.is_logarithmic else self.centres
        steps = np.diff(values) if values.size > 1 else np.ones(1)
        edges = np.concatenate([values[:1] - steps[0] / 2, (values[1:] + values[:-1]) / 2, values[-1:] + steps[-1] / 2])
        return np.exp(edges) if self.is_logarithmic else edges

    def label(self, ax: Axes, side: str, name_few: bool = False) -> None:
        """Labels the "x" or "y" `side`. Names get a tick each, and with `name_few` so do a few numbers."""
        axis = getattr(ax, f"{side}axis")
        axis.set_label_text(literal(heading(self.key), 60))
        if self.is_logarithmic:
            ax.set(**{f"{side}scale": "log"})
            is_short = self.centres[-1] < 200 * self.centres[0]
            axis.set_major_locator(mpl.ticker.LogLocator(subs=(1, 2, 5) if is_short else (1,)))
            axis.set_major_formatter("{x:g}")
            axis.set_minor_locator(mpl.ticker.NullLocator())
        else:
            axis.set_major_locator(mpl.ticker.MaxNLocator(5, steps=[1, 2, 5, 10]))
        if not self.is_number or (name_few and len(self.values) <= _MOST_TICKS):
            stride = 1 + len(self.values) // 16
            names = [literal(value, 20) for value in self.values[::stride]]
            slanted = {"rotation": 35, "ha": "right"} if side == "x" and len("  ".join(names)) > 30 else {}
            axis.set_ticks(self.centres[::stride], names, **slanted)


def sweep_figure(sweep: Sweep, spectra: Table) -> Figure:
    """Along the sweep's first key. `spectra` holds those of `Sweep.rows_with_spectra`."""
    x = Axis(sweep.rows, sweep.keys[0])
    below_in = 0.5 if x.is_number else 1.1  # names may be slanted
    drawing = new_figure(8.6, 4.2 + below_in, laid_out=False)
    left = panel(drawing, 0.72, below_in, 3.7, 3.7)
    *bands, width = axes = [
        panel(drawing, 5.25, below_in + bottom_in, 3.15, height_in)
        for bottom_in, height_in in ((2.25, 1.45), (1.1, 1.05), (0, 1.0))
    ]
    rows, held = sweep.rows_with_spectra()
    _plot_spectra(left, spectra, rows, x.key)
    _say_what_is_held(left, held)

    series, held = sweep.series()
    rows = [row for _, _, part in series for row in part]
    _say_what_is_held(axes[0], held)
    joined, keys = sweep.is_grid and x.is_number, []
    for label, colour, part in series:
        for line, its_colour in plot_bands(bands, x.of(part), [row["bands"] for row in part], colour, joined):
            # The half-width is the reddest peak's, which may be one band here and another further on.
            widths_nm = [part[i]["half_width_nm"] if band == reddest_peak(part[i]) else None for i, band in line]
            places = x.of([part[i] for i, _ in line])
            width.plot(places, np.array(widths_nm, float), "o-" if joined else "o", color=its_colour, ms=2.5, lw=1.3)
        if label:
            keys.append(Line2D([], [], color=colour, label=label))
    _plot_errors(axes[0], rows, x)
    label_bands(bands, keys)
    width.set(ylabel="Half-width (nm)", ymargin=0.1)
    widen(width, 2)
    if all(row["half_width_nm"] is None for row in rows):
        say_in_panel(width, "no half height in range")
    for ax in axes:
        ax.update_datalim([(place, 0) for place in x.centres], updatey=False)
        ax.set_xmargin(0.04 if x.is_number else 0.15)
        x.label(ax, "x")
        ax.yaxis.set_label_coords(-0.16, 0.5)
    for ax in bands:
        ax.set_xlabel("")
        ax.tick_params(labelbottom=False)
    width.xaxis.set_label_coords(0.5, 0.24 - below_in)  # the panel is one inch high
    return drawing


def numbers(rows: Sequence[Row], column: str) -> np.ndarray:
    """A column of the `rows`, with NaN where it is empty."""
    return np.array([row.get(column) for row in rows], float)


def colours_of(rows: Sequence[Row], column: str) -> np.ndarray:
    """A column of colours, as a row of red, green and blue from 0 to 1 for each of the `rows`."""
    return np.reshape([rgb(row.get(column)) for row in rows], (-1, 3))


def _distinct(rows: Sequence[Row], key: str) -> list[Any]:
    """Numbers ascending, and names in the study's order."""
    values = [value for value in dict.fromkeys(row[key] for row in rows) if value is not None]
    return values if any(isinstance(value, str) for value in values) else sorted(values)


def _along(rows: Sequence[Row], key: str) -> list[Row]:
    places = Axis(rows, key).places
    return sorted(rows, key=lambda row: places.get(row[key], len(places)))


def _say_what_is_held(ax: Axes, held: str) -> None:
    ax.set_title(textwrap.fill(literal(held, 110), 58), fontsize=7.5)


def _plot_spectra(ax: Axes, spectra: Table, rows: list[Row], key: str) -> None:
    for shade, row in zip(colours(len(rows)), rows, strict=True):
        curve = of_case(spectra, row["case"])
        ax.plot(curve["wavelength_nm"], curve["absorbance_per_cm"], color=shade, label=literal(row[key], 24), lw=1.2)
    ax.set(xlabel=WAVELENGTH_LABEL, ylabel=ABSORBANCE_LABEL, ylim=(0, None))
    title = RATIO_LABEL if key == "ratio" else textwrap.fill(literal(heading(key), 60), 16, break_long_words=False)
    ax.legend(title=title, title_fontsize=7.5, fontsize=7, labelspacing=0.25, loc="upper right", borderaxespad=0)


def _plot_errors(ax: Axes, rows: list[Row], x: Axis) -> None:
    """A bar on the reddest peak of those cases whose error is known, and a line on what the bars mean."""
    known = [row for row in rows if row["dipole_peak_nm"] is not None and row.get("peak_error_nm")]
    words = []
    if known:
        words.append("Grey bars: the typical miss against measured sols.")
        shown = [known[i] for i in first_to_last(len(known), _MOST_ERROR_BARS)]
        peaks_nm, errors_nm = numbers(shown, "dipole_peak_nm"), numbers(shown, "peak_error_nm")
        ax.vlines(x.of(shown), peaks_nm - errors_nm, peaks_nm + errors_nm, color="0.7", linewidth=1, zorder=0)
    if any(row["is_not_compared"] for row in rows):
        words.append(f"{'Without a bar, no' if known else 'No'} such particle has been compared with a measured one.")
    ax.figure.text(0.985, 0.99, " ".join(words), ha="right", va="top", fontsize=7, color="0.35")
