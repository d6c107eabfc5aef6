"""Whose spectrum a row belongs to, and when it was taken: from a table's other columns, or from its title."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from nanoalloy.reading import times
from nanoalloy.reading.account import Account
from nanoalloy.reading.tables import words
from nanoalloy.reading.tables.cells import COMMENT_MARK, Row, is_number, is_word
from nanoalloy.reading.tables.table import Table
from nanoalloy.reading.tables.words import Words

_NAME = r"(sample[ _]?(name|id)?|name|title|label|id|well|probe)"
NAME_FIELD = Words(rf"{_NAME}\s*[:=]?")  # without its value
NAMED = Words(rf"^{_NAME}\s*[:=\t;,]\s*(?P<name>.+)")
# The kinds of column that tell spectra apart, from the most telling.
_WELL, _SAMPLE, _TIME, _TEXT, _NUMBER = range(5)


class Label(NamedTuple):
    """A sample's name, its time if it has one, and the other names to which the key `column` answers."""

    name: str = ""
    time_s: float | None = None
    aliases: tuple[str, ...] = ()


class _Labels(NamedTuple):
    """What one column, or a plate's row and column together, says of each row."""

    kind: int
    columns: tuple[int, ...]
    names: list[str]
    times_s: Sequence[float | None] = ()


def label_rows(
    table: Table, columns: list[int], account: Account, axis: int | None = None
) -> tuple[list[Label], list[int]]:
    """A label for each row of `table`, and those of `columns` that went into it. `account` is told of any times.

    With the column `axis` of wavelengths the table is a long one, whose rows are single points. Columns are taken until
    no two rows have the same label and wavelength.
    """
    points = table.cells(axis) if axis is not None else [""] * len(table.rows)
    candidates = sorted(_candidates(table, columns), key=lambda labels: labels.kind)
    if axis is not None:
        # A label stays the same along a spectrum, and numbers that change more often are readings.
        half = len(points) // 2
        most = {_NUMBER: min(max(Counter(points).values()), half), _TEXT: half if len(set(points)) <= half else 0}
        candidates = [c for c in candidates if len(set(c.names)) <= most.get(c.kind, half)]

    chosen: list[_Labels] = []
    told_apart = len(set(points))
    for labels in candidates:
        count = len(set(zip(points, labels.names, *(c.names for c in chosen), strict=True)))
        is_needed = count > told_apart and (axis is not None or labels.kind <= _TIME or not chosen)
        if is_needed or (not chosen and labels.kind <= (_SAMPLE if axis is not None else _TEXT)):
            chosen.append(labels)
            told_apart = count
    times_s: Sequence[float | None] = [None] * len(points)
    if timed := next((labels for labels in candidates if labels.times_s), None):
        times_s, header = timed.times_s, _header(table, timed.columns[0])
        is_bare = is_number(table.rows[0].cells[timed.columns[0]]) and not times.unit_in(header)
        account.how.append(f"times from {header}{', taken as s' if is_bare else ''}")
    telling = [labels for labels in candidates if labels.kind <= _TIME or labels in chosen]
    rows = [
        Label(
            " ".join(filter(None, (labels.names[i] for labels in chosen))),
            times_s[i],
            tuple(name for labels in telling for name in (labels.names[i], row.cells[labels.columns[0]])),
        )
        for i, row in enumerate(table.rows)
    ]
    return rows, [column for labels in telling if labels in chosen or labels.times_s for column in labels.columns]


def _candidates(table: Table, columns: list[int]) -> list[_Labels]:
    found = []
    for column in columns:
        header = _header(table, column)
        cells = filled_on(table.cells(column))
        if not any(cells):
            continue
        if all(map(words.PLATE_ROW.fullmatch, cells)) and _numbers_wells(table, column + 1, columns):
            wells = [f"{letter.upper()}{int(n)}" for letter, n in zip(cells, table.cells(column + 1), strict=True)]
            found.append(_Labels(_WELL, (column, column + 1), wells))
        elif all(map(words.WELL.fullmatch, cells)):
            found.append(_Labels(_WELL, (column,), cells))
        elif elapsed := _times(table, header, cells):
            found.append(_Labels(_TIME, (column,), *elapsed))
        elif words.SAMPLE.search(header) and not re.search(r"(?i)user|operator|plate|method|abs|time|temp", header):
            if any(map(is_word, cells)) or all(cell.isdigit() for cell in cells):
                # Numbers name the samples only where no column has words.
                is_name = any(map(is_word, cells)) or not any(any(map(is_word, table.cells(c))) for c in columns)
                found.append(_Labels(_SAMPLE if is_name else _NUMBER, (column,), cells))
        elif all(map(is_number, cells)):
            found.append(_Labels(_NUMBER, (column,), [f"{header} {table.plain(cell)}".strip() for cell in cells]))
        elif 2 * sum(map(is_word, cells)) > len(cells):
            found.append(_Labels(_NUMBER if words.DATE.search(cells[0]) else _TEXT, (column,), cells))
    return found


def _header(table: Table, column: int) -> str:
    """The corner of a table in rows may hold a number, or say what the header's row holds."""
    label = table.label(column)
    is_of_the_row = table.has_numbers_as_header and words.WAVELENGTH.match(label) and not words.TIME.search(label)
    return table.above[column] if not label or is_number(label) or is_of_the_row else label


def filled_on(cells: list[str]) -> list[str]:
    """The `cells`, where a label that is given once for several, as in merged cells, stands in each of them."""
    if not cells[0]:
        return cells
    filled: list[str] = []
    for cell in cells:
        filled.append(cell or filled[-1])
    return filled


def _numbers_wells(table: Table, column: int, columns: list[int]) -> bool:
    if column not in columns or is_number(table.names[column]) or words.TIME.search(table.names[column]):
        return False
    return all(map(words.PLATE_COLUMN.fullmatch, table.cells(column)))


def _times(table: Table, header: str, cells: list[str]) -> tuple[list[str], list[float | None]] | None:
    """Each row's time as a name and in s, if the column holds the time since the start."""
    is_named = words.TIME.search(header) or re.fullmatch(r"(?i)\W*(sec\w*|min|minutes|hours)\W*", header)
    if not (is_named or header in ("t", "s", "h")) or re.search(r"(?i)integr|expos|averag", header):
        return None
    seconds = times_in(table, header, cells)
    known = [second for second in seconds if second is not None]
    # One letter makes a time of a column only if that starts with its earliest.
    if len(known) < len(seconds) or not (is_named or known[0] == min(known) < max(known)):
        return None
    unit = times.unit_in(header) or "s"
    return [f"{table.value(cell):.10g} {unit}" if is_number(cell) else cell for cell in cells], seconds


def times_in(table: Table, header: str, cells: list[str]) -> list[float | None]:
    """The time in s in each of these `cells` of `table`. Bare numbers have the unit in `header`, or else are in s."""
    scale = times.seconds_per_unit(header) or 1.0
    seconds = [scale * table.value(cell) if is_number(cell) else times.time_in_name(cell) for cell in cells]
    is_time_of_day = (times.clock_s(cells[0]) or 0) >= times.HOUR_S
    return [None if is_time_of_day or s is None or math.isnan(s) else s for s in seconds]


def label_titles(preambles: list[list[Row]]) -> list[Label]:
    """A label for each of several stacked scans, from the line of their `preambles` that tells them apart."""
    depth = min(map(len, preambles))
    lines = [[title_text(rows[-k]) for rows in preambles] for k in range(depth, 0, -1)]
    named = [[match["name"] for match in map(NAMED.match, texts) if match] for texts in lines]
    varied = [texts for texts in lines if len(set(texts)) > 1]
    choices = [names for names in named if len(names) == len(preambles) and len(set(names)) > 1]
    choices += [texts for texts in varied if not words.DATE.search(texts[0])]
    choices += [names for names in named if len(names) == len(preambles)]
    seconds = (
        [times.time_in_name(text) for text in texts] for texts in varied if not re.search(r"(?i)integr", texts[0])
    )
    times_s = next((s for s in seconds if None not in s), [None] * len(preambles))
    return [Label(choices[0][i] if choices else "", times_s[i]) for i in range(len(preambles))]


def title_text(row: Row) -> str:
    """A `row` of text without its comment mark. Two cells such as `Name` and `gold` become `Name: gold`."""
    first, *others = [*filter(None, row.cells)]
    if len(others) == 1 and NAME_FIELD.fullmatch(first):
        return f"{first.rstrip(' :=')}: {others[0]}" if first[-1] in ":=" or not is_number(others[0]) else row.text
    mark = COMMENT_MARK.match(row.text)
    return row.text[mark.end() if mark else 0 :]
