"""What the steps give. Apart from the steps, so that tables are made without loading those."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from nanoalloy.model.flask.record import ProtocolRecord
from nanoalloy.model.optical.kernel_check import KernelCheck

_PEAKS_PER_AXIS = 16


@dataclass(frozen=True)
class Outcome:
    """A step's value or why there is none, with the warnings of this step and those before it."""

    value: Any = None
    failure: str | None = None
    warnings: list[str] = field(default_factory=list)


@dataclass(frozen=True, eq=False)
class Profile:
    """What does not exist is NaN: the solution of a given particle, and the statistics of no particles.

    Where no growth rate is known, there is no `end_time_s`, and nothing over time.
    """

    end_time_s: float
    time_s: np.ndarray
    concentrations_mM: np.ndarray  # a row of gold and silver for each time
    final_mM: np.ndarray  # in the product, which for a reactor is the mixed outflow
    protocol: ProtocolRecord | None
    sample: np.ndarray  # the names of the protocol's measurements
    sample_time_s: np.ndarray
    radius_nm: np.ndarray
    gold_fraction: np.ndarray
    distribution: np.ndarray  # rows of radius in nm, gold fraction, and number per mL and nm
    number_per_mL: float
    mean_radius_nm: float = np.nan
    sd_radius_nm: float = np.nan
    spread_by_volume: float = np.nan  # the deviation of the sizes over their mean, where each counts by its volume
    mean_gold_fraction: float = np.nan
    surface_gold_fraction: float = np.nan
    metal_mg_per_mL: float = 0.0  # in the particles

    @property
    def rows_with_peak(self) -> np.ndarray:
        """The rows of a protocol's course that get a spectrum: some evenly in time, and some evenly in growth."""
        if self.protocol is None or not self.protocol.course.time_s.size:
            return np.empty(0, int)
        course, spaced = self.protocol.course, np.linspace(0, 1, _PEAKS_PER_AXIS)
        axes = course.time_s, np.maximum.accumulate(np.nan_to_num(course.mean_diameter_nm))
        rows = [np.searchsorted(axis, axis[0] + spaced * (axis[-1] - axis[0])) for axis in axes]
        return np.unique(np.minimum(rows, course.time_s.size - 1))

    @property
    def peak_times_s(self) -> list[float]:
        return [] if self.protocol is None else self.protocol.course.time_s[self.rows_with_peak].tolist()


@dataclass(frozen=True, eq=False)
class Features:
    """The bands and shoulders of several spectra, one after another, each from blue to red."""

    spectrum: np.ndarray  # counts the finished particles, then each moment, then each of `Profile.peak_times_s`
    is_shoulder: np.ndarray
    wavelength_nm: np.ndarray
    extinction_nm2: np.ndarray
    absorbance_per_cm: np.ndarray


@dataclass(frozen=True, eq=False)
class Spectra:
    """Cross-sections are per particle. A peak, width or colour that does not exist is NaN."""

    wavelength_nm: np.ndarray
    times_s: np.ndarray  # those that `optics.times_s` asks for

    # The finished particles, then each of `model.particles.moments`.
    scattering_nm2: np.ndarray
    absorption_nm2: np.ndarray
    number_per_mL: np.ndarray
    mean_radius_nm: np.ndarray
    peak_nm: np.ndarray
    peak_extinction_nm2: np.ndarray
    fwhm_nm: np.ndarray
    dipole_peak_nm: np.ndarray
    half_width_nm: np.ndarray
    colours: np.ndarray  # rows of sRGB from 0 to 1

    # Each band of the finished particles, from blue to red.
    band_peak_nm: np.ndarray
    band_extinction_nm2: np.ndarray
    band_half_width_nm: np.ndarray

    course_peak_nm: np.ndarray  # the dipole peak at each of `Profile.peak_times_s`
    features: Features

    # Finished particles of the same sizes and mean composition, as a homogeneous alloy.
    uniform_extinction_nm2: np.ndarray
    uniform_peak_nm: float

    # What the finished particles are good for. All but the colour need the block `application`.
    scattering_colour: np.ndarray  # sRGB from 0 to 1
    near_field: np.ndarray  # the mean |E|²/|E₀|² at each wavelength; empty unless the particles are spheres
    laser_nm: float  # the study's, or else the peak
    field_enhancement: float  # at the laser's wavelength
    absorbed_share: float  # of the extinction, at the laser's wavelength
    sensitivity_nm_per_RIU: float

    error: float  # of the numerics, as a share of the highest extinction; or of the highest field, if that is more
    peak_error_nm: float  # of the model, against measured sols
    kernel_check: KernelCheck  # on the machine that computed these spectra
