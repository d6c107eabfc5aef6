"""The way from a case to its rows in the step files."""

import csv
from dataclasses import dataclass
from pathlib import Path

from nanoalloy.dag.store import StepFiles
from nanoalloy.steps.values.outcome import Outcome
from nanoalloy.study.point import Point

STEPS_FOLDER = "steps"


def step_file(step: str, batch: str) -> str:
    return f"{STEPS_FOLDER}/{step}/{batch}.npz"


@dataclass(frozen=True)
class Entry:
    """A case with its key at each step. One that is refused has none."""

    point: Point
    refusal: str | None
    keys: dict[str, str]

    def outcome_in(self, files: StepFiles, step: str) -> Outcome:
        return Outcome(failure=self.refusal) if self.refusal else files[self.keys[step]]


@dataclass(frozen=True, repr=False)
class Index:
    """`places` maps step → key → (the batch's name, the row)."""

    entries: list[Entry]
    places: dict[str, dict[str, tuple[str, int]]]

    def __repr__(self) -> str:
        return f"{len(self.entries)} cases"


def write_index(path: Path, index: Index) -> None:
    path.parent.mkdir(exist_ok=True)
    with path.open("w", encoding="utf-8", newline="") as file:
        table = csv.writer(file, lineterminator="\n")
        table.writerow(["case", "step", "file", "row"])
        for entry in index.entries:
            for step, key in entry.keys.items():
                batch, row = index.places[step][key]
                table.writerow([entry.point.number, step, step_file(step, batch), row])
