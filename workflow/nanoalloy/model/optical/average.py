"""A colloid's cross-sections: the sum over its families."""

from dataclasses import dataclass
from functools import cached_property, lru_cache, partial
from typing import NamedTuple

import numpy as np

import optics
from nanoalloy import limits
from nanoalloy.errors import NanoalloyError, collected_warnings
from nanoalloy.model.colloid import Family, Shells
from nanoalloy.model.optical.constants import Indices
from nanoalloy.model.optical.coverage import named_media
from nanoalloy.model.optical.refinement import refined
from nanoalloy.study.optical import HOLLOW, Optics
from nanoalloy.units import ABSORBANCE_PER_CM_PER_NM2_PER_ML

_GROWTH_ERROR = 1e-10
_TRUNCATION_SHARE = 1e-2  # of the tolerance, for the multipoles and the terms of series that are left out
_RAREST_SHARE = 1e-2  # of the tolerance, for the particles that are left out
_FEW_PARTICLES = 8  # so few are never rare
_SATURATING_NM = 30.0  # up to about this radius, extinction grows with the volume, and beyond it with the area


class Averaged(NamedTuple):
    """The particles that were averaged. Each array is (particles,).

    They are the nodes of a sparse grid, so some shares are negative. Only sums over them have a meaning.
    """

    radii_nm: np.ndarray
    cores_nm: np.ndarray  # the radius of each one's first layer
    shares: np.ndarray


@dataclass(frozen=True, eq=False)
class Average:
    """Cross-sections per particle in nm², (wavelengths,). `particles` is None if none went through Mie theory."""

    scattering: np.ndarray
    absorption: np.ndarray
    error: float
    number_per_mL: float
    mean_radius_nm: float
    particles: Averaged | None = None
    near_field: np.ndarray | None = None  # the mean |E|²/|E₀|², weighted by area, if it was asked for

    @cached_property
    def extinction(self) -> np.ndarray:
        return self.scattering + self.absorption

    @property
    def absorbance_per_cm(self) -> np.ndarray:
        return ABSORBANCE_PER_CM_PER_NM2_PER_ML * self.number_per_mL * self.extinction


class Ensemble:
    """Averages over colloids in one study's light. Errors are shares of the highest extinction that was asked for.

    Args:
        indices: The alloy's optical constants, and the wavelengths.
        settings: The study's surroundings, damping and tolerance.
        tolerance: In place of the study's.
        clear_core: The index or the medium's name of each particle's first layer, if that is no metal.
        medium_shift: Is added to the medium's index.
    """

    def __init__(
        self,
        indices: Indices,
        settings: Optics,
        tolerance: float | None = None,
        clear_core: str | float | None = None,
        medium_shift: float = 0.0,
    ) -> None:
        self._spheres = _spheres_in(indices, settings, clear_core, medium_shift)
        self.asked, self._settings = indices.asked, settings
        self._has_clear_core = clear_core is not None
        self.tolerance = tolerance or settings.tolerance

    def average(self, families: list[Family], distance_nm: float | None = None) -> Average:
        """The mean cross-sections of all the `families`' particles, and their near field at `distance_nm`, if given."""
        if not families:
            nothing = np.zeros(self.asked.size)
            return Average(nothing, nothing, 0.0, 0.0, np.nan)
        other_errors = _GROWTH_ERROR + (_TRUNCATION_SHARE + _RAREST_SHARE) * self.tolerance
        summed, with_field = partial(self._total, distance_nm=distance_nm), distance_nm is not None
        total, error, particles = refined(families, summed, self.asked, self.tolerance - other_errors, with_field)
        cores_nm, radii_nm = (np.concatenate([rule.radii_nm[:, layer] for rule in particles]) for layer in (0, -1))
        numbers = np.concatenate([rule.number_per_mL for rule in particles])
        number_per_mL = float(numbers.sum())
        averaged = Averaged(radii_nm, cores_nm, numbers / number_per_mL)
        # Extrapolation can leave a lossless material's absorption a rounding error below zero.
        scattering, absorption = np.maximum(total[:2], 0) / number_per_mL
        mean_radius_nm = float(radii_nm @ averaged.shares)
        field = total[2] / total[3] if with_field else None
        return Average(scattering, absorption, error + other_errors, number_per_mL, mean_radius_nm, averaged, field)

    def as_homogeneous_alloy(self, average: Average, gold_fraction: float) -> np.ndarray:
        """The extinction per particle in nm², were all the metal of these particles of this one composition."""
        if average.particles is None:
            return average.extinction
        outer_nm, cores_nm, shares = average.particles
        radii_nm = np.column_stack([cores_nm, outer_nm]) if self._has_clear_core else outer_nm[:, None]
        return self._total(Shells(radii_nm, np.full(radii_nm.shape, gold_fraction), shares)).sum(axis=0)

    def _total(self, shells: Shells, wanted: np.ndarray | None = None, distance_nm: float | None = None) -> np.ndarray:
        """The rows of `optics.AlloySpheres.summed`, for all particles together."""
        shells = _without_rarest(shells, _RAREST_SHARE * self.tolerance, distance_nm is not None)
        radius_nm = shells.radii_nm.max()
        if not self._spheres.size_parameter(radius_nm) <= 10 * limits.SIZE_PARAMETER:
            raise NanoalloyError(
                f"the largest particles reach {radius_nm:.3g} nm, far past the size parameter limit. "
                "Narrow the spread, or make more particles."
            )
        extra = self._settings.extra_damping_eV
        return self._spheres.summed(
            *shells,
            surface_damping=self._settings.surface_damping,
            extra_damping_eV=(extra.Au, extra.Ag),
            surface_screening_nm=self._settings.surface_screening_nm,
            aspect_ratio=self._settings.aspect_ratio,
            distance_nm=distance_nm,
            tolerance=_TRUNCATION_SHARE * self.tolerance,
            wanted=wanted,
        )


def _spheres_in(
    indices: Indices, settings: Optics, clear_core: str | float | None, medium_shift: float
) -> "optics.AlloySpheres":
    """Mie theory in the study's medium and coatings. `clear_core` is the index of a core that is not of metal.

    `medium_shift` is added to the medium's index, also within a core that is `HOLLOW`.
    It warns if a wavelength that was asked for lies outside those at which a named medium was measured.
    """
    asked_nm = indices.wavelength_nm[indices.asked]
    for name in named_media(settings, clear_core):
        low, high = optics.wavelength_range_nm(name)
        if asked_nm[0] < low or asked_nm[-1] > high:
            optics.medium_index(name, asked_nm)  # for its warning
    coating = tuple((layer.thickness_nm, layer.index) for layer in settings.coating)
    return _spheres(indices, settings.medium, coating, clear_core, medium_shift)


@lru_cache(8)  # the cases of a sweep or a fit share its tables
def _spheres(
    indices: Indices,
    medium: str | float,
    coating: tuple[tuple[float, str | float], ...],
    clear_core: str | float | None,
    medium_shift: float,
) -> "optics.AlloySpheres":
    with collected_warnings():  # they would be about the wavelengths that were added for the colour
        around = optics.medium_index(medium, indices.wavelength_nm) + medium_shift
        return optics.AlloySpheres(indices, around, coating, around if clear_core == HOLLOW else clear_core)


def _without_rarest(shells: Shells, share: float, with_field: bool) -> Shells:
    """Without particles that together give about this share of the extinction, and of the near field.

    A Gauss rule's last nodes are giants that stand for next to nothing, and take the longest.
    """
    if shells.number_per_mL.size < _FEW_PARTICLES:
        return shells
    radii_nm, numbers = shells.radii_nm[:, -1], np.abs(shells.number_per_mL)
    is_rare = _are_least(numbers * radii_nm**3 / (1 + radii_nm / _SATURATING_NM), share)
    if with_field:  # its weight is an area: the particle's own nearby, and the same for all far away
        is_rare &= _are_least(numbers * radii_nm**2, share) & _are_least(numbers, share)
    return Shells(*(part[~is_rare] for part in shells)) if is_rare.any() else shells


def _are_least(weights: np.ndarray, share: float) -> np.ndarray:
    """Marks the smallest `weights`, which together are at most this `share` of all."""
    ascending = np.sort(weights)
    return weights < ascending[ascending.cumsum().searchsorted(share * weights.sum())]
