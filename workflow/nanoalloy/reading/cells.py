"""A file as rows of text cells: spreadsheets as they are, text split at the separator that fits it."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from nanoalloy import limits
from nanoalloy.errors import NanoalloyError

# Either decimal mark, with or without grouped thousands. The table decides which is which.
NUMBER = re.compile(r"[-+−]?(\d{1,3}([., '’]\d{3})+([.,]\d*)?|\d+([.,]\d*)?|[.,]\d+)([eE][-+−]?\d+)?", re.ASCII)
# Lines around the data in exports of Ocean Optics, PerkinElmer and JASCO.
_BEGIN = re.compile(r">+\s*Begin|#DATA\b|XYDATA\b", re.IGNORECASE)
_END = re.compile(r">+\s*End", re.IGNORECASE)
_SAMPLED_LINES = 2000


class Row(NamedTuple):
    line: int
    cells: list[str]


HeaderTest = Callable[[list[str]], bool]


def sheet_rows(content: bytes, sheet: str | None) -> list[Row]:
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(entry.file_size for entry in archive.infolist()) > 5 * limits.TABLE_BYTES:
                raise NanoalloyError("unpacks to more than the limit of 100 MB. Keep only the sheet that is needed.")
        with warnings.catch_warnings(action="ignore"):  # about styles and other things that are not read
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            sheets = {page.title: _filled_rows(page) for page in book.worksheets if sheet in (None, page.title)}
    except NanoalloyError:
        raise
    except Exception:  # a damaged workbook fails in many ways inside the library
        raise NanoalloyError("is not a readable xlsx workbook. Save it again as xlsx or CSV.") from None

    with_data = [
        title for title, rows in sheets.items() if sum(any(map(NUMBER.fullmatch, row.cells)) for row in rows) > 1
    ] or [title for title, rows in sheets.items() if rows]
    if len(with_data) != 1:
        raise NanoalloyError(
            f"has {len(with_data)} sheets with data to choose from. Name one with the key `sheet`: "
            f"{', '.join(book.sheetnames)}."
        )
    return sheets[with_data[0]]


def _filled_rows(page: Any) -> list[Row]:
    page.reset_dimensions()  # the size that a file declares may be wrong
    rows, cells = [], 0
    for line, values in enumerate(page.iter_rows(values_only=True), 1):
        if (cells := cells + len(values) + 1) > limits.TABLE_BYTES // 4:
            raise NanoalloyError(f"has more than {limits.TABLE_BYTES // 4} cells. Keep only those that are needed.")
        rows.append(Row(line, ["" if value is None else str(value).strip() for value in values]))
    return [row for row in rows if any(row.cells)]


def text_rows(text: str, is_header: HeaderTest | None, decimal: str | None) -> tuple[list[Row], list[str], str]:
    """The rows, the lines before an instrument's start mark, and the separator ("" for one column)."""
    numbered = _whole_rows(text) if is_header else enumerate(text.split("\n"), 1)
    lines = [(number, line) for number, line in numbered if line.strip(' \t,;"')]
    begins = [i for i, (_, line) in enumerate(lines) if _BEGIN.match(line.lstrip('" '))]
    if len(begins) > 1:
        raise NanoalloyError(f"a second data set starts at line {lines[begins[1]][0]}. Save each in its own file.")
    start = begins[0] + 1 if begins else 0
    stop = next((i for i in range(start, len(lines)) if _END.match(lines[i][1].lstrip('" '))), len(lines))
    preamble, lines = [line for _, line in lines[:start]], lines[start:stop]

    sample = [line for _, line in lines[:_SAMPLED_LINES]]
    separator = _header_separator(sample, is_header) if is_header else _number_separator(sample, decimal)
    return [Row(number, split(line, separator)) for number, line in lines], preamble, separator


def _whole_rows(text: str) -> Iterator[tuple[int, str]]:
    """Numbered lines, joined where a quoted cell runs on."""
    number = 1
    for row in re.finditer(r'(?:(?<![^,;\t\n])"(?:[^"]|"")*+"|[^\n])*+\n?', text):
        yield number, row[0].replace("\n", " ")
        number += row[0].count("\n")


def split(line: str, separator: str) -> list[str]:
    if not separator:
        return [line.strip().strip('"')]
    if separator == " ":
        # A unit in brackets belongs to the word before it.
        return [cell.strip('"') for cell in re.findall(r'"[^"]*"|\S+(?: [(\[][^)\]]*[)\]])?', line)]
    try:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True)) if '"' in line else None
    except csv.Error:
        cells = None
    return [cell.strip() for cell in cells or line.split(separator)]


def _header_separator(lines: list[str], is_header: HeaderTest) -> str:
    for line in lines:
        for separator in ("\t", ";", ",", "|", "", " "):
            if is_header(cells := split(line, separator)) and (len(cells) > 1 or not separator):
                return separator
    return ""


def _number_separator(lines: list[str], decimal: str | None) -> str:
    """The first separator that parts about as many numbers from their neighbours as any other does."""
    scores = {separator: _score(lines, separator) for separator in ("\t", ";", "|", ",", " ")}
    lone_numbers = [i for i, line in enumerate(lines) if NUMBER.fullmatch(split(line, "")[0])]
    best = max(scores.values())
    if best <= 0.5 * len(lone_numbers) and not (scores[","] and decimal == "point"):
        return ""
    chosen = next(separator for separator, score in scores.items() if score >= 0.7 * best)
    if chosen != "," or len(lone_numbers) <= best - 1 or not lone_numbers or decimal == "point":
        return chosen

    # Lines such as 12,5 are one column or two. A header tells, and so does a number without a comma.
    first = lone_numbers[0]
    if first and decimal is None and len(split(lines[first - 1], ",")) > 1:
        return ","
    if not first and decimal is None and all("," in lines[i] for i in lone_numbers):
        raise NanoalloyError(
            f"{lines[0].strip()!r} could be one number or two. Add a header, or settle it with the key "
            "`decimal`: comma for one, point for two."
        )
    return ""


def _score(lines: list[str], separator: str) -> float:
    """How many lines it splits into numbers. Commas and spaces also occur in text, which counts against them."""
    rows = (split(line, separator) for line in lines)
    shares = [
        sum(bool(NUMBER.fullmatch(cell)) for cell in cells) / sum(map(bool, cells))
        for cells in rows
        if len(cells) > 1 and any(cells)
    ]
    return sum(shares) if separator in ", " else sum(map(bool, shares))
