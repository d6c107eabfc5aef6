"""design/ in the output folder."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from nanoalloy.dag.plan import Plan
from nanoalloy.errors import collected_warnings
from nanoalloy.figures.inverse import draw_design
from nanoalloy.inverse.design import Outcome, design
from nanoalloy.inverse.files import choice_of_ratio, write_study_and_notes
from nanoalloy.inverse.search import at_bound
from nanoalloy.results.safe_csv import write_csv
from nanoalloy.steps.recipe import problem
from nanoalloy.units import metal_mM


def write_design(plan: Plan, product: Path) -> None:
    with collected_warnings() as warnings:
        found = design(plan.study)
    case, folder = found.outcome.case, product / "design"
    notes = [
        "The target is reached."
        if found.reached
        else "The target is unreachable within these bounds, as far as the search can tell. The nearest recipe:"
    ]
    for parameter, position in zip(found.parameters, found.minimum.positions, strict=True):
        side = at_bound(position)
        notes.append(f"{parameter.key} = {case.get(parameter.key):.5g}" + (f", its {side} bound" if side else ""))
    notes += [aim.words for aim in found.goal.aims(found.outcome)]
    notes += choice_of_ratio(plan.study, case, found.parameters) + warnings
    write_study_and_notes(folder, case, notes)
    write_csv(dosing_table(found.outcome), folder / "dosing.csv")
    draw_design(folder, found)


def dosing_table(outcome: Outcome) -> pd.DataFrame:
    """What to add and when. Concentrations are those in the reactor, so 1 mM is 1 µmol for each mL."""
    case, end_s = outcome.case, outcome.history.times[-1]
    (radii, _), numbers = problem(case).seed_rule(32)
    rows = []
    if numbers.size:
        seeds = f"{numbers.sum():.4g} seeds per mL, of gold fraction {case.seeds.gold_fraction:.3g}"
        rows.append(("add", seeds, 0.0, 0.0, np.nan, metal_mM(numbers @ radii**3)))
    for metal, precursor in case.precursors:
        if precursor.concentration_mM:
            rows.append(("add", metal, 0.0, 0.0, np.nan, precursor.concentration_mM))
        for feed in precursor.feed:
            start_s, stop_s, rate = feed.start_s, min(feed.stop_s, end_s), feed.mM_per_s
            if rate and stop_s > start_s:
                rows.append(("feed", metal, start_s, stop_s, rate, rate * (stop_s - start_s)))
    rows.append(("stop", "growth", end_s, end_s, np.nan, np.nan))
    table = pd.DataFrame(rows, columns=["action", "what", "start_s", "stop_s", "mM_per_s", "metal_mM"])
    return table.sort_values("start_s", kind="stable").map(_for_the_bench)


def _for_the_bench(cell: Any) -> Any:
    return float(f"{cell:.5g}") if isinstance(cell, float) else cell
