"""What is drawn of a protocol, in its figure and on the page: over time, or step by step where there is no rate."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from nanoalloy.model.bands import Feature
from nanoalloy.results.stored import Row, Table, rows_of
from nanoalloy.study.labels import METAL_NAMES, time_unit

# What puts liquid in is green, what takes it out is red, and a sample is pink. Waits and notes get no mark.
ACTION_COLOURS = {
    **dict.fromkeys(("add", "pump"), "#009E73"),
    **dict.fromkeys(("remove", "keep", "wash"), "#D55E00"),
    "measure": "#CC79A7",
}
_LETTERS_ALONG_THE_AXIS = 70

When = tuple[float, str | None]  # the time in s, and the sample's name if it has one


class DrawnStep(NamedTuple):
    """A row of the table `protocol`. `start` and `stop` are places on the horizontal axis."""

    label: str
    action: str
    description: str
    start: float
    stop: float


class MetalCurve(NamedTuple):
    """A curve of the metals' panel, whose label gives the unit of the `amounts`."""

    symbol: str
    label: str
    amounts: np.ndarray
    is_salt: bool = False


class Course(NamedTuple):
    """One case's curves. Volume, diameter and the metals' amounts belong to `places`, and `bands` to `band_places`."""

    is_over_time: bool
    axis_label: str
    metal_label: str
    places: np.ndarray
    volume_mL: np.ndarray
    diameter_nm: np.ndarray
    metals: list[MetalCurve]
    band_places: list[float]
    bands: list[list[Feature]]
    steps: list[DrawnStep]

    @property
    def span(self) -> float:
        """The length of the horizontal axis."""
        return float(self.places.max()) or 1.0

    def marked_steps(self) -> list[DrawnStep]:
        """Those that get a line, or a band while they pump. Step by step, only the samples do."""
        return [step for step in self.steps if step.action in (ACTION_COLOURS if self.is_over_time else ["measure"])]

    def step_labels(self) -> list[tuple[float, str]]:
        """Places on the axis and what to write there.

        Over time, steps too close to tell apart share a label, as 4–6. Step by step, the first of them stands alone.
        """
        labels: list[tuple[float, str]] = []
        first = ""
        for step in self.marked_steps() if self.is_over_time else self.steps:
            place, words = labels[-1] if labels else (-np.inf, "")
            letters = (len(words) + len(step.label)) / 2 + (3 if self.is_over_time else 1)
            if step.start - place >= self.span * letters / _LETTERS_ALONG_THE_AXIS:
                first = step.label
                labels.append((step.start, first))
            elif self.is_over_time:
                labels[-1] = place, f"{first}–{step.label}"
        return labels


def row_label(row: Row) -> str:
    """The name or number of a row of the table `protocol`."""
    if row["action"] in ("start", "end"):
        return str(row["action"])
    return str(row["label"] or row["step"]).removeprefix("step ")  # earlier releases had only numbers


def over_time(steps: Table, course: Table, bands: Mapping[When, list[Feature]]) -> Course:
    """From one case's rows of `protocol` and `protocol_course`, and its bands along that course."""
    unit, seconds = time_unit(course["time_s"].max())
    metals = []
    for symbol, metal in METAL_NAMES.items():
        metals.append(MetalCurve(symbol, metal, course[f"{symbol}_mM"]))
        metals.append(MetalCurve(symbol, f"{metal} still as salt", course[f"{symbol}_salt_mM"], is_salt=True))
    return Course(
        is_over_time=True,
        axis_label=f"Time ({unit})",
        metal_label="Dissolved (mM)",
        places=course["time_s"] / seconds,
        volume_mL=course["volume_mL"],
        diameter_nm=course["mean_diameter_nm"],
        metals=[metal for metal in metals if metal.amounts.any()],
        band_places=[time_s / seconds for time_s, _ in bands],
        bands=list(bands.values()),
        steps=[_step(row, row["start_s"] / seconds, row["stop_s"] / seconds) for row in rows_of(steps)[1:-1]],
    )


def step_by_step(steps: Table, samples: Sequence[list[Feature]], product: list[Feature]) -> Course:
    """From one case's rows of `protocol`, and the bands of each of its samples and of the finished particles.

    Without samples there is only one spectrum, and so no band to follow.
    """
    rows = rows_of(steps)
    metals = [
        MetalCurve(symbol, f"{metal} in particles", steps[f"{symbol}_deposited_umol"])
        for symbol, metal in METAL_NAMES.items()
    ]
    measured = [place for place, row in enumerate(rows) if row["action"] == "measure"]
    return Course(
        is_over_time=False,
        axis_label="After step",
        metal_label="Solid (µmol)",
        places=np.arange(len(rows), dtype=float),
        volume_mL=steps["volume_mL"],
        diameter_nm=steps["mean_diameter_nm"],
        metals=[metal for metal in metals if metal.amounts.any()],
        band_places=[*measured, len(rows) - 1] if samples else [],
        bands=[*samples, product] if samples else [],
        steps=[_step(row, place, place) for place, row in enumerate(rows)],
    )


def _step(row: Row, start: float, stop: float) -> DrawnStep:
    return DrawnStep(row_label(row), row["action"], row["description"], start, stop)
