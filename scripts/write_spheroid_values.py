"""Write tests/reference/spheroids.csv: `python scripts/write_spheroid_values.py`. It needs benchmarks/requirements.txt.

It holds the extinction of prolate spheroids in water and in random directions, by the T-matrix method of scatrs. The
aspect ratios are distributed as `optics.aspect_ratio` says, and the metal is that of the preset.
scatrs has not validated its T-matrices for metals, but it still refuses any that does not converge.
"""

from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
from scatrs import tmatrix

import optics
from nanoalloy.study.optical import PRESETS

WAVELENGTH_NM = np.arange(340.0, 801.0, 10.0)
MEAN_ASPECT_RATIO = 1.3
LONGEST = 3.4  # 0.03 % of the particles are longer
NODES = 20


def extinction_nm2(gold_fraction: float, diameter_nm: float) -> np.ndarray:
    nodes, weights = np.polynomial.legendre.leggauss(NODES)
    aspect_ratios = 1 + (LONGEST - 1) * (nodes + 1) / 2
    shares = weights * np.exp(-(aspect_ratios - 1) / (MEAN_ASPECT_RATIO - 1))

    preset, radius_nm, water = PRESETS["colloid"], diameter_nm / 2, optics.water_index(WAVELENGTH_NM)
    extra_eV = preset["extra_damping_eV"]["Au"], preset["extra_damping_eV"]["Ag"]
    (permittivity,) = optics.alloy(preset["material"], WAVELENGTH_NM).permittivity(
        gold_fraction, preset["surface_damping"], radius_nm, extra_eV, preset["surface_screening_nm"]
    )
    size, index = 2 * np.pi * water * radius_nm / WAVELENGTH_NM, np.sqrt(permittivity) / water
    exact = tmatrix.efficiencies(size, index, 1 / aspect_ratios[:, None], rtol=1e-4, allow_unvalidated=True)
    return np.pi * radius_nm**2 * np.average(exact.q_ext, axis=0, weights=shares)


if __name__ == "__main__":
    columns = {
        f"{metal} {diameter_nm}": extinction_nm2(gold_fraction, diameter_nm)
        for (metal, gold_fraction), diameter_nm in product({"gold": 1.0, "silver": 0.0}.items(), (20, 50, 80))
    }
    table = pd.DataFrame({"wavelength_nm": WAVELENGTH_NM} | columns)
    path = Path(__file__).parents[1] / "tests" / "reference" / "spheroids.csv"
    table.to_csv(path, index=False, float_format="%.6g", lineterminator="\n")
