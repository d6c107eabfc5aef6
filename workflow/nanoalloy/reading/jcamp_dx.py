"""JCAMP-DX, by the jcamp library."""

import io
import re
from contextlib import redirect_stdout

import numpy as np

from nanoalloy.errors import NanoalloyError

_DATA = r"(?m)^[ \t]*##(?:XYDATA|XYPOINTS)\s*="


def is_jcamp(content: bytes) -> bool:
    """In any encoding, with any line ends."""
    return bool(re.search(_DATA.encode(), content.replace(b"\0", b"").replace(b"\r", b"\n")))


def read_jcamp(text: str) -> tuple[np.ndarray, np.ndarray, str, str]:
    """x, y and their units."""
    import jcamp

    if len(re.findall(_DATA, text)) > 1:
        raise NanoalloyError("holds several JCAMP-DX blocks. Export each spectrum to its own file.")
    if re.search(r"(?m)^[^#\n]*[S-Zs]\d{5}", text):
        raise NanoalloyError("repeats a value more often than any spectrum would. Export it again.")
    if re.search(r"(?m)^[ \t]*##NPOINTS\s*=\s*\d{8}", text):
        raise NanoalloyError("claims more points than the limit of ten million. Export it again.")
    complaints = io.StringIO()
    try:
        with redirect_stdout(complaints):  # the library prints its checks
            block = jcamp.read(io.StringIO("\n".join(filter(None, map(str.strip, text.split("\n"))))))
        x, y = np.asarray(block["x"], dtype=float), np.asarray(block["y"], dtype=float)
    except Exception:  # it has no exception of its own
        raise NanoalloyError("is not readable as JCAMP-DX. Export it again, or as CSV.") from None
    if x.size != y.size or y.size != block.get("npoints", y.size) or "Y-Check" in complaints.getvalue():
        raise NanoalloyError("fails JCAMP-DX's own checks, so it is damaged or cut short. Export it again.")
    return x, y, str(block.get("xunits", "")), str(block.get("yunits", ""))
