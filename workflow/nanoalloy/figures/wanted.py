"""A figure that is wanted: its kind, its caption, and the choice of what it shows. Every job imports this."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import numpy as np

# The kinds of figure that are not of a sweep, each with the table without which it has nothing to show.
OVERLAYS = {
    "composition_extinction": "spectra",
    "concentrations": "concentrations",
    "distribution": "distribution",
    "near_field": "near_field",
}
OF_ONE_CASE = {"spectrum": "spectra", "kinetics": "kinetics_summary", "protocol": "protocol"}

MOST_CASES_DRAWN = 12
_CASES_IN_A_SAMPLE = 6
_GOLDEN_RATIO = (5**0.5 - 1) / 2
_CAPTIONS = Path(__file__).with_name("assets")

_Case = TypeVar("_Case")


class Wanted(NamedTuple):
    """`cases` are the numbers of those that the figure shows, and `keys` those of a sweep that vary, its own first.

    With `columns` of the summary, a sweep's figure shows those in place of the spectra and their bands.
    """

    kind: str
    cases: tuple[int, ...] = ()
    keys: tuple[str, ...] = ()
    columns: tuple[str, ...] = ()


def caption_file(figure: str) -> Path | None:
    """For report.html and `snakemake --report`: the file with the longest name that the figure's name starts with."""
    fitting = (path for path in _CAPTIONS.glob("*.rst") if figure.startswith(path.stem))
    return max(fitting, key=lambda path: len(path.stem), default=None)


def cases_to_overlay(cases: Sequence[_Case]) -> Sequence[_Case]:
    """All of a few; of many, an even sample that includes the first."""
    return cases if len(cases) <= MOST_CASES_DRAWN else spread_evenly(cases, _CASES_IN_A_SAMPLE)


def keys_by_count(cases: Iterable[Mapping[str, Any]]) -> list[str]:
    """The keys that vary, those with the most values first. Each case is the cells with which its rows start."""
    values: dict[str, set[Any]] = defaultdict(set)
    for cells in cases:
        for key, cell in cells.items():
            values[key].add(cell)
    counts = {key: len(cells - {None}) for key, cells in values.items() if key not in ("case", "name")}
    return sorted((key for key in counts if counts[key] > 1), key=lambda key: -counts[key])


def spread_evenly(cases: Sequence[_Case], most: int) -> list[_Case]:
    """A sample in the same order, by golden-ratio steps: a plain stride can fall in step with a swept key."""
    drawn = np.argsort(np.arange(len(cases)) * _GOLDEN_RATIO % 1)[: max(most, 1)]
    return [cases[i] for i in np.sort(drawn)]


def first_to_last(count: int, most: int) -> np.ndarray:
    """Positions at even steps, with both ends, for things that come in an order."""
    return np.unique(np.linspace(0, count - 1, most).round().astype(int))
