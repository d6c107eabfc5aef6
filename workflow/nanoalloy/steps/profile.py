"""Step 2: the typical particle's radial composition, and the statistics of all."""

import numpy as np

import emom
from nanoalloy.model.colloid import Sizes, Typical
from nanoalloy.model.particles import colloid_of, samples, synthesis_of, typical_particle
from nanoalloy.model.synthesis import Grown
from nanoalloy.steps.values import Profile
from nanoalloy.study.case import Case
from nanoalloy.units import MOLAR_MASSES_G_PER_MOL

_EVEN_RADII = 81
_RADII_PER_ZONE = 8
_BINS = 80
_TAIL = 1e-4  # the share of the particles that the histogram leaves out at either end
_NO_DISTRIBUTION = np.empty((3, 0))


def profile(case: Case, grown: Grown) -> Profile:
    """The product's sizes and composition, the solution over time, and the record of a protocol."""
    synthesis, colloid = synthesis_of(case), colloid_of(case, grown)
    time_s, dissolved_mM, final_mM, solid_mM = colloid.metal()
    if (protocol := synthesis.assess(colloid)) is not None:  # its course has both sides of each sudden step
        time_s, dissolved_mM = protocol.course.time_s, np.column_stack([protocol.course.Au_mM, protocol.course.Ag_mM])
    if not synthesis.has_clock:
        time_s, dissolved_mM = time_s[:0], dissolved_mM[:0]
    end_s = grown.end_time_s if synthesis.has_clock else np.nan
    taken = samples(case)
    names, taken_s = np.array([moment.sample for moment in taken], str), np.array([moment.time_s for moment in taken])
    solution = end_s, time_s, dissolved_mM, final_mM, protocol, names, taken_s
    radii_nm, numbers = colloid.radii()
    if not numbers.sum():
        return Profile(*solution, np.empty(0), np.empty(0), _NO_DISTRIBUTION, 0.0)

    radius_nm, gold_fraction = _radial_table(typical_particle(case, colloid))
    if synthesis.clear_core is not None:  # it has no composition, so the table starts at the metal's wall
        radius_nm, gold_fraction = radius_nm[1:], gold_fraction[1:]
    mean_nm = numbers / numbers.sum() @ radii_nm
    has_spread = radii_nm.max() - radii_nm.min() > 1e-9 * mean_nm
    return Profile(
        *solution,
        radius_nm,
        gold_fraction,
        _size_distribution(colloid.sizes()) if has_spread else _NO_DISTRIBUTION,
        number_per_mL=numbers.sum(),
        mean_radius_nm=mean_nm,
        sd_radius_nm=mean_nm * _spread(radii_nm, numbers) if has_spread else 0.0,
        spread_by_volume=_spread(radii_nm, numbers * radii_nm**3),
        mean_gold_fraction=solid_mM[0] / solid_mM.sum(),
        surface_gold_fraction=gold_fraction[-1],
        metal_mg_per_mL=1e-3 * float(solid_mM @ MOLAR_MASSES_G_PER_MOL),
    )


def _spread(radii_nm: np.ndarray, weights: np.ndarray) -> float:
    """The standard deviation over the mean."""
    shares = weights / weights.sum()
    return float(np.sqrt(shares @ (radii_nm / (shares @ radii_nm) - 1) ** 2))


def _size_distribution(groups: list[Sizes]) -> np.ndarray:
    """The histogram of all the `groups` together, of shape (3, bins).

    The rows are the radius in nm, the mean gold fraction of the particles of that size, and their number per mL and nm.
    """
    if not groups:
        return _NO_DISTRIBUTION
    radii, gold, numbers = map(np.concatenate, zip(*groups, strict=True))
    order = np.argsort(radii)
    low, high = np.interp([_TAIL, 1 - _TAIL], np.cumsum(numbers[order]) / numbers.sum(), radii[order])
    margin = 0.02 * (high - low) + 1e-6 * high
    edges = np.linspace(max(low - margin, 0), high + margin, _BINS + 1)
    centres = (edges[1:] + edges[:-1]) / 2

    counts, golden = np.zeros((2, _BINS))
    for radius_nm, gold_fraction, number in groups:
        if number.sum() > 0:
            below = number.sum() * emom.Measured(radius_nm, number).share_below(edges)
            in_bins = np.diff(np.maximum.accumulate(below))  # rounding must not make a count fall
            rising = np.argsort(radius_nm)
            counts += in_bins
            golden += in_bins * np.interp(centres, radius_nm[rising], gold_fraction[rising])
    fractions = np.divide(golden, counts, out=np.interp(centres, radii[order], gold[order]), where=counts > 0)
    return np.array([centres, fractions, counts / np.diff(edges)])


def _radial_table(particle: Typical) -> tuple[np.ndarray, np.ndarray]:
    """Even points, more within each zone, so that a thin skin shows, and one on either side of each jump."""
    edges_nm, outer_nm = particle.edges_nm, particle.edges_nm[-1]
    places = np.arange(_RADII_PER_ZONE * (edges_nm.size - 1) + 1) / _RADII_PER_ZONE
    in_zones_nm = np.interp(places, np.arange(edges_nm.size), edges_nm)
    radii_nm = np.union1d(np.linspace(edges_nm[0], outer_nm, _EVEN_RADII), in_zones_nm)
    radii_nm = radii_nm[np.append(np.diff(radii_nm) > 1e-12 * particle.core_nm, True)]
    jumps_nm = particle.jumps_nm[particle.jumps_nm < outer_nm]
    radii_nm = np.unique(np.concatenate([[0], radii_nm, jumps_nm, np.nextafter(jumps_nm, np.inf)]))
    return radii_nm, particle.gold_fraction(radii_nm)
