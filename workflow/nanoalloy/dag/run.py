"""The Snakefile's view of a run: paths for its rules, and what happens before and after them."""

import os
import re
import shlex
import sys
from collections.abc import Callable
from functools import cached_property
from pathlib import Path
from typing import Any

from nanoalloy import locations
from nanoalloy.dag import resources
from nanoalloy.dag.environment import COMMAND_VARIABLE, PLAN_VARIABLE, STUDY_VARIABLE, export_checkout
from nanoalloy.dag.files import atomically, remove
from nanoalloy.dag.fingerprints import key_of
from nanoalloy.dag.plan import CACHE, Plan, batch_file, product_folder, published_file
from nanoalloy.dag.planning import plan_cases, plan_products
from nanoalloy.errors import NanoalloyError, collected_warnings, plain_errors
from nanoalloy.results.closing import closing_words
from nanoalloy.results.layout import EXTRAS
from nanoalloy.steps.pipeline import STEPS
from nanoalloy.study.loading import load_study

Wildcards = Any


class Run:
    """Refuses a bad study while the Snakefile is read, before any job starts."""

    def __init__(self, workflow: Any) -> None:
        self._workflow = workflow
        export_checkout()
        with plain_errors():
            if workflow.is_main_process:
                with collected_warnings() as warnings:
                    study = load_study(self._study_files(), workflow.config_settings.config)
                    if Path(study.output).exists() and not Path(study.output).is_dir():
                        raise NanoalloyError(f"output: {study.output} is a file. Name a folder.")
                    self._cases = plan_cases(study, warnings)
            else:
                self._cases = Plan.from_json(Path(os.environ[PLAN_VARIABLE]).read_text())
            self._prefix = _safe_prefix(self._cases.output)

    def _study_files(self) -> list[Path]:
        named = [Path(os.environ[STUDY_VARIABLE])] if STUDY_VARIABLE in os.environ else []
        given = [*named, *self._workflow.config_settings.configfiles]
        # Beside an installed copy's config.yaml is no place for results; its settings are the defaults anyway.
        return given or ([locations.DEFAULT_STUDY] if Path.cwd() == locations.ROOT.resolve() else [])

    @cached_property
    def plan(self) -> Plan:
        """Finished only once the DAG is being built: before that, Snakemake does not tell the targets."""
        if not self._workflow.is_main_process:
            return self._cases
        # Files appear whole or not at all, so after a kill it is always right to go on.
        self._workflow.dag_settings.force_incomplete = True
        with plain_errors(), collected_warnings():  # the jobs repeat them in their notes
            for extra in self._extras:
                if extra != "paper" and getattr(self._cases.study, extra):
                    from nanoalloy.inverse.setup import check_inverse

                    check_inverse(self._cases.study, extra)
            self._explain_lock()
            return plan_products(self._cases, self._extras)

    @property
    def _extras(self) -> list[str]:
        settings = self._workflow.dag_settings
        return [extra for extra in EXTRAS if extra in {*settings.targets, *settings.forcerun}]

    def _explain_lock(self) -> None:
        locks = Path(".snakemake/locks").glob("*.lock")
        if "--unlock" not in sys.argv and any(self._path(CACHE) in lock.read_text() for lock in locks):
            command = os.environ.get(COMMAND_VARIABLE) or shlex.join(["snakemake", *sys.argv[1:]])
            print(
                f"{self._cases.output} is locked. If no other run is using it, an earlier one was killed. "
                f"Then unlock it with\n    {command} --unlock\nand run again.",
                file=sys.stderr,
            )

    def _path(self, relative: str) -> str:
        return f"{self._prefix}/{relative}"

    # Patterns for outputs and logs.

    def batch(self, step: str) -> str:
        return self._path(batch_file(step, "{key}"))

    def product(self, name: str) -> str:
        return self._path(product_folder(name, "{key}"))

    @property
    def record(self) -> str:
        return self._path(published_file("{key}"))

    def log(self, name: str) -> str:
        return self._path(f"logs/{name}/{{key}}.log")

    def command(self, name: str) -> str:
        conda = any(method.name == "CONDA" for method in self._workflow.deployment_settings.deployment_method)
        # -P: a user's folder named optics must not shadow the package.
        return shlex.join(["python" if conda else sys.executable, "-P", "-m", "nanoalloy.dag.job", name])

    # Functions for inputs and resources.

    def needed_by(self, step: str) -> Callable[[Wildcards], list[str]]:
        def batches(wildcards: Wildcards) -> list[str]:
            entries = [self.plan.case_by_key[key] for key in self.plan.batches[step][wildcards.key]]
            needed = {self.plan.batch_of(need, e.keys[need]) for need in STEPS[step].needs for e in entries}
            return sorted(map(self._path, needed))

        return batches

    def all_batches(self, _: Wildcards) -> list[str]:
        return [self._path(batch_file(step, name)) for step in STEPS for name in sorted(self.plan.batches[step])]

    def products(self, *names: str) -> Callable[[Wildcards], list[str]]:
        """Those of the named products that this run has."""
        return lambda _: [self._path(self.plan.folder(name)) for name in names if name in self.plan.products]

    def published(self, _: Wildcards) -> str:
        return self._path(published_file(self.plan.products["report"]))

    def minutes(self, step: str, seconds_per_case: float) -> Callable[..., int]:
        """Doubled at each retry."""
        return lambda wildcards, attempt: (
            resources.minutes(self.plan, step, wildcards.key, seconds_per_case) * 2 ** (attempt - 1)
        )

    def megabytes(self, base: int) -> Callable[..., int]:
        return lambda wildcards, attempt: resources.megabytes(self.plan, base) * attempt

    # Handlers.

    def start(self) -> None:
        plan, text = self.plan, self.plan.to_json()
        path = plan.output / CACHE / "plans" / f"{key_of(text)}.json"
        with plain_errors():
            with atomically(path) as temporary:
                temporary.write_text(text)
            resources.check_space(plan)
        os.environ[PLAN_VARIABLE] = str(path)
        refused = sum(entry.refusal is not None for entry in plan.cases)
        if plan.study.sweep:
            print(f"{len(plan.cases)} cases" + f"; {refused} cannot be grown" * bool(refused), file=sys.stderr)

    def finish(self, succeeded: bool) -> None:
        if PLAN_VARIABLE in os.environ:
            remove(Path(os.environ[PLAN_VARIABLE]))
        if succeeded and Path(self.published(None)).exists():
            print(closing_words(self.plan.output, self._extras), flush=True)
        elif not succeeded:
            print(
                f"The cause is on a line above that starts with 'Error:', and in {self._path('logs')}.", file=sys.stderr
            )


def _safe_prefix(output: Path) -> str:
    """The output folder under a name that Snakemake's patterns and shell commands take literally."""
    relative = str(output.relative_to(Path.cwd()) if output.is_relative_to(Path.cwd()) else output)
    if re.fullmatch(r"[\w/][\w./-]*", relative, re.ASCII):
        return relative
    link = Path(".snakemake", "outputs", key_of(str(output)))
    output.mkdir(parents=True, exist_ok=True)
    if not link.is_symlink():
        link.parent.mkdir(parents=True, exist_ok=True)
        link.symlink_to(output)
    return str(link)
