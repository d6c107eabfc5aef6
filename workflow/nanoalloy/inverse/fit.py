"""Fit study keys to measured spectra."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from nanoalloy.errors import NanoalloyError
from nanoalloy.inverse.search import Landscape, Minimum, minima
from nanoalloy.inverse.setup import Parameter, base_cases, free_parameters, measured_spectra
from nanoalloy.reading.spectra import Spectrum
from nanoalloy.steps.growth import grow
from nanoalloy.steps.indices import Indices, indices_at
from nanoalloy.steps.mie import absorbance_per_cm, average_at
from nanoalloy.study import schema
from nanoalloy.study.case import Case

# For the final Jacobian: wide, so that rounding cannot pass for sensitivity.
_WIDE_STEP = 2e-3


@dataclass(frozen=True, eq=False)
class Comparison:
    """The measured spectra, end to end, against the model. Scale and baseline are linear, and solved directly."""

    settings: schema.Fit
    spectra: list[Spectrum]
    indices: Indices

    @cached_property
    def measured(self) -> np.ndarray:
        return np.concatenate([spectrum.absorbance for spectrum in self.spectra])

    @property
    def linear_names(self) -> list[str]:
        return [name for name in ("scale", "baseline") if getattr(self.settings, name)]

    def predicted(self, case: Case) -> np.ndarray:
        history, times = grow(case), [source.time_s for source in self.settings.spectra]
        at = {time: absorbance_per_cm(average_at(case, history, self.indices, time)) for time in set(times)}
        rows = (np.searchsorted(self.indices.wavelength_nm, spectrum.wavelength_nm) for spectrum in self.spectra)
        return self.settings.path_cm * np.concatenate([at[t][row] for t, row in zip(times, rows, strict=True)])

    def linear_columns(self, predicted: np.ndarray) -> np.ndarray:
        columns = {"scale": predicted, "baseline": np.ones(predicted.size)}
        return np.reshape([columns[name] for name in self.linear_names], (-1, predicted.size)).T

    def adjusted(self, predicted: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The model with its best scale and baseline, and those."""
        fixed, columns = predicted * (not self.settings.scale), self.linear_columns(predicted)
        linear = np.linalg.lstsq(columns, self.measured - fixed)[0]
        return fixed + columns @ linear, linear

    def residuals(self, case: Case) -> np.ndarray:
        return self.measured - self.adjusted(self.predicted(case))[0]


@dataclass(frozen=True, eq=False)
class Fitted:
    """`jacobian` is the model's, in the parameters' positions and then in the `linear` values."""

    comparison: Comparison
    parameters: list[Parameter]
    minima: list[Minimum]  # best first
    linear: np.ndarray
    jacobian: np.ndarray

    @property
    def best(self) -> Minimum:
        return self.minima[0]


def fit(study: schema.Study) -> Fitted:
    settings = study.fit
    assert settings is not None
    spectra, parameters = measured_spectra(study, settings), free_parameters(study, settings)
    wavelength_nm = np.concatenate([spectrum.wavelength_nm for spectrum in spectra])
    comparison = Comparison(settings, spectra, indices_at(study.optics, wavelength_nm))
    if wavelength_nm.size < len(parameters) + 4:
        raise NanoalloyError("fit: there are hardly more points than free keys. Widen range_nm, or free fewer.")

    found = minima(base_cases(study, parameters), parameters, comparison.residuals, settings.starts)
    ranked = sorted(found, key=lambda minimum: minimum.cost)
    best = ranked[0]
    predicted = comparison.predicted(best.case)
    linear = comparison.adjusted(predicted)[1]
    slopes = Landscape(best.case, parameters, comparison.predicted).jacobian(best.positions, predicted, _WIDE_STEP)
    slopes *= linear[0] if settings.scale else 1
    return Fitted(comparison, parameters, ranked, linear, np.hstack([slopes, comparison.linear_columns(predicted)]))
