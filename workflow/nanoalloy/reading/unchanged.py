"""Read a file once, however many cases name it."""

from collections.abc import Callable
from functools import lru_cache, wraps
from pathlib import Path
from typing import Any, TypeVar

T = TypeVar("T")


def while_unchanged(read: Callable[..., T]) -> Callable[..., T]:
    """Remember `read(path, *options)` until the file changes."""
    remembered = lru_cache(256)(lambda stamp, *arguments: read(*arguments))

    @wraps(read)
    def reader(path: Path, *options: Any) -> T:
        try:
            status = path.stat()
        except (OSError, ValueError):
            return read(path, *options)  # for its message
        return remembered((status.st_ctime_ns, status.st_mtime_ns, status.st_size), path, *options)

    return reader
