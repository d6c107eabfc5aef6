"""Bounded least squares over study keys, from several seeded starts."""

import logging
import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares
from scipy.stats.qmc import Halton

from nanoalloy.errors import NanoalloyError, collected_warnings
from nanoalloy.inverse.space import Space
from nanoalloy.study.case import Case
from nanoalloy.study.dotted import value_at

Residuals = Callable[[Case], np.ndarray]

progress = logging.getLogger("nanoalloy")

_MOST_ITERATIONS = 60
_TRIES_PER_START = 10  # some scattered cases are refused
# Shares of a parameter's range:
_SAME_MINIMUM, _AT_BOUND = 5e-3, 2e-3
_ON_BOUND = 1e-7  # the method stays a hair inside the bounds, and nobody wants to dose 5e-24 mM


class Precision(NamedTuple):
    """How closely a search looks.

    The step is large beside the spectra's numerical error, which would otherwise be taken for a slope.
    """

    step: float  # of differences, as a share of a parameter's range
    tolerance: float  # on the positions and on the sum of squares


ROUGH, FINE = Precision(2e-3, 3e-4), Precision(2e-4, 1e-6)


@dataclass(frozen=True, eq=False)
class Minimum:
    """Where one descent ended. `positions` (parameters,) run from 0 to 1 between the bounds."""

    case: Case
    chosen: Mapping[str, float]  # one of the space's combinations
    positions: np.ndarray
    residuals: np.ndarray

    @property
    def cost(self) -> float:
        """The sum of the squared residuals."""
        return float(self.residuals @ self.residuals)

    @property
    def rms(self) -> float:
        return float(np.sqrt(self.cost / self.residuals.size))


@dataclass(eq=False)
class Landscape:
    """Residuals as a function of the parameters' positions. Where a case is refused there are none."""

    space: Space
    chosen: Mapping[str, float]
    residuals: Residuals
    precision: Precision = FINE
    refusal: str = ""

    def case(self, positions: np.ndarray) -> Case:
        """The case at these `positions` (parameters,), each from 0 to 1."""
        return self.space.case_at(self.chosen, positions)

    def at(self, positions: np.ndarray) -> np.ndarray | None:
        """The residuals at `positions` (parameters,). None if that case is refused, and `refusal` then says why."""
        try:
            with collected_warnings():  # only those of the final answer matter
                return self.residuals(self.case(positions))
        except NanoalloyError as refusal:
            self.refusal = str(refusal)
            return None

    def jacobian(self, positions: np.ndarray, here: np.ndarray) -> np.ndarray:
        """One-sided differences, taken inwards at a bound or at the edge of what can be grown."""
        columns = np.zeros((positions.size, here.size))
        for column, unit in zip(columns, np.eye(positions.size), strict=True):
            for signed in (self.precision.step, -self.precision.step):
                moved = positions + signed * unit
                if 0 <= moved @ unit <= 1 and (there := self.at(moved)) is not None:
                    column[:] = (there - here) / signed
                    break
        return columns.T

    def starts(self, count: int) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        """The study's own values, then evenly scattered ones; each with its residuals."""
        own = []
        for parameter in self.space.parameters:
            value = value_at(self.space.first, parameter.key)
            own.append(parameter.position(value) if parameter.low <= value <= parameter.high else 0.5)
        scattered = Halton(len(own), seed=0).random(_TRIES_PER_START * count) if own else []
        return islice(self.computable(np.clip(positions, 0.01, 0.99) for positions in (own, *scattered)), count)

    def computable(self, places: Iterable[np.ndarray]) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        """The positions of each of the `places` whose case is not refused, with its residuals."""
        return ((positions, here) for positions in places if (here := self.at(positions)) is not None)

    def descend(self, start: np.ndarray, at_start: np.ndarray) -> Minimum:
        """Least squares from the positions `start` (parameters,), whose residuals are `at_start`."""
        if not start.size:
            return Minimum(self.case(start), self.chosen, start, at_start)
        barrier = np.full(at_start.size, 10 * np.abs(at_start).max() + 1)  # stands for a refused case
        latest = {start.tobytes(): at_start}  # scipy does not pass the residuals on to the Jacobian, which needs them

        def residuals(positions: np.ndarray) -> np.ndarray:
            if (key := positions.tobytes()) not in latest:
                found = self.at(positions)
                latest.clear()
                latest[key] = barrier if found is None else found
            return latest[key]

        result = least_squares(
            residuals,
            start,
            lambda positions: self.jacobian(positions, residuals(positions)),
            bounds=(0, 1),
            xtol=self.precision.tolerance,
            ftol=self.precision.tolerance,
            gtol=1e-12,
            max_nfev=_MOST_ITERATIONS,
        )
        snapped = np.where(np.abs(result.x - result.x.round()) < _ON_BOUND, result.x.round(), result.x)
        if (snapped != result.x).any() and (there := self.at(snapped)) is not None:
            return Minimum(self.case(snapped), self.chosen, snapped, there)
        return Minimum(self.case(result.x), self.chosen, result.x, result.fun)


def minima(space: Space, residuals: Residuals, starts: int, precision: Precision) -> Iterator[Minimum]:
    """The minimum of Σ residuals² that each of the `starts` leads to, as it is found."""
    found = 0
    combinations = space.combinations()
    for_each = math.ceil(starts / len(combinations))
    for chosen in combinations:
        landscape = Landscape(space, chosen, residuals, precision)
        for start in landscape.starts(for_each):
            found += 1
            if starts > 1:
                progress.info("Searching from start %d of %d", found, for_each * len(combinations))
            yield landscape.descend(*start)
    if not found:
        raise _nothing_computed(landscape.refusal)


def carried_over(space: Space, residuals: Residuals, rough: list[Minimum]) -> list[Minimum]:
    """The minima of a rougher likeness of `residuals`, where they are, but with these residuals."""
    found = []
    for minimum in rough:
        landscape = Landscape(space, minimum.chosen, residuals)
        positions = np.clip(minimum.positions, 1e-4, 1 - 1e-4)  # on a bound, the method's steps start out tiny
        if (here := landscape.at(positions)) is not None:
            found.append(Minimum(landscape.case(positions), minimum.chosen, positions, here))
    if not found:
        raise _nothing_computed(landscape.refusal)
    return found


def polished(space: Space, residuals: Residuals, rough: list[Minimum], precision: Precision) -> list[Minimum]:
    """The minima of `residuals` that are next to those of a rougher likeness of them."""
    return [
        Landscape(space, start.chosen, residuals, precision).descend(start.positions, start.residuals)
        for start in carried_over(space, residuals, rough)
    ]


def distinct(found: Iterable[Minimum]) -> list[Minimum]:
    """Each minimum once, the lowest first."""
    kept: list[Minimum] = []
    for minimum in sorted(found, key=lambda minimum: minimum.cost):
        apart = (np.abs(minimum.positions - k.positions).max(initial=0) for k in kept if k.chosen == minimum.chosen)
        if min(apart, default=1) > _SAME_MINIMUM:
            kept.append(minimum)
    return kept


def _nothing_computed(refusal: str) -> NanoalloyError:
    return NanoalloyError(f"No case within the bounds of `free` could be computed. The last refusal: {refusal}")


def at_bound(position: float) -> str | None:
    """Which bound a position from 0 to 1 lies at, if any."""
    if position < _AT_BOUND:
        return "lower"
    return "upper" if position > 1 - _AT_BOUND else None
