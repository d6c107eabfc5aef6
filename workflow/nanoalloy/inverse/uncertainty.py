"""What a fit can tell: its values, with 95 % intervals that allow for noise, misfit and the known errors."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy.stats import t as student

from nanoalloy.errors import collected_warnings
from nanoalloy.inverse.correction import Correction, covariance_from
from nanoalloy.inverse.fit import Fitted
from nanoalloy.inverse.known_errors import ASPECT_RATIO, known_errors
from nanoalloy.inverse.noise import systematic_rms
from nanoalloy.inverse.search import Minimum, at_bound
from nanoalloy.inverse.space import Parameter

VISIBLE_MISFIT = 0.005  # RMS, as a share of the highest absorbance; no measured sol is fitted so closely as it is

_WIDEST_IDENTIFIED = 0.5  # an interval's width over its value
_NEAR_ZERO = 0.2  # of a value's range; a smaller value counts as this, or it could never be identified
_MOST_WIDENING, _MOST_MISFIT_OVER_SHAPE = 2.0, 3.0  # beyond these, the known errors do not explain the spectrum

_LEAST_ELONGATION = 0.1  # of the aspect ratio; less is within the model's error
_MOST_ELONGATION = 0.38  # measured sols of single particles have needed no more
_LARGE_NM = 60.0  # the diameter from which particles scatter in the red, as aggregates do
_HIGH_TAIL = 0.2  # the lowest absorbance over the highest; single particles fall below it
_SIZE_ENDINGS = ("diameter_nm", "radius_nm")

# The search for an interval's end. Lengths are shares of the parameter's range.
_STRAIGHT = 0.06  # over so little, the model is as good as linear
_FIRST_REACH = 0.15
_MOST_TRIALS = 3
_CLOSE_ENOUGH = 0.2  # as a share of the end's distance
_MOST_EXTENSION = 2.5  # from one trial's reach to the next


@dataclass(frozen=True)
class Estimate:
    """A fitted value with its 95 % interval, in the unit of the `parameter`."""

    parameter: str
    value: float
    low: float
    high: float
    identifiable: bool
    main_doubt: str | None = None  # the name of a known error, or None for noise and misfit


@dataclass(frozen=True, eq=False)
class Assessment:
    """A fit's estimates, with all that its notes are written from."""

    fitted: Fitted  # the study at the estimates' values, and elongated if the data show that
    is_corrected: bool  # whether those are not the values of least squares
    is_explained: bool  # whether the known errors can account for the misfit
    may_be_aggregates: bool  # then it is not explained, and a diameter has no lower limit
    estimates: list[Estimate]
    correction: Correction
    minima: list[Minimum]  # of least squares, the best first
    equals: list[Minimum]  # the other minima that fit as well as the best

    @property
    def with_errors(self) -> np.ndarray:
        """The model's absorbance with the known errors as they were fitted; (points,)."""
        return self.fitted.comparison.measured - self.correction.residuals


def assess(least_squares: Fitted, minima: list[Minimum], correction: Correction) -> Assessment:
    """The intervals lie around the corrected values. Those of least squares are kept if they leave nothing to correct.

    Args:
        least_squares: The closest curve without the known errors.
        minima: All that come near it, itself first.
        correction: Its correction for the known errors.
    """
    parameters = least_squares.space.parameters
    quantile = student.ppf(0.975, least_squares.residuals.size - correction.value_count)
    halves, doubts = quantile * correction.deviations, _main_doubts(correction)
    intervals = [_interval(correction, i, quantile) for i in range(len(parameters))]
    is_corrected = bool(parameters and correction.errors) and not _is_as_good_as_corrected(least_squares, intervals)
    fitted = _at_corrected_values(least_squares, correction) if is_corrected else least_squares
    may_be_aggregates = _may_be_aggregates(least_squares, correction)
    equals = _equals(minima, correction, quantile)

    estimates = []
    for i, parameter in enumerate(parameters):
        reached = [*intervals[i], *(one.positions[i] + sign * halves[i] for one in equals for sign in (-1, 1))]
        if may_be_aggregates and parameter.key.endswith(_SIZE_ENDINGS):
            reached.append(0.0)
        estimates.append(_of_parameter(parameter, fitted.positions[i], reached, doubts[i]))
    estimates += _of_scale_and_baseline(fitted, correction.values, halves, doubts)
    for key in fitted.space.counts:
        counts = [minimum.chosen[key] for minimum in (minima[0], *equals)]
        estimates.append(Estimate(key, counts[0], min(counts), max(counts), len(set(counts)) == 1))

    is_explained = _is_explained(correction) and not may_be_aggregates
    if not is_explained:
        estimates = [replace(estimate, identifiable=False) for estimate in estimates]
    return Assessment(fitted, is_corrected, is_explained, may_be_aggregates, estimates, correction, minima, equals)


def _interval(correction: Correction, i: int, quantile: float) -> tuple[float, float]:
    """The positions of parameter `i` at which χ² has risen by (`quantile` × widening)², with all else fitted again."""
    half = quantile * correction.deviations[i]
    if half < _STRAIGHT:
        return correction.values[i] - half, correction.values[i] + half
    reach = min(half, _FIRST_REACH)
    return _end_of_interval(correction, i, -reach, quantile), _end_of_interval(correction, i, reach, quantile)


def _end_of_interval(correction: Correction, i: int, reach: float, quantile: float) -> float:
    """Follow the valley of χ² outwards from the best position of parameter `i`, at first as far as `reach`.

    The rise is the root of χ²'s growth, as a share of what is sought. It is straight in a linear problem, and
    steepens where a size begins to show. Interpolating its root therefore errs on the side of a wide interval.
    """
    centre, least = correction.values[i], correction.solution.chi_squared
    nearest, step = (
        correction,
        correction.solution.step,
    )  # the last trial inside, and its step into the valley
    inside, outside = (0.0, 0.0), None  # each a reach with its rise
    for _ in range(_MOST_TRIALS):
        reach = float(np.clip(centre + reach, 0, 1) - centre)
        way = centre + reach - nearest.fitted.positions[i] - step[i]
        along_valley = nearest.covariance[i] / nearest.covariance[i, i]
        if abs(way) < 1e-6 or (place := nearest.after(step + way * along_valley)) is None:
            break
        with collected_warnings():
            trial = replace(correction, fitted=place, errors=known_errors(place, place.comparison.settings.errors))
        there = trial.solved_from(place, held=[i])
        rise = math.sqrt(max(there.chi_squared - least, 0)) / (quantile * correction.widening)
        if abs(rise - 1) < _CLOSE_ENOUGH:
            return centre + reach / rise
        if rise < 1:
            inside, nearest, step = (reach, rise), trial, there.step
        else:
            outside = reach, rise
        if outside:
            reach = float(np.interp(1, np.sqrt([inside[1], outside[1]]), [inside[0], outside[0]]))
        else:
            reach /= max(rise, 1 / _MOST_EXTENSION)
    return centre + reach


def _main_doubts(correction: Correction) -> list[str | None]:
    """For each value, the name of the error that moves it most, or None for noise and misfit.

    Without the errors, the values have the covariance C = (JᵀJ / variance + prior)⁻¹. An error moves them by
    C·Jᵀ·E / variance for each η, and counts as large as the data allow it, √⟨η²⟩.
    """
    jacobian, variance = correction.fitted.jacobian, correction.variance
    prior = correction.prior_weights[: correction.value_count] ** 2
    alone = covariance_from(jacobian.T @ jacobian / variance + np.diag(prior))
    squares: dict[str | None, np.ndarray] = {None: np.diag(alone)}
    mean_squares = correction.error_sizes**2 + correction.error_variances
    for error, mean_square in zip(correction.errors, mean_squares, strict=True):
        response = alone @ (jacobian.T @ error.effect) / variance
        squares[error.name] = squares.get(error.name, 0) + mean_square * response**2
    return [max(squares, key=lambda name: squares[name][i]) for i in range(correction.value_count)]


def _equals(minima: list[Minimum], correction: Correction, quantile: float) -> list[Minimum]:
    """The errors could favour a rival by as much as they take from the best fit's own residuals."""
    best, *rivals = minima
    explained = max(best.cost - correction.residuals @ correction.residuals, 0)
    return [rival for rival in rivals if rival.cost <= best.cost + quantile**2 * correction.variance + explained]


def _is_as_good_as_corrected(least_squares: Fitted, intervals: list[tuple[float, float]]) -> bool:
    is_close = systematic_rms(least_squares.residuals) <= VISIBLE_MISFIT * least_squares.comparison.highest
    placed = zip(least_squares.positions, intervals, strict=True)
    return is_close and all(low <= position <= high for position, (low, high) in placed)


def _at_corrected_values(least_squares: Fitted, correction: Correction) -> Fitted:
    """Of the known errors, the study keeps only a clear elongation, which belongs to the particles themselves."""
    stated, found = least_squares.case.optics.aspect_ratio, round(correction.best.case.optics.aspect_ratio, 2)
    errors = zip(correction.errors, correction.error_sizes, correction.error_variances, strict=True)
    is_significant = any(error.key == ASPECT_RATIO and size**2 > 4 * variance for error, size, variance in errors)
    kept = {ASPECT_RATIO: found} if is_significant and found - stated >= _LEAST_ELONGATION else {}
    return replace(least_squares, positions=correction.best.positions, moved_keys=kept)


def _is_explained(correction: Correction) -> bool:
    usual_misfit = max(correction.fitted.comparison.settings.errors.shape, VISIBLE_MISFIT)
    return correction.widening <= _MOST_WIDENING and correction.misfit <= _MOST_MISFIT_OVER_SHAPE * usual_misfit


def _may_be_aggregates(least_squares: Fitted, correction: Correction) -> bool:
    """Aggregates absorb in the red. They pass for very elongated particles, or for larger ones by any amount.

    Unless the fit is very close, large ones are believed only if the known errors explain the spectrum, and it falls
    off towards zero.
    """
    best, measured = correction.best, least_squares.comparison.measured
    diameters_nm = [
        parameter.value(position) * (2 if parameter.key.endswith("radius_nm") else 1)
        for parameter, position in zip(best.space.parameters, best.positions, strict=True)
        if parameter.key.endswith(_SIZE_ENDINGS)
    ]
    is_large = max(diameters_nm, default=0) > _LARGE_NM
    is_odd = measured.min() > _HIGH_TAIL * measured.max() or not _is_explained(correction)
    is_too_long = best.case.optics.aspect_ratio - least_squares.case.optics.aspect_ratio > _MOST_ELONGATION
    return bool(correction.misfit > VISIBLE_MISFIT and (is_too_long or (is_large and is_odd)))


def _of_parameter(parameter: Parameter, position: float, reached: list[float], doubt: str | None) -> Estimate:
    """The interval holds all positions that were `reached`, as far as they lie between the bounds at 0 and 1."""
    lowest, highest = max(min(position, *reached), 0), min(max(position, *reached), 1)
    value, low, high = map(parameter.value, (position, lowest, highest))
    magnitude = abs(value) if parameter.logarithmic else max(abs(value), _NEAR_ZERO * (parameter.high - parameter.low))
    is_inside = lowest > 0 and highest < 1 and not at_bound(position)
    is_narrow = high - low <= _WIDEST_IDENTIFIED * magnitude
    return Estimate(parameter.key, value, low, high, bool(is_inside and is_narrow), doubt)


def _of_scale_and_baseline(
    fitted: Fitted, centres: np.ndarray, halves: np.ndarray, doubts: list[str | None]
) -> Iterator[Estimate]:
    """These are linear, so their intervals are the corrected values ± the `halves`. They follow the parameters."""
    named = zip(fitted.comparison.linear_names, fitted.linear, strict=True)
    for i, (name, value) in enumerate(named, fitted.positions.size):
        low, high = min(centres[i] - halves[i], value), max(centres[i] + halves[i], value)
        magnitude = abs(value) if name == "scale" else _NEAR_ZERO * fitted.comparison.highest
        is_narrow = bool(high - low <= _WIDEST_IDENTIFIED * magnitude)
        if name == "scale":
            low = max(low, min(value, 0))
        yield Estimate(name, value, low, high, is_narrow, doubts[i])
