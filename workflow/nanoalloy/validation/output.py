"""validation/ in the output folder."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd

import optics
from nanoalloy.figures.style import save
from nanoalloy.model.peak_error import MODELS, PRESET
from nanoalloy.safe_csv import write_csv
from nanoalloy.validation.calibration import calibrate, each_left_out, each_source_left_out
from nanoalloy.validation.figure import validation_figure
from nanoalloy.validation.growth import compared_recipes, compared_spreads, measured_spreads
from nanoalloy.validation.misses import TARGETS, compared, mean_misses, peak_errors
from nanoalloy.validation.sols import ReferenceSol, measured_sols

LEFT_OUT = "preset colloid, leave-one-out"


def write_validation(folder: Path) -> None:
    """Make the `folder`, with the tables and the figure."""
    tables = validation_tables(measured_sols(), measured_spreads())
    folder.mkdir()
    for name, table in tables.items():
        write_csv(table, folder / f"{name}.csv")
    save(validation_figure(tables), folder, "validation")


def validation_tables(sols: Sequence[ReferenceSol], spreads: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Each table by its name, for these measured sols and spreads."""
    left_out = list(each_left_out(sols))
    comparisons = {name: compared(sols, model) for name, model in MODELS.items()}
    comparisons[LEFT_OUT] = pd.concat(compared([sol], constants.as_optics()) for sol, constants in left_out)
    misses = _stacked({model: mean_misses(table) for model, table in comparisons.items()})
    sources = pd.read_csv(optics.DATA_FOLDER / "sources.csv")
    second_hand = sources[["source", "second_hand"]]
    return {
        "peak_errors": _checked_errors(sols, comparisons[PRESET]),
        "misses": misses[misses["values"] > 0],
        "spreads": compared_spreads(spreads).assign(tuned_on_these=True).merge(second_hand),
        "recipes": compared_recipes().assign(tuned_on_these=False).merge(second_hand),
        "sources": sources,
        "predictions": _stacked(comparisons).merge(second_hand),
        "constants": pd.DataFrame(
            {"left_out": sol.source, "gold_fraction": sol.gold_fraction, "diameter_nm": sol.diameter_nm}
            | constants._asdict()
            for sol, constants in left_out
        ),
    }


def _stacked(tables: dict[str, pd.DataFrame]) -> pd.DataFrame:
    """The models' tables as one, with a mark on the rows that a model was tuned on."""
    stacked = pd.concat(tables, names=["model"]).reset_index("model").reset_index(drop=True)
    is_tuned = [_is_tuned(model, figure) for model, figure in zip(stacked["model"], stacked["figure"], strict=True)]
    stacked.insert(1, "tuned_on_these", is_tuned)
    return stacked


def _is_tuned(model: str, figure: str) -> bool:
    if model not in MODELS or pd.isna(TARGETS[figure][1]):
        return False
    return bool(MODELS[model]["surface_screening_nm" if figure == "peak, small gold" else "surface_damping"])


def _checked_errors(sols: Sequence[ReferenceSol], comparison: pd.DataFrame) -> pd.DataFrame:
    """The preset's errors, with how many peaks lie within twice the error that the other sources give."""
    peaks = each_source_left_out(sols, calibrate(sols)).dropna(subset="peak_error_nm")
    is_within = (peaks["miss"].abs() <= 2 * peaks["peak_error_nm"]).groupby(peaks["particles"])
    checks = pd.DataFrame({"left_out": is_within.size(), "within_twice_the_error": is_within.sum()})
    errors = peak_errors(comparison)
    return errors.join(checks.reindex(errors["particles"], fill_value=0), on="particles")
