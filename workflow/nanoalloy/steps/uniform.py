"""The evenly mixed alloy that each case is compared with, by miepython."""

import numpy as np

from emom.quadrature import discrete_rule
from nanoalloy.steps.ensemble import Average, Ensemble

_MOST_SIZES = 64  # without a gradient, the spectrum is smooth in the radius


def uniform_extinction_nm2(ensemble: Ensemble, average: Average, gold_fraction: float) -> np.ndarray:
    """For particles of the same sizes, all of this one composition."""
    import miepython

    total = np.zeros(ensemble.medium.size)
    wavenumber = 2 * np.pi * ensemble.medium / ensemble.indices.wavelength_nm
    for radius_nm, share in zip(*discrete_rule(average.radii_nm, average.numbers_per_mL, _MOST_SIZES), strict=True):
        (epsilon,) = ensemble.indices.permittivity(gold_fraction, ensemble.optics.surface_damping, radius_nm)
        relative_index = np.conj(np.sqrt(epsilon)) / ensemble.medium  # miepython uses n − ik
        spheres = zip(relative_index.tolist(), (wavenumber * radius_nm).tolist(), strict=True)
        efficiency = np.array([miepython.single_sphere(m, x, 0, True)[0] for m, x in spheres])
        total += share * np.pi * radius_nm**2 * efficiency
    return total
