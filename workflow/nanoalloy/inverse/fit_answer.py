"""All that a fit tells its user, as values: tables, notes in plain words, and the study that was found."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, fields
from typing import Any

import numpy as np
import pandas as pd

from nanoalloy.errors import collected_warnings
from nanoalloy.inverse.correction import corrected
from nanoalloy.inverse.fit import fit
from nanoalloy.inverse.fit_notes import CAUSES, fit_notes
from nanoalloy.inverse.flasks import fitted_study, flask_table
from nanoalloy.inverse.measurements import Measurement, by_flask
from nanoalloy.inverse.search import progress
from nanoalloy.inverse.uncertainty import Assessment, Estimate, assess
from nanoalloy.reading.spectra.reader import Spectrum
from nanoalloy.steps.growth import grow
from nanoalloy.steps.profile import profile
from nanoalloy.steps.values import Profile
from nanoalloy.study.case import Case
from nanoalloy.study.dotted import with_values
from nanoalloy.study.doubts import warn_of_doubts
from nanoalloy.study.schema import Study


@dataclass(frozen=True, eq=False)
class FitAnswer:
    """All that a fit found."""

    parameters: pd.DataFrame  # the fields of `Estimate`
    spectra: pd.DataFrame  # spectrum, wavelength_nm, measured, model (of `case`), with_errors
    notes: list[str]
    case: Case  # with the best values
    study: dict[str, Any]  # of that case, with the `design` block of the study that was fitted
    flasks: pd.DataFrame  # each flask's name, and the keys in which flasks differ from `case`; empty for one flask
    profiles: Mapping[str, Profile]  # by the flask's name

    def table(self) -> pd.DataFrame:
        """The parameters, with the rest in `attrs`."""
        more = {"spectra": self.spectra.to_dict("list"), "flasks": self.flasks.to_dict("list")}
        return with_attrs(
            self.parameters, notes=self.notes, study=self.study, profiles=profile_columns(self.profiles), **more
        )


def with_attrs(table: pd.DataFrame, **attrs: Any) -> pd.DataFrame:
    # Plain lists and dicts only: pandas compares and copies attrs, which fails with a DataFrame among them.
    table = table.copy()
    table.attrs.update(attrs)
    return table


def profile_columns(profiles: Mapping[str, Profile]) -> dict[str, list[Any]]:
    return {
        "flask": [name for name, one in profiles.items() for _ in one.radius_nm],
        "radius_nm": np.concatenate([one.radius_nm for one in profiles.values()]).tolist(),
        "gold_fraction": np.concatenate([one.gold_fraction for one in profiles.values()]).tolist(),
    }


def solve_fit(study: Study, spectra: Sequence[Spectrum] | None = None) -> FitAnswer:
    """Fit a study. `spectra`, if given, stand in for the files of `fit.spectra`."""
    with collected_warnings() as warnings:
        least_squares, minima = fit(study, spectra)
        progress.info("Finding the intervals")
        assessment = assess(least_squares, minima, corrected(least_squares))
        fitted = assessment.fitted
        warn_of_doubts(study, fitted.case)
        measured = fitted.comparison.measurements
        times_s = sorted({one.moment for one in measured if isinstance(one.moment, float)})
        shared = with_values(fitted.case, {"optics.times_s": times_s})
        groups = by_flask(measured)
        names = _unique([members[0].spectrum.name for members in groups.values()]) if len(groups) > 1 else [""]
        flasks = {name: with_values(shared, dict(own)) for name, own in zip(names, groups, strict=True)}
        profiles = {name: profile(flask, grow(flask)) for name, flask in flasks.items()}

    if len(flasks) > 1:
        case, table = shared, flask_table(shared, dict(zip(names, groups, strict=True)))
    else:
        case, table = flasks[""], pd.DataFrame()
    notes = fit_notes(assessment) + _clock_notes(measured, times_s, profiles) + fitted.space.notes(case)
    return FitAnswer(
        _parameters(assessment.estimates),
        _curves(assessment),
        notes + _first_few(warnings),
        case,
        fitted_study(study, case, table),
        table,
        profiles,
    )


def _clock_notes(measured: Sequence[Measurement], times_s: list[float], profiles: Mapping[str, Profile]) -> list[str]:
    notes = []
    if times_s and any(one.in_series for one in measured):  # names seldom give the unit
        notes.append(f"The spectra are taken to run from {times_s[0]:g} to {times_s[-1]:g} s.")
    if times_s and times_s[-1] > (end_s := min(one.end_time_s for one in profiles.values())):
        notes.append(f"Growth ends at {end_s:.4g} s; later spectra are compared with the final one.")
    return [" ".join(notes)] if notes else []


def _first_few(warnings: list[str]) -> list[str]:
    """A plate can give the same warning for every well. So of those that differ only before a colon, one stays."""
    alike: dict[str, list[str]] = {}
    for warning in warnings:
        alike.setdefault("".join(filter(str.isalpha, warning.partition(": ")[2] or warning)), []).append(warning)
    return [f"{first} The like holds for {len(more)} more." if more else first for first, *more in alike.values()]


def _unique(names: list[str]) -> list[str]:
    counts = Counter(names)
    return [name if counts[name] == 1 else f"{name} ({i})" for i, name in enumerate(names, 1)]


def _parameters(estimates: list[Estimate]) -> pd.DataFrame:
    rows = [asdict(estimate) | {"main_doubt": CAUSES[estimate.main_doubt]} for estimate in estimates]
    return pd.DataFrame(rows, columns=[field.name for field in fields(Estimate)])


def _curves(assessment: Assessment) -> pd.DataFrame:
    comparison = assessment.fitted.comparison
    names = _unique([one.name for one in comparison.measurements])
    return pd.DataFrame(
        {
            "spectrum": np.repeat(names, [one.spectrum.absorbance.size for one in comparison.measurements]),
            "wavelength_nm": comparison.wavelength_nm,
            "measured": comparison.measured,
            "model": assessment.fitted.model,
            "with_errors": assessment.with_errors,
        }
    )
