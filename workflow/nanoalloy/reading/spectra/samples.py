"""Which of a file's traces are read as samples, and under which names."""

from dataclasses import replace

import numpy as np

from nanoalloy.errors import NanoalloyError, warn
from nanoalloy.reading.account import Account, listed, nearest
from nanoalloy.reading.options import Keys
from nanoalloy.reading.spectra import roles
from nanoalloy.reading.spectra.naming import UNNAMED, is_no_name
from nanoalloy.reading.spectra.traces import Trace, place_of, quantity_in
from nanoalloy.reading.tables import words

_LOWEST_ABSORBANCE = -1.0  # a wrong blank takes a spectrum below zero, but not so far


def samples_among(traces: list[Trace], keys: Keys, account: Account) -> dict[str, Trace]:
    """Those of the `traces` that are to be read, by name. `account` is told of the others."""
    if not (keys.quantity or keys.column):
        _refuse_permittivity(traces)
    role_of = roles.roles_of(traces, keys.quantity)
    if roles.SAMPLE not in role_of.values() and (computed := roles.from_raw_signals(role_of)):
        account.how.append("computed from the sample, dark and reference signals")
        traces, role_of = [computed], {computed: roles.SAMPLE}
    samples = _by_unique_name([trace for trace in traces if role_of[trace] == roles.SAMPLE])
    others = [trace for trace in traces if role_of[trace] != roles.SAMPLE]
    unknown = [trace for trace in others if role_of[trace] == roles.UNKNOWN]
    # Among many that look like per cent, the few that do not are more likely dark samples than absorbances.
    is_unclear = len(unknown) >= len(samples) and not any(trace.quantity for trace in samples.values())

    if keys.column is not None:
        name, trace = _named(keys.column, samples, others)
        # What the user names is read whatever its header says, if its values allow.
        role = roles.SAMPLE if name in samples else roles.by_values(trace, keys.quantity)
        if role != roles.SAMPLE:
            raise _not_an_absorbance(trace, role)
        return {name: trace}
    if not samples or is_unclear:
        if not traces:
            raise NanoalloyError("needs a column of wavelengths and one of absorbances. Check the export.")
        trace = next((t for t in others if role_of[t] in (roles.UNKNOWN, roles.RAW)), others[0])
        raise _not_an_absorbance(trace, role_of[trace])

    account.leave_out((_title(trace), role_of[trace]) for trace in others)
    if unknown:
        warn(
            f"{listed(map(_title, unknown))}: left out, as neither name nor values show an absorbance. To read one, "
            "give the keys `column` and `quantity`."
        )
    if lost := [_title(t) for t in others if role_of[t] == roles.EMPTY and _was_measured(t)]:
        warn(f"{listed(lost)}: left out, as fewer than two of its readings are numbers. Check the file.")
    if not keys.quantity and (doubtful := [n for n, trace in samples.items() if roles.is_in_doubt(trace, traces)]):
        warn(f"{listed(doubtful)}: read as an absorbance, though not headed as one. Choose with the key `column`.")
    return samples


def _refuse_permittivity(traces: list[Trace]) -> None:
    """A metal's ε′ is far below zero over most of the visible, which no absorbance is."""
    for trace in traces:
        is_unlabelled = not (trace.name or trace.quantity)
        if is_unlabelled and 4 * np.count_nonzero(trace.y < _LOWEST_ABSORBANCE) > trace.y.size:
            raise NanoalloyError(
                f"has no header, and a column on {place_of(trace)} goes down to {np.nanmin(trace.y):g}. "
                "That looks like optical constants (a permittivity), and not like spectra. Head the columns, as "
                "wavelength_nm, eps1 and eps2; or, for spectra, give the key `quantity`."
            )


def _was_measured(trace: Trace) -> bool:
    """Whether it has one reading, or an overflow. An empty well has neither."""
    return np.isfinite(trace.y).sum() == 1 or any(map(words.OVERFLOW.fullmatch, trace.unread.values()))


def _title(trace: Trace) -> str:
    return trace.name or trace.y_label or "an unnamed column"


def _not_an_absorbance(trace: Trace, role: str) -> NanoalloyError:
    place = f"{_title(trace)} on {place_of(trace)}"
    if role == roles.EMPTY:
        return NanoalloyError(f"{place} has fewer than two points. Check the export.")
    if role not in (roles.UNKNOWN, roles.RAW):
        return NanoalloyError(f"{place} is not a sample ({role}). Export the absorbance, or rename the column.")
    label = next(filter(quantity_in, (trace.y_label, trace.stated)), "unlabelled")
    return NanoalloyError(
        f"{place} ({label}, up to {np.nanmax(trace.y):g}) does not look like an "
        "absorbance. Settle it with the key `quantity`: absorbance, transmittance or percent-transmittance; or choose "
        "a sample with the key `column`."
    )


def _by_unique_name(traces: list[Trace]) -> dict[str, Trace]:
    if len(traces) == 1 and traces[0].title and is_no_name(traces[0].name):
        return {traces[0].title: replace(traces[0], aliases=(*traces[0].aliases, UNNAMED))}
    named: dict[str, Trace] = {}
    for position, trace in enumerate(traces, 1):
        stem = name = trace.name or (UNNAMED if len(traces) == 1 else f"sample {position}")
        copy = 1
        while name in named or name == "wavelength_nm":
            copy += 1
            name = f"{stem} ({copy})"
        named[name] = trace
    return named


def _named(wanted: str, samples: dict[str, Trace], others: list[Trace]) -> tuple[str, Trace]:
    """By its name, or else by anything else that heads it alone, in any letter case."""
    if wanted in samples:
        return wanted, samples[wanted]
    for candidates in (list(samples.items()), [(trace.name or UNNAMED, trace) for trace in others]):
        matches = [(n, t) for n, t in candidates if wanted.casefold() in map(str.casefold, (n, t.y_label, *t.aliases))]
        if len(matches) == 1:
            return matches[0]
    raise NanoalloyError(f"has no column {wanted!r}. {nearest(wanted, samples or map(_title, others))}")
