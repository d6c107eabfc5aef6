"""The measured sols, what a study predicts for each, and by how much that misses."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

import optics
from nanoalloy.errors import collected_warnings
from nanoalloy.simulation import prepared
from nanoalloy.steps import growth, indices, mie, profile
from nanoalloy.study.case import Case
from nanoalloy.study.dotted import first_case, with_values

QUANTITIES = ("dipole_peak_nm", "half_width_nm", "peak_extinction_nm2")

# The five figures by which a model is judged: each one's unit, and the mean absolute miss that the preset must keep.
TARGETS = {
    "peak, gold": ("nm", 4.0),
    "peak, silver": ("nm", 9.0),
    "peak, alloys": ("nm", 8.0),
    "half-width": ("%", 15.0),
    "peak extinction": ("%", 20.0),
}

_GRID = {"wavelength_nm": {"start": 340, "stop": 800, "step": 2}, "tolerance": 1e-5}


@dataclass(frozen=True, eq=False)
class Sol:
    """Even spheres in water. `measured` holds those of the `QUANTITIES` that were."""

    source: str
    gold_fraction: float
    diameter_nm: float
    sd_nm: float
    measured: dict[str, float]

    @property
    def metal(self) -> str:
        return {0.0: "silver", 1.0: "gold"}.get(self.gold_fraction, "alloys")

    @cached_property
    def _case(self) -> Case:
        """Lognormal with the measured mean d and deviation s: σ² = ln(1 + s²/d²), and the median is d·exp(−σ²/2)."""
        variance = np.log1p((self.sd_nm / self.diameter_nm) ** 2)
        core = {"diameter_nm": self.diameter_nm * np.exp(-variance / 2), "gold_fraction": self.gold_fraction}
        return first_case(prepared({"particle": {"core": core, "spread": np.sqrt(variance)}, "optics": _GRID}))

    def predicted(self, model: Mapping[str, Any]) -> dict[str, float]:
        """The dipole band with these keys of `optics`; NaN where there is none."""
        case = with_values(self._case, {f"optics.{key}": value for key, value in model.items()})
        with collected_warnings():  # the comparison itself shows what is wrong with a material
            grown = growth.grow(case)
            spectra = mie.spectra(case, grown, profile.profile(case, grown), indices.indices(case))
        height_nm2 = spectra.band_extinction_nm2[-1] if spectra.band_extinction_nm2.size else np.nan
        return dict(zip(QUANTITIES, (spectra.dipole_peak_nm[0], spectra.half_width_nm[0], height_nm2), strict=True))


def measured_sols() -> list[Sol]:
    table = pd.read_csv(optics.DATA_FOLDER / "colloids.csv").fillna({"sd_nm": 0.0})
    return [
        Sol(
            row["source"],
            row["gold_fraction"],
            row["diameter_nm"],
            row["sd_nm"],
            {name: row[name] for name in QUANTITIES if pd.notna(row[name])},
        )
        for row in table.to_dict("records")
    ]


def compared(sols: Sequence[Sol], model: Mapping[str, Any]) -> pd.DataFrame:
    """A row for each measured value. `miss` is predicted minus measured: in nm for a peak, else in per cent."""
    rows = []
    for sol in sols:
        predicted = sol.predicted(model)
        for quantity, measured in sol.measured.items():
            figure = dict(zip(QUANTITIES, (f"peak, {sol.metal}", "half-width", "peak extinction"), strict=True))[
                quantity
            ]
            unit, miss = TARGETS[figure][0], predicted[quantity] - measured
            rows.append(
                {
                    "source": sol.source,
                    "metal": sol.metal,
                    "gold_fraction": sol.gold_fraction,
                    "diameter_nm": sol.diameter_nm,
                    "quantity": quantity,
                    "measured": measured,
                    "predicted": predicted[quantity],
                    "figure": figure,
                    "miss": miss if unit == "nm" else 100 * miss / measured,
                    "unit": unit,
                }
            )
    return pd.DataFrame(rows)


def mean_misses(comparison: pd.DataFrame) -> pd.DataFrame:
    """A row for each of the five figures. `values` counts the measured values for which there is a prediction."""
    rows = []
    for figure, (unit, target) in TARGETS.items():
        sizes = comparison.loc[comparison["figure"] == figure, "miss"].abs()
        rows.append((figure, unit, sizes.count(), sizes.mean(), sizes.max(), target))
    return pd.DataFrame(rows, columns=["figure", "unit", "values", "mean_miss", "worst_miss", "target"])
