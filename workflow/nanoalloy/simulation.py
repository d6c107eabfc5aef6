"""A whole study in this process, without files."""

import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from nanoalloy.errors import collected_warnings, warn
from nanoalloy.inverse.seed_amounts import with_found_amounts
from nanoalloy.machine_code import use_private_cache
from nanoalloy.model.checks import Checked, checked_cases
from nanoalloy.model.optical.kernel_check import checked_kernels
from nanoalloy.model.understood import understood
from nanoalloy.results.builder import TableBuilder
from nanoalloy.results.stored import RunInMemory
from nanoalloy.steps import growth, indices, mie, profile
from nanoalloy.steps.pipeline import NEEDS, attempt, settings_of
from nanoalloy.steps.values import Outcome
from nanoalloy.study.case import Case
from nanoalloy.study.loading import load_study
from nanoalloy.study.schema import Study
from nanoalloy.versions import versions

if TYPE_CHECKING:
    from nanoalloy.results.tables import Results

StudySource = str | PathLike[str] | Mapping[str, Any]


def prepared(study: StudySource | None) -> Study:
    """Load a study, and get this process ready to compute it, with the compiled code that the workflow uses too."""
    if "numba" not in sys.modules:
        use_private_cache()
    loaded = load_study([Path(study)]) if isinstance(study, str | PathLike) else load_study([], study)
    checked_kernels()
    return with_found_amounts(loaded)


def simulate(study: StudySource | None = None) -> "Results":
    """Run a study in this process. Nothing is written.

    Args:
        study: The path of a study file, or its keys as a dict. Without one, the paper's example is run.

    Returns:
        A DataFrame for each table; column names give the units. Cases of a sweep that fail are in `failures`.

    Raises:
        NanoalloyError: If the study is wrong. The message names the key and the remedy.
    """
    from nanoalloy.results.tables import results_of  # loads pandas

    return results_of(computed(study))


def computed(study: StudySource | None) -> RunInMemory:
    """What `simulate` gives, as arrays."""
    with collected_warnings() as warnings:
        resolved = prepared(study)
        cases = checked_cases(resolved)
    builder = TableBuilder([checked.point for checked in cases], warnings)
    for checked, outcomes in zip(cases, outcomes_of(cases), strict=True):
        builder.add(checked.point, *outcomes)

    builder.require_results()
    for message in builder.warnings:
        warn(message)
    if builder.failures:
        warn(f"{len(builder.failures)} of {len(cases)} cases failed; `failures` says why.")
    keys = resolved.model_dump(mode="json")
    return RunInMemory(builder.take(), keys, versions(), builder.warnings, understood(resolved, cases))


def outcomes_of(cases: Sequence[Checked]) -> Iterator[tuple[Outcome, Outcome]]:
    """Each case's profile and spectra. As in the workflow, cases share the steps that they have in common."""
    shared: dict[Any, Outcome] = {}

    def once(name: str, step: Callable[..., Any], case: Case, *needed: Outcome) -> Outcome:
        key = (name, *(settings_of(part, case) for part in (*NEEDS[name], name)))
        if (outcome := shared.get(key)) is None:
            outcome = shared[key] = attempt(step, case, *needed)
        return outcome

    for checked in cases:
        case = checked.case
        if checked.refusal:
            yield Outcome(failure=checked.refusal), Outcome(failure=checked.refusal)
            continue
        grown = once("growth", growth.grow, case)
        layers = once("profile", profile.profile, case, grown)
        yield layers, attempt(mie.spectra, case, grown, layers, once("indices", indices.indices, case))
