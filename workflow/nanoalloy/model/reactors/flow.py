"""Growth in flow. Each streamline is a small flask that ends when it leaves the reactor."""

from dataclasses import dataclass

import emom
from nanoalloy.errors import wrong_key
from nanoalloy.model.colloid import Colloid
from nanoalloy.model.flask.balance import problem
from nanoalloy.model.flask.flask import Flask
from nanoalloy.model.reactors.outflow import Outflow, TankOutflow
from nanoalloy.model.reactors.residence import Residence, residence_times
from nanoalloy.model.reactors.stirred import growth_times, steady_state
from nanoalloy.model.synthesis import Grown
from nanoalloy.study.recipe import Reactor


@dataclass(frozen=True)
class PlugFlow(Flask):
    """All the liquid stays for the same time."""

    reactor: Reactor

    @property
    def why_no_time_course(self) -> str:
        return "a reactor's outflow is steady"

    @property
    def _end_s(self) -> float | None:
        return self.reactor.residence_time_s


@dataclass(frozen=True)
class SegregatedFlow(PlugFlow):
    """Streamlines stay for different times, and mix only at the outlet."""

    @property
    def sizes_spread(self) -> bool:
        return True

    @property
    def relative_work(self) -> float:
        return 10 * super().relative_work

    def check(self) -> None:
        super().check()
        for metal, precursor in self.case.precursors:
            if precursor.feed:
                raise wrong_key(
                    f"precursors.{metal}.feed",
                    f"in a {self.reactor.kind} reactor, the liquid at one place has no one "
                    "age at which to be fed. Give concentration_mM for the inlet, or use a plug reactor.",
                )
        if self.case.growth.method == "algorithm1":
            raise wrong_key("growth.method", f"algorithm1 does not cover a {self.reactor.kind} reactor. Use exact.")

    def grow(self) -> Grown:
        residence = self._residence()
        return Grown.of(self._solved(residence.edges_s[-1]), residence.mean_s)

    def colloid(self, grown: Grown) -> Colloid:
        return Outflow(self._batch(grown), self._residence())

    @property
    def _end_s(self) -> float:
        return self._residence().mean_s

    def _residence(self) -> Residence:
        residence = residence_times(self.reactor)
        assert residence is not None
        return residence


@dataclass(frozen=True)
class StirredTank(SegregatedFlow):
    """Particles stay for different times too, but all of them grow from the tank's one steady solution."""

    def check(self) -> None:
        super().check()
        if self.case.growth.size_exponent >= 1:
            raise wrong_key(
                "growth.size_exponent",
                "at 1 or more, the particles that stay longest in a stirred tank outgrow any bound. Give less than 1.",
            )

    def grow(self) -> Grown:
        residence = self._residence()
        history, nuclei_per_mL = steady_state(self.case, residence)
        return Grown.of(emom.Layered(problem(self.case), history), residence.mean_s, nuclei_per_mL)

    def colloid(self, grown: Grown) -> Colloid:
        batch = self._batch(grown)
        return TankOutflow(batch, growth_times(self._residence(), batch.population.law), grown.tank_nuclei_per_mL)
