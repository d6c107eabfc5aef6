"""The spectra that a fit compares with, each with its flask and the moment at which it was taken."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from nanoalloy import limits
from nanoalloy.errors import NanoalloyError, about, warn, wrong_key
from nanoalloy.inverse.flasks import Differences, flasks_of
from nanoalloy.inverse.noise import between, usable_part
from nanoalloy.inverse.space import Space
from nanoalloy.model.optical.coverage import check_wavelengths
from nanoalloy.model.particles import synthesis_of
from nanoalloy.reading.account import nearest
from nanoalloy.reading.spectra.reader import Spectrum, light_path_cm, read_spectra, warn_of_saturation
from nanoalloy.study.actions import measures
from nanoalloy.study.case import Case
from nanoalloy.study.dotted import with_values
from nanoalloy.study.fit_keys import Fit, FittedSpectrum

_FEWEST_POINTS = 5


@dataclass(frozen=True, eq=False)
class Measurement:
    """One measured spectrum. `differences` are the keys in which its flask differs from the study's."""

    spectrum: Spectrum
    moment: float | str | None  # a time in s, the name of a protocol's `measure`, or None for the end
    in_series: bool = False
    differences: Differences = ()

    @property
    def name(self) -> str:
        name = self.spectrum.name
        if self.moment is None or self.moment == name:
            return name
        return f"{name} at {self.moment}" if isinstance(self.moment, str) else f"{name} at {self.moment:g} s"


def measurements(space: Space, fit: Fit, spectra: Sequence[Spectrum] | None = None) -> list[Measurement]:
    """From the files of `fit.spectra`, or from `spectra` in their place; cut to `fit.range_nm`."""
    check_wavelengths(space.first.optics, *fit.range_nm, "fit.range_nm")
    found = [_cut(Measurement(spectrum, _own_moment(space.first, spectrum)), fit) for spectrum in spectra or ()]
    for number, source in enumerate(fit.spectra if spectra is None else ()):
        with about(f"fit.spectra.{number}"):
            read = _read(space, source)
            with about(source.file):
                found += [_cut(measurement, fit) for measurement in read]
    if not found:
        raise wrong_key("fit.spectra", "it is missing. Name a file of measured spectra, as [{file: run.csv}].")
    if len(found) > limits.TIMES:
        raise wrong_key("fit.spectra", f"{len(found)} spectra are past the limit of {limits.TIMES}. Take fewer.")
    if not any(measurement.spectrum.absorbance.max() > 0 for measurement in found):
        raise wrong_key("fit.spectra", "no spectrum is anywhere above zero. Check the file and fit.range_nm.")
    return found


def by_flask(found: Sequence[Measurement]) -> dict[Differences, list[Measurement]]:
    """The measurements of each recipe, in the order in which the recipes first come."""
    flasks: dict[Differences, list[Measurement]] = {}
    for one in found:
        flasks.setdefault(one.differences, []).append(one)
    return flasks


def spectrum_within(spectrum: Spectrum, low_nm: float, high_nm: float, may_be_blank: bool = False) -> Spectrum:
    """The part between two wavelengths. It must rise above zero there, unless it `may_be_blank`."""
    inside = between(spectrum, low_nm, high_nm)
    if inside.absorbance.size < _FEWEST_POINTS:
        raise NanoalloyError(
            f"{spectrum.name} has {inside.absorbance.size} points from {low_nm:g} to {high_nm:g} nm; it spans "
            f"{spectrum.wavelength_nm[0]:g} to {spectrum.wavelength_nm[-1]:g} nm. Choose a range within that."
        )
    if not (may_be_blank or inside.absorbance.max() > 0):
        raise NanoalloyError(f"{spectrum.name} is nowhere above zero. Choose another column.")
    warn_of_saturation(spectrum, low_nm, high_nm)
    return inside


def _cut(one: Measurement, fit: Fit) -> Measurement:
    light_path_cm(one.spectrum, fit.path_cm)  # warns if the heading states another
    # A series may well begin before there are particles, and a plate may have wells without any.
    may_be_blank = one.in_series or bool(one.differences)
    spectrum = spectrum_within(one.spectrum, *fit.range_nm, may_be_blank)
    if noisy_end := usable_part(spectrum)[1]:
        warn(f"{spectrum.name}: {noisy_end}. Leave that out with fit.range_nm.")
    return replace(one, spectrum=spectrum)


def _read(space: Space, source: FittedSpectrum) -> list[Measurement]:
    flasks = flasks_of(space, source, read_spectra(source))
    spectra, differences = list(flasks), next(iter(flasks.values()))
    case = with_values(space.first, dict(differences))
    _check_moment(case, source)
    if source.interval_s is not None:
        start_s = source.start_s or 0.0
        return [Measurement(one, start_s + i * source.interval_s, True, differences) for i, one in enumerate(spectra)]
    moment = source.time_s if source.measure is None else source.measure
    if len(spectra) == 1 or source.recipes:
        return [Measurement(spectrum, moment, False, own) for spectrum, own in flasks.items()]

    remedy = (
        f"Name one with the key `column`: {', '.join(spectrum.name for spectrum in spectra):.300}. "
        "If each is a flask of its own, give a table of what differs as `recipes`"
    )
    series = [Measurement(spectrum, _own_moment(case, spectrum), True, differences) for spectrum in spectra]
    untimed = [one.name for one in series if one.moment is None]
    if moment is not None:
        raise NanoalloyError(f"{source.file}: holds several samples. {remedy}.")
    if untimed and (reason := synthesis_of(case).why_no_time_course):
        raise NanoalloyError(f"{source.file}: holds several samples, and is no series, since {reason}. {remedy}.")
    if untimed:
        raise NanoalloyError(
            f"{source.file}: holds several samples, and the name {untimed[0]!r} gives no time, as t_120 or '2 min' "
            f"would. For a series, give start_s and interval_s. {remedy}."
        )
    return series


def _measure_names(case: Case) -> list[str]:
    return [str(action.sample) for action in measures(case)]


def _own_moment(case: Case, spectrum: Spectrum) -> float | str | None:
    if spectrum.name in _measure_names(case):
        return spectrum.name
    return None if synthesis_of(case).why_no_time_course else spectrum.time_s


def _check_moment(case: Case, source: FittedSpectrum) -> None:
    for key in ("time_s", "interval_s"):
        if getattr(source, key) is not None and (reason := synthesis_of(case).why_no_time_course):
            raise wrong_key(key, f"{reason}. Leave it out.")
    if source.measure is not None and source.measure not in (names := _measure_names(case)):
        advice = nearest(source.measure, names) if names else "Add a step `measure` to a protocol, or give time_s."
        raise wrong_key("measure", f"no step measures {source.measure!r}. {advice}")
