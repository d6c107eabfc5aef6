"""The time, memory and disk space that jobs need.

On a Xeon Skylake, 1,000 simple cases take 3.0 s and 180 MB in `growth`, 3.3 s and 160 MB in `profile`, 6.3 s and 190 MB
in `mie`, and 1.6 s and 240 MB in `tables`. The rules ask for at least twice that.
"""

import math
import shutil
from collections import Counter
from collections.abc import Callable, Sequence
from pathlib import Path

from nanoalloy.errors import NanoalloyError
from nanoalloy.model.particles import synthesis_of
from nanoalloy.study.actions import measures
from nanoalloy.study.case import Case
from nanoalloy.study.optical import grid_size

_START_MINUTES = 3  # with compiling
JOBS_ON_A_CLUSTER = 4  # at once, at the least
_LEAST_WORK_PER_BATCH, _MOST_WORK_PER_BATCH = 500, 5000
_CASES_SAMPLED = 100

# Bytes for each case, and for each wavelength of each of its spectra.
_BYTES = {"steps": (35_000, 20), ".csv": (30_000, 130), ".parquet": (4_000, 36)}
BYTES_FOR_FIGURES_AND_REPORT = 15_000_000


def work(cases: Sequence[Case]) -> float:
    """Roughly how long the `cases` take, in units of one case of the default study."""
    return _total(_work_of_case, cases)


def _total(of_case: Callable[[Case], float], cases: Sequence[Case]) -> float:
    sample = cases[:: 1 + len(cases) // _CASES_SAMPLED]
    return len(cases) * sum(map(of_case, sample)) / len(sample) if cases else 0


def _work_of_case(case: Case) -> float:
    spectra = max(grid_size(case.optics.wavelength_nm) / 501, 1) * (1 + len(case.optics.times_s))
    for_ageing = 3 if case.ageing else 1
    for_explicit_steps = case.growth.steps / 200 if case.growth.method == "algorithm1" else 0
    return synthesis_of(case).relative_work * for_ageing * spectra + for_explicit_steps


def cases_per_batch(step: str, cases: Sequence[Case], jobs_at_once: int) -> int:
    """How many of the `cases` one job of this `step` gets.

    That is enough work to be worth a job's start, and little enough to lose in a crash. Within those limits, each of
    the cores that run `jobs_at_once` gets the same number of jobs.
    """
    total = work(cases)
    least = _LEAST_WORK_PER_BATCH * (1 if step == "mie" else 2)  # the other steps are several times as quick
    rounds = math.ceil(total / (jobs_at_once * _MOST_WORK_PER_BATCH))
    return math.ceil(len(cases) / min(rounds * jobs_at_once, math.ceil(total / least)))


def minutes(work_s: float) -> int:
    """The time limit of a job whose work, once it has started, takes `work_s` seconds."""
    return math.ceil(_START_MINUTES + work_s / 60)


def bytes_for(cases: Sequence[Case], kind: str) -> float:
    """Roughly the size of the `cases` as "steps", or as tables of the `kind` ".csv" or ".parquet"."""
    per_case, per_value = _BYTES[kind]

    def of_case(case: Case) -> float:
        spectra = 2 + len(case.optics.times_s) + len(measures(case))  # with that of the homogeneous alloy
        return per_case + per_value * spectra * grid_size(case.optics.wavelength_nm)

    return _total(of_case, cases)


def check_space(needs: Sequence[tuple[Path, float]]) -> None:
    """Refuse a run that would fill a disk. `needs` has the bytes to be written in each folder; some share a disk."""
    by_disk: Counter[int] = Counter()
    for folder, size in needs:
        by_disk[folder.stat().st_dev] += round(size)
    for folder, _ in needs:
        needed, free = by_disk[folder.stat().st_dev], shutil.disk_usage(folder).free
        if free < needed:
            raise NanoalloyError(
                f"The disk of {folder} is full: it has {free / 1e6:.0f} MB free and the run needs {needed / 1e6:.0f}. "
                "Free some space, or use a folder on another disk. Earlier results are unchanged."
            )
