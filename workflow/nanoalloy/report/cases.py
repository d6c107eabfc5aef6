"""All that the page shows of one case: its card, its curves, and the view that fits its kind."""

from collections.abc import Callable, Collection
from typing import Any

import numpy as np

from nanoalloy.figures.particles import coatings, reactor_kind
from nanoalloy.figures.words import as_set, duration, rounded, significant, time_unit
from nanoalloy.report.sheets import Column, column, short
from nanoalloy.results.sampling import first_to_last
from nanoalloy.results.stored import Row, StoredRun, Table, of_case, rows_of
from nanoalloy.units import ABSORBANCE_PER_CM_PER_NM2_PER_ML

# The columns that are read; None for all.
_TABLES = {
    "spectra": ("wavelength_nm", "extinction_nm2"),
    "profiles": ("radius_nm", "gold_fraction"),
    "concentrations": ("time_s", "Au_mM", "Ag_mM"),
    "distribution": ("radius_nm", "number_per_mL_nm"),
    "peaks": ("peak_nm",),
    "kinetics": ("extinction_nm2",),
    "kinetics_summary": None,
    "protocol": None,
    "protocol_course": None,
}
_VALUES_PER_ROW = {"kinetics": 0, "kinetics_summary": 0, "protocol": 40, "protocol_course": 6}
_COURSE = ("volume_mL", "Au_mM", "Ag_mM", "mean_diameter_nm", "dipole_peak_nm")
_REACTORS = {
    None: ("Batch", "All particles grow for the same time in a closed flask."),
    "plug": ("Plug flow", "All particles stay equally long, as in a batch."),
    "laminar": ("Laminar flow", "The tube's centre leaves after half the mean time, and its wall much later."),
    "stirred": ("Stirred tank", "Concentrations are steady, so shells are even; the stays spread exponentially."),
    "measured": ("Measured flow", "Streamlines do not mix, and stay as long as the file says."),
}


def values_per_case(run: StoredRun) -> tuple[float, float]:
    """How many numbers a case adds to the page: without its spectra during growth, and in those."""
    rows = {name: table["rows"] / len(run.rows) for name, table in run.manifest["tables"].items()}
    steady = sum(rows.get(name, 0) * _VALUES_PER_ROW.get(name, len(read or ())) for name, read in _TABLES.items())
    shared = 0 if any(key.startswith("optics.wavelength_nm") for key in run.swept) else rows["spectra"]
    return 100 + steady - shared, rows.get("kinetics", 0)


def details(run: StoredRun, rows: Collection[Row], share_of_moments: float) -> dict[int, dict[str, Any]]:
    """By case number."""
    cases = {row["case"] for row in rows}
    tables = {name: run.columns(name, cases, only) for name, only in _TABLES.items()}
    return {
        row["case"]: _detail(run, row, {name: of_case(tables[name], row["case"]) for name in tables}, share_of_moments)
        for row in rows
    }


def _detail(run: StoredRun, row: Row, own: dict[str, Table], share_of_moments: float) -> dict[str, Any]:
    sizes = own["distribution"]
    layers, number = coatings(run, row), sizes["number_per_mL_nm"]
    return {
        "card": _card(run, row, own["peaks"]["peak_nm"], layers),
        "coatings_nm": [layer["thickness_nm"] for layer in layers],
        "wavelength_nm": np.round(own["spectra"]["wavelength_nm"], 4).tolist(),
        "spectrum": _spectrum(row, own["spectra"]["extinction_nm2"]),
        "moments": _moments(own["kinetics"]["extinction_nm2"], own["kinetics_summary"], share_of_moments),
        "profile": _curves(own["profiles"], "radius_nm", "gold_fraction"),
        "dissolved": _curves(own["concentrations"], "time_s", "Au_mM", "Ag_mM"),
        "sizes": _curves({"diameter_nm": 2 * sizes["radius_nm"], "number": number / (number.max(initial=0) or 1)}),
        "protocol": _protocol(own["protocol"], own["protocol_course"]),
        "layers": _layers(run.setting(row, "particle"), layers) if run.study.get("particle") else None,
        "reactor": _reactor(run, row) if run.setting(row, "reactor") else None,
    }


def _curves(table: Table, *names: str) -> dict[str, list[Any]] | None:
    curves = {name: short(table[name]) for name in names or table}
    return curves if all(curves.values()) else None


def _in_nm(value: float | None, text: Callable[[float], str] = "{:.0f}".format) -> str:
    return "none" if value is None else f"{text(value)} nm"


def _diameter(row: Row) -> str:
    return _in_nm(row["mean_diameter_nm"], lambda nm: rounded("mean_diameter_nm", nm))


def _spread(row: Row) -> str:
    """The diameter's standard deviation, as a share of its mean."""
    return f"{100 * row['sd_diameter_nm'] / row['mean_diameter_nm']:.0f} %" if row["sd_diameter_nm"] else "0 %"


def _card(run: StoredRun, row: Row, bands_nm: np.ndarray, layers: list[dict[str, Any]]) -> dict[str, Any]:
    remarks = [] if _spread(row) == "0 %" else [f"size spread {_spread(row)}"]
    if bands_nm.size > 1:
        remarks.append(f"also {'bands' if bands_nm.size > 2 else 'a band'} at {', '.join(map(_in_nm, bands_nm[:-1]))}")
    if length_nm := run.setting(row, "ageing.diffusion_length_nm"):
        remarks += [] if "ageing.diffusion_length_nm" in run.swept else [f"aged over {_in_nm(length_nm, as_set)}"]
    remarks += [f"in {_in_nm(layer['thickness_nm'], as_set)} of {_coating(layer)}" for layer in layers]
    return {
        "colour": row["colour_hex"],
        "diameter": _diameter(row),
        "peak": _in_nm(row["dipole_peak_nm"]),
        "remarks": remarks,
    }


def _coating(layer: dict[str, Any]) -> str:
    return layer["index"] if isinstance(layer["index"], str) else f"coating, n = {as_set(layer['index'])}"


def _spectrum(row: Row, extinction_nm2: np.ndarray) -> dict[str, Any]:
    absorbance = ABSORBANCE_PER_CM_PER_NM2_PER_ML * row["number_per_mL"]
    return {"extinction_nm2": short(extinction_nm2), "absorbance_per_nm2": absorbance}


def _moments(extinction_nm2: np.ndarray, summary: Table, share: float) -> list[dict[str, Any]]:
    """The spectra during growth, in order of time; only a `share` of them where all would not fit."""
    if not (rows := rows_of(summary)):
        return []
    spectra, order = extinction_nm2.reshape(len(rows), -1), np.argsort(summary["time_s"], kind="stable")
    kept = first_to_last(len(rows), max(round(share * len(rows)), 2))
    return [
        {
            "time_s": rows[i]["time_s"],
            "time": duration(rows[i]["time_s"]),
            "sample": rows[i].get("sample"),
            "colour": rows[i]["colour_hex"],
            "diameter": _diameter(rows[i]) if "mean_diameter_nm" in rows[i] else None,
            "peak": _in_nm(rows[i].get("dipole_peak_nm", rows[i]["peak_nm"])),
            "spectrum": _spectrum(rows[i], spectra[i]),
        }
        for i in order[kept]
    ]


def _protocol(steps: Table, course: Table) -> dict[str, Any] | None:
    if not (rows := rows_of(steps)):
        return None
    unit, seconds = time_unit(rows[-1]["stop_s"])
    starts, stops = (short(steps[name] / seconds) for name in ("start_s", "stop_s"))
    amounts = [name for name in steps if name.endswith("_umol") and steps[name].any()]
    return {
        "unit": unit,
        "actions": steps["action"].tolist(),
        "starts": starts,
        "stops": stops,
        "course": _curves({"time": course["time_s"] / seconds} | {name: course[name] for name in _COURSE}),
        "sheet": [
            column("step", steps["step"].tolist()),
            column("description", steps["description"].tolist(), title="What is done"),
            column("stop", stops, list(map(as_set, stops)), f"Until ({unit})"),
            column("volume_mL", [row["volume_mL"] for row in rows], [as_set(row["volume_mL"]) for row in rows]),
            *(column(name, [row[name] for row in rows]) for name in ("mean_diameter_nm", *amounts)),
        ],
    }


def _layers(particle: dict[str, Any], layers: list[dict[str, Any]]) -> list[Column]:
    """From the inside."""
    shells = particle.get("shells") or []
    shells = [shells] if isinstance(shells, dict) else shells
    names = ["Core", *(f"Shell {number}" for number in range(1, len(shells) + 1)), *["Coating"] * len(layers)]
    materials = [*(_metal(part["gold_fraction"]) for part in (particle["core"], *shells)), *map(_coating, layers)]
    thickness_nm = [float(layer["thickness_nm"]) for layer in (*shells, *layers)]
    outer_nm = (particle["core"]["diameter_nm"] + 2 * np.cumsum([0, *thickness_nm])).tolist()
    return [
        column("layer", names),
        column("material", materials),
        column("thickness_nm", [None, *thickness_nm], list(map(as_set, [None, *thickness_nm]))),
        column("outer_diameter_nm", outer_nm, list(map(as_set, outer_nm))),
    ]


def _metal(gold_fraction: Any) -> str:
    if isinstance(gold_fraction, list):
        return " to ".join(map(_metal, gold_fraction))
    return {0: "silver", 1: "gold"}.get(gold_fraction, f"{significant(100 * gold_fraction)} % gold")


def _reactor(run: StoredRun, row: Row) -> dict[str, str]:
    name, how = _REACTORS[reactor_kind(run, row)]
    left_mM = (row["final_Au_mM"] or 0.0) + (row["final_Ag_mM"] or 0.0)
    return {
        "Reactor": name,
        "Mean stay": duration(row["end_time_s"]),
        "Mean diameter": _diameter(row),
        "Size spread": _spread(row),
        "Metal left over (mM)": rounded("final_Au_mM", left_mM),
        "How it mixes": how,
    }
