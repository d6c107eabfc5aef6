"""Finding the blocks of like rows of numbers among a file's titles, remarks, logs and footers.

1. The rows are cut into stretches, wherever another table could start.
2. Each stretch gives its blocks of data. The text since the last block goes with the next.
3. Titles that happen to be numbers are taken off the top of each block.
4. Blocks that only a remark or a page break has parted are joined again.
5. What is too little for a table becomes text.
"""

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from nanoalloy.reading.tables import words
from nanoalloy.reading.tables.cells import (
    Row,
    has_data,
    is_comment,
    is_number,
    is_plate_row,
    is_rule,
    is_sample_number,
    is_word,
    rough_value,
)

_MISTYPED = re.compile(r"[-+.,]?\d[\d.,]*([^\d\s.,:/-][\d.,]*){1,2}")  # as 4O5 or 1.1x5
_FULL = 0.6  # a column is full of numbers if it has this share of the fullest one's
_RECENT_ROWS = 20  # whose widths a row may have, to be of their table
_MOST_TITLES = 10  # more rows of another width are data with cells missing
_STEP_FACTOR = 3.5  # between neighbouring steps of one axis, as where a scan changes from 1 nm to 2 or 3


@dataclass
class NumberBlock:
    """The rows of one table's `body`, the text `before` them, and the text `among` them."""

    before: list[Row]
    body: list[Row] = field(default_factory=list)
    among: list[Row] = field(default_factory=list)
    lead: int = 0  # the first column that is full of numbers
    has_numbers_as_header: bool = False

    def add(self, row: Row, text: list[Row]) -> None:
        """Add a `row` of data, and the `text` between it and the last."""
        self.among += text
        self.body.append(row)

    def has_header(self, row: Row) -> bool:
        """Whether `row` repeats the line over this block, as after a page break."""
        return bool(self.before) and row.cells == self.before[-1].cells


def find_blocks(rows: list[Row], numeric_headers: Mapping[int, range]) -> tuple[list[NumberBlock], list[Row]]:
    """The blocks among the `rows`, and the text after the last.

    `numeric_headers` has the lines that are headers although they hold numbers, each with the columns of those.
    """
    blocks: list[NumberBlock] = []
    text: list[Row] = []
    for stretch in _stretches(rows, numeric_headers):
        columns = numeric_headers.get(stretch[0].line)
        found, text = _under_numbers(text, stretch, columns) if columns else _by_lead_column(text, stretch)
        blocks += found
    blocks = [_without_titles(block) for block in blocks]
    tables, strays = _without_strays(_joined(blocks))
    return tables, strays + text


def _stretches(rows: list[Row], numeric_headers: Mapping[int, range]) -> Iterator[list[Row]]:
    """The `rows`, cut before each header of numbers, each text after data, and each change of shape."""
    stretch: list[Row] = []
    data: list[Row] = []
    header = ""  # which comes again after a page break
    for row in rows:
        if stretch and (columns := numeric_headers.get(stretch[0].line)):
            ends = _has_only_words(row, columns)
        elif has_data(row):
            ends = _changes_shape(data, row)
        else:
            is_remark = is_comment(row) and not _names_an_axis(row)
            ends = bool(data) and not is_remark and row.text != header
        if stretch and (ends or row.line in numeric_headers):
            yield stretch
            stretch, data = [], []
        stretch.append(row)
        if has_data(row):
            data.append(row)
        elif not data:
            header = row.text
    if stretch:
        yield stretch


def _has_only_words(row: Row, columns: range) -> bool:
    """One word, however often, may stand for missing readings."""
    cells = set(row.cells[columns.start : columns.stop])
    return not any(map(is_number, cells)) and sum(map(is_word, cells)) >= 2


def _names_an_axis(row: Row) -> bool:
    return any(map(words.names_an_axis, row.cells))


def _changes_shape(data: list[Row], row: Row) -> bool:
    """Whether a blank line, where there were none, is followed by a row of another kind."""
    if len(data) < 2 or row.line - data[-1].line <= data[-1].line - data[-2].line:
        return False
    has_like_width = not row.cells[0] or row.width in {earlier.width for earlier in data[-_RECENT_ROWS:]}
    has_new_words = any(is_number(a) and is_word(b) for a, b in zip(data[-1].cells, row.cells, strict=False))
    return has_new_words or not has_like_width


def _under_numbers(text: list[Row], stretch: list[Row], columns: range) -> tuple[list[NumberBlock], list[Row]]:
    """The block under a header of numbers, if any, and the text after it. `text` stands before the `stretch`."""
    header, *rows = stretch
    units = [row for row in rows[:1] if all(map(words.UNIT.fullmatch, row.cells)) and not _fills(row, columns)]
    block = NumberBlock([*text, header, *units], lead=columns.start, has_numbers_as_header=True)
    text = []
    for row in rows[len(units) :]:
        if _fills(row, columns):
            block.add(row, text)
            text = []
        else:
            text.append(row)
    return ([block], text) if block.body else ([], block.before + text)


def _fills(row: Row, columns: range) -> bool:
    """Whether `row` has readings in most of these columns. A plate may be filled in part."""
    readings = sum(bool(cell) and not is_word(cell) for cell in row.cells[columns.start : columns.stop])
    is_remark = is_rule(row) or (is_comment(row) and not is_sample_number(row.cells[0]))
    return not is_remark and (2 * readings >= len(columns) or (readings > 0 and is_plate_row(row)))


def _by_lead_column(text: list[Row], stretch: list[Row]) -> tuple[list[NumberBlock], list[Row]]:
    """The blocks of rows with a number in the lead column, and the text after them. `text` stands before `stretch`."""
    lead = _Lead.of([row for row in stretch if not is_comment(row)])
    blocks: list[NumberBlock] = []
    block, text = None, [*text]
    for row in stretch:
        if is_comment(row) or (block and block.has_header(row)):
            text.append(row)
        elif block and lead.goes_on_in(row):
            block.add(row, text)
            text = []
        elif not block and lead.starts_in(row, over=text[-1].cells if text else []):
            block = NumberBlock(text, [row], lead=lead.column)
            blocks.append(block)
            text = []
        else:
            block = None
            text.append(row)
    return blocks, text


class _Lead(NamedTuple):
    """The first `column` that is full of numbers, and the `shorter` columns of numbers to its left."""

    column: int
    shorter: list[int]

    @classmethod
    def of(cls, rows: list[Row]) -> "_Lead":
        counts = Counter(column for row in rows for column, cell in enumerate(row.cells) if is_number(cell))
        lead = min((column for column in counts if counts[column] >= _FULL * max(counts.values())), default=0)
        return cls(lead, [c for c in range(lead) if counts[c] > sum(is_word(row.cell(c)) for row in rows)])

    def goes_on_in(self, row: Row) -> bool:
        """Whether `row` has its number, or a missing or mistyped one beside other numbers."""
        if self._has_number(row):
            return True
        cell = row.cell(self.column)
        return any(map(is_number, self._beside(row))) and (not is_word(cell) or bool(_MISTYPED.fullmatch(cell)))

    def starts_in(self, row: Row, over: list[str]) -> bool:
        """Whether `row` is a table's first. If its lead cell is bad, the cells `over` it must be its header."""
        if any(is_word(row.cell(column)) for column in self.shorter):
            return False  # a header that numbers its other columns
        if self._has_number(row):
            return True
        cell, others = row.cell(self.column), self._beside(row)
        is_headed = sum(map(bool, over)) == len(others) + 1 and not any(map(is_number, over))
        if not (is_headed and all(map(is_number, others))):
            return False
        if not others:
            return bool(_MISTYPED.fullmatch(cell))
        if not cell:
            return not all(map(str.isdigit, others))  # whole numbers there are the samples' numbers
        is_missing = cell != "-" and not is_word(cell)  # a dash there is the unit of a pure number
        return not words.names_an_axis(cell) and (is_missing or bool(re.search(r"\d[.,\d]\d", cell)))

    def _has_number(self, row: Row) -> bool:
        """Where the lead column is empty, the first of the shorter ones stands in for it."""
        cell = row.cell(self.column)
        return is_number(row.cell(self.shorter[0]) if self.shorter and not cell else cell)

    def _beside(self, row: Row) -> list[str]:
        return [cell for column, cell in enumerate(row.cells) if cell and column != self.column]


def _without_titles(block: NumberBlock) -> NumberBlock:
    """Leading rows of numbers are titles if they have neither the table's width nor its steps, nor a header."""
    body = block.body
    if len(body) < 3 or block.has_numbers_as_header:
        return block
    usual = Counter(row.width for row in body).most_common(1)[0][0]
    start = next(i for i, row in enumerate(body) if row.width == usual)
    if not 0 < start <= _MOST_TITLES:
        return block
    fewest_names = max(2, usual, body[0].width) - (1 if usual > 2 else 0)  # a wide table's corner may be empty
    is_headed = block.before and sum(map(bool, block.before[-1].cells)) >= fewest_names
    leads_in = body[start - 1].width > 1 and _in_step(body[start - 1 : start + 2], block.lead)
    if is_headed or leads_in:
        return block
    return NumberBlock(block.before + body[:start], body[start:], block.among, block.lead)


def _in_step(rows: list[Row], column: int) -> bool:
    """Whether their numbers in this column go one way, by steps of much the same size."""
    steps = [b - a for a, b in pairwise(rough_value(row.cell(column)) for row in rows)]
    return len(steps) > 1 and all(a * b > 0 and 1 / _STEP_FACTOR < a / b < _STEP_FACTOR for a, b in pairwise(steps))


def _joined(blocks: list[NumberBlock]) -> list[NumberBlock]:
    joined: list[NumberBlock] = []
    for block in blocks:
        if joined and _continues(joined[-1], block):
            joined[-1].among += block.before + block.among
            joined[-1].body += block.body
        else:
            joined.append(block)
    return joined


def _continues(last: NumberBlock, block: NumberBlock) -> bool:
    """A table that goes on in step after a line of text, or after a page break, is one table."""
    if block.has_numbers_as_header or last.has_numbers_as_header or block.lead != last.lead:
        return False
    known = [row.cells for row in last.before]
    is_page_break = all(row.cells in known or is_rule(row) or words.PAGE.search(row.text) for row in block.before)
    is_remark = len(block.before) == 1 and not _names_an_axis(block.before[0])
    fits = not block.before or block.body[0].width == last.body[-1].width
    return fits and (is_page_break or is_remark) and _in_step(last.body[-4:] + block.body[:2], block.lead)


def _without_strays(blocks: list[NumberBlock]) -> tuple[list[NumberBlock], list[Row]]:
    """Lone numbers and lists of settings are text, unless they are all that the file has."""
    main = max(blocks, key=_likeness_to_a_table, default=None)
    tables: list[NumberBlock] = []
    text: list[Row] = []
    for block in blocks:
        if block is main or _is_table(block) or (tables and not text and _is_cut_off(block, tables[-1])):
            block.before = text + block.before
            tables.append(block)
            text = []
        else:
            text += sorted(block.before + block.body + block.among)
    return tables, text


def _likeness_to_a_table(block: NumberBlock) -> tuple[bool, bool, int]:
    """A header counts most, then several rows that are no settings, and then the size."""
    return _is_headed(block), len(block.body) > 1 and not _are_settings(block), sum(row.width for row in block.body)


def _is_headed(block: NumberBlock) -> bool:
    """Whether it has a header of numbers, or one that names an axis. A row of units may stand between."""
    wide_enough = (row for row in block.before[-2:] if sum(map(bool, row.cells)) >= block.body[0].width - 1)
    return block.has_numbers_as_header or any(map(_names_an_axis, wide_enough))


def _are_settings(block: NumberBlock) -> bool:
    """Whether each of its rows is a name and one number, as `Slit width, 2`."""
    return block.lead > 0 and all(sum(map(is_number, row.cells)) == 1 for row in block.body)


def _is_cut_off(block: NumberBlock, previous: NumberBlock) -> bool:
    """Whether only one line of text parts it from a table of its own shape."""
    return len(block.before) == 1 and (block.body[0].width, block.lead) == (previous.body[-1].width, previous.lead)


def _is_table(block: NumberBlock) -> bool:
    if len(block.body) == 1:
        return _is_headed(block) and sum(map(is_number, block.body[0].cells)) > 2
    is_lone_pair = len(block.body) == 2 and block.body[0].width == 1
    return _is_headed(block) or not (_are_settings(block) or is_lone_pair)
