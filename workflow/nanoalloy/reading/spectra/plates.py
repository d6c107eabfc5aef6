"""Plates that are written as they look, with a matrix of wells for each wavelength."""

import math
import re
from itertools import pairwise
from string import ascii_uppercase

from nanoalloy.reading.tables import words
from nanoalloy.reading.tables.cells import Row, is_number, is_plate_row
from nanoalloy.reading.tables.table import Table

_MOST_COLUMNS = 24  # of a plate with 384 wells
# A number from 100 to 1999 that is no part of a date.
_WAVELENGTH_IN_TITLE = re.compile(r"(?<![\d.,/-])([1-9]\d\d|1\d\d\d)([.,]\d+)?(?![\d/-]|[.,]\d)")


def numbered_columns(names: list[str]) -> list[int]:
    """The columns whose `names` are 1, 2, 3 and so on, as a plate's are."""
    columns = [column for column, name in enumerate(names) if is_number(name)]
    numbers = [int(names[c]) if names[c].isdigit() and len(names[c]) < 3 else -1 for c in columns]
    are_consecutive = len(numbers) > 1 and all(b == a + 1 for a, b in pairwise(numbers))
    return columns if are_consecutive and numbers[0] >= 1 and numbers[-1] <= _MOST_COLUMNS else []


def matrix_headers(rows: list[Row]) -> dict[int, range]:
    """The lines among the `rows` that number a plate's columns over a row with a letter, and those columns."""
    headers = {}
    for row, under in pairwise(rows):
        if is_plate_row(under) and not _has_letter(row) and (columns := numbered_columns(row.cells)):
            headers[row.line] = range(columns[0], columns[-1] + 1)
    return headers


def _has_letter(row: Row) -> bool:
    return any(map(words.PLATE_ROW.fullmatch, row.cells))


def is_matrix(table: Table) -> bool:
    """Whether `table` is a plate's wells at one wavelength."""
    return table.has_numbers_as_header and bool(numbered_columns(table.names))


def joined_matrices(tables: list[Table]) -> tuple[Table | None, list[Table]]:
    """One long table of those `tables` that are matrices with a wavelength in their titles, and those matrices."""
    titled = [(table, nm) for table in filter(is_matrix, tables) if (nm := _wavelength_of(table))]
    if len({nm for _, nm in titled}) < 2:
        return None, []
    numbers = sorted({table.names[c] for table, _ in titled for c in numbered_columns(table.names)}, key=int)
    rows = []
    for table, nm in titled:
        for line, cells in table.rows:
            wells = dict(zip(table.names, cells, strict=True))
            letter = next(filter(words.PLATE_ROW.fullmatch, cells), "")
            if letter:
                rows.append(Row(line, [nm, letter, *(wells.get(number, "") for number in numbers)]))
    return titled[0][0].with_columns(["wavelength", "row", *numbers], rows), [table for table, _ in titled]


def _wavelength_of(matrix: Table) -> str | None:
    # A matrix of the samples' names may stand between the title and the values.
    titles = [row.text for row in matrix.preamble if not (is_plate_row(row) or numbered_columns(row.cells))]
    for text in (matrix.names[0], *reversed(titles[-3:]), matrix.rows[0].cells[-1]):
        if len(found := list(_WAVELENGTH_IN_TITLE.finditer(text))) == 1 and not words.DATE.search(text):
            return found[0][0]
    return None


def with_row_letters(table: Table, axis: int) -> Table:
    """If only each plate's first row in `table` fills the column `axis`, every row gets that and its letter."""
    given = [bool(cell) for cell in table.cells(axis)]
    wells = numbered_columns(table.names)
    if not wells or axis > wells[0] or not given[0] or 2 * sum(given) > len(given):
        return table
    has_letters = _has_letter(table.rows[0])
    # Letters go by lines, as a row without samples is blank. Some files have a blank after every line.
    spacing = math.gcd(*(b.line - a.line for a, b in pairwise(table.rows)))
    spacing = spacing if spacing == 2 and table.preamble and table.preamble[-1].line < table.rows[0].line - 3 else 1
    rows, first = [], table.rows[0]
    for row in table.rows:
        first = row if row.cells[axis] else first
        cells = [cell or (first.cells[c] if c < wells[0] else "") for c, cell in enumerate(row.cells)]
        letter = "" if has_letters else ascii_uppercase[(row.line - first.line) // spacing :][:1]
        rows.append(Row(row.line, [*cells, letter]))
    return table.with_columns([*map(table.label, range(len(table.names))), ""], rows)
