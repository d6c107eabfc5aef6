"""One step for one batch of cases: load, call, save."""

from collections.abc import Iterable, Iterator

from nanoalloy.dag.plan import Plan, batch_file
from nanoalloy.dag.store import Cache, write_batch
from nanoalloy.steps.pipeline import STEPS, Outcome, attempt
from nanoalloy.study.case import first_case

_CASES_WORTH_A_BAR = 100


def run_batch(plan: Plan, step: str, batch: str) -> None:
    keys: Iterable[str] = plan.batches[step][batch]
    if len(plan.batches[step][batch]) >= _CASES_WORTH_A_BAR:
        from tqdm import tqdm

        keys = tqdm(keys, desc=f"{step} {batch[:6]}", unit="case", mininterval=1, leave=False, disable=None)
    write_batch(plan.output / batch_file(step, batch), _outcomes(plan, step, keys))


def _outcomes(plan: Plan, step: str, keys: Iterable[str]) -> Iterator[tuple[str, Outcome]]:
    base = first_case(plan.study)
    with Cache(plan) as cache:
        for key in keys:
            entry = plan.case_by_key[key]
            needed = [cache.read(need, entry.keys[need]) for need in STEPS[step].needs]
            outcome = attempt(step, entry.point.case(base), needed)
            for message in [outcome.failure] if outcome.failure else outcome.warnings:
                print(f"{entry.point}: {message}")
            yield key, outcome
