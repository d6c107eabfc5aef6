"""What a cell is, and a row of cells: a number, a word, a comment."""

import math
import re
from functools import lru_cache
from typing import NamedTuple

from nanoalloy.reading.tables import words

# Either decimal mark, with or without grouped thousands. The table decides which is which.
NUMBER = re.compile(r"[-+−]?(\d{1,3}([., '’]\d{3})+([.,]\d*)?|\d+([.,]\d*)?|[.,]\d+)([eE][-+−]?\d+)?", re.ASCII)
_GROUPING = re.compile(r"[ '’]|[.,](?=.*[.,])")
# A per cent sign also starts the name of a quantity, as in %T.
COMMENT_MARK = re.compile(r"(#|//|%(?! ?([tr]\b|transm|refl|numb|vol|intens))|;|!)[#/%;! ]*", re.IGNORECASE)
_RULE = re.compile(r"[-=_*~+| ]{3,}")
LARGEST = 1e100  # whose products still fit a float


class Row(NamedTuple):
    """The cells of one line of the file, counted from 1."""

    line: int
    cells: list[str]

    @property
    def text(self) -> str:
        return " ".join(filter(None, self.cells))

    @property
    def width(self) -> int:
        """The number of cells up to the last filled one."""
        width = len(self.cells)
        while width and not self.cells[width - 1]:
            width -= 1
        return width

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


@lru_cache(1 << 16)  # every stage asks, and readings repeat
def is_number(cell: str) -> bool:
    """Whether `cell` is a number, with either decimal mark."""
    return NUMBER.fullmatch(cell) is not None


def rough_value(cell: str) -> float:
    """The value of `cell` with its last mark taken for the decimal one, or NaN. Good for telling layouts apart."""
    if not is_number(cell):
        return math.nan
    value = float(_GROUPING.sub("", cell).replace(",", ".").replace("−", "-"))
    return min(max(value, -LARGEST), LARGEST)


def is_comment(row: Row) -> bool:
    """Whether `row` starts with a comment mark. `#N/A` and `#SAT` stand for numbers instead."""
    first = row.cells[0]
    return bool(COMMENT_MARK.match(first)) and (is_word(first) or not first.strip("#"))


def is_sample_number(text: str) -> bool:
    """Whether `text` is such as `#1`, which only looks like a comment."""
    return bool(re.fullmatch(r"#\d+", text))


def is_rule(row: Row) -> bool:
    """Whether `row` is only a line of dashes or the like."""
    return bool(_RULE.fullmatch(COMMENT_MARK.sub("", row.text)))


def is_word(cell: str) -> bool:
    """Whether `cell` is text, other than what stands in for a number."""
    return not (is_number(cell) or words.MISSING.fullmatch(cell) or words.OVERFLOW.fullmatch(cell))


def has_data(row: Row) -> bool:
    """Whether `row` holds a number, and is no comment."""
    return any(map(is_number, row.cells)) and not is_comment(row)


def is_plate_row(row: Row) -> bool:
    """Whether `row` starts with the letter of a plate's row."""
    return bool(words.PLATE_ROW.fullmatch(next(filter(None, row.cells), "")))


def padded(cells: list[str], width: int) -> list[str]:
    """The `cells`, cut or filled with empty ones to this `width`."""
    return cells[:width] + [""] * (width - len(cells))
