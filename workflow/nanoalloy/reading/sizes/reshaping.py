"""A file's table of sizes, brought into one form: a row for each particle or bin."""

import re
from dataclasses import replace

import numpy as np

from nanoalloy.errors import NanoalloyError, warn
from nanoalloy.reading.account import Account, counted, line_numbers, listed
from nanoalloy.reading.options import Keys
from nanoalloy.reading.sequences import are_bins, is_first_an_outlier
from nanoalloy.reading.sizes import headings
from nanoalloy.reading.tables import words
from nanoalloy.reading.tables.cells import Row
from nanoalloy.reading.tables.table import Table, only

_INDEXED = re.compile(r"(.*?)\s*\[(\d+)\](.*)")
_RANGE = re.compile(r"([\d.,]+) ?(?:-|–|to) ?([\d.,]+)")


def table_of_sizes(tables: list[Table], keys: Keys) -> Table:
    """That of a file's `tables` which names a size, as against summaries, percentiles and the instrument's settings."""
    whole = [table for table in tables if not words.SUMMARY.fullmatch(" ".join(table.names))] or tables
    named = [table for table in whole if keys.column in table.names] or [*filter(_names_sizes, whole)]
    if not named:
        return only(whole)
    # Of one distribution in several weightings, that by number needs the fewest assumptions.
    wanted = [table for table in named if weighting_over(table, tables) == (keys.weighting or headings.NUMBER)]
    named = wanted or [table for table in named if len(table.rows) > 1] or named
    # Numbers of the same shape without a header are the table's own, cut off by a line of text.
    following = whole[whole.index(named[0]) + 1 :][:1]
    cut_off = [t for t in following if len(t.names) == len(named[0].names) and sum(map(bool, t.names)) < 2]
    return only([table for table in whole if table in named + cut_off])


def _names_sizes(table: Table) -> bool:
    claims = [headings.claimed_role(table, column) for column in range(len(table.names))]
    return claims[0] != headings.CUMULATIVE and any(role in headings.SIZES for role in claims)


def weighting_over(table: Table, tables: list[Table]) -> str | None:
    """What the shares of `table` are by, as the nearest title over it says, in the text of all the file's `tables`."""
    over = [row for other in tables for row in other.preamble if row.line < table.rows[0].line]
    titles = [row.text for row in over if re.search(r"(?i)distribution|weight|\bby\b", row.text)]
    titles = [text for text in titles if headings.weighting_in(text) or "area" in text.lower()]
    return headings.weighting_in(titles[-1]) if titles else None


def under_numeric_header(table: Table) -> Table:
    """With the first row as its header, if `table` has none and that row is of numbers unlike those under it.

    Such a header, of times or temperatures, has round numbers over measured ones: several, or one that is far off.
    """
    if any(table.names):
        return table
    columns = {column: table.values(column) for column in table.numeric_columns()}
    measured = [c for c, values in columns.items() if np.sum(values % 1 > 0) > np.sum(values % 1 == 0)]
    measured = [column for column in measured if not are_bins(columns[column][1:])]
    are_round = len(measured) > 1 and all(table.rows[0].cells[column].isdigit() for column in measured)
    if not (are_round or any(columns[c][0] % 1 == 0 and is_first_an_outlier(columns[c]) for c in measured)):
        return table
    line, names = table.rows[0]
    warn(f"Line {line} ({table.rows[0].text[:40]!r}) is read as the header. If it holds sizes, give `header_line: 0`.")
    return replace(table, names=names, rows=table.rows[1:])


def unfolded(table: Table, column: str | None, account: Account) -> tuple[Table, str | None]:
    """With a row for each bin, if `table` has a record in each row under `Sizes[1]`, `Sizes[2]` and so on.

    The key `column` may choose the records. It is returned if it has not, and `account` is told of the others.
    """
    series: dict[str, dict[int, int]] = {}
    for position, name in enumerate(table.names):
        if indexed := _INDEXED.fullmatch(name):
            series.setdefault(f"{indexed[1]}{indexed[3]}", {})[int(indexed[2])] = position
    bins = max(series.values(), key=len, default={})
    if len(bins) < 3:
        return table, column
    series = {name: columns for name, columns in series.items() if columns.keys() == bins.keys()}
    if not table.names[table.numeric_columns()[-1]]:
        raise NanoalloyError(
            "has rows that are longer than the header, so the bins do not stand under their names. A date with commas "
            "may have been split into several cells. Join those, or use the instrument's file as it was exported."
        )

    naming = [c for c, name in enumerate(table.names) if words.SAMPLE.search(name) and any(table.cells(c))]
    names = table.cells(naming[0]) if naming else [""] * len(table.rows)
    # Instruments number the repeats of one sample: `seeds 1`, `seeds 2`. Only the user knows if they are.
    records = [row for row, name in zip(table.rows, names, strict=True) if name == column]
    if not records and len(set(names)) > 1:
        raise NanoalloyError(f"holds several samples. Name one with the key `column`: {listed(names, 30)}.")
    account.leave_out((name, "another sample") for name in names if records and name != column)
    account.how.append(f"{counted(len(records or table.rows), 'record')} with the bins along the row")
    rows = [Row(line, [cells[c[i]] for c in series.values()]) for line, cells in records or table.rows for i in bins]
    return table.with_columns(list(series), rows), None if records else column


def with_bin_edges(table: Table) -> Table:
    """With two columns of edges, if `table` has one of ranges such as `10-12` and no other sizes."""
    for column in range(len(table.names)):
        ranges = [match for match in map(_RANGE.fullmatch, table.cells(column)) if match]
        names = [table.label(other) or "count" for other in range(len(table.names)) if other != column]
        if len(ranges) == len(table.rows) and not any(map(headings.kind_of_size, names)):
            rows = [
                Row(line, [edges[1], edges[2], *cells[:column], *cells[column + 1 :]])
                for (line, cells), edges in zip(table.rows, ranges, strict=True)
            ]
            label = table.label(column) if headings.kind_of_size(table.label(column)) else f"size {table.label(column)}"
            return table.with_columns([f"{label} from", f"{label} to", *names], rows)
    return table


def only_particles(table: Table, column: int, claimed: dict[int, str], account: Account) -> Table:
    """`table` without its rows of mean, standard deviation and the like, and without those where `column` is empty.

    `claimed` has the role of each column, and `account` is told of the rows that go.
    """
    # Lists that stand side by side differ in length. But a count without its size is a fault.
    is_list = not set(claimed.values()) & set(headings.WEIGHTS)
    rows = filled = [row for row in table.rows if not (is_list and words.MISSING.fullmatch(row.cells[column]))]
    values = table.values_of([row.cells[column] for row in rows])
    if not are_bins(values):
        rows = rows[: len(rows) - _unlabelled_statistics(values)]
    rows = [row for row in rows if not any(map(_names_a_statistic, row.cells[:column]))]
    while rows and any(map(_names_a_statistic, rows[-1].cells)):
        rows.pop()
    if not rows:
        raise NanoalloyError("holds only statistics. Export the single particles, or a histogram.")
    if statistics := {row.line for row in filled} - {row.line for row in rows}:
        account.left_out.append(f"{line_numbers(statistics)} (statistics)")
    if gaps := {row.line for row in table.rows if row.line < rows[-1].line} - {row.line for row in filled}:
        warn(f"{table.title(column)} has no value on {line_numbers(gaps)}, which is left out.")
    return replace(table, rows=rows, known_decimal_comma=table.decimal_comma)


def _names_a_statistic(cell: str) -> bool:
    return len(cell) > 1 and bool(words.SUMMARY.fullmatch(cell))


def _unlabelled_statistics(values: np.ndarray) -> int:
    """How many of the last values are the mean and standard deviation, and the extremes, of those before them."""
    for count in (4, 2):
        sizes, last = values[:-count], values[-count:]
        for deviation in (sizes.std(ddof=1), sizes.std()) if sizes.size > 2 else ():
            expected = [sizes.mean(), deviation, sizes.min(), sizes.max()][:count]
            if np.allclose(last, expected, rtol=0, atol=0.01 * abs(sizes.mean())):
                return count
    return 0
