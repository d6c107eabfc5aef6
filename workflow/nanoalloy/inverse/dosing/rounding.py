"""A designed recipe with amounts that a pipette and a balance allow, and that still gives what was designed."""

import math
from collections.abc import Iterator

import numpy as np

from nanoalloy.errors import NanoalloyError, collected_warnings
from nanoalloy.inverse.design import Designed
from nanoalloy.inverse.dosing.preparation import preparations
from nanoalloy.inverse.prediction import Prediction
from nanoalloy.inverse.space import check_possible
from nanoalloy.study.actions import additions, unrolled
from nanoalloy.study.case import Case
from nanoalloy.study.dotted import value_at, with_values
from nanoalloy.study.labels import to_digits

USUAL_DIGITS, _MOST_DIGITS = 3, 6

# What rounding may cost. The rest of a target's tolerance is left for the bench.
_SHARE_OF_TOLERANCE, _SHARE_OF_OPTIMUM = 0.5, 2e-3


def dosed(found: Designed) -> tuple[Case, int]:
    """The designed case rounded to the fewest digits that keep its outcome, and that number of digits.

    Three nearly always do. Taking 147.35 mL out of 150 needs more, since what counts is the little that stays.
    """
    for digits in range(USUAL_DIGITS, _MOST_DIGITS + 1):
        try:
            with collected_warnings():  # the designed case gives them
                case = found.outcome.case
                free = {one.key: _rounded(one.key, value_at(case, one.key), digits) for one in found.space.parameters}
                case = with_rounded_doses(with_values(case, free), digits)
                check_possible(case)
                followed = {case, _as_weighed(case, digits)}  # with stocks from the shelf, or made by the sheet
                if all(_gives_the_same(found, Prediction(one, found.outcome.indices)) for one in followed):
                    return case, digits
        except NanoalloyError:  # as when all of the flask would now be taken out
            continue
    return found.outcome.case, _MOST_DIGITS


def with_rounded_doses(case: Case, digits: int = USUAL_DIGITS) -> Case:
    """The `case` with each volume, mass and starting concentration rounded to that many `digits`."""
    return with_values(case, {key: _rounded(key, value, digits) for key, value in _doses(case) if value})


def _as_weighed(case: Case, digits: int) -> Case:
    """A stock from a rounded mass is a little stronger or weaker. For its metal, so much more volume does the same."""
    prepared, volumes_mL = preparations(case), {}
    for addition in additions(case):
        if addition.metals and addition.what in prepared:
            for mass_mg in prepared[addition.what].masses_mg.values():
                volumes_mL[f"{addition.key}.volume_mL"] = addition.volume_mL * to_digits(mass_mg, digits) / mass_mg
    return with_values(case, volumes_mL)


def _doses(case: Case) -> Iterator[tuple[str, float | None]]:
    for metal, precursor in case.precursors:
        yield f"precursors.{metal}.concentration_mM", precursor.concentration_mM
    if case.protocol:
        yield "protocol.volume_mL", case.protocol.volume_mL
    for action in unrolled(case):
        yield f"{action.key}.{action.action_key}", action.stated_mL
        for addition in action.additions:
            if addition.stock:  # its volume may follow from an amount
                yield f"{addition.key}.volume_mL", addition.volume_mL
            else:
                yield f"{addition.key}.mass_mg", value_at(case, f"{addition.key}.mass_mg")


def _rounded(key: str, value: float, digits: int) -> float:
    """Below 10 µL, a pipette has one digit less."""
    is_tiny_volume = key.endswith("_mL") and not key.endswith("_per_mL") and value < 0.01
    return to_digits(value, digits - 1 if is_tiny_volume else digits)


def _gives_the_same(found: Designed, outcome: Prediction) -> bool:
    for designed, aim in zip(found.goal.aims(found.outcome), found.goal.aims(outcome), strict=True):
        moved = np.linalg.norm(aim.residuals - designed.residuals)
        if moved > _SHARE_OF_TOLERANCE or (designed.reached and not aim.reached):
            return False
    name = found.design.optimised
    if name is None or found.slices is None:
        return True
    return math.isclose(outcome.summary[name], found.outcome.summary[name], rel_tol=_SHARE_OF_OPTIMUM)
