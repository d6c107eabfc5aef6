"""The measured sols of data/colloids.csv, and what a study predicts for each."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

import optics
from nanoalloy.errors import collected_warnings
from nanoalloy.model.bands import bands_and_shoulders
from nanoalloy.model.peak_error import THIN_SHELL_NM, Kind
from nanoalloy.model.synthesis import Grown
from nanoalloy.simulation import prepared
from nanoalloy.steps import growth, indices, mie, profile
from nanoalloy.steps.values import Profile
from nanoalloy.study.case import Case
from nanoalloy.study.dotted import first_case, with_values
from nanoalloy.units import ABSORBANCE_PER_CM_PER_NM2_PER_ML, PARTICLES_PER_ML_PER_NANOMOLAR

QUANTITIES = (
    "dipole_peak_nm",
    "half_width_nm",
    "peak_extinction_nm2",
    "molar_extinction_per_M_cm",
    "silver_peak_nm",
    "gold_peak_nm",
)

# What stands in where a source does not say.
_USUAL_SPREAD = 0.08
USUAL_DIAMETER_NM = 20.0

_GOLD_BAND_BEYOND_NM = 450.0
_PARTICLES_PER_ML_PER_M = 1e9 * PARTICLES_PER_ML_PER_NANOMOLAR
_GRID = {"preset": None, "wavelength_nm": {"start": 340, "stop": 800, "step": 2}, "tolerance": 1e-5}


@dataclass(frozen=True, eq=False)
class ReferenceSol:
    """Spheres in water: homogeneous ones, or cores in a shell of silver. NaN stands for what is not known.

    With a shell, `diameter_nm` is the core's, and `sd_nm` is that of the whole diameter.
    `measured` holds those of the `QUANTITIES` that were. `tuned` names the constants of the preset that are fitted to
    this sol: damping, screening, both or none.
    """

    source: str
    gold_fraction: float
    diameter_nm: float
    sd_nm: float
    measured: dict[str, float]
    silver_shell_nm: float = math.nan
    tuned: str = ""

    @property
    def metal(self) -> str:
        if self.silver_shell_nm > 0:
            return "silver on gold"
        return {0.0: "silver", 1.0: "gold"}.get(self.gold_fraction, "alloys")

    @property
    def kind(self) -> Kind | None:
        return mie.measured_kind(self._particles[2])

    @cached_property
    def _particles(self) -> tuple[Case, Grown, Profile]:
        """Lognormal with the measured mean d and deviation s: σ² = ln(1 + s²/d²), and the median is d·exp(−σ²/2)."""
        core_nm = USUAL_DIAMETER_NM if math.isnan(self.diameter_nm) else self.diameter_nm
        shell_nm = self.silver_shell_nm if self.silver_shell_nm > 0 else 0.0
        spread = _USUAL_SPREAD if math.isnan(self.sd_nm) else self.sd_nm / (core_nm + 2 * shell_nm)
        variance = math.log1p(spread**2)
        to_median = math.exp(-variance / 2)
        particle = {
            "core": {"diameter_nm": core_nm * to_median, "gold_fraction": self.gold_fraction},
            "shells": [{"thickness_nm": shell_nm * to_median, "gold_fraction": 0}] if shell_nm else [],
            "spread": math.sqrt(variance),
        }
        case = first_case(prepared({"format": 2, "particle": particle, "optics": _GRID}))
        grown = growth.grow(case)
        return case, grown, profile.profile(case, grown)

    def predicted(self, model: Mapping[str, Any]) -> dict[str, float]:
        """Each of the `QUANTITIES`, with these keys of `optics`. It is NaN if the spectrum has no such band."""
        case, grown, particles = self._particles
        case = with_values(case, {f"optics.{key}": value for key, value in model.items()})
        with collected_warnings():  # the comparison itself shows what is wrong with a material
            spectra = mie.spectra(case, grown, particles, indices.indices(case))
        height_nm2 = spectra.band_extinction_nm2[-1] if spectra.band_extinction_nm2.size else np.nan
        found = bands_and_shoulders(spectra.wavelength_nm, spectra.scattering_nm2[0] + spectra.absorption_nm2[0])
        highest_first = [band.wavelength_nm for band in sorted(found, key=lambda band: -band.height)]
        # A thick shell hides the gold's band, and its own moves far to the red.
        parting_nm = math.inf if self.silver_shell_nm > THIN_SHELL_NM[1] else _GOLD_BAND_BEYOND_NM
        return {
            "dipole_peak_nm": spectra.dipole_peak_nm[0],
            "half_width_nm": spectra.half_width_nm[0],
            "peak_extinction_nm2": height_nm2,
            "molar_extinction_per_M_cm": height_nm2 * ABSORBANCE_PER_CM_PER_NM2_PER_ML * _PARTICLES_PER_ML_PER_M,
            "silver_peak_nm": next((at for at in highest_first if at <= parting_nm), np.nan),
            "gold_peak_nm": next((at for at in highest_first if at > parting_nm), np.nan),
        }


def measured_sols() -> list[ReferenceSol]:
    """One for each row of data/colloids.csv."""
    table = pd.read_csv(optics.DATA_FOLDER / "colloids.csv").fillna({"tuned": ""})
    return [
        ReferenceSol(
            row["source"],
            row["gold_fraction"],
            row["diameter_nm"],
            row["sd_nm"],
            {name: row[name] for name in QUANTITIES if pd.notna(row[name])},
            row["silver_shell_nm"],
            row["tuned"],
        )
        for row in table.to_dict("records")
    ]
