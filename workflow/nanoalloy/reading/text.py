"""Opening a user's file, and its bytes as text, however it was saved."""

import codecs
import os
import re
import unicodedata
import warnings
from collections.abc import Callable
from copy import deepcopy
from functools import lru_cache
from pathlib import Path
from typing import TypeVar

from nanoalloy import limits
from nanoalloy.errors import NanoalloyError, about, warn
from nanoalloy.reading.options import Keys

T = TypeVar("T")
_MOST_REMEMBERED = 128  # a material may have 101 tables
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# No-break spaces and full-width digits become plain; zero-width marks and DOS's end-of-file mark go.
PLAIN_CHARACTERS = str.maketrans("\xa0\u202f\u2009０１２３４５６７８９．", "   0123456789.", "\ufeff\u200b\x1a")

# The page sets this to its folder. As a variable of the environment, it holds for workers and for a run's jobs too.
CONFINING_VARIABLE = "NANOALLOY_ONLY_FOLDER"


def check_confinement(path: Path) -> None:
    """Refuse a `path` that leads out of the page's folder, if this process works for the page."""
    if not (folder := os.environ.get(CONFINING_VARIABLE)):
        return
    if "\0" in str(path) or not Path(os.path.realpath(path)).is_relative_to(os.path.realpath(folder)):
        raise NanoalloyError(
            f"is outside {folder}, and the page works in that folder only. Copy the file there, or run the study "
            "with `nanoalloy run`."
        )


def read_bytes(path: Path, limit: int) -> bytes:
    """The content of the file at `path`, which may have at most `limit` bytes. Every user's file is opened here."""
    check_confinement(path)
    try:
        with path.open("rb") as file:
            content = file.read(limit + 1)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise NanoalloyError(
            f"cannot be read ({cause}). Check the path; in a study it is relative to the study."
        ) from None
    if len(content) > limit:
        raise NanoalloyError(f"is larger than the limit of {limit // 10**6} MB. Keep only the part that is needed.")
    return content


def once_per_content(parse: Callable[[bytes, Keys], T]) -> Callable[[object], T]:
    """Turn `parse(content, keys)` into a function of a study's block, which parses a file once for all cases.

    The file is read on every call and known by its bytes, as its size and times can survive an overwrite.
    Every caller gets the warnings, and a copy of the result. A refusal names the file.
    """

    @lru_cache(_MOST_REMEMBERED)
    def parsed(content: bytes, keys: Keys) -> tuple[T, list[warnings.WarningMessage]]:
        with warnings.catch_warnings(record=True, action="always") as raised:
            return parse(content, keys), raised

    def reader(source: object) -> T:
        keys = Keys.of(source)
        with about(keys.file):
            result, raised = parsed(read_bytes(Path(keys.file), limits.TABLE_BYTES), keys)
        for warning in raised:
            warnings.warn(warning.message, stacklevel=2)
        return deepcopy(result)

    return reader


def decode(content: bytes, is_data: bool = False) -> str:
    """A file's `content` as text with plain newlines. What is neither marked nor UTF-8 is taken as Windows-1252.

    If it `is_data`, NULs may pad fields to a fixed length, and names get one spelling of their accents.
    """
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    # In UTF-16 every other byte is zero; padding falls on even and odd bytes alike.
    more_at_odd = content[1::2].count(0) - content[::2].count(0)
    if encoding is None and abs(more_at_odd) > (len(content) - content.count(0)) // 2:
        encoding = "utf-16-le" if more_at_odd > 0 else "utf-16-be"
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding:
            raise NanoalloyError(f"is not a text file, or is damaged {encoding} text. Save it again.") from None
        text = content.decode("cp1252", errors="replace")
        if "\0" not in text and (garbled := re.search(r"[^\x00-\x7f]{2,}", text)):
            warn(f"A file is not UTF-8 and is read as Windows-1252, which gives {garbled[0][:20]!r}. Save it as UTF-8.")
    text = text.rstrip("\0") or text
    if is_data and "\0" in text and not re.search("[\1-\6\16-\31]", text):
        # Padding stands at the edge of a field. Within one, NULs are damage, and must not join two numbers.
        text = re.sub(r"(?<![\s,;\0])(?<!^)\0++(?=[^\s,;])", "\ufffd", text).replace("\0", "")
    if "\0" in text:
        raise NanoalloyError("is not a text file. Save it as plain text, in UTF-8.")
    text = unicodedata.normalize("NFC", text) if is_data else text
    return text.replace("\r\n", "\n").replace("\r", "\n").translate(PLAIN_CHARACTERS)
