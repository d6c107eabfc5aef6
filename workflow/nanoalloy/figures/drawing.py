"""Which figures a run gets."""

from pathlib import Path

from nanoalloy.dag.plan import Plan
from nanoalloy.figures.case import draw_kinetics, draw_spectrum
from nanoalloy.figures.overview import draw_composition_extinction, draw_concentrations, draw_distribution, line_styles
from nanoalloy.figures.sweep import draw_sweep
from nanoalloy.results.folder import Folder, spread_evenly

MOST_CASES_DRAWN = 12


def _run_and_sample(plan: Plan) -> tuple[Folder, list[int]]:
    """All of a few cases; of many, an even sample that includes the first."""
    run = Folder(plan.output / plan.folder("tables"))
    cases = list(run.summary["case"])
    if len(cases) > MOST_CASES_DRAWN:
        cases = [cases[i] for i in spread_evenly(len(cases), 6)]
    return run, cases


def draw_overview(plan: Plan, folder: Path) -> None:
    (run, cases), figures = _run_and_sample(plan), folder / "figures"
    lines = line_styles(run.summary[run.summary["case"].isin(cases)], run.swept)
    draw_concentrations(figures, run.table("concentrations", cases), lines)
    draw_composition_extinction(figures, run.table("profiles", cases), run.table("spectra", cases), lines)
    if len(distribution := run.table("distribution", cases)):
        draw_distribution(figures, distribution, lines)
    if plan.study.sweep or len(cases) < len(run.summary):
        draw_sweep(figures, run)


def draw_cases(plan: Plan, folder: Path) -> None:
    run, cases = _run_and_sample(plan)
    if len(cases) < len(run.summary):
        return
    lines = line_styles(run.summary, run.swept)
    tables = {name: run.table(name) for name in ("spectra", "uniform", "profiles", "kinetics", "kinetics_summary")}
    for _, row in run.summary.iterrows():
        case = row["case"]
        own = {name: table[table["case"] == case] for name, table in tables.items()}
        name = f"case_{case}" if plan.study.sweep else f"ratio_{row['ratio']:.15g}"
        draw_spectrum(folder / "figures", name, row, own, lines[case])
        if len(own["kinetics"]):
            draw_kinetics(folder / "figures", name, own, lines[case])
