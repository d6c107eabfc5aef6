"""What each trace of a file of spectra is. Its name makes a claim, and its values must bear that out."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from nanoalloy.reading.sequences import never_turn
from nanoalloy.reading.spectra.traces import ONLY_QUANTITY, Trace, quantity_in
from nanoalloy.reading.tables import words
from nanoalloy.reading.tables.cells import is_word
from nanoalloy.reading.tables.words import END, START, Words

SAMPLE = "sample"
UNKNOWN = "role unknown"
RAW = "not an absorbance"
EMPTY = "fewer than two numbers"
DARK, REFERENCE = "dark signal", "reference signal"

BLANK = Words(rf"^\W*(base ?line|blank|blk|background|solvent|water|buffer|ref(erence)?){END}(\W*\d*\W*[a-z]?\W*)$")
_LARGEST_ABSORBANCE = 10.0  # what instruments write when no light arrives
_LARGEST_PERCENT = 200.0
NOISE_ABSORBANCE = 0.05  # a blank is all noise, but stays below this
_FLAT = 0.2  # values that vary by less than this share have no band
_COLDEST = 4  # a temperature is above this in °C, and an absorbance is below it
_LARGEST_SPREAD = 0.25  # a standard deviation is below this share of its sample's values
_SAME_TRANSMITTANCE = 0.015  # allows for values that are rounded to two digits
_OF_A_SIGNAL = r"([\W_]*(spectrum|signal|counts?|intensity|scan|data|current|raw))*\W*$"
_DARK = Words(rf"{START}(dark|dunkel){_OF_A_SIGNAL}")
_REFERENCE = Words(rf"{START}(ref(eren[cz]e?)?|white|lamp|i_?0){_OF_A_SIGNAL}")
_SIGNAL = Words(rf"^\W*(sample|signal|raw|i){_OF_A_SIGNAL}")
_ONLY_TEMPERATURE = Words(r"\W*(temp(erat\w*)?\W*(deg)?\W*[cfk]?|t?\W*[°º]c)\W*")
_SURELY_SPREAD = Words(rf"({START}(sd|stdev|stddev|dev|error){END}|deviation|uncertaint|±|\+/-)(?![ _-]*\d)")
_SETTING = Words(
    r"^\W*(path\W*length|dilution|gain|slit|bandwidth|ph|conc|concentration|flags?|status|weights?|excitation"
    r"|integration|date)(\W*(factor|width|time|wavelength))?\W*([(\[].*|[cmn]m)?$"
)


def roles_of(traces: list[Trace], quantity: str | None) -> dict[Trace, str]:
    """For each of the `traces`, `SAMPLE` or why it is none. `quantity` is what the user says that the samples are."""
    roles: dict[Trace, str] = {}
    scans = defaultdict(list)
    for trace in traces:
        scans[trace.scan].append(trace)
    for scan in scans.values():
        is_annotated = any(ONLY_QUANTITY.fullmatch(trace.y_label) or _DARK.match(trace.header) for trace in scan)
        samples: list[Trace] = []
        for trace in scan:
            neighbour = samples[-1] if samples else next((other for other in scan if other is not trace), None)
            roles[trace] = _by_name(trace, neighbour, is_annotated) or by_values(trace, quantity, len(scan) > 1)
            if roles[trace] == SAMPLE:
                samples.append(trace)
        absorbances = [trace for trace in samples if trace.quantity in (None, "absorbance")]
        for trace in samples:
            if trace.quantity == "other" and any(other.quantity not in (None, "other") for other in samples):
                roles[trace] = RAW
            elif trace not in absorbances and any(_is_the_same(trace, other) for other in absorbances):
                roles[trace] = "the same sample as a transmittance"
    return {trace: roles[trace] for trace in traces}


def is_in_doubt(trace: Trace, traces: list[Trace]) -> bool:
    """Whether `trace` names no quantity, though another of the `traces` of its scan is headed by nothing else."""
    beside = (other.y_label for other in traces if other.scan == trace.scan)
    return trace.quantity is None and any(map(ONLY_QUANTITY.fullmatch, beside))


def _by_name(trace: Trace, neighbour: Trace | None, is_annotated: bool) -> str | None:
    """Samples are also named `80 °C`, `Std 1`, `Sigma` or `grown in the dark`, so the values must bear a name out.

    A scan `is_annotated` if its headings are of quantities and signals, and not of samples.
    """
    y, header = trace.y[np.isfinite(trace.y)], trace.header
    if y.size < max(2, sum(map(is_word, set(trace.unread.values())))):
        return EMPTY
    is_flat = np.ptp(y) <= _FLAT * np.abs(y).max()
    are_counts = trace.high_value > (_LARGEST_ABSORBANCE if trace.quantity in (None, "other") else _LARGEST_PERCENT)
    is_no_sol = is_flat or is_annotated or trace.high_value < NOISE_ABSORBANCE
    for role, pattern in ((DARK, _DARK), (REFERENCE, _REFERENCE)):
        if (pattern.search(header) and are_counts) or (pattern.match(header) and is_no_sol):
            return role
    if quantity_in(header) in (None, "other"):
        is_t = header.lower() == "t" and neighbour is not None
        is_temperature = words.TEMPERATURE.search(header) or (is_t and is_flat)
        if _ONLY_TEMPERATURE.fullmatch(header) or (is_temperature and np.median(y) > _COLDEST):
            return "temperature"
        is_time = is_t or (words.TIME.search(header) and not any(map(str.isdigit, header)))
        if is_time and never_turn(y):
            return "time"
        if _SETTING.search(header) or (words.WAVELENGTH.match(header) and not trace.stated):
            return "a setting or another axis"
        if words.NUMBERING.search(header) and y.size > 3 and (np.abs(np.diff(y)) == 1).all():
            return "row numbers"
    return "standard deviation" if neighbour and _is_spread_of(trace, neighbour) else None


def _is_spread_of(trace: Trace, neighbour: Trace) -> bool:
    """A word such as `Std` must stand over small values, or beside the neighbour's name."""
    if not (words.SPREAD.search(trace.header) and np.isfinite(neighbour.y).any()):
        return False
    is_small = trace.high_value < _LARGEST_SPREAD * neighbour.high_value
    is_its_own = len(neighbour.header) > 1 and neighbour.header.lower() in trace.header.lower()
    is_likely = (is_small or is_its_own) and not words.SPREAD.search(neighbour.header)
    return is_likely or bool(_SURELY_SPREAD.search(trace.header))


def by_values(trace: Trace, stated: str | None, has_other_traces: bool = False) -> str:
    """`SAMPLE` if the values of `trace` can be what the file says, or the user has `stated`; or else why not.

    Beside other traces, a constant is more likely a setting than a sample.
    """
    y = trace.y[np.isfinite(trace.y)]
    if y.size < 2:
        return EMPTY
    if stated:
        return SAMPLE
    is_high = trace.high_value > _LARGEST_ABSORBANCE
    if trace.quantity == "other" or (trace.quantity == "percent-transmittance" and trace.high_value > _LARGEST_PERCENT):
        return RAW
    if trace.is_headed_only_t and not (is_high or trace.looks_transmitted()):
        return UNKNOWN
    is_constant = y.size > 4 and np.ptp(y) == 0 and y[0] >= 1
    is_setting = has_other_traces and is_constant and not words.WELL.fullmatch(trace.name)
    return UNKNOWN if trace.quantity is None and (is_high or is_setting) else SAMPLE


def _is_the_same(transmitted: Trace, absorbed: Trace) -> bool:
    share = transmitted.y / (100 if transmitted.quantity == "percent-transmittance" else 1)
    return (
        share.size == absorbed.y.size
        and not (np.abs(share - 10.0 ** -absorbed.y.clip(-10)) > _SAME_TRANSMITTANCE).any()
    )


def from_raw_signals(roles: dict[Trace, str]) -> Trace | None:
    """T = (sample − dark) / (reference − dark), if the traces with these `roles` are just those three signals."""
    by_role = {role if role in (DARK, REFERENCE) else RAW: trace for trace, role in roles.items()}
    if not len(roles) == len(by_role) == 3 or not _SIGNAL.search(by_role[RAW].header):
        return None
    sample, dark, reference = by_role[RAW], by_role[DARK], by_role[REFERENCE]
    if not all(np.array_equal(sample.x, other.x) for other in (dark, reference)):
        return None
    light = reference.y - dark.y
    return replace(sample, name="", y=100 * (sample.y - dark.y) / np.where(light > 0, light, np.nan), y_label="%T")
