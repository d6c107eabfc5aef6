"""Measured spectra, laid end to end, against those that a case predicts."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from nanoalloy.inverse.measurements import Measurement, by_flask
from nanoalloy.inverse.space import check_possible
from nanoalloy.model.optical.constants import Indices, indices_at
from nanoalloy.model.particles import colloid_of
from nanoalloy.reading.spectra.reader import Spectrum
from nanoalloy.steps.growth import grow
from nanoalloy.steps.mie import absorbance_at
from nanoalloy.study.case import Case
from nanoalloy.study.dotted import with_values
from nanoalloy.study.fit_keys import Fit

ROUGH_TOLERANCE = 1e-4  # of a spectrum's height: far below any spectrometer's noise, and quick to compute
_MANY_SPECTRA = 24
_ROUGH_FLASKS, _ROUGH_SPECTRA, _ROUGH_WAVELENGTHS = 6, 8, 48  # enough to place a minimum


@dataclass(frozen=True, eq=False)
class Comparison:
    """Its arrays have one entry for each measured point. Scale and baseline are linear, and are solved directly."""

    settings: Fit
    measurements: list[Measurement]
    tolerance: float = 0.0  # of the spectra, where the case's own is finer
    _indices: dict[Any, Indices] = field(default_factory=dict, init=False, repr=False)

    @cached_property
    def measured(self) -> np.ndarray:
        return np.concatenate([one.spectrum.absorbance for one in self.measurements])

    @cached_property
    def highest(self) -> float:
        """The highest measured absorbance, of which misfits are given as a share."""
        return float(self.measured.max())

    @cached_property
    def wavelength_nm(self) -> np.ndarray:
        return np.concatenate([one.spectrum.wavelength_nm for one in self.measurements])

    @cached_property
    def _ends(self) -> np.ndarray:
        return np.cumsum([one.spectrum.absorbance.size for one in self.measurements])

    def by_spectrum(self, values: np.ndarray) -> list[np.ndarray]:
        """A value for each point, cut into an array for each measurement."""
        return np.split(values, self._ends[:-1])

    @property
    def linear_names(self) -> list[str]:
        return [name for name in ("scale", "baseline") if getattr(self.settings, name)]

    def predicted(
        self, case: Case, changed: Callable[[Case], Case] | None = None, constants: Indices | None = None
    ) -> np.ndarray:
        """The absorbance at each point, before scale and baseline.

        `changed` alters each flask's case further, and `constants` stand in for those of its `optics.material`.
        """
        if self.tolerance > case.optics.tolerance:
            case = with_values(case, {"optics.tolerance": self.tolerance})
        per_cm = {}
        for differences, members in by_flask(self.measurements).items():
            flask = with_values(case, dict(differences))
            flask = changed(flask) if changed else flask
            check_possible(flask)
            indices = constants or self.indices_of(flask)
            rows = absorbance_at(flask, grow(flask), indices, [one.moment for one in members])
            for one, row in zip(members, rows, strict=True):
                per_cm[one] = row[indices.wavelength_nm.searchsorted(one.spectrum.wavelength_nm)]
        return self.settings.path_cm * np.concatenate([per_cm[one] for one in self.measurements])

    def silver_fraction(self, case: Case) -> np.ndarray:
        """For each point, the share of silver in the metal of its flask's finished particles; 0 if there are none."""
        fractions = {}
        for differences in by_flask(self.measurements):
            flask = with_values(case, dict(differences))
            gold_mM, silver_mM = colloid_of(flask, grow(flask)).metal().solid_mM
            fractions[differences] = silver_mM / (gold_mM + silver_mM) if silver_mM else 0.0
        points = [one.spectrum.absorbance.size for one in self.measurements]
        return np.repeat([fractions[one.differences] for one in self.measurements], points)

    def indices_of(self, case: Case) -> Indices:
        """The case's optical constants at all measured wavelengths."""
        if (material := case.optics.material) not in self._indices:
            self._indices[material] = indices_at(case.optics, np.unique(self.wavelength_nm))
        return self._indices[material]

    def linear_columns(self, predicted: np.ndarray) -> np.ndarray:
        """The model's slopes in the scale and the baseline, where those are fitted; shape (points, 0 to 2)."""
        columns = {"scale": predicted, "baseline": np.ones(predicted.size)}
        return np.reshape([columns[name] for name in self.linear_names], (-1, predicted.size)).T

    def adjusted(self, predicted: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The model with its best scale and baseline, and the values of those that are fitted."""
        fixed = np.zeros(predicted.size) if self.settings.scale else predicted
        columns = self.linear_columns(predicted)
        linear = np.linalg.lstsq(columns, self.measured - fixed)[0]
        return fixed + columns @ linear, linear

    def residuals(self, case: Case) -> np.ndarray:
        """Measured minus modelled absorbance."""
        return self.measured - self.adjusted(self.predicted(case))[0]

    @property
    def is_large(self) -> bool:
        """Whether it has so many spectra that it should be computed as seldom as possible."""
        return len(self.measurements) >= _MANY_SPECTRA

    def loosened(self) -> "Comparison":
        """The same, but computed less finely."""
        return self if self.tolerance else replace(self, tolerance=ROUGH_TOLERANCE)

    def thinned(self) -> "Comparison":
        """A quick likeness: a few of the flasks, of their spectra, and of the wavelengths."""
        flasks = _some(list(by_flask(self.measurements).values()), _ROUGH_FLASKS)
        kept = [replace(one, spectrum=_thinned(one.spectrum)) for flask in flasks for one in _thinned_series(flask)]
        return Comparison(self.settings, kept, ROUGH_TOLERANCE)


def _some(items: list[Any], most: int, crowding: float = 1.0) -> list[Any]:
    """From the first to the last. A `crowding` above 1 takes more of the early ones."""
    if len(items) <= most:
        return items
    places = (len(items) - 1) * np.linspace(0, 1, most) ** crowding
    return [items[i] for i in np.unique(places.round().astype(int))]


def _thinned_series(flask: list[Measurement]) -> list[Measurement]:
    """Of a series, the early spectra change fastest."""
    series = [one for one in flask if one.in_series]
    series.sort(key=lambda one: one.moment if isinstance(one.moment, float) else -1)
    return [one for one in flask if not one.in_series] + _some(series, _ROUGH_SPECTRA, crowding=1.5)


def _thinned(spectrum: Spectrum) -> Spectrum:
    every = slice(None, None, math.ceil(spectrum.absorbance.size / _ROUGH_WAVELENGTHS))
    return replace(spectrum, wavelength_nm=spectrum.wavelength_nm[every], absorbance=spectrum.absorbance[every])
