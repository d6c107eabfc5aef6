"""What a fit can and cannot tell: intervals, and the reasons to doubt them, in plain words."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations, pairwise

import numpy as np
from scipy.stats import t as student

from nanoalloy.inverse.fit import Fitted
from nanoalloy.inverse.search import Minimum, at_bound
from nanoalloy.inverse.space import Parameter
from nanoalloy.study.dotted import value_at

_STRONG_CORRELATION = 0.95
_DISTINCT = 0.03  # of a parameter's range
_RIVAL_RMS = 1.5  # times the best
_MOST_RIVALS = 4
_WIDEST_IDENTIFIED = 0.5  # an interval's width over its value


@dataclass(frozen=True)
class Estimate:
    parameter: str
    value: float
    low: float
    high: float
    identifiable: bool


def assess(fitted: Fitted) -> tuple[list[Estimate], list[str]]:
    """Linearised 95 % intervals, widened for systematic residuals and stretched over equally good minima."""
    best, peak = fitted.best, fitted.comparison.measured.max()
    freedom = best.residuals.size - fitted.jacobian.shape[1]
    inflation = _inflation(best.residuals, peak)
    if inflation > 1:
        inflation = min(inflation * _repetition(fitted), best.residuals.size)
    # Even noiseless data tell no more than the model's own tolerance allows.
    variance = max(best.cost / freedom * inflation, (10 * best.case.optics.tolerance * peak) ** 2)
    quantile = student.ppf(0.975, freedom)
    covariance = _covariance(fitted, variance)
    halves = quantile * np.sqrt(np.diag(covariance))
    equals = [minimum for minimum in fitted.minima if minimum.cost - best.cost <= quantile**2 * variance]

    notes = [f"The residuals' RMS is {best.rms:.3g}, which is {best.rms / peak:.2%} of the highest absorbance."]
    if inflation > 1:
        notes.append("The model misfits: the residuals are systematic, not noise.")
    if inflation > 1 and halves.size:
        notes.append(f"So the intervals are widened {np.sqrt(inflation):.1f} times, and may still be too narrow.")

    estimates = []
    for i, parameter in enumerate(fitted.space.parameters):
        estimate = _estimate(parameter, [minimum.positions[i] for minimum in equals], halves[i])
        estimates.append(estimate)
        if side := at_bound(best.positions[i]):
            notes.append(f"{parameter.key} is at its {side} bound, so the best value may lie beyond it.")
        elif not estimate.identifiable:
            notes.append(
                f"These data do not determine {parameter.key}: {estimate.low:.3g} to {estimate.high:.3g} "
                "fit about as well."
            )
    linear = zip(fitted.comparison.linear_names, fitted.linear, halves[len(estimates) :], strict=True)
    for name, value, half in linear:
        magnitude = abs(value) if name == "scale" else peak / 5
        is_narrow = bool(2 * half <= _WIDEST_IDENTIFIED * magnitude)
        low = max(value - half, min(value, 0)) if name == "scale" else value - half
        estimates.append(Estimate(name, value, low, value + half, is_narrow))
    notes += [*_correlations(estimates, covariance), *_rivals(fitted, equals, halves < 1)]
    for key in fitted.space.counts:
        counts = [minimum.chosen[key] for minimum in equals]
        estimates.append(Estimate(key, counts[0], min(counts), max(counts), len(set(counts)) == 1))
    return estimates, notes


def _covariance(fitted: Fitted, variance: float) -> np.ndarray:
    information = fitted.jacobian.T @ fitted.jacobian / variance
    # The additions keep a key finite that has no effect, or the same effect as another.
    information += np.diag([1e-4] * len(fitted.space.parameters) + [1e-30] * fitted.linear.size)
    scale = np.outer(*[np.sqrt(np.diag(information))] * 2)
    return np.linalg.inv(information / scale + 1e-13 * np.eye(len(scale))) / scale


def _estimate(parameter: Parameter, positions: list[float], half_width: float) -> Estimate:
    """`positions` are those of the equally good minima, the best first."""
    ends = max(min(positions) - half_width, 0), min(max(positions) + half_width, 1)
    value, low, high = map(parameter.value, (positions[0], *ends))
    magnitude = abs(value) if parameter.logarithmic else max(abs(value), (parameter.high - parameter.low) / 5)
    is_inside = ends[0] > 0 and ends[1] < 1 and not at_bound(positions[0])
    return Estimate(parameter.key, value, low, high, bool(is_inside and high - low <= _WIDEST_IDENTIFIED * magnitude))


def _inflation(residuals: np.ndarray, peak: float) -> float:
    """How many neighbouring points count as one: (1 + ρ)/(1 − ρ) if their correlation ρ is beyond chance."""
    if np.sqrt(np.mean(residuals**2)) < 1e-5 * peak:
        return 1.0
    rho = 1 - np.sum(np.diff(residuals) ** 2) / (2 * residuals @ residuals)
    if rho < 3 / np.sqrt(residuals.size):
        return 1.0
    # A smooth misfit under noise has little ρ but a long reach, which the sum over all lags shows.
    power = np.abs(np.fft.rfft(residuals, 2 * residuals.size)) ** 2
    lags = np.fft.irfft(power)[: residuals.size] / (residuals @ residuals)
    reach = 2 * lags[: np.argmax(np.append(lags, -1) < 0)].sum() - 1
    return float(min(max((1 + rho) / max(1 - rho, 1e-12), reach), residuals.size))


def _repetition(fitted: Fitted) -> float:
    """How many successive spectra of a series count as one, because they misfit alike: (1 + ρ)/(1 − ρ) again."""
    comparison = fitted.comparison
    series = [i for i, one in enumerate(comparison.measurements) if one.in_series]
    rows = [fitted.best.residuals[comparison.spectrum_of_point == i] for i in series]
    pairs = [(one, other) for one, other in pairwise(rows) if one.size == other.size]
    if not pairs:
        return 1.0
    rho = 2 * sum(one @ other for one, other in pairs) / (sum(a @ a + b @ b for a, b in pairs) + 1e-300)
    return float(np.clip((1 + rho) / max(1 - rho, 1e-12), 1, len(rows)))


def _correlations(estimates: list[Estimate], covariance: np.ndarray) -> Iterator[str]:
    for i, j in combinations(range(len(estimates)), 2):
        correlation = covariance[i, j] / np.sqrt(covariance[i, i] * covariance[j, j])
        if abs(correlation) >= _STRONG_CORRELATION:
            yield (
                f"{estimates[i].parameter} and {estimates[j].parameter} are strongly correlated "
                f"({correlation:+.3f}): a change in one is made up for by the other."
            )


def _rivals(fitted: Fitted, equals: list[Minimum], telling: np.ndarray) -> Iterator[str]:
    """Minima that differ only in keys about which the data are not `telling` count as one."""
    free = [parameter.key for parameter in fitted.space.parameters]
    told = [i for i in range(len(free)) if telling[i]]
    shown = [*(free[i] for i in told), *fitted.space.choices]

    def differ(one: Minimum, other: Minimum) -> bool:
        apart = np.abs(one.positions - other.positions)[told].max(initial=0) > _DISTINCT
        return bool(apart or one.chosen != other.chosen)

    seen = [fitted.best]
    for minimum in fitted.minima:
        is_close = minimum in equals or minimum.rms <= _RIVAL_RMS * fitted.best.rms
        if is_close and len(seen) <= _MOST_RIVALS and all(differ(minimum, other) for other in seen):
            seen.append(minimum)
            values = ", ".join(f"{key} = {value_at(minimum.case, key):.3g}" for key in shown)
            how = "as well" if minimum in equals else "worse, but not by much"
            yield f"A rival minimum fits {how} (RMS {minimum.rms:.3g}): {values}."
