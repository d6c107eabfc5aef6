"""The size of citrate gold in water after Haiss et al., Anal. Chem. 79, 4215 (2007).

Mie theory cannot tell small particles from strongly damped ones. The rule knows how damped such sols really are.
"""

import math

import numpy as np

from nanoalloy.inverse.fit import Fitted
from nanoalloy.reading.spectra.reader import Spectrum
from nanoalloy.study.case import Case

DIAMETER_KEY, GOLD_KEY = "particle.core.diameter_nm", "particle.core.gold_fraction"

_LOG_ERROR = 0.2  # σ of ln d. It is 0.14 on the sols that the rule was fitted to, and is taken as larger on others
_DIAMETERS_NM = (4.0, 100.0)  # their 5 to 80 nm, widened by the rule's error
_PEAKS_NM = (505.0, 560.0)  # of such sols
_REFERENCE_NM = 450.0
_WATER_INDICES = (1.32, 1.35)


def is_bare_gold_in_water(case: Case) -> bool:
    """Whether the case is a given particle of the kind that the rule was made for."""
    particle, medium = case.particle, case.optics.medium
    is_in_water = medium == "water" if isinstance(medium, str) else _WATER_INDICES[0] <= medium <= _WATER_INDICES[1]
    is_gold = particle is not None and particle.core.gold_fraction == 1 and not particle.shells
    return is_gold and is_in_water and not case.optics.coating


def haiss_diameter_nm(spectrum: Spectrum, baseline: float = 0.0) -> float:
    """d = exp(3.00·A_peak/A_450 − 2.20) nm, after the absorbance `baseline` is taken off.

    It is NaN unless the spectrum is of the kind that the rule was fitted to.
    """
    wavelength_nm, absorbance = spectrum.wavelength_nm, spectrum.absorbance - baseline
    reference = np.interp(_REFERENCE_NM, wavelength_nm, absorbance, left=np.nan, right=np.nan)
    peak = np.argmax(np.where(wavelength_nm > _REFERENCE_NM, absorbance, -np.inf))
    if not (reference > 0 and _PEAKS_NM[0] <= wavelength_nm[peak] <= _PEAKS_NM[1] and peak < absorbance.size - 1):
        return math.nan
    log_diameter = 3.00 * absorbance[peak] / reference - 2.20
    smallest, largest = np.log(_DIAMETERS_NM)
    return math.exp(log_diameter) if smallest <= log_diameter <= largest else math.nan


def diameter_for(fitted: Fitted, baseline: float) -> float:
    """The rule's diameter in nm, if the fit seeks the size of bare gold in water from one spectrum; or else NaN."""
    first, *others = fitted.comparison.measurements
    free = fitted.space.keys
    seeks_size = DIAMETER_KEY in free and GOLD_KEY not in free and not others and not first.differences
    if not (fitted.comparison.settings.haiss_rule and seeks_size and is_bare_gold_in_water(fitted.case)):
        return math.nan
    # The model's red tail is a little high, so a baseline below zero counts only as far as the data go.
    return haiss_diameter_nm(first.spectrum, max(baseline, min(first.spectrum.absorbance.min(), 0)))


def as_datum(fitted: Fitted, haiss_nm: float) -> tuple[int, float, float]:
    """The diameter's place among the parameters, the slope of ln d / σ in its position, and ln(d_Haiss / d) / σ."""
    i, step = fitted.space.keys.index(DIAMETER_KEY), 1e-4
    diameter, position = fitted.space.parameters[i], fitted.positions[i]
    here_nm, near_nm = diameter.value(position), diameter.value(position + step)
    return i, math.log(near_nm / here_nm) / step / _LOG_ERROR, math.log(haiss_nm / here_nm) / _LOG_ERROR
