"""Spectra at many times. Where they change smoothly, some are computed and the others are interpolated.

A particle knows the time only through the advance Λ. So between two switches of the supply, the spectrum is a smooth
function of Λ. Late in a synthesis Λ hardly moves, and a few spectra then stand for many.
"""

from collections.abc import Callable

import numpy as np

from nanoalloy.model.colloid import Progress
from nanoalloy.model.optical.average import Average

NEIGHBOURS = 6  # computed spectra that each polynomial goes through
_LOWER_DEGREES = 2  # the polynomials through one and two neighbours fewer show its error
_AT_A_KINK = 8  # where a metal runs out, the error can be about this much larger than they show


def averages_over_time(
    progress: Progress, average_at: Callable[[float], Average], asked: np.ndarray, tolerance: float
) -> dict[float, Average]:
    """The average at each of `progress.time_s`. One is interpolated only if its error then meets the tolerance.

    Args:
        progress: The state of the flask at each time.
        average_at: Computes the average at a time in s.
        asked: Marks the wavelengths that the study asked for.
        tolerance: As a share of the highest extinction at those wavelengths.
    """
    averages: dict[int, Average] = {}
    for leg in np.unique(progress.leg):
        waiting = np.flatnonzero(progress.leg == leg)
        waiting = waiting[progress.advance[waiting].argsort(kind="stable")]
        computed: list[int] = []
        gaps = np.full(waiting.size, np.inf)  # in Λ, from each waiting time to the nearest computed one
        while waiting.size:
            widest = gaps.argmax()  # first both ends, and then the middles
            now, waiting, gaps = int(waiting[widest]), np.delete(waiting, widest), np.delete(gaps, widest)
            if len(computed) >= NEIGHBOURS:
                near = _neighbours(progress.advance, computed, now)
                averages[now] = _interpolated(progress, now, near, [averages[one] for one in near], asked)
            if now not in averages or not averages[now].error <= tolerance:
                averages[now] = average_at(float(progress.time_s[now]))
                computed = sorted([*computed, now], key=progress.advance.__getitem__)
                gaps = np.minimum(gaps, np.abs(progress.advance[waiting] - progress.advance[now]))
    return {float(progress.time_s[now]): average for now, average in averages.items()}


def _neighbours(advance: np.ndarray, computed: list[int], now: int) -> np.ndarray:
    """Of the `computed` times, which ascend in Λ, as many on either side of `now` as can be; the nearest first."""
    middle = int(advance[computed].searchsorted(advance[now]))
    first = min(max(middle - NEIGHBOURS // 2, 0), len(computed) - NEIGHBOURS)
    near = np.array(computed[first : first + NEIGHBOURS])
    return near[np.abs(advance[near] - advance[now]).argsort(kind="stable")]


def _interpolated(progress: Progress, now: int, near: np.ndarray, known: list[Average], asked: np.ndarray) -> Average:
    """From the `known` averages at the times `near`. Its error is NaN or large if they cannot tell."""
    with np.errstate(all="ignore"):  # where nothing grows, Λ repeats itself, and there may be no particles
        counts = range(NEIGHBOURS - _LOWER_DEGREES, NEIGHBOURS + 1)
        weights = np.array([_lagrange(progress.advance[near], count, progress.advance[now]) for count in counts])
        spectra = np.tensordot(weights, [[one.scattering, one.absorption] for one in known], axes=1)
        extinction, changes = spectra[-1].sum(axis=0), np.abs(np.diff(spectra, axis=0)).sum(axis=1).max(axis=0)
        of_spectrum = [_AT_A_KINK * changes[where].max() / extinction[where].max() for where in (asked, slice(None))]

        # Nuclei can be born, and particles pumped in, while Λ stands still. The spectra would not show that. But
        # the number and the mean radius are known at every time, and the same polynomial must give them too.
        census = progress.number_per_mL, progress.mean_radius_nm
        of_census = [abs(weights[-1] @ exact[near] / exact[now] - 1) for exact in census]
        inherited = np.abs(weights[-1]) @ [one.error for one in known]
        error = float(np.hypot(inherited, np.max([*of_spectrum, *of_census])))
    scattering, absorption = np.maximum(spectra[-1], 0)  # as in a computed average, only rounding lies below
    return Average(scattering, absorption, error, progress.number_per_mL[now], progress.mean_radius_nm[now])


def _lagrange(nodes: np.ndarray, count: int, at: float) -> np.ndarray:
    """The weights w_i = Π_j≠i (at − x_j)/(x_i − x_j) of the first `count` of the `nodes` x, and zero for the others."""
    factors = (at - nodes[:count]) / (nodes[:count, None] - nodes[:count])
    np.fill_diagonal(factors, 1)
    return np.append(factors.prod(axis=1), np.zeros(nodes.size - count))
