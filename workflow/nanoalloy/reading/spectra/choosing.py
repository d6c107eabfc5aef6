"""Which of a file's tables hold spectra, as against peaks, logs and the results of a plate."""

from typing import NamedTuple

import numpy as np

from nanoalloy.errors import NanoalloyError
from nanoalloy.reading.sequences import are_even
from nanoalloy.reading.spectra import plates
from nanoalloy.reading.spectra.orientation import SCANNED_NM, Across, are_nm, orient
from nanoalloy.reading.spectra.points import MANY_POINTS, NO_SPECTRUM
from nanoalloy.reading.tables import words
from nanoalloy.reading.tables.table import Table, largest, telling_what_was_read
from nanoalloy.reading.tables.words import END, START, Words

_RESULTS = Words(rf"peak|valley|{START}p/v{END}|summary|maxim")
_SURELY_PEAK = Words(rf"(lambda|λ|{START}l|wavelength)[\W_]*(max|peak|l?spr)|(peak|spr)[\W_]*(wavelength|position)")


class Oriented(NamedTuple):
    """A table that may hold spectra."""

    table: Table
    axes: Across | list[int]  # the wavelengths along its header, or the columns that hold them
    x: np.ndarray  # the distinct wavelengths, ascending
    is_named: bool  # whether its header shows that they are wavelengths


def tables_of_spectra(tables: list[Table], samples_in: str | None) -> tuple[list[Oriented], list[Table]]:
    """Those of a file's `tables` that hold spectra, and the file's own tables that they were made from.

    `samples_in` is the user's word on how they lie: "columns", "rows" or None.
    """
    plate, matrices = plates.joined_matrices(tables)
    longest = max(len(table.rows) for table in tables)
    found = []
    for table in filter(None, [plate, *(table for table in tables if not plates.is_matrix(table))]):
        axes = orient(table, samples_in)
        if isinstance(axes, Across):
            found.append(Oriented(table, axes, np.unique(axes.values), True))
        elif axes and len(table.numeric_columns()) > len(axes):
            x = np.unique(table.rough_values(axes[0]))
            is_named = bool(words.WAVELENGTH.search(table.label(axes[0])))
            if is_named or 2 * len(table.rows) >= longest or x[0] >= SCANNED_NM[0]:
                found.append(Oriented(table, axes, x, is_named))
    if not found:
        with telling_what_was_read(largest(tables)):
            raise NanoalloyError(
                "needs a column of wavelengths and one of absorbances, or wavelengths along the header. Head the "
                "wavelengths 'wavelength', or say how they lie with the key `samples_in`: columns or rows."
            )
    main = max(found, key=lambda one: (one.is_named and one.x.size > 2, one.x.size))
    if not isinstance(main.axes, Across):
        _refuse_peaks(main.table, main.axes[0], main.x)
    kept = [one for one in found if one is main or _is_another_scan(one, main.x)]
    return kept, [one.table for one in kept] + (matrices if kept[0].table is plate else [])


def _is_another_scan(other: Oriented, main_x: np.ndarray) -> bool:
    """As against a list of peaks, or a table of something else."""
    x = other.x
    if x.size == main_x.size and np.allclose(x, main_x, rtol=0.01):
        return True
    heading = [*other.table.names, *(row.text for row in other.table.preamble[-2:])]
    is_in_range = main_x[0] / 2 <= x[0] and x[-1] <= 2 * main_x[-1]
    is_long = x.size >= max(3, main_x.size / 2) or (x.size >= 4 and are_even(x))
    return bool(is_long and (is_in_range or other.is_named) and not any(map(_RESULTS.search, heading)))


def _refuse_peaks(table: Table, axis: int, x: np.ndarray) -> None:
    """Refuse a `table` with a column of peak wavelengths, unless its column `axis`, with values `x` (n,), is a scan."""
    peaks = [c for c in table.numeric_columns() if words.PEAK.search(table.names[c]) and are_nm(table.values(c)[:1])]
    # The peaks of a series of sizes may be as many and as even as a scan's wavelengths.
    is_series = axis in peaks and (_SURELY_PEAK.search(table.names[axis]) or _names_each_row(table))
    if is_series or (peaks and not (x.size >= MANY_POINTS and are_even(x))):
        raise NanoalloyError(f"is a table of peaks ({table.title(peaks[0])}, on {table.place}). {NO_SPECTRUM}")


def _names_each_row(table: Table) -> bool:
    texts = set(range(len(table.names))) - set(table.numeric_columns())
    return any(len(set(table.cells(column))) == len(table.rows) for column in texts)
