"""From a file's tables to its traces, whether they stand side by side, in rows, stacked or in long format."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from nanoalloy.errors import warn
from nanoalloy.reading import wavelengths
from nanoalloy.reading.account import Account, line_numbers, listed
from nanoalloy.reading.spectra import plates
from nanoalloy.reading.spectra.choosing import tables_of_spectra
from nanoalloy.reading.spectra.labels import Label, label_rows, times_in
from nanoalloy.reading.spectra.naming import Scan, column_name, file_title, named_across_scans
from nanoalloy.reading.spectra.orientation import SCANNED_NM, Across, are_scanned
from nanoalloy.reading.spectra.traces import BARE_QUANTITY, ONLY_QUANTITY, Trace, quantity_in, unread_cells
from nanoalloy.reading.tables import words
from nanoalloy.reading.tables.cells import is_number, rough_value
from nanoalloy.reading.tables.table import Table, account_of, telling_what_was_read


def traces_in(tables: list[Table], samples_in: str | None) -> tuple[list[Trace], Account]:
    """The traces in a file's `tables`, and how they were found. `samples_in` is "columns", "rows" or None."""
    oriented, used = tables_of_spectra(tables, samples_in)
    account = account_of(tables, used)
    scans: list[Scan] = []
    stated = ("", "")
    for table, axes, _, _ in oriented:
        x_label, y_label = wavelengths.stated_labels(table.preamble)
        stated = (x_label or stated[0], y_label or stated[1])  # a file may say it once for all of its tables
        with telling_what_was_read(table):
            if isinstance(axes, Across):
                scans.append(_rows(table, axes, stated, account))
            else:
                scans += _columns(table, axes, stated, account)
    if sum(not scan.label.name for scan in scans) > 1:
        account.how.append(f"{len(scans)} scans, one under the other")
    title = file_title(oriented[0].table.preamble)
    return [replace(trace, title=title) for trace in named_across_scans(scans)], account


def _rows(table: Table, across: Across, stated: tuple[str, str], account: Account) -> Scan:
    account.how.append("a sample in each row")
    others = [column for column in range(len(table.names)) if column not in across.columns]
    labels, telling = label_rows(table, others, account)
    unused = [column for column in others if column not in telling and any(table.cells(column))]
    account.leave_out((table.title(column), "not a wavelength") for column in unused)
    if lost := [table.title(column) for column in unused if _may_be_of_the_scan(table, column, across)]:
        warn(f"{listed(lost)}: left out, as the header breaks the order of the wavelengths there. Check the header.")

    said = (across.label, table.above[across.columns.start], table.names[0])
    traces = []
    for row, (name, time_s, aliases) in zip(table.rows, labels, strict=True):
        cells = row.cells[across.columns.start : across.columns.stop]
        y = table.values_of(cells)
        traces.append(
            Trace(
                name="" if BARE_QUANTITY.fullmatch(name) else name,
                x=across.values,
                y=y,
                lines=np.full(y.size, row.line),
                x_label=across.label if wavelengths.unit_in(across.label) else stated[0],
                y_label=name,
                stated=next(filter(quantity_in, said), stated[1]),
                unread=unread_cells(cells, y),
                aliases=(name, *aliases),
                time_s=time_s,
            )
        )
    return Scan(traces, table.preamble)


def _may_be_of_the_scan(table: Table, column: int, across: Across) -> bool:
    """A column of readings under a wavelength, or next to the scan under a damaged header."""
    name, first = table.names[column], table.rows[0].cells[column]
    is_next = across.are_bare and column in (across.columns.start - 1, across.columns.stop)
    is_wavelength = rough_value(name.rpartition(" ")[2] if is_next else name) >= SCANNED_NM[0]
    is_reading = column > 0 and rough_value(first) % 1 > 0
    return is_reading and bool(is_wavelength or words.MISSING.fullmatch(name))


def _columns(table: Table, axes: list[int], stated: tuple[str, str], account: Account) -> list[Scan]:
    table = _without_rows_of_no_wavelength(plates.with_row_letters(table, axes[0]), axes[0], account)
    others = [column for column in range(len(table.names)) if column not in axes]
    x = {axis: table.numbers(axis, gaps_allowed=True) for axis in axes}
    steps = np.diff(x[axes[0]])
    labelling = others if len(axes) == 1 else []
    if not ((steps <= 0).any() and (steps >= 0).any()):
        # The wavelengths come once, so only a text that stays the same can be a label.
        numeric = table.numeric_columns()
        labelling = [c for c in labelling if c not in numeric and len(set(table.cells(c)) - {""}) == 1]
    labels, telling = label_rows(table, labelling, account, axes[0])
    groups: dict[str, list[int]] = {}
    for i, label in enumerate(labels):
        groups.setdefault(label.name, []).append(i)
    account.how.append("long format, a point in each row" if len(groups) > 1 else "a sample in each column")

    readings = [column for column in others if column not in telling and _has_readings(table, column)]
    unused = [c for c in others if c not in readings + telling and (table.names[c] or any(table.cells(c)))]
    account.leave_out((table.title(column), "no numbers") for column in unused)
    whole = [_column_trace(table, column, x, readings, stated) for column in readings]
    if len(groups) == 1 and len(readings) == 1 and whole[0].name:
        labels = [Label()] * len(labels)  # the header's name stands
    scans = []
    for rows in groups.values():
        for part in _between_restarts(np.array(rows), x[axes[0]]):
            after, start = (table.rows[i].line for i in (part[0] - 1, part[0]))
            title = [row for row in table.remarks if after < row.line < start] if part[0] else table.preamble
            title = [row for row in title if row.cells[: len(table.names)] != table.names]
            scans.append(Scan([trace.part(part) for trace in whole], title, labels[part[0]]))
    return scans


def _has_readings(table: Table, column: int) -> bool:
    return any(is_number(cell) or words.OVERFLOW.fullmatch(cell) for cell in table.cells(column))


def _without_rows_of_no_wavelength(table: Table, axis: int, account: Account) -> Table:
    """Without rows of statistics, and without a title that happens to have the table's shape."""
    rows = [row for row in table.rows if not words.SUMMARY.fullmatch(row.cells[axis])]
    if gone := {row.line for row in table.rows} - {row.line for row in rows}:
        account.left_out.append(f"{line_numbers(gone)} (statistics)")
    x = np.array([rough_value(row.cells[axis]) for row in rows])
    if not any(table.names) and x.size > 5 and are_scanned(x[1:]):
        is_far = abs(x[1] - x[0]) > 5 * np.abs(np.diff(x[1:])).max() and not SCANNED_NM[0] <= x[0] <= SCANNED_NM[1]
        if is_far or (x[1] - x[0]) * (x[2] - x[1]) < 0:
            warn(f"Line {rows[0].line} ({rows[0].text[:40]!r}) is out of step with the scan, and is taken for a title.")
            account.passed_over.append(rows.pop(0).line)
    return replace(table, rows=rows)


def _between_restarts(rows: np.ndarray, x: np.ndarray) -> list[np.ndarray]:
    """Cut the rows where the wavelengths start again, if each part then covers the same range as the one before."""
    known = np.flatnonzero(np.isfinite(x[rows]))
    if known.size < 6:
        return [rows]
    values = x[rows][known]
    back = np.flatnonzero(np.diff(values) * np.sign(np.median(np.diff(values))) < 0) + 1
    for a, b in pairwise(np.split(values, back)):
        shared = min(a.max(), b.max()) - max(a.min(), b.min())
        is_shuffled = np.intersect1d(a, b).size < 3 and min(a.size, b.size) <= 10
        if is_shuffled or 2 * shared < min(np.ptp(a), np.ptp(b)):
            return [rows]
    return np.split(rows, known[back])


def _column_trace(
    table: Table, column: int, x: dict[int, np.ndarray], readings: list[int], stated: tuple[str, str]
) -> Trace:
    """`x` has the values of each column of wavelengths."""
    axis = max((axis for axis in x if axis < column), default=min(x))
    heads = [table.names, table.above, *table.below]
    # Times are in a row that is labelled so, or are the names under a title such as `Time (min)`.
    timed = [(cells[axis], cells[column]) for cells in heads if cells[column]]
    if is_number(table.names[column]):
        timed.append((" ".join(table.above[: axis + 2]), table.names[column]))
    y = table.values(column)
    return Trace(
        name=column_name(table, column, axis, readings, side_by_side=len(x) > 1),
        x=x[axis],
        y=y,
        lines=np.array([row.line for row in table.rows]),
        x_label=table.label(axis) if wavelengths.unit_in(table.label(axis)) else stated[0],
        y_label=table.label(column),
        stated=table.above[column] if ONLY_QUANTITY.fullmatch(table.above[column]) else stated[1],
        unread=unread_cells(table.cells(column), y),
        aliases=tuple(cells[column] for cells in heads),
        time_s=next((times_in(table, label, [cell])[0] for label, cell in timed if words.TIME.search(label)), None),
        scan=(0, axis),
    )
