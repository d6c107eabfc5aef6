"""All that the page shows of one case: its card, its curves, and the views that fit its kind."""

from collections.abc import Collection, Sequence
from typing import Any

import numpy as np

from nanoalloy.columns import SUMMARY_NUMBERS, USES
from nanoalloy.figures.cases import Cases
from nanoalloy.figures.descriptions import clear_core, coatings, has_clock, laser, reactor_kind, reddest_peak
from nanoalloy.figures.wanted import first_to_last
from nanoalloy.model.bands import absorbance_in_words, bands_in_words, peak_in_words
from nanoalloy.report.protocol_view import band_lines, protocol_view, steps_sheet, stocks_sheet
from nanoalloy.report.sheets import Column, column, plain_sheet, short, titled_sheet
from nanoalloy.results.stored import Row, StoredRun, Table
from nanoalloy.study.labels import alloy_in_words, as_set, capitalised, quantity, rounded, time_in_words, with_unit
from nanoalloy.units import ABSORBANCE_PER_CM_PER_NM2_PER_ML

# How many numbers the page holds for each row of a table. A row of words counts as several.
_VALUES_PER_ROW = {
    "spectra": 3,
    "near_field": 1,
    "profiles": 2,
    "concentrations": 3,
    "distribution": 2,
    "bands": 6,
    "protocol": 40,
    "protocol_course": 7,
}
_VALUES_PER_CARD = 160
_REACTORS = {
    None: ("Batch", "All particles grow for the same time in a closed flask."),
    "plug": ("Plug flow", "All particles stay equally long, as in a batch."),
    "laminar": ("Laminar flow", "The tube's centre leaves after half the mean time, and its wall much later."),
    "stirred": ("Stirred tank", "Concentrations are steady, so shells are homogeneous; stays spread exponentially."),
    "measured": ("Measured flow", "Streamlines do not mix, and stay as long as the file says."),
}


def values_per_case(run: StoredRun) -> tuple[float, float]:
    """How many numbers a case adds to the page: without its spectra during growth, and in those."""
    rows = {name: table["rows"] / len(run.rows) for name, table in run.manifest["tables"].items()}
    steady = sum(rows.get(name, 0) * values for name, values in _VALUES_PER_ROW.items())
    # Wavelengths that all cases share are sent once.
    shared = 0 if any(key.startswith("optics.wavelength_nm") for key in run.swept) else rows["spectra"]
    return _VALUES_PER_CARD + steady - shared, 2 * rows.get("kinetics", 0)


def details(run: StoredRun, rows: Collection[Row], share_of_moments: float) -> dict[int, dict[str, Any]]:
    """By case number, for some of the run's `described_rows`. Only a share of the spectra during growth is kept."""
    cases = Cases(run, {row["case"] for row in rows})
    return {row["case"]: _detail(cases, row, share_of_moments) for row in rows}


def _detail(cases: Cases, row: Row, share_of_moments: float) -> dict[str, Any]:
    run, spectrum, sizes = cases.run, cases.own("spectra", row), cases.own("distribution", row)
    layers, number, is_timed = coatings(run, row), sizes["number_per_mL_nm"], has_clock(run, row)
    moments, course = cases.moments(row), cases.course(row)
    times_s = [moment["time_s"] for moment in moments]
    kept = first_to_last(len(moments), min(max(round(share_of_moments * len(moments)), 2), len(moments)))
    return {
        "card": _card(run, row, layers),
        "coatings_nm": [layer["thickness_nm"] for layer in layers],
        "wavelength_nm": np.round(spectrum["wavelength_nm"], 4).tolist(),
        "spectrum": _spectrum(row, spectrum),
        "nearField": _near_field(run, row, cases.own("near_field", row)),
        "numbers": _numbers(row),
        "moments": [_moment(moments[i], is_timed) for i in kept],
        "samples": _samples([moment for moment in moments if moment["sample"]], is_timed),
        "bands": band_lines(times_s, [moment["bands"] for moment in moments]) if moments and not course else None,
        "profile": _curves(cases.own("profiles", row), "radius_nm", "gold_fraction"),
        "dissolved": _curves(cases.own("concentrations", row), "time_s", "Au_mM", "Ag_mM"),
        "sizes": _curves({"diameter_nm": 2 * sizes["radius_nm"], "number": number / (number.max(initial=0) or 1)}),
        "protocol": protocol_view(course) if course else None,
        "sheets": [
            *titled_sheet("Layers", _layers(run, row, layers)),
            *titled_sheet("The reactor's mixed outflow, at steady state", _reactor(run, row)),
            *titled_sheet("Stocks", stocks_sheet(run, row)),
            *titled_sheet("After each step, with running totals", steps_sheet(cases.own("protocol", row))),
        ],
    }


def _curves(table: Table, *names: str) -> dict[str, list[Any]] | None:
    curves = {name: short(table[name]) for name in names or table}
    return curves if all(curves.values()) else None


def _diameter(row: Row) -> str | None:
    """None if it is not known, as on the way in a run of the first release."""
    if row["mean_diameter_nm"] is None:
        return None if row["number_per_mL"] else "none"
    return with_unit("mean_diameter_nm", rounded("mean_diameter_nm", row["mean_diameter_nm"]))


def _card(run: StoredRun, row: Row, layers: list[dict[str, Any]]) -> dict[str, Any]:
    spread_percent = round(100 * (row["size_spread"] or 0))
    remarks = [clear_core(run, row), f"size spread {spread_percent} %" if spread_percent else None]
    if (length_nm := run.setting(row, "ageing.diffusion_length_nm")) and "ageing.diffusion_length_nm" not in run.swept:
        remarks.append(f"aged over {as_set(length_nm)} nm")
    remarks += [f"in {as_set(layer['thickness_nm'])} nm of {_coating(layer)}" for layer in layers]
    bands = [
        {
            "shape": "Shoulder" if band.is_shoulder else "Peak",
            "place": peak_in_words(band.wavelength_nm, row["peak_error_nm"] if band == reddest_peak(row) else None),
            "absorbance": absorbance_in_words(band.height),
        }
        for band in row["bands"]
    ]
    fractions = row["mean_gold_fraction"], row["surface_gold_fraction"]
    metal, surface = (None if fraction is None else alloy_in_words(fraction) for fraction in fractions)
    return {
        "colour": row["colour_hex"],
        "darkField": row["scattering_colour_hex"],
        "diameter": _diameter(row),
        "metal": metal,
        "surface": None if surface == metal else surface,
        "bands": bands,
        "remarks": capitalised("; ".join(filter(None, remarks))),
        "isNotCompared": row["is_not_compared"],
    }


def _coating(layer: dict[str, Any]) -> str:
    return layer["index"] if isinstance(layer["index"], str) else f"coating, n = {as_set(layer['index'])}"


def _spectrum(row: Row, curves: Table) -> dict[str, Any]:
    absorbance = ABSORBANCE_PER_CM_PER_NM2_PER_ML * row["number_per_mL"]
    cross_sections = {name: short(curves[name]) for name in ("extinction_nm2", "scattering_nm2")}
    return cross_sections | {"absorbance_per_nm2": absorbance}


def _near_field(run: StoredRun, row: Row, field: Table) -> dict[str, Any] | None:
    if not (curves := _curves(field, "field_enhancement")):
        return None
    laser_nm, mark = laser(run, row)
    return curves | {"laser_nm": laser_nm, "mark": mark, "atLaser": row["field_enhancement"]}


def _numbers(row: Row) -> list[tuple[str, str]]:
    """The label and the value of the amounts and of what the particles are for, as far as they are known."""
    known = [name for name in ("number_per_mL", *USES) if name in SUMMARY_NUMBERS and row[name] is not None]
    return [(quantity(name).label, with_unit(name, rounded(name, row[name]))) for name in known]


def _moment(moment: Row, is_timed: bool) -> dict[str, Any]:
    return {
        "time_s": moment["time_s"],
        "time": time_in_words(moment["time_s"]) if is_timed else None,
        "sample": moment["sample"],
        "colour": moment["colour_hex"],
        "diameter": _diameter(moment),
        "bands": bands_in_words(moment["bands"]),
        "spectrum": _spectrum(moment, moment),
    }


def _samples(samples: Sequence[Row], is_timed: bool) -> list[Column] | None:
    def cells(key: str, texts: list[str] | None = None, title: str | None = None) -> Column:
        return column(key, [sample[key] for sample in samples], texts, title)

    if not samples:
        return None
    return [
        cells("sample"),
        *([cells("time_s", [time_in_words(sample["time_s"]) for sample in samples], "Time")] if is_timed else []),
        cells("colour_hex"),
        cells("mean_diameter_nm"),
        column("bands", [bands_in_words(sample["bands"]) for sample in samples]),
    ]


def _layers(run: StoredRun, row: Row, layers: list[dict[str, Any]]) -> list[Column]:
    """A given particle's core, shells and `layers` of coating, from the inside."""
    if not (particle := run.setting(row, "particle")):
        return []
    core, shells = particle["core"], particle.get("shells") or []
    shells = [shells] if isinstance(shells, dict) else shells
    names = ["Core", *(f"Shell {number}" for number in range(1, len(shells) + 1)), *["Coating"] * len(layers)]
    inside = clear_core(run, row) or alloy_in_words(core["gold_fraction"])
    materials = [inside, *(alloy_in_words(shell["gold_fraction"]) for shell in shells), *map(_coating, layers)]
    thickness_nm = [float(layer["thickness_nm"]) for layer in (*shells, *layers)]
    outer_nm = (core["diameter_nm"] + 2 * np.cumsum([0, *thickness_nm])).tolist()
    return [
        column("layer", names),
        column("material", materials),
        column("thickness_nm", [None, *thickness_nm], list(map(as_set, [None, *thickness_nm]))),
        column("outer_diameter_nm", outer_nm, list(map(as_set, outer_nm))),
    ]


def _reactor(run: StoredRun, row: Row) -> list[Column]:
    if not run.setting(row, "reactor"):
        return []
    name, how = _REACTORS[reactor_kind(run, row)]
    return plain_sheet([{"reactor": name, "mean_stay": time_in_words(row["end_time_s"]), "how_it_mixes": how}])
