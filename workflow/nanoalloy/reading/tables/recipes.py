"""A table of recipes. Its cells may be words, so it is found by its header and not by its numbers."""

import math
from dataclasses import replace
from functools import partial
from pathlib import Path

from nanoalloy import limits
from nanoalloy.errors import NanoalloyError, warn
from nanoalloy.reading.options import Keys
from nanoalloy.reading.tables.cells import Row, is_comment, is_number, is_sample_number, padded, rough_value
from nanoalloy.reading.tables.decimals import has_decimal_comma
from nanoalloy.reading.tables.headers import are_units
from nanoalloy.reading.tables.sections import HeaderTest, sections_of
from nanoalloy.reading.tables.table import WITH_UNIT, Table, flaw_in_widths, with_chosen_columns
from nanoalloy.reading.tables.words import Words
from nanoalloy.reading.text import read_bytes

_TOTAL = Words(r"\W*((grand )?totals?|sum|summe|gesamt|Σ)(\W+(volume|amount))?\W*")


def table_of_recipes(source: object, is_header: HeaderTest) -> Table:
    """The table in the file of `source`, a block of a study. Its header is the first row whose cells `is_header`."""
    keys = Keys.of(source)
    content = read_bytes(Path(keys.file), limits.TABLE_BYTES)
    # Where the user names the columns, the header of the file need not pass the test.
    _, rows, separator = sections_of(content, keys, None if keys.columns else is_header)[0]
    header, units, body, under = _recipe_rows(rows, keys, is_header)
    width = max(row.width for row in (header, *body))
    table = Table(
        names=padded([header.cells[0].lstrip("#/ "), *header.cells[1:]], width),
        units=padded(units.cells, width),
        rows=[Row(line, padded(cells, width)) for line, cells in body],
        preamble=[row for row in rows if row.line < header.line],
        remarks=under,
        flaw=flaw_in_widths(header.cells, body, separator),
    )
    if keys.columns:
        table = with_chosen_columns(table, keys.columns)
    # Only the columns of study keys have a say in the decimal mark, and names and notes have none.
    if not (of_keys := [column for column, name in enumerate(table.names) if is_header([name])]):
        raise NanoalloyError("has no header. Name each column by a study key, as seeds.final_radius_nm.")
    if table.flaw:
        raise NanoalloyError(table.flaw)
    numbers = [Row(line, [_number_in(cells[column]) for column in of_keys]) for line, cells in table.rows]
    return replace(table, known_decimal_comma=has_decimal_comma(numbers, keys.decimal, separator))


def _recipe_rows(rows: list[Row], keys: Keys, is_header: HeaderTest) -> tuple[Row, Row, list[Row], list[Row]]:
    """Among a file's `rows`: the header, the units, the recipes, and the text under them."""
    header_line = keys.header_line
    if header_line is None:
        header_line = next((row.line for row in rows if keys.columns or is_header(row.cells)), 0)
    header = next((row for row in rows if row.line == header_line), Row(0, [""]))
    under = [row for row in rows if row.line > header_line and keys.includes(row.line)]
    body = [row for row in under if row.cells != header.cells and not _is_remark(row)]
    # A row of units has one under a key. A recipe named `A` with its values missing has none.
    of_keys = [column for column, name in enumerate(header.cells) if keys.columns or is_header([name.lstrip("#/ ")])]
    has_units = body and are_units(body[0].cells) and any(map(body[0].cell, of_keys))
    units = body.pop(0) if has_units else Row(header_line, [])
    while header.width > 1 and len(body) > 1 and (kind := _kind_of_footer(body, of_keys)):
        footer = body.pop()
        warn(f"Line {footer.line} ({footer.text[:40]!r}) is taken for {kind}, and is no recipe.")
    if not body:
        raise NanoalloyError("has no rows of recipes. Add a header, and one row for each recipe.")
    return header, units, body, [row for row in under if row.line > body[-1].line]


def _is_remark(row: Row) -> bool:
    return row.width == 1 and is_comment(row) and not is_sample_number(row.text)


def _kind_of_footer(body: list[Row], of_keys: list[int]) -> str:
    """What the last row is if it is no recipe, or else "". A recipe with an empty cell must stay, to be refused."""
    *others, last = body
    if _TOTAL.fullmatch(next(filter(None, last.cells), "")):
        return "a row of totals"
    if last.width == 1 and not last.text[0].isdigit():
        is_sentence = len(last.text.split()) > 2 or ":" in last.text
        is_ornament = not any(map(str.isalnum, last.text))
        is_under_numbers = 0 in of_keys and is_number(_number_in(others[0].cell(0)))
        final_recipe = max((i for i, row in enumerate(others) if row.width > 1), default=len(others) - 1)
        is_apart = body[final_recipe + 1].line > body[final_recipe].line + 1
        return "a footer" if is_sentence or is_ornament or is_under_numbers or is_apart else ""
    lacks_name = 0 not in of_keys and not last.cell(0) and all(row.cell(0) for row in others)
    filled = [column for column in of_keys if last.cell(column)]
    sums = [sum(rough_value(_number_in(row.cell(column))) for row in others) for column in filled]
    given = [rough_value(_number_in(last.cell(column))) for column in filled]
    are_sums = len(others) > 1 and filled and all(map(partial(math.isclose, rel_tol=1e-3), sums, given))
    return "a row of totals" if lacks_name and are_sums else ""


def _number_in(cell: str) -> str:
    """`cell` without the unit after its number."""
    return quantity["number"] if (quantity := WITH_UNIT.fullmatch(cell)) else cell
