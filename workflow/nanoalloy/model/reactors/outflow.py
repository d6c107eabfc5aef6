"""The mixed outflow of a reactor: the mean of batches of all ages, weighted by the distribution E(t).

That holds where streamlines do not mix. It holds in a stirred tank too, for a batch whose concentrations are the
tank's constant ones.
"""

from functools import cached_property, partial
from typing import Literal, NamedTuple

import numpy as np

import emom
from nanoalloy.model import piecewise
from nanoalloy.model.colloid import STATISTICS_NODES, Family, Metal, Sizes, Typical, When
from nanoalloy.model.families import ONE_FACTOR, GrownFamily, Stays, births_until
from nanoalloy.model.flask.batch import Batch
from nanoalloy.model.grown_sizes import sizes_along
from nanoalloy.model.reactors.residence import Residence

_BIRTHS_IN_STATISTICS = 16  # at each age
_OLDEST_IN_ZONES, _OLDEST_IN_HISTOGRAM = 1e-7, 1e-5  # the share of the outflow that is too old to be covered
_BRACKETS, _NARROWINGS = 16, 6  # an age is found to 16⁻⁶ of the step between two known ones

# A size distribution is a sum of smooth curves. Each runs along the ages, the cores or the factors κ, whichever
# spreads the sizes enough, and needs more nodes there than across the curves.
_FEWEST_AGES, _MOST_AGES = 6, 96
_CORES_ALONG, _FACTORS_ALONG = 32, 96
_NODES_ACROSS, _BIRTHS_ACROSS = 6, 16
_MOST_BIRTHS, _CURVES_OF_NUCLEI = 96, 900
# The sizes that births give have sharp ends. If the ages do not smooth them, factors this much narrower still do.
_SMOOTHING_WIDTH = 0.15


class _Curves(NamedTuple):
    """What the curves of a size distribution run `along`, and the nodes on each axis."""

    along: Literal["age", "core", "factor"]
    ages: int
    cores: int
    factors: int


class Outflow:
    """`batch` is the streamline that stays for the mean time; its history goes on to the longest."""

    def __init__(self, batch: Batch, residence: Residence) -> None:
        self._batch, self._population, self._residence = batch, batch.population, residence
        self._core_nm = self._population.origins[0].typical_radius
        self._ages_s, self._shares = residence.rule(self._population.history.times, parts=3)

    @cached_property
    def _inlet_amounts(self) -> dict[emom.Origin, float | None]:
        """For each origin that has particles, their amount at the inlet; None if they are born on the way."""
        oldest = self._population.at(self._ages_s[-1])
        present = (origin for origin in self._population.origins if origin.arrivals(oldest)[0].size)
        return {origin: None if origin.comes_over_time else 1.0 for origin in present}

    @property
    def _has_factors(self) -> bool:
        """Whether particles of one age differ in their growth rate."""
        return self._population.law.rate_spread > 0

    def _radius_at(self, ages_s: np.ndarray) -> np.ndarray:
        """The typical particle's radius in nm at each age."""
        return self._population.radius(self._core_nm, self._population.history.advance_at(ages_s))

    @cached_property
    def _typical_nm(self) -> np.ndarray:
        """The typical radius at each of `_ages_s`. Rounding must not make it fall."""
        return np.maximum.accumulate(self._radius_at(self._ages_s))

    def _ages_at(self, radii_nm: np.ndarray) -> np.ndarray:
        """When the typical particle reaches these radii, by narrowing a bracket around each."""
        above = np.searchsorted(self._typical_nm, radii_nm).clip(1, self._ages_s.size - 1)
        low_s, width_s = self._ages_s[above - 1], np.diff(self._ages_s)[above - 1]
        for _ in range(_NARROWINGS):
            width_s = width_s / _BRACKETS
            tried_s = low_s[:, None] + np.outer(width_s, np.arange(1, _BRACKETS))
            low_s = low_s + width_s * (self._radius_at(tried_s) < radii_nm[:, None]).sum(axis=1)
        return low_s + width_s / 2

    @cached_property
    def _zones(self) -> np.ndarray:
        """The edges in Λ between which the composition is smooth, up to an age that few exceed."""
        return self._population.zones(self._core_nm, self._ages_s[self._exceeded_by(_OLDEST_IN_ZONES)])

    def _exceeded_by(self, share: float) -> int:
        """The position of the age that only this `share` of the outflow exceeds."""
        return int(np.searchsorted(np.cumsum(self._shares), 1 - share))

    @cached_property
    def _by_radius(self) -> piecewise.Piecewise:
        return piecewise.Piecewise(self._typical_nm, self._shares, self._population.radius(self._core_nm, self._zones))

    def _age_rule(self, nodes: int) -> tuple[np.ndarray, np.ndarray]:
        """Ages and their shares, from Gauss rules in the typical particle's radius."""
        radii_nm, shares = self._by_radius.rule(nodes)
        return self._ages_at(radii_nm), shares

    def families(self, when: When, tolerance: float) -> list[Family]:
        """At steady state, the outflow is the same at every moment."""
        stay_nodes, families = piecewise.node_counts(self._zones.size - 1), list[Family]()
        for origin, amount in self._inlet_amounts.items():
            stays = partial(self._stays_of_nuclei, origin) if amount is None else partial(self._stays, amount)
            families.append(GrownFamily(self._population, origin, self._zones, stays, stay_nodes, self._has_factors))
        return families

    def progress(self, time_s: np.ndarray) -> None:
        return None

    def _stays(self, amount: float, nodes: int) -> Stays:
        """Of particles that are there from the inlet on."""
        ages_s, shares = self._age_rule(nodes)
        return Stays(np.zeros(ages_s.size), self._population.history.advance_at(ages_s), amount * shares)

    def _stays_of_nuclei(self, origin: emom.Origin, nodes: int) -> Stays:
        """For each of so many ages, a rule of as many births before it."""
        stays = []
        for age_s, share in zip(*self._age_rule(nodes), strict=True):
            leaving = self._population.at(age_s)
            if births := births_until(origin, leaving, self._zones):
                first, numbers = births(nodes)
                stays.append(Stays(first, np.full(first.size, leaving.advance), share * numbers))
        latest = stays[-1].last[:1] if stays else self._population.history.advance_at(self._ages_s[-1:])
        stays.append(Stays(latest, latest, self._missed_nuclei(sum(stay.amount.sum() for stay in stays))))
        return Stays(*map(np.concatenate, zip(*stays, strict=True)))

    def _missed_nuclei(self, counted: float) -> np.ndarray:
        """What a rule over ages that has `counted` so many nuclei per mL lacks of them, (1,). It may be negative.

        Such a rule goes by the radius. Nuclei that are still born when growth has nearly stopped slip through it. They
        have not grown, but they count in every mean over the particles.
        """
        return np.array([self._shares @ self._population.history.born_by(self._ages_s) - counted])

    def _particles(
        self, origin: emom.Origin, ages_s: np.ndarray, shares: np.ndarray, core_nodes: int, factor_nodes: int
    ) -> tuple[emom.Cohorts, np.ndarray]:
        """Those that leave at these ages, with the position in `ages_s` of each. κ varies fastest, and the age slowest.

        The cores of one age differ in their size or, if they are born on the way, in their birth.
        """
        if (amount := self._inlet_amounts[origin]) is not None:
            births, amounts, age = np.zeros(ages_s.size), np.full(ages_s.size, amount), np.arange(ages_s.size)
        else:
            rules = [origin.arrivals(self._population.at(age_s), core_nodes) for age_s in ages_s]
            births, amounts = map(np.concatenate, zip(*rules, strict=True))
            age = np.repeat(np.arange(ages_s.size), [own.size for own, _ in rules])
        factors = self._population.law.factor_rule(factor_nodes) if self._has_factors else ONE_FACTOR
        cohorts = origin.born_at(births, amounts * shares[age], core_nodes).with_factors(*factors)
        return cohorts, age.repeat(cohorts.number.size // max(age.size, 1))

    def radii(self) -> tuple[np.ndarray, np.ndarray]:
        ages_s, shares = self._age_rule(STATISTICS_NODES)
        radii_nm, numbers = [np.empty(0)], [np.empty(0)]
        for origin, amount in self._inlet_amounts.items():
            core_nodes = _BIRTHS_IN_STATISTICS if amount is None else STATISTICS_NODES
            cohorts, age = self._particles(origin, ages_s, shares, core_nodes, STATISTICS_NODES)
            radii_nm.append(self._population.radii_at(cohorts, self._population.history.advance_at(ages_s)[age]))
            numbers.append(cohorts.number)
            if amount is None:
                radii_nm.append(np.array([origin.typical_radius]))
                numbers.append(self._missed_nuclei(cohorts.number.sum()))
        return np.concatenate(radii_nm), np.concatenate(numbers)

    @cached_property
    def _range_nm(self) -> tuple[float, float]:
        """Of the typical particle's radius over the ages, without the very oldest."""
        return self._typical_nm[0], self._typical_nm[self._exceeded_by(_OLDEST_IN_HISTOGRAM)]

    def _even_ages(self, count: int) -> tuple[np.ndarray, np.ndarray]:
        """Ages and shares that stand for `count` equal spans of the typical radius."""
        cuts_s = self._ages_at(np.linspace(*self._range_nm, count + 1)[1:-1])
        ages_s, shares = self._residence.rule(np.append(cuts_s, self._population.history.times))
        span = np.searchsorted(cuts_s, ages_s)
        totals, moments = np.bincount(span, shares), np.bincount(span, shares * self._radius_at(ages_s))
        filled = totals > 0
        return self._ages_at(moments[filled] / totals[filled]), totals[filled]

    def _width_nm(self, origin: emom.Origin, core_nodes: int, factor_nodes: int) -> float:
        """The standard deviation of the radius that these rules give, at an age in the middle of the range."""
        age_s = self._ages_at(np.mean(self._range_nm, keepdims=True))
        cohorts, _ = self._particles(origin, age_s, np.ones(1), core_nodes, factor_nodes)
        radii_nm = self._population.radii(cohorts, age_s[0])
        return float(np.sqrt(np.cov(radii_nm, aweights=cohorts.number, ddof=0))) if radii_nm.size > 1 else 0.0

    def sizes(self) -> list[Sizes]:
        return [curve for origin in self._inlet_amounts for curve in self._curves(origin)]

    def _plan_of_curves(self, origin: emom.Origin) -> _Curves:
        is_born, range_nm = self._inlet_amounts[origin] is None, np.ptp(self._range_nm)
        by_cores_nm, by_factors_nm = self._width_nm(origin, 4, 1), self._width_nm(origin, 1, 4)
        by_ages_nm = np.sqrt(np.cov(self._typical_nm, aweights=self._shares, ddof=0))
        if max(by_cores_nm, by_factors_nm) <= range_nm / _MOST_AGES / 2:
            return _Curves("age", _MOST_AGES, _BIRTHS_ACROSS if self._has_factors else _CORES_ALONG, _NODES_ACROSS)
        has_sharp_ends = is_born and by_ages_nm < by_factors_nm
        if by_factors_nm <= by_cores_nm * (_SMOOTHING_WIDTH if has_sharp_ends else 1):
            return _Curves("core", _MOST_AGES // (2 if self._has_factors else 1), _CORES_ALONG, _NODES_ACROSS)
        ages = int(np.clip(3 * range_nm / by_factors_nm, _FEWEST_AGES, _MOST_AGES))
        births = int(np.clip(_CURVES_OF_NUCLEI // ages, _BIRTHS_ACROSS, _MOST_BIRTHS))
        return _Curves("factor", ages, births if is_born else _NODES_ACROSS, _FACTORS_ALONG)

    def _curves(self, origin: emom.Origin) -> list[Sizes]:
        plan = self._plan_of_curves(origin)
        ages_s, shares = self._even_ages(plan.ages)
        cohorts, age = self._particles(origin, ages_s, shares, plan.cores, plan.factors)
        if not age.size:  # nuclei that are born only on the very slowest streamlines
            return []
        factors = np.unique(cohorts.factor).size
        core, factor = np.divmod(np.arange(age.size) - np.searchsorted(age, age), factors)
        # The particles of one curve share their places on the two other axes.
        first, second = {"age": (core, factor), "core": (age, factor), "factor": (age, core)}[plan.along]
        curve = first * (second.max() + 1) + second
        order = np.argsort(curve, kind="stable")
        members = np.split(order, np.flatnonzero(np.diff(curve[order])) + 1)
        ends = self._population.history.advance_at(ages_s)[age]
        return sizes_along(self._population, [cohorts.taken(one) for one in members], [ends[one] for one in members])

    def typical(self) -> Typical:
        return self._batch.typical()

    def metal(self) -> Metal:
        """The course is that of the streamline that stays for the mean time."""
        time_s, dissolved_mM = self._batch.metal()[:2]
        final_mM = self._shares @ self._batch.dissolved_mM(self._ages_s)
        return Metal(time_s, dissolved_mM, final_mM, self._batch.solid_mM(final_mM))


class TankOutflow(Outflow):
    """Of a stirred tank, whose `residence` holds the spread of growth rates too: see `stirred.growth_times`."""

    def __init__(self, batch: Batch, residence: Residence, nuclei_per_mL: float) -> None:
        super().__init__(batch, residence)
        self._nuclei_per_mL = nuclei_per_mL

    @cached_property
    def _inlet_amounts(self) -> dict[emom.Origin, float | None]:
        """All nuclei are born into the same solution, so they are seeds in all but name."""
        amounts = {origin: self._nuclei_per_mL if origin.comes_over_time else 1 for origin in self._population.origins}
        return {origin: amount for origin, amount in amounts.items() if amount}

    @property
    def _has_factors(self) -> bool:
        return False

    def metal(self) -> Metal:
        """The solution is the same at all times."""
        time_s = np.array([0, self._batch.end_s])
        dissolved_mM = self._population.history.concentrations(time_s)
        return Metal(time_s, dissolved_mM, dissolved_mM[-1], self._batch.solid_mM(dissolved_mM[-1]))
