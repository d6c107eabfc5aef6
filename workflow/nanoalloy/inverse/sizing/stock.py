"""The size and amount of a stock of particles, from one measured spectrum."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from nanoalloy.errors import NanoalloyError, warn
from nanoalloy.inverse.fit import Fitted
from nanoalloy.inverse.noise import systematic_rms
from nanoalloy.inverse.sizing.candidates import DIAMETER, GOLD, HOMOGENEOUS, SPREAD, sample_of
from nanoalloy.inverse.sizing.samples import Conditions, sized
from nanoalloy.inverse.sizing.screening import screened
from nanoalloy.inverse.space import Space
from nanoalloy.reading.spectra.reader import Spectrum
from nanoalloy.study.dotted import with_values
from nanoalloy.study.labels import to_digits

_POOR_MISFIT = 0.1  # as a share of the spectrum's span


class MeasuredSol(NamedTuple):
    """What a spectrum tells of a stock: its particles' diameter, and the metal that they hold."""

    diameter_nm: float
    metal_mM: float


def measured_sol(spectrum: Spectrum, gold_fraction: float, diameter_nm: float | None = None) -> MeasuredSol:
    """Fit homogeneous spheres in water to a spectrum, as `nanoalloy size` does.

    Args:
        spectrum: The sol's absorbance behind 1 cm.
        gold_fraction: 0 for silver to 1 for gold.
        diameter_nm: The size in nm, if it is known. Then only the amount is fitted.
    """
    usable = screened(spectrum)
    for note in usable.notes:
        warn(f"{spectrum.name}: {note}.")
    if diameter_nm is not None:
        return MeasuredSol(diameter_nm, to_digits(_metal_mM(usable.for_size, gold_fraction, diameter_nm), 4))
    sample = sized(replace(spectrum, path_cm=None), Conditions(gold_fraction=gold_fraction))
    if sample.found is None:
        raise NanoalloyError(f"{sample.note}. Check the file and gold_fraction.")
    if sample.structure not in (None, HOMOGENEOUS):
        raise NanoalloyError(f"the particles look like {sample.structure}. Make them in the protocol's first steps.")
    if not sample.found.size_is_told:
        raise NanoalloyError(f"{sample.note}. Give the particles' diameter too; the spectrum then gives their amount.")
    found_nm, low_nm, high_nm = sample.found.diameter_nm
    warn(
        f"{spectrum.name}: the spectrum gives a diameter of {found_nm:.3g} nm, but {low_nm:.0f} to {high_nm:.0f} nm "
        "would fit too. Give the diameter if you know it."
    )
    return MeasuredSol(to_digits(found_nm, 3), to_digits(sample.found.metal_mM, 4))


def _metal_mM(spectrum: Spectrum, gold_fraction: float, diameter_nm: float) -> float:
    """With no errors fitted, so that these very spheres give the spectrum's height again."""
    sample = sample_of(spectrum, "water", 1.0)
    case = with_values(sample.case, {DIAMETER.key: diameter_nm, GOLD.key: gold_fraction, "particle.spread": SPREAD})
    fitted = Fitted(sample.comparison, Space(case, []), {}, np.empty(0))
    if fitted.scale <= 0:
        raise NanoalloyError("no amount of such particles gives this spectrum. Check the file and gold_fraction.")
    if (misfit := systematic_rms(fitted.residuals) / np.ptp(sample.spectrum.absorbance)) > _POOR_MISFIT:
        warn(
            f"{spectrum.name}: spheres of {diameter_nm:.3g} nm and that gold_fraction miss this spectrum by "
            f"{misfit:.0%}, so their amount is in doubt. Check both, and whether the sol has aggregated."
        )
    return fitted.scale
