"""From a file of sizes to radii in nm, and how many particles have each."""

import re

import numpy as np

from nanoalloy.errors import NanoalloyError, warn
from nanoalloy.reading.account import Account, counted
from nanoalloy.reading.options import Keys
from nanoalloy.reading.sequences import are_ordered, are_whole, is_first_an_outlier
from nanoalloy.reading.sizes import headings, reshaping
from nanoalloy.reading.sizes.selection import claimed_roles, size_columns, weight_columns
from nanoalloy.reading.tables.parsing import parse_tables
from nanoalloy.reading.tables.table import Table, account_of, telling_what_was_read
from nanoalloy.reading.text import once_per_content
from nanoalloy.reading.wavelengths import unit_in

# A particle's share goes as this power of its size: its volume, or the light that a small one scatters.
_POWERS = {headings.NUMBER: 0, headings.VOLUME: 3, headings.INTENSITY: 6}
_ATOM_RADIUS_NM = 0.14
_POSSIBLE_RADII_NM = (0.005, 1e5)


def read_sizes(source: object) -> tuple[np.ndarray, np.ndarray]:
    """The radii in nm (n,) in the file of `source`, a block of a study, and how many particles have each (n,)."""
    return understand_sizes(source)[0]


@once_per_content
def understand_sizes(content: bytes, keys: Keys) -> tuple[tuple[np.ndarray, np.ndarray], Account]:
    """What `read_sizes` returns for a study's block, and an account of how it was read."""
    tables = [table.upright() for table in parse_tables(content, keys)]
    table = reshaping.table_of_sizes(tables, keys)
    account = account_of(tables, [table])
    stated_weighting = reshaping.weighting_over(table, tables)
    is_tracking = any(re.search(r"(?i)\bNTA\b|nanosight", row.text) for row in tables[0].preamble)
    with telling_what_was_read(table):
        table = reshaping.under_numeric_header(table) if keys.header_line is None else table
        table, column = reshaping.unfolded(table, keys.column, account)
        table = reshaping.with_bin_edges(table)
        claimed, named = claimed_roles(table), table.columns_named(column) if column else []
        sized = size_columns(table, claimed, named, keys.sizes)
        table = reshaping.only_particles(table, sized[0], claimed, account)
        sizes = np.mean([table.numbers(column) for column in sized], axis=0)
        weighted, role = weight_columns(table, claimed, sized, sizes, named, keys, account)
        counts = np.sum([table.numbers(column) for column in weighted], axis=0) if weighted else None
        radii_nm = _radii_nm(table, sized, sizes, keys.sizes, is_tracking, account)
        _check(table, sizes, radii_nm, counts)
        if counts is not None:
            weighting = _weighting(table, weighted[0], role, keys.weighting, stated_weighting)
            source = table.title(weighted[0]) + (f", {len(weighted)} repeats pooled" if len(weighted) > 1 else "")
            counts = _by_number(radii_nm, counts, weighting, source, account)
        elif keys.weighting not in (None, headings.NUMBER):
            raise NanoalloyError(f"lists single particles, which have no shares by {keys.weighting}. Drop that key.")

    mean = np.average(radii_nm, weights=counts)
    spread = np.sqrt(np.average((radii_nm - mean) ** 2, weights=counts))
    rows = counted(sizes.size, "bin" if weighted else "particle")
    account.found = f"{rows}, mean diameter {2 * mean:.4g} nm, standard deviation {2 * spread:.3g} nm"
    return (radii_nm, np.ones_like(sizes) if counts is None else counts), account


def _radii_nm(
    table: Table, sized: list[int], sizes: np.ndarray, stated: str | None, is_tracking: bool, account: Account
) -> np.ndarray:
    label, source = table.label(sized[0]), " and ".join(map(table.title, sized))
    kind = headings.kind_of_size(label)
    if len(label) == 1 and kind and not stated:
        warn(f"Only the letter {label} says that the sizes on {table.place} are a {kind}. Confirm it with `sizes`.")
    elif kind in (None, headings.LENGTH) or len(label) == 1:
        kind = stated or (headings.DIAMETER if is_tracking else None)  # particle tracking gives diameters
    if kind is None:
        raise NanoalloyError("does not say what its sizes are. Settle it with the key `sizes`: radius or diameter.")
    if stated and kind not in (stated, headings.AREA):
        raise NanoalloyError(f"has the header {label!r}, but `sizes` says {stated}. Correct one of them.")
    unit = unit_in(re.sub("[²³]", "", label))
    if unit not in (None, "nm") or re.search(r"(?i)pixel|(?<![a-z])(px|[cm]m)(?![a-z])", label):
        raise NanoalloyError(f"has sizes in another unit ({label}). Convert them to nm.")
    if kind != headings.AREA:
        account.how.append(f"{kind} in nm from {source}")
        return sizes if kind == headings.RADIUS else sizes / 2
    account.how.append(f"diameters of circles with the area in {source}, in nm²")
    if not unit and sizes.size > 4 and are_whole(sizes):
        warn(f"{source} holds whole numbers, as areas in pixels are, but is read as nm². Check the image's scale.")
    return np.sqrt(np.abs(sizes) / np.pi)


def _weighting(table: Table, column: int, role: str, stated: str | None, in_title: str | None) -> str:
    """What the shares in this column are by: as the user has `stated`, or its header, or the text over the table."""
    label = table.title(column)
    labelled = role if role in (headings.VOLUME, headings.INTENSITY) else headings.weighting_in(label)
    if stated and labelled and stated != labelled:
        raise NanoalloyError(f"has the header {label!r}, but `weighting` says {stated}. Correct one of them.")
    weighting = stated or labelled or headings.weighting_in(table.above[column]) or in_title
    if weighting is None and re.search(r"(?i)\b[dr]\.nm|hydrodyn|\bdls\b", " ".join(table.names + table.units)):
        raise NanoalloyError(
            f"does not say what the shares in {label} are by. Settle it with the key `weighting`: number, volume "
            "or intensity."
        )
    if not stated and weighting in (headings.VOLUME, headings.INTENSITY):
        warn(
            f"{label} is a distribution by {weighting}. It is divided by the size to the power {_POWERS[weighting]} "
            "to give numbers of particles, which magnifies any noise at small sizes. Prefer the distribution by number."
        )
    return weighting or headings.NUMBER


def _by_number(radii_nm: np.ndarray, shares: np.ndarray, weighting: str, source: str, account: Account) -> np.ndarray:
    if not (power := _POWERS[weighting]):
        account.how.append(f"counts from {source}")
        return shares
    account.how.append(f"shares by {weighting} from {source}, divided by d^{power}")
    numbers = np.divide(shares, radii_nm**power, out=np.zeros_like(shares), where=shares > 0)
    return 100 * numbers / numbers.sum()


def _check(table: Table, sizes: np.ndarray, radii_nm: np.ndarray, counts: np.ndarray | None) -> None:
    """Refuse what cannot be sizes, and warn of what hardly can. `sizes` are as the file has them."""
    weights = np.ones_like(sizes) if counts is None else counts
    is_possible = (_POSSIBLE_RADII_NM[0] <= radii_nm) & (radii_nm < _POSSIBLE_RADII_NM[1])
    if (bad := (weights < 0) | (sizes < 0) | ((weights > 0) & ~is_possible)).any():
        line = table.rows[bad.argmax()].line
        raise NanoalloyError(f"line {line}: sizes must be from 0.01 to 100,000 nm, and counts not negative. Mend it.")
    if not weights.any():
        raise NanoalloyError("counts no particles. Check the column of counts.")
    if (mean_nm := np.average(radii_nm, weights=weights)) < _ATOM_RADIUS_NM:
        warn(
            f"The mean diameter on {table.place} is {2 * mean_nm:.2g} nm, less than an atom's. Check that it is in nm."
        )
    if weights[0] > 0 and (counts is None or not are_ordered(sizes)) and is_first_an_outlier(sizes):
        warn(
            f"Line {table.rows[0].line}: {sizes[0]:g} is far from all the other sizes, but is counted. If it is a "
            "heading, leave it out with the key `lines` or `header_line`."
        )
    if counts is None and _are_a_curve(sizes):
        warn(f"The numbers on {table.place} form a smooth curve, as a spectrum does, but are read as single particles.")


def _are_a_curve(sizes: np.ndarray) -> bool:
    """From one particle to the next, sizes jump by about their standard deviation, unless they were sorted."""
    steps = np.diff(sizes)
    rise_and_fall = sizes.size > 20 and min(np.mean(steps > 0), np.mean(steps < 0)) > 0.2
    return bool(rise_and_fall and np.abs(steps).mean() < 0.2 * sizes.std())
