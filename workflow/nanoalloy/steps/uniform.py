"""The evenly mixed alloy that each case is compared with, by miepython."""

import numpy as np

from nanoalloy.steps.ensemble import Average, Ensemble


def uniform_extinction_nm2(ensemble: Ensemble, average: Average, gold_fraction: float) -> np.ndarray:
    """For particles of the same sizes, all of this one composition."""
    import miepython

    total = np.zeros(ensemble.medium.size)
    wavenumber = 2 * np.pi * ensemble.medium / ensemble.indices.wavelength_nm
    for radius_nm, number in zip(average.radii_nm, average.numbers_per_mL, strict=True):
        (epsilon,) = ensemble.indices.permittivity(gold_fraction, ensemble.optics.surface_damping, radius_nm)
        relative_index = np.conj(np.sqrt(epsilon)) / ensemble.medium  # miepython uses n − ik
        spheres = zip(relative_index.tolist(), (wavenumber * radius_nm).tolist(), strict=True)
        efficiency = np.array([miepython.single_sphere(m, x, 0, True)[0] for m, x in spheres])
        total += number / average.numbers_per_mL.sum() * np.pi * radius_nm**2 * efficiency
    return total
