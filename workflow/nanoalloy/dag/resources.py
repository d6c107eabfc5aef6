"""The time, memory and disk space that a plan needs. docs/performance.md has the measurements."""

import math
import shutil

from nanoalloy.dag.plan import Plan, batch_file
from nanoalloy.errors import NanoalloyError
from nanoalloy.steps.pipeline import STEPS

_BYTES_PER_CASE, _BYTES_FOR_REPORT = 40_000, 15_000_000
_START_MINUTES = 3  # with compiling


def minutes(plan: Plan, step: str, batch: str, seconds_per_case: float) -> int:
    study = plan.study
    work: float = len(plan.batches[step][batch] if step in STEPS else plan.cases)
    if step in STEPS:
        work *= 100 if study.nucleation.rate_per_mL_s else 1 if study.seeds.distribution == "dirac" else 10
    if step not in ("growth", "profile"):
        work *= max(study.optics.spectrum_values / 501, 1)
    return math.ceil(_START_MINUTES + seconds_per_case * work / 60)


def megabytes(plan: Plan, base: int) -> int:
    """Every job holds the plan."""
    return base + len(plan.cases) // 100


def check_space(plan: Plan) -> None:
    batches = plan.batches["mie"].items()
    new = sum(len(keys) for name, keys in batches if not (plan.output / batch_file("mie", name)).exists())
    needed, free = _BYTES_FOR_REPORT + new * _BYTES_PER_CASE, shutil.disk_usage(plan.output).free
    if free < needed:
        raise NanoalloyError(
            f"The disk of {plan.output} is full: it has {free / 1e6:.0f} MB free and the run needs {needed / 1e6:.0f}. "
            "Free some space or choose another `output`. Earlier results are unchanged."
        )
