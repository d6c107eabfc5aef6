"""Spectra that differ from the model as measured ones do. All are computed, from seeded draws.

The draws of seeds 0 to 3 were in view while the methods were chosen, and so were Johnson and Christy's constants. The
figures are for later seeds, which also use Babar and Weaver's constants. The limits between the structures were set
with seed 4 in view too, so their figures are for seed 6. The last changes to the known errors were chosen on other
spectra, and then checked on these seeds.
"""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

import nanoalloy
import optics
from nanoalloy.errors import collected_warnings
from nanoalloy.reading.spectra.reader import Spectrum
from nanoalloy.study.optical import PRESETS

FIRST_UNSEEN_SEED = 4
NOISE = 0.002


@dataclass(frozen=True)
class Mismatch:
    """How the sample and the instrument differ from the colloid preset."""

    material: Any = "rioux"
    damping_factors: tuple[float, float] = (1.0, 1.0)  # on the preset's extra damping of gold and of silver
    offset_nm: float = 0.0
    baseline_tilt: float = 0.0  # as a share of the peak, from the red end to the blue

    def spectra(self, study: dict[str, Any], random: np.random.Generator) -> list[Spectrum]:
        """What the instrument shows of a study's product, or of its `optics.times_s` if it has them."""
        preset_eV = PRESETS["colloid"]["extra_damping_eV"]
        changed = {
            "preset": "colloid",
            "material": self.material,
            "extra_damping_eV": {
                metal: eV * f for (metal, eV), f in zip(preset_eV.items(), self.damping_factors, strict=True)
            },
            "wavelength_nm": {"start": 310, "stop": 810, "step": 2},
            "tolerance": 1e-4,
        }
        with collected_warnings():
            results = nanoalloy.simulate(study | {"optics": study.get("optics", {}) | changed})
        curves = results.kinetics.groupby("time_s") if len(results.kinetics) else [(None, results.spectra)]
        spectra = []
        for time_s, rows in curves:
            wavelength_nm, clean = rows["wavelength_nm"].to_numpy(), rows["absorbance_per_cm"].to_numpy()
            errors = clean.max() * (
                self.baseline_tilt * np.linspace(1, 0, clean.size) + random.normal(0, NOISE, clean.size)
            )
            spectra.append(Spectrum(f"t_{time_s}", wavelength_nm + self.offset_nm, clean + errors, time_s))
        return spectra


def other_constants(seed: int, folder: Path) -> dict[str, Any]:
    """Values for `optics.material`, by name. nanoalloy knows only McPeak's. Tables are written into `folder`."""
    names = ["johnson_christy"] * (seed > 0) + ["babar_weaver"] * (seed >= FIRST_UNSEEN_SEED)
    return {"mcpeak": "mcpeak"} | {name: _alloys_between(name, folder) for name in names}


def _alloys_between(name: str, folder: Path) -> list[dict[str, Any]]:
    """Rioux's alloys, moved so that the pure metals are those in the file of that name."""
    wavelength_nm, *columns = np.loadtxt(Path(__file__).with_name(f"{name}.csv"), delimiter=",", skiprows=2).T
    pure = (np.array(columns[::2]) + 1j * np.array(columns[1::2])) ** 2
    fractions, rioux = np.linspace(0, 1, 11), optics.alloy("rioux", wavelength_nm)
    moved = rioux.permittivity(fractions) + np.column_stack([1 - fractions, fractions]) @ (
        pure - rioux.permittivity([0, 1])
    )
    tables = []
    for fraction, index in zip(fractions.tolist(), np.sqrt(moved), strict=True):
        file = folder / f"{name}_{fraction:.1f}.csv"
        rows = np.column_stack([wavelength_nm, index.real, index.imag])
        np.savetxt(file, rows, "%.5g", ",", header="wavelength_nm,n,k", comments="")
        tables.append({"file": str(file), "gold_fraction": fraction})
    return tables
