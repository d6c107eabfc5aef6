"""The permittivity of Au-Ag alloys as a function of gold fraction, and the index of water."""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from optics.datafiles import columns
from optics.errors import OpticsError

# Rows of wavelength in nm (ascending), n and k, by gold fraction.
Tables = Mapping[float, np.ndarray]

MODELS = ("mcpeak", "rioux", "mcpeak-linear")
WATER_RANGE_NM = (182.0, 1129.0)

_PLASMA_EV = 9.0
_GOLD_DAMPING_EV = 0.07
_SILVER_DAMPING_EV = 0.02
_HBAR_FERMI_VELOCITY_EV_NM = 0.9215
_HC_EV_NM = 1239.841984
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Alloy:
    """Permittivity on a wavelength grid, piecewise cubic in the gold fraction.

    `coefficients[piece, power, wavelength]` multiplies (f − knots[piece])^power.
    """

    wavelength_nm: np.ndarray
    knots: np.ndarray
    coefficients: np.ndarray

    def permittivity(
        self, gold_fraction: ArrayLike, surface_damping: float = 0.0, radius_nm: float = np.inf
    ) -> np.ndarray:
        """ε = (n + ik)², of shape (fractions, wavelengths).

        `surface_damping` A widens the free electrons' damping by A·ħv_F/R in a particle of outer radius R.
        """
        fraction = np.atleast_1d(np.asarray(gold_fraction, dtype=float))
        low, high = self.knots[0], self.knots[-1]
        if not (low - _ROUNDING <= fraction.min() and fraction.max() <= high + _ROUNDING):
            raise OpticsError(
                f"Gold fractions from {fraction.min():.4g} to {fraction.max():.4g} are needed, but the tables "
                f"cover {low:g} to {high:g}. Add tables for the missing compositions."
            )
        piece = np.searchsorted(self.knots[1:-1], fraction)
        powers = np.vander(fraction - self.knots[piece], 4, increasing=True)
        epsilon = np.empty((fraction.size, self.wavelength_nm.size), dtype=complex)
        # A real matrix product for each run of fractions on one piece; a gradient has few runs.
        parts, coefficients = epsilon.view(float), self.coefficients.view(float)
        for start, stop in pairwise([0, *(1 + np.flatnonzero(piece[1:] != piece[:-1])).tolist(), piece.size]):
            np.dot(powers[start:stop], coefficients[piece[start]], out=parts[start:stop])
        if surface_damping:
            epsilon += _surface_term(fraction, self.wavelength_nm, surface_damping / radius_nm)
        return epsilon

    def at(self, which: np.ndarray | slice) -> "Alloy":
        """The same alloy at some of its wavelengths."""
        return Alloy(self.wavelength_nm[which], self.knots, np.ascontiguousarray(self.coefficients[..., which]))

    def index(self, gold_fraction: ArrayLike) -> np.ndarray:
        """n + ik of the bulk alloy, of shape (fractions, wavelengths)."""
        return np.sqrt(self.permittivity(gold_fraction))


def alloy(material: str | Tables, wavelength_nm: ArrayLike) -> Alloy:
    """The alloy's optical constants at wavelengths in vacuum.

    `material` is "mcpeak", "rioux", "mcpeak-linear", or tables by gold fraction, each with the rows
    wavelength in nm, n and k. Tables are joined by a cubic spline through their permittivities.

    Example:
        >>> print(alloy("mcpeak", [500.0]).index(0.0).round(3))
        [[0.041+3.159j]]
    """
    wavelengths = np.atleast_1d(np.asarray(wavelength_nm, dtype=float))
    _check_range(wavelengths, wavelength_range_nm(material), "the optical constants")
    if not isinstance(material, str):
        if len(material) == 2:
            warnings.warn(
                "With two tables the permittivity is linear in the gold fraction, which misplaces an alloy's "
                "peak. Add tables of alloys.",
                stacklevel=2,
            )
        return _without_gain(_spline(material, wavelengths))
    if material == "rioux":
        return _spline(_rioux(), wavelengths)

    silver, gold = (_interpolate(table, wavelengths) for table in _mcpeak().values())
    if material == "mcpeak-linear":
        warnings.warn(
            "mcpeak-linear mixes the pure metals' indices linearly, which is unphysical for alloys: "
            "their peak comes out about 90 nm too blue. Use mcpeak or rioux to compare with measurements.",
            stacklevel=2,
        )
        square = [silver**2, 2 * silver * (gold - silver), (gold - silver) ** 2, 0 * gold]
        return Alloy(wavelengths, np.array([0.0, 1.0]), np.array([square]))

    rioux = _spline(_rioux(), wavelengths)
    at_silver, at_gold = np.array([silver**2, gold**2]) - rioux.permittivity([0.0, 1.0])
    coefficients = rioux.coefficients.copy()
    coefficients[:, 0] += at_silver + rioux.knots[:-1, None] * (at_gold - at_silver)
    coefficients[:, 1] += at_gold - at_silver
    return _without_gain(Alloy(wavelengths, rioux.knots, coefficients))


def wavelength_range_nm(material: str | Tables) -> tuple[float, float]:
    """The wavelengths that all of a material's tables cover."""
    if not isinstance(material, str):
        tables = list(material.values())
    elif material in MODELS:
        tables = [] if material == "rioux" else list(_mcpeak().values())
        tables += [] if material == "mcpeak-linear" else list(_rioux().values())
    else:
        raise OpticsError(f"There is no material {material!r}. Choose from {', '.join(MODELS)}.")
    return max(table[0][0] for table in tables), min(table[0][-1] for table in tables)


def water_index(wavelength_nm: ArrayLike) -> np.ndarray:
    """The index of water at 20 °C (Daimon and Masumura).

    Example:
        >>> print(water_index(589.3).round(4))
        1.3333
    """
    wavelengths = np.asarray(wavelength_nm, dtype=float)
    _check_range(wavelengths, WATER_RANGE_NM, "the formula for water")
    strength, resonance_um2 = columns("water_sellmeier")
    square_um2 = (wavelengths[..., None] / 1000) ** 2
    return np.sqrt(1 + np.sum(strength * square_um2 / (square_um2 - resonance_um2), axis=-1))


def _mcpeak() -> Tables:
    return {gold / 100: columns(f"mcpeak_Au{gold:03}") for gold in (0, 100)}


def _rioux() -> Tables:
    return {gold / 100: columns(f"rioux_Au{gold:03}") for gold in range(0, 101, 10)}


def _check_range(wavelengths: np.ndarray, covered_nm: tuple[float, float], source: str) -> None:
    low, high = covered_nm
    if not (low - _ROUNDING <= wavelengths.min() and wavelengths.max() <= high + _ROUNDING):
        raise OpticsError(
            f"Wavelengths from {wavelengths.min():g} to {wavelengths.max():g} nm lie outside {source} "
            f"({low:g} to {high:g} nm). Nothing is extrapolated: narrow the range."
        )


def _interpolate(table: np.ndarray, wavelengths: np.ndarray) -> np.ndarray:
    from scipy.interpolate import PchipInterpolator  # slow to import, and a stored Alloy does without

    n, k = PchipInterpolator(table[0], table[1:], axis=1)(wavelengths)
    return n + 1j * k


def _spline(tables: Tables, wavelengths: np.ndarray) -> Alloy:
    from scipy.interpolate import CubicSpline

    knots = np.array(sorted(tables), dtype=float)
    epsilon = np.array([_interpolate(tables[knot], wavelengths) ** 2 for knot in knots])
    if knots.size == 1:
        return Alloy(wavelengths, knots.repeat(2), np.array([[epsilon[0], *np.zeros((3, wavelengths.size))]]))
    coefficients = CubicSpline(knots, epsilon, bc_type="not-a-knot").c[::-1].transpose(1, 0, 2)
    return Alloy(wavelengths, knots, np.ascontiguousarray(coefficients))


def _without_gain(mixture: Alloy) -> Alloy:
    fractions = np.linspace(mixture.knots[0], mixture.knots[-1], 201)
    loss = mixture.permittivity(fractions).imag
    if loss.min() < -_ROUNDING:
        row, column = np.unravel_index(loss.argmin(), loss.shape)
        raise OpticsError(
            f"Between the tables, k turns negative at gold fraction {fractions[row]:.2f} and "
            f"{mixture.wavelength_nm[column]:g} nm. Add a table near that composition, or leave that "
            "wavelength out."
        )
    return mixture


def _surface_term(fraction: np.ndarray, wavelength_nm: np.ndarray, damping_per_nm: float) -> np.ndarray:
    """Ep²/(E(E + iγ)) − Ep²/(E(E + i(γ + Γ))) on a common denominator, with Γ = A·ħv_F/R."""
    energy = _HC_EV_NM / wavelength_nm
    bulk = (_GOLD_DAMPING_EV * fraction + _SILVER_DAMPING_EV * (1 - fraction))[:, None]
    surface = damping_per_nm * _HBAR_FERMI_VELOCITY_EV_NM
    return (1j * surface * _PLASMA_EV**2 / energy) / ((energy + 1j * bulk) * (energy + 1j * (bulk + surface)))
