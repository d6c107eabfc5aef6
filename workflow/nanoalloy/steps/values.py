"""What the profile and Mie steps give. Apart from the steps, so that tables are made without loading numba."""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True, eq=False)
class Profile:
    """Statistics that do not exist, because there is no particle, are NaN."""

    zones: np.ndarray  # the edges in Λ of the stretches over which the composition is smooth
    radius_nm: np.ndarray
    gold_fraction: np.ndarray
    time_s: np.ndarray
    concentrations_mM: np.ndarray
    distribution: np.ndarray  # rows of radius in nm, gold fraction, and number per mL and nm
    number_per_mL: float
    mean_radius_nm: float = np.nan
    sd_radius_nm: float = np.nan
    mean_gold_fraction: float = np.nan
    surface_gold_fraction: float = np.nan


@dataclass(frozen=True, eq=False)
class Spectra:
    """Each array's first row is the end of growth, and one follows for each of `optics.times_s`."""

    scattering_nm2: np.ndarray
    absorption_nm2: np.ndarray
    number_per_mL: np.ndarray
    peaks: np.ndarray  # rows of `Peak`
    colours: np.ndarray  # rows of sRGB from 0 to 1, or NaN
    uniform_extinction_nm2: np.ndarray  # the end of growth only
    uniform_peak_nm: float
    error: float
