"""Which mark a table uses for decimals."""

import re
from collections.abc import Sequence
from itertools import filterfalse, zip_longest

from nanoalloy.errors import NanoalloyError, warn
from nanoalloy.reading.tables import words
from nanoalloy.reading.tables.cells import Row, is_number

_GROUPED = re.compile(r"[-+−]?[1-9]\d{0,2}([.,]\d{3})+")
_FEWEST_IN_ONE_FORMAT = 5


def has_decimal_comma(body: Sequence[Row], stated: str | None, separator: str) -> bool:
    """Whether the rows of `body` have decimal commas. `stated` is the key `decimal`, and `separator` the table's.

    A number whose mark cannot group thousands, such as 0,25, proves it. Numbers such as 1,250 leave it in doubt.
    """
    proof: dict[str, tuple[int, str]] = {}
    doubt: dict[str, tuple[int, str]] = {}
    for line, cells in body:
        for cell in cells:
            if (last := max(cell.rfind("."), cell.rfind(","))) >= 0 and cell[last] not in proof and is_number(cell):
                could_group = _GROUPED.fullmatch(cell) and not ("." in cell and "," in cell)
                (doubt if could_group else proof).setdefault(cell[last], (line, cell))
    if stated:
        proof.setdefault("," if stated == "comma" else ".", (0, ""))
    if len(proof) == 2:
        line, cell = max(proof.values())
        raise NanoalloyError(
            f"line {line}: the decimal mark in {cell!r} is not that of the other numbers or of the key `decimal`. "
            "Use one mark throughout."
        )
    # Thousands grouped by points are plausible only where semicolons show a decimal-comma locale.
    if proof or not ("," in doubt or ("." in doubt and separator == ";")):
        return "," in proof
    mark = "," if "," in doubt else "."
    _check_three_decimals(body, mark, separator, *doubt[mark])
    return mark == ","


def _check_three_decimals(body: Sequence[Row], mark: str, separator: str, line: int, cell: str) -> None:
    """Refuse numbers such as 1,250 unless the rest of the table shows that the mark is a decimal one."""
    data = [row.cells for row in body if not any(map(words.SUMMARY.fullmatch, filterfalse(is_number, row.cells)))]
    marks = [[n.count(mark) for n in cells if is_number(n)] for cells in zip_longest(*data, fillvalue="")]
    marked = max(map(sum, marks), default=0)
    kinds = [set(counts) for counts in marks if counts]
    if (mark, separator) == (",", ";") and marked > 2 and all(counts <= {0, 1} for counts in kinds):
        return  # programs separate by semicolons because the comma is their decimal mark
    # Instruments write a fixed number of decimals, so every number of a column has the mark, and has it once.
    if marked < _FEWEST_IN_ONE_FORMAT or any(counts not in ({0}, {1}) for counts in kinds):
        raise NanoalloyError(
            f"line {line}: {cell!r} could be a decimal or thousands. Settle it with the key `decimal`: comma or point."
        )
    if {0} in kinds:
        warn(f"Line {line}: {cell!r} is read as a decimal, not as thousands. The key `decimal` settles that.")
