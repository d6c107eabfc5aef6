"""Works out the jobs of a study, and writes their orders."""

import errno
import os
import re
import sys
import time
from collections.abc import Mapping
from dataclasses import replace
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from nanoalloy.dag import invocation, resources
from nanoalloy.dag.batches import plan_batches
from nanoalloy.dag.fingerprints import Fingerprints, hash_of
from nanoalloy.dag.orders import (
    FiguresOrder,
    InverseOrder,
    Outline,
    ReportOrder,
    ResultsOrder,
    StepOrder,
    TabledCase,
    TablesOrder,
    Task,
    UsedSteps,
)
from nanoalloy.dag.publishing import ResultFiles, refuse_to_overwrite_inputs
from nanoalloy.dag.receipts import receipts_of
from nanoalloy.errors import NanoalloyError, collected_warnings
from nanoalloy.figures import catalogue
from nanoalloy.inverse.seed_amounts import with_found_amounts
from nanoalloy.locations import SCRATCH
from nanoalloy.machine_code import use_private_cache
from nanoalloy.model.checks import checked_cases
from nanoalloy.model.optical.kernel_check import checked_kernels
from nanoalloy.model.understood import understood
from nanoalloy.results.definitions import tables_of_all
from nanoalloy.results.layout import EXTRAS, MANIFEST, REPORT, RESOLVED_STUDY, table_file
from nanoalloy.study.dotted import first_case
from nanoalloy.study.portable import files_in, portable
from nanoalloy.study.sweep import recipes
from nanoalloy.versions import NUMERICAL, versions

_PLACEHOLDER = re.compile(r"[{}]|<\w+>")
_MADE_FROM_TABLES = ("overview", "cases", "report")


class Planner:
    """Checks a study and orders its steps. It looks at the output folder, and writes nothing there.

    Results are ordered only when Snakemake comes to their rule, since a fit that nobody asks for need not be sound.

    Args:
        workflow, config: Snakemake's objects of these names.
        orders: The folder for the orders.
    """

    def __init__(self, workflow: Any, config: Mapping[str, Any], orders: Path) -> None:
        use_private_cache()
        with collected_warnings() as self.warnings:
            self.as_written, study_files = invocation.study_of(workflow, config)
            self.study = with_found_amounts(self.as_written)
            self.cases = checked_cases(self.study)
            if "numba" in sys.modules:  # a sol's amount was found from its absorbance, so this machine has computed
                checked_kernels()
            folder, workdir, self.output = _output_folder(workflow, self.study.output)
            self._tasks = [Task(checked.point, checked.case) for checked in self.cases if not checked.refusal]
            cores = invocation.local_cores(workflow)
            self.batches = plan_batches(self._tasks, self.output, self.study.batch_cases, cores)
        self.understood = understood(self.study, self.cases)
        self.asked_extras: list[str] = []
        self.ordered_results: list[ResultFiles] = []
        self.results = cache(self._results)
        self.is_current = cache(self._is_current)

        self._orders = orders
        self._resolved_study, self._copies = portable(self.study, self.output)
        self._inputs = self._files_read(study_files)
        self._tables = tables_of_all(self.cases)
        self._figures = {
            "overview": catalogue.overview(self.cases, is_sweep=bool(self.study.sweep)),
            "cases": catalogue.of_each_case(self.cases, is_sweep=bool(self.study.sweep)),
        }
        outline = self._outline(folder, workdir)
        refuse_to_overwrite_inputs(self.output, [*outline.table_files, MANIFEST, REPORT], self._inputs)
        self._order_steps()
        outline.write(orders / "outline.json")

    def _files_read(self, study_files: list[Path]) -> frozenset[Path]:
        """The user's files, which no result may replace. But the resolved study may be run where it is."""
        named = files_in(self.as_written.model_dump(mode="json", exclude={"output"}))
        read = {path.resolve() for path in (*study_files, *named, *self._copies)}
        return frozenset(read - {(self.output / RESOLVED_STUDY).resolve()})

    def _outline(self, folder: str, workdir: str | None) -> Outline:
        largest = {step: max((batch.tasks for batch in batches), key=len) for step, batches in self.batches.items()}
        return Outline(
            output=self.output,
            folder=folder,
            workdir=workdir,
            cases=len(self.cases),
            work=resources.work([task.case for task in self._tasks]),
            work_of_batch={step: resources.work([task.case for task in tasks]) for step, tasks in largest.items()},
            table_files=[table_file(table, len(self.cases)) for table in self._tables],
            overview_figures=list(self._figures["overview"]),
            case_figures=list(self._figures["cases"]),
            paper_resolution=self.study.paper.resolution,
        )

    def _order_steps(self) -> None:
        for step, batches in self.batches.items():
            for batch in batches:
                StepOrder.of(step, batch.tasks, batch.sources).write(self._orders / f"{step}-{batch.name}.json")
        files = {step: [batch.file for batch in batches] for step, batches in self.batches.items()}
        UsedSteps(folder=self.output, files=files).write(self._orders / "used_steps.json")

    def order_results(self, name: str) -> None:
        """Write the order for the results `name`, such as tables or fit, and renew their stamp if they are outdated."""
        is_current = self.is_current(name)
        if not is_current and self.output.exists() and not os.access(self.output, os.W_OK):
            raise PermissionError(errno.EACCES, os.strerror(errno.EACCES), str(self.output))
        order = self._order_for(self.results(name))
        order.write(self._orders / f"{name}.json")
        self.ordered_results.append(order.results)

        stamp = Path(stamp_file(name, self.output))
        if not (is_current and stamp.exists()):
            stamp.parent.mkdir(parents=True, exist_ok=True)
            stamp.write_text(str(time.time_ns()), "utf-8")  # Snakemake passes over a newer file with the same content

    def _order_for(self, results: ResultFiles) -> ResultsOrder:
        match results.name:
            case "tables":
                return TablesOrder(
                    results=replace(results, superseded=self._superseded_by_tables()),
                    tables=self._tables,
                    understood=self.understood,
                    warnings=self.warnings,
                    resolved_study=self._resolved_study,
                    copies=self._copies,
                    cases=self._tabled_cases,
                    rows=self._rows_by_step_file,
                )
            case "overview" | "cases":
                return FiguresOrder(results=results, figures=self._figures[results.name])
            case "report":
                return ReportOrder(results=results, extras=self._reported_extras)
            case "fit" | "design":
                return InverseOrder.of(results, self.study)
            case _:
                return ResultsOrder(results=results)

    @cached_property
    def _tabled_cases(self) -> list[TabledCase]:
        fingerprints = {task.point.number: task.fingerprints for task in self._tasks}
        return [TabledCase(one.point, one.refusal, fingerprints.get(one.point.number, {})) for one in self.cases]

    @cached_property
    def _rows_by_step_file(self) -> dict[str, dict[str, int]]:
        return {batch.file: batch.rows for batches in self.batches.values() for batch in batches}

    def _is_current(self, name: str) -> bool:
        """Whether the output folder holds these results of this study, unedited."""
        named_in_results = self._rows_by_step_file if name == "tables" else ()  # by steps/cases.csv
        return self.results(name).are_current() and all((self.output / file).exists() for file in named_in_results)

    @cached_property
    def _reported_extras(self) -> list[str]:
        """Those that are asked for, and those that are still current from an earlier run."""
        kept = [extra for extra in EXTRAS if self._is_of_this_study(extra) and self.is_current(extra)]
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
        """With the fingerprint of all that they are made from."""
        fingerprints = Fingerprints("figures" if name in self._figures else name, [*NUMERICAL, "pandas", "matplotlib"])
        basis: Any
        if name == "tables":
            study = self.study.model_dump(mode="json"), self._resolved_study
            files = list(map(fingerprints.of_file, self._copies)), list(self._rows_by_step_file)
            cases = [(case.point.values, case.fingerprints.get("mie"), case.refusal) for case in self._tabled_cases]
            basis = study, files, cases, self._tables, self.understood, self.warnings, versions()
        elif name in EXTRAS:
            basis = fingerprints.of_settings(self._settings_of_extra(name))
        else:
            shown = ["overview", *self._reported_extras] if name == "report" else []
            basis = [self.results(earlier).fingerprint for earlier in ("tables", *shown)]
        inputs = self._inputs | {path.resolve() for path in fingerprints.users_files}
        return ResultFiles(name, fingerprints.of([], basis), self.output, inputs, fingerprints.sources())

    def _settings_of_extra(self, extra: str) -> Any:
        block = getattr(self.study, extra, None)
        if extra not in ("fit", "design"):
            return block
        from nanoalloy.inversion import check_inverse  # loads scipy

        with collected_warnings():  # the job repeats them in its notes
            check_inverse(self.study, extra)
        case = first_case(self.study)
        entries = self.study.fit.spectra if extra == "fit" and self.study.fit else ()
        flasks = [recipes(case, entry.recipes) for entry in entries if entry.recipes]  # for the files that they name
        return block, flasks, case.settings(), self.study.growth.ratios


def stamp_file(results: str, output: Path) -> str:
    """The path of the stamp of these `results` in the folder `output`; see `Plan.stamp`."""
    return (SCRATCH / f"{results}-{hash_of(os.path.relpath(output))}.stamp").as_posix()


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
