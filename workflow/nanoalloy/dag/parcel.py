"""A rule's parameter on its way to a script."""

import gc
import io
import pickle
import zlib
from types import SimpleNamespace
from typing import Any


class Parcel:
    """Arrives as the value itself. Snakemake writes parameters into the script's text, so thousands of cases travel
    compressed.

    Instances of the class `bare` arrive as their attributes alone, and the job need not import what defines them.
    """

    def __init__(self, value: Any, bare: type | None = None) -> None:
        self._value, self._bare = value, bare

    def __repr__(self) -> str:
        return repr(self._value)[:200]

    def __reduce__(self) -> tuple[Any, tuple[bytes]]:
        _Packer(packed := io.BytesIO(), self._bare).dump(self._value)
        return _unpacked, (zlib.compress(packed.getvalue(), 1),)


class _Attributes(SimpleNamespace):
    def __hash__(self) -> int:  # type: ignore[override]
        return hash(tuple(vars(self).values()))


class _Packer(pickle.Pickler):
    def __init__(self, file: io.BytesIO, bare: type | None) -> None:
        super().__init__(file)
        self._bare = bare

    def reducer_override(self, value: Any) -> Any:
        return (_Attributes, (), vars(value)) if self._bare and isinstance(value, self._bare) else NotImplemented


def _unpacked(packed: bytes) -> Any:
    gc.disable()  # nothing that is made here, the libraries included, is garbage
    try:
        return pickle.loads(zlib.decompress(packed))
    finally:
        gc.freeze()
        gc.enable()
