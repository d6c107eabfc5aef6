"""The exact reduction against Algorithm 1, on the paper's test problem."""

from collections.abc import Iterator
from functools import partial

import numpy as np

import emom
from benchmarks.measuring import Result, best_seconds
from nanoalloy.paper.measurements import END_TIME, paper_problem


def results() -> Iterator[Result]:
    solve = partial(emom.solve, paper_problem(), END_TIME)
    times = np.geomspace(1e-3, END_TIME, 200)
    truth = solve(method=emom.Characteristics(nodes=12, tolerance=1e-13)).concentrations(times)

    def error(method: emom.Exact | emom.Algorithm1) -> float:
        return float(np.abs(solve(method=method).concentrations(times) - truth).max())

    explicit = next(m for steps in range(2000, 10**5, 1000) if error(m := emom.Algorithm1(steps, 4)) <= 1e-3)
    own_s, peer_s = best_seconds(solve, partial(solve, method=explicit), rounds=3)
    detail = (
        f"{1e3 * own_s:.2f} ms for an error of {error(emom.Exact()):.0e}, against "
        f"{1e3 * peer_s:.0f} ms for {error(explicit):.0e} in {explicit.steps} steps"
    )
    yield Result("The exact reduction against Algorithm 1", peer_s / own_s, "×", detail, 10)
