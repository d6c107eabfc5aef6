"""Which cases of a sweep a figure shows, and where each stands on an axis."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes

from nanoalloy.figures.descriptions import is_pure_gold
from nanoalloy.figures.style import PALETTE, literal, make_logarithmic, ratio_colours
from nanoalloy.figures.wanted import first_to_last
from nanoalloy.results.stored import Row
from nanoalloy.study.labels import as_set, heading, setting_in_words

_MOST_NUMBERS_NAMED = 6
_MOST_SPECTRA = 12
_MOST_NAMES = 16
_LEAST_FACTOR_FOR_LOG = 5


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
        # Even steps have their median at 0.5 of the two ends' sum. Well below that, the values crowd at the low end.
        self.is_logarithmic = 0 < _LEAST_FACTOR_FOR_LOG * low <= high and np.median(self.centres) < 0.4 * (low + high)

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
            make_logarithmic(ax, side, self.centres[-1] / self.centres[0])
        else:
            axis.set_major_locator(mpl.ticker.MaxNLocator(5, steps=[1, 2, 5, 10]))
        if not self.is_number or (name_few and len(self.values) <= _MOST_NUMBERS_NAMED):
            stride = 1 + len(self.values) // _MOST_NAMES
            names = [literal(value, 20) for value in self.values[::stride]]
            slanted = {"rotation": 35, "ha": "right"} if side == "x" and len("  ".join(names)) > 30 else {}
            axis.set_ticks(self.centres[::stride], names, **slanted)


def _distinct(rows: Sequence[Row], key: str) -> list[Any]:
    """Numbers ascending, and names in the study's order."""
    values = [value for value in dict.fromkeys(row[key] for row in rows) if value is not None]
    return values if any(isinstance(value, str) for value in values) else sorted(values)


def _along(rows: Sequence[Row], key: str) -> list[Row]:
    places = Axis(rows, key).places
    return sorted(rows, key=lambda row: places.get(row[key], len(places)))
