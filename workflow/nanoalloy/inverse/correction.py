"""Where the fitted values would lie without the known errors of instrument and model.

Near a fit, the residuals are r = J·δ + E·η + noise. J holds the model's slopes in the fitted values, and δ is how far
those are off. E holds the effects of the known errors, and η their sizes, each 0 ± 1 beforehand. δ and η minimise

    χ² = |r − J·δ − E·η|² / variance + |η|².

For gold in water, Haiss's rule is one more datum, and adds (ln(d/d_Haiss) / σ)².
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.optimize import lsq_linear

from nanoalloy.errors import NanoalloyError, collected_warnings
from nanoalloy.inverse import haiss
from nanoalloy.inverse.fit import Fitted
from nanoalloy.inverse.known_errors import Doubt, KnownError, known_errors
from nanoalloy.inverse.noise import points_as_one, spectra_as_one, systematic_rms

_ROUNDS = 4  # of solving for δ and η, and then for the variance of what is left
_MOST_STEPS, _MOST_HALVINGS = 8, 3
_LONGEST_STEP = 0.25  # as a share of a parameter's range; J and E do not hold further
_SETTLED = 0.6  # standard deviations; a shorter step is taken without finding J and E again
_SMOOTH_SHAPES = 8  # about as many independent ways as a spectrum has to be smoothly wrong
_FEWEST_ERRORS_SEEN = 3.0  # with fewer, one error of 2σ would pass for a sign that all are too small


class Solution(NamedTuple):
    """The least χ² of the linear problem, and the `step` of each unknown that leads there."""

    step: np.ndarray
    chi_squared: float


@dataclass(frozen=True, eq=False)
class Correction:
    """The linear problem around one fit.

    Its unknowns are, in this order: each parameter's position from 0 to 1; the scale and the baseline, where they are
    fitted; and each error's size η. All but the last are the *values*.
    """

    fitted: Fitted
    errors: list[KnownError]
    variance: float
    haiss_nm: float  # NaN where the rule does not apply
    is_stuck: bool = False  # no step that J and E suggest is really better, so the case stays as it is

    @property
    def value_count(self) -> int:
        return self.fitted.jacobian.shape[1]

    @cached_property
    def _columns(self) -> np.ndarray:
        """J and E side by side; (points, unknowns)."""
        return _side_by_side(self.fitted, self.errors)

    @cached_property
    def _moved_keys(self) -> list[tuple[int, str, Doubt]]:
        """The errors that move a key of the study, each with its place among the unknowns."""
        return [(i, error.key, error.doubt) for i, error in enumerate(self.errors, self.value_count) if error.doubt]

    def _unknowns_at(self, place: Fitted) -> np.ndarray:
        """Its positions, and the η of the keys that it has moved. The others are no part of a case, and are 0."""
        unknowns = np.zeros(self._columns.shape[1])
        unknowns[: place.positions.size] = place.positions
        for i, key, doubt in self._moved_keys:
            unknowns[i] = doubt.size(place.moved_keys.get(key, doubt.stated))
        return unknowns

    @cached_property
    def _limits(self) -> np.ndarray:
        """The lowest and the highest value of each unknown; (2, unknowns)."""
        limits = np.full((2, self._columns.shape[1]), [[-np.inf], [np.inf]])
        limits[:, : self.fitted.positions.size] = [[0], [1]]
        for i, _, doubt in self._moved_keys:
            limits[:, i] = doubt.size(doubt.lowest), doubt.size(doubt.highest)
        return limits

    @property
    def prior_weights(self) -> np.ndarray:
        """1/σ of each unknown beforehand: a position is known to its whole range, a scale or a baseline not at all."""
        weights = np.ones(self._columns.shape[1])
        weights[self.fitted.positions.size : self.value_count] = 1e-15
        return weights

    def _system(self, place: Fitted) -> tuple[np.ndarray, np.ndarray]:
        """A and b of χ² = |A·step − b|², with the residuals of that `place` but the slopes of this fit."""
        back_to_prior = -self._unknowns_at(place)
        back_to_prior[: self.value_count] = 0
        rows = [self._columns / math.sqrt(self.variance), np.diag(self.prior_weights)]
        wanted = [place.residuals / math.sqrt(self.variance), back_to_prior]
        if not math.isnan(self.haiss_nm):
            i, slope, residual = haiss.as_datum(place, self.haiss_nm)
            rows.append(slope * np.eye(1, back_to_prior.size, i))
            wanted.append(np.array([residual]))
        return np.vstack(rows), np.concatenate(wanted)

    def solved_from(self, place: Fitted, held: Sequence[int] = ()) -> Solution:
        """The best step from that `place`, within the limits. The `held` unknowns do not move."""
        system, wanted = self._system(place)
        step, is_free = np.zeros(system.shape[1]), np.ones(system.shape[1], bool)
        is_free[list(held)] = False
        if is_free.any():
            lowest, highest = (self._limits - self._unknowns_at(place))[:, is_free]
            orthonormal, triangle = np.linalg.qr(system[:, is_free])
            step[is_free] = lsq_linear(triangle, orthonormal.T @ wanted, (lowest, highest), "bvls").x
        return Solution(step, float(np.sum((system @ step - wanted) ** 2)))

    @cached_property
    def solution(self) -> Solution:
        return self.solved_from(self.fitted, held=self._in_case if self.is_stuck else ())

    @property
    def values(self) -> np.ndarray:
        """The corrected positions, and then the corrected scale and baseline."""
        return np.append(self.fitted.positions, self.fitted.linear) + self.solution.step[: self.value_count]

    @property
    def error_sizes(self) -> np.ndarray:
        """η: how large each of the `errors` has turned out, in its standard deviations."""
        return (self._unknowns_at(self.fitted) + self.solution.step)[self.value_count :]

    @property
    def residuals(self) -> np.ndarray:
        """What δ and η leave of the fit's residuals; (points,)."""
        return self.fitted.residuals - self._columns @ self.solution.step

    @property
    def misfit(self) -> float:
        """The RMS of the `residuals`, without the noise, as a share of the highest absorbance."""
        return systematic_rms(self.residuals) / self.fitted.comparison.highest

    @property
    def baseline(self) -> float:
        """The flat baseline: the fitted one, or else the first error of that name."""
        if self.fitted.comparison.settings.baseline:
            return float(self.values[-1])
        sized = zip(self.errors, self.error_sizes, strict=True)
        return next((float(size * error.effect[0]) for error, size in sized if error.name == "baseline"), 0.0)

    @cached_property
    def covariance(self) -> np.ndarray:
        """The covariance of all unknowns, if the errors are no larger than they were taken to be."""
        system, _ = self._system(self.fitted)
        return covariance_from(system.T @ system)

    @property
    def error_variances(self) -> np.ndarray:
        """The variance of each η. It is 1 for an error about which the data say nothing."""
        return np.diag(self.covariance)[self.value_count :]

    @cached_property
    def widening(self) -> float:
        """How many times larger than expected the errors have turned out; at least 1. This is Birge's ratio.

        The data see an error as far as they lower its variance below 1, and so much it is expected to add to |η|².
        """
        seen = max(np.sum(1 - self.error_variances), _FEWEST_ERRORS_SEEN)
        return math.sqrt(max(self.error_sizes @ self.error_sizes / seen, 1))

    @property
    def deviations(self) -> np.ndarray:
        """One standard deviation of each of the `values`."""
        return self.widening * np.sqrt(np.diag(self.covariance)[: self.value_count])

    def after(self, step: np.ndarray) -> Fitted | None:
        """The fit with its positions and keys moved by this `step`. None if no such case can be made."""
        unknowns = np.clip(self._unknowns_at(self.fitted) + step, *self._limits)
        moved_keys = {key: doubt.value(unknowns[i]) for i, key, doubt in self._moved_keys}
        moved = replace(self.fitted, positions=unknowns[: self.fitted.positions.size], moved_keys=moved_keys)
        try:
            with collected_warnings():
                _ = moved.predicted
        except NanoalloyError:
            return None
        return moved

    @cached_property
    def best(self) -> Fitted:
        """The fit at the solution; or this one, if no such case can be made."""
        return self.after(self.solution.step) or self.fitted

    @property
    def is_settled(self) -> bool:
        """Whether the solution lies so near that J and E need not be found again."""
        deviations = np.sqrt(np.diag(self.covariance))
        return bool(np.all(np.abs(self.solution.step[self._in_case]) <= _SETTLED * deviations[self._in_case]))

    def improved(self) -> "Correction":
        """The problem at a place on the way to the solution where χ² really is lower; or else this one, stuck.

        That is judged with E of the new place, since a shift does little to a wide band and much to a narrow one. And
        it is judged with this variance, since a worse fit has a larger one, which would hide that it is worse.
        """
        step = self.solution.step
        step = step / max(np.abs(step[: self.fitted.positions.size]).max(initial=0) / _LONGEST_STEP, 1)
        for halvings in range(_MOST_HALVINGS + 1):
            if moved := self.after(step / 2**halvings):
                with collected_warnings():
                    there = _linearised(moved)
                if replace(there, variance=self.variance)._chi_squared_here < self._chi_squared_here:
                    return there
        return _with_variance(self.fitted, self.errors, is_stuck=True)

    @property
    def _in_case(self) -> list[int]:
        """The unknowns that are part of a case: the positions, and the moved keys."""
        return [*range(self.fitted.positions.size), *(i for i, _, _ in self._moved_keys)]

    @cached_property
    def _chi_squared_here(self) -> float:
        """Of this very case, with only those errors fitted that are added to its spectrum."""
        return self.solved_from(self.fitted, held=self._in_case).chi_squared


def corrected(fitted: Fitted, hopeless_misfit: float = math.inf) -> Correction:
    """The correction of a fit. Of many spectra, a few lead the way, and then all are used.

    It is given up where it promises no less than `hopeless_misfit`, as a share of the highest absorbance.
    """
    comparison = fitted.comparison.loosened() if fitted.comparison.settings.errors.shape else fitted.comparison
    if not comparison.is_large:
        return _iterated(replace(fitted, comparison=comparison), _MOST_STEPS, hopeless_misfit)
    led = _iterated(replace(fitted, comparison=comparison.thinned()), _MOST_STEPS).fitted
    return _iterated(replace(led, comparison=comparison.loosened()), 1)


def _iterated(fitted: Fitted, most_steps: int, hopeless_misfit: float = math.inf) -> Correction:
    """J and E hold only near a fit. So it is moved, and δ and η are found again, until they hardly change."""
    correction = _linearised(fitted)
    for _ in range(most_steps):
        if correction.misfit > hopeless_misfit or correction.is_settled:
            break
        correction = correction.improved()
    return correction


def _linearised(fitted: Fitted) -> Correction:
    return _with_variance(fitted, known_errors(fitted, fitted.comparison.settings.errors))


def _with_variance(fitted: Fitted, errors: list[KnownError], is_stuck: bool = False) -> Correction:
    """The variance and Haiss's size depend on the solution. They start from the least residuals that can be left."""
    orthonormal, _ = np.linalg.qr(_side_by_side(fitted, errors))
    residuals, baseline = fitted.residuals - orthonormal @ (orthonormal.T @ fitted.residuals), 0.0
    for _ in range(_ROUNDS):
        haiss_nm = haiss.diameter_for(fitted, baseline)
        correction = Correction(fitted, errors, _variance(fitted, residuals), haiss_nm, is_stuck)
        residuals, baseline = correction.residuals, correction.baseline
    return correction


def _side_by_side(fitted: Fitted, errors: list[KnownError]) -> np.ndarray:
    return np.column_stack([fitted.jacobian, *(error.effect for error in errors)])


def _variance(fitted: Fitted, residuals: np.ndarray) -> float:
    """The variance of independent noise that would tell as little as these residuals, one for each point, do."""
    comparison = fitted.comparison
    as_one = points_as_one(residuals, comparison.highest)
    if as_one > 1:
        spectra = comparison.by_spectrum(residuals)
        as_one = max(min(as_one, residuals.size / len(spectra) / _SMOOTH_SHAPES), 1) * spectra_as_one(spectra)
    seen = residuals @ residuals / (residuals.size - fitted.jacobian.shape[1]) * as_one
    # A smooth error of the model can look like a change of the fitted values, and then leaves no residual.
    unseen = comparison.settings.errors.shape**2 * (comparison.measured @ comparison.measured) / _SMOOTH_SHAPES
    # Even noiseless data tell no more than the model's own tolerance allows.
    return float(max(seen + unseen, (10 * fitted.case.optics.tolerance * comparison.highest) ** 2))


def covariance_from(information: np.ndarray) -> np.ndarray:
    """The inverse of AᵀA. It is scaled to a diagonal of ones first, since the unknowns differ by many orders."""
    root = np.sqrt(np.diag(information))
    scale = np.outer(root, root)
    return np.linalg.inv(information / scale + 1e-13 * np.eye(root.size)) / scale
