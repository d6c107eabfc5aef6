"""The default method: the power law's population balance as K + 1 ordinary equations, without approximation."""

from itertools import pairwise

import numpy as np

from emom.collocation import BIRTHS, INTEGRATE, INTERPOLATE, RATES, SEGMENT, WIDTH, Reactor, integrate
from emom.errors import EmomError
from emom.feasibility import check_bounded, check_convertible
from emom.history import History
from emom.laws import Nucleation, grown_radius
from emom.problem import Problem
from emom.quadrature import merged

_NODE_COUNTS = (6, 12, 24, 48, 96, 192)


def solve_exact(problem: Problem, end_time: float | None, conversion: float, tolerance: float) -> History:
    """Integrate with ever more seed nodes, until twice as many would give the same particle volume."""
    law = problem.power_law("The exact method")
    problem.refuse_feed_functions()
    if end_time is None:
        check_convertible(problem)
        check_bounded(problem, conversion)
    for count in _NODE_COUNTS:
        history = _integrate(problem, count, end_time, conversion, tolerance)
        coarse, fine = (_seed_volume(problem, nodes, history, law.size_exponent) for nodes in (count, 2 * count))
        if np.all(np.abs(fine - coarse) <= 0.01 * tolerance * coarse):
            return history
    if np.all(np.abs(fine - coarse) <= 100 * tolerance * coarse):
        return history
    raise EmomError(
        "The largest seeds run away from the rest, so that no quadrature resolves them. "
        "Lower the size exponent, narrow the seeds' spread, or stop earlier."
    )


def _seed_volume(problem: Problem, count: int, history: History, n: float) -> np.ndarray:
    states, numbers = problem.seed_rule(count)
    with np.errstate(all="ignore"):  # a seed past its blow-up gives NaN, which fails the comparison
        return grown_radius(states[0], history.advance_edges[:, None], n) ** 3 @ numbers


def _segments(problem: Problem, end_time: float) -> np.ndarray:
    """Edges between which the surplus has a constant feed: switches, and where a feed reaches solubility."""
    edges = np.append(problem.switches(end_time), end_time)
    saturations = []
    for component in problem.components:
        for start, stop in pairwise(edges):
            lacking, rate = component.solubility - component.supplied(start), component.feed_rate(start)
            if lacking > 0 and rate > 0 and start + lacking / rate < stop:
                saturations.append(start + lacking / rate)
    return np.sort(np.append(edges, saturations))


def _reactor(problem: Problem, count: int) -> Reactor:
    law = problem.power_law("The exact method")
    states, numbers = problem.seed_rule(count)
    radii, numbers = merged(states[0], numbers)
    births = problem.nucleation or Nucleation(rate=0.0, radius=1.0)
    return Reactor(
        np.array(law.rate_constants, dtype=float),
        law.each_order,
        problem.concentration_per_volume,
        np.array([component.available for component in problem.components], dtype=float),
        float(law.size_exponent),
        radii,
        numbers.astype(float),
        float(births.rate * problem.reactor_volume),
        float(births.order),
        float(births.radius),
    )


def _integrate(problem: Problem, count: int, end_time: float | None, conversion: float, tolerance: float) -> History:
    reactor = _reactor(problem, count)
    edges = _segments(problem, np.inf if end_time is None else end_time)
    durations = np.diff(edges)
    supplied = np.array([problem.supplied(start) for start in edges[:-1]])
    feeds = np.array([[component.feed_rate(start) for component in problem.components] for start in edges[:-1]])
    midway = supplied + feeds * np.where(np.isinf(durations), 0, durations / 2)[:, None]
    saturated = midway >= problem.solubilities

    records, surplus, finished = integrate(
        reactor,
        np.maximum(supplied[0] - problem.solubilities, 0),
        durations,
        feeds * saturated * 1.0,
        (1 - conversion) * reactor.available,
        tolerance,
    )
    if not finished:
        raise EmomError(
            f"The solution cannot be followed beyond t = {records[:, WIDTH, 0].sum():.6g}: growth blows up or "
            "changes too abruptly there. Lower the size exponent, bring the orders nearer to 1, or stop earlier."
        )
    if not len(records):
        return History.of_explicit_steps(np.zeros(2), supplied[[0, 0]], 0 * supplied[:1])

    widths, segment = records[:, WIDTH, 0], records[:, SEGMENT, 0].astype(int)
    elapsed = np.cumsum(widths) - widths
    elapsed -= elapsed[np.searchsorted(segment, segment)]
    starts = np.minimum(edges[segment] + elapsed, edges[segment + 1])
    last_edge = edges[segment[-1] + 1]
    times = np.append(starts, last_edge if np.isfinite(last_edge) else starts[-1] + widths[-1])

    rates, sinks = np.split(widths[:, None, None] * records[:, RATES:], 2, axis=1)
    fed = widths[:, None] * feeds[segment]
    unsaturated = supplied[segment] + elapsed[:, None] * feeds[segment]
    concentration = -sinks @ INTEGRATE.T
    concentration[..., 0] += np.where(saturated[segment], problem.solubilities + surplus, unsaturated) + fed / 2
    concentration[..., 1] += fed / 2
    births = (widths[:, None] * records[:, BIRTHS]) @ INTERPOLATE.T
    return History(times, concentration, rates @ INTERPOLATE.T, births if reactor.birth_rate else births[:, :1])
