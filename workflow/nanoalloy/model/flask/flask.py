"""Growth in a well-mixed flask, with or without a protocol."""

import math
from dataclasses import dataclass

import numpy as np

import emom
from nanoalloy.errors import about, warn, wrong_key
from nanoalloy.model.colloid import STATISTICS_NODES, Colloid
from nanoalloy.model.flask.balance import problem, sols_of, warn_of_missed_size
from nanoalloy.model.flask.batch import Batch
from nanoalloy.model.flask.galvanic import warn_without_protocol
from nanoalloy.model.flask.ledger import record
from nanoalloy.model.flask.record import ProtocolRecord
from nanoalloy.model.flask.reductants import warn_of_reductants
from nanoalloy.model.flask.translation import end_time_s
from nanoalloy.model.optical.coverage import check_size
from nanoalloy.model.synthesis import Grown, Synthesis
from nanoalloy.study.actions import additions, dissolved_metals
from nanoalloy.units import metal_mM


@dataclass(frozen=True)
class Flask(Synthesis):
    """All the liquid has the same history, so one population balance describes it."""

    @property
    def sizes_spread(self) -> bool:
        return self._seeds_spread or self._rates_spread or bool(self.case.nucleation.rate_per_mL_s)

    @property
    def _seeds_spread(self) -> bool:
        """Whether they differ in size, or in the time at which they come in."""
        seeds, added = self.case.seeds, [one for one in additions(self.case) if one.particles]
        blocks = [sol for sol in (seeds, *(one.particles for one in added)) if sol and sol.has_particles]
        if len({one.radius_nm for one in blocks}) > 1 or not all(one.is_one_size for one in blocks):
            return True
        return (len(blocks) > 1 or any(one.duration_s for one in added)) and bool(dissolved_metals(self.case))

    @property
    def _rates_spread(self) -> bool:
        return bool(self.case.growth.rate_spread and dissolved_metals(self.case))

    @property
    def has_clock(self) -> bool:
        return self.case.growth.rate_nm_per_s is not None

    @property
    def why_no_time_course(self) -> str | None:
        return None if self.has_clock else "growth.rate_nm_per_s is neither given nor free"

    @property
    def core_gold_fraction(self) -> float:
        sols = sols_of(self.case)
        return sols[0].gold_fraction if sols else math.nan

    @property
    def relative_work(self) -> float:
        for_sizes = 40 if self.case.nucleation.rate_per_mL_s else 5 if self._seeds_spread else 1
        return for_sizes * (4 if self._rates_spread else 1) * (10 if self.case.protocol else 1)

    def check(self) -> None:
        case, balance = self.case, problem(self.case)
        if case.growth.method == "algorithm1" and case.nucleation.rate_per_mL_s:
            raise wrong_key("growth.method", "algorithm1 does not cover nucleation. Use exact.")
        if self._end_s is not None:
            return
        culprit = "growth.rate_nm_per_s" if case.growth.rate_nm_per_s == 0 else "growth.ratios"
        with about(f"growth.conversion, with {culprit} and no growth.end_time_s"):
            balance.check_convertible()
        with about("growth.size_exponent"):
            balance.check_bounded(case.growth.conversion)
        if not case.nucleation.rate_per_mL_s:
            check_size(case.optics, _final_radius_nm(balance))

    def grow(self) -> Grown:
        particles = self._solved(self._end_s)
        return Grown.of(particles, float(particles.history.times[-1]))

    def colloid(self, grown: Grown) -> Colloid:
        return self._batch(grown)

    def assess(self, colloid: Colloid) -> ProtocolRecord | None:
        case, protocol = self.case, None
        batch = colloid if isinstance(colloid, Batch) else None  # a mixed outflow has neither feeds nor steps
        if case.protocol and batch:
            protocol = record(batch, self.has_clock)
            warn_of_reductants(case, protocol.steps)
        else:
            warn_without_protocol(case, batch)
        warn_of_missed_size(case, colloid, protocol)
        return protocol

    @property
    def _end_s(self) -> float | None:
        """None where growth goes on until `growth.conversion` is reached."""
        return end_time_s(self.case)

    def _batch(self, grown: Grown) -> Batch:
        assert grown.history is not None
        return Batch(self.case, grown.history, grown.end_time_s, grown.zones)

    def _solved(self, end_s: float | None) -> emom.Layered:
        balance, growth = problem(self.case), self.case.growth
        with about("growth"):
            exact = emom.solve(balance, end_s, conversion=growth.conversion).layered
        times_s = exact.history.times
        if growth.method == "exact" or not times_s[-1]:
            return exact
        with about("growth.steps"):
            explicit = emom.solve(balance, times_s[-1], method=emom.Algorithm1(growth.steps, nodes=12)).layered
        miss_mM = abs(explicit.history.concentrations(times_s) - exact.history.concentrations(times_s)).max()
        warn(
            f"At ratio {self.case.ratio:g}, Algorithm 1's concentrations are up to {miss_mM:.1g} mM from the exact "
            "ones, which spectrum_error does not include. More growth.steps bring them closer."
        )
        return explicit


def _final_radius_nm(balance: emom.Problem) -> float:
    """(mean r³)^(1/3) of all the seeds, once they have taken up all that can deposit."""
    rules = [stock.rule(STATISTICS_NODES) for stock in balance.stocks]
    cubes_nm3 = sum(numbers @ states[0] ** 3 for states, numbers in rules)
    gained_nm3 = balance.available.sum() * balance.reference_volume / metal_mM(1)
    return float(np.cbrt((cubes_nm3 + gained_nm3) / sum(numbers.sum() for _, numbers in rules)))
