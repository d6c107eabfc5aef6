"""The alloy's optical constants on the study's wavelengths, for every gold fraction."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

import optics
from nanoalloy.errors import about, collected_warnings, warn, wrong_key
from nanoalloy.reading.optical_constants import understand_constants
from nanoalloy.study.optical import Optics, Wavelengths, grid_nm


@dataclass(frozen=True, eq=False)
class Indices(optics.Alloy):
    """`asked` marks the wavelengths that were asked for; the others are there for the colour alone."""

    asked: np.ndarray

    # By identity, so that what is derived from these constants can be kept.
    __eq__ = object.__eq__
    __hash__ = object.__hash__


def indices_on_grid(settings: Optics) -> Indices:
    """At the study's wavelengths, and at those that a colour needs."""
    material, wavelengths = settings.material, settings.wavelength_nm
    if not isinstance(material, str):
        return _with_visible(material_of(settings), wavelengths)
    constants, warnings = _built_in(material, wavelengths)
    for message in warnings:
        warn(message)
    return constants


def indices_at(settings: Optics, asked_nm: np.ndarray) -> Indices:
    """At these wavelengths in nm alone, as a measured spectrum has them."""
    return _interpolated(material_of(settings), asked_nm)


def material_of(settings: Optics) -> str | dict[float, np.ndarray]:
    """What `optics.alloy` takes: a material's name, or the user's tables by gold fraction."""
    if isinstance(settings.material, str):
        return settings.material
    tables = {}
    for source in settings.material:
        if source.gold_fraction in tables:
            raise wrong_key("optics.material", f"two tables have gold_fraction {source.gold_fraction:g}. Keep one.")
        with about("optics.material"):
            tables[source.gold_fraction], _ = understand_constants(source)
    return tables


@lru_cache(4)
def _built_in(material: str, wavelengths: Wavelengths) -> tuple[Indices, list[str]]:
    """Once in a process. A user's files may change meanwhile, so those are not kept."""
    with collected_warnings() as warnings:
        return _with_visible(material, wavelengths), warnings


def _with_visible(material: str | dict[float, np.ndarray], wavelengths: Wavelengths) -> Indices:
    low, high = optics.wavelength_range_nm(material)
    if low <= optics.VISIBLE_NM[0] and optics.VISIBLE_NM[-1] <= high:
        return _interpolated(material, grid_nm(wavelengths), optics.VISIBLE_NM)
    warn("optics.material: the tables do not cover 380 to 780 nm, so colour_hex is empty.")
    return _interpolated(material, grid_nm(wavelengths))


def _interpolated(material: str | dict[float, np.ndarray], asked_nm: np.ndarray, also_nm: ArrayLike = ()) -> Indices:
    grid = np.union1d(asked_nm, also_nm)
    with about("optics.material"):
        mixture = optics.alloy(material, grid)
    return Indices(grid, mixture.knots, mixture.coefficients, np.isin(grid, asked_nm))
