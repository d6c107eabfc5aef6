"""The population's cross-sections, with shells and size nodes refined until they meet the tolerance."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from emom.laws import grown_radius
from emom.layered import Cores, Layered
from emom.shells import shells
from nanoalloy import limits
from nanoalloy.errors import NanoalloyError
from nanoalloy.steps.indices import Indices
from nanoalloy.study.schema import Optics
from optics.materials import water_index
from optics.mie import scattering_and_absorption

_SHELLS_PER_ZONE = (1, 2, 3, 5, 8, 14, 24, 42, 72, 128, 224, 384)
_SEED_NODES = (2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128)
_NUCLEI_NODES = (2, 3, 4, 6, 8, 12, 16, 24, 32, 96, 192, 384, 768)
_LEVELS_EXTRAPOLATED = 4
_GROWTH_ERROR = 1e-10
_SAFETY = 2  # the kinks of the material's spline make convergence uneven
_MULTIPOLE_SHARE = 1e-2  # of the tolerance, for the multipoles that are left out
_MAX_PERMITTIVITIES = 20_000_000  # 320 MB
_ALL = slice(None)


@dataclass(frozen=True, eq=False)
class Average:
    """Cross-sections per particle in nm², with the size nodes that were averaged."""

    scattering: np.ndarray
    absorption: np.ndarray
    error: float
    radii_nm: np.ndarray
    numbers_per_mL: np.ndarray

    @property
    def extinction(self) -> np.ndarray:
        return self.scattering + self.absorption


@dataclass(frozen=True, eq=False)
class Ensemble:
    """The particles at `time_s`, whose `zones` end at that time's Λ."""

    population: Layered
    time_s: float
    zones: np.ndarray
    indices: Indices
    optics: Optics

    @cached_property
    def medium(self) -> np.ndarray:
        wavelength_nm, medium = self.indices.wavelength_nm, self.optics.medium
        return water_index(wavelength_nm) if medium == "water" else np.full(wavelength_nm.size, medium)

    def average(self) -> Average:
        seeds, seeds_error = self._enough(self.population.seeds, _SEED_NODES)
        nuclei, nuclei_error = self._enough(partial(self.population.nuclei, self.time_s), _NUCLEI_NODES)
        cores = Cores(*map(np.concatenate, zip(seeds, nuclei, strict=True)))
        if not cores.number.size:
            nothing = np.zeros(self.medium.size)
            return Average(nothing, nothing, 0.0, cores.radius, cores.number)
        total, shell_error = self._extrapolated(cores)
        # Extrapolation can leave a lossless material's absorption a rounding error below zero.
        scattering, absorption = np.maximum(total, 0) / cores.number.sum()
        error = shell_error + max(seeds_error, nuclei_error) + _GROWTH_ERROR + _MULTIPOLE_SHARE * self.optics.tolerance
        return Average(scattering, absorption, error, self._radii(cores), cores.number)

    def _radii(self, cores: Cores) -> np.ndarray:
        return grown_radius(cores.radius, self.zones[-1] - cores.birth, self.population.n)

    def _total(self, cores: Cores, parts: int, at: np.ndarray | slice = _ALL) -> np.ndarray:
        """Scattering and absorption of all `cores` together, with `parts` shells in each zone."""
        alloy, medium = self.indices.at(at), self.medium[at]
        total = np.zeros((2, medium.size))
        for radius, fractions, birth, number in zip(*cores, strict=True):
            radii, layers = shells(self.population, radius, fractions, birth, self.zones, parts)
            self._check_size(radii[-1])
            epsilon = alloy.permittivity(layers[:, 0], self.optics.surface_damping, radii[-1])
            total += number * scattering_and_absorption(
                radii, epsilon, alloy.wavelength_nm, medium, _MULTIPOLE_SHARE * self.optics.tolerance
            )
        return total

    def _check_size(self, radius_nm: float) -> None:
        if not 2 * np.pi * self.medium[0] * radius_nm / self.indices.wavelength_nm[0] <= 10 * limits.SIZE_PARAMETER:
            raise NanoalloyError(
                f"the largest particles reach {radius_nm:.3g} nm, far past the size parameter limit. "
                "Narrow seeds.spread, or make more particles."
            )

    def _height(self, total: np.ndarray) -> float:
        return total.sum(axis=0)[self.indices.asked].max() + 1e-300

    def _enough(self, rule: Callable[[int], Cores], counts: tuple[int, ...]) -> tuple[Cores, float]:
        """The first rule that agrees with the one before. One shell a zone will do to compare them."""
        cores = rule(counts[0])
        if cores.number.size < counts[0]:
            return cores, 0.0
        total, error = self._total(cores, 1), np.inf
        for nodes in counts[1:]:
            cores, before = rule(nodes), total
            total = self._total(cores, 1)
            error = np.abs(total - before).sum(axis=0)[self.indices.asked].max() / self._height(total)
            if error <= self.optics.tolerance / 3:
                break
        return cores, error

    def _extrapolated(self, cores: Cores) -> tuple[np.ndarray, float]:
        """Richardson extrapolation in the shells' squared thickness, by Neville's scheme.

        Only wavelengths that have not settled go on to thinner shells. These are few: mostly those at which the
        permittivity passes close to zero somewhere in the particle.
        """
        best = self._total(cores, 1)
        row, height = [best.copy()], self._height(best)
        errors, unsettled = np.full(self.medium.size, np.inf), np.arange(self.medium.size)
        for level, parts in enumerate(_SHELLS_PER_ZONE[1:], 1):
            layers = parts * self.zones.size
            if not unsettled.size or layers > limits.LAYERS or layers * unsettled.size > _MAX_PERMITTIVITIES:
                break
            above, row = row, [self._total(cores, parts, unsettled)]
            for k, coarser in enumerate(above[: _LEVELS_EXTRAPOLATED - 1], 1):
                row.append(row[-1] + (row[-1] - coarser) / ((parts / _SHELLS_PER_ZONE[level - k]) ** 2 - 1))
            best[:, unsettled] = row[-1]
            # Two levels can agree by chance at one wavelength, but hardly at its neighbours too.
            change = _SAFETY * np.abs(row[-1] - above[-1]).sum(axis=0) / height
            padded = np.concatenate([change[:1], change, change[-1:]])
            errors[unsettled] = np.maximum(change, np.maximum(padded[2:], padded[:-2]))
            going_on = errors[unsettled] > self.optics.tolerance / 2
            unsettled, row = unsettled[going_on], [entry[:, going_on] for entry in row]
        if np.isinf(errors).any():
            raise NanoalloyError("the feeds need more layers than the limit allows. Use fewer feeds or wavelengths.")
        return best, float(errors[self.indices.asked].max())
