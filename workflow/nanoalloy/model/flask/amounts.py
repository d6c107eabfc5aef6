"""How many particles a sol holds, from whichever amount the study gives."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

import emom
from nanoalloy.errors import NanoalloyError, about, collected_warnings
from nanoalloy.model.bands import find_peak
from nanoalloy.model.colloid import ONE_NODE, SIZE_NODES, STATISTICS_NODES, Family, Shells
from nanoalloy.model.optical.average import Ensemble
from nanoalloy.model.optical.constants import indices_on_grid
from nanoalloy.model.optical.coverage import check_size
from nanoalloy.reading.sizes.radii import read_sizes
from nanoalloy.study.optical import Optics
from nanoalloy.study.seeds import Seeds
from nanoalloy.units import PARTICLES_PER_ML_PER_NANOMOLAR, metal_mM

_SPREAD: dict[str | None, Callable[[float, float], emom.Distribution]] = {
    "lognormal": emom.Lognormal,
    "normal": emom.Normal,
    "bump": emom.Bump,
}
_CUVETTE = {"preset": "colloid", "medium": "water", "wavelength_nm": {"start": 320, "stop": 1000, "step": 1}}


@dataclass(frozen=True, eq=False)
class Sol:
    """Particles of one composition: the study's `seeds`, or those of a stock, which gives them its name."""

    name: str
    seeds: Seeds
    radii: emom.Distribution  # in nm
    gold_fraction: float
    number_per_mL: float

    @property
    def metal_mM(self) -> float:
        return self.number_per_mL * float(metal_mM(mean_cube_nm3(self.radii)))

    def spheres(self, volume_mL: float) -> emom.Spheres:
        """All the particles in that volume."""
        return emom.Spheres(self.number_per_mL * volume_mL, self.radii, (self.gold_fraction, 1 - self.gold_fraction))


def stated_sol(name: str, seeds: Seeds) -> Sol:
    """The sol of a block that gives its size, composition and amount."""
    assert seeds.gold_fraction is not None  # or the case was refused
    radii = seed_radii(seeds)
    if seeds.metal_mM is not None:
        number_per_mL = seeds.metal_mM / metal_mM(mean_cube_nm3(radii))
    elif seeds.particles_nM is not None:
        number_per_mL = seeds.particles_nM * PARTICLES_PER_ML_PER_NANOMOLAR
    elif seeds.peak_absorbance is not None:
        with about(f"peak_absorbance of {name}"):
            number_per_mL = seeds.peak_absorbance / peak_absorbance_of_one_per_mL(radii, seeds.gold_fraction)
    else:
        assert seeds.number_per_mL is not None  # a `spectrum` has become numbers before there are cases
        number_per_mL = seeds.number_per_mL
    return Sol(name, seeds, radii, seeds.gold_fraction, number_per_mL)


def seed_radii(seeds: Seeds) -> emom.Distribution:
    """The distribution of radii in nm, of a block that has a size."""
    if seeds.distribution == "table":
        return emom.Measured(*read_sizes(seeds))
    assert seeds.radius_nm is not None
    if seeds.is_one_size or seeds.spread is None:
        return emom.Dirac(seeds.radius_nm)
    return _SPREAD[seeds.distribution](seeds.radius_nm, seeds.spread)


def mean_cube_nm3(radii: emom.Distribution) -> float:
    """The mean of r³."""
    nodes, weights = radii.rule(STATISTICS_NODES)
    return float(weights @ nodes**3)


def metal_for_absorbance(key: str, seeds: Seeds) -> dict[str, float | str]:
    """The dotted keys that say a sol's `peak_absorbance` as metal instead. `key` is that of its block."""
    sol = stated_sol(key, seeds)
    source = seeds.found_from or f"a peak absorbance of {seeds.peak_absorbance:g}"
    return {f"{key}.metal_mM": repeatable(sol.metal_mM), f"{key}.found_from": source}


def repeatable(amount: float) -> float:
    """The amount, rounded. A spectrum's last digits differ between machines, and must not make it another case."""
    return float(f"{amount:.7g}")


@dataclass(frozen=True)
class _HomogeneousSpheres:
    """One particle per mL, as a family that `Ensemble` can average over."""

    radii: emom.Distribution
    gold_fraction: float
    graded_zones: int = 0

    @property
    def node_counts(self) -> tuple[tuple[int, ...], ...]:
        return (ONE_NODE if self.radii.rule(2)[0].size == 1 else SIZE_NODES,)

    def shells(self, nodes: tuple[int, ...], parts: int) -> Shells:
        radii_nm, shares = self.radii.rule(*nodes)
        return Shells(radii_nm[:, None], np.full((radii_nm.size, 1), self.gold_fraction), shares)


@lru_cache(256)
def peak_absorbance_of_one_per_mL(radii: emom.Distribution, gold_fraction: float) -> float:
    """The absorbance of 1 cm at the plasmon peak, with the colloid preset in water. `radii` are in nm."""
    cuvette = Optics.model_validate(_CUVETTE)
    check_size(cuvette, radii.median)
    return peak_absorbance(_HomogeneousSpheres(radii, gold_fraction), cuvette)


def peak_absorbance(particles: Family, optics: Optics, clear_core: str | float | None = None) -> float:
    """The absorbance of 1 cm of these particles, at the peak that the summary would give with these optics."""
    with collected_warnings():  # the study's own spectra give those that concern it
        indices = indices_on_grid(optics)
        average = Ensemble(indices, optics, clear_core=clear_core).average([particles])
    wavelength_nm = indices.wavelength_nm[indices.asked]
    height = find_peak(wavelength_nm, average.absorbance_per_cm[indices.asked]).height
    if np.isnan(height):
        raise NanoalloyError(
            f"particles of {2 * average.mean_radius_nm:.3g} nm have no plasmon peak from {wavelength_nm[0]:g} to "
            f"{wavelength_nm[-1]:g} nm. Give their metal_mM instead."
        )
    return float(height)
