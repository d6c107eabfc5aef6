"""The recipe with the highest or the lowest value of a number of the summary, among those that reach the target."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from scipy.optimize import Bounds, NonlinearConstraint, minimize
from scipy.stats.qmc import Halton

from nanoalloy.columns import FLAT
from nanoalloy.errors import NanoalloyError, collected_warnings
from nanoalloy.inverse.goal import Goal
from nanoalloy.inverse.prediction import Prediction
from nanoalloy.inverse.search import Minimum, progress
from nanoalloy.inverse.space import Space, check_possible
from nanoalloy.model.optical.constants import Indices
from nanoalloy.study.design_keys import Design
from nanoalloy.study.dotted import with_values

# Lengths here are shares of a free key's range.
_FIRST_STEP, _LAST_STEP = 0.1, 1e-3
_OTHER_HILL = 0.25  # a start that is nearer than this to a better one would climb the same hill
_SCATTERED_PER_START = 4
_MOST_TRIALS_PER_KEY = 60
_SLICE_POINTS, _HALVINGS = 17, 5

_ROUGH_TOLERANCE = 1e-3  # of the spectra during the search. The answer is computed again, to the study's own
_NO_DIFFERENCE = 1e-4  # as a share of the number

# How much of a target's tolerance the search may spend. A length can be met exactly, so 40 nm does not become 40.4.
# A colour or a curve seldom can.
_SPENT_OF_LENGTH, _SPENT_OF_CURVE = 0.05, 0.8
_OVERSHOOT = 1.1  # of what is allowed, since the method comes to a constraint from either side
_MISS_IF_REFUSED = 100  # times what is allowed, so that the method turns back


class Trial(NamedTuple):
    """One recipe that was computed."""

    chosen: Mapping[str, float]  # one of the space's combinations
    positions: np.ndarray  # of its parameters, from 0 to 1
    value: float  # NaN if the recipe cannot be made, or has no such number
    misses: np.ndarray  # of each aim, in units of its tolerance. Those of lengths have a sign
    allowed: np.ndarray  # how large each may become
    is_valid: bool  # it has a value, and reaches the target

    def misses_at_most(self, allowed: np.ndarray) -> bool:
        return bool((abs(self.misses) <= allowed).all())


class Slice(NamedTuple):
    """The number along one free key, through the optimum. `settings` and `flat` are in the key's unit."""

    settings: list[float]
    values: list[float]
    is_valid: list[bool]
    flat: tuple[float, float]  # where the number is within FLAT of the best, and the target is reached


@dataclass(eq=False)
class OptimumSearch:
    """Climbs by COBYQA, which needs no derivatives, so that the spectra's numerical error is not taken for a slope."""

    space: Space
    goal: Goal
    design: Design
    indices: Indices
    _refusal: str = ""
    _trials: dict[tuple[float, ...], Trial] = field(default_factory=dict)

    def optimum(self, on_target: Sequence[Minimum]) -> tuple[Trial, dict[str, Slice]]:
        """The best recipe, and a slice through it for each of the space's parameters.

        It starts from the recipes `on_target`; or, if there is no target, from the best of evenly scattered ones.
        """
        trials = [self._trial(one.chosen, one.positions) for one in on_target] or self._scattered()
        starts = self._on_separate_hills(trials)
        if not starts:
            raise NanoalloyError(
                f"design.{self.design.verb}: no recipe within the bounds gives a value for {self.design.optimised}. "
                + (f"The last refusal: {self._refusal}" if self._refusal else "It is empty in this study's summary.")
            )
        summits = []
        for number, start in enumerate(starts, 1):
            progress.info("Improving from start %d of %d", number, len(starts))
            summits.append(self._climb(start))
        best = max(summits, key=self._merit)
        for axis in range(best.positions.size):  # a slice may cross a higher hill
            rival = max(self._along(best, axis), key=self._merit)
            if not self._is_within(_NO_DIFFERENCE, best, rival) and rival.misses_at_most(best.allowed):
                best = self._climb(rival)
        best = self._with_idle_keys_as_written(best)
        return best, {one.key: self._slice(best, axis) for axis, one in enumerate(self.space.parameters)}

    def _trial(self, chosen: Mapping[str, float], positions: np.ndarray) -> Trial:
        positions = np.clip(positions, 0, 1)
        if (key := (*chosen.values(), *positions)) in self._trials:
            return self._trials[key]
        try:
            with collected_warnings():  # only those of the final answer matter
                check_possible(case := self.space.case_at(chosen, positions))
                rough = with_values(case, {"optics.tolerance": max(case.optics.tolerance, _ROUGH_TOLERANCE)})
                outcome = Prediction(rough, self.indices)
                value, aims = outcome.summary[str(self.design.optimised)], list(self.goal.aims(outcome))
        except NanoalloyError as refusal:
            self._refusal, value, aims = str(refusal), math.nan, []
        misses = np.array([aim.miss for aim in aims])
        spent = [_SPENT_OF_LENGTH if aim.is_length else _SPENT_OF_CURVE for aim in aims]
        allowed = np.maximum(spent, abs(misses))
        is_valid = math.isfinite(value) and all(aim.reached for aim in aims)
        return self._trials.setdefault(key, Trial(chosen, positions, value, misses, allowed, is_valid))

    def _merit(self, trial: Trial) -> float:
        """The higher, the better."""
        if not trial.is_valid:
            return -math.inf
        return trial.value if self.design.maximise else -trial.value

    def _is_within(self, share: float, trial: Trial, best: Trial) -> bool:
        return self._merit(trial) >= self._merit(best) - share * abs(best.value)

    def _scattered(self) -> list[Trial]:
        """The study's own values first, so that they are kept where nothing is better."""
        combinations, keys = self.space.combinations(), len(self.space.parameters)
        count = _SCATTERED_PER_START * math.ceil(self.design.starts / len(combinations))
        places = [self._written(np.full(keys, 0.5)), *(Halton(keys, seed=0).random(count) if keys else ())]
        return [self._trial(chosen, positions) for chosen in combinations for positions in places]

    def _written(self, otherwise: np.ndarray) -> np.ndarray:
        """The positions of the study's own values, where it has them and they lie within the bounds."""
        return np.array(
            [
                one.position(one.written) if one.written is not None and one.low <= one.written <= one.high else other
                for one, other in zip(self.space.parameters, otherwise, strict=True)
            ]
        )

    def _on_separate_hills(self, trials: list[Trial]) -> list[Trial]:
        """The best of the `trials` that have no better one near them."""
        ranked = sorted((trial for trial in trials if trial.is_valid), key=self._merit, reverse=True)
        starts = []
        for number, trial in enumerate(ranked):
            better = (other.positions for other in ranked[:number] if other.chosen == trial.chosen)
            if all(np.abs(trial.positions - positions).max(initial=0) > _OTHER_HILL for positions in better):
                starts.append(trial)
        return starts[: self.design.starts]

    def _climb(self, start: Trial) -> Trial:
        """The best recipe that is met on the way uphill, and that stays on the target."""
        scale, met = abs(start.value) or 1.0, [start]

        def loss(positions: np.ndarray) -> float:
            met.append(trial := self._trial(start.chosen, positions))
            gain = (trial.value - start.value) / scale * (1 if self.design.maximise else -1)
            return 1.0 if math.isnan(gain) else -math.asinh(gain)  # asinh, as a number may span decades

        def misses(positions: np.ndarray) -> np.ndarray:
            found = self._trial(start.chosen, positions).misses
            return found if found.size else _MISS_IF_REFUSED * start.allowed

        if keys := start.positions.size:
            minimize(
                loss,
                start.positions,
                method="COBYQA",
                bounds=Bounds(np.zeros(keys), np.ones(keys)),
                constraints=[NonlinearConstraint(misses, -start.allowed, start.allowed)] if start.misses.size else [],
                options={
                    "initial_tr_radius": _FIRST_STEP,
                    "final_tr_radius": _LAST_STEP,
                    "maxfev": _MOST_TRIALS_PER_KEY * keys,
                },
            )
        on_target = (trial for trial in met if trial.is_valid and trial.misses_at_most(_OVERSHOOT * start.allowed))
        return max(on_target, key=self._merit)

    def _moved(self, trial: Trial, axis: int, position: float) -> Trial:
        positions = trial.positions.copy()
        positions[axis] = position
        return self._trial(trial.chosen, positions)

    def _with_idle_keys_as_written(self, best: Trial) -> Trial:
        """A key that makes no difference keeps the study's value."""
        for axis, position in enumerate(self._written(best.positions)):
            trial = self._moved(best, axis, position)
            if self._is_within(_NO_DIFFERENCE, trial, best) and trial.misses_at_most(best.allowed):
                best = trial
        return best

    def _along(self, best: Trial, axis: int) -> list[Trial]:
        return [self._moved(best, axis, x) for x in np.union1d(np.linspace(0, 1, _SLICE_POINTS), best.positions[axis])]

    def _slice(self, best: Trial, axis: int) -> Slice:
        parameter, trials = self.space.parameters[axis], self._along(best, axis)
        below = [trial for trial in reversed(trials) if trial.positions[axis] < best.positions[axis]]
        above = [trial for trial in trials if trial.positions[axis] > best.positions[axis]]
        low, high = self._end_of_flat(best, axis, below), self._end_of_flat(best, axis, above)
        trials = sorted([*trials, low, high], key=lambda trial: trial.positions[axis])
        return Slice(
            [parameter.value(trial.positions[axis]) for trial in trials],
            [trial.value for trial in trials],
            [trial.is_valid for trial in trials],
            (parameter.value(low.positions[axis]), parameter.value(high.positions[axis])),
        )

    def _end_of_flat(self, best: Trial, axis: int, outwards: list[Trial]) -> Trial:
        """The last recipe within `FLAT` of the best, by bisection between two of those that lie `outwards` of it."""
        inside = best
        for outside in outwards:
            if not self._is_within(FLAT, outside, best):
                break
            inside = outside
        else:
            return inside
        for _ in range(_HALVINGS):
            middle = self._moved(best, axis, (inside.positions[axis] + outside.positions[axis]) / 2)
            inside, outside = (middle, outside) if self._is_within(FLAT, middle, best) else (inside, middle)
        return inside
