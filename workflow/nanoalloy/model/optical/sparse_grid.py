"""One family's cross-sections as a sum of ever smaller changes (a dimension-adaptive sparse grid).

Each way in which particles differ, such as core size or growth rate, is an axis with a ladder of quadrature rules.
The last axis is the number of shells in each zone of a gradient. To be high on all ladders at once would cost the
product of their sizes. Instead, write Q(i, j) for the result at levels i and j of two axes. Then

    Q(∞, ∞) = Σ Δ(i, j),    Δ(i, j) = Q(i, j) − Q(i − 1, j) − Q(i, j − 1) + Q(i − 1, j − 1),

with Q = 0 below level 0, and likewise for more axes. A change Δ that is high on several axes is smaller than
the error of each, so the most costly terms can be left out. See Gerstner and Griebel, Computing 71, 65 (2003).
"""

import math
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, reduce
from itertools import product

import numpy as np

from nanoalloy import limits
from nanoalloy.errors import NanoalloyError
from nanoalloy.model.colloid import Family, Shells

_SHELLS_PER_ZONE = (1, 2, 4, 8, 16, 32, 64, 128, 256, 512)
_LEVELS_EXTRAPOLATED = 4
_MOST_SHELLS = 5_000_000  # in all particles of one rule together

# Neighbouring wavelengths are judged together: two rules can agree by chance at one, but hardly at all of a group.
_GROUP = 16

# Factors by which a change is guessed from those below it, in `SparseGrid._guess`. benchmarks/slowest.py checks them.
_ALONG_ONE_AXIS, _OF_LARGEST = 1 / 2, 1 / 100

# Where a change is too much work to compute, others below this share of it would not lower the error.
_SHARE_OF_UNREACHABLE = 0.1

Levels = tuple[int, ...]  # a place on each axis's ladder, counted from 0

# The rows of `optics.AlloySpheres.summed` for some particles, (rows, wavelengths), at the wavelengths that are marked.
CrossSections = Callable[[Shells, np.ndarray], np.ndarray]


@dataclass(eq=False)
class _Change:
    """What is known of one Δ. Each array has an entry for each group of wavelengths."""

    is_missing: np.ndarray  # from the total
    size: np.ndarray  # zero where it is missing
    guess: np.ndarray  # of its size; zero where it is not missing


class SparseGrid:
    """The sum over one family, which starts with the coarsest rule of every axis.

    Attributes:
        total: Σ number × cross-section so far, (rows, wavelengths).
        emphasis: What a change in each row and at each wavelength is multiplied with before it is judged.
        axes: Those that can be refined.
    """

    def __init__(self, family: Family, cross_sections: CrossSections, rows: int, wavelengths: int) -> None:
        self._family, self._cross_sections = family, cross_sections
        self._ladders = (*family.node_counts, _SHELLS_PER_ZONE if family.graded_zones else (1,))
        self.axes = [axis for axis, ladder in enumerate(self._ladders) if len(ladder) > 1]
        self._group_of, self._group_starts = np.arange(wavelengths) // _GROUP, np.arange(0, wavelengths, _GROUP)
        self.total, self.emphasis = np.zeros((rows, wavelengths)), np.ones((rows, wavelengths))

        # New changes share these two arrays, so `_add` replaces a change's arrays and never writes into them.
        everywhere, nothing = np.ones(self._group_starts.size, bool), np.zeros(self._group_starts.size)
        self._changes: dict[Levels, _Change] = defaultdict(lambda: _Change(everywhere, nothing, nothing))
        self._results: dict[Levels, np.ndarray] = {}  # of each rule, (rows, wavelengths)
        self._particles: dict[Levels, Shells] = {}  # of the rules with one shell a zone
        self._out_of_reach = 0.0  # the largest change that is past the end of a ladder, or too much work

        coarsest = (0,) * len(self._ladders)
        if family.graded_zones and not self._is_within_limits((*coarsest[:-1], 1)):
            raise NanoalloyError("the particles need more layers than the limit allows. Use fewer feeds or steps.")
        self._add(coarsest, everywhere)

    def refine(self, negligible: float) -> bool:
        """Add the next changes, wherever they may be larger than `negligible`. False if there were none."""
        negligible = max(negligible, _SHARE_OF_UNREACHABLE * self._out_of_reach)
        worth_it = [levels for levels, change in self._changes.items() if change.guess.max() > negligible]
        found = False
        for levels in sorted(worth_it, key=sum):
            guess = self._changes[levels].guess
            if self._is_within_limits(levels):
                self._add(levels, guess > negligible)
                found = True
            else:
                self._out_of_reach = max(self._out_of_reach, guess.max())
        return found

    def squared_errors(self) -> np.ndarray:
        """For each group of wavelengths, the sum of the squares of the next changes, as they are guessed."""
        return np.square([change.guess for change in self._changes.values()]).sum(axis=0)

    def particles(self) -> list[Shells]:
        """The rules that `total` is made of, with one shell a zone. Those that it subtracts have negative numbers."""
        factors: dict[Levels, int] = defaultdict(int)
        for levels in self._particles:
            for corner, sign in _corners(levels):
                factors[corner] += sign
        rules = ((self._particles[levels], factor) for levels, factor in factors.items() if factor)
        return [rule._replace(number_per_mL=factor * rule.number_per_mL) for rule, factor in rules]

    def _counts(self, levels: Levels) -> tuple[int, ...]:
        """The nodes on each axis, and last the shells in each zone."""
        return tuple(ladder[level] for ladder, level in zip(self._ladders, levels, strict=True))

    def _is_within_limits(self, levels: Levels) -> bool:
        if any(levels[axis] == len(self._ladders[axis]) for axis in self.axes):
            return False
        *nodes, parts = self._counts(levels)
        layers = 1 + self._family.graded_zones * parts
        return layers <= limits.LAYERS and layers * math.prod(nodes) <= _MOST_SHELLS

    def _add(self, levels: Levels, groups: np.ndarray) -> None:
        """Add Δ(levels) to the total at these groups of wavelengths, after all the changes below it."""
        change = self._changes[levels]
        groups = groups & change.is_missing
        if not groups.any():
            return
        for lower in _one_below(levels):
            self._add(lower, groups)

        values = self._computed(levels, groups[self._group_of])
        self.total += values
        emphasised = (np.abs(values) * self.emphasis).sum(axis=0)
        change.size = change.size + np.maximum.reduceat(emphasised, self._group_starts)
        change.is_missing = change.is_missing & ~groups
        change.guess = change.guess * change.is_missing
        for higher in (_moved(levels, axis, 1) for axis in self.axes):
            self._changes[higher].guess = self._guess(higher) * self._changes[higher].is_missing

    def _computed(self, levels: Levels, wanted: np.ndarray) -> np.ndarray:
        """Δ(levels) at the `wanted` wavelengths, and zero at the others. It takes Mie theory on one more rule."""
        *nodes, parts = self._counts(levels)
        shells = self._family.shells(tuple(nodes), parts)
        if parts == 1:
            self._particles[levels] = shells
        result = self._cross_sections(shells, wanted)
        self._results[levels] = np.where(wanted, result, self._results[levels]) if levels in self._results else result
        rules, factors = _terms_of_change(levels)
        return factors.dot([self._results[rule].ravel() for rule in rules]).reshape(self.total.shape) * wanted

    def _guess(self, levels: Levels) -> np.ndarray:
        """The size of a change, from those one level below it.

        Along one axis, each rule is about twice as fine as the last, and a change is at most half the one before.
        Across several, it may be as large as the least of those before it. That one can be small by chance: the
        particles of a coarse rule may lack a gradient that others have. So a share of the largest counts too.
        """
        sizes = [self._changes[lower].size for lower in _one_below(levels)]
        if len(sizes) > 1:
            return np.maximum(_widened(reduce(np.minimum, sizes)), _OF_LARGEST * reduce(np.maximum, sizes))
        # One particle keeps its bands in place. But from one shell to two, its zones' changes can cancel by chance.
        stays_in_place = self.axes == [len(levels) - 1] and levels[-1] > 2
        return _ALONG_ONE_AXIS * (sizes[0] if stays_in_place else _widened(sizes[0]))


def _widened(sizes: np.ndarray) -> np.ndarray:
    """The largest of each group's and its two neighbours'. Other particles have their bands at other wavelengths."""
    widened = sizes.copy()
    np.maximum(widened[1:], sizes[:-1], out=widened[1:])
    np.maximum(widened[:-1], sizes[1:], out=widened[:-1])
    return widened


def _moved(levels: Levels, axis: int, step: int) -> Levels:
    return (*levels[:axis], levels[axis] + step, *levels[axis + 1 :])


@cache
def _one_below(levels: Levels) -> list[Levels]:
    return [_moved(levels, axis, -1) for axis, level in enumerate(levels) if level]


@cache
def _corners(levels: Levels) -> list[tuple[Levels, int]]:
    """The levels of each Q in Δ(levels), with its sign."""
    corners = product(*([level, level - 1] if level else [0] for level in levels))
    return [(corner, (-1) ** (sum(levels) - sum(corner))) for corner in corners]


@cache
def _terms_of_change(levels: Levels) -> tuple[list[Levels], np.ndarray]:
    """Δ(levels) as a sum over the results of rules: their levels, and their factors. Each Q in it is extrapolated."""
    factors: dict[Levels, float] = defaultdict(float)
    for (*of_nodes, of_shells), sign in _corners(levels):
        for level, weight in _extrapolation(of_shells).items():
            factors[*of_nodes, level] += sign * weight
    return list(factors), np.array(list(factors.values()))


def _extrapolation(level: int) -> dict[int, float]:
    """Richardson's weights for this level of shells and the few before it.

    The error of N shells a zone is a series in 1/N². The polynomial in 1/N² through their results is taken at zero.
    """
    used = range(level + 1)[-_LEVELS_EXTRAPOLATED:]
    return {
        i: math.prod(1 / (1 - (_SHELLS_PER_ZONE[j] / _SHELLS_PER_ZONE[i]) ** 2) for j in used if j != i) for i in used
    }
