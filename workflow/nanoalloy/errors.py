"""Errors and warnings as users should meet them: in plain words, without a traceback."""

import errno
import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

INTERRUPTED = 130  # the exit status that shells give to Ctrl-C


class Fault(NamedTuple):
    """One thing that is wrong."""

    key: str  # a study's dotted key, or a file as the study names it; empty where neither is known
    words: str  # the cause and the remedy


class NanoalloyError(ValueError):
    """Something that the user can mend. The message names the file or key, the cause and the remedy.

    Args:
        message: The message.
        faults: The same in parts, where the keys are known.
    """

    def __init__(self, message: str = "", faults: Sequence[Fault] = ()) -> None:
        super().__init__(message)
        self.faults = tuple(faults) or (Fault("", message),)

    @property
    def keys(self) -> tuple[str, ...]:
        """The study's dotted keys that are wrong, where they are known."""
        return tuple(fault.key for fault in self.faults if fault.key)


def wrong_key(key: str, words: str) -> NanoalloyError:
    """The refusal of a study's dotted `key`. The page shows its `words` beside that field."""
    return NanoalloyError(f"{key}: {words}", [Fault(key, words)])


@contextmanager
def about(subject: object) -> Iterator[None]:
    """Put the file or key in front of any refusal raised inside, by this package, `emom` or `optics`."""
    try:
        yield
    except ValueError as error:
        if not is_refusal(error):
            raise
        if not isinstance(subject, Path):
            raise wrong_key(str(subject), str(error)) from None
        faults = error.faults if isinstance(error, NanoalloyError) and error.keys else ()  # of keys in that file
        raise NanoalloyError(f"{subject}: {error}", faults) from None


def is_refusal(error: Exception) -> bool:
    """Whether the error is meant for users, and not a fault in the code."""
    # By name, so that a growth job need not import optics, nor an optics job emom.
    return type(error).__name__ in ("NanoalloyError", "EmomError", "OpticsError")


@contextmanager
def plain_errors() -> Iterator[None]:
    """End the program with a message and status 1 on a refusal, or on trouble with the disk."""
    try:
        yield
    except (ValueError, OSError) as error:
        if isinstance(error, ValueError) and not is_refusal(error):
            raise
        print(f"Error: {describe(error)}", file=sys.stderr)
        raise SystemExit(1) from None


def describe(error: Exception) -> str:
    """The error as a message for users."""
    if not isinstance(error, OSError):
        return str(error) if is_refusal(error) else f"{type(error).__name__}: {error}"
    full = error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
    remedy = "Free some space" if full else "Check the path and its permissions"
    return (
        f"Cannot use {error.filename or 'the output folder'}: {error.strerror or error}. {remedy}, or choose "
        "another `output`, and run again."
    )


def warn(message: str) -> None:
    """Tell users of a doubt. A run gathers such messages, shows them last and stores them with its results."""
    warnings.warn(message, stacklevel=2)


@contextmanager
def collected_warnings() -> Iterator[list[str]]:
    """Gather the distinct warnings for users; the list is filled on leaving."""
    messages: list[str] = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        try:
            yield messages
        finally:
            messages += dict.fromkeys(str(w.message) for w in caught if w.category in (UserWarning, RuntimeWarning))
