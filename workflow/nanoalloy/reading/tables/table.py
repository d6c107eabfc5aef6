"""A table of a user's file: its header, its cells as text, and their values."""

import math
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from nanoalloy.errors import NanoalloyError, warn
from nanoalloy.reading.account import Account, counted, line_numbers, listed, nearest
from nanoalloy.reading.options import column_choices, span
from nanoalloy.reading.tables import words
from nanoalloy.reading.tables.cells import (
    LARGEST,
    NUMBER,
    Row,
    has_data,
    is_comment,
    is_number,
    is_rule,
    is_word,
    rough_value,
)
from nanoalloy.reading.tables.decimals import has_decimal_comma

WITH_UNIT = re.compile(rf"(?P<number>{NUMBER.pattern})(?P<unit> ?(?![eE][-+]?\d)[%°A-Za-zµμÅ][^,;]*)", re.ASCII)
_PLAIN_DIGITS = str.maketrans("−", "-", " '’")


@dataclass(frozen=True)
class Table:
    """`names`, `units`, the header's rows `above` and `below` the names, and all `rows` have one cell a column.

    The methods count a `column` from 0.
    """

    names: list[str]
    units: list[str]
    rows: list[Row]
    above: list[str] = field(default_factory=list)
    below: list[list[str]] = field(default_factory=list)
    preamble: list[Row] = field(default_factory=list)
    remarks: list[Row] = field(default_factory=list)  # among the rows, and after the file's last table
    has_numbers_as_header: bool = False
    separator: str = ","
    decimal: str | None = None  # as the user states it
    known_decimal_comma: bool | None = None
    flaw: str | None = None  # refused only if the table's numbers are used

    @cached_property
    def decimal_comma(self) -> bool:
        """Whether the decimal mark is a comma."""
        if self.flaw:
            raise NanoalloyError(self.flaw)
        if self.known_decimal_comma is not None:
            return self.known_decimal_comma
        return has_decimal_comma(self.rows, self.decimal, self.separator)

    @property
    def place(self) -> str:
        """As `lines 2–19`."""
        return line_numbers(range(self.rows[0].line, self.rows[-1].line + 1))

    def label(self, column: int) -> str:
        """A column's name and unit."""
        return f"{self.names[column]} {self.units[column]}".strip()

    def title(self, column: int) -> str:
        """What to call a column in a message."""
        return self.label(column) or f"column {column + 1}"

    def cells(self, column: int) -> list[str]:
        """A column's text, row by row."""
        return [row.cells[column] for row in self.rows]

    def plain(self, cell: str) -> str:
        """A number, with or without a unit after it, in Python's spelling; any other `cell` as it is."""
        if not is_number(cell):
            quantity = WITH_UNIT.fullmatch(cell)
            return self.plain(quantity["number"]) + quantity["unit"] if quantity else cell
        digits = cell.translate(_PLAIN_DIGITS)
        return digits.replace(".", "").replace(",", ".") if self.decimal_comma else digits.replace(",", "")

    def value(self, cell: str) -> float:
        """The number in `cell`, or NaN for all but a number that could be a measurement."""
        plain = self.plain(cell) if is_number(cell) else "nan"
        value = float(plain) if plain.count(".") < 2 else math.nan
        return value if abs(value) < LARGEST else math.nan

    def numeric_columns(self) -> list[int]:
        """The columns that hold any number."""
        return [c for c in range(len(self.names)) if any(is_number(row.cells[c]) for row in self.rows)]

    def values(self, column: int) -> np.ndarray:
        """A column's values (rows,), with NaN wherever a cell is not a number."""
        return self.values_of(self.cells(column))

    def rough_values(self, column: int) -> np.ndarray:
        """A column's numbers alone, each as its `rough_value`. Unlike `values`, it needs no known decimal mark."""
        return np.array([rough_value(cell) for cell in self.cells(column) if is_number(cell)])

    def values_of(self, cells: list[str]) -> np.ndarray:
        """The `value` of each of the `cells`."""
        if not self.decimal_comma and all(map(is_number, cells)):
            with suppress(ValueError):  # most tables are in Python's spelling, which is far quicker to convert
                values = np.array(cells, dtype=float)
                return np.where(np.abs(values) < LARGEST, values, np.nan)
        return np.array([self.value(cell) for cell in cells])

    def numbers(self, column: int, gaps_allowed: bool = False) -> np.ndarray:
        """A column's values (rows,). Text is refused, but with `gaps_allowed` an empty cell or `NaN` is NaN."""
        values = self.values(column)
        for line, cells in (self.rows[i] for i in np.flatnonzero(np.isnan(values))):
            if not (gaps_allowed and words.MISSING.fullmatch(cells[column])):
                raise NanoalloyError(
                    f"line {line}, column {column + 1}: {cells[column][:40]!r} is not a number. "
                    "Mend or delete that line."
                )
        return values

    def find(self, pattern: str) -> list[int]:
        """The numeric columns whose name holds the regular expression `pattern`."""
        return [c for c in self.numeric_columns() if re.search(pattern, self.names[c], re.IGNORECASE)]

    def columns_named(self, name: str) -> list[int]:
        """The columns with this `name` in any letter case, or else the one at this position from 1."""
        positions = [str(column + 1) for column in range(len(self.names))]
        for wanted, known in ((name, self.names), (name.casefold(), map(str.casefold, self.names)), (name, positions)):
            if found := [column for column, other in enumerate(known) if other == wanted]:
                return found
        raise NanoalloyError(f"has no column {name!r}. {nearest(name, [*filter(None, self.names)] or positions)}")

    def with_columns(self, names: list[str], rows: list[Row]) -> "Table":
        """The same numbers, arranged anew as `rows` under `names`."""
        return replace(self, names=names, units=[""] * len(names), above=[""] * len(names), below=[], rows=rows)

    def upright(self) -> "Table":
        """With a column for each quantity, if each was a row that starts with its name."""
        labels = self.cells(0)
        is_lying = all(map(is_word, labels)) and any(map(words.names_an_axis, labels))
        if not is_lying or any(map(is_word, self.names[1:])) or len(self.numeric_columns()) < max(3, len(labels)):
            return self
        return self.with_columns(labels, [Row(self.rows[0].line, self.cells(c)) for c in self.numeric_columns()])


def with_chosen_columns(table: Table, columns: str) -> Table:
    """Apply the key `columns`. The other columns are emptied and not removed, so that positions stay the file's."""
    width = len(table.names)
    new_names: dict[int, str] = {}
    for which, name in column_choices(columns):
        positions = span(which) or range(0)
        chosen = [position - 1 for position in positions[:width] if position <= width]
        new_names |= dict.fromkeys(chosen or table.columns_named(which), name)

    def kept(cells: list[str]) -> list[str]:
        return [cell if column in new_names else "" for column, cell in enumerate(cells)]

    rows = [Row(line, kept(cells)) for line, cells in table.rows if any(kept(cells))]
    if not any(map(has_data, rows)):
        raise NanoalloyError(f"has no numbers in the columns {columns!r} on {table.place}. Correct the key `columns`.")
    return replace(
        table,
        names=[new_names.get(column) or name for column, name in enumerate(kept(table.names))],
        units=["" if new_names.get(column) else unit for column, unit in enumerate(kept(table.units))],
        rows=rows,
        flaw=None,
    )


def flaw_in_widths(header: list[str], body: list[Row], separator: str) -> str | None:
    """The refusal that is due if the rows of `body` do not fit under the `header`."""
    too_long = [row for row in body if any(map(is_number, row.cells[len(header) :]))]
    if header and too_long and separator != "cell":
        return (
            f"line {too_long[0].line} has more cells than the header. If commas are both separator and decimal "
            "mark, export again with semicolons or tabs; otherwise complete the header."
        )
    is_ragged = len({row.width for row in body}) > 1
    if separator == "," and not header and is_ragged and not any("." in row.text for row in body):
        return "seems to use commas as both separator and decimal mark. Export it with semicolons."
    return None


def largest(tables: list[Table]) -> Table:
    """That of these `tables` which has the most cells."""
    return max(tables, key=lambda table: len(table.rows) * len(table.names))


def only(tables: list[Table]) -> Table:
    """The one of these `tables`. Several are refused."""
    if len(tables) > 1:
        first, second = tables[0].rows[-1].line, tables[1].rows[0].line
        raise NanoalloyError(
            f"text interrupts the numbers between lines {first} and {second}. If these are two tables, choose one with "
            f"the key `lines`, as {tables[0].rows[0].line}-{first}. If they are one, mend or delete the text."
        )
    return tables[0]


@contextmanager
def telling_what_was_read(table: Table) -> Iterator[None]:
    """Add to any refusal how the `table` was understood, and how to correct that."""
    try:
        yield
    except NanoalloyError as refusal:
        header = f"headed {listed(filter(None, table.names))}" if any(table.names) else "with no header"
        size = f"{counted(len(table.rows), 'row')} and {counted(len(table.names), 'column')}"
        raise NanoalloyError(
            f"{refusal} The table read is on {table.place}: {size}, {header}. If that is wrong, give the keys `lines`, "
            "`header_line` or `columns`."
        ) from None


def account_of(tables: list[Table], used: Sequence[Table]) -> Account:
    """What is passed over when only the `used` of a file's `tables` are read. Warns where that may belong to them."""
    account = Account()
    starts = {table.rows[0].line for table in used}
    for table in tables:
        account.passed_over += [row.line for row in table.preamble + table.remarks]
        if table.rows[0].line not in starts:
            account.left_out.append(f"the table on {table.place}")
            if not any(table.names) and table.numeric_columns() in map(Table.numeric_columns, used):
                warn(f"The numbers on {table.place} have no header and do not continue a table, so they are left out.")
            continue
        for row in table.remarks:
            is_header = row.text in " ".join(filter(None, table.names))
            is_empty_sample = table.has_numbers_as_header and not any(map(is_number, row.cells[1:]))
            is_harmless = is_comment(row) or is_rule(row) or words.PAGE.search(row.text) or is_header or is_empty_sample
            if row.line < table.rows[-1].line and not is_harmless:
                warn(f"Line {row.line} ({row.text[:40]!r}) interrupts the table and is left out.")
    return account
