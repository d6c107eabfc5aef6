"""Which columns of a table hold the sizes, and which their counts or shares.

A heading only claims a role. The column's values must bear it out.
"""

import numpy as np

from nanoalloy.errors import NanoalloyError, warn
from nanoalloy.reading.account import Account, listed
from nanoalloy.reading.options import Keys
from nanoalloy.reading.sequences import are_bins, are_ordered, are_whole, counts_up
from nanoalloy.reading.sizes import headings
from nanoalloy.reading.tables.table import Table
from nanoalloy.reading.tables.words import END, START, Words

_BIN_EDGE = Words(rf"{START}(from|to|low(er)?|high|upper|min|max|start|end|stop|von|bis){END}")
_AVERAGE = Words(rf"{START}(average|mean|total|sum){END}")


def claimed_roles(table: Table) -> dict[int, str]:
    """The role that the header of `table` claims for each column of numbers."""
    claimed = {column: headings.claimed_role(table, column) for column in table.numeric_columns()}
    if any(role in headings.WEIGHTS for role in claimed.values()):
        return claimed
    # Empty counts are a fault to be named, not a column to be passed over.
    empty = {c: headings.claimed_role(table, c) for c in range(len(table.names)) if not any(table.cells(c))}
    return claimed | {column: role for column, role in empty.items() if role in headings.WEIGHTS}


def size_columns(table: Table, claimed: dict[int, str], named: list[int], kind: str | None) -> list[int]:
    """The column of sizes in `table`, or the two with the edges of each bin.

    `claimed` has the columns' roles, `named` those that the key `column` names, and `kind` is the key `sizes`.
    """
    role = claimed.get(named[0]) if named else None
    if named and not (role in headings.WEIGHTS and set(claimed.values()) & set(headings.SIZES)):
        if role in (headings.OTHER, headings.SPREAD, headings.VOLUME, headings.INTENSITY):
            raise NanoalloyError(f"{table.title(named[0])} is not a length or an area. Name another with `column`.")
        sized = named
    else:
        preferred = ((kind,), (headings.RADIUS, headings.DIAMETER), (headings.LENGTH,), (headings.AREA,))
        choices = ([column for column in claimed if claimed[column] in kinds] for kinds in preferred)
        sized = next((columns for columns in choices if columns), []) or _unnamed_sizes(table, claimed)
    if sized and all(table.cells(column) == table.cells(sized[0]) for column in sized):
        return sized[:1]
    if len(sized) == 2 and all(_BIN_EDGE.search(table.names[column]) for column in sized):
        return sized
    raise _unclear(listed(map(table.title, sized)) or "none", "sizes")


def _unclear(titles: str, could_be: str) -> NanoalloyError:
    return NanoalloyError(
        f"has several columns, and it is not clear which is what: {titles} could be {could_be}. Head them radius_nm or "
        "diameter_nm and, for a histogram, count; or give the sizes' name or position with the key `column`."
    )


def _unnamed_sizes(table: Table, claimed: dict[int, str]) -> list[int]:
    unknown = [column for column, role in claimed.items() if role == headings.UNKNOWN]
    if len(unknown) < 2:
        is_alone = len(claimed) == 1 or set(claimed.values()) & set(headings.WEIGHTS)
        return [column for column in unknown if is_alone or not counts_up(table.values(column))]
    first, second = map(table.values, unknown[:2])
    if any(table.names) or len(claimed) > 2:
        return unknown[1:] if counts_up(first) else unknown
    # Two columns without a header are a histogram, if the first is in order and does not just number the rows.
    may_number_rows = counts_up(first) and (first[0] <= 1 or not (are_bins(first) or are_whole(second)))
    return unknown[:1] if are_ordered(first) and not may_number_rows else unknown


def weight_columns(
    table: Table,
    claimed: dict[int, str],
    sized: list[int],
    sizes: np.ndarray,
    named: list[int],
    keys: Keys,
    account: Account,
) -> tuple[list[int], str]:
    """The columns whose sum gives the counts or shares, and their role. There are none in a list of particles.

    Args:
        table: The table of sizes.
        claimed: The role that each column's name claims.
        sized: The columns of the sizes.
        sizes: Their values (rows,).
        named: The columns that the key `column` names.
        keys: The user's keys.
        account: Gets the columns that are left out.
    """
    found = {
        column: _borne_out(role, table.label(column), table.values(column), sizes, column == min(claimed))
        for column, role in claimed.items()
        if column not in sized and (role != headings.UNKNOWN or 2 * sum(map(bool, table.cells(column))) > sizes.size)
    }
    is_headerless_pair = not any(table.names) and not named and min(found, default=0) > sized[0]
    if len(found) == 1 and (is_headerless_pair or (keys.weighting and headings.UNKNOWN in found.values())):
        found = dict.fromkeys(found, headings.SHARE)
    # Shares by number need the fewest assumptions.
    best = next((role for role in (keys.weighting, *headings.WEIGHTS) if role in found.values()), "")
    columns = [c for c in named if c in found] or [column for column, role in found.items() if role == best]
    if columns:
        columns = _one_distribution(table, columns)
    elif headings.CUMULATIVE in found.values():
        raise NanoalloyError("has only a cumulative distribution. Export the share of each bin, headed count.")
    elif unknown := [column for column, role in found.items() if role == headings.UNKNOWN]:
        is_likely = len(found) == 1 or any(claimed[column] == headings.NUMBER for column in unknown)
        _check_lost_counts(table, unknown, sizes, bool(named), is_likely)
    reasons = dict.fromkeys(headings.SIZES, "another measure of size") | dict.fromkeys(
        headings.WEIGHTS, "another weighting"
    )
    unused = [c for c in found if c not in columns and table.cells(c) != table.cells(sized[0])]
    account.leave_out((table.title(column), reasons.get(found[column], found[column])) for column in unused)
    return columns, found[columns[0]] if columns else ""


def _borne_out(role: str, label: str, values: np.ndarray, sizes: np.ndarray, is_first: bool) -> str:
    """The role of a column whose `label` claims this `role`, once its `values` (n,) are held against the `sizes` (n,).

    `is_first` says whether it is the table's first column of numbers.
    """
    if headings.PER_CENT.search(label):
        return role
    if role in (headings.VOLUME, headings.INTENSITY):  # which may also be each particle's own
        return role if are_bins(sizes) or np.isclose(np.nansum(values), [1, 100], rtol=0.02).any() else headings.UNKNOWN
    if role not in (headings.NUMBER, headings.UNKNOWN):
        return role
    if is_first and np.array_equal(values, np.arange(1, values.size + 1)):
        return headings.NUMBERING
    if are_bins(sizes):
        return role
    # No histogram has such counts by chance, unless it is very short.
    is_permutation = are_whole(values) and np.unique(values).size == values.size > np.ptp(values) / 2
    if values.size > 7 and (counts_up(values) or is_permutation):
        return headings.NUMBERING
    if headings.COUNT.search(label) or (are_ordered(sizes) and not (values.size > 3 and counts_up(values))):
        return role
    # Beside sizes in no order, a word such as `number` is too little to make counts of a column.
    return (
        headings.NUMBERING
        if counts_up(values) or (are_whole(values) and (np.diff(values) >= 0).all())
        else headings.UNKNOWN
    )


def _one_distribution(table: Table, columns: list[int]) -> list[int]:
    """Columns of one name are repeats, and are pooled. The others must say the same, in per cent or as an average."""
    by_name: dict[str, list[int]] = {}
    for column in columns:
        by_name.setdefault(table.title(column), []).append(column)
    sums = {name: np.nansum([table.values(column) for column in alike], axis=0) for name, alike in by_name.items()}
    first, *others = sums
    if all(_are_proportional(sums[first], sums[other]) for other in others):
        return by_name[first]
    for name in filter(_AVERAGE.search, sums):
        if _are_proportional(sums[name], sum(sums.values()) - sums[name]):
            return by_name[name]
    raise NanoalloyError(f"has several distributions. Name one with the key `column`: {listed(sums, 30)}.")


def _are_proportional(a: np.ndarray, b: np.ndarray) -> bool:
    """To within the rounding of whole per cents."""
    difference = a / (a.sum() or 1) - b / (b.sum() or 1)
    return bool(np.abs(difference).max() < 0.006 and np.abs(difference.cumsum()).max() < 0.02)


def _check_lost_counts(table: Table, unknown: list[int], sizes: np.ndarray, is_named: bool, is_likely: bool) -> None:
    """A histogram whose counts were left out would be read as one particle of each size.

    It `is_likely` if the `unknown` column is the only other one, or has a name that counts may have.
    """
    titles = listed(map(table.title, unknown))
    is_sorted = are_ordered(sizes) and (sizes.size > 4 or is_likely)
    could_count = is_likely and any(are_whole(table.values(column)) for column in unknown)
    if (is_sorted and are_bins(sizes)) or (not is_named and (is_sorted or could_count)):
        raise _unclear(titles, "counts")
    if is_sorted:
        warn(f"Each of {table.place} is read as one particle, without {titles}. If that is a count, head it count.")
