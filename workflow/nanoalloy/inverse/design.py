"""Of the cases that reach a target, find the best by a number of the summary, or else the nearest to the study's."""

import math
from dataclasses import dataclass

import numpy as np

from nanoalloy.errors import collected_warnings
from nanoalloy.inverse.design_optimum import Search, Slice
from nanoalloy.inverse.goal import Goal, goal_of
from nanoalloy.inverse.prediction import Prediction
from nanoalloy.inverse.search import FINE, ROUGH, Minimum, Residuals, distinct, minima, polished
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
    reached: bool
    slices: dict[str, Slice] | None = None  # through the optimum, if one was asked for and the target is reached


def design(study: Study) -> Designed:
    """The design of a study's `design` block. If no recipe reaches the target, it is the one that misses least."""
    if (settings := study.design) is None:
        raise missing_block("design")
    check_optics(study.optics)
    space = space_of(study, settings)
    constants = indices(space.first)
    goal = goal_of(study, settings)

    on_target: list[Minimum] = []
    if settings.aims:
        found = _nearest_to_target(space, goal, constants, settings.starts)
        with collected_warnings():  # these cases may yet be passed over
            on_target = [one for one in found if all(aim.reached for aim in goal.aims(Prediction(one.case, constants)))]
        if not (on_target and settings.optimised):
            if on_target:
                best = min(on_target, key=lambda minimum: np.linalg.norm(changes(space, minimum.case)))
            else:
                best = min(found, key=lambda minimum: minimum.cost)
            return Designed(settings, goal, space, best.positions, Prediction(best.case, constants), bool(on_target))
    summit, slices = Search(space, goal, settings, constants).optimum(on_target)
    outcome = Prediction(space.case_at(summit.chosen, summit.positions), constants)
    reached = all(aim.reached for aim in goal.aims(outcome))
    return Designed(settings, goal, space, summit.positions, outcome, reached, slices)


def _nearest_to_target(space: Space, goal: Goal, constants: Indices, starts: int) -> list[Minimum]:
    def misses(case: Case) -> np.ndarray:
        check_possible(case)
        return np.concatenate([aim.residuals for aim in goal.aims(Prediction(case, constants))])

    rough = distinct(minima(space, _pulled(space, misses, _FIRST_PULL), starts, ROUGH))
    return polished(space, _pulled(space, misses, _LAST_PULL), rough, FINE)


def changes(space: Space, case: Case) -> np.ndarray:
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


def _pulled(space: Space, misses: Residuals, pull: float) -> Residuals:
    return lambda case: np.append(misses(case), pull * changes(space, case))
