"""How far an outcome is from a design's target."""

import math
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

# How near counts as reached: about what a spectrometer, a microscope or the eye can tell. Residuals are in these units.
_PEAK_NM, _FWHM_NM = 1.0, 2.0
_SHARE_OF_SIZE = 0.01
_COLOUR_DELTA_E = 2.0
_SPECTRUM_RMS = 0.02  # as a share of the peak
GOLD_FRACTION, _SHARE_OF_SHELL = 0.02, 0.95  # so near, in so much of the shell's volume
_MISS_WITHOUT_PEAK = 1000.0  # worse than any peak within the wavelengths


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

    @property
    def is_length(self) -> bool:
        return self.key.endswith("_nm")

    @property
    def miss(self) -> float:
        """As one number, in units of the tolerance. That of a length has a sign."""
        return self.residuals[0] if self.is_length else math.hypot(*self.residuals)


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
            yield _length_aim("peak_nm", target.peak_nm, outcome.peak.wavelength_nm, _PEAK_NM)
        if target.fwhm_nm:
            yield _length_aim("fwhm_nm", target.fwhm_nm, outcome.peak.fwhm_nm, _FWHM_NM)
        if target.dipole_peak_nm:
            yield _length_aim("dipole_peak_nm", target.dipole_peak_nm, outcome.dipole.peak_nm, _PEAK_NM)
        if target.half_width_nm:
            yield _length_aim("half_width_nm", target.half_width_nm, outcome.dipole.half_width_nm, _FWHM_NM / 2)
        if wanted_nm := target.mean_diameter_nm:
            yield _length_aim("mean_diameter_nm", wanted_nm, outcome.mean_diameter_nm, _SHARE_OF_SIZE * wanted_nm)
        if wanted_nm := target.shell_thickness_nm:
            yield _length_aim("shell_thickness_nm", wanted_nm, outcome.shell_thickness_nm, _SHARE_OF_SIZE * wanted_nm)
        if target.colour_hex:
            yield _colour_aim(target.colour_hex, outcome)
        if self.spectrum is not None:
            yield _spectrum_aim(self.spectrum, outcome)
        if target.composition:
            yield self._composition_aim(outcome)

    def is_reached(self, outcome: Prediction) -> bool:
        """Whether the `outcome` is near enough to all that the target asks for."""
        return all(aim.reached for aim in self.aims(outcome))

    def wanted_gold(self, outcome: Prediction) -> np.ndarray:
        """The gold fraction to reach at each of the outcome's `shell_radii_nm`. NaN where a table says nothing."""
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
        return Aim("composition", share, np.arcsinh(miss) / np.sqrt(miss.size), share >= _SHARE_OF_SHELL)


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


def _colour_aim(wanted_hex: str, outcome: Prediction) -> Aim:
    if outcome.colour_hex is None:
        raise NanoalloyError("design.target.colour_hex needs optical constants from 380 to 780 nm.")
    wanted_rgb = np.array(list(bytes.fromhex(wanted_hex.lstrip("#")))) / 255
    miss = optics.cielab(outcome.rgb) - optics.cielab(wanted_rgb)
    distance = float(np.linalg.norm(miss))
    return Aim("colour_hex", distance, miss / _COLOUR_DELTA_E, distance <= _COLOUR_DELTA_E)


def _spectrum_aim(wanted: Spectrum, outcome: Prediction) -> Aim:
    scaled = spectrum_scale(wanted, outcome) * _at_wavelengths_of(wanted, outcome)
    miss = (scaled - wanted.absorbance) / wanted.absorbance.max() / np.sqrt(scaled.size)
    rms = float(np.linalg.norm(miss))
    return Aim("spectrum", rms, miss / _SPECTRUM_RMS, rms <= _SPECTRUM_RMS)


def spectrum_scale(wanted: Spectrum, outcome: Prediction) -> float:
    """The factor that brings the `outcome` nearest. Only the shape counts, since dilution and path set the height."""
    model = _at_wavelengths_of(wanted, outcome)
    return float(model @ wanted.absorbance / (model @ model + 1e-300))


def _at_wavelengths_of(wanted: Spectrum, outcome: Prediction) -> np.ndarray:
    return np.interp(wanted.wavelength_nm, outcome.wavelength_nm, outcome.absorbance)
