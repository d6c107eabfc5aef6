"""A study's fit or design: in this process for Python, and as files for the workflow."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from nanoalloy.errors import collected_warnings
from nanoalloy.inverse.design_answer import DesignAnswer, solve_design
from nanoalloy.inverse.dosing.sheet import printable
from nanoalloy.inverse.fit_answer import FitAnswer, solve_fit
from nanoalloy.inverse.goal import goal_of
from nanoalloy.inverse.measurements import measurements
from nanoalloy.inverse.space import missing_block, space_of
from nanoalloy.model.checks import checked_cases
from nanoalloy.model.understood import understood
from nanoalloy.results.definitions import tables_of_all
from nanoalloy.results.layout import FOUND, NOTES
from nanoalloy.results.writing import write_study, write_tables
from nanoalloy.safe_csv import write_csv
from nanoalloy.simulation import StudySource, outcomes_of, prepared
from nanoalloy.study.axes import RECIPES
from nanoalloy.study.loading import to_yaml
from nanoalloy.study.portable import portable, relative_settings
from nanoalloy.study.schema import Study

_FLASKS = "flasks.csv"


def fit(study: StudySource) -> pd.DataFrame:
    """Fit a study to the spectra of its `fit` block. Nothing is written.

    Args:
        study: The path of a study file, or its keys as a dict.

    Returns:
        A row for each free key: `parameter`, `value`, `low`, `high` (a 95 % interval), `identifiable` and
        `main_doubt`. Its `attrs` hold the `notes`, the fitted `study`, the measured and modelled `spectra`, and what
        differs between the `flasks`.
    """
    return solve_fit(prepared(study)).table()


def design(study: StudySource) -> pd.DataFrame:
    """Find the recipe that a study's `design` block asks for: a target, a maximum or a minimum. Nothing is written.

    Args:
        study: The path of a study file, or its keys as a dict.

    Returns:
        A row for each free key, in that key's unit: `parameter`, `value`, the study's `written` value, `at_bound`,
        what 2 % more does to the outcome, the bounds, and the range over which an optimum is flat. Its `attrs` hold
        whether the target is `reached`, the `notes`, the designed `study`, the `dosing` sheet, and with `maximise` or
        `minimise` the `best` quantity and value.
    """
    return solve_design(prepared(study)).table()


def check_inverse(study: Study, target: str) -> None:
    """Refuse what can be seen to be wrong without computing. `target` is "fit" or "design"."""
    if target == "fit" and study.fit:
        measurements(space_of(study, study.fit), study.fit)
    elif target == "design" and study.design:
        space_of(study, study.design)
        goal_of(study, study.design)
    else:
        raise missing_block(target)


def write_fit(folder: Path, destination: Path, answer: FitAnswer) -> None:
    """Make `folder`, which is afterwards moved to `destination`, with all of a fit's files but its figure."""
    tables = {"parameters.csv": answer.parameters, "spectra.csv": answer.spectra}
    if not answer.flasks.empty:
        tables[_FLASKS] = answer.flasks

    def study_in(place: Path) -> dict[str, Any]:
        return answer.study | ({"sweep": {RECIPES: str(place.absolute() / _FLASKS)}} if _FLASKS in tables else {})

    _write_files(folder, destination, tables, {NOTES: answer.notes}, study_in(destination))
    _write_run(folder / FOUND, study_in(folder))


def write_design(folder: Path, destination: Path, answer: DesignAnswer) -> None:
    """Make `folder`, which is afterwards moved to `destination`, with all of a design's files but its figure."""
    tables = {"parameters.csv": answer.parameters, "dosing.csv": answer.dosing}
    texts = {NOTES: answer.notes, "dosing.txt": printable(answer.dosing, answer.notes)}
    _write_files(folder, destination, tables, texts, answer.study)
    _write_run(folder / FOUND, answer.study)


def _write_files(
    folder: Path,
    destination: Path,
    tables: Mapping[str, pd.DataFrame],
    texts: Mapping[str, Iterable[str]],
    study: dict[str, Any],
) -> None:
    """The `tables` and `texts` under their file names, and `study` with paths that hold at the `destination`."""
    folder.mkdir()
    for name, table in tables.items():
        write_csv(table, folder / name)
    for name, lines in texts.items():
        (folder / name).write_text("".join(f"{line}\n" for line in lines), "utf-8")
    settings = {"format": study["format"], "output": "results"} | relative_settings(study, destination)
    (folder / "study.yaml").write_text(to_yaml(settings), "utf-8")


def _write_run(folder: Path, settings: dict[str, Any]) -> None:
    """The tables that a run of this study gives, for the report."""
    with collected_warnings():  # they are in the notes
        study = prepared({key: value for key, value in settings.items() if key != "design"})
        cases = checked_cases(study)
    folder.mkdir()
    points = [checked.point for checked in cases]
    write_tables(folder, points, outcomes_of(cases), tables_of_all(cases), [], understood(study, cases))
    write_study(folder, *portable(study, folder))
