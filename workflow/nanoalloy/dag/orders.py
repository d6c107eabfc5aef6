"""A job's settings, its *order*: a JSON file that the planner writes and the job's script reads.

They are not the rules' `params`, because on a cluster every job reads the Snakefile again, and would have to work out
the whole study to find its own. Instead it finds the run's orders through an environment variable. After the run they
are in .snakemake/nanoalloy/last_orders/.
"""

import atexit
import csv
import os
import tempfile
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from itertools import count
from pathlib import Path
from typing import Any, Literal, Self

from pydantic import BaseModel, ConfigDict, TypeAdapter, ValidationError

from nanoalloy.atomic import remove
from nanoalloy.dag.fingerprints import Sources, unchanged
from nanoalloy.dag.publishing import ResultFiles
from nanoalloy.dag.step_files import StepFiles, fingerprints_in, write_outcomes
from nanoalloy.errors import NanoalloyError, collected_warnings
from nanoalloy.figures.wanted import Wanted
from nanoalloy.locations import SCRATCH
from nanoalloy.steps.values import Outcome
from nanoalloy.study.case import Case, Point
from nanoalloy.study.fields import Block
from nanoalloy.study.schema import Study

_VARIABLE = "NANOALLOY_ORDERS"
_uses = count()  # a Snakefile may use this workflow as several modules, and every process meets them in the same order


class Order(BaseModel):
    """What all files in the folder of orders share."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    format: Literal[1] = 1

    def write(self, path: Path) -> None:
        """Save it as JSON at `path`."""
        path.write_text(self.model_dump_json(indent=1), "utf-8")

    @classmethod
    def read(cls, path: str | Path) -> Self:
        """The order at `path`, which a script gets as its parameter `order`."""
        try:
            return cls.model_validate_json(Path(path).read_bytes())
        except ValidationError:
            raise NanoalloyError(
                f"{path} is damaged, or was written by another release of nanoalloy. Install the same release wherever "
                "jobs run, and run again."
            ) from None


class Outline(Order):
    """What is needed to define the rules. It does not grow with the study."""

    output: Path  # the output folder
    folder: str  # the same, as the rules name it
    workdir: str | None  # where Snakemake must work, if the rules cannot name that folder from here
    cases: int
    work: float  # of all cases, in units of one case of the default study
    work_of_batch: dict[str, float]  # of each step's largest batch
    table_files: list[str]
    overview_figures: list[str]
    case_figures: list[str]
    paper_resolution: int


class UsedSteps(Order):
    """The step files that the study uses."""

    folder: Path  # the output folder
    files: dict[str, list[str]]  # their paths in it, by step


@dataclass(frozen=True)
class Task:
    """A case, with its place in the sweep and its fingerprint at each step."""

    point: Point
    case: Case
    fingerprints: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class WrittenTask:
    """`variants` says which entry of the order's `blocks` the case has, where that is not the first."""

    point: Point
    variants: dict[str, int]
    fingerprints: dict[str, str]


class StepOrder(Order):
    """One step for one batch. The cases of a sweep share most of their blocks, so each block is written once."""

    step: str
    blocks: dict[str, list[Any]]  # by a block's name, its variants, each as a study would write it
    cases: list[WrittenTask]
    sources: Sources

    @classmethod
    def of(cls, step: str, tasks: Sequence[Task], sources: Sources) -> Self:
        """The order to compute this `step` for these `tasks`, as long as the `sources` are unchanged."""
        blocks: dict[str, list[Any]] = defaultdict(list)
        numbers: dict[tuple[str, int], int] = {}
        cases = []
        for task in tasks:
            variants = {}
            for name, block in vars(task.case).items():
                if (name, id(block)) not in numbers:
                    numbers[name, id(block)] = len(blocks[name])
                    blocks[name].append(_schema_of(name).dump_python(block, mode="json"))
                if number := numbers[name, id(block)]:
                    variants[name] = number
            cases.append(WrittenTask(task.point, variants, task.fingerprints))
        return cls(step=step, blocks=blocks, cases=cases, sources=sources)

    def tasks(self) -> Iterator[Task]:
        """The tasks that the order was made of."""
        with collected_warnings():  # the planner has given them
            blocks = {name: [_block(name, variant) for variant in self.blocks[name]] for name in self.blocks}
        for one in self.cases:
            case = Case(**{name: variants[one.variants.get(name, 0)] for name, variants in blocks.items()})
            yield Task(one.point, case, one.fingerprints)

    def compute(self, step: Callable[[Task], Outcome], kind: type, path: str) -> None:
        """Call `step` for each task, and save the outcomes, whose values are of this `kind`, in the step file `path`.

        A forced rerun keeps the file's other cases.
        """
        earlier = StepFiles(path, kind) if fingerprints_in(Path(path)) else None
        outcomes = {fingerprint: earlier[fingerprint] for fingerprint in earlier} if earlier else {}
        with unchanged(self.sources):
            for task in self.tasks():
                outcomes[task.fingerprints[self.step]] = outcome = step(task)
                for message in [outcome.failure] if outcome.failure else outcome.warnings:
                    print(f"{task.point}: {message}")
        write_outcomes(Path(path), outcomes)
        print(f"Computed {len(self.cases)} cases.")


def _block(name: str, settings: Any) -> Any:
    """Here, null is a block that the case lacks. In a study, `application: null` is one with its defaults."""
    return None if settings is None else _schema_of(name).validate_python(settings)


@cache
def _schema_of(block: str) -> TypeAdapter[Any]:
    return TypeAdapter(Study.model_fields[block].rebuild_annotation())


class ResultsOrder(Order):
    """For a rule that writes results, and needs to know no more than its `params`."""

    results: ResultFiles


@dataclass(frozen=True)
class TabledCase:
    """A case has either the reason why it cannot be grown, or its fingerprint at each step."""

    point: Point
    refusal: str | None
    fingerprints: dict[str, str]

    def outcome_in(self, files: StepFiles, step: str) -> Outcome:
        """This case's outcome at `step`, from that step's `files`."""
        return Outcome(failure=self.refusal) if self.refusal else files[self.fingerprints[step]]


class TablesOrder(ResultsOrder):
    """The tables, the resolved study and steps/cases.csv."""

    tables: list[str]  # those that are written even if they have no rows
    understood: list[str]
    warnings: list[str]
    resolved_study: str
    copies: dict[Path, Path]  # each file that the study names, and its copy's path in the output folder
    cases: list[TabledCase]
    rows: dict[str, dict[str, int]]  # for each step file, the row of each fingerprint

    def write_places(self, path: Path) -> None:
        """Write a CSV file at `path`, with the step file and the row of each case at each step."""
        places = {fingerprint: (file, row) for file, rows in self.rows.items() for fingerprint, row in rows.items()}
        path.parent.mkdir(exist_ok=True)
        with path.open("w", encoding="utf-8", newline="") as stream:
            table = csv.writer(stream, lineterminator="\n")
            table.writerow(["case", "step", "file", "row"])
            for case in self.cases:
                for step, fingerprint in case.fingerprints.items():
                    table.writerow([case.point.number, step, *places[fingerprint]])


class FiguresOrder(ResultsOrder):
    """The figures of the overview, or those of single cases."""

    figures: dict[str, Wanted]


class ReportOrder(ResultsOrder):
    """report.html."""

    extras: list[str]  # those of EXTRAS that it shows


class InverseOrder(ResultsOrder):
    """A fit or a design. It holds only the keys that were given, since its notes tell which defaults were taken."""

    settings: dict[str, Any]

    @classmethod
    def of(cls, results: ResultFiles, study: Study) -> Self:
        """The order to write these `results` for this `study`."""
        return cls(results=results, settings=_given_keys(study))

    def study(self) -> Study:
        """The study that the order was made of."""
        with collected_warnings():  # the planner has given them
            return Study.model_validate(self.settings)


def _given_keys(value: Any) -> Any:
    if isinstance(value, Block):
        fields, given = type(value).model_fields, value.given()
        return {fields[name].alias or name: _given_keys(given[name]) for name in fields if name in given}
    if isinstance(value, dict):
        return {name: _given_keys(item) for name, item in value.items()}
    return [_given_keys(item) for item in value] if isinstance(value, list | tuple) else value


def folder_of_orders(is_job: bool) -> Path:
    """For a job, that of the run that started it. Otherwise an empty one, which no other run uses.

    A job gets an empty one too if its executor does not pass on the environment, or if that run has ended.
    """
    use = str(next(_uses))
    if is_job and _VARIABLE in os.environ and (inherited := Path(os.environ[_VARIABLE], use)).is_dir():
        return inherited
    (folder := _folder_of_this_run() / use).mkdir()
    return folder


@cache
def _folder_of_this_run() -> Path:
    SCRATCH.mkdir(parents=True, exist_ok=True)
    folder = Path(tempfile.mkdtemp(prefix="orders-", dir=SCRATCH)).absolute()
    atexit.register(_keep_as_last, folder)
    os.environ[_VARIABLE] = str(folder)
    return folder


def _keep_as_last(folder: Path) -> None:
    remove(last := folder.with_name("last_orders"))
    with suppress(OSError):  # another run has just ended too
        folder.rename(last)
    remove(folder)
