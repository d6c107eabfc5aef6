"""What a fit can and cannot tell: intervals, and the reasons to doubt them, in plain words."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np
from scipy.stats import t as student

from nanoalloy.inverse.fit import Fitted
from nanoalloy.inverse.search import Minimum, at_bound

_STRONG_CORRELATION = 0.95
_DISTINCT = 0.03  # of a parameter's range
_RIVAL_RMS = 1.5  # times the best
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
    residuals, free = fitted.best.residuals, len(fitted.parameters)
    freedom = residuals.size - fitted.jacobian.shape[1]
    peak = fitted.comparison.measured.max()
    inflation = _inflation(residuals, peak)
    # Even noiseless data tell no more than the model's own tolerance allows.
    variance = max(
        fitted.best.cost / freedom * inflation, (fitted.best.case.optics.tolerance * peak) ** 2 * 100
    )
    quantile = student.ppf(0.975, freedom)

    information = fitted.jacobian.T @ fitted.jacobian / variance
    information += np.diag([1e-4] * free + [1e-30] * fitted.linear.size)  # keeps a key with no effect finite
    size = np.sqrt(np.diag(information))
    covariance = np.linalg.inv(information / np.outer(size, size) + 1e-13 * np.eye(size.size)) / np.outer(
        size, size
    )
    spread = np.sqrt(np.diag(covariance))
    equals = [m for m in fitted.minima if m.cost - fitted.best.cost <= quantile**2 * variance]

    rms = np.sqrt(np.mean(residuals**2))
    notes = [f"The residuals' RMS is {rms:.3g}, which is {rms / peak:.2%} of the highest absorbance."]
    if inflation > 1:
        notes.append(
            "The model misfits: the residuals are systematic, not noise."
            + f" The intervals are widened {np.sqrt(inflation):.1f} times, and may still be too narrow."
            * bool(size.size)
        )
    estimates = []
    for i, parameter in enumerate(fitted.parameters):
        position = fitted.best.positions[i]
        low = max(min(minimum.positions[i] for minimum in equals) - quantile * spread[i], 0)
        high = min(max(minimum.positions[i] for minimum in equals) + quantile * spread[i], 1)
        value, lowest, highest = map(parameter.value, (position, low, high))
        magnitude = (
            abs(value) if parameter.logarithmic else max(abs(value), (parameter.high - parameter.low) / 5)
        )
        identifiable = (
            low > 0
            and high < 1
            and not at_bound(position)
            and highest - lowest <= _WIDEST_IDENTIFIED * magnitude
        )
        estimates.append(Estimate(parameter.key, value, lowest, highest, bool(identifiable)))
        if side := at_bound(position):
            notes.append(f"{parameter.key} is at its {side} bound, so the best value may lie beyond it.")
        elif not identifiable:
            notes.append(
                f"These data do not determine {parameter.key}: {lowest:.3g} to {highest:.3g} fit about as well."
            )
    for name, value, half in zip(
        fitted.comparison.linear_names, fitted.linear, quantile * spread[free:], strict=True
    ):
        magnitude = abs(value) if name == "scale" else peak / 5
        estimates.append(
            Estimate(
                name, value, value - half, value + half, bool(2 * half <= _WIDEST_IDENTIFIED * magnitude)
            )
        )

    correlation = covariance / np.outer(spread, spread)
    for i, j in combinations(range(len(estimates)), 2):
        if abs(correlation[i, j]) >= _STRONG_CORRELATION:
            notes.append(
                f"{estimates[i].parameter} and {estimates[j].parameter} are strongly correlated "
                f"({correlation[i, j]:+.3f}): a change in one is made up for by the other."
            )
    return estimates, notes + _rivals(fitted, equals)


def _inflation(residuals: np.ndarray, peak: float) -> float:
    """How many neighbouring points count as one: (1 + ρ)/(1 − ρ) if their correlation ρ is beyond chance."""
    if np.sqrt(np.mean(residuals**2)) < 1e-5 * peak:
        return 1.0
    rho = 1 - np.sum(np.diff(residuals) ** 2) / (2 * residuals @ residuals)
    if rho < 3 / np.sqrt(residuals.size):
        return 1.0
    # A smooth misfit under noise has little ρ but a long reach, which the sum over all lags shows.
    lags = np.correlate(residuals, residuals, "full")[residuals.size - 1 :] / (residuals @ residuals)
    reach = 2 * lags[: np.argmax(np.append(lags, -1) < 0)].sum() - 1
    return float(min(max((1 + rho) / max(1 - rho, 1e-12), reach), residuals.size))


def _rivals(fitted: Fitted, equals: list[Minimum]) -> list[str]:
    seen, notes = [fitted.best], []
    ratio_is_free = any(parameter.key == "growth.ratio" for parameter in fitted.parameters)
    for minimum in fitted.minima:
        is_new = all(
            np.abs(minimum.positions - other.positions).max(initial=0) > _DISTINCT
            or (not ratio_is_free and minimum.case.ratio != other.case.ratio)
            for other in seen
        )
        if (
            is_new
            and (minimum in equals or minimum.cost <= _RIVAL_RMS**2 * fitted.best.cost)
            and len(notes) < 4
        ):
            seen.append(minimum)
            keys = dict.fromkeys(
                [*(p.key for p in fitted.parameters), *["growth.ratio"] * (not ratio_is_free)]
            )
            values = ", ".join(f"{key} = {minimum.case.get(key):.3g}" for key in keys)
            how = "as well" if minimum in equals else "only a little worse"
            notes.append(
                f"A rival minimum fits {how} (RMS {np.sqrt(np.mean(minimum.residuals**2)):.3g}): {values}."
            )
    return notes
