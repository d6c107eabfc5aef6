"""From a file of spectra to the absorbance of each sample against wavelength in nm."""

import math
import re
from collections import defaultdict
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from nanoalloy.errors import NanoalloyError, about, warn
from nanoalloy.reading import wavelengths
from nanoalloy.reading.account import Account, counted, listed
from nanoalloy.reading.options import Keys
from nanoalloy.reading.spectra.formats import traces_of
from nanoalloy.reading.spectra.points import SATURATED_ABSORBANCE, doubts_about, usable_points
from nanoalloy.reading.spectra.roles import BLANK
from nanoalloy.reading.spectra.samples import samples_among
from nanoalloy.reading.spectra.traces import Trace, as_absorbance, place_of, quantity_in
from nanoalloy.reading.tables import words
from nanoalloy.reading.times import time_in_name

_SHORTEST_NM, _LONGEST_NM = 100.0, 50_000.0
_KEYS_OF_THE_EXPORT = ("quantity", "wavelength_unit", "samples_in", "decimal")
_PATH_IN_HEADING = re.compile(r"(?=[0.,]*[1-9])(\d+(?:[.,]\d+)?) ?mm [Aa]bs")  # not zero, and not mM
# NanoDrops write such headings. They measure through 0.2 mm or less if they must, and scale the reading up.
_SHORTEST_PATH_CM = 0.02
_LIKE_TRANSMITTANCES = (
    "the values are read as absorbances, but look like transmittances from 0 to 1. Settle it with the key `quantity`: "
    "absorbance or transmittance"
)


@dataclass(frozen=True, eq=False)
class Spectrum:
    """One sample's measured absorbance."""

    name: str
    wavelength_nm: np.ndarray  # (n,), ascending
    absorbance: np.ndarray  # (n,)
    time_s: float | None = None  # where its name, its scan's title or a column gives one
    is_blank: bool = False  # named as a baseline or a solvent
    path_cm: float | None = None  # of the light, where its heading states one
    saturated_above: float = SATURATED_ABSORBANCE  # higher where the instrument has scaled up from a short path


def read_spectra(source: object) -> list[Spectrum]:
    """The samples in the file of `source`, a block of a study, as its keys `column` and `blank` ask for them."""
    return understand_spectra(source)[0]


def read_spectrum(source: object) -> Spectrum:
    """The one sample of `source`, as `read_spectra` reads it. Several are refused."""
    first, *others = read_spectra(source)
    if others:
        file, names = Keys.of(source).file, listed((spectrum.name for spectrum in (first, *others)), 30)
        raise NanoalloyError(f"{file}: holds several samples. Name one with the key `column`: {names}.")
    return first


def understand_spectra(source: object) -> tuple[list[Spectrum], Account]:
    """What `read_spectra` returns for `source`, and an account of how it was read."""
    keys = Keys.of(source)
    spectra, account = _as_measured(keys)
    if (blank := getattr(source, "blank", None)) is not None:
        with about(f"{keys.file}: blank"):
            spectra = _less_blank(spectra, blank, keys, account)
    low, high = min(s.wavelength_nm[0] for s in spectra), max(s.wavelength_nm[-1] for s in spectra)
    account.found = f"{counted(len(spectra), 'sample')} ({listed(s.name for s in spectra)}), {low:g} to {high:g} nm"
    if times_s := [spectrum.time_s for spectrum in spectra if spectrum.time_s is not None]:
        account.found += f", at {min(times_s):g}" + (f" to {max(times_s):g} s" if len(set(times_s)) > 1 else " s")
    return spectra, account


def light_path_cm(spectrum: Spectrum, given_cm: float | None) -> float:
    """The light's path in cm: the user's `given_cm`, or else what the heading of `spectrum` states, or else 1."""
    if given_cm is None:
        if spectrum.path_cm not in (None, 1):
            warn(f"{spectrum.name}: the path is taken as {spectrum.path_cm:g} cm, as its heading states.")
        return spectrum.path_cm or 1.0
    if spectrum.path_cm is not None and not math.isclose(spectrum.path_cm, given_cm):
        warn(
            f"{spectrum.name}: its heading states a path of {10 * spectrum.path_cm:g} mm, but {given_cm:g} cm is "
            f"used. If the heading is right, give path_cm: {spectrum.path_cm:g}."
        )
    return given_cm


def _less_blank(spectra: list[Spectrum], blank: object, keys: Keys, account: Account) -> list[Spectrum]:
    """`blank` is the name of a sample in the file of `keys`, or the block of another file."""
    if isinstance(blank, str):
        (baseline,), _ = _as_measured(keys._replace(column=blank), f"{blank!r} names no other file, and in this one")
        spectra = [spectrum for spectrum in spectra if spectrum.name != baseline.name]
        if not spectra:
            raise NanoalloyError(f"{blank!r} is the only sample that is read. Name another sample, or another file.")
        account.how.append(f"less the blank {baseline.name}")
    else:
        # The blank was exported as its samples were, unless its own keys say otherwise.
        own = Keys.of(blank)
        own = own._replace(**{key: getattr(own, key) or getattr(keys, key) for key in _KEYS_OF_THE_EXPORT})
        measured, _ = _as_measured(own)
        baseline, *others = [spectrum for spectrum in measured if spectrum.is_blank] or measured
        if others:
            raise NanoalloyError(
                f"{own.file} holds several samples ({listed(s.name for s in (baseline, *others))}). Name one in a "
                f"study or in Python, as blank: {{file: {Path(own.file).name}, column: {baseline.name}}}."
            )
        account.how.append(f"less the blank {baseline.name} of {Path(own.file).name}")
    return [_difference(spectrum, baseline) for spectrum in spectra]


def _difference(sample: Spectrum, blank: Spectrum) -> Spectrum:
    """At the sample's wavelengths. The blank is interpolated between its own, and never carried beyond them."""
    nm = sample.wavelength_nm
    absorbance = sample.absorbance - np.interp(nm, blank.wavelength_nm, blank.absorbance, np.nan, np.nan)
    is_covered = np.isfinite(absorbance)
    # A saturated reading would pass for a good one once the blank has brought it below the limit.
    is_hidden = (sample.absorbance > sample.saturated_above) & (absorbance <= sample.saturated_above)
    kept = is_covered & ~is_hidden
    spans = f"the blank spans {blank.wavelength_nm[0]:g} to {blank.wavelength_nm[-1]:g} nm"
    if kept.sum() < 2:
        raise NanoalloyError(
            f"{spans}, where {sample.name} has no usable readings. Measure both over the same wavelengths."
        )
    if not is_covered.all():
        warn(f"Only the wavelengths of both blank and sample are read: {spans}.")
    if is_hidden.any():
        warn(
            f"{sample.name}: {counted(is_hidden.sum(), 'point')} between {nm[is_hidden][0]:.0f} and "
            f"{nm[is_hidden][-1]:.0f} nm left out, as the detector was probably saturated there."
        )
    return replace(sample, wavelength_nm=nm[kept], absorbance=absorbance[kept].round(12))


def _as_measured(keys: Keys, subject: str = "") -> tuple[list[Spectrum], Account]:
    """Before any blank is subtracted. A sample's refusal starts with the `subject`, or else with the file."""
    traces, account = traces_of(keys._replace(column=None))  # parsed once for all of its samples
    with about(subject or keys.file):
        samples = samples_among(traces, keys, account)
        doubted: dict[str, list[str]] = defaultdict(list)
        spectra = [_spectrum(name, trace, keys, account, doubted) for name, trace in samples.items()]
    unlabelled = [name for name, trace in samples.items() if not (keys.quantity or trace.quantity)]
    transmitted = [name for name in unlabelled if samples[name].looks_transmitted()]
    if 2 * len(transmitted) > len(unlabelled):
        doubted[_LIKE_TRANSMITTANCES] = transmitted
    for doubt, names in doubted.items():
        warn(f"{listed(names)} on {place_of(*(samples[name] for name in names))}: {doubt}.")
    return spectra, account


def warn_of_saturation(spectrum: Spectrum, low_nm: float = 0.0, high_nm: float = np.inf) -> None:
    """Warn if `spectrum` has a saturated reading between `low_nm` and `high_nm`."""
    at = spectrum.wavelength_nm[spectrum.absorbance > spectrum.saturated_above]
    if (at := at[(low_nm <= at) & (at <= high_nm)]).size:
        warn(
            f"{spectrum.name}: the absorbance is above {spectrum.saturated_above:g} between {at[0]:.0f} and "
            f"{at[-1]:.0f} nm, where the detector is probably saturated. Dilute the sample, or leave that range out."
        )


def _spectrum(name: str, trace: Trace, keys: Keys, account: Account, doubted: dict[str, list[str]]) -> Spectrum:
    """The sample's name is added to `doubted` under each doubt about it."""
    quantity = keys.quantity or trace.quantity
    unit = keys.wavelength_unit or wavelengths.unit_in(trace.x_label)
    account.how += wavelengths.conversion(unit)
    if quantity in (None, "absorbance"):
        account.how.append(quantity or "values taken as absorbance")
    else:
        account.how.append(f"converted from {quantity}")
    label = trace.y_label if quantity_in(trace.y_label) else trace.stated
    if quantity == "absorbance" and words.MILLI.search(label):
        account.how.append("thousandths divided by 1000")
        trace = replace(trace, y=trace.y / 1000)

    usable = usable_points(name, trace, quantity, account)
    if usable.sum() < 2:
        raise NanoalloyError(f"{name} has fewer than two points. Check the export.")
    x, lines = trace.x[usable], trace.lines[usable]
    with about(f"{name} on {place_of(trace)}"):
        wavelength_nm = wavelengths.in_nm(x, unit)
        if (unit is None and x.min() < _SHORTEST_NM) or wavelength_nm.min() > _LONGEST_NM:
            raise NanoalloyError(
                f"an axis from {x.min():g} to {x.max():g} does not look like wavelengths. Give its unit with the "
                "key `wavelength_unit`; if each row is a spectrum, give `samples_in: rows`."
            )
        absorbance = as_absorbance(trace.y[usable], quantity)
        rows, averaged = wavelengths.ascending(wavelength_nm, lines, absorbance)
        for doubt in doubts_about(x, absorbance):
            doubted[doubt].append(name)
    if twice := listed(f"{nm:g}" for nm in averaged):
        warn(f"{name}: {twice} nm is given twice, as where detectors meet; the mean is used.")
    # A file's title, such as `Au, 10 min`, names the sample but says nothing of a time course or of a blank.
    time_s = time_in_name(trace.name) if trace.time_s is None else trace.time_s
    spectrum = Spectrum(name, rows[0], rows[1], time_s, is_blank=bool(BLANK.search(trace.name)))
    return _with_stated_path(spectrum, label, account)


def _with_stated_path(spectrum: Spectrum, heading: str, account: Account) -> Spectrum:
    if not (stated := _PATH_IN_HEADING.match(heading.strip())):
        return spectrum
    path_cm = float(stated[1].replace(",", ".")) / 10
    account.how.append(f"for a path of {stated[1]} mm")
    scaling = max(path_cm / _SHORTEST_PATH_CM, 1)
    return replace(spectrum, path_cm=path_cm, saturated_above=SATURATED_ABSORBANCE * scaling)
