"""What each trace of a file of spectra is. Its name makes a claim, and its values must bear that out."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from nanoalloy.reading import wavelengths
from nanoalloy.reading.spectra.traces import Trace
from nanoalloy.reading.tables import words
from nanoalloy.reading.tables.cells import is_word
from nanoalloy.reading.tables.words import END, START, Words

SAMPLE = "sample"
UNKNOWN = "role unknown"
RAW = "not an absorbance"
EMPTY = "fewer than two numbers"
DARK, REFERENCE = "dark signal", "reference signal"

BARE_QUANTITY = Words(rf"\W*(abs|a\.u|(?-i:AU)|od|t|transmi\w*(\W*t)?|(abs\w*\W*)?{words.MILLI.pattern}|)\W*")
ONLY_QUANTITY = Words(r"\W*(\d+ ?mm )?(abs|absorbance|extinction|od|transmi\w+|% ?t)\W*((a\.?u|od|abs|t)\W*)?")
BLANK = Words(rf"^\W*(base ?line|blank|blk|background|solvent|water|buffer|ref(erence)?){END}(\W*\d*\W*[a-z]?\W*)$")
_LARGEST_ABSORBANCE = 10.0  # what instruments write when no light arrives
_LARGEST_PERCENT = 200.0
_QUANTITIES = {
    "absorbance": Words(
        rf"{START}abs(orban(ce|z)|orption)?{END}|extin[ck]tion(?!\W*coef)|optical density|log\w*\W*1/t"
        rf"|^\W*(od|a\.?u\.?)\W*$|{words.MILLI.pattern}"
    ),
    "percent-transmittance": Words(rf"(?<!\d)% ?t{END}|{START}t ?[(\[]?%|transmi.*(%|percent)|(%|percent).*transmi"),
    "transmittance": Words(r"transmi(tt|ss)"),
    "other": Words(
        rf"reflect|^% ?r$|^r ?%$|counts|intensity|{START}scope{END}|irradiance|fluoresc|{START}rfu{END}|epsilon"
        "|coeffic"
    ),
}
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


def quantity_in(label: str) -> str | None:
    """What `label` names: absorbance, transmittance, percent-transmittance, or `other` such as counts."""
    return next((name for name, pattern in _QUANTITIES.items() if pattern.search(label)), None)


def quantity_of(trace: Trace) -> str | None:
    """What the file says that `trace` is, as `quantity_in` names it. A transmittance above 2 is in per cent."""
    letter = "transmittance" if _is_only_t(trace) else "absorbance" if trace.stated == "A" else None
    quantity = quantity_in(trace.y_label) or quantity_in(trace.stated) or letter
    return "percent-transmittance" if quantity == "transmittance" and (trace.y > 2).any() else quantity


def _is_only_t(trace: Trace) -> bool:
    return "t" in (trace.y_label.lower(), trace.stated.lower()) and not quantity_in(f"{trace.y_label} {trace.stated}")


def as_absorbance(y: np.ndarray, quantity: str | None) -> np.ndarray:
    """The values `y` (n,) of this `quantity` as absorbances. A = −log₁₀ T, which is NaN where no light passes."""
    if quantity not in ("transmittance", "percent-transmittance"):
        return y
    return np.log10(100 if quantity == "percent-transmittance" else 1) - np.log10(np.where(y > 0, y, np.nan))


def looks_transmitted(trace: Trace) -> bool:
    """Whether the values of `trace` look like a transmittance from 0 to 1.

    A sol absorbs least in the red, so its transmittance is highest there, and has dips where its absorbance has peaks.
    Gold rods absorb most in the red, but have gold's peak at 520 nm too.
    """
    known = np.isfinite(trace.x) & np.isfinite(trace.y)
    order = np.argsort(trace.x[known])
    x, y = trace.x[known][order], trace.y[known][order]
    if y.size < 2 or not 0.3 < y.max() <= 1.1:
        return False
    before, at_gold_peak, after = np.interp([470, 520, 580], x, y)
    if at_gold_peak > 1.05 * max(before, after):
        return False
    red_end = y[0] if wavelengths.unit_in(trace.x_label) in ("ev", "cm-1") else y[-1]
    return bool(red_end > 0.75 * y.max() or np.median(y) > 0.85 * y.max())


def roles_of(traces: list[Trace], quantity: str | None) -> list[str]:
    """For each of the `traces`, `SAMPLE` or why it is none. `quantity` is what the user says that the samples are."""
    scans = defaultdict(list)
    for trace in traces:
        scans[trace.group].append(trace)
    roles = {}
    for scan in scans.values():
        is_annotated = any(ONLY_QUANTITY.fullmatch(trace.y_label) or _DARK.match(trace.header) for trace in scan)
        samples: list[Trace] = []
        for trace in scan:
            neighbour = samples[-1] if samples else next((other for other in scan if other is not trace), None)
            roles[trace] = _by_name(trace, neighbour, is_annotated) or by_values(trace, quantity, len(scan) > 1)
            samples += [trace] if roles[trace] == SAMPLE else []
        quantities = {trace: quantity_of(trace) for trace in samples}
        absorbances = [trace for trace in samples if quantities[trace] in (None, "absorbance")]
        for trace in samples:
            if quantities[trace] == "other" and set(quantities.values()) - {None, "other"}:
                roles[trace] = RAW
            elif trace not in absorbances and any(_is_the_same(trace, other) for other in absorbances):
                roles[trace] = "the same sample as a transmittance"
    return [roles[trace] for trace in traces]


def is_in_doubt(trace: Trace, traces: list[Trace]) -> bool:
    """Whether `trace` names no quantity, though another of the `traces` of its scan is headed by nothing else."""
    beside = (other.y_label for other in traces if other.group == trace.group)
    return quantity_of(trace) is None and any(map(ONLY_QUANTITY.fullmatch, beside))


def _high(trace: Trace) -> float:
    """A value that few points exceed."""
    return float(np.nanpercentile(np.abs(trace.y), 90, method="lower"))


def _by_name(trace: Trace, neighbour: Trace | None, is_annotated: bool) -> str | None:
    """Samples are also named `80 °C`, `Std 1`, `Sigma` or `grown in the dark`, so the values must bear a name out."""
    y, header = trace.y[np.isfinite(trace.y)], trace.header
    if y.size < max(2, sum(map(is_word, set(trace.unread.values())))):
        return EMPTY
    is_flat, steps = np.ptp(y) <= 0.2 * np.abs(y).max(), np.diff(y)
    are_counts = _high(trace) > (_LARGEST_ABSORBANCE if quantity_of(trace) in (None, "other") else _LARGEST_PERCENT)
    is_no_sol = is_flat or is_annotated or _high(trace) < 0.05
    for role, pattern in ((DARK, _DARK), (REFERENCE, _REFERENCE)):
        if (pattern.search(header) and are_counts) or (pattern.match(header) and is_no_sol):
            return role
    if quantity_in(header) in (None, "other"):
        is_t = header.lower() == "t" and neighbour is not None
        is_temperature = words.TEMPERATURE.search(header) or (is_t and is_flat)
        if _ONLY_TEMPERATURE.fullmatch(header) or (is_temperature and np.median(y) > 4):
            return "temperature"
        is_time = is_t or (words.TIME.search(header) and not any(map(str.isdigit, header)))
        if is_time and ((steps >= 0).all() or (steps <= 0).all()):
            return "time"
        if _SETTING.search(header) or (words.WAVELENGTH.match(header) and not trace.stated):
            return "a setting or another axis"
        if words.NUMBERING.search(header) and y.size > 3 and (np.abs(steps) == 1).all():
            return "row numbers"
    if neighbour and words.SPREAD.search(header) and np.isfinite(neighbour.y).any():
        is_small = not words.SPREAD.search(neighbour.header) and _high(trace) < _high(neighbour) / 4
        is_its_own = len(neighbour.header) > 1 and neighbour.header.lower() in header.lower()
        if _SURELY_SPREAD.search(header) or is_small or (is_its_own and not words.SPREAD.search(neighbour.header)):
            return "standard deviation"
    return None


def by_values(trace: Trace, stated: str | None, has_other_traces: bool = False) -> str:
    """`SAMPLE` if the values of `trace` can be what the file says, or the user has `stated`; or else why not.

    Beside other traces, a constant is more likely a setting than a sample.
    """
    labelled, y = quantity_of(trace), trace.y[np.isfinite(trace.y)]
    if y.size < 2:
        return EMPTY
    if stated:
        return SAMPLE
    is_high = _high(trace) > _LARGEST_ABSORBANCE
    if labelled == "other" or (labelled == "percent-transmittance" and _high(trace) > _LARGEST_PERCENT):
        return RAW
    if _is_only_t(trace) and not (is_high or looks_transmitted(trace)):
        return UNKNOWN
    is_setting = (
        has_other_traces and y.size > 4 and np.ptp(y) == 0 and y[0] >= 1 and not words.WELL.fullmatch(trace.name)
    )
    return UNKNOWN if labelled is None and (is_high or is_setting) else SAMPLE


def _is_the_same(transmitted: Trace, absorbed: Trace) -> bool:
    share = transmitted.y / (100 if quantity_of(transmitted) == "percent-transmittance" else 1)
    return share.size == absorbed.y.size and not (np.abs(share - 10.0 ** -absorbed.y.clip(-10)) > 0.015).any()


def from_raw_signals(traces: list[Trace], roles: list[str]) -> Trace | None:
    """T = (sample − dark) / (reference − dark), if the `traces` with these `roles` are just those three signals."""
    by_role = {role if role in (DARK, REFERENCE) else RAW: trace for trace, role in zip(traces, roles, strict=True)}
    if not len(traces) == len(by_role) == 3 or not _SIGNAL.search(by_role[RAW].header):
        return None
    sample, dark, reference = by_role[RAW], by_role[DARK], by_role[REFERENCE]
    if not all(np.array_equal(sample.x, other.x) for other in (dark, reference)):
        return None
    light = reference.y - dark.y
    return replace(sample, name="", y=100 * (sample.y - dark.y) / np.where(light > 0, light, np.nan), y_label="%T")
