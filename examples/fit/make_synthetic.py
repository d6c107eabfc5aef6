"""Write synthetic.csv: four computed spectra of one growth, with noise. Nothing in it was measured."""

from pathlib import Path

import numpy as np
import pandas as pd

import nanoalloy

TRUTH = {"growth.ratio": 3.0, "growth.rate_nm_per_s": 0.8}
TIMES_S = [20, 60, 150, 400]
NOISE = 0.003


def synthetic_spectra(seed: int) -> pd.DataFrame:
    study = {
        "growth": {"ratios": TRUTH["growth.ratio"], "rate_nm_per_s": TRUTH["growth.rate_nm_per_s"]},
        "optics": {"material": "rioux", "wavelength_nm": {"start": 380, "stop": 750, "step": 2}, "times_s": TIMES_S},
    }
    kinetics = nanoalloy.simulate(study).kinetics
    clean = kinetics.pivot(index="wavelength_nm", columns="time_s", values="absorbance_per_cm")
    noisy = clean + np.random.default_rng(seed).normal(0, NOISE, clean.shape)
    return noisy.rename(columns="synthetic_t{:g}".format).round(5).reset_index()


if __name__ == "__main__":
    synthetic_spectra(seed=0).to_csv(Path(__file__).with_name("synthetic.csv"), index=False)
