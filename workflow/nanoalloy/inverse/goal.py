"""How far an outcome is from a design's target."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

import optics
from nanoalloy.errors import NanoalloyError, about
from nanoalloy.inverse.measurements import spectrum_within
from nanoalloy.inverse.prediction import Prediction
from nanoalloy.model.particles import synthesis_of
from nanoalloy.reading.spectra.reader import Spectrum, read_spectrum
from nanoalloy.reading.tables.parsing import table_in
from nanoalloy.study.design_keys import Design, Target
from nanoalloy.study.files import TableFile
from nanoalloy.study.schema import Study

# How near counts as reached. Residuals are in these units.
PEAK_NM, FWHM_NM, COLOUR_DELTA_E, SPECTRUM_RMS, GOLD_FRACTION = 1.0, 2.0, 2.0, 0.02, 0.02
SIZE = 0.01  # relative
SHARE_OF_SHELL = 0.95
_MISS_WITHOUT_PEAK = 1000.0


class Aim(NamedTuple):
    """How near an outcome is to one `key` of the target.

    Attributes:
        key: As the target has it.
        value: A length in nm, which is NaN if the outcome has none; a colour's ΔE; a spectrum's RMS miss as a share of
            its peak; or the share of the shell that has the wanted composition.
        residuals: In units of the tolerance.
        reached: Whether that is near enough.
    """

    key: str
    value: float
    residuals: np.ndarray
    reached: bool


@dataclass(frozen=True, eq=False)
class Goal:
    """A `target` with its files read. `composition` has a row of radii in nm and a row of gold fractions."""

    target: Target
    spectrum: Spectrum | None
    composition: np.ndarray | None

    def aims(self, outcome: Prediction) -> Iterator[Aim]:
        """How near the `outcome` comes to each thing that the target asks for."""
        target = self.target
        if target.peak_nm:
            yield _length_aim("peak_nm", target.peak_nm, outcome.peak.wavelength_nm, PEAK_NM)
        if target.fwhm_nm:
            yield _length_aim("fwhm_nm", target.fwhm_nm, outcome.peak.fwhm_nm, FWHM_NM)
        if target.dipole_peak_nm:
            yield _length_aim("dipole_peak_nm", target.dipole_peak_nm, outcome.dipole.peak_nm, PEAK_NM)
        if target.half_width_nm:
            yield _length_aim("half_width_nm", target.half_width_nm, outcome.dipole.half_width_nm, FWHM_NM / 2)
        if wanted_nm := target.mean_diameter_nm:
            yield _length_aim("mean_diameter_nm", wanted_nm, outcome.mean_diameter_nm, SIZE * wanted_nm)
        if wanted_nm := target.shell_thickness_nm:
            yield _length_aim("shell_thickness_nm", wanted_nm, outcome.shell_thickness_nm, SIZE * wanted_nm)
        if target.colour_hex:
            if outcome.colour_hex is None:
                raise NanoalloyError("design.target.colour_hex needs optical constants from 380 to 780 nm.")
            wanted_rgb = np.array(list(bytes.fromhex(target.colour_hex.lstrip("#")))) / 255
            miss = optics.cielab(outcome.rgb) - optics.cielab(wanted_rgb)
            distance = float(np.linalg.norm(miss))
            yield Aim("colour_hex", distance, miss / COLOUR_DELTA_E, distance <= COLOUR_DELTA_E)
        if self.spectrum is not None:
            scale, wanted = self.spectrum_scale(outcome), self.spectrum.absorbance
            miss = (scale * self._on_target_grid(outcome) - wanted) / wanted.max() / np.sqrt(wanted.size)
            rms = float(np.linalg.norm(miss))
            yield Aim("spectrum", rms, miss / SPECTRUM_RMS, rms <= SPECTRUM_RMS)
        if target.composition:
            yield self._composition_aim(outcome)

    def _on_target_grid(self, outcome: Prediction) -> np.ndarray:
        assert self.spectrum is not None
        return np.interp(self.spectrum.wavelength_nm, outcome.wavelength_nm, outcome.absorbance)

    def spectrum_scale(self, outcome: Prediction) -> float:
        """Only the shape is matched, since dilution and path length set the height."""
        assert self.spectrum is not None
        model = self._on_target_grid(outcome)
        return float(model @ self.spectrum.absorbance / (model @ model + 1e-300))

    def wanted_gold(self, outcome: Prediction) -> np.ndarray:
        """NaN where a table says nothing."""
        if self.composition is not None:
            radii, gold = self.composition
            return np.interp(outcome.shell_radii_nm, radii, gold, left=np.nan, right=np.nan)
        level = self.target.gold_fraction
        level = synthesis_of(outcome.case).core_gold_fraction if level is None else level
        return np.full(outcome.shell_radii_nm.size, level)

    def _composition_aim(self, outcome: Prediction) -> Aim:
        # Shell that lies outside the table is as wrong as can be.
        miss = np.nan_to_num((outcome.shell_gold - self.wanted_gold(outcome)) / GOLD_FRACTION, nan=1 / GOLD_FRACTION)
        share = float(np.mean(np.abs(miss) <= 1))
        # arcsinh, so that a thin skin which no feed can mend does not outweigh the bulk
        return Aim("composition", share, np.arcsinh(miss) / np.sqrt(miss.size), share >= SHARE_OF_SHELL)


def goal_of(study: Study, design: Design) -> Goal:
    """The target of a `study`'s block `design`. This reads and checks its files, and computes nothing."""
    return Goal(design.target, _target_spectrum(study, design), _target_composition(design))


def _target_spectrum(study: Study, design: Design) -> Spectrum | None:
    """The spectrum to reach, within the study's wavelengths, if the target has one."""
    grid, source = study.optics.wavelength_nm, design.target.spectrum
    if source is None:
        return None
    with about("design.target.spectrum"):
        spectrum = read_spectrum(source)
        with about(source.file):
            return spectrum_within(spectrum, grid.start, grid.stop)


def _target_composition(design: Design) -> np.ndarray | None:
    """Rows of radius in nm and gold fraction, if the target is a table."""
    source = design.target.composition
    if not isinstance(source, TableFile):
        return None
    with about(f"design.target.composition: {source.file}"):
        table = table_in(source)
        columns = table.find("^radius") + table.find("gold|fraction") if any(table.names) else table.numeric_columns()
        if len(columns) != 2 or len(table.rows) < 2:
            raise NanoalloyError("needs two or more rows under the header radius_nm, gold_fraction.")
        rows = np.array([table.numbers(column) for column in columns])
        if "%" in table.label(columns[1]):
            rows[1] /= 100
        if rows.min() < 0 or rows[1].max() > 1:
            raise NanoalloyError(
                "has a negative radius or a fraction outside 0 to 1. For per cent, put % in the header."
            )
        return rows[:, np.argsort(rows[0], kind="stable")]


def _length_aim(key: str, wanted_nm: float, got_nm: float, within_nm: float) -> Aim:
    miss = _MISS_WITHOUT_PEAK if np.isnan(got_nm) else (got_nm - wanted_nm) / within_nm
    return Aim(key, got_nm, np.array([miss]), abs(miss) <= 1)
