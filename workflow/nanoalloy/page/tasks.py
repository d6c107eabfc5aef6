"""What the page asks of the public Python functions, in the shapes that the report's scripts draw.

Each task runs in a `Worker`, whose working folder is the page's folder. Each `text` is a document's YAML.
"""

import logging
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

import nanoalloy
from nanoalloy.errors import about, collected_warnings, wrong_key
from nanoalloy.page.editing import content_of
from nanoalloy.page.folder import Folder
from nanoalloy.page.preview import implied, preview, quick, ratios, simulated
from nanoalloy.page.wording import Wording
from nanoalloy.reading.spectra.reader import light_path_cm, understand_spectra, warn_of_saturation
from nanoalloy.reading.text import check_confinement
from nanoalloy.report.answers import answer
from nanoalloy.report.sheets import Budget, short
from nanoalloy.results.layout import REPORT
from nanoalloy.results.stored import rows_of
from nanoalloy.study.files import blank_from
from nanoalloy.study.labels import as_set, capitalised, quantity, with_unit
from nanoalloy.study.loading import load_study, to_yaml
from nanoalloy.study.portable import portable
from nanoalloy.study.refusals import validated
from nanoalloy.study.schema import Study
from nanoalloy.study.seeds import SolSpectrum

_WITHOUT_SERIES = "The series is left out here. This answer is for the values in the tab Study."
_OF_THE_SIZE = ("diameter_nm", "core_diameter_nm", "shell_nm", "number_per_mL")
_OF_ANY_SIZE = ("gold_fraction", "aspect_ratio", "metal_mM", "peak_nm")


def measured(text: str) -> dict[str, Any]:
    """How a spectrometer's file was understood, and its samples as 1 cm of the undiluted sol would show them.

    The `keys` of each sample name it in a study.
    """
    source, written = _source(text), content_of(text)
    keys = _keys(source) | ({"blank": written["blank"]} if source.blank else {})
    samples = []
    with collected_warnings() as warnings:
        spectra, account = understand_spectra(source)
        for one in spectra:
            warn_of_saturation(one)
            path_cm = light_path_cm(one, keys.get("path_cm"))
            own = ({"column": one.name} if len(spectra) > 1 else {}) | ({"path_cm": path_cm} if path_cm != 1 else {})
            per_cm = short(one.absorbance * source.dilution / path_cm)
            samples.append({"name": one.name, "x": one.wavelength_nm.tolist(), "y": per_cm, "keys": keys | own})
    warnings = list(map(Wording(SolSpectrum, written).of, warnings))
    return {"account": account.in_one_line(), "warnings": warnings, "spectra": samples}


def size(keys: dict[str, Any]) -> dict[str, Any]:
    """The structure, size and amount of the sample with these `keys`, as `measured` gives them.

    With them come the fitted curve, and the text of a `study` of that particle, if there is one.
    """
    with collected_warnings() as warnings:
        table = nanoalloy.size(**keys)
    row, curves, found = rows_of(table)[0], table.attrs["spectra"], table.attrs["studies"][0]
    is_told, wording = table.attrs["size_is_told"][0], Wording(SolSpectrum, {})
    told = (*_OF_THE_SIZE, *_OF_ANY_SIZE) if is_told else _OF_ANY_SIZE
    spectrum = {key: short(np.array(curves[key], float)) for key in ("wavelength_nm", "measured", "model")}
    notes = filter(None, [row["note"], *warnings, "The sol is taken to be in water."])
    return {
        "verdict": capitalised(table.attrs["words"][0] or "This spectrum gives no size"),
        "notes": [capitalised(wording.of(note)).removesuffix(".") + "." for note in notes],
        "numbers": [(quantity(key).label, with_unit(key, as_set(row[key]))) for key in told if row[key] is not None],
        "spectra": [spectrum | {"name": row["sample"]}],
        "isSizeTold": is_told,
        "study": found and to_yaml(found),
    }


def fit(text: str) -> dict[str, Any]:
    """The answer to the study's `fit` block."""
    return _answer("fit", nanoalloy.fit, "spectra", text)


def design(text: str) -> dict[str, Any]:
    """The answer to the study's `design` block."""
    return _answer("design", nanoalloy.design, "dosing", text)


def output_of(text: str) -> dict[str, Any]:
    """The study's `output` folder, and the time at which the report in it was `written`, if there is one."""
    output = _output(load_study([], content_of(text)))
    report = output / REPORT
    return {"output": output.as_posix(), "written": str(report.stat().st_mtime_ns) if report.is_file() else None}


def run(file: str) -> dict[str, Any]:
    """Hand the folder's study of that name to the workflow, with its fit and its design. It prints the progress."""
    text = Folder(Path.cwd().resolve()).read_study(file)[0]
    output_of(text)  # for its refusals
    targets = [name for name in ("fit", "design") if content_of(text).get(name)]
    # Snakemake's lock is a file, which would outlast Stop. The run's own lock on the output folder ends with it.
    command = [sys.executable, "-P", "-m", "nanoalloy", "run", str(Path(file).absolute()), *targets, "--nolock"]
    lines: list[str] = []
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, stdin=subprocess.DEVNULL
    ) as workflow:
        for line in workflow.stdout or ():
            lines.append(line.decode(errors="replace").rstrip())
            logging.getLogger("nanoalloy").info("%s", lines[-1])
    return output_of(text) | {"hasSucceeded": workflow.returncode == 0, "printed": "\n".join(lines)}


def _output(study: Study) -> Path:
    """The output folder, within the page's. The study's files are checked too, since a run copies them unread."""
    output = Path(study.output)
    for path in (output, *portable(study, output)[1]):
        with about(path):
            check_confinement(path)
    return output.resolve().relative_to(Path.cwd().resolve())


def _source(text: str) -> SolSpectrum:
    keys = content_of(text)
    source = validated(SolSpectrum, keys | {"blank": blank_from(Path(), keys.get("blank"))})
    if source.time_s is not None:
        raise wrong_key("time_s", "here, a sample is chosen by its name. Remove this setting.")
    return source


def _keys(source: SolSpectrum) -> dict[str, Any]:
    return source.model_dump(mode="json", exclude_unset=True, exclude_none=True)


def _answer(name: str, solve: Callable[[Any], Any], curves: str, text: str) -> dict[str, Any]:
    """A fit or a design as the report shows it, with the values that were `found`. The other block is left out."""
    import pandas as pd  # which the first curve need not wait for

    settings = {key: value for key, value in content_of(text).items() if key == name or key not in ("fit", "design")}
    with collected_warnings():  # they are in the notes
        table = solve(settings)
    rows, wording = rows_of(table), Wording(Study, settings)
    tables = {"parameters": rows, curves: rows_of(pd.DataFrame(table.attrs[curves]))}
    run = simulated(quick(table.attrs["study"])[0])
    shown = answer(name, tables, table.attrs["notes"], run, Budget())
    free = [row for row in rows if "." in row["parameter"]]  # a scale or a baseline is no key
    return shown | {
        "notes": [*map(wording.of, shown["notes"]), *([_WITHOUT_SERIES] if settings.get("sweep") else [])],
        "isReached": bool(table.attrs.get("reached", True)),
        "isDetermined": all(row.get("identifiable", True) for row in free),
        "found": [
            {"key": row["parameter"], "field": wording.field_of(row["parameter"]), "value": row["value"]}
            | {"atBound": row.get("at_bound")}
            for row in free
        ],
    }


TASKS: dict[str, Callable[..., Any]] = {
    task.__name__: task for task in (preview, ratios, implied, measured, size, fit, design, output_of, run)
}
