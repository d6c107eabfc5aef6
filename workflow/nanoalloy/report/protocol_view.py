"""The page's view of a protocol: its course, its stocks, and a table of its steps."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from nanoalloy.figures.course import ACTION_COLOURS, Course, row_label
from nanoalloy.figures.tracks import tracks
from nanoalloy.model.bands import Feature
from nanoalloy.report.sheets import Column, column, plain_sheet, short
from nanoalloy.results.stored import Row, StoredRun, Table, rows_of
from nanoalloy.study.labels import as_set, time_unit, with_unit


def protocol_view(course: Course) -> dict[str, Any]:
    """The curves and the marks of one case's `course`."""
    return {
        "isOverTime": course.is_over_time,
        "axis": course.axis_label,
        "metalAxis": course.metal_label,
        "places": short(course.places),
        "volume_mL": short(course.volume_mL),
        "diameter_nm": short(course.diameter_nm),
        "metals": [metal._asdict() | {"amounts": short(metal.amounts)} for metal in course.metals],
        "bands": band_lines(course.band_places, course.bands),
        "marks": [
            {"color": ACTION_COLOURS[step.action], "start": step.start, "stop": step.stop}
            for step in course.marked_steps()
        ],
        "labels": course.step_labels(),
    }


def band_lines(places: Sequence[float], spectra: Sequence[Sequence[Feature]]) -> list[dict[str, Any]]:
    """Each band by itself, through spectra that stand at these `places` of an axis."""
    return [
        {
            "places": short(np.array([places[i] for i in track], float)),
            "wavelength_nm": short(np.array([band.wavelength_nm for band in track.values()])),
            "absorbance": short(np.array([band.height for band in track.values()])),
            "isShoulder": [band.is_shoulder for band in track.values()],
        }
        for track in tracks(spectra)
    ]


def stocks_sheet(run: StoredRun, row: Row) -> list[Column]:
    """The stocks of the case with this `row` of the summary."""

    def numbers(block: str, *keys: str) -> str | None:
        """Two keys that say the same in other units: where one is swept, the other no longer holds."""
        swept = [key for key in keys if f"{block}.{key}" in run.swept]
        values = {key: run.setting(row, f"{block}.{key}") for key in swept or keys}
        return ", ".join(with_unit(key, as_set(float(value))) for key, value in values.items() if value) or None

    return plain_sheet(
        [
            {
                "stock": name,
                "compound": stock.get("compound"),
                "concentration": numbers(f"stocks.{name}", "concentration_mM", "concentration_mg_per_mL"),
                "median_diameter": numbers(f"stocks.{name}.particles", "diameter_nm"),
                "metal_in_particles": numbers(f"stocks.{name}.particles", "metal_mM"),
            }
            for name, stock in (run.setting(row, "stocks") or {}).items()
        ]
    )


def steps_sheet(steps: Table) -> list[Column]:
    """The table of one case's rows of `protocol`. Without a growth rate, the last row has no time."""
    if not (rows := rows_of(steps)):
        return []
    unit, seconds = time_unit(np.nanmax(steps["stop_s"]))
    stops = short(steps["stop_s"] / seconds)
    amounts = [name for name in steps if name.endswith("_umol") and steps[name].any()]
    return [
        column("step", [row_label(row) for row in rows]),
        column("description", steps["description"].tolist(), title="What is done"),
        column("stop", stops, list(map(as_set, stops)), f"Until ({unit})"),
        column("volume_mL", [row["volume_mL"] for row in rows], [as_set(row["volume_mL"]) for row in rows]),
        *(column(name, [row[name] for row in rows]) for name in ("mean_diameter_nm", *amounts)),
    ]
