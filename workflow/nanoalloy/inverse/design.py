"""Of the cases that reach a target, find the best by a number of the summary, or else the nearest to the study's."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from nanoalloy.errors import collected_warnings
from nanoalloy.inverse.design_optimum import OptimumSearch, Slice
from nanoalloy.inverse.goal import Goal, goal_of
from nanoalloy.inverse.prediction import Prediction
from nanoalloy.inverse.search import FINE, ROUGH, Minimum, distinct, minima, polished
from nanoalloy.inverse.space import Space, check_possible, missing_block, space_of
from nanoalloy.model.optical.constants import Indices
from nanoalloy.model.optical.coverage import check_optics
from nanoalloy.steps.indices import indices
from nanoalloy.study.case import Case
from nanoalloy.study.design_keys import Design
from nanoalloy.study.dotted import value_at
from nanoalloy.study.schema import Study

# Changing a value by a factor of e counts as missing the target by this many tolerances. The first pull leads along
# the recipes that reach the target to the nearest; the second is too weak to hold a recipe off the target.
_FIRST_PULL, _LAST_PULL = 0.3, 0.003


@dataclass(frozen=True, eq=False)
class Designed:
    """The recipe that a search chose, what it gives, and whether that reaches every aim of the `goal`."""

    design: Design
    goal: Goal
    space: Space
    positions: np.ndarray  # of the space's parameters
    outcome: Prediction
    slices: dict[str, Slice] | None = None  # through the optimum, if one was asked for and the target is reached

    @property
    def reached(self) -> bool:
        return self.goal.is_reached(self.outcome)


def design(study: Study) -> Designed:
    """The design of a study's `design` block. If no recipe reaches the target, it is the one that misses least."""
    if (block := study.design) is None:
        raise missing_block("design")
    check_optics(study.optics)
    space = space_of(study, block)
    constants = indices(space.first)
    goal = goal_of(study, block)

    def designed(case: Case, positions: np.ndarray, slices: dict[str, Slice] | None = None) -> Designed:
        return Designed(block, goal, space, positions, Prediction(case, constants), slices)

    found = _nearest_to_target(space, goal, constants, block.starts) if block.aims else []
    with collected_warnings():  # these cases may yet be passed over
        on_target = [minimum for minimum in found if goal.is_reached(Prediction(minimum.case, constants))]
    if block.aims and not on_target:
        least_miss = min(found, key=lambda minimum: minimum.cost)
        return designed(least_miss.case, least_miss.positions)
    if not block.optimised:
        least_change = min(on_target, key=lambda minimum: np.linalg.norm(_changes(space, minimum.case)))
        return designed(least_change.case, least_change.positions)
    best, slices = OptimumSearch(space, goal, block, constants).optimum(on_target)
    return designed(space.case_at(best.chosen, best.positions), best.positions, slices)


def _nearest_to_target(space: Space, goal: Goal, constants: Indices, starts: int) -> list[Minimum]:
    """The recipes that miss the target least, each pulled a little towards the study as it is written."""

    def residuals(case: Case, pull: float) -> np.ndarray:
        check_possible(case)
        misses = [aim.residuals for aim in goal.aims(Prediction(case, constants))]
        return np.concatenate([*misses, pull * _changes(space, case)])

    rough = distinct(minima(space, partial(residuals, pull=_FIRST_PULL), starts, ROUGH))
    return polished(space, partial(residuals, pull=_LAST_PULL), rough, FINE)


def _changes(space: Space, case: Case) -> np.ndarray:
    """How far each free value is from the written one: ln(value/written), or 0 where the study gives none.

    Where the bounds or the written value reach zero, a tenth of the range is added to both.
    """
    found = [math.log(value_at(case, key) / value_at(space.first, key)) for key in space.counts]
    for parameter in space.parameters:
        if parameter.written is not None:
            lowest = min(parameter.low, parameter.written)
            offset = 0.0 if lowest > 0 else (parameter.high - parameter.low) / 10 - lowest
            found.append(math.log((value_at(case, parameter.key) + offset) / (parameter.written + offset)))
    return np.array(found)
