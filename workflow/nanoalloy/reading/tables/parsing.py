"""From a file to its tables of numbers, as the user's keys settle them or else as the file suggests."""

from collections.abc import Callable, Mapping
from itertools import takewhile
from pathlib import Path

from nanoalloy import limits
from nanoalloy.errors import NanoalloyError
from nanoalloy.reading.options import Keys
from nanoalloy.reading.tables import words
from nanoalloy.reading.tables.blocks import NumberBlock, find_blocks
from nanoalloy.reading.tables.cells import Row, has_data, is_comment, padded
from nanoalloy.reading.tables.headers import header_of
from nanoalloy.reading.tables.sections import sections_of
from nanoalloy.reading.tables.table import WITH_UNIT, Table, flaw_in_widths, only, with_chosen_columns
from nanoalloy.reading.tables.words import Words
from nanoalloy.reading.text import read_bytes

_CELL_UNIT = Words(r" ?([nuµμ]m|ev|%|°c)")

NumericHeaders = Callable[[list[Row]], Mapping[int, range]]


def table_in(source: object) -> Table:
    """The one table of numbers in the file of `source`, a block of a study."""
    keys = Keys.of(source)
    return only(parse_tables(read_bytes(Path(keys.file), limits.TABLE_BYTES), keys))


def parse_tables(content: bytes, keys: Keys, numeric_headers: NumericHeaders = lambda rows: {}) -> list[Table]:
    """All tables of numbers in a file's `content` that the `keys` allow, in the file's order.

    `numeric_headers` finds the lines that hold numbers and yet are headers, each with the columns of those numbers.
    """
    tables: list[Table] = []
    text: list[Row] = []
    for preamble, rows, separator in sections_of(content, keys):
        blocks, footer = _blocks(rows, keys, numeric_headers)
        text += preamble
        for block in blocks:
            tables.append(_table(block, text, separator, keys))
            text = []
        text += footer
    if not any(table.numeric_columns() for table in tables):  # a table's numbers may all be mistyped
        where = " on the lines that the keys `lines` and `header_line` allow" if keys.lines or keys.header_line else ""
        raise NanoalloyError(f"holds no table of numbers{where}. Check the file, or export it as CSV, text or xlsx.")
    tables[-1].remarks.extend(text)
    if keys.columns:
        widest = max(len(table.names) for table in tables)
        return [with_chosen_columns(table, keys.columns) for table in tables if len(table.names) == widest]
    return tables


def _blocks(rows: list[Row], keys: Keys, numeric_headers: NumericHeaders) -> tuple[list[NumberBlock], list[Row]]:
    """The blocks of numbers, and the text after the last. With the key `header_line` there is one, and no search."""
    included = [row for row in rows if keys.includes(row.line)]
    # The text over the table may give its header, its units and its title.
    over = [row for row in takewhile(lambda row: not keys.includes(row.line), rows) if not has_data(row)]
    headers = numeric_headers(included)
    if keys.header_line is None:
        return find_blocks(over + included, headers)
    header = list(takewhile(lambda row: row.line == keys.header_line or not has_data(row), included))
    rest = included[len(header) :]
    under = rest if keys.lines else list(takewhile(lambda row: has_data(row) or is_comment(row), rest))
    body, among = [row for row in under if has_data(row)], [row for row in under if not has_data(row)]
    block = NumberBlock(over + header, body, among, has_numbers_as_header=keys.header_line in headers)
    return [block] if body else [], rest[len(under) :]


def _table(block: NumberBlock, preamble: list[Row], separator: str, keys: Keys) -> Table:
    header = header_of(block, separator, keys.header_line)
    width = max(len(header.names), *(row.width for row in block.body))
    rows = [Row(line, padded(cells, width)) for line, cells in block.body]
    return Table(
        names=padded(header.names, width),
        units=[_take_unit_from_cells(rows, column) or unit for column, unit in enumerate(padded(header.units, width))],
        rows=rows,
        above=padded(header.above, width),
        below=[padded(cells, width) for cells in header.below],
        preamble=preamble + header.preamble,
        remarks=block.among,
        has_numbers_as_header=block.has_numbers_as_header,
        separator=separator,
        decimal=keys.decimal,
        flaw=flaw_in_widths(header.names, block.body, separator),
    )


def _take_unit_from_cells(rows: list[Row], column: int) -> str | None:
    """If every cell of a column has the same unit, as `400 nm`, leave the bare numbers there and return the unit."""
    found = []
    for row in rows:
        if quantity := WITH_UNIT.fullmatch(row.cells[column]):
            found.append((row, quantity))
        elif not words.MISSING.fullmatch(row.cells[column]):
            return None
    units = {quantity["unit"] for _, quantity in found}
    if len(units) != 1 or not _CELL_UNIT.fullmatch(unit := units.pop()):
        return None
    for row, quantity in found:
        row.cells[column] = quantity["number"]
    return unit.strip()
