"""One answer for each sample, with a note wherever it needs one."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Annotated, NamedTuple

import numpy as np
from pydantic import Field
from scipy.ndimage import median_filter

from nanoalloy.errors import NanoalloyError
from nanoalloy.inverse.haiss import haiss_diameter_nm, is_bare_gold_in_water
from nanoalloy.inverse.sizing.candidates import (
    DIAMETER,
    GOLD,
    HOMOGENEOUS,
    SPREAD,
    Candidate,
    best_candidates,
    sample_of,
)
from nanoalloy.inverse.sizing.screening import measured_bands, screened
from nanoalloy.inverse.sizing.structures import Verdict, compared, hollow_rival, is_clearly_better
from nanoalloy.inverse.uncertainty import Assessment
from nanoalloy.model.bands import Feature
from nanoalloy.reading.spectra.reader import Spectrum, light_path_cm
from nanoalloy.study.case import Case
from nanoalloy.study.fields import Block, Fraction, Maybe, Number, Positive
from nanoalloy.study.labels import to_digits
from nanoalloy.study.optical import Index
from nanoalloy.study.particle import Particle
from nanoalloy.units import metal_mM

_HOPELESS_MISFIT = 0.05  # with the known errors fitted, as a share of the highest absorbance
_MAY_BE_HOLLOW_NM = 45.0  # a cavity shifts the band to the red, so it passes only for a solid particle this large
_HOLLOW_SIZE_FACTOR = 1.7  # a hollow particle's spectrum tells its proportions, but its size only to this factor
_LEAST_SIZE_FACTOR = 1.15  # to either end of an interval, since the spread of the sizes is only assumed
_BROAD_ASPECT_RATIO = 1.2  # sols that a microscope shows to be narrow stay below it
_WIDEST_TELLING = 4.0  # an interval's high end over its low end
_WIDEST_GOLD = 0.3  # of an interval of gold fractions that tells something
# A blank may be missing if the red end stays above this share of the peak, and falls by less than that over 50 nm.
_LEAST_BASELINE, _MOST_FALL, _LEVEL_OVER_NM = 0.1, 0.05, 50.0


class Conditions(Block):
    """What is known of all samples."""

    gold_fraction: Maybe[Fraction] = None
    path_cm: Maybe[Positive] = None
    dilution: Annotated[Number, Field(ge=1)] = 1.0
    medium: Index = "water"


class Interval(NamedTuple):
    """The best value, and the ends of those that would fit too."""

    best: float
    low: float
    high: float


@dataclass(frozen=True, eq=False)
class Found:
    """The particles that fit a sample."""

    case: Case  # of 1 mM of them
    diameter_nm: Interval
    gold_fraction: Interval
    metal_mM: float  # in the cuvette
    model: Spectrum  # with the known errors
    haiss_diameter_nm: float
    may_be_hollow: bool

    @property
    def particle(self) -> Particle:
        assert self.case.particle
        return self.case.particle

    @property
    def size_is_told(self) -> bool:
        _, low_nm, high_nm = self.diameter_nm
        is_inside = low_nm > DIAMETER.low and high_nm < DIAMETER.high
        return bool(is_inside and high_nm <= _WIDEST_TELLING * low_nm and not self.may_be_hollow)

    @property
    def size_limits(self) -> str:
        """The interval in words, without an end that is only that of the search."""
        low_nm, high_nm = self.diameter_nm.low, self.diameter_nm.high
        low, high = (f"{to_digits(nm, 2):g} nm" for nm in (low_nm, high_nm))
        if high_nm >= DIAMETER.high:
            return f"above {low}" if low_nm > DIAMETER.low else ""
        return f"between {low} and {high}" if low_nm > DIAMETER.low else f"below {high}"

    @property
    def gold_interval(self) -> tuple[float, float]:
        """The lowest and the highest gold fraction, rounded outwards to two decimals."""
        _, least, most = self.gold_fraction
        return math.floor(round(100 * least, 6)) / 100, math.ceil(round(100 * most, 6)) / 100

    @property
    def number_per_mL(self) -> float:
        mean_cube_nm3 = (self.diameter_nm.best / 2) ** 3 * math.exp(4.5 * SPREAD**2)  # ⟨r³⟩ of a lognormal distribution
        return self.metal_mM / metal_mM(mean_cube_nm3)


@dataclass(frozen=True, eq=False)
class Sized:
    """A sample that could not be sized has its note, and perhaps the misfit that was too large."""

    spectrum: Spectrum
    note: str
    misfit: float = math.nan  # RMS, as a share of the spectrum's span
    found: Found | None = None
    structure: str | None = None
    bands: list[Feature] = field(default_factory=list)  # as measured


def sized(spectrum: Spectrum, conditions: Conditions) -> Sized:
    """All that one spectrum tells of its particles. What goes wrong becomes the note."""
    try:
        return _sized(spectrum, conditions)
    except NanoalloyError as reason:
        return Sized(spectrum, f"no size: {reason}")


def _sized(measured: Spectrum, conditions: Conditions) -> Sized:
    usable, given = screened(measured), conditions.gold_fraction
    sample = sample_of(usable.whole, conditions.medium, light_path_cm(measured, conditions.path_cm))
    verdict = Verdict(HOMOGENEOUS, [], given) if given in (0, 1) else compared(sample, given)
    if verdict.pure_metal is None:
        best = verdict.possible[0]
    else:
        sample = replace(sample, spectrum=usable.for_size)
        (best,) = best_candidates(sample, [HOMOGENEOUS], verdict.pure_metal)

    is_hopeless = best.misfit > _HOPELESS_MISFIT or best.correction.fitted.scale <= 0
    hollow = hollow_rival(sample, best, given) if is_hopeless or best.diameter_nm > _MAY_BE_HOLLOW_NM else None
    if is_hopeless:
        note = "; ".join([_refusal(hollow, given, sample.spectrum), *usable.notes])
        return Sized(measured, note, _misfit(best.correction.residuals, sample.spectrum))

    assessment = best.assessed()
    found = _found(measured, assessment, verdict, hollow, given)
    notes = [
        *usable.notes,
        *_limits_of_telling(found, is_gold_fitted=GOLD.key in assessment.fitted.space.keys),
        _doubt_of_shape(assessment, found, sample.spectrum),
        f"it may be hollow, as {_in_words(hollow)} fits as well" if hollow else _doubt_of_structure(verdict),
    ]
    misfit = _misfit(assessment.correction.residuals, sample.spectrum)
    structure = None if hollow and is_clearly_better(hollow, best) else verdict.structure
    return Sized(measured, "; ".join(filter(None, notes)), misfit, found, structure, measured_bands(usable))


def _misfit(residuals: np.ndarray, spectrum: Spectrum) -> float:
    return float(np.sqrt(np.mean(residuals**2)) / np.ptp(spectrum.absorbance))


def _found(
    measured: Spectrum, assessment: Assessment, verdict: Verdict, hollow: Candidate | None, given: float | None
) -> Found:
    """The intervals are the fit's, stretched to hold the other structures that fit as well."""
    estimates = {estimate.parameter: estimate for estimate in assessment.estimates}
    diameter = estimates[DIAMETER.key]
    diameters_nm = [diameter.low, diameter.high]
    diameters_nm += [diameter.value / _LEAST_SIZE_FACTOR, diameter.value * _LEAST_SIZE_FACTOR]
    if verdict.pure_metal is None:
        diameters_nm += [rival.diameter_nm for rival in verdict.possible[1:]]
    if hollow:
        diameters_nm.append(hollow.diameter_nm / _HOLLOW_SIZE_FACTOR)

    gold = given if verdict.pure_metal is None else verdict.pure_metal
    fractions = [one.gold_fraction for one in (*verdict.possible, hollow) if one and given is None]
    if gold is None:
        gold = estimates[GOLD.key].value
        fractions += [estimates[GOLD.key].low, estimates[GOLD.key].high]

    # Where the closest curve's values are kept, there is no error to show, and no elongation.
    if assessment.is_corrected:
        fitted, (*_, scale, _baseline) = assessment.correction.best, assessment.correction.values
    else:
        fitted, scale = assessment.fitted, assessment.fitted.scale
    return Found(
        fitted.case,
        Interval(diameter.value, max(min(diameters_nm), DIAMETER.low), min(max(diameters_nm), DIAMETER.high)),
        Interval(gold, min([gold, *fractions]), max([gold, *fractions])),
        float(scale),  # the case holds 1 mM
        Spectrum("model", fitted.comparison.wavelength_nm, assessment.with_errors),
        haiss_diameter_nm(measured) if is_bare_gold_in_water(fitted.case) else math.nan,
        hollow is not None,
    )


def _in_words(hollow: Candidate) -> str:
    return f"a particle of {hollow.diameter_nm:.0f} nm with a wall of {hollow.particle.thickness_nm:.2g} nm"


def _refusal(hollow: Candidate | None, given: float | None, spectrum: Spectrum) -> str:
    kind = "gold and silver" if given is None else "that gold fraction"
    if hollow:
        return f"no size: no solid spheres of {kind} give this spectrum. It may be hollow, as {_in_words(hollow)} fits"
    return f"no size: no spheres of {kind} give this spectrum. It is something else, or {_aggregated(spectrum)}"


def _limits_of_telling(found: Found, is_gold_fitted: bool) -> Iterator[str]:
    least_gold, most_gold = found.gold_interval
    share = f"the gold fraction ({least_gold:.2f} to {most_gold:.2f})"
    if not found.size_is_told:
        only = f", only that it is {found.size_limits}" if found.size_limits else ""
        yield f"the spectrum cannot tell the size{only}"
    if is_gold_fitted and most_gold - least_gold <= _WIDEST_GOLD:
        yield f"{share} is better known than the size" if found.size_is_told else f"{share} is known"


def _doubt_of_shape(assessment: Assessment, found: Found, spectrum: Spectrum) -> str:
    if assessment.may_be_aggregates:
        return _aggregated(spectrum)
    if not assessment.is_explained:
        return "spheres fit poorly (aggregated or not spherical?)"
    if found.case.optics.aspect_ratio >= _BROAD_ASPECT_RATIO:
        return "the band is broad, as with a wide spread of sizes or shapes"
    return ""


def _aggregated(spectrum: Spectrum) -> str:
    """A missing blank is named too, if the spectrum levels off well above zero."""
    wavelength_nm, absorbance = spectrum.wavelength_nm, median_filter(spectrum.absorbance, 3)
    before, last = np.interp(wavelength_nm[-1] - np.array([_LEVEL_OVER_NM, 0]), wavelength_nm, absorbance)
    peak = absorbance.max()
    if last > _LEAST_BASELINE * peak and before - last < min(_MOST_FALL * peak, last / 4):
        return "looks aggregated or not spherical (or lacks its blank)"
    return "looks aggregated or not spherical"


def _doubt_of_structure(verdict: Verdict) -> str:
    names = [one.structure for one in verdict.possible]
    if verdict.structure:
        return f"{names[1]} fits nearly as well, but is seldom made" if len(names) > 1 else ""
    doubt = "the spectrum does not show the structure"
    return f"{doubt} ({' or '.join(names)})" if len(names) == 2 else doubt
