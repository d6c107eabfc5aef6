"""Step 4: spectra by layered-sphere Mie theory, of the finished particles and on the way to them."""

from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

import optics
from nanoalloy.errors import about, warn
from nanoalloy.model.bands import Band, all_bands, bands_and_shoulders, dipole_is_out_of_range, find_peak, main_bands
from nanoalloy.model.colloid import Colloid, When
from nanoalloy.model.optical.application import in_laser_light, sensitivity_nm_per_RIU
from nanoalloy.model.optical.average import Average, Ensemble
from nanoalloy.model.optical.constants import Indices
from nanoalloy.model.optical.coverage import check_application
from nanoalloy.model.optical.kernel_check import checked_kernels
from nanoalloy.model.optical.time_course import NEIGHBOURS, averages_over_time
from nanoalloy.model.particles import colloid_of, families_at, moments, synthesis_of
from nanoalloy.model.peak_error import Kind, kind_of, peak_error_nm
from nanoalloy.model.synthesis import Grown
from nanoalloy.steps.values import Features, Profile, Spectra
from nanoalloy.study.case import Case
from nanoalloy.units import ABSORBANCE_PER_CM_PER_NM2_PER_ML

_COURSE_TOLERANCE = 1e-3  # only the bands are taken from those spectra


class _Uses(NamedTuple):
    """The numbers that `application` asks for, as `Spectra` names them, and the error of their average."""

    laser_nm: float = np.nan
    field_enhancement: float = np.nan
    absorbed_share: float = np.nan
    sensitivity_nm_per_RIU: float = np.nan
    error: float = 0.0


def spectra(case: Case, grown: Grown, profile: Profile, indices: Indices) -> Spectra:
    """The spectra of the product and of each moment on the way, with their bands and colours."""
    check_application(case.optics, case.application)
    with about("optics"):
        ensemble, colloid = _ensemble(case, indices), colloid_of(case, grown)
        whens = _during_growth(grown, [None, *(moment.when for moment in moments(case))])
        averages = _averages(ensemble, case, colloid, whens, _field_at(case))
        uniform = ensemble.as_homogeneous_alloy(averages[0], profile.mean_gold_fraction)[indices.asked]
        course = (
            _course(case, colloid, indices, _during_growth(grown, profile.peak_times_s)) if profile.protocol else []
        )

    if max(case.optics.times_s, default=0) > grown.end_time_s:
        warn("optics.times_s reaches past the end of growth (end_time_s); the final spectrum stands for those times.")

    grid_nm, asked = indices.wavelength_nm, indices.asked
    wavelength_nm, extinctions = grid_nm[asked], [average.extinction for average in averages]
    peak_nm, height_nm2, fwhm_nm = np.transpose([find_peak(wavelength_nm, values[asked]) for values in extinctions])
    bands = [all_bands(grid_nm, average.extinction, asked) for average in (*averages, *course)]
    dipole_nm, _, half_width_nm = np.transpose([found[-1] if found else Band() for found in bands])
    band_nm, band_nm2, band_width_nm = np.reshape(main_bands(bands[0]), (-1, 3)).T
    if _lacks_its_dipole(case, indices, averages[0], dipole_nm[0]):
        warn(
            f"optics.wavelength_nm: the dipole band has no maximum up to {wavelength_nm[-1]:g} nm, where the range "
            "ends. dipole_peak_nm then gives another band, or is empty. Raise optics.wavelength_nm.stop."
        )
    uses = _uses(case, colloid, peak_nm[0], dipole_nm[0])
    error = max(uses.error, *(average.error for average in averages))
    if error > case.optics.tolerance:
        warn("optics.tolerance was not met with the most shells and size nodes; spectrum_error says by how much.")
    return Spectra(
        wavelength_nm=wavelength_nm,
        times_s=np.array(case.optics.times_s, float),
        scattering_nm2=np.array([average.scattering[asked] for average in averages]),
        absorption_nm2=np.array([average.absorption[asked] for average in averages]),
        number_per_mL=np.array([average.number_per_mL for average in averages]),
        mean_radius_nm=np.array([average.mean_radius_nm for average in averages]),
        peak_nm=peak_nm,
        peak_extinction_nm2=height_nm2,
        fwhm_nm=fwhm_nm,
        dipole_peak_nm=dipole_nm[: len(averages)],
        half_width_nm=half_width_nm[: len(averages)],
        colours=np.array([colour(indices, average.absorbance_per_cm) for average in averages]),
        band_peak_nm=band_nm,
        band_extinction_nm2=band_nm2,
        band_half_width_nm=band_width_nm,
        course_peak_nm=dipole_nm[len(averages) :],
        features=_features(indices, [*averages, *course], bands),
        uniform_extinction_nm2=uniform,
        uniform_peak_nm=find_peak(wavelength_nm, uniform).wavelength_nm,
        scattering_colour=_scattering_colour(indices, averages[0]),
        near_field=np.empty(0) if averages[0].near_field is None else averages[0].near_field[asked],
        laser_nm=uses.laser_nm,
        field_enhancement=uses.field_enhancement,
        absorbed_share=uses.absorbed_share,
        sensitivity_nm_per_RIU=uses.sensitivity_nm_per_RIU,
        error=error,
        peak_error_nm=np.nan if np.isnan(dipole_nm[0]) else peak_error_nm(case.optics, measured_kind(profile)),
        kernel_check=checked_kernels(),
    )


def absorbance_at(case: Case, grown: Grown, indices: Indices, whens: Sequence[When]) -> np.ndarray:
    """The decadic absorbance per cm, a row for each moment and a column for each of `indices.wavelength_nm`."""
    averages = _averages(_ensemble(case, indices), case, colloid_of(case, grown), _during_growth(grown, whens))
    return np.array([average.absorbance_per_cm for average in averages])


def colour(indices: Indices, absorbance_per_cm: np.ndarray) -> np.ndarray:
    """sRGB behind 1 cm, or NaN if the wavelengths do not span the visible."""
    return optics.srgb(indices.wavelength_nm, absorbance_per_cm) if _spans_visible(indices) else np.full(3, np.nan)


def measured_kind(profile: Profile) -> Kind | None:
    """The kind of measured sol that the product is like, if any.

    A few large particles hardly widen the sizes by number, but they can make the spectrum. So the volume counts too.
    """
    spread = max(profile.sd_radius_nm / profile.mean_radius_nm, profile.spread_by_volume)
    return kind_of(profile.radius_nm, profile.gold_fraction, profile.mean_radius_nm, spread, profile.mean_gold_fraction)


def _scattering_colour(indices: Indices, product: Average) -> np.ndarray:
    if not _spans_visible(indices):
        return np.full(3, np.nan)
    return optics.scattered_srgb(indices.wavelength_nm, product.scattering)


def _spans_visible(indices: Indices) -> bool:
    return indices.wavelength_nm[0] <= optics.VISIBLE_NM[0] and optics.VISIBLE_NM[-1] <= indices.wavelength_nm[-1]


def _field_at(case: Case) -> float | None:
    """The distance in nm at which the near field is taken. None if it is not asked for, or does not hold."""
    return case.application.distance_nm if case.application and case.optics.aspect_ratio == 1 else None


def _uses(case: Case, colloid: Colloid, peak_nm: float, dipole_nm: float) -> _Uses:
    if case.application is None or not (families := families_at(case, colloid, None)):
        return _Uses()
    if case.optics.aspect_ratio > 1:
        warn("application: the near field holds for spheres only, so it is empty where optics.aspect_ratio is above 1.")
    particles = families, case.optics, synthesis_of(case).clear_core
    sensitivity = np.nan if np.isnan(dipole_nm) else sensitivity_nm_per_RIU(*particles, dipole_nm)
    laser_nm = case.application.laser_nm or peak_nm
    if np.isnan(laser_nm):
        warn("application: the spectrum has no peak to put the laser on. Give application.laser_nm.")
        return _Uses(sensitivity_nm_per_RIU=sensitivity)
    field, absorbed_share, error = in_laser_light(*particles, laser_nm, _field_at(case))
    return _Uses(laser_nm, field, absorbed_share, sensitivity, error)


def _lacks_its_dipole(case: Case, indices: Indices, product: Average, reddest_nm: float) -> bool:
    medium_index = float(optics.medium_index(case.optics.medium, 600.0))  # every named medium is known there
    circumference_nm = 2 * np.pi * medium_index * product.mean_radius_nm
    return dipole_is_out_of_range(indices.wavelength_nm, product.extinction, reddest_nm, circumference_nm)


def _features(indices: Indices, averages: Sequence[Average], bands: Sequence[list[Band]]) -> Features:
    found = [
        bands_and_shoulders(indices.wavelength_nm, average.extinction, indices.asked, own)
        for average, own in zip(averages, bands, strict=True)
    ]
    spectrum = np.repeat(np.arange(len(found)), list(map(len, found)))
    wavelength_nm, extinction_nm2, is_shoulder = np.reshape(list(chain(*found)), (-1, 3)).T
    number_per_mL = np.array([average.number_per_mL for average in averages])[spectrum]
    absorbance_per_cm = ABSORBANCE_PER_CM_PER_NM2_PER_ML * number_per_mL * extinction_nm2
    return Features(spectrum, is_shoulder > 0, wavelength_nm, extinction_nm2, absorbance_per_cm)


def _course(case: Case, colloid: Colloid, indices: Indices, whens: Sequence[When]) -> list[Average]:
    rough = _ensemble(case, indices, max(case.optics.tolerance, _COURSE_TOLERANCE))
    return _averages(rough, case, colloid, whens)


def _ensemble(case: Case, indices: Indices, tolerance: float | None = None) -> Ensemble:
    return Ensemble(indices, case.optics, tolerance, synthesis_of(case).clear_core)


def _during_growth(grown: Grown, whens: Sequence[When]) -> list[When]:
    """The `whens`, where each time after growth has stopped is the end."""
    return [None if isinstance(when, int | float) and when > grown.end_time_s else when for when in whens]


def _averages(
    ensemble: Ensemble, case: Case, colloid: Colloid, whens: Sequence[When], distance_nm: float | None = None
) -> list[Average]:
    """A moment that comes twice is computed once.

    With `distance_nm`, the finished particles get their near field too.
    """

    def average_at(when: When) -> Average:
        families = families_at(case, colloid, when, ensemble.tolerance)
        return ensemble.average(families, distance_nm if when is None else None)

    times_s = sorted({when for when in whens if isinstance(when, float)})
    found: dict[When, Average] = {}
    if len(times_s) > NEIGHBOURS and (progress := colloid.progress(np.array(times_s))):
        found |= averages_over_time(progress, average_at, ensemble.asked, ensemble.tolerance).items()
    found |= {when: average_at(when) for when in dict.fromkeys(whens) if when not in found}
    return [found[when] for when in whens]
