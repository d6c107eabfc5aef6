"""A file as rows of cells: a workbook's, or its text split at the separator that fits it."""

import csv
import re
from collections.abc import Callable, Iterator
from itertools import accumulate
from operator import mul
from typing import NamedTuple

from nanoalloy import limits
from nanoalloy.errors import NanoalloyError, warn
from nanoalloy.reading.options import Keys
from nanoalloy.reading.tables.binary import chosen_sheet, filled_sheets, is_workbook, refusal_by_name, refuse_by_start
from nanoalloy.reading.tables.cells import Row, is_number
from nanoalloy.reading.text import decode

# Lines around the data in exports of Ocean Optics, PerkinElmer and JASCO.
_BEGIN = re.compile(r">+\s*Begin|#DATA\b|XYDATA\b", re.IGNORECASE)
_END = re.compile(r">+\s*End", re.IGNORECASE)
# Some instruments do not quote a date such as `Tuesday, March 4, 2025`.
_LONG_DATE = re.compile(
    r"\b((mon|tues|wednes|thurs|fri|satur|sun)day, (?=\w))?"
    r"((jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6} \d\d?, |\d\d? [a-z]{3,9} )(19|20)\d\d\b",
    re.IGNORECASE,
)
_QUOTED_CELL = r'(?<![^,;\t\n])"(?:[^"]|""){0,2000}+"(?= *(?:[,;\t\n]|$))'  # from one separator to the next
_MOST_COLUMNS = 5000
_SAMPLED_LINES, _SAMPLED_CHARACTERS = 2000, 50_000  # from which the separator is told
_NEARLY_AS_MANY = 0.7  # of the best separator's numbers; enough for one that is less likely to stand in text

HeaderTest = Callable[[list[str]], bool]


class Section(NamedTuple):
    """A part of a file that has one separator."""

    preamble: list[Row]  # the lines before an instrument's start mark, unsplit
    rows: list[Row]
    separator: str  # "" for a single column, and "cell" in a workbook


def sections_of(content: bytes, keys: Keys, is_header: HeaderTest | None = None) -> list[Section]:
    """A file's `content` as one section, or as one for each of an instrument's start marks.

    The separator is told from the lines that the `keys` include: by their numbers, or by the header that `is_header`.
    """
    refuse_by_start(content)
    if is_workbook(content):
        if (sheets := filled_sheets(content)) is None:
            raise refusal_by_name(keys.file, "is not a readable xlsx, xls or ods workbook.")
        rows = chosen_sheet(sheets, keys.sheet)
        text = _unsplit_text(rows)
        sections = _text_sections(text, keys, is_header) if text else [Section([], rows, "cell")]
    else:
        try:
            text = decode(content, is_data=True)
        except NanoalloyError:
            raise refusal_by_name(keys.file, "is not a text file or a workbook.") from None
        if keys.sheet is not None:
            warn(f"The key `sheet` is not used, as {keys.file} is a text file and has no sheets.")
        sections = _text_sections(text, keys, is_header)
    for _, rows, _ in sections:
        widest = max((len(row.cells) for row in rows), default=0)
        if widest > _MOST_COLUMNS or widest * len(rows) > 2 * limits.TABLE_BYTES:
            raise NanoalloyError(f"has {len(rows)} rows of up to {widest} cells, which is past the limit. Split it.")
        if keys.header_line and keys.header_line not in (row.line for row in rows):
            raise NanoalloyError(f"has nothing on line {keys.header_line}. Correct the key `header_line`.")
    return sections


def _unsplit_text(rows: list[Row]) -> str:
    """The text file that a spreadsheet put into one column, as it does with a separator that it does not expect."""
    unsplit = [row for row in rows if re.search(r"[;,\t]", row.text) and not is_number(row.text)]
    if any(row.width > 1 for row in rows) or 2 * len(unsplit) <= len(rows):
        return ""
    lines = {row.line: row.text.replace("\n", " ") for row in rows}
    return "\n".join(lines.get(line, "") for line in range(1, rows[-1].line + 1))


def _text_sections(text: str, keys: Keys, is_header: HeaderTest | None) -> list[Section]:
    numbered = _whole_rows(text) if '"' in text else enumerate(text.split("\n"), 1)
    lines = [(number, line) for number, line in numbered if line.strip(' \t,;"')]
    starts = [i + 1 for i, (_, line) in enumerate(lines) if _BEGIN.match(line.lstrip('" '))]
    if not starts or keys.lines or keys.header_line is not None:
        return [_section([], lines, keys, is_header)]
    sections, done = [], 0
    for start, limit in zip(starts, [*starts[1:], len(lines)], strict=True):
        stop = next((i for i in range(start, limit) if _END.match(lines[i][1].lstrip('" '))), limit)
        preamble = [Row(number, [line.strip()]) for number, line in lines[done:start]]
        sections.append(_section(preamble, lines[start:stop], keys, is_header))
        done = stop
    return sections


def _section(preamble: list[Row], lines: list[tuple[int, str]], keys: Keys, is_header: HeaderTest | None) -> Section:
    sample = [line for number, line in lines if keys.includes(number)][:_SAMPLED_LINES]
    sample = sample[: 10 + sum(end < _SAMPLED_CHARACTERS for end in accumulate(map(len, sample)))]
    separator = _header_separator(sample, is_header) if is_header else _number_separator(sample, keys.decimal)
    return Section(preamble, [Row(number, split(line, separator)) for number, line in lines], separator)


def _whole_rows(text: str) -> Iterator[tuple[int, str]]:
    """Numbered lines, joined where a quoted cell runs on."""
    number = 1
    for row in re.finditer(rf"(?:{_QUOTED_CELL}|[^\n])*+\n?", text):
        yield number, row[0].replace("\n", " ")
        number += row[0].count("\n")


def split(line: str, separator: str) -> list[str]:
    """The cells of a `line`, without their quotes. A `separator` of " " stands for any white space."""
    if not separator:
        return [line.strip().strip('"')]
    if separator == " ":
        # A unit in brackets belongs to the word before it.
        return [cell.strip('"') for cell in re.findall(r'"[^"]*"|\S+(?: [(\[][^)\]]*[)\]])?', line)]
    if separator == "," and ", " in line:
        line = _LONG_DATE.sub(lambda date: date[0].replace(",", ""), line)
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
    shares = {separator: _shares(lines, separator) for separator in ("\t", ";", "|", ",", " ")}
    lone_numbers = [i for i, line in enumerate(lines) if is_number(split(line, "")[0])]
    if max(map(sum, shares.values())) <= 0.5 * len(lone_numbers):
        return ""
    # By digits, so that a few long rows of data outweigh many short titles.
    digits = [sum(map(line.count, "0123456789")) for line in lines]
    scores = {separator: sum(map(mul, share, digits)) for separator, share in shares.items()}
    chosen = next(separator for separator, score in scores.items() if score >= _NEARLY_AS_MANY * max(scores.values()))
    has_longer_rows = len(lone_numbers) < max(shares[","].count(1), sum(map(bool, shares[","])) / 2)
    if chosen != "," or has_longer_rows or not lone_numbers:
        return chosen
    return "," if _are_pairs(lines, lone_numbers, decimal) else ""


def _are_pairs(lines: list[str], lone_numbers: list[int], decimal: str | None) -> bool:
    """Whether lines such as 12,5 are two columns. `lone_numbers` are the positions of those that could be one number.

    The key `decimal` tells, or a header, or a number without a comma.
    """
    if decimal:
        return decimal == "point"
    first = lone_numbers[0]
    starts = {first, next((i for i in lone_numbers if "," in lines[i]), first)}  # a title may be a lone number
    if any(i and i - 1 not in lone_numbers and len(split(lines[i - 1], ",")) > 1 for i in starts):
        return True
    if not first and all("," in lines[i] for i in lone_numbers):
        raise NanoalloyError(
            f"{lines[0].strip()!r} could be one number or two. Add a header, or settle it with the key "
            "`decimal`: comma for one, point for two."
        )
    return False


def _shares(lines: list[str], separator: str) -> list[float]:
    """How far it splits each line into numbers. Commas and spaces also occur in text, which counts against them."""
    shares = [
        sum(map(is_number, cells)) / sum(map(bool, cells)) if len(cells) > 1 and any(cells) else 0.0
        for cells in (split(line, separator) for line in lines)
    ]
    return shares if separator in (",", " ") else [float(share > 0) for share in shares]
