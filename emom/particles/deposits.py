"""What is laid down along one particle's characteristic, by compiled integrals over a `History`."""

import numpy as np

from emom.numerics.compiled import helper, kernel
from emom.numerics.polynomials import locate, value
from emom.numerics.quadrature import GAUSS_NODES, GAUSS_WEIGHTS, symmetric_rule
from emom.particles.history import Tables
from emom.particles.panels import first_panel, smooth_advance, volume_rate_gain
from emom.problem.laws import advance_between, grown_radius

# The closed forms are defined where numba is not loaded. From here on, kernels can call them too.
helper(grown_radius)
helper(advance_between)

# Over a small part of a panel, dV/dΛ hardly changes. Four points are then enough, as they are exact for the rates.
_SMALL_PART = 1 / 50
_FOUR_NODES, _FOUR_WEIGHTS = (symmetric_rule(4)[0] + 1) / 2, symmetric_rule(4)[1].copy()

# A particle as it came in: its radius, the advance Λ₀ at that time, and the factor κ on its rate.
Core = tuple[float, float, float]
# Where a history reaches some Λ: that Λ, the step, and θ within the step.
Place = tuple[float, int, float]

_TRACE = 0.05  # δ of `probe`


@helper
def radius_at(core: Core, advance: float, n: float) -> float:
    """What the `core` has grown to at Λ = `advance`."""
    radius, birth, factor = core
    return grown_radius(radius, factor * max(advance - birth, 0.0), n)


@helper
def advance_at(core: Core, grown: float, n: float) -> float:
    """The Λ at which the `core` has `grown` to that radius."""
    radius, birth, factor = core
    return birth + advance_between(radius, grown, n) / factor


@helper
def _step_reaching(advance_edges: np.ndarray, target: float) -> int:
    """The first step by whose end Λ has reached `target`, or else the last."""
    low, high = 0, len(advance_edges) - 2
    while low < high:
        middle = (low + high) // 2
        if advance_edges[middle + 1] < target:
            low = middle + 1
        else:
            high = middle
    return low


@helper
def place_of(tables: Tables, target: float) -> Place:
    """Where Λ first reaches `target`."""
    advance_edges, advance, _ = tables
    step = _step_reaching(advance_edges, target)
    if target <= advance_edges[step]:
        return target, step, 0.0
    if target >= advance_edges[step + 1]:
        return target, step, 1.0
    gain = target - advance_edges[step]
    if_even = gain / (advance_edges[step + 1] - advance_edges[step])
    return target, step, locate(advance[step], gain, if_even)


@helper
def probe(fraction: float) -> float:
    """φ(F) = F² + δ/(F + δ). Summed over the components, it stands for any property that is not linear in them.

    The second term is there because the first few percent of a component often change a property the most.
    """
    return fraction * fraction + _TRACE / (fraction + _TRACE)


@helper
def deposit(
    tables: Tables, n: float, core: Core, inner: Place, outer: Place, volumes: np.ndarray, is_probed: bool
) -> float:
    """What the particle that grows around `core` gains from the place `inner` to the place `outer`.

    Fills `volumes` with each component's ∫F_i dV, where F_i = G_i/ΣG. If `is_probed`, it returns ∫Σφ(F_i) dV. The
    integrals are taken over time, as F_i dV = G_i · dV/dΛ dt, since F_i is not smooth in Λ where growth comes to rest.
    """
    advance_edges, advance, rate = tables
    radius, birth, factor = core
    speed = factor / (radius * radius) if n == -1 else factor * radius ** (n - 1)
    first_volume_rate = 4 * np.pi * radius * radius * radius * speed
    for i in range(len(volumes)):
        volumes[i] = 0.0
    probed = 0.0
    first_advance, first_step, first_theta = inner
    _, last_step, last_theta = outer
    for step in range(first_step, last_step + 1):
        start, polynomial = advance_edges[step], advance[step]
        if advance_edges[step + 1] <= first_advance:
            continue
        lower = first_theta if step == first_step else 0.0
        upper = last_theta if step == last_step else 1.0
        panel = first_panel(polynomial, smooth_advance(speed, max(first_advance, start) - birth, n))
        is_small = upper - lower < _SMALL_PART * panel
        nodes, weights = (_FOUR_NODES, _FOUR_WEIGHTS) if is_small else (GAUSS_NODES, GAUSS_WEIGHTS)
        while lower < upper:
            panel = min(panel, upper - lower)
            for j in range(len(nodes)):
                theta = lower + panel * nodes[j]
                age = start + value(polynomial, theta) - birth
                weight = panel * weights[j] * first_volume_rate * volume_rate_gain(speed * age, n)
                total_rate = 0.0
                for i in range(len(volumes)):
                    own_rate = max(value(rate[step, i], theta), 0.0)
                    volumes[i] += weight * own_rate
                    total_rate += own_rate
                if is_probed and total_rate > 0:
                    for i in range(len(volumes)):
                        probed += weight * total_rate * probe(max(value(rate[step, i], theta), 0.0) / total_rate)
            lower = upper if panel == upper - lower else lower + panel
            panel *= 2
    return probed


@kernel
def fill_surface_fractions(tables: Tables, targets: np.ndarray, fractions: np.ndarray) -> None:
    """F_i being laid down on reaching each Λ of `targets`. At a standstill, where F is 0/0, that of the step."""
    advance_edges, rate = tables[0], tables[2]
    for point in range(len(targets)):
        _, step, theta = place_of(tables, max(targets[point], 1e-300))
        total = 0.0
        for _ in range(2):
            total = 0.0
            for i in range(fractions.shape[1]):
                fractions[point, i] = max(value(rate[step, i], theta), 0.0)
                total += fractions[point, i]
            if total > 1e-6 * (advance_edges[step + 1] - advance_edges[step]):
                break
            theta = 0.5
        for i in range(fractions.shape[1]):
            fractions[point, i] /= total
