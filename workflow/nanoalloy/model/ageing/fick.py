"""Fick's law in a sphere of homogeneous layers whose surfaces are closed.

The Fourier series needs about 2R/L terms, too many for a short diffusion length L. The Laplace transform has a
closed form, and is inverted at the same cost for every L.
"""

from contextlib import suppress
from pickle import UnpicklingError

import numba
import numpy as np
from numba.extending import register_jitable

# The trapezoidal rule on the parabola s = q², for the Bromwich integral at t = 1, with an error of 1e-11
# (the contour is Weideman and Trefethen's). The lower half is the mirror image of the upper.
_POINTS = 12
_ROOT_MU, _STEP = np.sqrt(np.pi * _POINTS / 12), 3 / _POINTS
_Q = _ROOT_MU * (1 + 1j * _STEP * np.arange(_POINTS + 1))
_WEIGHTS = np.where(_Q.imag, 2, 1) * _STEP * _ROOT_MU / np.pi * np.exp(_Q**2)

_CENTRE = 1e-30  # stands for r = 0, where k₁ is infinite


def diffused(
    radii_nm: np.ndarray, gold: np.ndarray, length_nm: float, edges_nm: np.ndarray, has_clear_core: bool = False
) -> np.ndarray:
    """The mean gold fractions between `edges_nm` after diffusion.

    Args:
        radii_nm: The layers' outer radii before diffusion, (particles, layers), core first.
        gold: The gold fractions of those layers.
        length_nm: The diffusion length √(D·t).
        edges_nm: Ascending radii within the metal, (particles, edges).
        has_clear_core: Whether the first layer takes up no metal. It must have the second layer's gold fraction.

    Returns:
        (particles, edges − 1). Between two equal edges stands the fraction that was there at first.
    """
    radii = np.hstack([radii_nm[:, :-1], edges_nm]) / length_nm
    order = np.argsort(radii, kind="stable")
    radii = np.take_along_axis(radii, order, axis=1)
    jumps = np.take_along_axis(np.hstack([np.diff(gold), np.zeros_like(edges_nm)]), order, axis=1)
    is_edge = order >= radii_nm.shape[1] - 1

    # ∫F d(r³) from the centre is F·r³ − Σ J·a³ over the jumps J at radii a below r, plus what has flowed in.
    at_first, cubes = gold[:, :1] + np.cumsum(jumps, axis=1), radii * radii * radii
    held = at_first * cubes - np.cumsum(jumps * cubes, axis=1)
    walls = np.maximum(radii_nm[:, 0] / length_nm, _CENTRE) if has_clear_core else np.full(len(radii_nm), _CENTRE)
    arguments = np.maximum(radii, _CENTRE), jumps, walls, radii_nm[:, -1] / length_nm, held
    try:
        _add_inflow(*arguments)
    except (EOFError, UnpicklingError):  # its machine code on disk is damaged, as after a full disk
        _add_inflow.recompile()
        _add_inflow(*arguments)
    held, cubes, at_first = (values[is_edge].reshape(edges_nm.shape) for values in (held, cubes, at_first))
    volumes = np.diff(cubes)
    means = np.divide(np.diff(held), volumes, out=at_first[:, 1:].copy(), where=volumes > 0)
    return means.clip(gold.min(axis=1, keepdims=True), gold.max(axis=1, keepdims=True))  # only rounding lies beyond


@numba.njit(error_model="numpy", nogil=True)
def _add_inflow(
    radii: np.ndarray, jumps: np.ndarray, walls: np.ndarray, surfaces: np.ndarray, held: np.ndarray
) -> None:
    """Add 3r² ∫∂F/∂r dt to `held` at each of the `radii`, (particles, points). Lengths are in units of L.

    No metal crosses a particle's inner wall c or its surface R. For a jump J at a, the transform of ∂F/∂r is then

        J·a²·q · u(r<)·v(r>) / (1 − αβ),    u = i₁(qr) − α·k₁(qr),    v = k₁(qr) − β·i₁(qr),

    where r< and r> are the lesser and the greater of r and a, and α and β make u(c) = v(R) = 0. The factors e^qr of u
    and e^−qr of v would overflow. Together they are e^−q|r − a|, which is built up from point to point.
    """
    points = radii.shape[1]
    work = np.empty((6, points), np.complex128)
    decay, turn, i1, k1, u, from_within = work[0], work[1], work[2], work[3], work[4], work[5]
    for particle in range(len(radii)):
        r, jump, wall, surface = radii[particle], jumps[particle], walls[particle], surfaces[particle]
        for p in range(points):  # e^−q·gap at the contour's first point, and its factor from each point to the next
            gap = r[p] - (r[p - 1] if p else wall)
            decay[p], turn[p] = np.exp(-_ROOT_MU * gap), np.exp(-1j * _ROOT_MU * _STEP * gap)

        for point_of_contour in range(_Q.size):
            q = _Q[point_of_contour]
            at_wall = np.exp(-q * wall)
            i1_wall, k1_wall = _scaled_bessels(q * wall, at_wall)
            i1_surface, k1_surface = _scaled_bessels(q * surface, np.exp(-q * surface))
            alpha, beta = i1_wall / k1_wall, k1_surface / i1_surface
            weight = _WEIGHTS[point_of_contour] / (1 - alpha * beta * np.exp(-2 * q * (surface - wall)))

            to_wall, of_jumps = 1 + 0j, 0j  # e^−q(r − c), and Σ J·a²·u(a)·e^−q(r − a) over a ≤ r
            for p in range(points):
                to_wall *= decay[p]
                i1[p], k1[p] = _scaled_bessels(q * r[p], at_wall * to_wall)
                u[p] = i1[p] - alpha * k1[p] * to_wall * to_wall
                from_within[p] = of_jumps = of_jumps * decay[p] + jump[p] * r[p] * r[p] * u[p]

            to_surface, of_jumps = np.exp(-q * (surface - r[points - 1])), 0j  # likewise with v, over a > r
            for p in range(points - 1, -1, -1):
                v = k1[p] - beta * i1[p] * to_surface * to_surface
                held[particle, p] += 3 * r[p] * r[p] * (weight * (v * from_within[p] + u[p] * of_jumps)).real
                of_jumps = (of_jumps + jump[p] * r[p] * r[p] * v) * decay[p]
                to_surface *= decay[p]
                decay[p] *= turn[p]


with suppress(RuntimeError):  # if no folder can be written, each process compiles it
    _add_inflow.enable_caching()


@register_jitable(error_model="numpy", forceinline=True)
def _scaled_bessels(z: complex, decay: complex) -> tuple[complex, complex]:
    """e^−z·i₁(z) and e^z·k₁(z), given `decay` = e^−z. Here k₁ = e^−z·(1 + z)/z²."""
    square = z * z
    inverse_square = square.conjugate() * (1 / (square.real * square.real + square.imag * square.imag))
    if z.real < 0.05:  # the closed form would cancel
        series = 1 + square * (1 / 10 + square * (1 / 280 + square * (1 / 15120)))
        return decay * z * series * (1 / 3), (1 + z) * inverse_square
    return (z - 1 + (z + 1) * decay * decay) * inverse_square * 0.5, (1 + z) * inverse_square
