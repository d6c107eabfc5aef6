"""The files that a fit and a design both write."""

from collections.abc import Iterable
from pathlib import Path

from nanoalloy.inverse.setup import Parameter, base_cases
from nanoalloy.results.layout import NOTES
from nanoalloy.study.case import Case
from nanoalloy.study.loading import to_yaml
from nanoalloy.study.schema import FORMAT, Study


def write_study_and_notes(folder: Path, case: Case, notes: Iterable[str]) -> None:
    folder.mkdir()
    study = {"format": FORMAT, "output": "results"} | case.settings()
    (folder / "study.yaml").write_text(to_yaml(study), "utf-8")
    (folder / NOTES).write_text("".join(f"{note}\n" for note in notes), "utf-8")


def choice_of_ratio(study: Study, case: Case, parameters: list[Parameter]) -> list[str]:
    if len(base_cases(study, parameters)) == 1:
        return []
    return [f"The ratio is not free; of those in growth.ratios, {case.ratio:g} is used, as none does better."]
