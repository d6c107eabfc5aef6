"""Works out the jobs of a study, and saves their orders."""

import errno
import os
import re
import sys
import time
from collections.abc import Mapping
from dataclasses import replace
from functools import cache, cached_property
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from nanoalloy.dag import invocation, resources
from nanoalloy.dag.batches import plan_batches
from nanoalloy.dag.index import step_file
from nanoalloy.dag.keys import Keys, key_of
from nanoalloy.dag.orders import Needs, Orders, Outline
from nanoalloy.dag.publishing import ResultFiles, require_inputs_spared
from nanoalloy.dag.receipts import receipt_file, receipts_of
from nanoalloy.errors import NanoalloyError, collected_warnings
from nanoalloy.figures import catalogue
from nanoalloy.inverse.seed_amounts import with_found_amounts
from nanoalloy.locations import SCRATCH
from nanoalloy.machine_code import use_private_cache
from nanoalloy.model.account import understood
from nanoalloy.model.checks import checked_cases
from nanoalloy.model.optical.kernel_check import checked_kernels
from nanoalloy.results.expected import tables_of_all
from nanoalloy.results.layout import EXTRAS, MANIFEST, REPORT, RESOLVED_STUDY, table_file
from nanoalloy.study.dotted import first_case
from nanoalloy.study.portable import portable
from nanoalloy.study.sweep import recipes
from nanoalloy.versions import NUMERICAL, versions

_PLACEHOLDER = re.compile(r"[{}]|<\w+>")
_MADE_FROM_TABLES = ("overview", "cases", "report")


class Planner:
    """Checks a study and orders its steps. It looks at the output folder, and writes nothing there.

    Results are ordered only when Snakemake comes to their rule, since a fit that nobody asks for need not be sound.

    Args:
        workflow, config: Snakemake's objects of these names.
        orders: Where the outline and the orders are saved.
    """

    def __init__(self, workflow: Any, config: Mapping[str, Any], orders: Orders) -> None:
        use_private_cache()
        with collected_warnings() as self.warnings:
            self.as_written, study_files = invocation.study_of(workflow, config)
            self.study = with_found_amounts(self.as_written)
            self.cases = checked_cases(self.study)
            if "numba" in sys.modules:  # a sol's amount was found from its absorbance, so this machine has computed
                checked_kernels()
            folder, workdir, self.output = _output_folder(workflow, self.study.output)
            cores = invocation.local_cores(workflow)
            self.batches = plan_batches(self.cases, self.output, self.study.batch_cases, cores)
        self.understood = understood(self.study, self.cases)
        self.asked_extras: list[str] = []
        self.ordered_results: list[ResultFiles] = []
        self.results = cache(self._results)
        self._are_current = cache(lambda name: self.results(name).are_current())

        self._orders = orders
        self._resolved_study, self._copies = portable(self.study, self.output)
        self._tables = tables_of_all(self.cases)
        self._figures = {
            "overview": catalogue.overview(self.cases, is_sweep=bool(self.study.sweep)),
            "cases": catalogue.of_each_case(self.cases, is_sweep=bool(self.study.sweep)),
        }
        spectra_of_sols = [Path(sol.spectrum.file) for sol in first_case(self.as_written).sols.values() if sol.spectrum]
        read = {path.resolve() for path in (*study_files, *self._copies, *spectra_of_sols)}
        # The resolved study may be run where it is, and is then written anew.
        self._inputs = frozenset(read - {(self.output / RESOLVED_STUDY).resolve()})
        table_files = [table_file(table, len(self.cases)) for table in self._tables]
        require_inputs_spared(self.output, [*table_files, MANIFEST, REPORT], self._inputs)

        self._order_steps()
        overview, of_cases = list(self._figures["overview"]), list(self._figures["cases"])
        resolution = self.study.paper.resolution
        orders.save("outline", Outline(folder, workdir, len(self.cases), table_files, overview, of_cases, resolution))

    def _order_steps(self) -> None:
        for step, jobs in self.batches.jobs.items():
            for batch, job in jobs.items():
                inputs = {need: [step_file(need, name)] for need, name in job.made_from.items()}
                work = resources.work([task.case for task in job.tasks.values()])
                self._orders.save_job(f"{step}-{batch}", job, Needs(work, inputs))
        self._orders.save("clean", SimpleNamespace(folder=self.output, used=self.batches.all_files()))

    def order_results(self, name: str) -> None:
        """Save the order for the results `name`, such as tables or fit, and renew their stamp if they are outdated."""
        results, is_current = self.results(name), self._are_current(name)
        inputs: dict[str, list[str]] = {}
        if name == "tables":
            results = replace(results, superseded=self._superseded_by_tables())
            is_current &= all((self.output / file).exists() for file in self.batches.all_files())  # see steps/cases.csv
            inputs = {step: self.batches.files(step) for step in ("profile", "mie")}
        elif name == "report":
            inputs = {"shown": [receipt_file(shown) for shown in ("overview", *self._reported_extras)]}
        if not is_current and self.output.exists() and not os.access(self.output, os.W_OK):
            raise PermissionError(errno.EACCES, os.strerror(errno.EACCES), str(self.output))
        self.ordered_results.append(results)
        order = SimpleNamespace(results=results, **self._details(name))
        self._orders.save_job(name, order, Needs(self._work, inputs, self._stamp(name, is_current), is_current))

    def _details(self, name: str) -> dict[str, Any]:
        """What the script of these results needs to know."""
        if name == "tables":
            study = {"resolved_study": self._resolved_study, "copies": self._copies, "understood": self.understood}
            return study | {"index": self.batches.index(), "tables": self._tables, "warnings": self.warnings}
        if name in self._figures:
            return {"figures": self._figures[name]}
        return {"extras": self._reported_extras} if name == "report" else {"study": self.study}

    def _stamp(self, name: str, is_current: bool) -> str:
        path = SCRATCH / f"{name}-{key_of(os.path.relpath(self.output))}.stamp"
        if not (is_current and path.exists()):
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(str(time.time_ns()), "utf-8")  # Snakemake passes over a newer file with the same content
        return path.as_posix()

    @cached_property
    def _work(self) -> float:
        return resources.work([checked.case for checked in self.cases if not checked.refusal])

    @cached_property
    def _reported_extras(self) -> list[str]:
        """Those that are asked for, and those that are still current from an earlier run."""
        kept = [extra for extra in EXTRAS if self._is_of_this_study(extra) and self._are_current(extra)]
        return [extra for extra in EXTRAS if extra in (*self.asked_extras, *kept)]

    def _superseded_by_tables(self) -> tuple[str, ...]:
        outdated = [extra for extra in EXTRAS if not self._is_of_this_study(extra)]
        return (*outdated, *(() if self.results("tables").were_made_last() else _MADE_FROM_TABLES))

    def _is_of_this_study(self, extra: str) -> bool:
        try:
            return bool(receipts_of(self.output, extra)) and self.results(extra).were_made_last()
        except NanoalloyError:  # its block or its measurements are gone
            return False

    def _results(self, name: str) -> ResultFiles:
        keys = Keys("figures" if name in self._figures else name, [*NUMERICAL, "pandas", "matplotlib"])
        basis: Any
        if name == "tables":
            cases = [(task.point.values, task.keys.get("mie"), task.refusal) for task in self.batches.tasks]
            study = self.study.model_dump(mode="json"), self._resolved_study, list(map(keys.of_file, self._copies))
            basis = study, cases, self._tables, self.batches.all_files(), self.understood, self.warnings, versions()
        elif name in EXTRAS:
            basis = keys.of_settings(self._settings_of_extra(name))
        else:
            shown = ["overview", *self._reported_extras] if name == "report" else []
            basis = [self.results(earlier).key for earlier in ("tables", *shown)]
        inputs = self._inputs | {path.resolve() for path in keys.users_files}
        return ResultFiles(name, keys.key([], basis), self.output, keys.sources(), inputs)

    def _settings_of_extra(self, extra: str) -> Any:
        block = getattr(self.study, extra, None)
        if extra not in ("fit", "design"):
            return block
        from nanoalloy.inverse.setup import check_inverse, missing_block  # loads scipy

        if block is None:
            raise missing_block(extra)
        with collected_warnings():  # the job repeats them in its notes
            check_inverse(self.study, extra)
        case = first_case(self.study)
        tables = [entry.recipes for entry in block.spectra if entry.recipes] if extra == "fit" else []
        flasks = [recipes(case, table) for table in tables]  # for the files that they name
        return block, flasks, case.settings(), self.study.growth.ratios


def _output_folder(workflow: Any, given: str) -> tuple[str, str | None, Path]:
    """The folder as the rules name it, the folder to work in if that must change, and its absolute path."""
    output = Path(os.path.normpath(given))
    named = (output.relative_to(Path.cwd()) if output.is_relative_to(Path.cwd()) else output).as_posix()
    workdir = None
    if _PLACEHOLDER.search(named):  # No rule can name a path with braces in it. From inside the folder, none has to.
        invocation.require_own_workdir(workflow, output)
        named, workdir = ".", str(output)
    else:
        output = invocation.with_module_prefix(workflow, named)
    if output.exists() and not output.is_dir():
        raise NanoalloyError(f"output: {output} is a file. Name a folder.")
    return named, workdir, output
