"""Power-law particles: their characteristics in closed form, and the layers they are made of."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache, partial
from typing import Any, NamedTuple

import numpy as np

from emom.numerics.quadrature import GAUSS_NODES, GAUSS_WEIGHTS, Rule, composite_rule
from emom.particles.history import History, Tables, evaluate
from emom.particles.population import Population
from emom.problem.balance import Problem
from emom.problem.laws import PowerLaw, advance_between, grown_radius
from emom.solution import Solution

# If one Gauss rule of this size will not do, the composition has kinks, which only pieces resolve.
_MOST_NODES_IN_ONE_RULE = 32
_NODES_PER_PIECE = 4


class Cores(NamedTuple):
    """Particles as they began: seeds at Λ = 0, nuclei later. `fractions` is (particles, components).

    `number` counts them as if none had been withdrawn.
    """

    radius: np.ndarray
    fractions: np.ndarray
    birth: np.ndarray
    number: np.ndarray

    def joined(self, other: "Cores") -> "Cores":
        return Cores(*map(np.concatenate, zip(self, other, strict=True)))


@dataclass(frozen=True, eq=False)
class Layered(Population):
    """All particles lay down the same composition at the same advance Λ, so one `History` describes them all."""

    problem: Problem
    history: History

    @cached_property
    def n(self) -> float:
        return float(self.problem.power_law("The radial composition").size_exponent)

    @property
    def tables(self) -> Tables:
        """The first arguments of the compiled integrals."""
        return self.history.advance_edges, self.history.advance, self.history.rate

    def surface_fractions(self, advance: np.ndarray) -> np.ndarray:
        """F_i = G_i/ΣG, laid down at each Λ, of shape (points, components). Something must have grown."""
        from emom.particles.deposits import fill_surface_fractions  # loads numba

        fractions = np.empty((len(advance), len(self.problem.components)))
        fill_surface_fractions(self.tables, np.minimum(advance, self._last_sound_advance), fractions)
        return fractions

    @cached_property
    def _last_sound_advance(self) -> float:
        """Once the solute is spent, the last traces are rounding noise and say nothing about the surface."""
        edges = self.history.advance_edges
        return edges[1:][np.diff(edges) > 1e-13 * edges[-1]][-1]

    @property
    def solution(self) -> Solution:
        """What `solve` returned, rebuilt from the problem and a `History` that was stored."""
        return Solution(self.problem, self.history.times, self.history.concentrations, self)

    def radius(self, core_radius: Any, advance: Any) -> Any:
        """What a core has grown to after the `advance` Λ since its birth."""
        return grown_radius(core_radius, advance, self.n)

    def radii(self, cores: Cores, time: float) -> np.ndarray:
        """What the `cores` have grown to at `time`."""
        return self.radius(cores.radius, self.history.advance_at(time) - cores.birth)

    def fractions_at(self, seed_radius: float, radii: np.ndarray) -> np.ndarray:
        """The composition (points, components) at `radii` in what a seed has gained. Something must have grown."""
        end = self.history.advance_edges[-1]
        at_surface = radii >= self.radius(seed_radius, end)
        return self.surface_fractions(np.where(at_surface, end, advance_between(seed_radius, radii, self.n)))

    def zones(self, seed_radius: float, time: float) -> np.ndarray:
        """Edges in Λ, from 0 to its value at `time`, between which a typical seed's composition is smooth."""
        from emom.particles.shells import smooth_zones  # loads numba

        # A switch puts a kink into the composition, unless only one component ever deposits.
        switches = self.problem.switches(time) if np.count_nonzero(self.problem.available) > 1 else 0.0
        edges = self.history.advance_at(np.append(switches, time))
        return smooth_zones(self.tables, self.n, float(seed_radius), edges)

    def shells(self, cores: Cores, zones: np.ndarray, parts: int) -> tuple[np.ndarray, np.ndarray]:
        """Outer radii (particles, layers) and fractions (particles, layers, components), core first.

        Each of the `zones` is cut into `parts` shells, which hold exactly what was deposited in them. A property
        computed on them has an error that is a series in 1/`parts`². A repeated radius is an empty layer.
        `zones` may also have a row for each particle, which then grows until the last Λ of its own row.
        """
        from emom.particles.shells import fill_shells  # loads numba

        particles, layers = len(cores.radius), 1 + (zones.shape[-1] - 1) * parts
        radii, fractions = np.empty((particles, layers)), np.empty((particles, layers, len(self.problem.components)))
        radii[:, 0], fractions[:, 0] = cores.radius, cores.fractions
        own_zones = np.empty((particles, zones.shape[-1]))
        own_zones[:] = zones
        fill_shells(self.tables, self.n, np.array(cores.birth, dtype=float), own_zones, int(parts), radii, fractions)
        return radii, fractions

    def seeds(self, nodes: int) -> Cores:
        states, numbers = self.problem.seed_rule(nodes)
        fractions = np.vstack([states[1:], 1 - states[1:].sum(axis=0)]).T
        return Cores(states[0], fractions, np.zeros(numbers.size), numbers)

    def nuclei(self, time: float, nodes: int | None = None, panels: int = 1) -> Cores:
        """The nuclei born until `time`: all the quadrature's cohorts, or a Gauss rule in their present radius.

        The cohorts are taken on `panels` parts of each step.
        """
        births, numbers = (
            self._kept_births(float(time), panels) if self.problem.nucleation else (np.empty(0), np.empty(0))
        )
        if self.problem.nucleation is None or not (numbers.sum() > 0 and self.history.advance_edges[-1] > 0):
            return Cores(np.empty(0), np.empty((0, len(self.problem.components))), np.empty(0), np.empty(0))
        radius, now = self.problem.nucleation.radius, self.history.advance_at(time)
        if nodes is not None:
            grown = grown_radius(radius, np.maximum(now - births, 0), self.n)
            pieces = 1 if nodes <= _MOST_NODES_IN_ONE_RULE else nodes // _NODES_PER_PIECE
            radii, numbers = composite_rule(grown, numbers, pieces, nodes // pieces)
            births = now - advance_between(radius, radii, self.n)
        births = np.clip(births, 0, now)
        return Cores(np.full(births.size, radius), self.surface_fractions(births), births, numbers)

    def mean_radii(self, times: np.ndarray, nodes: int = 32) -> np.ndarray:
        """Over all particles, at each of the `times`; NaN while there is none."""
        seeds, advance = self.seeds(nodes), self.history.advance_at(times)
        total = self.radius(seeds.radius, advance[:, None]) @ seeds.number
        number = np.full(times.size, seeds.number.sum())
        if self.problem.nucleation:
            # The times share the cohorts of steps that are at least their own length ago.
            edges = self.history.times
            old_births, old_numbers = (part.reshape(edges.size - 1, -1) for part in _cohorts(self.history, edges))
            counts = np.maximum.accumulate(edges[1:] + np.diff(edges)).searchsorted(times, side="right")
            for k, (time, old) in enumerate(zip(times, counts, strict=True)):
                births, numbers = _births(self.history, time, 1, since=edges[old])
                births, numbers = np.append(old_births[:old], births), np.append(old_numbers[:old], numbers)
                total[k] += self.radius(self.problem.nucleation.radius, np.maximum(advance[k] - births, 0)) @ numbers
                number[k] += numbers.sum()
        return np.divide(total, number, out=np.full(times.size, np.nan), where=number > 0)

    @cached_property
    def _kept_births(self) -> Callable[[float, int], Rule]:
        """Rules of ever more nodes are asked for at one time after another."""
        return lru_cache(2)(partial(_births, self.history))

    def _gains(self, radii: np.ndarray, births: np.ndarray, time: float) -> np.ndarray:
        """Volumes gained, (components, particles); particles that differ only in composition share the work."""
        distinct, position = np.unique(radii + 1j * births, return_inverse=True)
        fractions = np.zeros((distinct.size, len(self.problem.components)))
        cores = Cores(distinct.real, fractions, distinct.imag, np.ones(distinct.size))
        layers, fractions = self.shells(cores, np.array([0.0, self.history.advance_at(time)]), 1)
        return (4 / 3 * np.pi * np.diff(layers**3) * fractions[:, 1])[position].T

    def grown(self, cores: Cores, time: float) -> np.ndarray:
        """The states at `time`."""
        volumes = 4 / 3 * np.pi * cores.radius**3 * cores.fractions.T + self._gains(cores.radius, cores.birth, time)
        radii = grown_radius(cores.radius, self.history.advance_at(time) - cores.birth, self.n)
        return np.vstack([radii, volumes[:-1] / volumes.sum(axis=0)])

    def groups(self, time: float, nodes: int) -> list[Rule]:
        origins = self.seeds(nodes), self.nuclei(time, panels=1 + nodes // 48)
        return [(self.grown(cores, time), cores.number) for cores in origins if cores.number.size]

    def _determinant(self, r0: np.ndarray, r: np.ndarray) -> np.ndarray:
        """∂r₀/∂r = (r₀/r)ⁿ, and growth dilutes each of the K − 1 fractions by (r₀/r)³."""
        return (r0 / r) ** (self.n - 3 * (len(self.problem.components) - 1))

    def forwards(self, time: float, x0: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        radii = grown_radius(x0[0], self.history.advance_at(time), self.n)
        volumes = PowerLaw.volumes(x0) + self._gains(x0[0], 0 * x0[0], time)
        return np.vstack([radii, volumes[:-1] / volumes.sum(axis=0)]), self._determinant(x0[0], radii)

    def backwards(self, time: float, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        with np.errstate(all="ignore"):  # particles too small to have been there at time zero
            radii = grown_radius(x[0], -self.history.advance_at(time), self.n)
        reached = (radii > 0) & (x[0] > 0) & np.isfinite(radii)
        x, radii = x[:, reached], radii[reached]
        volumes = PowerLaw.volumes(x) - self._gains(radii, 0 * radii, time)
        x0, determinant = np.ones((len(x), reached.size)), np.zeros(reached.size)
        x0[:, reached] = np.vstack([radii, volumes[:-1] / (4 / 3 * np.pi * radii**3)])
        determinant[reached] = self._determinant(radii, x[0])
        return x0, determinant


def _births(history: History, time: float, panels: int, since: float = 0.0) -> Rule:
    """Λ at birth and number until `time`, finely enough to follow the youngest, whose radius changes fastest."""
    steps = np.arange(history.times.size)
    edges = np.interp(np.arange(panels * steps[-1] + 1) / panels, steps, history.times)
    edges = np.append(edges[edges < time], time * (1 - 0.5 ** np.arange(54.0)))
    return _cohorts(history, np.unique(edges[edges >= since]))


def _cohorts(history: History, edges: np.ndarray) -> Rule:
    """Λ at birth and number, by a Gauss rule on each half of each span between the times `edges`."""
    halves = np.diff(edges)[:, None] / 2
    times = (edges[:-1, None] + halves * np.append(GAUSS_NODES, 1 + GAUSS_NODES)).ravel()
    step, theta = history.position(times)
    spans, lengths = (halves * np.tile(GAUSS_WEIGHTS, 2)).ravel(), np.diff(history.times)[step]
    shares = np.divide(spans, lengths, out=np.zeros_like(spans), where=lengths > 0)
    return history.advance_at(times), np.maximum(evaluate(history.births[step], theta), 0) * shares
