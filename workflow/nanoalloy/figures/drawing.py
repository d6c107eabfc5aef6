"""Draws what the catalogue lists, from a run's tables."""

from collections.abc import Iterable, Mapping
from pathlib import Path

from matplotlib.figure import Figure

from nanoalloy.figures.cases import Cases
from nanoalloy.figures.descriptions import described_rows, has_clock, laser, reactor_kind, spoken_keys
from nanoalloy.figures.kinetics import kinetics_figure
from nanoalloy.figures.overview import (
    composition_extinction_figure,
    concentrations_figure,
    distribution_figure,
    line_styles,
    near_field_figure,
)
from nanoalloy.figures.protocol_figure import protocol_figure
from nanoalloy.figures.spectrum import spectrum_figure
from nanoalloy.figures.style import new_figure, save, styled
from nanoalloy.figures.sweep import Sweep
from nanoalloy.figures.sweep_figures import bands_figure, bands_map_figure, numbers_figure, numbers_map_figure
from nanoalloy.figures.wanted import Wanted
from nanoalloy.results.stored import StoredRun


def draw(folder: Path, figures: Mapping[str, Wanted], run: StoredRun) -> None:
    """Saves each of the `figures` in the `folder` under its name, as PNG and PDF."""
    maker = FigureMaker(figures.values(), run)
    for name, wanted in figures.items():
        save(maker.figure(wanted), folder, name)


class FigureMaker:
    """Makes some figures of a run. It reads each table once, for all the cases that any of them shows."""

    def __init__(self, figures: Iterable[Wanted], run: StoredRun) -> None:
        figures, self._run = list(figures), run
        self._all_rows, self._spoken = described_rows(run), spoken_keys(run, ["ratio", *run.swept])
        shown = {case for wanted in figures for case in wanted.cases}
        self._rows = {row["case"]: row for row in self._all_rows if row["case"] in shown}
        self._lines = line_styles(list(self._rows.values()), [self._spoken[key] for key in run.swept])
        sweeps = (self._sweep(wanted) for wanted in figures if wanted.kind == "sweep")
        self._cases = Cases(run, shown | {row["case"] for sweep in sweeps for row in sweep.rows_with_spectra()[0]})

    @styled()
    def figure(self, wanted: Wanted) -> Figure:
        """One of the figures that this maker was given."""
        if wanted.keys:
            return self._of_sweep(wanted)
        if self._rows.keys().isdisjoint(wanted.cases):
            drawing = new_figure(5, 1, laid_out=False)
            drawing.text(0.5, 0.5, "This could not be computed; failures.csv says why.", ha="center", va="center")
            return drawing
        run, cases, table, lines = self._run, self._cases, self._cases.table, self._lines
        match wanted.kind:
            case "composition_extinction":
                return composition_extinction_figure(table("profiles"), table("spectra"), lines)
            case "concentrations":
                flows = any(reactor_kind(run, row) for row in self._rows.values())
                return concentrations_figure(table("concentrations"), lines, flows)
            case "distribution":
                return distribution_figure(table("distribution"), lines)
            case "near_field":
                lasers = {case: laser(run, row) for case, row in self._rows.items()}
                return near_field_figure(table("near_field"), table("spectra"), lines, self._rows, lasers)
        (case,) = wanted.cases
        row, line = self._rows[case], lines[case]
        match wanted.kind:
            case "spectrum":
                return spectrum_figure(cases, row, line)
            case "kinetics":
                wavelength_nm = cases.own("spectra", row)["wavelength_nm"]
                return kinetics_figure(wavelength_nm, cases.moments(row), line["label"], has_clock(run, row))
            case "protocol" if course := cases.course(row):
                return protocol_figure(course, line["label"])
        raise ValueError(f"no figure of the kind {wanted.kind!r} for case {case}")

    def _of_sweep(self, wanted: Wanted) -> Figure:
        sweep = self._sweep(wanted)
        if wanted.kind == "sweep_map":
            return numbers_map_figure(sweep, wanted.columns) if wanted.columns else bands_map_figure(sweep)
        if wanted.columns:
            return numbers_figure(sweep, wanted.columns)
        return bands_figure(sweep, self._cases.table("spectra"))

    def _sweep(self, wanted: Wanted) -> Sweep:
        return Sweep(self._all_rows, [self._spoken[key] for key in wanted.keys], self._run.manifest["cases"])
