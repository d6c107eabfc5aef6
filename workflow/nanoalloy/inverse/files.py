"""The files that a fit and a design both write."""

from collections.abc import Iterable
from pathlib import Path

from nanoalloy.results.layout import NOTES
from nanoalloy.study.case import Case
from nanoalloy.study.loading import to_yaml
from nanoalloy.study.schema import Study


def write_study_and_notes(folder: Path, case: Case, notes: Iterable[str]) -> None:
    folder.mkdir()
    study = {"format": Study().format, "output": "results"} | case.settings()
    (folder / "study.yaml").write_text(to_yaml(study), "utf-8")
    (folder / NOTES).write_text("".join(f"{note}\n" for note in notes), "utf-8")


def choice_of_ratio(study: Study, case: Case, free_keys: Iterable[str]) -> list[str]:
    if len(study.growth.ratios) == 1 or "growth.ratio" in free_keys:
        return []
    return [f"The ratio is not free; of those in growth.ratios, {case.ratio:g} is used, as none does better."]
