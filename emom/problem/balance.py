"""The one description of a population balance that every method takes."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from emom.errors import EmomError, require_positive
from emom.numerics.quadrature import Rule
from emom.problem.components import Component
from emom.problem.laws import GrowthLaw, Nucleation, PowerLaw
from emom.problem.protocol import Step
from emom.problem.seeds import Seeds
from emom.problem.timeline import Timeline

# Problems that follow each other in a sweep often differ in their rates alone.
_shared_timeline = lru_cache(1)(Timeline.of)


@dataclass(frozen=True)
class Problem:
    """∂q/∂t + ∇·(G(c, x) q) = births, with c_i = (m_i(t) − ρ_i ∫V_i q dx) / reactor volume.

    Attributes:
        reactor_volume: At time zero.
        protocol: Doses, waits and withdrawals, one after another from time zero. Growth goes on after the last.
    """

    components: Sequence[Component]
    growth: PowerLaw | GrowthLaw
    seeds: Seeds | None = None
    nucleation: Nucleation | None = None
    reactor_volume: float = 1.0
    protocol: Sequence[Step] = ()

    def __post_init__(self) -> None:
        require_positive(self, reactor_volume=self.reactor_volume, components=len(self.components))
        if self.seeds is None and self.nucleation is None:
            raise EmomError("Problem: there is nothing to grow. Give seeds, nucleation or both.")
        if self.protocol:
            if any(component.feed for component in self.components):
                raise EmomError("Problem: a feed has no volume, so it does not go with a protocol. Make it a Dose.")
            _ = self.timeline  # which refuses impossible steps
        if isinstance(self.growth, PowerLaw):
            states = self.seed_rule(2)[0]
            if not len(self.components) == len(self.growth.rate_constants) == len(states):
                raise EmomError(
                    f"Problem: there are {len(self.components)} components, {len(self.growth.rate_constants)} "
                    f"rate constants and seeds of {len(states)}. Give the same number of each."
                )
            if (states[0] <= 0).any() or (states[1:] < -1e-12).any() or (states[1:].sum(axis=0) > 1 + 1e-12).any():
                raise EmomError("Problem: seeds need radii above zero and fractions from 0 to 1.")

    def seed_rule(self, count: int) -> Rule:
        """The seeds' states and numbers, without the nodes that stand for none."""
        if self.seeds is None:
            return np.empty((len(self.components), 0)), np.empty(0)
        states, numbers = self.seeds.rule(count)
        return (states, numbers) if numbers.all() else (states[:, numbers > 0], numbers[numbers > 0])

    @cached_property
    def timeline(self) -> Timeline:
        supply = tuple(self.components), tuple(self.protocol), self.reactor_volume
        try:
            return _shared_timeline(*supply)
        except TypeError:  # a list among them cannot be looked up
            return Timeline.of(*supply)

    def supplied(self, time: float) -> np.ndarray:
        """The concentrations at `time` if nothing deposited, precursors included."""
        if self.protocol:
            position = self.timeline.position(time)
            return self.timeline.supplied(*position) / self.timeline.dilution(*position)
        return np.array([component.supplied(time) for component in self.components], dtype=float)

    @cached_property
    def available(self) -> np.ndarray:
        """The most of each component that can deposit, per starting volume and as if nothing were withdrawn."""
        legs = self.timeline.legs
        most = legs.supplied - legs.dilution[:, None] * self.solubilities
        if self.protocol:  # a pump's leg may end higher than the next leg starts
            ends = np.arange(len(most) - 1), legs.duration[:-1]
            most[:-1] = self.timeline.supplied(*ends) - self.timeline.dilution(*ends)[:, None] * self.solubilities
        return np.maximum(most.max(axis=0), 0)

    @cached_property
    def solubilities(self) -> np.ndarray:
        return np.array([component.solubility for component in self.components], dtype=float)

    @cached_property
    def concentration_per_volume(self) -> np.ndarray:
        """What a unit volume of each solid takes out of solution: ρ_i / reactor volume."""
        return np.array([component.density for component in self.components]) / self.reactor_volume

    def switches(self, end_time: float = np.inf) -> np.ndarray:
        """Zero, then the times before `end_time` at which a feed or a step of the protocol starts or stops."""
        starts = self.timeline.legs.start
        return np.array(sorted({0.0, *starts[starts < end_time].tolist()}))

    def check_convertible(self) -> None:
        """Refuse, without solving, a problem in which something that could deposit never does."""
        from emom.problem.feasibility import check_convertible

        check_convertible(self)

    def check_bounded(self, conversion: float) -> None:
        """Refuse, without solving, a problem whose largest seed becomes infinite before the `conversion`."""
        from emom.problem.feasibility import check_bounded

        check_bounded(self, conversion)

    def power_law(self, asked_by: str) -> PowerLaw:
        if not isinstance(self.growth, PowerLaw):
            raise EmomError(f"{asked_by} needs a PowerLaw. Solve a GrowthLaw with method=Characteristics().")
        return self.growth

    def refuse_nucleation(self, asked_by: str) -> None:
        if self.nucleation is not None:
            raise EmomError(f"{asked_by} does not cover nucleation. Use solve with the exact method for it.")

    def refuse_protocol(self, asked_by: str) -> None:
        if self.protocol or any(component.precursor_rate for component in self.components):
            raise EmomError(f"{asked_by} covers neither protocols nor precursors. Use solve with the exact method.")

    def refuse_feed_functions(self) -> None:
        if any(callable(component.feed) for component in self.components):
            raise EmomError(
                "A feed given as a function needs the method Algorithm1 or Characteristics. "
                "Choose one of those, or give a list of Feed."
            )
