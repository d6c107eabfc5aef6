"""Compiled integrals along one particle's characteristic."""

import numpy as np

from emom.compiled import helper, kernel
from emom.polynomials import GAUSS_NODES, GAUSS_WEIGHTS, first_panel, grown_radius, locate, value, volume_rate


@helper
def deposits(
    advance_edges: np.ndarray,
    advance: np.ndarray,
    rate: np.ndarray,
    n: float,
    radius: float,
    birth: float,
    bounds: np.ndarray,
) -> np.ndarray:
    """What a particle that had `radius` at Λ = `birth` gains between each pair of Λ in `bounds`.

    A row holds each component's volume ∫F_i dV, with F_i = G_i/ΣG, and last ∫ΣF_i² dV.
    """
    steps, count = rate.shape[:2]
    out = np.zeros((len(bounds), count + 1))
    for shell in range(len(bounds)):
        inner, outer = bounds[shell]
        step = max(np.searchsorted(advance_edges, inner, side="right") - 1, 0)
        while step < steps and advance_edges[step] < outer:
            start = advance_edges[step]
            lower = locate(advance[step], inner - start, 0.0) if inner > start else 0.0
            upper = locate(advance[step], outer - start, lower) if outer < advance_edges[step + 1] else 1.0
            panel = first_panel(advance[step], grown_radius(radius, max(max(inner, start) - birth, 0.0), n), n)
            while lower < upper:
                panel = min(panel, upper - lower)
                for j in range(GAUSS_NODES.size):
                    theta = lower + panel * GAUSS_NODES[j]
                    grown = grown_radius(radius, max(start + value(advance[step], theta) - birth, 0.0), n)
                    weight = panel * GAUSS_WEIGHTS[j] * volume_rate(grown, n)
                    total = squares = 0.0
                    for i in range(count):
                        part = max(value(rate[step, i], theta), 0.0)
                        out[shell, i] += weight * part
                        total += part
                        squares += part * part
                    out[shell, count] += weight * squares / total if total > 0 else 0.0
                lower = upper if panel == upper - lower else lower + panel
                panel *= 2
            step += 1
    return out


@kernel
def gains(
    advance_edges: np.ndarray, advance: np.ndarray, rate: np.ndarray, n: float, particles: np.ndarray, end: float
) -> np.ndarray:
    """Each component's volume that `particles`, rows of (radius, Λ at birth), have gained by Λ = `end`."""
    out = np.empty((len(particles), rate.shape[1]))
    bounds = np.full((1, 2), end)
    for p in range(len(particles)):
        radius, bounds[0, 0] = particles[p]
        gained = deposits(advance_edges, advance, rate, n, radius, bounds[0, 0], bounds)
        for i in range(rate.shape[1]):
            out[p, i] = gained[0, i]
    return out


@kernel
def surface_fractions(
    advance_edges: np.ndarray, advance: np.ndarray, rate: np.ndarray, targets: np.ndarray
) -> np.ndarray:
    """F_i being laid down on reaching each Λ of `targets`. At a standstill, where F is 0/0, that of the step."""
    steps, count = rate.shape[:2]
    out = np.empty((targets.size, count))
    for t in range(targets.size):
        step = min(max(np.searchsorted(advance_edges, max(targets[t], 1e-300)) - 1, 0), steps - 1)
        theta = locate(advance[step], targets[t] - advance_edges[step], 0.0)
        for attempt in (theta, 0.5):
            total = 0.0
            for i in range(count):
                out[t, i] = max(value(rate[step, i], attempt), 0.0)
                total += out[t, i]
            if total > 1e-6 * (advance_edges[step + 1] - advance_edges[step]):
                break
        for i in range(count):
            out[t, i] /= total
    return out
