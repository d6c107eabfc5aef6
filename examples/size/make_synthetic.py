"""Write synthetic.csv: three computed spectra, with noise. Nothing in it was measured."""

from pathlib import Path

import miepython
import numpy as np
import pandas as pd

import optics
from nanoalloy.study.optical import PRESETS

# Each sample's median diameter in nm, gold fraction and metal in mM.
TRUTH = {"synthetic_A": (45, 1.0, 0.25), "synthetic_B": (80, 0.0, 0.1), "synthetic_C": (20, 0.5, 0.15)}
WAVELENGTH_NM = np.arange(340.0, 801.0, 4)
NOISE = 0.002


def absorbance(
    diameter_nm: float, gold_fraction: float, metal_mM: float, medium: str | float = "water", damping: float = 1.0
) -> np.ndarray:
    """Behind 1 cm, by miepython, for sizes that spread by 5 %. `damping` multiplies the preset's extra damping."""
    preset, index = PRESETS["colloid"], optics.medium_index(medium, WAVELENGTH_NM)
    alloy = optics.alloy(preset["material"], WAVELENGTH_NM)
    gold_eV, silver_eV = (damping * preset["extra_damping_eV"][metal] for metal in ("Au", "Ag"))
    extinction_nm2, volume_nm3 = np.zeros(WAVELENGTH_NM.size), 0.0
    for radius_nm in diameter_nm / 2 * np.exp([-0.05, 0.05]):
        (epsilon,) = alloy.permittivity(
            gold_fraction, preset["surface_damping"], radius_nm, (gold_eV, silver_eV), preset["surface_screening_nm"]
        )
        size_parameter = 2 * np.pi * radius_nm * index / WAVELENGTH_NM
        efficiency = miepython.efficiencies_mx(np.sqrt(epsilon).conj() / index, size_parameter)[0]
        extinction_nm2 += np.pi * radius_nm**2 * efficiency
        volume_nm3 += 4 / 3 * np.pi * radius_nm**3
    volume_fraction = 1e-6 * metal_mM * 10.24  # mol/mL × cm³/mol
    return volume_fraction * extinction_nm2 / volume_nm3 * 1e7 / np.log(10)


def synthetic_spectra(seed: int) -> pd.DataFrame:
    clean = pd.DataFrame({name: absorbance(*truth) for name, truth in TRUTH.items()}, WAVELENGTH_NM)
    noisy = clean + np.random.default_rng(seed).normal(0, NOISE, clean.shape)
    return noisy.round(4).rename_axis("wavelength_nm").reset_index()


if __name__ == "__main__":
    synthetic_spectra(seed=0).to_csv(Path(__file__).with_name("synthetic.csv"), index=False)
