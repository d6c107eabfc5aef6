"""A tracer's curve: the measured distribution E(t) of residence times."""

import re

import numpy as np

from nanoalloy.errors import NanoalloyError, warn
from nanoalloy.reading import times
from nanoalloy.reading.account import Account, counted
from nanoalloy.reading.options import Keys
from nanoalloy.reading.tables import words
from nanoalloy.reading.tables.parsing import parse_tables
from nanoalloy.reading.tables.table import Table, account_of, only, telling_what_was_read
from nanoalloy.reading.tables.words import END, START, Words
from nanoalloy.reading.text import once_per_content

_DENSITY = Words(rf"^\W*e{END}|{START}rtd{END}|exit age")
_CUMULATIVE = Words(rf"^\W*f{END}|{START}cum")
_OF_THE_DAY = Words(rf"of (the )?day|clock|{START}date|stamp|uhrzeit")
# Any date, then h:mm:ss, then any AM or PM.
_CLOCK = re.compile(r"(?:[-\d/.]{6,10}[ T])?(\d+:\d\d:[\d.,]+)(?: ?[AP]M)?", re.IGNORECASE)
_NOISE = 0.05  # of the highest signal


def read_residence_times(source: object) -> tuple[np.ndarray, np.ndarray]:
    """The curve in the file of `source`, a study's `reactor`.

    Returns the times since the injection in s (n,), ascending, and E(t) (n,) in the file's scale, never below zero.
    """
    return understand_residence_times(source)[0]


@once_per_content
def understand_residence_times(content: bytes, keys: Keys) -> tuple[tuple[np.ndarray, np.ndarray], Account]:
    """What `read_residence_times` returns for a study's block, and an account of how it was read."""
    tables = parse_tables(content, keys)
    table = only(tables).upright()
    account = account_of(tables, [table])
    with telling_what_was_read(table):
        time_column, signal_column = _columns(table, keys.column, account)
        time_s, signal = _since_injection_s(table, time_column, account), table.numbers(signal_column)
    order = np.argsort(time_s, kind="stable")
    time_s, signal = time_s[order], signal[order]
    _check_pulse(time_s, signal, [table.rows[i].line for i in order])
    kept_s = np.unique(time_s.clip(0))  # without the baseline before the injection
    account.found = f"E(t) at {counted(kept_s.size, 'time')}, {kept_s[0]:g} to {kept_s[-1]:g} s"
    return (kept_s, np.interp(kept_s, time_s, signal.clip(0))), account


def _columns(table: Table, named: str | None, account: Account) -> tuple[int, int]:
    """The column of times, and that of the signal."""
    numeric = table.numeric_columns()
    headed = [c for c in numeric if words.TIME.search(table.label(c)) or table.names[c].lower() == "t"]
    headed.sort(key=lambda c: bool(_OF_THE_DAY.search(table.label(c)) or _DENSITY.search(table.label(c))))
    clocks = [c for c, cell in enumerate(table.rows[0].cells) if re.search(r"\d:\d\d", cell)]
    rising = numeric[:1] if len(numeric) > 1 and (np.diff(table.values(numeric[0])) > 0).all() else []
    time = (headed or rising or clocks or numeric)[0]
    others = [c for c in numeric if c != time]
    if named:
        signals = table.columns_named(named)
    else:
        signals = [c for c in others if not _CUMULATIVE.search(table.label(c))] or others
        signals = [c for c in signals if _DENSITY.search(table.label(c))] or signals
    if len(signals) != 1:
        raise NanoalloyError("needs times and one signal. Head them time_s and E, or give the key `column`.")
    account.how.append(f"times from {table.title(time)}, E from {table.title(signals[0])}")
    account.leave_out((table.title(c), "not needed") for c in others if c not in signals)
    return time, signals[0]


def _since_injection_s(table: Table, column: int, account: Account) -> np.ndarray:
    label, first = table.label(column), table.rows[0]
    clocks = [times.clock_s(clock[1]) for clock in map(_CLOCK.fullmatch, table.cells(column)) if clock]
    seconds = times.seconds_per_unit(re.sub(r"(?i)of (the )?day", "", label))
    if seconds is None and (table.values(column) < 1).all():
        seconds = times.seconds_per_unit(label)  # fractions of a day, as spreadsheets store times
    is_clock = len(clocks) == len(table.rows) and None not in clocks
    if is_clock:
        time_s = np.unwrap(np.array(clocks), period=12 * times.HOUR_S)  # a clock starts again at noon or at midnight
    elif ":" in first.cells[column]:
        raise NanoalloyError(f"has times such as {first.cells[column]!r}. Write all of them as h:mm:ss, or as numbers.")
    elif seconds:
        time_s = seconds * table.numbers(column)
    elif re.search(r"[(\[/]\s*\w", label):
        raise NanoalloyError(f"has times in an unknown unit ({label}). Give s, ms, min or h.")
    else:
        time_s = table.numbers(column)
        warn(f"The times ({table.title(column)}) have no unit, and are read as s. Head them time_s or time_min.")
    if time_s.min() >= times.HOUR_S and (is_clock or _OF_THE_DAY.search(label)):
        account.how.append(f"times of day, counted from line {first.line}")
        warn(
            f"Line {first.line}: {first.cells[column]} is a time of day, not a time since the injection. The times are "
            "counted from that line. If the tracer went in later, give its line with the key `lines`."
        )
        return (time_s - time_s.min()).round(6)
    return time_s


def _check_pulse(time_s: np.ndarray, signal: np.ndarray, lines: list[int]) -> None:
    """The response to a pulse starts near time zero and near zero signal, and falls to zero again."""
    if (repeated := np.flatnonzero(np.diff(time_s) == 0)).size:
        raise NanoalloyError(f"line {lines[repeated[0] + 1]} repeats an earlier time. Keep one of the two.")
    if time_s.size < 2 or not signal[time_s > 0].max(initial=0) > 0:
        raise NanoalloyError("needs two rows or more, and a signal above zero. For one time alone, use kind: plug.")
    share, lowest = signal / signal.max(), signal.argmin()
    if share[lowest] < -_NOISE:
        raise NanoalloyError(
            f"line {lines[lowest]}: at {time_s[lowest]:g} s, the signal is well below zero. Correct its baseline."
        )
    if (early := (time_s < 0) & (share > _NOISE)).any():
        raise NanoalloyError(
            f"line {lines[early.argmax()]} has tracer leaving before time zero. Count the times from the injection."
        )
    if share[0] < _NOISE and share[-1] > 1 - 2 * _NOISE:
        raise NanoalloyError(
            f"rises and stays up until line {lines[-1]}, like the response to a step, F(t). Give its derivative, E(t)."
        )
    if time_s[0] > np.ptp(time_s):
        warn(
            f"Line {lines[0]}: the tracer's times start at {time_s[0]:g} s, and go on for only {np.ptp(time_s):g} s. "
            "If they are times of day, or a logger's own, subtract the time of the injection."
        )
    if share[lowest] < 0:
        warn(f"Line {lines[lowest]}: the tracer's signal dips below zero. That is taken as noise, and as no flow.")
    # The signal of a stirred tank or of laminar flow does start at its peak.
    for end, verb, is_cut in ((0, "starts", 2 * _NOISE < share[0] < 1 - 2 * _NOISE), (-1, "ends", share[-1] > _NOISE)):
        if is_cut and time_s.size > 2:
            warn(
                f"Line {lines[end]}: the tracer's signal {verb} at {share[end]:.0%} of its peak, and what leaves "
                "outside the record is left out. Record for longer, or subtract the baseline."
            )
