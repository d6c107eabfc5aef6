"""A particle's gradient as concentric shells, each with the composition of what was deposited in it.

The shells conserve mass, so a property computed on them has an error that is a series in the square of their
thickness, and can be extrapolated. That needs zones within which the composition is smooth.
"""

import numpy as np

from emom.numerics.compiled import helper, kernel
from emom.particles.deposits import Core, advance_at, deposit, place_of, probe, radius_at
from emom.particles.history import Tables

_MOST_HIDDEN = 2e-3  # of ∫Σφ(F_i) dV, if a zone is mixed into one shell, as a share of the particle's volume
_MAX_HALVINGS = 40


def smooth_zones(tables: Tables, n: float, core: Core, edges: np.ndarray, remainder: float) -> np.ndarray:
    """The `edges` in Λ, and more between them wherever the composition around the `core` is not smooth.

    After extrapolating from one, two and four shells, a zone may hide `remainder` times the volume of the `probe`.
    """
    quarters, capacity = np.empty((4, tables[2].shape[1])), 64 * edges.size
    while (count := _fill_cuts(tables, n, core, edges, remainder, quarters, cuts := np.empty(capacity))) > capacity:
        capacity = count
    return np.unique(np.concatenate([edges, cuts[:count]]))


@kernel
def _fill_cuts(
    tables: Tables, n: float, core: Core, edges: np.ndarray, remainder: float, quarters: np.ndarray, cuts: np.ndarray
) -> int:
    """Halve each zone in radius until its pieces are smooth. Returns how many cuts that takes."""
    volume = 4 / 3 * np.pi * radius_at(core, edges[len(edges) - 1], n) ** 3.0
    limits, count = (_MOST_HIDDEN * volume, remainder * volume), 0
    for zone in range(len(edges) - 1):
        start = radius_at(core, edges[zone], n)
        thickness = radius_at(core, edges[zone + 1], n) - start
        # The piece under test is number `piece` of the 2^halvings that the zone would have if all were as thin.
        piece, halvings = 0, 0
        while thickness > 0:
            inner = start + piece * thickness
            if halvings < _MAX_HALVINGS and not _is_smooth(tables, n, core, inner, thickness, limits, quarters):
                if count < len(cuts):
                    cuts[count] = advance_at(core, inner + thickness / 2, n)
                count, piece, halvings, thickness = count + 1, 2 * piece, halvings + 1, thickness / 2
                continue
            while piece % 2:  # an outer half completes the piece that it was cut from
                piece, halvings, thickness = piece // 2, halvings - 1, thickness * 2
            if not halvings:
                break
            piece += 1
    return count


@helper
def _is_smooth(
    tables: Tables,
    n: float,
    core: Core,
    inner: float,
    thickness: float,
    limits: tuple[float, float],
    quarters: np.ndarray,
) -> bool:
    """Whether shells resolve ∫Σφ(F_i) dV, where φ is the `probe`."""
    exact, place = 0.0, place_of(tables, advance_at(core, inner, n))
    for quarter in range(4):
        before, place = place, place_of(tables, advance_at(core, inner + thickness * (quarter + 1) / 4, n))
        exact += deposit(tables, n, core, before, place, quarters[quarter], is_probed=True)
    of_four = _probed_when_mixed(quarters, 0.25)
    of_two = _probed_when_mixed(quarters, 0.5)
    of_one = _probed_when_mixed(quarters, 1.0)
    extrapolated = (of_one - 20 * of_two + 64 * of_four) / 45
    return not (exact - of_one > limits[0] or abs(exact - extrapolated) > limits[1])


@helper
def _probed_when_mixed(quarters: np.ndarray, share: float) -> float:
    """∫Σφ(F_i) dV, as it comes out when the quarters are evenly mixed into shells that each span this `share`."""
    total, together = 0.0, int(4 * share)
    for first in range(0, 4, together):
        volume = 0.0
        for i in range(quarters.shape[1]):
            volume += _held(quarters, first, together, i)
        for i in range(quarters.shape[1]):
            total += volume * probe(_held(quarters, first, together, i) / (volume + 1e-300))
    return total


@helper
def _held(quarters: np.ndarray, first: int, count: int, component: int) -> float:
    """The component's volume in `count` quarters from the `first` on."""
    volume = 0.0
    for quarter in range(first, first + count):
        volume += quarters[quarter, component]
    return volume


@kernel
def fill_shells(
    tables: Tables,
    n: float,
    births: np.ndarray,
    factors: np.ndarray,
    zones: np.ndarray,
    parts: int,
    radii: np.ndarray,
    fractions: np.ndarray,
) -> None:
    """Around the cores in `radii[:, 0]` and `fractions[:, 0]`, each with its Λ₀, its κ and its row of `zones`."""
    for particle in range(len(radii)):
        core, layer = (radii[particle, 0], births[particle], factors[particle]), 0
        for zone in range(zones.shape[1] - 1):
            start, end = max(zones[particle, zone], births[particle]), zones[particle, zone + 1]
            inner, outer = radius_at(core, start, n), radius_at(core, end, n)
            place = place_of(tables, start)
            for part in range(1, parts + 1):
                layer += 1
                radius = inner + (outer - inner) * part / parts
                volumes, total = fractions[particle, layer], 0.0
                if outer > inner:
                    before, place = place, place_of(tables, end if part == parts else advance_at(core, radius, n))
                    deposit(tables, n, core, before, place, volumes, is_probed=False)
                    for i in range(len(volumes)):
                        total += volumes[i]
                below = radii[particle, layer - 1]
                radii[particle, layer] = max(radius, below) if total > 0 else below
                for i in range(len(volumes)):
                    volumes[i] = volumes[i] / total if total > 0 else fractions[particle, layer - 1, i]
