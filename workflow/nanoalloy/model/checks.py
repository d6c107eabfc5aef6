"""What can be refused before any job starts, beyond single keys."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from nanoalloy.errors import NanoalloyError
from nanoalloy.model.flask.amounts import metal_for_absorbance, repeatable, seed_radii
from nanoalloy.model.given import GivenParticle
from nanoalloy.model.optical.coverage import check_application, check_optics
from nanoalloy.model.particles import synthesis_of
from nanoalloy.model.reactors.residence import residence_times
from nanoalloy.study.case import RATIO, Case, Point
from nanoalloy.study.dotted import with_values
from nanoalloy.study.doubts import warn_of_doubts
from nanoalloy.study.feasibility import check_feasible
from nanoalloy.study.schema import Study
from nanoalloy.study.sweep import expand


@dataclass(frozen=True)
class Checked:
    """A case with its place in the sweep, and the reason why it cannot be grown, if there is one."""

    point: Point
    case: Case
    refusal: str | None


def checked_cases(study: Study) -> list[Checked]:
    """All cases. A sweep may have some that cannot be grown; any other fault refuses the whole study."""
    cases = []
    covered = lru_cache(check_optics)
    verdicts: dict[Any, tuple[str | None, dict[str, float | str]]] = {}
    for point, case in expand(study):
        # Of the ratio, the checks see only whether it is zero. They take most of the time that a large sweep plans.
        alike = (case.ratio == 0, repr([value for key, value in point.values.items() if key != RATIO]))
        if alike not in verdicts:
            covered(case.optics)
            check_application(case.optics, case.application)
            _check_files(case)
            try:
                check_feasible(case)
                synthesis_of(case).check()
                verdicts[alike] = None, _absorbances_as_metal(case)
            except NanoalloyError as error:
                if not study.sweep:
                    raise
                verdicts[alike] = str(error), {}
        refusal, amounts = verdicts[alike]
        cases.append(Checked(point, with_values(case, amounts) if amounts else case, refusal))
    if all(checked.refusal for checked in cases):
        raise NanoalloyError(f"No case of the sweep can be grown. For {cases[0].point}: {cases[0].refusal}")
    warn_of_doubts(study, next(checked.case for checked in cases if not checked.refusal))
    return cases


def _check_files(case: Case) -> None:
    """A file that cannot be read refuses the whole study."""
    for seeds in case.sols.values():
        if seeds.file:
            seed_radii(seeds)
    residence_times(case.reactor)


def _absorbances_as_metal(case: Case) -> dict[str, float | str]:
    """The dotted keys that replace each `peak_absorbance`, so that growth depends on no optical constants."""
    changes: dict[str, float | str] = {}
    for key, seeds in case.sols.items():
        if seeds.peak_absorbance:
            changes |= metal_for_absorbance(key, seeds)
    if case.particle and case.particle.peak_absorbance:
        given = GivenParticle(case, case.particle)
        changes["particle.metal_mM"] = repeatable(given.number_per_mL() * given.metal_mM_of_one_per_mL())
    return changes
