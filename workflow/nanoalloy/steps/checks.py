"""What can be refused before any job starts, beyond single keys."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from nanoalloy.errors import NanoalloyError, about
from nanoalloy.steps.coverage import check_optics, check_size
from nanoalloy.steps.reactor_times import residence_times
from nanoalloy.steps.recipe import final_radius_nm, problem, seed_radii
from nanoalloy.study.case import Case
from nanoalloy.study.point import RATIO, Point
from nanoalloy.study.schema import Study
from nanoalloy.study.sweep import expand


@dataclass(frozen=True)
class Checked:
    point: Point
    case: Case
    refusal: str | None


def checked_cases(study: Study) -> list[Checked]:
    """All cases. A sweep may have some that cannot be grown; any other fault refuses the whole study."""
    cases = []
    covered = lru_cache(check_optics)
    refusals: dict[Any, str | None] = {}
    for point, case in expand(study):
        # Of the ratio, the checks see only whether it is zero.
        alike = (case.ratio == 0, repr([value for key, value in point.values.items() if key != RATIO]))
        if alike not in refusals:
            covered(case.optics)
            seed_radii(case.seeds)
            residence_times(case.reactor)
            try:
                check_growth(case)
                refusals[alike] = None
            except NanoalloyError as refusal:
                if not study.sweep:
                    raise
                refusals[alike] = str(refusal)
        cases.append(Checked(point, case, refusals[alike]))
    if all(checked.refusal for checked in cases):
        raise NanoalloyError(f"No case of the sweep can be grown. For {cases[0].point}: {cases[0].refusal}")
    return cases


def check_growth(case: Case) -> None:
    if case.particle is not None:
        radius_nm = case.particle.core.diameter_nm / 2 + sum(shell.thickness_nm for shell in case.particle.shells)
        check_size(case.optics, radius_nm, "particle")
        return
    balance = problem(case)
    if case.growth.method == "algorithm1" and case.nucleation.rate_per_mL_s:
        raise NanoalloyError("growth.method: algorithm1 does not cover nucleation. Use exact.")
    if case.reactor is not None:
        _check_flow(case, case.reactor.kind)
        return
    if case.growth.end_time_s is not None:
        return
    culprit = "growth.ratios" if case.growth.rate_nm_per_s else "growth.rate_nm_per_s"
    with about(f"growth.conversion, with {culprit} and no growth.end_time_s"):
        balance.check_convertible()
    with about("growth.size_exponent"):
        balance.check_bounded(case.growth.conversion)
    if not case.nucleation.rate_per_mL_s:
        check_size(case.optics, final_radius_nm(balance))


def _check_flow(case: Case, kind: str) -> None:
    if kind == "plug":
        return
    for metal, precursor in case.precursors:
        if precursor.feed:
            raise NanoalloyError(
                f"precursors.{metal}.feed: in a {kind} reactor, the liquid at one place has no one age at which to be "
                "fed. Give concentration_mM for the inlet, or use a plug reactor."
            )
    if case.growth.method == "algorithm1":
        raise NanoalloyError(f"growth.method: algorithm1 does not cover a {kind} reactor. Use exact.")
    if kind == "stirred" and case.growth.size_exponent >= 1:
        raise NanoalloyError(
            "growth.size_exponent: at 1 or more, the particles that stay longest in a stirred tank outgrow any "
            "bound. Give less than 1."
        )
