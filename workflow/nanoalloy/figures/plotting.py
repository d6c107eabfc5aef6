"""Draws results and answers from Python, with the workflow's own figures."""

from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from nanoalloy.columns import OF_APPLICATION, SUMMARY
from nanoalloy.errors import NanoalloyError
from nanoalloy.figures.design import design_figure
from nanoalloy.figures.drawing import FigureMaker
from nanoalloy.figures.fit import fit_figure, size_figure
from nanoalloy.figures.style import styled
from nanoalloy.figures.wanted import OF_ONE_CASE, OVERLAYS, Wanted, cases_to_overlay, keys_by_count
from nanoalloy.results.stored import StoredRun
from nanoalloy.results.tables import Results, run_of


def plot(
    what: Results | pd.DataFrame, figure: str | None = None, *, case: int | None = None, column: str | None = None
) -> Figure:
    """Draw results, or the answer of `size`, `fit` or `design`, as the workflow does. Nothing is written.

    Args:
        what: What `simulate`, `load`, `size`, `fit` or `design` returned.
        figure: For `Results`, which one: "spectrum", "kinetics", "protocol", "composition_extinction",
            "concentrations", "distribution", "near_field", "sweep_map", or a swept key for the figure along it.
            Without it, one case gets its spectrum, a sweep the figure along its longest key, and others an overlay.
        case: For `Results`, the number of the one case to draw.
        column: For a sweep's figure, the column of `summary` to show in place of the bands, as "field_enhancement".

    Returns:
        A matplotlib figure. A notebook shows it; elsewhere, call its `savefig` with a file's name.
    """
    if isinstance(what, Results):
        run = run_of(what)
        wanted = _wanted(run, figure, case, column)
        drawing = FigureMaker([wanted], run).figure(wanted)
    elif figure is None and case is None and column is None:
        drawing = _of_answer(what)
    else:
        raise NanoalloyError("plot: `figure`, `case` and `column` are for Results. An answer has one figure.")
    with styled():
        drawing.draw_without_rendering()  # ticks take their style when they are first drawn
    return drawing


def _of_answer(answer: Any) -> Figure:
    attrs = answer.attrs if isinstance(answer, pd.DataFrame) else {}
    if "target" in attrs:
        return design_figure(answer)
    if "spectra" in attrs:
        return size_figure(answer) if "sample" in attrs["spectra"] else fit_figure(answer)
    raise NanoalloyError(
        f"plot: this {type(answer).__name__} cannot be drawn. Give what simulate, load, size, fit or design returned. "
        "A table that was saved and read again has lost its curves, which were in its `attrs`."
    )


def _wanted(run: StoredRun, figure: str | None, case: int | None, column: str | None) -> Wanted:
    numbers = [row["case"] for row in run.rows]
    if case is not None and case not in numbers:
        raise NanoalloyError(f"plot: there is no case {case!r}. Give a number from the column `case` of the summary.")
    keys = keys_by_count({key: row[key] for key in run.manifest["keys"]} for row in run.rows)
    chosen = numbers if case is None else [case]
    if figure is None:
        is_swept_by_key = "name" not in run.swept and any(key in run.swept for key in keys)
        if len(chosen) == 1:
            figure = "spectrum"
        elif is_swept_by_key or (keys and column):
            figure = keys[0]
        else:
            figure = "composition_extinction"

    tables = OF_ONE_CASE | OVERLAYS
    offered = [kind for kind, table in tables.items() if run.columns(table, chosen, ())["case"].size]
    if case is None:
        offered += [*keys, "sweep_map"] if len(keys) > 1 else keys
    if figure not in offered:
        raise NanoalloyError(f"plot: these results have no figure {figure!r}. Choose one of {', '.join(offered)}.")
    if column is not None and column not in SUMMARY:
        raise NanoalloyError(f"plot: the summary has no column {column!r}. Choose one of {', '.join(SUMMARY)}.")
    if column in OF_APPLICATION and all(row["absorbed_share"] is None for row in run.rows):
        raise NanoalloyError(f"plot: {column} is empty. It needs the block `application` in the study.")
    if column is not None and figure in tables:
        raise NanoalloyError(f"plot: {figure!r} cannot show a `column`. Only the figures of a sweep can.")
    if figure in OF_ONE_CASE and len(chosen) > 1:
        raise NanoalloyError(f"plot: {figure!r} shows one case, and there are {len(chosen)}. Add case={chosen[0]}.")
    if figure in tables:
        return Wanted(figure, tuple(cases_to_overlay(chosen)))
    columns = () if column is None else (column,)
    if figure == "sweep_map":
        return Wanted(figure, keys=tuple(keys), columns=columns)
    return Wanted("sweep", keys=(figure, *(key for key in keys if key != figure)), columns=columns)
