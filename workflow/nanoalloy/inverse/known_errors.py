"""What each known error of the instrument and of the model would do to the fitted spectra."""

import math
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

import optics
from nanoalloy.errors import NanoalloyError, collected_warnings, warn
from nanoalloy.inverse.fit import Fitted
from nanoalloy.model.optical.constants import Indices
from nanoalloy.study.case import Case
from nanoalloy.study.dotted import value_at, with_values
from nanoalloy.study.fit_keys import KnownErrors
from nanoalloy.study.keys import canonical_key

ASPECT_RATIO = "optics.aspect_ratio"
PUBLISHED_CONSTANTS = ("rioux", "mcpeak")

_SPREADS = ("particle.spread", "particle.shell_spread", "growth.rate_spread")
# Silver's errors over gold's. Its extra damping is the larger, and the preset misses its measured peaks by up to 20 nm.
_SILVER_DAMPING, _SILVER_SHIFT = 2.0, 4.0
# Leftover reagents absorb in the ultraviolet: this many times the baseline's error at 330 nm, and 1/e of it 40 nm on.
_REAGENTS_OVER_BASELINE, _REAGENTS_AT_NM, _REAGENTS_DECAY_NM = 8.0, 330.0, 40.0
_OWN_SHARE, _COMMON_SHARE = 0.6, 0.8  # of each part of the optical constants' error; their squares add up to 1
_ROUNDING = 1e-9  # as a share of the highest absorbance; so little is the effect of a metal that is not there
_STEP = 0.2  # of differences, in standard deviations


class Doubt(NamedTuple):
    """How far a key may lie from the value that the study has `stated`. All are in the key's unit."""

    stated: float
    deviation: float
    lowest: float
    highest: float

    def size(self, value: float) -> float:
        """How many standard deviations the `value` lies above the stated one."""
        return (value - self.stated) / self.deviation

    def value(self, size: float) -> float:
        """The value that lies so many standard deviations above the stated one, within the limits."""
        return float(np.clip(self.stated + size * self.deviation, self.lowest, self.highest))


@dataclass(frozen=True, eq=False)
class KnownError:
    """One independent error. Several may have one `name`, as a baseline's height and its tilt do.

    Most effects are simply added to the spectrum. An error that bends the spectrum too much for that has a `doubt`, and
    the fit moves its `key` instead.
    """

    name: str  # in `fit.errors`
    effect: np.ndarray  # of one standard deviation, on the absorbance at each point
    key: str = ""  # of the study, if it is a key that may be wrong
    doubt: Doubt | None = None


def known_errors(fitted: Fitted, sizes: KnownErrors) -> list[KnownError]:
    """The errors that change the spectra. A key that the fit has free needs no error, and gets none."""
    with collected_warnings():  # they would be about cases that the user never wrote
        errors = [
            *_of_instrument(fitted, sizes),
            *_of_moved_keys(fitted, sizes),
            *_of_spreads_and_mixing(fitted, sizes),
        ]
    if sizes.constants and _is_tabulated(fitted.comparison.wavelength_nm):
        with collected_warnings():
            errors += _of_constants(fitted, sizes.constants)
    elif sizes.constants:
        warn("fit.range_nm reaches past the built-in optical constants, so the intervals leave out their error.")
    return [error for error in errors if np.abs(error.effect).max() > _ROUNDING * fitted.comparison.highest]


def _of_instrument(fitted: Fitted, sizes: KnownErrors) -> Iterator[KnownError]:
    comparison, wavelength_nm = fitted.comparison, fitted.comparison.wavelength_nm
    if not comparison.settings.scale:
        yield KnownError("height", sizes.height * fitted.model)

    spectra = zip(comparison.by_spectrum(fitted.model), comparison.by_spectrum(wavelength_nm), strict=True)
    slope_per_nm = np.concatenate([np.gradient(absorbance, at_nm) for absorbance, at_nm in spectra])
    shift_nm = sizes.wavelength_nm * (1 + (_SILVER_SHIFT - 1) * comparison.silver_fraction(fitted.case))
    yield KnownError("wavelength_nm", shift_nm * slope_per_nm)

    baseline = sizes.baseline * comparison.highest
    if not comparison.settings.baseline:
        yield KnownError("baseline", np.full(wavelength_nm.size, baseline))
    tilt = (wavelength_nm - wavelength_nm.mean()) / (np.ptp(wavelength_nm) / 2)
    reagents = _REAGENTS_OVER_BASELINE * np.exp((_REAGENTS_AT_NM - wavelength_nm) / _REAGENTS_DECAY_NM)
    yield KnownError("baseline", baseline * tilt)
    yield KnownError("baseline", baseline * reagents)


def _of_moved_keys(fitted: Fitted, sizes: KnownErrors) -> Iterator[KnownError]:
    """The electrons' keys and the elongation. A key that has its own value in some flask is taken as known."""
    of_flasks = {key for one in fitted.comparison.measurements for key, _ in one.differences}
    for name, key, deviation, lowest, highest in (
        ("damping_eV", "optics.extra_damping_eV.Au", sizes.damping_eV, 0, 10),
        ("damping_eV", "optics.extra_damping_eV.Ag", _SILVER_DAMPING * sizes.damping_eV, 0, 10),
        ("surface_damping", "optics.surface_damping", sizes.surface_damping, 0, 100),
        ("surface_screening_nm", "optics.surface_screening_nm", sizes.surface_screening_nm, 0, 2),
        ("aspect_ratio", ASPECT_RATIO, sizes.aspect_ratio, 1, 3),
    ):
        if deviation and not _is_among(key, [*fitted.space.keys, *of_flasks]):
            doubt = Doubt(value_at(fitted.space.first, key), deviation, lowest, highest)
            yield KnownError(name, deviation * _slope(fitted, key, doubt), key, doubt)


def _slope(fitted: Fitted, key: str, doubt: Doubt) -> np.ndarray:
    """The model's slope in the key, for each of its units."""
    here = value_at(fitted.case, key)
    there = here + _STEP * doubt.deviation
    if key == ASPECT_RATIO:  # a sphere's spectrum changes only in second order, so a short step would see nothing
        there = max(there, doubt.lowest + doubt.deviation)
    if there > doubt.highest:
        there = here - _STEP * doubt.deviation
    change = fitted.comparison.predicted(with_values(fitted.case, {key: there})) - fitted.predicted
    return fitted.scale * change / (there - here)


def _of_spreads_and_mixing(fitted: Fitted, sizes: KnownErrors) -> Iterator[KnownError]:
    case = fitted.case
    for key in (*_SPREADS, *(f"{sol}.spread" for sol in case.sols)):
        yield from _of_a_further_width(fitted, "spread", key, sizes.spread)
    if case.particle and case.particle.shells and case.particle.core.index is None:
        yield from _of_a_further_width(fitted, "mixing_nm", "ageing.diffusion_length_nm", sizes.mixing_nm)


def _of_a_further_width(fitted: Fitted, name: str, key: str, width: float) -> Iterator[KnownError]:
    """Widths add in quadrature. There is no such error if the key is free, or if this study cannot have it."""

    def widened(flask: Case) -> Case:
        own_key = canonical_key(flask, key)
        return with_values(flask, {own_key: math.hypot(value_at(flask, own_key) or 0.0, width)})

    if width and not _is_among(key, fitted.space.keys):
        with suppress(NanoalloyError):
            change = fitted.comparison.predicted(fitted.case, widened) - fitted.predicted
            yield KnownError(name, fitted.scale * change, key)


def _is_among(key: str, keys: Iterable[str]) -> bool:
    """Whether the key, or a block that holds it, is one of the `keys`."""
    return any(f"{key}.".startswith(f"{other}.") for other in keys)


def _of_constants(fitted: Fitted, size: float) -> list[KnownError]:
    """A `size` of 1 is the difference between the two published sets of optical constants.

    Its four parts are correlated errors: each has a share of its own, and all have one in common. Were they
    independent, the other published set would be as unlikely as one error of 2σ, and the fitted values would stand in.
    """
    comparison, case = fitted.comparison, fitted.case
    one, other = (comparison.indices_of(with_values(case, {"optics.material": name})) for name in PUBLISHED_CONSTANTS)
    is_own = case.optics.material == PUBLISHED_CONSTANTS[0]
    spectra = [fitted.predicted if is_own else comparison.predicted(case, constants=one)]
    spectra += [comparison.predicted(case, constants=step) for step in _steps_between(one, other)]
    changes = [*(_OWN_SHARE * np.diff(spectra, axis=0)), _COMMON_SHARE * (spectra[-1] - spectra[0])]
    return [KnownError("constants", size * fitted.scale * change) for change in changes]


def _steps_between(one: Indices, other: Indices) -> Iterator[Indices]:
    """In four steps: the real and the imaginary part of gold's and of silver's permittivity.

    An alloy with the gold fraction f has f times gold's difference, and 1 − f times silver's.
    """
    of_silver, of_gold = other.permittivity([0.0, 1.0]) - one.permittivity([0.0, 1.0])
    for difference, share_at_zero, share_per_f in ((of_gold, 0, 1), (of_silver, 1, -1)):
        for part in (difference.real, 1j * difference.imag):
            coefficients = one.coefficients.copy()  # of 1, (f − knot), (f − knot)² and (f − knot)³
            coefficients[:, 0] += np.outer(share_at_zero + share_per_f * one.knots[:-1], part)
            coefficients[:, 1] += share_per_f * part
            one = replace(one, coefficients=coefficients)
            yield one


def _is_tabulated(wavelength_nm: np.ndarray) -> bool:
    ranges_nm = map(optics.wavelength_range_nm, PUBLISHED_CONSTANTS)
    return all(low <= wavelength_nm.min() and wavelength_nm.max() <= high for low, high in ranges_nm)
