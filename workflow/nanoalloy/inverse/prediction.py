"""What a case gives, computed only as far as a design's target asks."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

import optics
from nanoalloy.errors import NanoalloyError
from nanoalloy.model.bands import Band, Feature, Peak, dipole_band, find_peak
from nanoalloy.model.colloid import Colloid
from nanoalloy.model.optical.constants import Indices
from nanoalloy.model.particles import colloid_of, typical_particle
from nanoalloy.model.synthesis import Grown
from nanoalloy.steps.growth import grow
from nanoalloy.steps.mie import absorbance_at, colour, spectra
from nanoalloy.steps.profile import profile
from nanoalloy.steps.summary import summary
from nanoalloy.steps.values import Profile, Spectra
from nanoalloy.study.case import Case

_SHELL_POINTS = 400


@dataclass(frozen=True, eq=False)
class Prediction:
    """The shell is all that lies on the typical particle's seed or given core."""

    case: Case
    indices: Indices

    @cached_property
    def grown(self) -> Grown:
        return grow(self.case)

    @cached_property
    def colloid(self) -> Colloid:
        return colloid_of(self.case, self.grown)

    @cached_property
    def profile(self) -> Profile:
        return profile(self.case, self.grown)

    @cached_property
    def spectra(self) -> Spectra:
        """Without those along a protocol's course, which no design looks at."""
        return spectra(self.case, self.grown, replace(self.profile, protocol=None), self.indices)

    @cached_property
    def summary(self) -> dict[str, Any]:
        """The case's row of the table `summary`."""
        return summary(self.profile, self.spectra)

    @cached_property
    def _absorbance_everywhere(self) -> np.ndarray:
        return absorbance_at(self.case, self.grown, self.indices, [None])[0]

    @property
    def wavelength_nm(self) -> np.ndarray:
        return self.indices.wavelength_nm[self.indices.asked]

    @property
    def absorbance(self) -> np.ndarray:
        """Of 1 cm, at each of `wavelength_nm`."""
        return self._absorbance_everywhere[self.indices.asked]

    @cached_property
    def peak(self) -> Peak:
        return find_peak(self.wavelength_nm, self.absorbance)

    @cached_property
    def dipole(self) -> Band:
        return dipole_band(self.indices.wavelength_nm, self._absorbance_everywhere, self.indices.asked)

    @property
    def features(self) -> list[Feature]:
        """The finished particles' rows of the table `bands`, with their absorbances for 1 cm."""
        found = self.spectra.features
        columns = found.wavelength_nm, found.absorbance_per_cm, found.is_shoulder
        return list(map(Feature, *(column[found.spectrum == 0].tolist() for column in columns)))

    @property
    def metal_mM(self) -> float:
        """In the particles, without what is still dissolved."""
        return float(self.colloid.metal().solid_mM.sum())

    @cached_property
    def rgb(self) -> np.ndarray:
        return colour(self.indices, self._absorbance_everywhere)

    @property
    def colour_hex(self) -> str | None:
        return optics.srgb_hex(self.rgb)

    @property
    def mean_diameter_nm(self) -> float:
        """By number. NaN if there are no particles."""
        radii_nm, numbers = self.colloid.radii()
        return 2 * float(np.average(radii_nm, weights=numbers)) if numbers.sum() else np.nan

    @property
    def _core_and_outer_radius_nm(self) -> tuple[float, float]:
        typical = self.colloid.typical()
        return typical.core_nm, float(typical.edges_nm[-1])

    @property
    def shell_thickness_nm(self) -> float:
        inner, outer = self._core_and_outer_radius_nm
        return outer - inner

    @cached_property
    def shell_radii_nm(self) -> np.ndarray:
        """The middles of equal volumes of the shell."""
        inner, outer = self._core_and_outer_radius_nm
        if not outer > inner:
            raise NanoalloyError("design.target.composition: these particles have no shell. Add metal, or a shell.")
        return np.cbrt(inner**3 + (outer**3 - inner**3) * (np.arange(_SHELL_POINTS) + 0.5) / _SHELL_POINTS)

    @property
    def shell_gold(self) -> np.ndarray:
        """The gold fraction at each of `shell_radii_nm`."""
        return typical_particle(self.case, self.colloid).gold_fraction(self.shell_radii_nm)
