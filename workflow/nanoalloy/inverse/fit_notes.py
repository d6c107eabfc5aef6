"""A fit in a few plain lines: what it cannot tell, what it has found, and then the doubts, the gravest first."""

from collections.abc import Iterable, Iterator

import numpy as np

from nanoalloy.errors import collected_warnings
from nanoalloy.inverse.fit import Fitted
from nanoalloy.inverse.known_errors import ASPECT_RATIO, PUBLISHED_CONSTANTS, KnownError, known_errors
from nanoalloy.inverse.noise import points_as_one
from nanoalloy.inverse.search import Minimum, at_bound
from nanoalloy.inverse.uncertainty import VISIBLE_MISFIT, Assessment, Estimate
from nanoalloy.study.dotted import value_at
from nanoalloy.study.fit_keys import KnownErrors
from nanoalloy.study.keys import spoken_key
from nanoalloy.study.labels import estimate_in_words, quantity, setting_in_words, significant, with_unit

# What a value's doubt or a misfit comes from, by the name of the known error.
CAUSES = {
    None: "noise and misfit",
    "height": "the amount of metal",
    "wavelength_nm": "a shift of the band",
    "baseline": "the baseline",
    "damping_eV": "the width of the band",
    "surface_damping": "the damping at the surface",
    "surface_screening_nm": "the shift of small gold to the blue",
    "aspect_ratio": "elongated particles or small aggregates",
    "spread": "the spread of the sizes",
    "mixing_nm": "the mixing of core and shell",
    "constants": "the optical constants",
}

_GROSS_MISFIT = 0.05  # RMS, as a share of the highest absorbance; then the misfit matters more than any other doubt
_EXPLAINS = 0.6  # the share of the sum of squares that an error must take away to be named as the cause
_STRONG_CORRELATION = 0.95
_RIVAL_RMS = 1.5  # times the best; such a minimum fits nearly as well
# Shares of a parameter's range:
_DISTINCT = 0.03  # from the best fit to a rival
_UNTOLD = 0.5  # the standard deviation of a key about which the data say nothing


def fit_notes(assessment: Assessment) -> list[str]:
    """The first line is the verdict."""
    doubts = [*_bounds(assessment), *_main_doubt(assessment), *_haiss(assessment), *_rival(assessment)]
    misfit = [*_misfit(assessment), *_elongation(assessment)]
    is_grave = not assessment.is_explained or _share(assessment, assessment.fitted.residuals) > _GROSS_MISFIT
    return [*_answer(assessment), *([*misfit, *doubts] if is_grave else [*doubts, *misfit])]


def _name(assessment: Assessment, key: str) -> str:
    return f"the {quantity(spoken_key(assessment.fitted.case, key)).label}"


def _values_of(minimum: Minimum, keys: Iterable[str]) -> str:
    case = minimum.case
    return ", ".join(setting_in_words(spoken_key(case, key), significant(value_at(case, key))) for key in keys)


def _answer(assessment: Assessment) -> list[str]:
    """What is not determined has its interval alone. It comes first, unless it is only a scale or a baseline."""
    if not assessment.estimates:
        return ["Nothing is free: the figure overlays measurement and prediction."]
    known, unknown = [], []
    for estimate in assessment.estimates:
        key = spoken_key(assessment.fitted.case, estimate.parameter)
        value, interval = estimate_in_words(estimate.value, estimate.low, estimate.high)
        if estimate.identifiable:
            known.append(f"{setting_in_words(key, value)} ({interval})")
        else:
            unknown.append(f"the {quantity(key).label} (95 % interval: {with_unit(key, interval)})")
    lines = []
    if unknown:
        lines.append(f"These data do not determine {' or '.join(unknown)}.{_correlation(assessment)}")
    if known:
        lines.append(f"The best fit, with 95 % intervals, has {', '.join(known)}.")
    keys = assessment.fitted.space.keys
    are_keys_known = keys and all(one.identifiable for one in assessment.estimates if one.parameter in keys)
    return lines[::-1] if are_keys_known else lines


def _correlation(assessment: Assessment) -> str:
    """A sentence on the strongest correlation between two values, or "" if none is strong."""
    count = assessment.correction.value_count
    covariance = assessment.correction.covariance[:count, :count]
    deviations = np.sqrt(np.diag(covariance))
    strength = np.abs(np.triu(covariance / np.outer(deviations, deviations), 1))
    if strength.max(initial=0) < _STRONG_CORRELATION:
        return ""
    pair = np.unravel_index(strength.argmax(), strength.shape)
    one, other = (_name(assessment, assessment.estimates[i].parameter) for i in pair)
    return f" There is a strong correlation between {one} and {other}: measure one of them, and hold it fixed."


def _bounds(assessment: Assessment) -> Iterator[str]:
    placed = zip(assessment.fitted.space.parameters, map(at_bound, assessment.fitted.positions), strict=True)
    if stuck := [f"the {side} bound of {_name(assessment, parameter.key)}" for parameter, side in placed if side]:
        yield f"The fit ends at {' and '.join(stuck)}, so the best value may lie beyond. Check the bounds in fit.free."


def _main_doubt(assessment: Assessment) -> Iterator[str]:
    if assessment.is_explained and (widest := max(assessment.estimates, key=_relative_width, default=None)):
        doubt = f"The main doubt about {_name(assessment, widest.parameter)} comes from {CAUSES[widest.main_doubt]}."
        yield f"{doubt} If you know that better, lower fit.errors.{widest.main_doubt}." if widest.main_doubt else doubt


def _haiss(assessment: Assessment) -> Iterator[str]:
    if not np.isnan(haiss_nm := assessment.correction.haiss_nm):
        yield (
            f"Haiss's rule gives {haiss_nm:.0f} nm, which counts as one more measurement. "
            "If the gold is not in citrate, set `fit.haiss_rule: false`."
        )


def _relative_width(estimate: Estimate) -> float:
    """A baseline is near zero and seldom of interest, so it comes last."""
    is_compared = estimate.parameter != "baseline" and estimate.value
    return (estimate.high - estimate.low) / abs(estimate.value) if is_compared else 0.0


def _rival(assessment: Assessment) -> Iterator[str]:
    """The best minimum outside the best fit's own valley. Keys about which the data say nothing do not count."""
    best, space = assessment.minima[0], assessment.fitted.space
    told = [i for i in range(len(space.parameters)) if assessment.correction.deviations[i] < _UNTOLD]

    def differs(other: Minimum) -> bool:
        apart = np.abs(other.positions - best.positions)[told].max(initial=0)
        return bool(apart > _DISTINCT) or other.chosen != best.chosen

    close = (one for one in assessment.minima if one in assessment.equals or one.rms <= _RIVAL_RMS * best.rms)
    if rival := next(filter(differs, close), None):
        values = _values_of(rival, [*(space.parameters[i].key for i in told), *space.choices])
        yield f"A rival minimum fits {'as well' if rival in assessment.equals else 'nearly as well'}: {values}."


def _share(assessment: Assessment, residuals: np.ndarray) -> float:
    """The RMS of the `residuals`, as a share of the highest absorbance."""
    return float(np.sqrt(np.mean(residuals**2)) / assessment.fitted.comparison.highest)


def _misfit(assessment: Assessment) -> Iterator[str]:
    fitted, correction = assessment.fitted, assessment.correction
    share = _share(assessment, fitted.residuals)
    is_systematic = points_as_one(fitted.residuals, fitted.comparison.highest) > 1
    if assessment.is_explained and not (is_systematic and share > VISIBLE_MISFIT):
        yield f"The residuals' RMS is {100 * share:.2f} % of the highest absorbance."
        return
    sentences = [f"The model misfits by {100 * share:.1f} % of the highest absorbance (RMS)."]
    if correction.errors:
        left = _share(assessment, correction.residuals)
        sentences.append(f"With the known errors fitted too, {100 * left:.1f} % is left.")
    if not assessment.is_explained:
        sentences.append("That is more than errors of their usual size explain, so no value counts as determined.")
    cause = [] if assessment.may_be_aggregates else _likeliest_cause(assessment)
    # A wrong amount drives the other keys far off, where its own mark on the residuals is no longer plain.
    if share > _GROSS_MISFIT and not fitted.comparison.settings.scale and not (cause and cause[0].name == "height"):
        sentences.append("If the amount of metal is not known, set `fit.scale: true`.")
    sentences.append(_explanation(assessment, cause))
    if assessment.is_corrected and all(estimate.identifiable for estimate in assessment.estimates):
        closest = _values_of(assessment.minima[0], [parameter.key for parameter in fitted.space.parameters])
        sentences.append(f"The values allow for the known errors; the closest curve alone would give {closest}.")
    yield " ".join(sentences)


def _elongation(assessment: Assessment) -> Iterator[str]:
    if aspect_ratio := assessment.fitted.moved_keys.get(ASPECT_RATIO):
        yield (
            "The band's red side shows elongated particles or small aggregates. "
            f"So the model and the fitted study have `{ASPECT_RATIO}: {aspect_ratio:g}`."
        )


def _likeliest_cause(assessment: Assessment) -> list[KnownError]:
    """The errors of the one name which, were they as large as they liked, would explain most of the misfit, if any."""
    correction, residuals, usual = assessment.correction, assessment.fitted.residuals, KnownErrors()
    errors = correction.errors
    if assessment.fitted.comparison.settings.errors != usual:  # an error that was set to zero may still be the cause
        with collected_warnings():
            errors = known_errors(correction.fitted, usual)

    def left_by(cause: list[KnownError]) -> float:
        columns = np.column_stack([correction.fitted.jacobian, *(error.effect for error in cause)])
        left = residuals - columns @ np.linalg.lstsq(columns, residuals, rcond=1e-8)[0]
        return float(left @ left)

    likeliest = min(([error for error in errors if error.name == name] for name in CAUSES), key=left_by)
    return likeliest if left_by(likeliest) <= (1 - _EXPLAINS) * left_by([]) else []


def _explanation(assessment: Assessment, cause: list[KnownError]) -> str:
    if assessment.may_be_aggregates:
        return "The sol may have aggregated. Aggregates pass for larger particles, so sizes have no lower limit."
    if cause:
        return f"The likeliest cause is {CAUSES[cause[0].name]}. {_remedy(assessment.fitted, cause)}."
    if assessment.is_explained:
        return "No one known error explains it alone."
    return "No one known error explains it. Check the layers, and whether the sol has aggregated."


def _remedy(fitted: Fitted, cause: list[KnownError]) -> str:
    match cause[0].name:
        case "height":
            return "Check the amount of metal and fit.path_cm, or set `fit.scale: true` if the amount is not known"
        case "wavelength_nm":
            return "Check the spectrometer's wavelengths, and optics.medium or a coating, which also shift a band"
        case "baseline" if fitted.comparison.settings.baseline:
            return "Subtract a `blank`"
        case "baseline":
            return "Subtract a `blank`, or set `fit.baseline: true`"
        case "damping_eV":
            return "Free optics.extra_damping_eV" if fitted.case.optics.preset else "Set `optics.preset: colloid`"
        case "constants":
            return f"Try another optics.material, as {' or '.join(PUBLISHED_CONSTANTS)}"
        case _:
            return f"Free {' or '.join(error.key for error in cause)}"
