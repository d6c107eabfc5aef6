"""Mie theory for alloy spheres that are small against the wavelength in the metal, compiled.

Write a multipole's radial function and its slope as u = r^(n+1)·f and u′ = r^n·h, so that w_n = n + 1 − h/f.
In a layer,

    r·f′ = h − (n + 1)·f,    r·h′ = (n(n + 1) − q)·f − n·h,    q = ε·k²·r²

so the matrix that carries (f, h) across it is a power series in q at the outer face. Its coefficients are real, and
depend only on n and on the ratio of the radii: all wavelengths share them, and a thin layer needs three. That leaves
no root, exponential or recursion, and one division a layer. The permittivity is evaluated on the way.
"""

import math
from functools import cache
from typing import Any

import numpy as np

from optics import damping
from optics.compiled import helper, kernel
from optics.lanes import WIDTH, abs2, broadcast, empty_tables, imag, load, multiply_add, real, store
from optics.multipoles import (
    dipole_ratio,
    mean_field,
    next_weight,
    orders_needed,
    starting_order,
    sum_multipoles,
    to_coefficients,
)

# The series' terms cancel like exp(2√|q|), which at this |q| still leaves ten digits.
LARGEST_Q = 64.0

# The rows of a block of `tables`. From `CUBICS` on, four rows hold the cubic for ε of each piece of the alloy's
# spline, then of each coating, and last of a clear core.
WAVENUMBER, MEDIUM, ENERGY, CUBICS = range(4)

# The columns of a particle's layers.
_RADIUS, _ROW, _OFFSET, _GOLD, _ADDED_EV, _STRENGTH = range(6)

_MOST_TERMS = 32
_RESONANCE = 10  # how much more than its weight an order may count at its own resonance
_LAYERS_BETWEEN_RESCALINGS = 32

_added_damping_eV = helper(damping.added_damping_eV)
_added_strength = helper(damping.added_strength)
_permittivity_change = helper(damping.permittivity_change)


@helper
def terms_needed(q: float, thickness: float, tolerance: float) -> int:
    """How many terms of the series carry (f, h) across a layer, where |ε|·k²·r² is at most `q`.

    `thickness` τ is a share of the radius. Term j is at most q^j·τ^(2j−1)/(2j−1)!, and is left out below `tolerance`·τ.
    """
    terms, left_out = 1, q
    while left_out > tolerance and terms < _MOST_TERMS:
        left_out *= q * thickness * thickness / (2 * terms * (2 * terms + 1))
        terms += 1
    return terms


@cache
def _bessel_series(orders: int, terms: int) -> np.ndarray:
    """The solutions f = Σ a_j q^j and f = r^−(2n+1) Σ b_j q^j have a_j at [n, j, 0] and b_j at [n, j, 1]."""
    n, j = np.ogrid[: orders + 1, 1:terms]
    ratios = np.ones((orders + 1, terms, 2))
    ratios[:, 1:, 0], ratios[:, 1:, 1] = -1 / (2 * j * (2 * j + 2 * n + 1)), -1 / (2 * j * (2 * j - 2 * n - 1))
    return ratios.cumprod(axis=1)


@helper
def _fill_matrix(series: np.ndarray, bessel: np.ndarray, n: int, ratio: float, decay: float, terms: int) -> None:
    """M(outer)·M(inner)⁻¹ by powers of q, where M's columns are (f, h) of the two solutions; det M ∝ −(2n + 1).

    `ratio` is the inner radius over the outer, and `decay` its power 2n + 1. For the core both are zero, which
    leaves the regular solution.
    """
    for term in range(terms):
        ff = fh = hf = hh = 0.0
        shrink = -1 / (2 * n + 1)
        for inner in range(term + 1):
            outer = term - inner
            regular = bessel[outer, 0] * bessel[inner, 1] * shrink
            irregular = bessel[outer, 1] * bessel[inner, 0] * shrink * decay
            ff += regular * (2 * inner - n) - irregular * (2 * inner + n + 1)
            fh += irregular - regular
            hf += regular * ((2 * outer + n + 1) * (2 * inner - n)) - irregular * (
                (2 * outer - n) * (2 * inner + n + 1)
            )
            hh += irregular * (2 * outer - n) - regular * (2 * outer + n + 1)
            shrink *= ratio * ratio
        series[term, 0], series[term, 1], series[term, 2], series[term, 3] = ff, fh, hf, hh


@helper
def _matrix_at(series: np.ndarray, powers: np.ndarray, terms: int) -> tuple[Any, Any, Any, Any]:
    """Sum the series, given q, q², … in the rows of `powers` from 1 on."""
    ff, fh, hf, hh = broadcast(series[0, 0]), broadcast(series[0, 1]), broadcast(series[0, 2]), broadcast(series[0, 3])
    for term in range(1, terms):
        power = load(powers, term)
        ff += series[term, 0] * power
        fh += series[term, 1] * power
        hf += series[term, 2] * power
        hh += series[term, 3] * power
    return ff, fh, hf, hh


@helper
def _permittivity(table: np.ndarray, layer: np.ndarray) -> Any:
    row, offset = math.trunc(layer[_ROW]), layer[_OFFSET]
    epsilon = load(table, row + 2) + offset * load(table, row + 3)
    epsilon = load(table, row) + offset * (load(table, row + 1) + offset * epsilon)
    if layer[_ADDED_EV] > 0 or layer[_STRENGTH] > 0:
        epsilon += _permittivity_change(layer[_GOLD], real(load(table, ENERGY)), layer[_ADDED_EV], layer[_STRENGTH])
    return epsilon


@helper
def _any_in_block(marks: np.ndarray, block: int) -> bool:
    found = False
    for i in range(block * WIDTH, (block + 1) * WIDTH):
        found = found or (i < marks.size and marks[i])
    return found


@helper
def _describe_clear(layer: np.ndarray, radius: float, cubic: int) -> None:
    layer[_RADIUS], layer[_ROW] = radius, CUBICS + 4 * cubic
    layer[_OFFSET] = layer[_ADDED_EV] = layer[_STRENGTH] = 0.0


@helper
def _list_layers(
    layers: np.ndarray,
    radii: np.ndarray,
    gold: np.ndarray,
    effective_radius: float,
    knots: np.ndarray,
    coating: np.ndarray,
    has_clear_core: bool,
    electrons: Any,
) -> int:
    """Fill a row of `layers` for each layer of one particle that is not empty, and for each coating. Count them."""
    surface_damping, gold_eV, silver_eV, screening_nm = electrons
    count, radius, pieces = 0, 0.0, knots.size - 1
    if has_clear_core:
        count, radius = 1, radii[0]
        _describe_clear(layers[0], radius, pieces + coating.size)
    for i in range(radii.size):
        if radii[i] > radius:
            radius, piece = radii[i], 0
            while piece < pieces - 1 and gold[i] > knots[piece + 1]:
                piece += 1
            layers[count, _RADIUS], layers[count, _ROW] = radius, CUBICS + 4 * piece
            layers[count, _OFFSET], layers[count, _GOLD] = gold[i] - knots[piece], gold[i]
            layers[count, _ADDED_EV] = _added_damping_eV(gold[i], effective_radius, surface_damping, gold_eV, silver_eV)
            layers[count, _STRENGTH] = _added_strength(gold[i], effective_radius, screening_nm)
            count += 1
    for i in range(coating.size):
        radius += coating[i]
        _describe_clear(layers[count], radius, pieces + i)
        count += 1
    return count


def work_arrays(layers: int, orders: int, terms: int, blocks: int) -> tuple[np.ndarray, ...]:
    """The arrays that `sum_spheres` works in.

    They suffice for so many `layers` with the coatings, multipole `orders`, `terms` of a series, and `blocks` of
    wavelengths.
    """
    return (
        np.empty((layers, _STRENGTH + 1)),
        np.empty((layers, orders + 1), dtype=np.int64),
        np.empty((layers, orders + 1, terms, 4)),
        _bessel_series(orders, terms),
        empty_tables(8, max(orders + 2, terms, blocks)),
    )


@kernel
def extremes(radii: np.ndarray, gold: np.ndarray) -> tuple[float, float, float]:
    """The largest of `radii` and the least and most of `gold`, which are both (particles, layers).

    The radius is NaN unless each particle's radii are positive and never fall, and no gold fraction is NaN.
    """
    largest, least, most = 0.0, math.inf, -math.inf
    for particle in range(radii.shape[0]):
        inner = 0.0
        for layer in range(radii.shape[1]):
            radius, fraction = radii[particle, layer], gold[particle, layer]
            if not (radius >= inner * (1 - 1e-12) and radius > 0 and fraction == fraction):
                return math.nan, least, most
            inner, largest = radius, radius if radius > largest else largest
            least, most = fraction if fraction < least else least, fraction if fraction > most else most
    return largest, least, most


@kernel
def sum_spheres(
    radii: np.ndarray,
    gold: np.ndarray,
    numbers: np.ndarray,
    effective_radii: np.ndarray,
    knots: np.ndarray,
    coating: np.ndarray,
    has_clear_core: bool,
    electrons: tuple[float, float, float, float],
    tables: np.ndarray,
    medium_wavenumber: np.ndarray,
    largest_wavenumber: float,
    wanted: np.ndarray,
    shapes: np.ndarray,
    distance: float,
    q_per_nm2: float,
    tolerance: float,
    layers: np.ndarray,
    terms: np.ndarray,
    matrices: np.ndarray,
    bessel: np.ndarray,
    work: np.ndarray,
    out: np.ndarray,
) -> None:
    """Sum number × cross-section over the particles. Lengths are in nm, and a block is `WIDTH` wavelengths.

    Args:
        radii, gold: Each layer's outer radius and gold fraction, (particles, layers), core first.
        numbers: How many there are of each particle.
        effective_radii: Each particle's R = 3V/S.
        knots: The gold fractions between the pieces of the alloy's spline.
        coating: The thickness of each coating.
        has_clear_core: Whether the first layer is clear, whatever its gold fraction.
        electrons: The surface damping A, the extra damping of gold and of silver in eV, and the screening length ℓ.
        tables: The wavelengths' constants from `lanes.packed`, in the rows that are named above.
        medium_wavenumber, largest_wavenumber: 2πn/λ in the medium, at its highest in each block and in all.
        wanted: A mark for each wavelength. A block without any is skipped.
        shapes: From `spheroids.shape_rule`.
        distance: Of the near field from the outer surface.
        q_per_nm2: A bound on |ε|·k² in every layer.
        tolerance: The share of the result that the terms which are left out may have.
        layers, terms, matrices, bessel, work: From `work_arrays`.
        out: Receives scattering and absorption in nm², each (wavelengths,). A third row, if it has one, receives the
            `mean_field` times the area of the sphere that it is taken on.
    """
    electric_h, magnetic_h, electric_f, magnetic_f, powers = work[0], work[1], work[3], work[4], work[5]
    sums, fields, with_field = work[6], work[7], len(out) > 2
    for block in range(len(tables)):
        store(sums, block, broadcast(0.0))
        store(fields, block, broadcast(0.0))

    for particle in range(numbers.size):
        count = _list_layers(
            layers,
            radii[particle],
            gold[particle],
            effective_radii[particle],
            knots,
            coating,
            has_clear_core,
            electrons,
        )
        radius, size = 0.0, largest_wavenumber * layers[count - 1, _RADIUS]
        most_orders = orders_needed(size, tolerance)
        for layer in range(count):
            ratio, radius = radius / layers[layer, _RADIUS], layers[layer, _RADIUS]
            decay, weight, t = ratio, 1.0, dipole_ratio(size)
            for n in range(1, most_orders + 1):
                decay *= ratio * ratio
                # An order that weighs less than the dipole does with fewer terms.
                allowed = tolerance / (_RESONANCE * weight) if _RESONANCE * weight < 1 else tolerance
                terms[layer, n] = terms_needed(q_per_nm2 * radius * radius, 1 - ratio, allowed)
                _fill_matrix(matrices[layer, n], bessel[n], n, ratio, decay, terms[layer, n])
                weight, t = next_weight(size, n + 1, weight, t)

        for block in range(len(tables)):
            if not _any_in_block(wanted, block):
                continue
            table, size = tables[block], medium_wavenumber[block] * radius
            orders, k = orders_needed(size, tolerance), real(load(table, WAVENUMBER))
            for n in range(1, orders + 1):
                store(electric_f, n, broadcast(1.0))
                store(magnetic_f, n, broadcast(1.0))
                store(electric_h, n, broadcast(n + 1))
                store(magnetic_h, n, broadcast(n + 1))
            below = loss = broadcast(0.0)
            for layer in range(count):
                epsilon = _permittivity(table, layers[layer])
                contrast = epsilon / below if layer else broadcast(1.0)
                below, loss = epsilon, loss + imag(epsilon)
                power = q = epsilon * (k * k * (layers[layer, _RADIUS] * layers[layer, _RADIUS]))
                for term in range(1, terms[layer, 1]):
                    store(powers, term, power)
                    power *= q

                for n in range(1, orders + 1):
                    ff, fh, hf, hh = _matrix_at(matrices[layer, n], powers, terms[layer, n])
                    f, h = load(magnetic_f, n), load(magnetic_h, n)
                    store(magnetic_f, n, multiply_add(ff, f, fh * h))
                    store(magnetic_h, n, multiply_add(hf, f, hh * h))
                    f, h = load(electric_f, n), load(electric_h, n) * contrast  # u′/ε is continuous
                    store(electric_f, n, multiply_add(ff, f, fh * h))
                    store(electric_h, n, multiply_add(hf, f, hh * h))

                if (count - 1 - layer) % _LAYERS_BETWEEN_RESCALINGS == 0:  # to f = 1, so that nothing overflows
                    for n in range(1, orders + 1):
                        store(electric_h, n, load(electric_h, n) / load(electric_f, n))
                        store(magnetic_h, n, load(magnetic_h, n) / load(magnetic_f, n))
                        store(electric_f, n, broadcast(1.0))
                        store(magnetic_f, n, broadcast(1.0))

            for n in range(1, orders + 1):  # from h to w
                store(electric_h, n, n + 1 - load(electric_h, n))
                store(magnetic_h, n, n + 1 - load(magnetic_h, n))
            index, start = real(load(table, MEDIUM)), starting_order(size, orders)
            x, contrast = k * index * radius, index * index / below
            scattered, absorbed = sum_multipoles(work, x, contrast, loss, orders, start, shapes)
            area = 2 * math.pi * numbers[particle] / abs2(k * index)
            store(sums, block, load(sums, block) + real(area) * (real(scattered) + 1j * real(absorbed)))
            if with_field:
                to_coefficients(work, x, contrast, orders)
                around = radius + distance
                field = mean_field(work, k * index * around, orders, starting_order(size * around / radius, orders))
                store(fields, block, load(fields, block) + 4 * math.pi * around * around * numbers[particle] * field)

    for i in range(out.shape[1]):
        out[0, i], out[1, i] = sums[i // WIDTH, i % WIDTH], sums[i // WIDTH, WIDTH + i % WIDTH]
        if with_field:
            out[2, i] = fields[i // WIDTH, i % WIDTH]
