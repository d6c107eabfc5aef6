"""Each table of the results: its columns, the cases that give it, and its rows from the steps' values."""

from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

import optics
from nanoalloy.columns import SUMMARY
from nanoalloy.steps.summary import summary
from nanoalloy.steps.values import Profile, Spectra
from nanoalloy.study.actions import measures
from nanoalloy.study.case import Case
from nanoalloy.units import ABSORBANCE_PER_CM_PER_NM2_PER_ML

if TYPE_CHECKING:
    from nanoalloy.model.checks import Checked

Rows = Mapping[str, Any]  # columns of one length

_PRODUCT, _ON_THE_WAY = slice(1), slice(1, None)  # among the moments of `Spectra`
_SPECTRUM = ("wavelength_nm", "extinction_nm2", "scattering_nm2", "absorption_nm2", "absorbance_per_cm")

# Each table starts with case, ratio and the swept keys; these follow. New ones go last; stored tables lack them.
COLUMNS = {
    "summary": tuple(SUMMARY),
    "spectra": _SPECTRUM,
    "concentrations": ("time_s", "Au_mM", "Ag_mM"),
    "profiles": ("radius_nm", "gold_fraction"),
    "uniform": ("wavelength_nm", "extinction_nm2"),
    "distribution": ("radius_nm", "gold_fraction", "number_per_mL_nm"),
    "kinetics": ("time_s", *_SPECTRUM, "sample"),
    "kinetics_summary": (
        *("time_s", "number_per_mL", "peak_nm", "fwhm_nm", "peak_extinction_nm2", "colour_hex"),
        *("dipole_peak_nm", "half_width_nm", "mean_diameter_nm", "sample"),
    ),
    "failures": ("cause",),
    "peaks": ("peak_nm", "peak_extinction_nm2", "half_width_nm"),
    "protocol": (
        *("step", "action", "description", "start_s", "stop_s", "volume_mL", "mean_diameter_nm"),
        *(
            f"{metal}_{where}_umol"
            for metal in ("Au", "Ag")
            for where in ("added", "dissolved", "deposited", "taken_out")
        ),
        *("label", "key"),
    ),
    "protocol_course": (
        "time_s",
        "volume_mL",
        "Au_mM",
        "Ag_mM",
        "Au_salt_mM",
        "Ag_salt_mM",
        "mean_diameter_nm",
        "dipole_peak_nm",
    ),
    "bands": ("moment", "time_s", "sample", "shape", "wavelength_nm", "absorbance_per_cm", "extinction_nm2"),
    "near_field": ("wavelength_nm", "field_enhancement"),
}


def tables_of(case: Case) -> list[str]:
    """The names of the tables in which a case will have rows. Rules name their outputs from this, before it runs."""
    from nanoalloy.model.particles import synthesis_of  # loads the model, which jobs that read tables do without

    tables, synthesis = ["summary", "spectra", "profiles", "uniform", "peaks", "bands"], synthesis_of(case)
    if synthesis.has_clock and synthesis.is_grown:
        tables.append("concentrations")
    if synthesis.sizes_spread:
        tables.append("distribution")
    if case.optics.times_s or measures(case):
        tables += ["kinetics", "kinetics_summary"]
    if case.protocol:
        tables += ["protocol", "protocol_course"] if synthesis.has_clock else ["protocol"]
    if case.application:
        tables.append("near_field")
    return tables


def tables_of_all(cases: Sequence["Checked"]) -> list[str]:
    """The tables that a run will write. `failures` is there only if certain: a case can also fail while computed."""
    tables: set[str] = set()
    for checked in cases:
        if checked.refusal:
            tables.add("failures")
            continue
        tables.update(tables_of(checked.case))
        if checked.case.particle:
            tables.add("concentrations")  # it has no rows, but every release has written it
    return sorted(tables)


def rows_of_case(profile: Profile, spectra: Spectra) -> Iterator[tuple[str, Rows]]:
    """The name and the rows of each table that one case gives."""
    wavelength_nm = spectra.wavelength_nm
    extinction_nm2 = spectra.scattering_nm2 + spectra.absorption_nm2
    absorbance_per_cm = ABSORBANCE_PER_CM_PER_NM2_PER_ML * spectra.number_per_mL[:, None] * extinction_nm2

    def spectrum(moments: slice) -> dict[str, Any]:
        return {
            "wavelength_nm": np.tile(wavelength_nm, len(extinction_nm2[moments])),
            "extinction_nm2": extinction_nm2[moments].ravel(),
            "scattering_nm2": spectra.scattering_nm2[moments].ravel(),
            "absorption_nm2": spectra.absorption_nm2[moments].ravel(),
            "absorbance_per_cm": absorbance_per_cm[moments].ravel(),
        }

    yield "summary", {column: [cell] for column, cell in summary(profile, spectra).items()}
    yield "spectra", spectrum(_PRODUCT)
    yield "uniform", {"wavelength_nm": wavelength_nm, "extinction_nm2": spectra.uniform_extinction_nm2}
    bands = spectra.band_peak_nm, spectra.band_extinction_nm2, spectra.band_half_width_nm
    yield "peaks", dict(zip(COLUMNS["peaks"], bands, strict=True))
    yield "bands", _bands(profile, spectra)
    yield "profiles", {"radius_nm": profile.radius_nm, "gold_fraction": profile.gold_fraction}
    if spectra.near_field.size:
        yield "near_field", {"wavelength_nm": wavelength_nm, "field_enhancement": spectra.near_field}
    if profile.time_s.size:
        gold_mM, silver_mM = profile.concentrations_mM.T
        yield "concentrations", {"time_s": profile.time_s, "Au_mM": gold_mM, "Ag_mM": silver_mM}
    if profile.distribution.size:
        yield "distribution", dict(zip(COLUMNS["distribution"], profile.distribution, strict=True))
    if profile.protocol is not None:
        peak_nm = np.full(profile.protocol.course.time_s.size, np.nan)
        peak_nm[profile.rows_with_peak] = spectra.course_peak_nm
        yield "protocol", vars(profile.protocol.steps)
        yield "protocol_course", vars(profile.protocol.course) | {"dipole_peak_nm": peak_nm}
    if spectra.times_s.size or profile.sample.size:
        moments = _moments(profile, spectra)
        each_wavelength = {column: np.repeat(values, wavelength_nm.size) for column, values in moments.items()}
        yield "kinetics", spectrum(_ON_THE_WAY) | each_wavelength
        yield "kinetics_summary", _on_the_way(spectra) | moments


def _on_the_way(spectra: Spectra) -> dict[str, Any]:
    """The particles, their bands and their colour at each moment of `kinetics`."""
    fields = "number_per_mL", "peak_nm", "fwhm_nm", "peak_extinction_nm2", "dipole_peak_nm", "half_width_nm"
    return {name: getattr(spectra, name)[_ON_THE_WAY] for name in fields} | {
        "mean_diameter_nm": 2 * spectra.mean_radius_nm[_ON_THE_WAY],
        "colour_hex": [optics.srgb_hex(rgb) for rgb in spectra.colours[_ON_THE_WAY]],
    }


def _moments(profile: Profile, spectra: Spectra) -> dict[str, np.ndarray]:
    """The time and the sample's name of each spectrum in `kinetics`."""
    return {
        "time_s": np.append(spectra.times_s, profile.sample_time_s),
        "sample": np.array([None] * spectra.times_s.size + profile.sample.tolist(), dtype=object),
    }


def _bands(profile: Profile, spectra: Spectra) -> Rows:
    kinetics, course_s, features = _moments(profile, spectra), profile.peak_times_s, spectra.features
    of_each_spectrum = {
        "moment": np.array(["product"] + ["kinetics"] * kinetics["time_s"].size + ["course"] * len(course_s), object),
        "time_s": np.array([np.nan, *kinetics["time_s"], *course_s]),
        "sample": np.array([None, *kinetics["sample"], *[None] * len(course_s)], object),
    }
    return {column: cells[features.spectrum] for column, cells in of_each_spectrum.items()} | {
        "shape": np.where(features.is_shoulder, "shoulder", "peak"),
        "wavelength_nm": features.wavelength_nm,
        "absorbance_per_cm": features.absorbance_per_cm,
        "extinction_nm2": features.extinction_nm2,
    }
