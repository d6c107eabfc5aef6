"""Figures of a sweep: curves along each key, and maps over the two keys with the most values."""

import math
import textwrap
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes

from nanoalloy.figures.style import (
    EXTINCTION_LABEL,
    PALETTE,
    WAVELENGTH_LABEL,
    colours,
    figure,
    literal,
    panel,
    ratio_colours,
    rgb,
    say_if_empty,
    widen,
)
from nanoalloy.figures.words import RATIO_LABEL, as_set, heading, setting_in_words
from nanoalloy.results.sampling import first_to_last
from nanoalloy.results.stored import Row, StoredRun, Table, of_case

_MOST_TICKS = 6
_MOST_SPECTRA = 12
_MEASURES = {"dipole_peak_nm": "peak", "half_width_nm": "half height"}  # and what is lacking where there is none


class _Key:
    """A swept key along an axis. Names stand at 0, 1, 2…"""

    def __init__(self, rows: Sequence[Row], key: str) -> None:
        self.key, self.values = key, _distinct(rows, key)
        self.is_number = not any(isinstance(value, str) for value in self.values)
        self.centres = np.array(self.values if self.is_number else range(len(self.values)), float)
        self.places = {value: place for place, value in enumerate(self.values)}
        low, high = self.centres.min(initial=np.inf), self.centres.max(initial=0)
        self.is_logarithmic = 0 < 5 * low <= high and np.median(self.centres) < 0.4 * (low + high)

    def of(self, rows: Sequence[Row]) -> np.ndarray:
        return np.append(self.centres, np.nan)[[self.places.get(row[self.key], -1) for row in rows]]

    def cell_edges(self) -> np.ndarray:
        values = np.log(self.centres) if self.is_logarithmic else self.centres
        steps = np.diff(values) if values.size > 1 else np.ones(1)
        edges = np.concatenate([values[:1] - steps[0] / 2, (values[1:] + values[:-1]) / 2, values[-1:] + steps[-1] / 2])
        return np.exp(edges) if self.is_logarithmic else edges

    def label(self, ax: Axes, side: str, name_few: bool = False) -> None:
        """Names get a tick each, and with `name_few` so do a few numbers."""
        axis = getattr(ax, f"{side}axis")
        axis.set_label_text(heading(self.key))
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


def draw_sweep_map(folder: Path, name: str, run: StoredRun, keys: Sequence[str]) -> None:
    """Over the first two of the `keys` that vary."""
    on_grid = _on_grid(run, keys)
    rows, held = _slice(run.rows, keys[2:] if on_grid else [])
    rows = [row for row in rows if None not in (row[keys[0]], row[keys[1]])]
    x, y = _Key(rows, keys[0]), _Key(rows, keys[1])
    has_names = not (x.is_number and y.is_number)
    with figure(folder, name, 9.5, 3.2, laid_out=has_names) as drawing:
        places = ((0.75, 2.85), (3.85, 2.85), (6.95, 2.35))
        axes = drawing.subplots(1, 3) if has_names else [panel(drawing, left, 0.47, wide, 2.3) for left, wide in places]
        for ax, measure in zip(axes, [*_MEASURES, "colour_hex"], strict=True):
            _plot_map(ax, rows, x, y, measure, on_grid and bool(rows))
            if ax is not axes[0]:
                ax.set_ylabel("")
                ax.tick_params(labelleft=False)
        drawing.suptitle(literal(held, 150), fontsize=8)


def rows_with_spectra(run: StoredRun, keys: Sequence[str]) -> tuple[list[Row], str]:
    """The cases whose spectra are drawn along the first of the `keys`, and what is held fixed for them."""
    rows, held = _slice(run.rows, keys[1:] if _on_grid(run, keys) else [])
    rows = _along(rows, keys[0])
    return [rows[i] for i in first_to_last(len(rows), _MOST_SPECTRA)], held


def draw_sweep_curves(folder: Path, name: str, run: StoredRun, keys: Sequence[str], spectra: Table) -> None:
    """Along the first of the `keys` that vary."""
    x, on_grid = _Key(run.rows, keys[0]), _on_grid(run, keys)
    with figure(folder, name, 9.5, 3.3, laid_out=not x.is_number) as drawing:
        places = ((0.72, 2.85), (4.25, 2.2), (7.15, 2.2))
        left, *axes = (
            [panel(drawing, left_in, 0.47, width_in, 2.45) for left_in, width_in in places]
            if x.is_number
            else drawing.subplots(1, 3, width_ratios=[1.25, 1, 1])
        )
        rows, held = rows_with_spectra(run, keys)
        _plot_spectra(left, spectra, rows, x.key)
        _say_what_is_held(left, held)

        by_ratio = x.key != "ratio" and 1 < len(_distinct(run.rows, "ratio")) <= len(PALETTE)
        rows, held = _slice(run.rows, [key for key in keys[1:] if on_grid and not (by_ratio and key == "ratio")])
        for ax, measure in zip(axes, _MEASURES, strict=True):
            _plot_measure(ax, _along(rows, x.key), x, measure, by_ratio, on_grid)
            _say_what_is_held(ax, held)


def _distinct(rows: Sequence[Row], key: str) -> list[Any]:
    """Numbers ascending, and names in the study's order."""
    values = [value for value in dict.fromkeys(row[key] for row in rows) if value is not None]
    return values if any(isinstance(value, str) for value in values) else sorted(values)


def _along(rows: Sequence[Row], key: str) -> list[Row]:
    places = _Key(rows, key).places
    return sorted(rows, key=lambda row: places.get(row[key], len(places)))


def _on_grid(run: StoredRun, keys: Sequence[str]) -> bool:
    """Recipes from a file are scattered, so holding the other keys fixed would leave one point."""
    return bool(math.prod(len(_distinct(run.rows, key)) or 1 for key in keys) <= run.manifest["cases"])


def _slice(rows: list[Row], held: Sequence[str]) -> tuple[list[Row], str]:
    """The cases with each of the `held` keys at its middle value, and words that say so."""
    words = []
    for key in held:
        if values := _distinct(rows, key):
            middle = values[len(values) // 2]
            rows = [row for row in rows if row[key] == middle]
            words.append(setting_in_words(key, as_set(middle)))
    return rows, f"At {', '.join(words)}" if words else ""


def _say_what_is_held(ax: Axes, held: str) -> None:
    ax.set_title(textwrap.fill(literal(held, 86), 46), fontsize=7.5)


def _plot_spectra(ax: Axes, spectra: Table, rows: list[Row], key: str) -> None:
    for shade, row in zip(colours(len(rows)), rows, strict=True):
        curve = of_case(spectra, row["case"])
        ax.plot(curve["wavelength_nm"], curve["extinction_nm2"], color=shade, label=literal(row[key], 24), lw=1.1)
    ax.set(xlabel=WAVELENGTH_LABEL, ylabel=EXTINCTION_LABEL, ylim=(0, None))
    title = RATIO_LABEL if key == "ratio" else textwrap.fill(heading(key), 16, break_long_words=False)
    ax.legend(title=title, title_fontsize=7, fontsize=6.5, labelspacing=0.25, loc="upper right", borderaxespad=0)


def _plot_measure(ax: Axes, rows: list[Row], x: _Key, measure: str, by_ratio: bool, joined: bool) -> None:
    style = "o-" if joined and x.is_number else "o"
    groups = ratio_colours(row["ratio"] for row in rows) if by_ratio else {np.nan: "0.2"}
    for ratio, colour in groups.items():
        part = [row for row in rows if not by_ratio or row["ratio"] == ratio]
        ax.plot(x.of(part), _numbers(part, measure), style, color=colour, markersize=2.5, label=f"{ratio:g}")
    ax.set(ylabel=heading(measure), xmargin=0.04 if x.is_number else 0.15)
    x.label(ax, "x")
    widen(ax, 2)
    say_if_empty(ax, _numbers(rows, measure), _MEASURES[measure])
    if len(groups) > 1 and measure == "dipole_peak_nm":
        ax.legend(title=RATIO_LABEL, title_fontsize=8)


def _numbers(rows: list[Row], column: str) -> np.ndarray:
    return np.array([row[column] for row in rows], float)


def _plot_map(ax: Axes, rows: list[Row], x: _Key, y: _Key, measure: str, on_grid: bool) -> None:
    is_colour = measure == "colour_hex"
    values = np.array([rgb(row[measure]) for row in rows]) if is_colour else _numbers(rows, measure)
    image: Any
    if on_grid:
        cells = np.full((len(y.values), len(x.values), *values.shape[1:]), 1.0 if is_colour else np.nan)
        cells[[y.places[row[y.key]] for row in rows], [x.places[row[x.key]] for row in rows]] = values
        image = ax.pcolormesh(x.cell_edges(), y.cell_edges(), cells, rasterized=True)
    else:
        image = ax.scatter(x.of(rows), y.of(rows), c=values, edgecolors="0.4", linewidths=0.3, rasterized=True)
        ax.margins(0.05)
    x.label(ax, "x", on_grid)
    y.label(ax, "y", on_grid)
    known = [row[measure] is not None for row in rows]
    ax.set_title(heading(measure) + ("" if all(known) else "; blank: none"))
    if not is_colour and any(known):
        ax.figure.colorbar(image, ax=ax, pad=0.03)
