"""Results folders made in this process, for tests that only read them."""

from nanoalloy.figures import catalogue
from nanoalloy.figures.design import design_figure
from nanoalloy.figures.drawing import draw
from nanoalloy.figures.fit import fit_figure
from nanoalloy.figures.style import save
from nanoalloy.inverse.design_answer import solve_design
from nanoalloy.inverse.fit_answer import solve_fit
from nanoalloy.inversion import write_design, write_fit
from nanoalloy.model.checks import checked_cases
from nanoalloy.model.understood import understood
from nanoalloy.results.definitions import tables_of_all
from nanoalloy.results.stored import StoredRun
from nanoalloy.results.writing import write_study, write_tables
from nanoalloy.simulation import outcomes_of, prepared
from nanoalloy.study.portable import portable
from support import COARSE

SHELL = {"core": {"diameter_nm": 30, "gold_fraction": 1}, "shells": [{"thickness_nm": 5, "gold_fraction": 0}]}
GIVEN = {
    "particle": SHELL,
    "optics": COARSE | {"coating": [{"thickness_nm": 10, "index": "silica"}]},
    "sweep": {"particle.shells.0.thickness_nm": [1, 4]},
}
APPLIED = {
    "particle": SHELL,
    "optics": COARSE,
    "application": {"laser_nm": 532},
    "sweep": {"particle.shells.0.thickness_nm": [1, 2, 4], "particle.core.diameter_nm": [30, 60]},
}
PROTOCOL = {
    "seeds": {"diameter_nm": 13, "gold_fraction": 1, "metal_mM": 0.1},
    "growth": {"rate_nm_per_s": 1},
    "protocol": {
        "volume_mL": 10,
        "steps": [
            {"add": {"volume_mL": 0.7, "Au_mM": 10}},
            {"wait_s": 1800},
            {"measure": "$gold <b>only"},
            {"remove_mL": 5},
            {"add": {"volume_mL": 2, "Ag_mM": 1, "over_s": 600}},
        ],
    },
    "optics": COARSE,
}
# No rate, stocks, and every kind of step. With the repeat written out, the last is step 14.
NOTEBOOK = {
    "format": 2,
    "stocks": {
        "seeds": {"particles": {"diameter": "15 nm", "gold_fraction": 1, "metal_mM": 0.5}},
        "silver": {"compound": "AgNO3", "concentration": "10 mM"},
        "gold": {"compound": "HAuCl4", "concentration": "25 mM"},
    },
    "growth": {"rate_spread": 0},
    "protocol": {
        "steps": [
            {"add": "8 mL water"},
            {"add": "2 mL seeds"},
            {"note": "heat to 90 °C"},
            {"together": [{"add": {"stock": "gold", "volume": "40 µL", "over": "2 min"}}, {"add": "1 mL water"}]},
            {"keep": "5.52 mL"},
            {"wash": "5 mL"},
            {"repeat": {"times": 3, "steps": [{"add": "50 µL silver"}, {"measure": "titration"}]}},
            {"add": {"stock": "silver", "volume": "100 µL", "over": "5 min", "name": "shell"}},
            {"add": "1 mL water"},
        ]
    },
    "optics": COARSE,
}
HOLLOW = {
    "format": 2,
    "particle": {"core": {"diameter_nm": 40, "index": "medium"}, "shells": [{"thickness_nm": 5, "gold_fraction": 1}]},
    "optics": COARSE,
}
GOLD = {"format": 2, "particle": {"core": {"diameter_nm": 30, "gold_fraction": 1}}, "optics": COARSE}
REACTORS = {
    "growth": {"ratios": [3], "end_time_s": 120},
    "reactor": {"residence_time_s": 120},
    "optics": COARSE | {"tolerance": 1e-3},
    "sweep": {"reactor.kind": ["batch", "stirred"]},
}


def finished(folder, settings, figures=lambda name: False):
    """With those of the catalogue's figures whose names pass `figures`."""
    study = prepared(settings)
    cases = checked_cases(study)
    folder.mkdir(parents=True, exist_ok=True)
    write_tables(
        folder,
        [checked.point for checked in cases],
        outcomes_of(cases),
        tables_of_all(cases),
        [],
        understood(study, cases),
    )
    write_study(folder, *portable(study, folder))
    for listed in (catalogue.overview, catalogue.of_each_case):
        wanted = {name: one for name, one in listed(cases, bool(study.sweep)).items() if figures(name)}
        draw(folder / "figures", wanted, StoredRun(folder))
    return folder


def answered(folder, settings):
    """With the files and figures of the study's fit and design, as the workflow makes them."""
    study = prepared(settings)
    finished(folder, settings)
    for name, solve, write, figure_of in (
        ("fit", solve_fit, write_fit, fit_figure),
        ("design", solve_design, write_design, design_figure),
    ):
        if name in settings:
            answer = solve(study)
            write(folder / name, folder / name, answer)
            save(figure_of(answer.table()), folder / name, name)
    return folder
