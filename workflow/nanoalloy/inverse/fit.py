"""Fit study keys to measured spectra: search on a thinned, loosely computed likeness, then polish on all."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from nanoalloy.errors import wrong_key
from nanoalloy.inverse.comparison import ROUGH_TOLERANCE, Comparison
from nanoalloy.inverse.measurements import measurements
from nanoalloy.inverse.search import FINE, ROUGH, Landscape, Minimum, carried_over, distinct, minima, polished
from nanoalloy.inverse.space import Space, missing_block, space_of
from nanoalloy.reading.spectra.reader import Spectrum
from nanoalloy.study.case import Case
from nanoalloy.study.schema import Study

_WORTH_POLISHING = 2.0  # times the best RMS, which takes in every rival that the notes would name


@dataclass(frozen=True, eq=False)
class Fitted:
    """The model at one place in the space of free keys, set against the measurements."""

    comparison: Comparison
    space: Space
    chosen: Mapping[str, float]  # one of the space's combinations
    positions: np.ndarray
    moved_keys: Mapping[str, float] = field(default_factory=dict)  # the values that known errors have given to keys

    @cached_property
    def _landscape(self) -> Landscape:
        # With the wide step, so that rounding cannot pass for sensitivity.
        return Landscape(self.space, {**self.chosen, **self.moved_keys}, self.comparison.predicted, ROUGH)

    @cached_property
    def case(self) -> Case:
        return self._landscape.case(self.positions)

    @cached_property
    def predicted(self) -> np.ndarray:
        """The absorbance at each measured point, before scale and baseline; (points,)."""
        return self.comparison.predicted(self.case)

    @cached_property
    def model(self) -> np.ndarray:
        """The absorbance at each measured point, with scale and baseline; (points,)."""
        return self.comparison.adjusted(self.predicted)[0]

    @cached_property
    def linear(self) -> np.ndarray:
        """The scale and the baseline, where they are fitted."""
        return self.comparison.adjusted(self.predicted)[1]

    @property
    def scale(self) -> float:
        return float(self.linear[0]) if self.comparison.settings.scale else 1.0

    @property
    def residuals(self) -> np.ndarray:
        """The measured absorbance less the `model`; (points,)."""
        return self.comparison.measured - self.model

    @cached_property
    def jacobian(self) -> np.ndarray:
        """The model's slopes in the parameters' positions, and then in the `linear` values; (points, values)."""
        slopes = self.scale * self._landscape.jacobian(self.positions, self.predicted)
        return np.hstack([slopes, self.comparison.linear_columns(self.predicted)])


def fit(study: Study, spectra: Sequence[Spectrum] | None = None) -> tuple[Fitted, list[Minimum]]:
    """The least-squares fit of a study's `fit` block, and all minima that come near it, itself first.

    `spectra`, if given, stand in for the files of `fit.spectra`.
    """
    if (settings := study.fit) is None:
        raise missing_block("fit")
    space = space_of(study, settings)
    comparison = Comparison(settings, measurements(space, settings, spectra))
    if comparison.measured.size < len(space.parameters) + 4:
        raise wrong_key("fit", "there are hardly more points than free keys. Widen range_nm, or free fewer.")

    rough = distinct(minima(space, comparison.thinned().residuals, settings.starts, ROUGH))
    worst_rms = _WORTH_POLISHING * rough[0].rms + 10 * ROUGH_TOLERANCE * comparison.highest
    ranked = _on_all_data(space, comparison, [minimum for minimum in rough if minimum.rms <= worst_rms])
    return Fitted(comparison, space, ranked[0].chosen, ranked[0].positions), ranked


def _on_all_data(space: Space, comparison: Comparison, rough: list[Minimum]) -> list[Minimum]:
    """The rough minima, polished and ranked.

    Many spectra take long, and a few of them already place a minimum well. So they are computed less finely, and only
    the minimum that fits all of them best is polished.
    """
    if not comparison.is_large:
        return distinct(polished(space, comparison.residuals, rough, FINE))
    residuals = comparison.loosened().residuals
    best, *rivals = distinct(carried_over(space, residuals, rough))
    return distinct([*polished(space, residuals, [best], ROUGH), *rivals])
