"""What the nuclei take up: ∫ J(τ) · dV/dΛ dτ over all earlier times τ, where a nucleus's age is Λ(t) − Λ(τ)."""

import numpy as np

from emom.collocation.records import Record
from emom.numerics.compiled import helper
from emom.numerics.polynomials import value
from emom.numerics.quadrature import GAUSS_NODES, GAUSS_POINTS, GAUSS_WEIGHTS
from emom.numerics.radau import INTEGRATE, INTERPOLATE, LAST, STAGE_THETAS, STAGES, WEIGHTS, fill_polynomial
from emom.particles.panels import (
    first_panel,
    radius_at_age,
    smooth_advance,
    volume_rate,
)


@helper
def add_nuclei_uptake(reactor: Record, steps: np.ndarray, present: int) -> None:
    """Add it to `growth_uptake` at each stage of the `present` step."""
    n, radius = reactor.n, reactor.birth_radius
    now, uptake = steps[present].advance, steps[present].growth_uptake
    for number in range(present + 1):
        past = steps[number]
        youngest = radius_at_age(radius, now[0] - past.advance[LAST], n)
        if number < present and 2 * (past.advance[LAST] - past.first_advance) < smooth_advance(youngest, n):
            # The nuclei of that step are much alike by now, so its own stages will do as cohorts.
            for cohort in range(STAGES):
                born, birth = past.width * WEIGHTS[cohort] * past.births[cohort], past.advance[cohort]
                for stage in range(STAGES):
                    uptake[stage] += born * volume_rate(radius_at_age(radius, now[stage] - birth, n), n)
            continue

        # Otherwise by panels in θ, which widen from the youngest of its nuclei to the oldest.
        advance, births = reactor.polynomial, reactor.births_polynomial
        fill_polynomial(advance, INTEGRATE, past.total_rate, past.width)
        fill_polynomial(births, INTERPOLATE, past.births, past.width)
        for stage in range(STAGES):
            oldest_age, upper = now[stage] - past.first_advance, STAGE_THETAS[stage] if number == present else 1.0
            panel = first_panel(advance, radius_at_age(radius, oldest_age - value(advance, upper), n), n)
            while upper > 0:
                span = min(panel, upper)
                for j in range(GAUSS_POINTS):
                    theta = upper - span * GAUSS_NODES[j]
                    grown = radius_at_age(radius, oldest_age - value(advance, theta), n)
                    uptake[stage] += span * GAUSS_WEIGHTS[j] * value(births, theta) * volume_rate(grown, n)
                upper, panel = upper - span, 2 * panel
