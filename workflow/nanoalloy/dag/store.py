"""The cache's files: a zip for each batch, with one entry for each case's outcome, named by its key.

An entry is a line of JSON, then the raw arrays of the value's fields. Zip gives random access and a checksum.
"""

import json
import zipfile
from collections.abc import Iterable
from contextlib import ExitStack
from dataclasses import fields
from functools import cache, lru_cache
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

import numpy as np

from nanoalloy.dag.files import atomically
from nanoalloy.dag.plan import Plan
from nanoalloy.errors import NanoalloyError
from nanoalloy.steps.pipeline import STEPS, Outcome

FORMAT = b"nanoalloy cache 1"
_DAMAGE = (zipfile.BadZipFile, OSError, EOFError, KeyError, ValueError, RuntimeError)


def write_batch(path: Path, outcomes: Iterable[tuple[str, Outcome]]) -> None:
    with atomically(path) as temporary, zipfile.ZipFile(temporary, "w") as archive:
        archive.comment = FORMAT
        for key, outcome in outcomes:
            values = [] if outcome.failure else [getattr(outcome.value, f.name) for f in fields(outcome.value)]
            arrays = [np.asarray(value) for value in values]
            header = [outcome.failure, outcome.warnings, [(array.dtype.str, array.shape) for array in arrays]]
            content = b"".join([json.dumps(header).encode(), b"\n", *(array.tobytes() for array in arrays)])
            archive.writestr(zipfile.ZipInfo(key), content)


def sound_keys(path: Path, wanted: Iterable[str]) -> list[str] | None:
    """Those of the `wanted` keys that a batch holds; None if it is damaged or of another format."""
    try:
        with zipfile.ZipFile(path) as archive:
            held = set(archive.namelist())
            keys = [key for key in wanted if key in held]
            return None if archive.comment != FORMAT or (keys and archive.testzip()) else keys
    except _DAMAGE:
        return None


class Cache(ExitStack):
    """Reads outcomes by step and key."""

    def __init__(self, plan: Plan) -> None:
        super().__init__()
        self._plan = plan
        self._open = cache(lambda path: self.enter_context(zipfile.ZipFile(path)))
        self.read = lru_cache(16)(self._read)

    def _read(self, step: str, key: str) -> Outcome:
        path = self._plan.output / self._plan.batch_of(step, key)
        try:
            header, _, raw = self._open(path).read(key).partition(b"\n")
        except _DAMAGE:
            raise NanoalloyError(f"The cached file {path} is damaged or gone. Run again to recompute it.") from None
        failure, warnings, layout = json.loads(header)
        if failure:
            return Outcome(failure=failure)
        values: list[Any] = []
        memory, offset = bytearray(raw), 0
        for dtype, shape in layout:
            array = np.ndarray(shape, dtype, memory, offset)
            values.append(array if shape else array.item())
            offset += array.nbytes
        return Outcome(resolve_name(STEPS[step].result)(*values), warnings=warnings)
