"""What can be refused before any job starts, beyond single keys."""

import math
from dataclasses import dataclass
from functools import lru_cache

from emom.feasibility import check_bounded, check_convertible
from nanoalloy import limits
from nanoalloy.errors import NanoalloyError, about
from nanoalloy.reading.constants import material_tables
from nanoalloy.steps.recipe import final_radius_nm, problem, seed_radii
from nanoalloy.study.case import Case
from nanoalloy.study.schema import Optics, Study
from nanoalloy.study.sweep import Point, expand
from optics.materials import WATER_RANGE_NM, wavelength_range_nm


@dataclass(frozen=True)
class Checked:
    point: Point
    case: Case
    refusal: str | None


def checked_cases(study: Study) -> list[Checked]:
    """All cases. A sweep may have some that cannot be grown; any other fault refuses the whole study."""
    cases = []
    covered = lru_cache(check_optics)
    for point, case in expand(study):
        covered(case.optics)
        seed_radii(case.seeds)
        try:
            check_growth(case)
        except NanoalloyError as refusal:
            if not study.sweep:
                raise
            cases.append(Checked(point, case, str(refusal)))
        else:
            cases.append(Checked(point, case, None))
    if all(checked.refusal for checked in cases):
        raise NanoalloyError(f"No case of the sweep can be grown. For {cases[0].point}: {cases[0].refusal}")
    return cases


def check_growth(case: Case) -> None:
    balance = problem(case)
    if case.growth.method == "algorithm1" and case.nucleation.rate_per_mL_s:
        raise NanoalloyError("growth.method: algorithm1 does not cover nucleation. Use exact.")
    if case.growth.end_time_s is not None:
        return
    culprit = "growth.ratios" if case.growth.rate_nm_per_s else "growth.rate_nm_per_s"
    with about(f"growth.conversion, with {culprit} and no growth.end_time_s"):
        check_convertible(balance)
    with about("growth.size_exponent"):
        check_bounded(balance, case.growth.conversion)
    if not case.nucleation.rate_per_mL_s:
        check_size(case.optics, final_radius_nm(balance))


def check_size(optics: Optics, radius_nm: float) -> None:
    medium = 1.33 if optics.medium == "water" else optics.medium
    if 2 * math.pi * medium * radius_nm / optics.wavelength_nm.start > limits.SIZE_PARAMETER:
        raise NanoalloyError(
            f"seeds: particles reach a radius of {radius_nm:.4g} nm, past the size parameter limit of "
            f"{limits.SIZE_PARAMETER}. Check radius_nm, spread, final_radius_nm and number_per_mL."
        )


def check_optics(optics: Optics) -> None:
    check_wavelengths(optics, optics.wavelength_nm.start, optics.wavelength_nm.stop, "optics.wavelength_nm")


def check_wavelengths(optics: Optics, start_nm: float, stop_nm: float, key: str) -> None:
    low, high = covered_nm(optics)
    if start_nm < low or stop_nm > high:
        raise NanoalloyError(
            f"{key}: {start_nm:g} to {stop_nm:g} nm reaches outside the tables of this material and medium, "
            f"which cover {low:g} to {high:g} nm. Nothing is extrapolated: narrow the range."
        )


def covered_nm(optics: Optics) -> tuple[float, float]:
    low, high = wavelength_range_nm(material_tables(optics))
    if optics.medium == "water":
        return max(low, WATER_RANGE_NM[0]), min(high, WATER_RANGE_NM[1])
    return low, high
