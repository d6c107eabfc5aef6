"""Where a table of spectra has its wavelengths: down a column, or along its header."""

import re
from collections.abc import Iterator
from itertools import groupby
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from nanoalloy.errors import NanoalloyError, warn
from nanoalloy.reading import wavelengths
from nanoalloy.reading.sequences import are_ordered
from nanoalloy.reading.spectra import plates
from nanoalloy.reading.tables import words
from nanoalloy.reading.tables.cells import Row, is_number, rough_value
from nanoalloy.reading.tables.table import Table
from nanoalloy.reading.tables.words import END, START, Words

SCANNED_NM = (150, 5000)  # wider than any UV-Vis-NIR scan, and above row numbers, wells and absorbances
_FEWEST_WAVELENGTHS = 3  # any two numbers rise or fall
_LONGEST_HEADING = 80  # characters; a longer cell is a remark
_THOUSANDS_FROM_NM = 500  # among wavelengths that reach this, `1,000` is a thousand and not one
_LARGEST_FIRST_STEP = 9  # times the second. A number that is further off stands in the table's corner, as a temperature
_MOST_SINGLE_READINGS = 0.2  # of the columns, before a scan. With more, the numbers are in no order
_ALIKE = 0.5  # raw counts differ by less than this share from row to row, and readings from wavelengths by far more

# A heading may hold other numbers too, as `A350 (10mm)` does. The wavelength is the one in the hundreds, or the last.
_IN_HUNDREDS = re.compile(r"(.*)(?<![\d.,])(\d{3,4}(?:[.,]\d+)?)(?![\d.,]*\d)(.*)")
_LAST_NUMBER = re.compile(r"(.*?)(\d+(?:[.,]\d+)?)(\D*)")
_THOUSAND = re.compile(r"[1-4][.,]\d{3}")  # a wavelength from 1,000 to 4,999 nm
_HUNDREDS = re.compile(r"(?<![\d.,])\d{3}|\d[eE]\+?0*[23]")  # passes over most rows of readings at little cost
_ONE_WAVELENGTH = Words(rf"peak|max|cursor|excit|{START}(ex|spr|lspr|start|end|stop|step|range){END}")
_OTHER_AXES = (words.TIME, words.TEMPERATURE, words.SIZE, words.SAMPLE, Words(rf"{START}(conc|ph{END}|volum|angle)"))
_WHICH_WAY = "Settle it with the key `samples_in`: columns or rows."


class Across(NamedTuple):
    """Wavelengths along a row, in the file's unit."""

    columns: range
    values: np.ndarray
    label: str  # the text around each number, and the row's own label
    are_bare: bool  # without any text around them


def numeric_headers(rows: list[Row], samples_in: str | None) -> dict[int, range]:
    """The lines among the `rows` that head a table with wavelengths or a plate's numbers, and the columns of those.

    If `samples_in` is "rows", the first row of ordered numbers is such a header, whatever their size.
    """
    headers = plates.matrix_headers(rows)
    is_sought = samples_in == "rows"
    for i, row in enumerate(rows[:-1]):
        across = wavelengths_across(row.cells, is_sought) if is_sought or _may_hold_wavelengths(row) else None
        if not across or (not samples_in and _heads_its_column(row, rows[i + 1], across)):
            continue
        if is_sought or not any(_is_like(across, other) for other in rows[max(i - 1, 0) : i + 2] if other is not row):
            headers[row.line] = across.columns
            is_sought = False
    return headers


def _may_hold_wavelengths(row: Row) -> bool:
    hundreds = _HUNDREDS.findall("\t".join(row.cells))
    return len(hundreds) >= _FEWEST_WAVELENGTHS or bool(words.WAVELENGTH.search(row.cells[0]))


def wavelengths_across(cells: list[str], whatever_their_size: bool = False) -> Across | None:
    """The longest stretch of `cells` that differ only in a number, which rises or falls as wavelengths do."""
    found = []
    for columns, values, text in _stretches(cells):
        label = f"{text} {next(filter(_names_wavelengths, cells[: columns.start][::-1]), '')}".strip()
        if whatever_their_size or _has_other_unit(label) or are_nm(values):
            found.append(Across(columns, values, label, not text.strip()))
    return max(found, key=lambda across: len(across.columns), default=None)


def _names_wavelengths(cell: str) -> bool:
    return bool(words.WAVELENGTH.search(cell) and not _ONE_WAVELENGTH.search(cell))


def _has_other_unit(label: str) -> bool:
    return wavelengths.unit_in(label) not in (None, "nm")


def _stretches(cells: list[str]) -> Iterator[tuple[range, np.ndarray, str]]:
    """The columns, numbers and common text of each run of `cells` that differ only in a number, which goes one way."""
    stop = 0
    for text, group in groupby(map(_text_and_number, cells), itemgetter(0)):
        values = np.array([value for _, value in group])
        start, stop = stop, stop + values.size
        if text is None or values.size < _FEWEST_WAVELENGTHS:
            continue
        if values.max() > _THOUSANDS_FROM_NM:
            values[[bool(_THOUSAND.fullmatch(cell)) for cell in cells[start:stop]]] *= 1000
            values = values.round(9)  # 1.001 × 1000 is not quite 1001
        skipped = _count_before_scan(values, starts_in_corner=start == 0, has_text=bool(text.strip()))
        if values.size - skipped >= _FEWEST_WAVELENGTHS and are_ordered(values[skipped:]):
            yield range(start + skipped, stop), values[skipped:], text


def _count_before_scan(values: np.ndarray, starts_in_corner: bool, has_text: bool) -> int:
    """How many `values` stand before the scan: single readings, as in `A520, A350, A351`, or a corner."""
    steps = np.diff(values)
    turns = np.flatnonzero(steps * steps[-1] < 0)
    if has_text and turns.size and turns[-1] < _MOST_SINGLE_READINGS * values.size:
        return int(turns[-1]) + 1
    is_first_in_step = steps[0] * steps[1] > 0 and abs(steps[0]) < _LARGEST_FIRST_STEP * abs(steps[1])
    return 1 if starts_in_corner and not is_first_in_step else 0


def _text_and_number(cell: str) -> tuple[str | None, float]:
    if is_number(cell):
        return "", rough_value(cell)
    found = len(cell) < _LONGEST_HEADING and (_IN_HUNDREDS.fullmatch(cell) or _LAST_NUMBER.fullmatch(cell))
    return (f"{found[1]} {found[3]}", rough_value(found[2])) if found else (None, np.nan)


def are_nm(values: np.ndarray) -> bool:
    """Whether `values` (n,) are all of the size of wavelengths in nm."""
    return bool(values.size and SCANNED_NM[0] <= values.min() and values.max() <= SCANNED_NM[1])


def are_scanned(values: np.ndarray) -> bool:
    """Whether `values` (n,) could be one scan's wavelengths in nm: they are of that size, and go one way."""
    steps = np.diff(values)
    return values.size > 1 and are_nm(values) and bool((steps > 0).all() or (steps < 0).all())


def _is_like(across: Across, other: Row) -> bool:
    """Raw counts can pass for wavelengths, but then so can their neighbours."""
    values = np.array([rough_value(other.cell(column)) for column in across.columns])
    return bool((np.abs(values - across.values) < _ALIKE * across.values).all()) and are_nm(across.values)


def _heads_its_column(row: Row, under: Row, across: Across) -> bool:
    """Whether a cell such as `Wavelength` has wavelengths under it, and so does not label its row."""
    for column, cell in enumerate(row.cells[: across.columns.start]):
        value = rough_value(re.sub(r"(?i) ?nm$", "", under.cell(column)))
        is_wavelength = are_nm(np.array([value])) or (value > 0 and _has_other_unit(cell))
        if is_wavelength and _names_wavelengths(cell) and not words.TIME.match(cell):
            return True
    return False


def orient(table: Table, samples_in: str | None) -> Across | list[int]:
    """The wavelengths along the header of `table`, or else the columns that hold them: none if it has no spectra.

    `samples_in` is the user's word on that: "columns", "rows" or None.
    """
    if samples_in == "columns":
        return _axis_columns(table, is_stated=True)
    across = wavelengths_across(table.names, samples_in == "rows")
    if samples_in == "rows":
        return across if across and table.has_numbers_as_header else []
    if not (across and table.has_numbers_as_header):
        if across and across.are_bare and len(across.columns) > len(table.rows):
            warn(f"The wavelengths are read down {table.place}, but could lie along the header too. {_WHICH_WAY}")
        return _axis_columns(table)
    first = table.rough_values(0)
    may_be_scan = across.columns.start > 0 and first.size >= _FEWEST_WAVELENGTHS and are_scanned(first)
    if not may_be_scan or _names_another_axis(table.names[0]):
        return across
    if not across.are_bare:
        return across if wavelengths.unit_in(across.label) else _axis_columns(table)
    raise NanoalloyError(
        f"both the header over line {table.rows[0].line} ({across.values[0]:g} to {across.values[-1]:g}) and the first "
        f"column ({first[0]:g} to {first[-1]:g}) could be the wavelengths. {_WHICH_WAY}"
    )


def _names_another_axis(label: str) -> bool:
    return any(pattern.search(label) for pattern in _OTHER_AXES)


def _axis_columns(table: Table, is_stated: bool = False) -> list[int]:
    values = {column: table.rough_values(column) for column in table.numeric_columns()}
    if not values:
        return []
    named = [column for column in values if _is_named_axis(table.label(column), values[column])]
    axes = named or _unnamed_axis(table, values, is_stated)
    if not axes:
        return []
    # Scans that stand side by side each have their own axis, which may lack a name.
    unnamed = [column for column in values if not named or table.names[column] in ("", table.names[axes[0]])]
    further = [c for c in unnamed if c > axes[0] + 1 and c + 1 in values and are_scanned(values[c])]
    axes = sorted({*axes, *further})
    # One axis may be given in several units, of which nm is the least rounded.
    in_nm = [column for column in axes if wavelengths.unit_in(table.label(column)) == "nm"]
    return [column for column in axes if column in in_nm or not {column - 1, column + 1} & set(in_nm)]


def _is_named_axis(label: str, values: np.ndarray) -> bool:
    named = words.WAVELENGTH.search(label)
    if not named or (values.size > 1 and np.ptp(values) == 0):
        return False
    # Further along a name, the word may be part of a sample's: `Abs at each wavelength`.
    is_alone = not label[: named.start()].strip("([ ") and (len(label.split()) == 1 or wavelengths.unit_in(label))
    return bool(is_alone or _has_other_unit(label[named.start() :]) or np.median(values) >= SCANNED_NM[0])


def _unnamed_axis(table: Table, values: dict[int, np.ndarray], is_stated: bool) -> list[int]:
    """The first column that is not named as something else, and whose values can be wavelengths in nm."""
    free = [column for column in values if not _names_another_axis(table.label(column))]
    first, *others = values
    in_nm = [column for column in free if are_nm(values[column]) and np.ptp(values[column]) > 0]
    if first in free:
        # Only row numbers, or the repeated times of a long table, stand before it.
        labels = values[first]
        are_row_numbers = np.array_equal(labels - labels[0], range(labels.size))
        are_repeated = 2 * np.unique(labels).size <= labels.size  # each twice or more, on average
        is_next_an_axis = len(free) > 2 and in_nm[:1] == [free[1]]  # with a column of readings after it
        return in_nm[:1] if (are_row_numbers or are_repeated) and is_next_an_axis else [first]
    # The corner may label the header's row, as in `Time (s), 0, 60, 120` or `Sample, gold, silver`.
    are_times = all(is_number(table.names[column]) for column in others) and not plates.numbered_columns(table.names)
    labels_row = are_times if words.TIME.search(table.names[first]) else words.SAMPLE.search(table.names[first])
    return [first] if is_stated or (labels_row and are_scanned(values[first])) else in_nm[:1]
