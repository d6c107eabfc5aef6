"""The keys by which a user names a file and settles how it is read."""

import re
from functools import cache
from typing import NamedTuple

from nanoalloy.errors import NanoalloyError

_SPAN = re.compile(r"([1-9]\d{0,8})(?: *(-|–|to|:|\.\.) *([1-9]\d{0,8})?)?")
_TO_THE_END = 10**9


class Keys(NamedTuple):
    """What the user has said of a file. The reader works out whatever is None."""

    file: str = ""
    decimal: str | None = None
    sheet: str | None = None
    lines: str | None = None
    header_line: int | None = None  # 0 for a table without a header
    columns: str | None = None
    column: str | None = None
    quantity: str | None = None
    wavelength_unit: str | None = None
    samples_in: str | None = None
    sizes: str | None = None
    weighting: str | None = None

    @classmethod
    def of(cls, source: object) -> "Keys":
        """From `source`, a block of a study that names a file and has some of these keys."""
        return cls(**{key: getattr(source, key) for key in cls._fields if hasattr(source, key)})

    def includes(self, line: int) -> bool:
        """Whether the user's `lines` and `header_line` let this line, counted from 1, belong to the table."""
        if self.header_line and line <= self.header_line:
            return line == self.header_line
        return self.lines is None or any(line in lines for lines in line_spans(self.lines))


def span(text: str) -> range | None:
    """The numbers that `7`, `5-40` or `5-` stand for, with both ends. None for any other text."""
    if not (written := _SPAN.fullmatch(text.strip())):
        return None
    first, dash, last = written.groups()
    if last is None:
        last = _TO_THE_END if dash else first
    return range(int(first), int(last) + 1) if int(first) <= int(last) else None


@cache
def line_spans(lines: str) -> list[range]:
    """The value of the key `lines`, such as `5-40, 45-`, as ranges of line numbers."""
    parts = lines.split(",")
    spans = [found for part in parts if (found := span(part))]
    if len(spans) < len(parts):
        raise NanoalloyError(f"{lines!r} names no lines. Count them from 1, and write 5-120, or 5- for all from line 5")
    return spans


def column_choices(columns: str) -> list[tuple[str, str]]:
    """The value of the key `columns`, such as `2=wavelength_nm, 4-9`, as pairs of a column and its new name or ""."""
    pairs = [(which.strip(), name.strip()) for which, _, name in (part.partition("=") for part in columns.split(","))]
    if not all(which for which, _ in pairs):
        raise NanoalloyError(f"{columns!r} names no columns. Write them as 1=wavelength_nm, 3=gold, 5-8")
    headings = dict(pairs)
    if twice := [which for which, name in pairs if name and name != headings[which]]:
        raise NanoalloyError(f"{columns!r} gives column {twice[0]} two headings. Keep one")
    return pairs
