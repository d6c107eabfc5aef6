"""A particle that the study describes: a core in shells, with no recipe."""

import math
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

import emom
from nanoalloy.errors import about, wrong_key
from nanoalloy.model.colloid import (
    DISTRIBUTION_NODES,
    ONE_NODE,
    SIZE_NODES,
    STATISTICS_NODES,
    Colloid,
    Family,
    Metal,
    Shells,
    Sizes,
    Typical,
    When,
)
from nanoalloy.model.flask.amounts import peak_absorbance
from nanoalloy.model.optical.coverage import check_size
from nanoalloy.model.synthesis import Grown, Synthesis
from nanoalloy.study.particle import Particle
from nanoalloy.units import PARTICLES_PER_ML_PER_NANOMOLAR, metal_mM

_ZONES_FROM_SILVER_TO_GOLD = 8
_THINNEST_WALL_NM = 0.01  # around a clear core; as for the smallest core, it is far below an atom
_NEGLIGIBLE = 1e-12  # a share of the particles' number, and of their volume
_CURVES = 24  # of the table `distribution`, if both cores and shells spread
_NORMAL_NODES = (*SIZE_NODES, 384, 768, 1536, 3072)
_MOST_GAUSS_NODES = 32
_TAIL = 9.0  # standard deviations


class _Rule(NamedTuple):
    """A quadrature over the particles. Each array is (particles,)."""

    cores_nm: np.ndarray  # radii
    factors: np.ndarray  # on the thickness of all shells
    shares: np.ndarray


class _Zones(NamedTuple):
    """The stretches of the median particle's shells, over which the gold fraction runs straight. Each is (zones,)."""

    start_nm: np.ndarray  # from the core's surface
    stop_nm: np.ndarray
    inner_gold: np.ndarray
    outer_gold: np.ndarray


@dataclass(frozen=True)
class GivenParticle(Synthesis):
    """The study describes the particles outright, so nothing grows."""

    particle: Particle

    is_grown = False

    @property
    def sizes_spread(self) -> bool:
        return self.particle.spread > 0 or self.particle.shell_spread * self.particle.thickness_nm > 0

    @property
    def why_no_time_course(self) -> str:
        return "a given `particle` does not change with time"

    @property
    def core_gold_fraction(self) -> float:
        return _innermost_gold_fraction(self.particle)

    @property
    def clear_core(self) -> str | float | None:
        return self.particle.core.index

    @property
    def relative_work(self) -> float:
        return (5 if self.particle.spread else 1) * (10 if self.particle.shell_spread else 1)

    def check(self) -> None:
        particle = self.particle
        if particle.core.index is not None and particle.thickness_nm < _THINNEST_WALL_NM:
            raise wrong_key(
                "particle.shells",
                f"a clear core needs metal around it, but the shells are {particle.thickness_nm:g} nm "
                f"thick. Give a thickness_nm of {_THINNEST_WALL_NM} or more.",
            )
        check_size(self.case.optics, particle.core.diameter_nm / 2 + particle.thickness_nm, "particle")

    def grow(self) -> Grown:
        return Grown(None, math.nan, np.empty(0))

    def colloid(self, grown: Grown) -> Colloid:
        return Given(self.particle, self.number_per_mL())

    def number_per_mL(self) -> float:
        """From whichever amount the study gives."""
        particle = self.particle
        if particle.metal_mM is not None:
            return particle.metal_mM / self.metal_mM_of_one_per_mL()
        if particle.particles_nM is not None:
            return particle.particles_nM * PARTICLES_PER_ML_PER_NANOMOLAR
        if particle.peak_absorbance is not None:
            with about("particle.peak_absorbance"):
                return particle.peak_absorbance / self.peak_absorbance_of_one_per_mL()
        assert particle.number_per_mL is not None
        return particle.number_per_mL

    def metal_mM_of_one_per_mL(self) -> float:
        """The metal in one particle per mL."""
        return Given(self.particle, 1.0).metal_mM()

    def peak_absorbance_of_one_per_mL(self) -> float:
        """Behind 1 cm, with the study's own optics, and before ageing."""
        return peak_absorbance(Given(self.particle, 1.0), self.case.optics, self.clear_core)


def _innermost_gold_fraction(particle: Particle) -> float:
    """The core's. A clear core takes that of the wall around it, so that the composition makes no jump there."""
    if particle.core.gold_fraction is not None:
        return particle.core.gold_fraction
    wall = next((shell for shell in particle.shells if shell.thickness_nm), particle.shells[0])
    return float(np.ravel(wall.gold_fraction)[0])


def _lognormal(median: float, spread: float) -> emom.Distribution:
    return emom.Lognormal(median, spread) if spread else emom.Dirac(median)


@cache
def _normal_rule(nodes: int) -> tuple[np.ndarray, np.ndarray]:
    """For the standard normal distribution. Many nodes are evenly spaced, as a Gauss rule wastes most in the tails."""
    if nodes <= _MOST_GAUSS_NODES:
        points, weights = np.polynomial.hermite_e.hermegauss(nodes)
    else:
        points = np.linspace(-_TAIL, _TAIL, nodes)
        weights = np.exp(-(points**2) / 2)
    return points, weights / weights.sum()


def _zones_of(particle: Particle) -> _Zones:
    """A homogeneous shell is one zone, and a graded one has more the further its gold fraction runs."""
    zones: list[tuple[float, float, float, float]] = []
    depth_nm = 0.0
    for shell in particle.shells:
        inner, outer = np.broadcast_to(shell.gold_fraction, 2)  # a homogeneous shell has one number
        count = max(math.ceil(_ZONES_FROM_SILVER_TO_GOLD * abs(outer - inner)), 1) if shell.thickness_nm else 0
        depths_nm = np.linspace(depth_nm, depth_nm + shell.thickness_nm, count + 1)
        gold = np.linspace(inner, outer, count + 1)
        zones += zip(depths_nm[:-1], depths_nm[1:], gold[:-1], gold[1:], strict=True)
        depth_nm += shell.thickness_nm
    return _Zones(*np.reshape(zones, (-1, 4)).T)


class Given:
    """Both the colloid and its one family.

    Particles differ in the radius of their core and, independently, in one factor on the thickness of all their shells.
    A clear core is the first layer of each particle, as a core of metal is, but counts for no metal.
    """

    def __init__(self, particle: Particle, number_per_mL: float) -> None:
        self._particle, self._is_clear = particle, particle.core.index is not None
        self._number_per_mL = number_per_mL
        shell_spread = particle.shell_spread if particle.thickness_nm else 0.0
        self._cores = _lognormal(particle.core.diameter_nm / 2, particle.spread)
        self._factors = _lognormal(1.0, shell_spread)
        self._spreads = particle.spread, shell_spread
        # The axes of `_rule`: the shape varies if either spreads, and the size by itself only if both do.
        shape_counts = _NORMAL_NODES if any(self._spreads) else ONE_NODE
        size_counts = _NORMAL_NODES if all(self._spreads) else ONE_NODE
        self.node_counts = shape_counts, size_counts
        self._statistics_nodes = min(STATISTICS_NODES, shape_counts[-1]), min(STATISTICS_NODES, size_counts[-1])
        self._zones, self._thickness_nm = _zones_of(particle), particle.thickness_nm
        self._is_graded = self._zones.inner_gold != self._zones.outer_gold
        self.graded_zones = int(self._is_graded.sum())

    def metal_mM(self) -> float:
        """Gold and silver together."""
        cores_nm, factors, shares = self._rule(*self._statistics_nodes)
        cubes_nm3 = self._cubes_of_metal(cores_nm, cores_nm + factors * self._thickness_nm)
        return self._number_per_mL * float(metal_mM(shares @ cubes_nm3))

    def _cubes_of_metal(self, cores_nm: np.ndarray, outer_nm: np.ndarray) -> np.ndarray:
        """Each particle's volume of metal over 4π/3, in nm³."""
        return outer_nm**3 - cores_nm**3 if self._is_clear else outer_nm**3

    def _rule(self, shape_nodes: int, size_nodes: int) -> _Rule:
        """A rule over the particles' shape, times one over their size, without the pairs that are too rare to count.

        A thin shell's resonance is sharp, and follows the ratio of shell to core. So the plane of the two logarithms is
        turned: that ratio changes along the first axis, and stays the same along the second, which needs few nodes.
        """
        (shape, shape_shares), (size, size_shares) = _normal_rule(shape_nodes), _normal_rule(size_nodes)
        core_spread, shell_spread = self._spreads
        angle = math.atan2(core_spread, shell_spread)
        cos, sin = math.cos(angle), math.sin(angle)
        cores_nm = self._cores.median * np.exp(core_spread * (cos * size - sin * shape[:, None]))
        factors = np.exp(shell_spread * (sin * size + cos * shape[:, None]))
        shares = np.outer(shape_shares, size_shares)
        volumes = shares * (cores_nm + factors * self._thickness_nm) ** 3
        counted = (volumes > _NEGLIGIBLE * volumes.sum()) | (shares > _NEGLIGIBLE)
        return _Rule(cores_nm[counted], factors[counted], shares[counted])

    def shells(self, nodes: tuple[int, ...], parts: int) -> Shells:
        return self._layered(self._rule(*nodes), parts)

    def _layered(self, rule: _Rule, parts: int = 1) -> Shells:
        """A layer from a to b, over which F runs straight from F_a to F_b, holds the mean by volume:

        F_a + (F_b − F_a)·(a² + 2ab + 3b²) / (4(a² + ab + b²)).
        """
        cores_nm, factors, shares = rule
        counts = np.where(self._is_graded, parts, 1)
        zone = np.repeat(np.arange(counts.size), counts)
        part = np.arange(zone.size) - (np.cumsum(counts) - counts)[zone]
        across = np.array([part, part + 1]) / counts[zone]  # each layer's two faces, from 0 to 1 across its zone
        start_nm, stop_nm, inner, outer = (column[zone] for column in self._zones)
        a, b = cores_nm[:, None] + factors[:, None] * (start_nm + (stop_nm - start_nm) * across)[:, None]
        gold_a, gold_b = inner + (outer - inner) * across
        gold = gold_a + (gold_b - gold_a) * (a * a + 2 * a * b + 3 * b * b) / (4 * (a * a + a * b + b * b))
        core_gold = gold[:, 0] if self._is_clear else np.full(cores_nm.size, self._particle.core.gold_fraction)
        return Shells(np.column_stack([cores_nm, b]), np.column_stack([core_gold, gold]), self._number_per_mL * shares)

    def families(self, when: When, tolerance: float) -> list[Family]:
        return [self]

    def progress(self, time_s: np.ndarray) -> None:
        return None

    def radii(self) -> tuple[np.ndarray, np.ndarray]:
        cores_nm, factors, shares = self._rule(*self._statistics_nodes)
        return cores_nm + factors * self._thickness_nm, self._number_per_mL * shares

    def sizes(self) -> list[Sizes]:
        """Curves of many particles along the spread that is wider in nm, one for each node of the narrower spread."""
        particle = self._particle
        along_cores = particle.spread * self._cores.median >= particle.shell_spread * self._thickness_nm
        cores_nm, core_shares = self._cores.rule(DISTRIBUTION_NODES if along_cores else _CURVES)
        factors, factor_shares = self._factors.rule(_CURVES if along_cores else DISTRIBUTION_NODES)
        if along_cores:
            curves = [
                _Rule(cores_nm, np.full(cores_nm.size, factor), share * core_shares)
                for factor, share in zip(factors, factor_shares, strict=True)
            ]
        else:
            curves = [
                _Rule(np.full(factors.size, core_nm), factors, share * factor_shares)
                for core_nm, share in zip(cores_nm, core_shares, strict=True)
            ]
        return [self._mixed(self._layered(curve)) for curve in curves]

    def _mixed(self, shells: Shells) -> Sizes:
        """Each particle's outer radius, and the mean composition of its metal."""
        if not self._is_clear:
            return shells.mixed()
        volumes = np.diff(shells.radii_nm**3) + 1e-300  # the thinnest walls of a wide spread are lost in rounding
        gold = np.average(shells.gold_fraction[:, 1:], axis=1, weights=volumes)
        return Sizes(shells.radii_nm[:, -1], gold.clip(0, 1), shells.number_per_mL)

    def typical(self) -> Typical:
        """The particle with the median core and the median shells."""
        core_nm, core_gold = self._cores.median, _innermost_gold_fraction(self._particle)
        edges_nm = core_nm + np.append(0, self._zones.stop_nm)
        inner, outer = np.append(core_gold, self._zones.inner_gold), np.append(core_gold, self._zones.outer_gold)

        def gold_fraction(radii_nm: np.ndarray) -> np.ndarray:
            zone = np.searchsorted(edges_nm[:-1], radii_nm)
            across = np.interp(radii_nm, np.append(0, edges_nm), np.arange(edges_nm.size + 1)) - zone
            return inner[zone] + (outer - inner)[zone] * across

        return Typical(core_nm, edges_nm, edges_nm[:-1][inner[1:] != outer[:-1]], gold_fraction)

    def metal(self) -> Metal:
        shells = self.shells(self._statistics_nodes, 1)
        radii_nm, gold, number = self._mixed(shells)
        cubes_nm3 = self._cubes_of_metal(shells.radii_nm[:, 0], radii_nm)
        solid_mM = np.array([gold, 1 - gold]) @ metal_mM(number * cubes_nm3)
        return Metal(np.empty(0), np.empty((0, 2)), np.full(2, np.nan), solid_mM)
