"""Predicted against measured sizes: the spreads of data/spreads.csv and the diameters of data/recipes.yaml."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import yaml
from scipy.optimize import least_squares

import optics
from nanoalloy.errors import collected_warnings
from nanoalloy.model.particles import colloid_of
from nanoalloy.simulation import prepared
from nanoalloy.steps import growth
from nanoalloy.study.dotted import first_case
from nanoalloy.study.recipe import FINAL_SPREAD, default_rate_spread

# From growth that narrows a spread strongly to growth that hardly does. One constant is fitted for all of them.
SIZE_EXPONENTS = (-2.0, -1.0, 0.0, 0.5)
_USUAL_EXPONENT = -1.0
_DECIMALS = 2  # the data tell no more


def measured_spreads() -> pd.DataFrame:
    """A row for each sol, with the mean and the standard deviation of its seeds' diameters and of its own."""
    return pd.read_csv(optics.DATA_FOLDER / "spreads.csv")


def _sizes_nm(study: Mapping[str, Any]) -> tuple[float, float]:
    """The mean and the standard deviation of the diameters that a study of format 2 ends with."""
    with collected_warnings():
        case = first_case(prepared({"format": 2, **study}))
        radii_nm, numbers = colloid_of(case, growth.grow(case)).radii()
    mean_nm = np.average(radii_nm, weights=numbers)
    return 2 * mean_nm, 2 * math.sqrt(np.average((radii_nm - mean_nm) ** 2, weights=numbers))


def spread_misses(sols: pd.DataFrame, size_exponent: float, final_spread: float) -> pd.Series:
    """Predicted minus measured spread in percentage points, when each sol's seeds grow to its measured mean diameter.

    `sols` are rows of `measured_spreads`. The rates spread as `default_rate_spread` gives it for the other two.
    """
    law = {"size_exponent": size_exponent, "rate_spread": default_rate_spread(size_exponent, final_spread)}
    misses = []
    for sol in sols.to_dict("records"):
        seeds = {
            "diameter_nm": f"{sol['seed_diameter_nm']} ± {sol['seed_sd_nm']}",
            "gold_fraction": float(sol["metal"] == "Au"),
            "final_diameter_nm": sol["diameter_nm"],
        }
        precursors = {sol["metal"]: {"concentration_mM": 0.25}}  # any amount: it sets only the number of seeds
        mean_nm, sd_nm = _sizes_nm({"seeds": seeds, "precursors": precursors, "growth": law})
        misses.append(100 * (sd_nm / mean_nm - sol["sd_nm"] / sol["diameter_nm"]))
    return pd.Series(misses, sols.index)


def calibrate_final_spread(sols: pd.DataFrame) -> float:
    """The constant of `default_rate_spread`, by least squares on these spreads at each of `SIZE_EXPONENTS`."""

    def misses(values: list[float]) -> pd.Series:
        return pd.concat(spread_misses(sols, exponent, values[0]) for exponent in SIZE_EXPONENTS)

    found = least_squares(misses, [0.1], bounds=(0, 0.3), diff_step=0.01, xtol=0.02)
    return round(float(found.x[0]), _DECIMALS)


def compared_spreads(sols: pd.DataFrame) -> pd.DataFrame:
    """The spreads in per cent, at the default size exponent: measured, and predicted in three ways.

    `predicted` has the default spread of rates, `left_out` one that is calibrated without the sol's source, and
    `one_rate` none.
    """
    measured = 100 * sols["sd_nm"] / sols["diameter_nm"]
    left_out = pd.concat(
        spread_misses(own, _USUAL_EXPONENT, calibrate_final_spread(sols.drop(own.index)))
        for _, own in sols.groupby("source")
    )
    return sols[["source", "metal", "seed_diameter_nm", "diameter_nm"]].assign(
        seed_spread_percent=100 * sols["seed_sd_nm"] / sols["seed_diameter_nm"],
        measured_percent=measured,
        predicted_percent=measured + spread_misses(sols, _USUAL_EXPONENT, FINAL_SPREAD),
        left_out_percent=measured + left_out,
        one_rate_percent=measured + spread_misses(sols, _USUAL_EXPONENT, 0.0),
    )


def compared_recipes() -> pd.DataFrame:
    """A row for each published recipe, with the measured and the predicted mean diameter."""
    rows = []
    for recipe in yaml.safe_load((optics.DATA_FOLDER / "recipes.yaml").read_text("utf-8")):
        measured_nm, (predicted_nm, _) = recipe["diameter_nm"], _sizes_nm(recipe["study"])
        rows.append(
            {
                "source": recipe["source"],
                "recipe": recipe["recipe"],
                "measured_diameter_nm": measured_nm,
                "measured_sd_nm": recipe.get("sd_nm", math.nan),
                "predicted_diameter_nm": predicted_nm,
                "miss_percent": 100 * (predicted_nm / measured_nm - 1),
            }
        )
    return pd.DataFrame(rows)
