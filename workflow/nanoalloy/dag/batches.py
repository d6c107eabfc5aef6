"""Which step file holds which case.

A job for each case would spend nearly all its time starting. So a job computes a batch of cases, and a batch needs
exactly one file of each earlier step. Files that are on disk are kept as they are, and batches are made of the rest.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from nanoalloy.dag.index import STEPS_FOLDER, Entry, Index, named_like_batches, step_file
from nanoalloy.dag.keys import Keys, key_of
from nanoalloy.dag.resources import JOBS_ON_A_CLUSTER, cases_per_batch
from nanoalloy.dag.store import Contents, contents, is_sound
from nanoalloy.dag.work import StepJob, Task
from nanoalloy.model.checks import Checked
from nanoalloy.steps.pipeline import NEEDS, settings_of
from nanoalloy.versions import NUMERICAL


@dataclass(frozen=True)
class Batches:
    """`jobs` maps step → the batch's name → its job; `places` is that of an `Index`."""

    tasks: list[Task]
    jobs: dict[str, dict[str, StepJob]] = field(default_factory=dict)
    places: dict[str, dict[str, tuple[str, int]]] = field(default_factory=dict)

    def files(self, step: str) -> list[str]:
        """The paths in the output folder of this `step`'s files."""
        return [step_file(step, name) for name in sorted(self.jobs[step])]

    def all_files(self) -> list[str]:
        """Those of all steps."""
        return [name for step in NEEDS for name in self.files(step)]

    def index(self) -> Index:
        """Where each case is, without its settings, which the tables do not need."""
        return Index([Entry(task.point, task.refusal, task.keys) for task in self.tasks], self.places)


def plan_batches(cases: Sequence[Checked], output: Path, batch_cases: int | None, cores: int | None = None) -> Batches:
    """Share the `cases` among the step files in `output` and new ones. This changes nothing on the disk.

    A new batch has at most `batch_cases`, or with None as many as suit the `cores`, which are None on a cluster. The
    same arguments and the same disk always give the same batches.
    """
    plan = Batches([Task(checked.point, checked.refusal, {}, checked.case) for checked in cases])
    tasks = [task for task in plan.tasks if not task.refusal]
    for step, needs in NEEDS.items():
        keys = Keys(step, NUMERICAL)
        groups: dict[tuple[str, ...], dict[str, Task]] = {}
        for task in tasks:
            earlier = [task.keys[need] for need in needs]
            task.keys[step] = keys.key(settings_of(step, task.case), *earlier)
            made_from = tuple(plan.places[need][key][0] for need, key in zip(needs, earlier, strict=True))
            groups.setdefault(made_from, {}).setdefault(task.keys[step], task)

        folder = output / STEPS_FOLDER / step
        on_disk = {path: held for path in named_like_batches(folder, ".npz") if (held := contents(path))}
        size = batch_cases or cases_per_batch(step, [task.case for task in tasks], cores or JOBS_ON_A_CLUSTER)
        plan.jobs[step], plan.places[step] = {}, {}
        for made_from, wanted in groups.items():
            for name, rows in _files_for(list(wanted), list(made_from), on_disk, folder, size):
                own = {key: wanted[key] for key in rows}
                sources = keys.sources(block for task in own.values() for block in settings_of(step, task.case))
                plan.jobs[step][name] = StepJob(own, dict(zip(needs, made_from, strict=True)), sources)
                plan.places[step] |= {key: (name, row) for key, row in rows.items()}
    return plan


def _files_for(
    keys: list[str], made_from: list[str], on_disk: dict[Path, Contents], folder: Path, size: int
) -> Iterator[tuple[str, dict[str, int]]]:
    """The name of each file that is kept or is to be made, with the row of each key that it serves."""
    missing = dict.fromkeys(keys)
    for path, held in on_disk.items():
        if held.made_from == made_from:
            rows = {key: row for row, key in enumerate(held.keys) if key in missing}
            if rows and is_sound(path):
                missing = {key: None for key in missing if key not in rows}
                yield path.stem, rows
    rest = list(missing)
    for start in range(0, len(rest), size):
        name = key_of(batch := rest[start : start + size], made_from)
        while (folder / f"{name}.npz").exists():  # a damaged file, which Snakemake would take for a finished one
            name = key_of(name)
        yield name, {key: row for row, key in enumerate(batch)}
