"""The one table reader: finds the data, its header and its decimal mark among titles, logs and footers."""

import math
import re
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from nanoalloy import limits
from nanoalloy.errors import NanoalloyError
from nanoalloy.reading.cells import NUMBER, HeaderTest, Row, sheet_rows, text_rows
from nanoalloy.reading.decimals import has_decimal_comma
from nanoalloy.reading.text import decode, read_bytes

_MISSING = re.compile(r"|[-–—?]+|#?n/?a|nan|null|none|[-+]?inf(inity)?|#(value|num|div/0)!|\*+", re.IGNORECASE)
_MISTYPED = re.compile(r"[-+.,]?\d[\d.,]*([^\W\d][\d.,]*){1,2}")
_UNIT = re.compile(
    r"|[(\[].*[)\]]|[-%]|[nuµμ]m|ev|cm\^?-1|1/cm|s|mm|abs\.?|a|a\.u\.?|(?-i:AU)|od|% ?t|t ?%|counts", re.IGNORECASE
)
_MAX_COLUMNS = 5000


class Run(NamedTuple):
    """Like rows, and the rows of text before them."""

    before: list[Row]
    body: list[Row]


@dataclass(frozen=True)
class Table:
    """`names`, `units` (a row under them), `above` (the row over them) and all `rows` have one cell a column."""

    names: list[str]
    units: list[str]
    above: list[str]
    rows: list[Row]
    preamble: list[str]
    decimal_comma: bool

    def label(self, column: int) -> str:
        return f"{self.names[column]} {self.units[column]}".strip()

    def plain(self, cell: str) -> str:
        """A number in Python's spelling; any other text as it is."""
        if not NUMBER.fullmatch(cell):
            return cell
        digits = re.sub("[ '’]", "", cell).replace("−", "-")
        return digits.replace(".", "").replace(",", ".") if self.decimal_comma else digits.replace(",", "")

    def numeric_columns(self) -> list[int]:
        return [c for c in range(len(self.names)) if any(NUMBER.fullmatch(row.cells[c]) for row in self.rows)]

    def numbers(self, column: int, gaps_allowed: bool = False) -> np.ndarray:
        """A column's values; with `gaps_allowed`, NaN stands where a cell is empty or says so."""
        values = np.full(len(self.rows), np.nan)
        for i, (line, cells) in enumerate(self.rows):
            cell = cells[column]
            try:
                values[i] = float(self.plain(cell)) if NUMBER.fullmatch(cell) else math.nan
            except ValueError:
                values[i] = math.nan
            if not math.isfinite(values[i]) and not (gaps_allowed and _MISSING.fullmatch(cell)):
                raise NanoalloyError(
                    f"line {line}, column {column + 1}: {cell[:40]!r} is not a number. Mend or delete that line."
                )
        return values

    def find(self, pattern: str) -> list[int]:
        """The numeric columns whose name holds a regular expression."""
        return [c for c in self.numeric_columns() if re.search(pattern, self.names[c], re.IGNORECASE)]


def read_table(
    path: Path, decimal: str | None = None, sheet: str | None = None, is_header: HeaderTest | None = None
) -> Table:
    """The file's one table. With `is_header`, its rows may hold text, and the header is found by that test."""
    return only(parse_tables(read_bytes(path, limits.TABLE_BYTES), decimal, sheet, is_header))


def only(tables: list[Table]) -> Table:
    if len(tables) > 1:
        first, second = tables[0].rows[-1].line, tables[1].rows[0].line
        raise NanoalloyError(
            f"text interrupts the numbers between lines {first} and {second}. Mend or delete it; "
            "if a second table starts there, give that its own file."
        )
    return tables[0]


def parse_tables(
    content: bytes, decimal: str | None = None, sheet: str | None = None, is_header: HeaderTest | None = None
) -> list[Table]:
    """Each run of like rows of numbers, in the file's order."""
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise NanoalloyError("is an old xls workbook or an instrument's own format. Export it as xlsx or CSV.")
    preamble: list[str] = []
    if content.startswith(b"PK\x03\x04"):
        rows, separator = sheet_rows(content, sheet), "cell"
    else:
        rows, preamble, separator = text_rows(decode(content), is_header, decimal)
    widest = max((len(row.cells) for row in rows), default=0)
    if widest > _MAX_COLUMNS or widest * len(rows) > 2 * limits.TABLE_BYTES:
        raise NanoalloyError(f"has {len(rows)} rows of up to {widest} cells, which is past the limit. Split it.")
    runs = _run_under_header(rows, is_header) if is_header else _runs_of_numbers(rows)
    return [_table(before, body, preamble, separator, decimal) for before, body in runs]


def _is_comment(row: Row) -> bool:
    return row.cells[0].startswith(("#", "//")) and not _MISSING.fullmatch(row.cells[0])


def _run_under_header(rows: list[Row], is_header: HeaderTest) -> list[Run]:
    start = next((i + 1 for i, row in enumerate(rows) if is_header(row.cells)), None)
    if start is None:
        raise NanoalloyError("has no header. Name each column by a study key, as seeds.final_radius_nm.")
    header = rows[start - 1].cells
    body = [row for row in rows[start:] if row.cells != header and not (_is_comment(row) and not any(row.cells[1:]))]
    if body and all(map(_UNIT.fullmatch, body[0].cells)):
        del body[0]
    while body and _width(header) > 1 and _width(body[-1].cells) == 1 and not NUMBER.fullmatch(body[-1].cells[0]):
        body.pop()  # a footer
    if not body:
        raise NanoalloyError("has a header but no rows. Add one row for each recipe.")
    return [Run(rows[:start], body)]


def _runs_of_numbers(rows: list[Row]) -> list[Run]:
    """The runs that are tables, without stray numbers in titles and logs."""
    counts = Counter(c for row in rows for c, cell in enumerate(row.cells) if NUMBER.fullmatch(cell))
    if not counts:
        raise NanoalloyError("holds no table of numbers. Export the data as CSV, text or xlsx.")
    anchor = min(column for column, count in counts.items() if count >= 0.6 * max(counts.values()))

    runs = [Run([], [])]
    for row in rows:
        before, body = runs[-1]
        if body and (_is_comment(row) or (before and row.cells == before[-1].cells)):
            continue  # a remark, or the header again after a page break
        if _is_data(row, anchor, runs[-1]):
            body.append(row)
        elif body:
            runs.append(Run([row], []))
        else:
            before.append(row)

    runs = [run for run in runs if run.body]
    if not runs:
        raise NanoalloyError("holds only comments. Export the data as CSV, text or xlsx.")
    main = max((run.body for run in runs), key=len)
    widths = {_width(row.cells) for row in main}
    return [
        run
        for run in runs
        if run.body is main or (_width(run.body[0].cells) in widths and _counts_as_data(run.body, main))
    ]


def _is_data(row: Row, anchor: int, run: Run) -> bool:
    """Whether its cell in the `anchor` column is a number, or stands where one is missing or mistyped."""
    key = row.cells[anchor] if anchor < len(row.cells) else ""
    if _is_comment(row):
        return False
    if NUMBER.fullmatch(key):
        return True
    others = [cell for column, cell in enumerate(row.cells) if cell and column != anchor]
    numbers = sum(bool(NUMBER.fullmatch(cell)) for cell in others)
    if run.body:
        return bool(numbers and (_MISSING.fullmatch(key) or _MISTYPED.fullmatch(key)))
    # A bad first row must not pass for the header that stands over it.
    over = run.before[-1].cells if run.before else []
    if numbers < len(others) or sum(map(bool, over)) != len(others) + 1 or any(map(NUMBER.fullmatch, over)):
        return False
    return bool((key != "-" and _MISSING.fullmatch(key)) or re.search(r"\d[.,]\d|\d\d\d", key))


def _counts_as_data(body: list[Row], main: list[Row]) -> bool:
    """A lone number far from the table is part of a title or a log; one next to it is a row cut off."""
    near = 0 < body[0].line - main[-1].line <= 2 or (
        0 < main[0].line - body[-1].line <= 2 and _width(body[0].cells) > 1
    )
    return len(body) >= min(3, max(len(main), 2)) or near


def _width(cells: list[str]) -> int:
    return max((i + 1 for i, cell in enumerate(cells) if cell), default=0)


def _table(before: list[Row], body: list[Row], preamble: list[str], separator: str, decimal: str | None) -> Table:
    width = max(_width(row.cells) for row in body)
    texts = [[row.cells[0].lstrip("#/ "), *row.cells[1:]] for row in before]
    if separator == " ":
        texts = [cells[1:] if not cells[0] else cells for cells in texts]
    units: list[str] = []
    if len(texts) > 1 and all(map(_UNIT.fullmatch, texts[-1])) and sum(map(bool, texts[-2])) == width:
        units = texts.pop()
    header = texts.pop() if texts and _is_header(texts[-1], width, separator) else []
    _check_widths(header, body, separator)

    def padded(cells: list[str]) -> list[str]:
        return (cells + [""] * max(width, len(header)))[: max(width, len(header))]

    return Table(
        names=padded(header),
        units=padded(units),
        above=padded(texts[-1] if header and texts else []),
        rows=[Row(line, padded(cells)) for line, cells in body],
        preamble=preamble + [" ".join(cells) for cells in texts],
        decimal_comma=has_decimal_comma(body, decimal, separator),
    )


def _is_header(cells: list[str], width: int, separator: str) -> bool:
    if separator == " " and len(cells) != width:
        return False  # names with spaces cannot be told apart
    named = sum(map(bool, cells))
    return named >= min(2, width) or (named == 1 and not cells[0])


def _check_widths(header: list[str], body: list[Row], separator: str) -> None:
    too_long = [row for row in body if _width(row.cells) > len(header)]
    if header and too_long and separator != "cell":
        raise NanoalloyError(
            f"line {too_long[0].line} has more cells than the header. If commas are both separator and decimal "
            "mark, export again with semicolons or tabs; otherwise complete the header."
        )
    is_ragged = len({_width(row.cells) for row in body}) > 1
    if separator == "," and not header and is_ragged and not any("." in "".join(row.cells) for row in body):
        raise NanoalloyError("seems to use commas as both separator and decimal mark. Export it with semicolons.")
