"""The exact reduction's integrator: adaptive Radau IIA collocation, compiled.

    dΛ/dt = ΣG_i,    de_i/dt = feed_i − (ρ_i/𝒱)·G_i·(A(Λ) + J·v/ΣG)

Here e is the surplus over solubility, A the sum of dV/dΛ over all particles, J the birth rate and v a nucleus's
volume. With nuclei, A is an integral over the whole past, which a library's ODE solver cannot carry; it would
also spend most of a sweep's time in callbacks. Steps are sized so that each one's polynomials, not only their
end values, meet the tolerance, because the radial composition is read from them.
"""

from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre, polynomial

from emom.compiled import helper, kernel
from emom.polynomials import GAUSS_NODES, GAUSS_WEIGHTS, first_panel, grown_radius, reach, value, volume_rate

STAGES = 8
MAX_STEPS = 100_000
MAX_STEPS_WITH_NUCLEI = 1500  # each of these steps looks back on all others

_ROOTS = np.append(legendre.legroots([0] * (STAGES - 1) + [-1, 1])[:-1].real, 1.0)
_NODES = (_ROOTS + 1) / 2
# From values at the stages to: coefficients, those of the integral over θ, and that integral at the stages.
INTERPOLATE = np.linalg.inv(polynomial.polyvander(_ROOTS, STAGES - 1))
INTEGRATE = polynomial.polyint(INTERPOLATE, lbnd=-1, scl=0.5)
_TO_LEGENDRE = np.linalg.inv(legendre.legvander(_ROOTS, STAGES - 1))
_BUTCHER = legendre.legvander(_ROOTS, STAGES) @ legendre.legint(_TO_LEGENDRE, lbnd=-1, scl=0.5)
_TAIL = _TO_LEGENDRE[-1] / (2 * STAGES)

# A step's record has the stages as columns. These rows are followed by G_i and then by sink_i.
WIDTH, SEGMENT, ADVANCE, BIRTHS, RATES = range(5)


class Reactor(NamedTuple):
    constants: np.ndarray
    orders: np.ndarray
    per_volume: np.ndarray
    available: np.ndarray
    n: float
    seed_radii: np.ndarray
    seed_numbers: np.ndarray
    birth_rate: float
    birth_order: float
    birth_radius: float


class _Trial(NamedTuple):
    """Work space for one step; arrays are (components, stages)."""

    unknown: np.ndarray
    surplus: np.ndarray
    surplus_slope: np.ndarray
    rate_slope: np.ndarray
    uptake: np.ndarray  # (2, stages): volume laid down per advance, on particles and as nuclei
    allowed: np.ndarray  # (components,): the error that the step may make
    system: np.ndarray


@helper
def _dot(a: np.ndarray, b: np.ndarray) -> float:
    total = 0.0
    for i in range(a.size):
        total += a[i] * b[i]
    return total


@helper
def _signed_power(x: float, power: float) -> tuple[float, float]:
    """x^power continued as an odd function, and its slope. Odd keeps Newton's method smooth through zero."""
    factor = 1.0 if power == 1 else abs(x) ** (power - 1)
    return x * factor, power * factor


@helper
def _eliminate(system: np.ndarray) -> None:
    """Solve a small augmented system in place, leaving the solution in the last column."""
    size = len(system)
    for k in range(size):
        pivot = k
        for row in range(k + 1, size):
            if abs(system[row, k]) > abs(system[pivot, k]):
                pivot = row
        for column in range(k, size + 1):
            system[k, column], system[pivot, column] = system[pivot, column], system[k, column]
        for row in range(k + 1, size):
            if system[row, k] != 0:
                factor = system[row, k] / system[k, k]
                for column in range(k + 1, size + 1):
                    system[row, column] -= factor * system[k, column]
    for k in range(size - 1, -1, -1):
        for column in range(k + 1, size):
            system[k, size] -= system[k, column] * system[column, size]
        system[k, size] /= system[k, k]


@helper
def _graded_uptake(advance: np.ndarray, births: np.ndarray, now: float, until: float, radius: float, n: float) -> float:
    """∫ J·dV/dΛ dθ up to θ = `until`, on panels that shrink towards the youngest nuclei, which change fastest."""
    total, done = 0.0, 0.0
    panel = first_panel(advance, grown_radius(radius, max(now - value(advance, until), 0.0), n), n)
    while done < until:
        span = min(panel, until - done)
        for j in range(GAUSS_NODES.size):
            theta = until - done - span * GAUSS_NODES[j]
            grown = grown_radius(radius, max(now - value(advance, theta), 0.0), n)
            total += span * GAUSS_WEIGHTS[j] * value(births, theta) * volume_rate(grown, n)
        done += panel
        panel *= 2
    return total


@helper
def _add_nuclei_uptake(reactor: Reactor, records: np.ndarray, step: int, uptake: np.ndarray) -> None:
    """Add ∫ J(τ)·dV/dΛ dτ over all births up to each stage of `step`."""
    n, radius = reactor.n, reactor.birth_radius
    advance, births, rate = np.empty(STAGES + 1), np.empty(STAGES), np.empty(STAGES)
    for past in range(step + 1):
        record, width = records[past], records[past, WIDTH, 0]
        start = records[past - 1, ADVANCE, -1] if past else 0.0
        age = max(records[step, ADVANCE, 0] - record[ADVANCE, -1], 0.0)
        if past < step and 2 * (record[ADVANCE, -1] - start) < reach(grown_radius(radius, age, n), n):
            for j in range(STAGES):
                number = width * _BUTCHER[-1, j] * record[BIRTHS, j]
                for stage in range(STAGES):
                    age = records[step, ADVANCE, stage] - record[ADVANCE, j]
                    uptake[stage] += number * volume_rate(grown_radius(radius, age, n), n)
            continue

        rate[:] = 0.0
        for i in range(reactor.constants.size):
            for j in range(STAGES):
                rate[j] += record[RATES + i, j]
        for power in range(STAGES + 1):
            advance[power] = width * _dot(INTEGRATE[power], rate)
        for power in range(STAGES):
            births[power] = _dot(INTERPOLATE[power], record[BIRTHS])
        for stage in range(STAGES):
            now = records[step, ADVANCE, stage] - start
            until = _NODES[stage] if past == step else 1.0
            uptake[stage] += width * _graded_uptake(advance, births, now, until, radius, n)


@helper
def _evaluate(reactor: Reactor, records: np.ndarray, step: int, trial: _Trial) -> None:
    """Fill the step's record from the trial's unknowns."""
    record, count = records[step], reactor.constants.size
    record[ADVANCE] = records[step - 1, ADVANCE, -1] if step else 0.0
    for j in range(STAGES):
        total_rate = total_surplus = 0.0
        for i in range(count):
            # Below first order the unknown is e^order, in which the equations are free of the root's cusp.
            z, order = trial.unknown[i, j], reactor.orders[i]
            trial.surplus[i, j], trial.surplus_slope[i, j] = _signed_power(z, max(1 / order, 1.0))
            driving, slope = _signed_power(z, max(order, 1.0))
            record[RATES + i, j] = reactor.constants[i] * driving
            trial.rate_slope[i, j] = reactor.constants[i] * slope
            total_rate += record[RATES + i, j]
            total_surplus += trial.surplus[i, j] if reactor.constants[i] else 0.0
        for stage in range(STAGES):
            record[ADVANCE, stage] += record[WIDTH, 0] * _BUTCHER[stage, j] * total_rate

        record[BIRTHS, j] = trial.uptake[1, j] = 0.0
        if reactor.birth_rate and total_rate > 0 and total_surplus > 0:
            record[BIRTHS, j] = reactor.birth_rate * total_surplus**reactor.birth_order
            if reactor.birth_order < 1:  # let births fade over the last trace, instead of jumping to zero
                record[BIRTHS, j] *= total_surplus / np.hypot(total_surplus, 1e-10 * reactor.available.sum())
            trial.uptake[1, j] = record[BIRTHS, j] * 4 / 3 * np.pi * reactor.birth_radius**3 / total_rate

    for j in range(STAGES):
        trial.uptake[0, j] = 0.0
        for seed in range(reactor.seed_radii.size):
            radius = grown_radius(reactor.seed_radii[seed], record[ADVANCE, j], reactor.n)
            trial.uptake[0, j] += reactor.seed_numbers[seed] * volume_rate(radius, reactor.n)
    if reactor.birth_rate:
        _add_nuclei_uptake(reactor, records, step, trial.uptake[0])
    for i in range(count):
        for j in range(STAGES):
            uptake = trial.uptake[0, j] + trial.uptake[1, j]
            record[RATES + count + i, j] = reactor.per_volume[i] * record[RATES + i, j] * uptake


@helper
def _converge(
    reactor: Reactor, records: np.ndarray, step: int, trial: _Trial, surplus: np.ndarray, feed: np.ndarray
) -> bool:
    """Solve the stage equations. The uptake lags one iteration, so each component has its own small system."""
    record, count = records[step], surplus.size
    width, system = record[WIDTH, 0], trial.system
    for i in range(count):
        gain = max(feed[i] - (records[step - 1, RATES + count + i, -1] if step else 0.0), 0.0)
        for j in range(STAGES):
            trial.unknown[i, j] = (surplus[i] + width * _NODES[j] * gain) ** min(reactor.orders[i], 1.0)

    for _ in range(40):
        _evaluate(reactor, records, step, trial)
        converged = True
        for i in range(count):
            sink, settled = record[RATES + count + i], True
            for j in range(STAGES):
                supplied = surplus[i] + width * _NODES[j] * feed[i]
                system[j, STAGES] = trial.surplus[i, j] - supplied + width * _dot(_BUTCHER[j], sink)
                if not np.isfinite(system[j, STAGES]):
                    return False
                settled &= abs(system[j, STAGES]) <= 1e-3 * trial.allowed[i] + 1e-14 * supplied
            if settled:
                continue
            converged = False
            for k in range(STAGES):
                uptake = trial.uptake[0, k] + trial.uptake[1, k]
                slope = width * reactor.per_volume[i] * trial.rate_slope[i, k] * uptake
                for j in range(STAGES):
                    system[j, k] = _BUTCHER[j, k] * slope
                system[k, k] += trial.surplus_slope[i, k] + 1e-300
            _eliminate(system)
            for j in range(STAGES):
                trial.unknown[i, j] -= system[j, STAGES]
        if converged:
            return True
    return False


@helper
def _error(reactor: Reactor, record: np.ndarray, trial: _Trial, born: float, tolerance: float) -> float:
    """The highest Legendre term of what the step integrates, over what is allowed."""
    count, width = trial.allowed.size, record[WIDTH, 0]
    worst = 0.0
    for i in range(count):
        rate, sink = record[RATES + i], record[RATES + count + i]
        tail = abs(_dot(_TAIL, sink)) + abs(_dot(_TAIL, rate)) * reactor.per_volume[i] * abs(trial.uptake[0, -1])
        allowed = trial.allowed[i] + tolerance * width * abs(_dot(_BUTCHER[-1], sink))
        worst = max(worst, width * tail / allowed)
    if reactor.birth_rate:
        most = _dot(reactor.available, 1 / reactor.per_volume) / reactor.birth_radius**3
        allowed = tolerance * (born + width * _dot(_BUTCHER[-1], record[BIRTHS])) + 1e-19 * most + 1e-300
        worst = max(worst, width * abs(_dot(_TAIL, record[BIRTHS])) / allowed)
    return worst


@helper
def _crossing(record: np.ndarray, surplus: np.ndarray, thresholds: np.ndarray) -> float:
    """The θ at which the last component falls to its threshold; infinite if that is after this step."""
    latest, deposited = 0.0, np.empty(STAGES + 1)
    for i in range(surplus.size):
        if surplus[i] <= thresholds[i]:
            continue
        for power in range(STAGES + 1):
            deposited[power] = record[WIDTH, 0] * _dot(INTEGRATE[power], record[RATES + surplus.size + i])
        if surplus[i] - value(deposited, 1.0) > thresholds[i]:
            return np.inf
        low, high = 0.0, 1.0
        for _ in range(52):
            middle = 0.5 * (low + high)
            low, high = (middle, high) if surplus[i] - value(deposited, middle) > thresholds[i] else (low, middle)
        latest = max(latest, high)
    return latest


@kernel
def integrate(
    reactor: Reactor,
    initial: np.ndarray,
    durations: np.ndarray,
    feeds: np.ndarray,
    thresholds: np.ndarray,
    tolerance: float,
) -> tuple[np.ndarray, np.ndarray, bool]:
    """Step through segments of constant feed; an endless last one stops at the `thresholds`.

    Returns the steps' records, the surplus at each step's start, and whether the end was reached.
    """
    count = initial.size
    shape = (count, STAGES)
    trial = _Trial(
        np.empty(shape),
        np.empty(shape),
        np.empty(shape),
        np.empty(shape),
        np.empty((2, STAGES)),
        np.empty(count),
        np.empty((STAGES, STAGES + 1)),
    )
    records, surpluses = np.empty((64, RATES + 2 * count, STAGES)), np.empty((64, count))
    surplus = initial.copy()
    solid = 4 / 3 * np.pi * _dot(reactor.seed_numbers, reactor.seed_radii**3)
    if reactor.birth_rate:
        solid += 1e-9 * _dot(reactor.available, 1 / reactor.per_volume)
    step, born, width = 0, 0.0, 1.0
    most_steps = MAX_STEPS_WITH_NUCLEI if reactor.birth_rate else MAX_STEPS

    for segment in range(durations.size):
        remaining, rejected = durations[segment], 0
        while remaining > 0:
            if remaining == np.inf and (surplus <= thresholds).all():
                break
            if step == most_steps or rejected > 400 or width > 1e200:
                return records[:step], surpluses[:step], False
            if step == len(records):
                records, surpluses = (np.concatenate((records, records)), np.concatenate((surpluses, surpluses)))

            record, taken = records[step], min(width, remaining)
            record[WIDTH], record[SEGMENT] = taken, segment
            for i in range(count):
                surpluses[step, i] = surplus[i]
                scale = min(reactor.available[i], reactor.per_volume[i] * solid)
                trial.allowed[i] = tolerance * min(surplus[i], scale) + 1e-16 * scale + 1e-300
            error = np.inf
            if _converge(reactor, records, step, trial, surplus, feeds[segment]):
                error = _error(reactor, record, trial, born, tolerance)
            if taken == width or error > 1:
                width = taken * min(max(0.85 * error ** (-1 / STAGES), 0.25), 4.0)
            if error > 1:
                rejected += 1
                continue
            theta = _crossing(record, surplus, thresholds)
            if remaining == np.inf and theta <= 1:
                width = remaining = theta * taken
                continue

            for i in range(count):
                surplus[i] = max(trial.surplus[i, -1], 0.0)
                solid += taken * _dot(_BUTCHER[-1], record[RATES + count + i]) / reactor.per_volume[i]
            born += taken * _dot(_BUTCHER[-1], record[BIRTHS])
            remaining -= taken
            step, rejected = step + 1, 0
    return records[:step], surpluses[:step], True
