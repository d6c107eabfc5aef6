"""How far a predicted peak typically lies from that of a measured sol of the same kind and size.

The errors are those of the target `validation`. scripts/write_peak_errors.py stores them in data/peak_errors.csv.
"""

import csv
import math
from functools import cache
from typing import Any, NamedTuple

import numpy as np

import optics
from nanoalloy.study.optical import PRESETS, Optics

PRESET = "preset colloid"
_NO_DAMPING = {"surface_damping": 0.0, "extra_damping_eV": {"Au": 0.0, "Ag": 0.0}, "surface_screening_nm": 0.0}

# The keys of `optics` with which the measured sols are predicted.
MODELS: dict[str, dict[str, Any]] = {
    "mcpeak": _NO_DAMPING | {"material": "mcpeak"},
    "mcpeak-linear": _NO_DAMPING | {"material": "mcpeak-linear"},
    "rioux": _NO_DAMPING | {"material": "rioux"},
    "preset colloid with mcpeak": PRESETS["colloid"] | {"material": "mcpeak"},
    "preset colloid of format 1": PRESETS["colloid"] | {"surface_screening_nm": 0.0},
    PRESET: PRESETS["colloid"],
}


class Kind(NamedTuple):
    """Particles like some of the measured ones. The mean diameter reaches a little past the measured range."""

    structure: str
    smallest_nm: float
    largest_nm: float

    @property
    def name(self) -> str:
        return f"{self.structure}, {self.smallest_nm:g} to {self.largest_nm:g} nm"


KINDS = (
    Kind("gold", 2.5, 12),
    Kind("gold", 12, 45),
    Kind("gold", 45, 110),
    Kind("gold", 110, 170),
    Kind("silver", 25, 130),
    Kind("homogeneous alloy", 10, 25),
    Kind("thin silver on gold", 12, 35),
    Kind("thick silver on gold", 35, 110),
)

_TRACE = 0.01  # so little of the other metal leaves a metal pure
_LEAST_GOLD_OF_ALLOY = 0.45
THIN_SHELL_NM = (1.5, 4.5)
_GOLD_UNDER_THICK_SHELL = (0.003, 0.2)  # as a share of the metal
_ALIKE = 0.03  # two profiles are alike if their gold fractions differ by less than this, on average over the volume
_MEAN_ALIKE = 0.1  # a typical particle whose gold fraction is further from the mean does not stand for all
_WIDEST_SPREAD, _WIDEST_SD_NM = 0.2, 2.0  # the larger of the two counts; the smallest measured sols are the broadest
_WATER_INDEX = (1.325, 1.345)


def peak_error_nm(settings: Optics, kind: Kind | None) -> float:
    """The typical miss of the dipole peak of this `kind`, in whole nm. NaN if nothing like it has been compared.

    All measured sols were compared as bare spheres in water.
    """
    medium, is_coated = settings.medium, any(layer.thickness_nm for layer in settings.coating)
    is_water = medium == "water" if isinstance(medium, str) else _WATER_INDEX[0] <= medium <= _WATER_INDEX[1]
    if kind is None or is_coated or not is_water or settings.aspect_ratio > 1:
        return math.nan
    stored_nm = _stored_errors_nm()  # a kind that was just added has none yet
    return max((stored_nm.get((model, kind.name), math.nan) for model in _models_like(settings)), default=math.nan)


def kind_of(
    radius_nm: np.ndarray, gold_fraction: np.ndarray, mean_radius_nm: float, spread: float, mean_gold: float
) -> Kind | None:
    """The one of `KINDS` that these particles belong to, if any.

    Args:
        radius_nm, gold_fraction: The typical particle's profile, each (points,), from the inside to the surface.
        mean_radius_nm: Of all particles, by number.
        spread: The standard deviation of their sizes over the mean.
        mean_gold: The gold fraction of all their metal.
    """
    is_solid = radius_nm.size > 0 and radius_nm[0] == 0  # the profile around a clear core starts at its wall
    diameter_nm = 2 * mean_radius_nm
    if not is_solid or spread > max(_WIDEST_SPREAD, _WIDEST_SD_NM / diameter_nm):
        return None
    structure = _structure(radius_nm, gold_fraction, mean_gold)
    fitting = (k for k in KINDS if k.structure == structure and k.smallest_nm <= diameter_nm <= k.largest_nm)
    return next(fitting, None)


def _structure(radius_nm: np.ndarray, gold_fraction: np.ndarray, mean_gold: float) -> str | None:
    if mean_gold >= 1 - _TRACE:
        return "gold"
    volumes = np.diff((radius_nm / radius_nm[-1]) ** 3)
    gold = (gold_fraction[1:] + gold_fraction[:-1]) / 2
    own_gold = volumes @ gold
    core_nm = radius_nm[-1] * np.cbrt(own_gold)  # were all the gold in the middle
    misplaced = volumes @ np.abs(gold - (radius_nm[1:] + radius_nm[:-1] < 2 * core_nm))
    if misplaced < min(_ALIKE, own_gold / 2) and abs(own_gold - mean_gold) < _MEAN_ALIKE:
        if THIN_SHELL_NM[0] <= radius_nm[-1] - core_nm <= THIN_SHELL_NM[1]:
            return "thin silver on gold"
        if _GOLD_UNDER_THICK_SHELL[0] <= mean_gold <= _GOLD_UNDER_THICK_SHELL[1]:
            return "thick silver on gold"
    if mean_gold <= _TRACE:
        return "silver"
    is_homogeneous = volumes @ np.abs(gold - mean_gold) < _ALIKE
    return "homogeneous alloy" if is_homogeneous and mean_gold >= _LEAST_GOLD_OF_ALLOY else None


def _models_like(settings: Optics) -> list[str]:
    """The one of `MODELS` that has these settings; or else all of that material, of which the worst then counts.

    Damping moves a peak little, so that holds up to twice the damping and screening that were compared.
    """
    extra = settings.extra_damping_eV
    own = settings.surface_damping, extra.Au, extra.Ag, settings.surface_screening_nm
    compared = {
        name: (keys["surface_damping"], *keys["extra_damping_eV"].values(), keys["surface_screening_nm"])
        for name, keys in MODELS.items()
        if keys["material"] == settings.material
    }
    if same := [name for name, values in compared.items() if values == own]:
        return same
    is_near = all(value <= 2 * max(others, default=0) for value, *others in zip(own, *compared.values(), strict=True))
    return list(compared) if is_near else []


@cache
def _stored_errors_nm() -> dict[tuple[str, str], float]:
    with (optics.DATA_FOLDER / "peak_errors.csv").open(encoding="utf-8", newline="") as file:
        return {(row["model"], row["particles"]): float(row["peak_error_nm"]) for row in csv.DictReader(file)}
