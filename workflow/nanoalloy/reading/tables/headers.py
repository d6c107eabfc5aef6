"""Which of the text rows over a table name its columns."""

import re
from statistics import median_high
from typing import NamedTuple

from nanoalloy.reading.tables import words
from nanoalloy.reading.tables.blocks import NumberBlock
from nanoalloy.reading.tables.cells import (
    COMMENT_MARK,
    Row,
    is_comment,
    is_number,
    is_rule,
    is_word,
    rough_value,
)
from nanoalloy.reading.tables.sections import split
from nanoalloy.reading.tables.words import END, Words

_PREFIX = re.compile(r"^(columns?|fields?|format|header|data|labels?)\s*[:=]\s*", re.IGNORECASE)
_QUANTITY = Words(rf"^\W*(n|k|a|od|t|e[12]){END}|abs|ext|trans|eps|ε|^(re|im){END}|count|freq|number|intens|volum")
_AXIS_WITH_COLON = Words(r"wave ?lengths?\W*(nm\W*)?:")
# As `Abs`, `Radius (nm)` or `Wavelength in nm`.
_WORD_AND_UNIT = re.compile(r"\S+(?: +(?:[(\[][^)\]]*[)\]]|(?:in |/ ?)?(?:[nuµμ]m|eV)\b))?", re.IGNORECASE)
_LOOKED_AT = 30  # rows over the table


class Header(NamedTuple):
    """`names`, a row of `units`, the row `above` the names and the other rows `below` them; the rest is `preamble`."""

    names: list[str]
    units: list[str]
    above: list[str]
    below: list[list[str]]
    preamble: list[Row]


def header_of(block: NumberBlock, separator: str, header_line: int | None) -> Header:
    """The header of a `block` whose cells this `separator` parts. `header_line` is the user's word on it."""
    before = [row for row in block.before if not is_rule(row)]
    near = before[-_LOOKED_AT:]
    texts = [_cells(row, block, separator) for row in near]
    if header_line is not None:
        at = next((i for i, row in enumerate(near) if row.line == header_line), None)
    elif block.has_numbers_as_header:
        at = len(near) - (2 if are_units(texts[-1]) else 1)
    else:
        at = _row_of_names(near, texts, block, separator) if near else None
    if at is None:
        return Header([], [], [], [], before)
    names = _aligned(texts[at], block, separator) if block.has_numbers_as_header else texts[at]
    remarks = [near[i] for i in range(at + 1, len(near)) if is_comment(near[i]) and not are_units(texts[i])]
    under = [texts[i] for i in range(at + 1, len(near)) if near[i] not in remarks]
    units = next(filter(are_units, under), [])
    below = [cells for cells in under if cells is not units]
    return Header(names, units, texts[at - 1] if at else [], below, before[: at - len(near)] + remarks)


def are_units(cells: list[str]) -> bool:
    """Whether each of the `cells` is a unit or empty."""
    return all(map(words.UNIT.fullmatch, cells))


def _cells(row: Row, block: NumberBlock, separator: str) -> list[str]:
    """A text row's cells as they stand over the table's columns, without a comment mark or a prefix."""
    first, count = block.body[0], max(row.width for row in block.body[:50])
    mark = COMMENT_MARK.match(row.cells[0])
    cells = [_PREFIX.sub("", row.cells[0][mark.end() if mark else 0 :]), *row.cells[1:]]
    if separator == " ":
        cells = [cell for cell in cells if _PREFIX.sub("", cell)] or [""]
    elif not cells[0] and first.cells[0] and row.width > max(count, len(first.cells)):
        cells = cells[1:]  # the mark had a cell of its own
    are_rows_numbered = [rough_value(row.cells[0]) for row in block.body[:3]] == [1, 2, 3]
    if are_rows_numbered and count > 2 and len(cells) == len(first.cells) - 1 and all(cells):
        return ["", *cells]  # R writes no name over its row numbers
    if count > 1 and (sum(map(bool, cells)) == 1 or (separator == " " and len(cells) != count)):
        return _split_anew(" ".join(cells).strip(), count) or cells
    return cells


def _aligned(names: list[str], block: NumberBlock, separator: str) -> list[str]:
    """A header of numbers ends where its rows do, even if its first cell is missing or was split at a space."""
    extra = Row(0, names).width - max(row.width for row in block.body)
    if extra == -1 and is_number(names[0]):
        return ["", *names]
    if separator == " " and extra > 0:
        return [" ".join(names[: extra + 1]), *names[extra + 1 :]]
    return names


def _split_anew(text: str, count: int) -> list[str] | None:
    """A header need not have the separator of its numbers."""
    with_units = _WORD_AND_UNIT.findall(text)
    for cells in (*(split(text, separator) for separator in "\t;,|"), re.split(r"\s{2,}", text), with_units):
        is_named = any(map(words.names_an_axis, cells)) and not any(is_number(c) or c[-1:] in ":=" for c in cells)
        is_plain = cells is not with_units and _starts_with_axis(cells[0])
        if len(cells) == count and is_named and (is_plain or any(map(_QUANTITY.search, cells[1:]))):
            return cells
    return None


def _starts_with_axis(cell: str) -> bool:
    """As against a title or a setting that mentions one."""
    return words.names_an_axis(" ".join(cell.split()[:1])) and ": " not in cell


def _row_of_names(rows: list[Row], texts: list[list[str]], block: NumberBlock, separator: str) -> int | None:
    """The nearest row that names an axis and has only units, labels and remarks under it; or else the last row."""
    widths = [row.width for row in block.body]
    width = max(widths) if separator == " " else median_high(widths)
    last = len(rows) - 1
    if last and are_units(texts[last]) and sum(map(bool, texts[last - 1])) >= width:
        return last if _is_title(texts[last - 1]) else last - 1
    for axis in (words.WAVELENGTH, words.SIZE, words.TIME):
        for at in range(last, -1, -1):
            is_named = any(axis.search(cell) and (at == last or _starts_with_axis(cell)) for cell in texts[at])
            if is_named and _fits(texts[at], width, separator):
                return at
            if not (is_comment(rows[at]) or _may_stand_under_names(texts[at])):
                break
    if last and all(is_number("".join(cells[1:])) for cells in texts[-2:]):
        return None  # a list of settings
    if last and _are_names_over_numbers(texts[last - 1][:width], texts[last][:width]):
        return last - 1
    # Too few cells make it a title, unless decimal commas may have been taken for separators.
    is_wide_enough = len(texts[last]) >= width or (separator == "," and not any("." in row.text for row in block.body))
    return last if is_wide_enough and _fits(texts[last], width, separator) else None


def _are_names_over_numbers(names: list[str], numbers: list[str]) -> bool:
    """As where each sample's name has its temperature or concentration under it."""
    is_label = not numbers[0] or (is_word(numbers[0]) and not any(map(str.isdigit, numbers[0])))
    are_alike = len(names) == len(numbers) > (2 if numbers[0] else 1)
    return is_label and are_alike and all(map(is_word, names[1:])) and all(map(is_number, numbers[1:]))


def _is_title(cells: list[str]) -> bool:
    """As `Operator:, …`, `Time, 12:00`, or a line that starts with a date or a number."""
    is_clock = words.TIME.match(cells[0]) and not any(cells[2:]) and words.DATE.search("".join(cells[1:]))
    is_axis = _AXIS_WITH_COLON.fullmatch(cells[0]) and any(cells[1:]) and not any(c[:1].isdigit() for c in cells[1:2])
    is_setting = cells[0].endswith((":", "=")) and not is_axis
    return is_setting or is_number(cells[0]) or bool(is_clock or words.DATE.search(cells[0]))


def _may_stand_under_names(cells: list[str]) -> bool:
    labels = (words.SAMPLE, words.TIME, words.TEMPERATURE, words.NUMBERING)
    return are_units(cells) or (any(word.search(cells[0]) for word in labels) and any(cells[1:]))


def _fits(cells: list[str], width: int, separator: str) -> bool:
    """Whether these cells can be the names of a table of this width."""
    if _is_title(cells) or (separator == " " and len(cells) != width):  # names with spaces cannot be told apart
        return False
    return sum(map(bool, cells)) >= min(2, width) or not cells[0]
