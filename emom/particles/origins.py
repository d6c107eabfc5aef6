"""Quadratures over the particles of one origin: a stock, or nucleation.

Such particles differ in up to three ways, which are independent of each other: in the size with which they came, in
the advance Λ at which they came, and in their factor κ. A quadrature is the product of a rule for each.
"""

from abc import ABC, abstractmethod
from functools import lru_cache

import numpy as np

from emom.numerics.quadrature import GAUSS_NODES, GAUSS_WEIGHTS, Rule, composite_rule
from emom.particles.cores import Cohorts, Cores, each_with_each
from emom.particles.history import History, evaluate
from emom.particles.single import Instant, SingleParticles
from emom.problem.laws import Nucleation, advance_between
from emom.problem.seeds import Spheres
from emom.problem.timeline import Stock

# If one Gauss rule of this size will not do, the composition has kinks, which only pieces resolve.
_MOST_NODES_IN_ONE_RULE = 32
_NODES_PER_PIECE = 4
_MEAN_NODES = 6  # along each axis but the births, for a mean radius over all cohorts
_CURVES_PER_AXIS, _CURVES_OF_BIRTHS = 10, 96
# The sizes that births give have sharp ends. So other axes smooth them even if they are this much narrower.
_SMOOTHING_WIDTH = 0.15
_APPROACH = 1 - 0.5 ** np.arange(54.0)  # shares of a time, each twice as near to it

_SIZES, _BIRTHS, _FACTORS = range(3)


class Origin(ABC):
    """The particles of one stock, or the nuclei. Numbers count them as if none had been withdrawn.

    Attributes:
        typical_radius: The median radius with which they come in.
        first_birth: Λ when the first of them come in.
        first_leg: The leg of the timeline in which they do.
    """

    def __init__(self, particles: SingleParticles, typical_radius: float, first_leg: int) -> None:
        self._particles, self.typical_radius, self.first_leg = particles, typical_radius, first_leg
        self.first_birth = float(particles.advance_after(first_leg - 1))

    def radius_after(self, advance: np.ndarray) -> np.ndarray:
        """The typical particle's radius at each `advance` in Λ since it came. A negative one counts as zero."""
        return self._particles.radius(self.typical_radius, np.maximum(advance, 0))

    def advance_to(self, radius: np.ndarray) -> np.ndarray:
        """By how much Λ must rise until the typical particle has each `radius`."""
        return advance_between(self.typical_radius, radius, self._particles.n)

    @abstractmethod
    def arrivals(self, now: Instant, nodes: int | None = None, panels: int = 1) -> Rule:
        """The values of Λ at which particles have come by `now`, and how much came at each; both (points,).

        It is a Gauss rule of at most `nodes` in the typical particle's present radius. Without `nodes`, it is a fine
        rule over time instead, on `panels` parts of each of the solver's steps.
        """

    @abstractmethod
    def born_at(self, births: np.ndarray, amounts: np.ndarray, size_nodes: int) -> Cores:
        """The particles of a rule such as `arrivals` gives, with at most `size_nodes` sizes, which vary fastest."""

    def cores(self, now: Instant, size_nodes: int, birth_nodes: int | None, panels: int = 1) -> Cores:
        """Those that have come by `now`, with at most so many nodes along each axis: `born_at` the `arrivals`."""
        return self.born_at(*self.arrivals(now, birth_nodes, panels), size_nodes)

    @abstractmethod
    def radius_sums(self, times: np.ndarray, legs: np.ndarray, advances: np.ndarray, nodes: int) -> Rule:
        """The sum of the radii, and the number of particles, at each of many instants, given field by field."""

    def product(self, now: Instant, size_nodes: int, birth_nodes: int | None, factor_nodes: int) -> Cohorts:
        """The `cores`, each with a rule of at most `factor_nodes` factors κ."""
        return self.cores(now, size_nodes, birth_nodes).with_factors(*self._particles.law.factor_rule(factor_nodes))

    def curves(self, now: Instant, nodes: int) -> list[Cohorts]:
        """A quadrature in parts, each of which samples a smooth distribution with `nodes` points or more.

        Together they give a smooth histogram, which the scattered points of one product rule would not.
        """
        law, panels = self._particles.law, 1 + nodes // 48
        if not self._has_several_axes:
            cohorts = self.cores(now, nodes, None, panels).with_factors(*law.factor_rule(nodes))
            return [cohorts] if cohorts.number.size else []
        widths = self._widths(now)
        along = int((widths * [1, _SMOOTHING_WIDTH, 1]).argmax())
        size_nodes = nodes if along == _SIZES else _CURVES_PER_AXIS
        factors = law.factor_rule(nodes if along == _FACTORS else _CURVES_PER_AXIS)
        cores = self.cores(now, size_nodes, None if along == _BIRTHS else _CURVES_OF_BIRTHS, panels)
        if not cores.number.size:
            return []
        cohorts = cores.with_factors(*factors)
        grid = self._grid(cohorts, size_nodes, factors[0].size)
        return [cohorts.taken(curve) for curve in np.moveaxis(grid, along, -1).reshape(-1, grid.shape[along])]

    @property
    @abstractmethod
    def comes_over_time(self) -> bool:
        """Whether they differ in the advance at which they came."""

    @property
    def sizes_spread(self) -> bool:
        """Whether they differ in the size with which they came."""
        return self._size_count(2) > 1

    @abstractmethod
    def _size_count(self, nodes: int) -> int:
        """How many nodes the rule over sizes has, if so many are asked for."""

    @property
    def _has_several_axes(self) -> bool:
        return self.sizes_spread + self.comes_over_time + (self._particles.law.rate_spread > 0) > 1

    def _grid(self, cohorts: Cohorts, size_nodes: int, factors: int) -> np.ndarray:
        """The indices of a product's particles, with an axis each for the sizes, the births and the `factors`."""
        return np.arange(cohorts.number.size).reshape(-1, self._size_count(size_nodes), factors).swapaxes(0, 1)

    def _widths(self, now: Instant) -> np.ndarray:
        """Roughly, the standard deviation of the present radius along each axis."""
        cohorts = self.product(now, 2, 2, 2)
        if not cohorts.number.size:
            return np.zeros(3)
        grid = self._grid(cohorts, 2, self._particles.law.factor_rule(2)[0].size)
        radii, shares = (
            self._particles.radii_at(cohorts, now.advance)[grid],
            cohorts.number[grid] / cohorts.number.sum(),
        )
        means = ((shares * radii).sum(axis, keepdims=True) / shares.sum(axis, keepdims=True) for axis in range(3))
        return np.sqrt([(shares * (radii - mean) ** 2).sum() for mean in means])


class _FromStock(Origin):
    """What the particles of a stock have in common, however they are added."""

    def __init__(self, particles: SingleParticles, stock: Stock) -> None:
        self._stock = stock
        self._known_sizes: dict[int, Cores] = {}
        if isinstance(stock.particles, Spheres):
            typical_radius = stock.particles.radius.median
        else:
            sizes = self._sizes(2)
            typical_radius = float(sizes.number @ sizes.radius / sizes.number.sum())
        super().__init__(particles, typical_radius, stock.first_leg)

    def _sizes(self, nodes: int) -> Cores:
        """The whole stock, by a rule of at most so many `nodes`."""
        if nodes not in self._known_sizes:
            self._known_sizes[nodes] = Cores.of_states(*self._stock.rule(nodes))
        return self._known_sizes[nodes]

    def _size_count(self, nodes: int) -> int:
        return self._sizes(nodes).number.size

    def born_at(self, births: np.ndarray, amounts: np.ndarray, size_nodes: int) -> Cores:
        """The `amounts` are shares of the stock."""
        sizes = self._sizes(size_nodes)
        birth, size = each_with_each(births.size, sizes.number.size)
        return Cores(sizes.radius[size], sizes.fractions[size], births[birth], amounts[birth] * sizes.number[size])


class AddedAtOnce(_FromStock):
    """The seeds at time zero, or the particles of a dose that takes no time."""

    comes_over_time = False

    def arrivals(self, now: Instant, nodes: int | None = None, panels: int = 1) -> Rule:
        return (np.array([self.first_birth]), np.ones(1)) if now.leg >= self.first_leg else (np.empty(0), np.empty(0))

    def radius_sums(self, times: np.ndarray, legs: np.ndarray, advances: np.ndarray, nodes: int) -> Rule:
        cores = self.born_at(np.array([self.first_birth]), np.ones(1), nodes)
        cohorts, present = cores.with_factors(*self._particles.law.factor_rule(nodes)), legs >= self.first_leg
        radii = self._particles.radii_at(cohorts, advances[:, None])
        return present * (radii @ cohorts.number), present * cohorts.number.sum()


class Pumped(_FromStock):
    """The particles of a dose that takes time."""

    comes_over_time = True

    def __init__(self, particles: SingleParticles, stock: Stock) -> None:
        super().__init__(particles, stock)
        pumping = (particles.leg_of_step >= stock.first_leg) & (particles.leg_of_step <= stock.last_leg)
        shares = pumping * np.diff(particles.history.times) / stock.duration
        self._arrivals = _Arrivals(particles, shares[:, None], self.typical_radius)

    def arrivals(self, now: Instant, nodes: int | None = None, panels: int = 1) -> Rule:
        return self._arrivals.rule(now, nodes, panels)

    def radius_sums(self, times: np.ndarray, legs: np.ndarray, advances: np.ndarray, nodes: int) -> Rule:
        sizes = self._sizes(_MEAN_NODES)
        return self._arrivals.radius_sums(times, advances, sizes.radius, sizes.number)


class Nuclei(Origin):
    """They have one size, and the composition that is being deposited at their birth."""

    comes_over_time = True

    def __init__(self, particles: SingleParticles, nucleation: Nucleation) -> None:
        super().__init__(particles, float(nucleation.radius), 0)
        self._arrivals = _Arrivals(particles, particles.history.births, self.typical_radius)

    def _size_count(self, nodes: int) -> int:
        return 1

    def arrivals(self, now: Instant, nodes: int | None = None, panels: int = 1) -> Rule:
        has_grown = self._particles.history.advance_edges[-1] > 0
        return self._arrivals.rule(now, nodes, panels) if has_grown else (np.empty(0), np.empty(0))

    def born_at(self, births: np.ndarray, amounts: np.ndarray, size_nodes: int) -> Cores:
        """The `amounts` are numbers of nuclei."""
        if not births.size:
            return Cores.none(len(self._particles.problem.components))
        radii = np.full(births.size, self.typical_radius)
        return Cores(radii, self._particles.surface_fractions(births), births, amounts)

    def radius_sums(self, times: np.ndarray, legs: np.ndarray, advances: np.ndarray, nodes: int) -> Rule:
        return self._arrivals.radius_sums(times, advances, np.array([self.typical_radius]), np.ones(1))


class _Arrivals:
    """Particles that come in over time. `table` holds how many, as `History.births` does."""

    def __init__(self, particles: SingleParticles, table: np.ndarray, typical_radius: float) -> None:
        self._particles, self._table, self._typical_radius = particles, table, typical_radius
        # Rules of ever more nodes are asked for at one time after another.
        self._kept_cohorts = lru_cache(2)(self._cohorts_until)

    def rule(self, now: Instant, nodes: int | None, panels: int) -> Rule:
        """Λ at birth, and numbers."""
        births, numbers = self._kept_cohorts(now.time, panels)
        if not numbers.sum() > 0:
            return np.empty(0), np.empty(0)
        if nodes is not None:
            grown = self._particles.radius(self._typical_radius, np.maximum(now.advance - births, 0))
            pieces = 1 if nodes <= _MOST_NODES_IN_ONE_RULE else nodes // _NODES_PER_PIECE
            radii, numbers = composite_rule(grown, numbers, pieces, nodes // pieces)
            births = now.advance - advance_between(self._typical_radius, radii, self._particles.n)
        return np.clip(births, 0, now.advance)[numbers > 0], numbers[numbers > 0]

    def radius_sums(self, times: np.ndarray, advances: np.ndarray, radii: np.ndarray, shares: np.ndarray) -> Rule:
        """As `Origin.radius_sums`, if each arrival stands for these `shares` of particles of these `radii`."""
        history, (factors, weights) = self._particles.history, self._particles.law.factor_rule(_MEAN_NODES)
        radii, factors = radii.repeat(factors.size)[:, None], np.tile(factors, radii.size)[:, None]
        shares = np.outer(shares, weights).ravel()
        # The times share the cohorts of steps that are at least their own length ago.
        edges = history.times
        old_births, old_numbers = _cohorts(history, self._table, edges[:-1], edges[1:])
        old_steps = np.maximum.accumulate(edges[1:] + np.diff(edges)).searchsorted(times, side="right")
        # The younger cohorts are each time's own.
        spans = list(map(self._edges_until, times, self._halvings(times, advances), (edges[old:] for old in old_steps)))
        starts, stops = np.hstack([np.empty((2, 0)), *([own[:-1], own[1:]] for own in spans)])
        births, numbers = _cohorts(history, self._table, starts, stops)
        last_span = np.cumsum([own.size - 1 for own in spans])

        sums, totals = np.empty((2, times.size))
        for k, old in enumerate(old_steps):
            young = slice(last_span[k] - spans[k].size + 1, last_span[k])
            own_births, own_numbers = (
                np.append(old_births[:old], births[young]),
                np.append(old_numbers[:old], numbers[young]),
            )
            counted = own_numbers > 1e-14 * own_numbers.sum()
            ages = np.maximum(advances[k] - own_births[counted], 0)
            sums[k] = shares @ self._particles.radius(radii, factors * ages) @ own_numbers[counted]
            totals[k] = own_numbers.sum() * shares.sum()
        return sums, totals

    def _halvings(self, times: np.ndarray, advances: np.ndarray) -> np.ndarray:
        """How often the span from zero to each time must be halved until its last part's particles are much alike."""
        earlier = self._particles.history.advance_at(times[:, None] * _APPROACH)
        radii = self._particles.radius(self._typical_radius, np.maximum(advances[:, None] - earlier, 0))
        return (radii > self._typical_radius * (1 + 0.1 / max(1 - self._particles.n, 1))).sum(axis=1)

    @staticmethod
    def _edges_until(time: float, halvings: int, edges: np.ndarray) -> np.ndarray:
        """The `edges` before `time`, and more that crowd towards it, since the youngest radii change fastest."""
        crowded = time * _APPROACH[: halvings + 1]
        return np.unique(np.concatenate([edges[edges < time], crowded[crowded >= edges[0]], [time]]))

    def _cohorts_until(self, time: float, panels: int) -> Rule:
        history = self._particles.history
        steps = np.arange(history.times.size)
        edges = np.interp(np.arange(panels * steps[-1] + 1) / panels, steps, history.times)
        edges = self._edges_until(time, _APPROACH.size, edges)
        births, numbers = _cohorts(history, self._table, edges[:-1], edges[1:])
        return births.ravel(), numbers.ravel()


def _cohorts(history: History, table: np.ndarray, starts: np.ndarray, stops: np.ndarray) -> Rule:
    """Λ at birth and number, by a Gauss rule on each half of each span of time. Both are (spans, nodes)."""
    halves = (stops - starts)[:, None] / 2
    times = starts[:, None] + halves * np.append(GAUSS_NODES, 1 + GAUSS_NODES)
    times = np.minimum(times, np.nextafter(stops, 0)[:, None])  # rounding must not reach into the next step
    step, theta = history.position(times)
    spans, lengths = halves * np.tile(GAUSS_WEIGHTS, 2), np.diff(history.times)[step]
    shares = np.divide(spans, lengths, out=np.zeros_like(spans), where=lengths > 0)
    return history.advance_at(times), np.maximum(evaluate(table[step], theta), 0) * shares
