"""Step 1: the concentrations over time, by the exact method of moments."""

import math

import numpy as np

import emom
from nanoalloy.errors import about, warn
from nanoalloy.steps.protocol import end_time_s
from nanoalloy.steps.reactor_stirred import steady_state
from nanoalloy.steps.reactor_times import residence_times
from nanoalloy.steps.recipe import problem, typical_core_nm
from nanoalloy.steps.values.growth import Grown
from nanoalloy.study.case import Case


def grow(case: Case) -> Grown:
    if case.particle is not None:
        return Grown(None, math.nan, np.empty(0))
    residence, born_per_mL = residence_times(case.reactor), 0.0
    if case.reactor is None or residence is None:
        particles = _batch(case, case.reactor.residence_time_s if case.reactor else end_time_s(case))
        end_s = float(particles.history.times[-1])
    elif case.reactor.kind == "stirred":
        history, born_per_mL = steady_state(case, residence)
        particles, end_s = emom.Layered(problem(case), history), residence.mean_s
    else:
        particles, end_s = _batch(case, residence.edges_s[-1]), residence.mean_s
    return Grown(particles.history, end_s, particles.zones(typical_core_nm(case), end_s), born_per_mL)


def _batch(case: Case, end_s: float | None) -> emom.Layered:
    balance, growth = problem(case), case.growth
    with about("growth"):
        exact = emom.solve(balance, end_s, conversion=growth.conversion).layered
    times_s = exact.history.times
    if growth.method == "exact" or not times_s[-1]:
        return exact
    with about("growth.steps"):
        explicit = emom.solve(balance, times_s[-1], method=emom.Algorithm1(growth.steps, nodes=12)).layered
    miss_mM = abs(explicit.history.concentrations(times_s) - exact.history.concentrations(times_s)).max()
    warn(
        f"At ratio {case.ratio:g}, Algorithm 1's concentrations are up to {miss_mM:.1g} mM from the exact ones, "
        "which spectrum_error does not include. More growth.steps bring them closer."
    )
    return explicit
