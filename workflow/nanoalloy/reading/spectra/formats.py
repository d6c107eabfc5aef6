"""From a file to its traces, by its format: JCAMP-DX, VISIONlite, or tables."""

from functools import partial

import numpy as np

from nanoalloy.errors import NanoalloyError
from nanoalloy.reading.account import Account
from nanoalloy.reading.options import Keys
from nanoalloy.reading.spectra.jcamp_dx import is_jcamp, jcamp_traces
from nanoalloy.reading.spectra.layouts import traces_in
from nanoalloy.reading.spectra.orientation import numeric_headers
from nanoalloy.reading.spectra.traces import Trace, unread_cells
from nanoalloy.reading.tables.cells import rough_value
from nanoalloy.reading.tables.parsing import parse_tables
from nanoalloy.reading.text import decode, once_per_content


def has_own_format(content: bytes) -> bool:
    """Whether a file's `content` is in a format that only spectra have."""
    return is_jcamp(content) or _is_visionlite(content)


@once_per_content
def traces_of(content: bytes, keys: Keys) -> tuple[list[Trace], Account]:
    """The traces in the file of a study's block, and how they were found. Keys that place a table make it one."""
    if has_own_format(content) and not (keys.lines or keys.columns or keys.header_line is not None):
        text = decode(content, is_data=True)
        return jcamp_traces(text) if is_jcamp(content) else _visionlite_traces(text)
    tables = parse_tables(content, keys, partial(numeric_headers, samples_in=keys.samples_in))
    return traces_in(tables, keys.samples_in)


def _is_visionlite(content: bytes) -> bool:
    return b"sinacsa" in content[:40].replace(b"\0", b"")  # in any encoding


def _visionlite_traces(text: str) -> tuple[list[Trace], Account]:
    """Its files (.dsp) give the wavelengths' range at the top, and then only the values."""
    lines = [line.strip() for line in text.split("\n")]
    name, unit, first, last, _step, count, quantity = (lines + [""] * 10)[3:10]
    start = lines.index("#DATA") + 1 if "#DATA" in lines else len(lines)
    filled = np.array([i for i in range(start, len(lines)) if lines[i]])
    y = np.array([rough_value(lines[i]) for i in filled])
    x = np.linspace(rough_value(first), rough_value(last), y.size)
    if not 1 < y.size == rough_value(count) or np.isnan(x).any():
        raise NanoalloyError(
            f"is a spectrum with no column of wavelengths, and its {y.size} values do not fit the range and the count "
            "on lines 6 to 9. Export it from VISIONlite as CSV."
        )
    unread = unread_cells([lines[i] for i in filled], y)
    trace = Trace("", x, y, filled + 1, unit, "", quantity, unread, title=name.removesuffix(".dsp"))
    return [trace], Account(how=["VISIONlite, with the wavelengths from lines 6 to 9"])
