"""Draws what the catalogue lists, from a run's tables."""

from collections.abc import Iterable, Mapping
from functools import cached_property
from pathlib import Path

from matplotlib.figure import Figure

from nanoalloy.figures.cases import Cases
from nanoalloy.figures.descriptions import (
    clear_core,
    coatings,
    described_rows,
    has_clock,
    laser,
    origin,
    reactor_kind,
    spoken_keys,
)
from nanoalloy.figures.kinetics import kinetics_figure
from nanoalloy.figures.overview import (
    composition_extinction_figure,
    concentrations_figure,
    distribution_figure,
    line_styles,
    near_field_figure,
)
from nanoalloy.figures.protocol_figure import protocol_figure
from nanoalloy.figures.spectrum import SpectrumFigure
from nanoalloy.figures.style import new_figure, save, styled
from nanoalloy.figures.sweep import Sweep, sweep_figure
from nanoalloy.figures.sweep_map import sweep_map_figure
from nanoalloy.figures.sweep_numbers import numbers_figure, numbers_map_figure
from nanoalloy.figures.wanted import Wanted
from nanoalloy.results.stored import Row, StoredRun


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

    def figure(self, wanted: Wanted) -> Figure:
        """A figure of the kind `spectrum` is used again for the next case, so save it first."""
        table, lines = self._cases.table, self._lines
        with styled():
            if wanted.columns:
                of_numbers = numbers_figure if wanted.kind == "sweep" else numbers_map_figure
                return of_numbers(self._sweep(wanted), wanted.columns)
            if wanted.kind == "sweep":
                return sweep_figure(self._sweep(wanted), table("spectra"))
            if wanted.kind == "sweep_map":
                return sweep_map_figure(self._sweep(wanted))
            if self._rows.keys().isdisjoint(wanted.cases):
                drawing = new_figure(5, 1, laid_out=False)
                drawing.text(0.5, 0.5, "This could not be computed; failures.csv says why.", ha="center", va="center")
                return drawing
            if wanted.kind == "composition_extinction":
                return composition_extinction_figure(table("profiles"), table("spectra"), lines)
            if wanted.kind == "concentrations":
                flows = any(reactor_kind(self._run, row) for row in self._rows.values())
                return concentrations_figure(table("concentrations"), lines, flows)
            if wanted.kind == "distribution":
                return distribution_figure(table("distribution"), lines)
            if wanted.kind == "near_field":
                lasers = {case: laser(self._run, row) for case, row in self._rows.items()}
                return near_field_figure(table("near_field"), table("spectra"), lines, self._rows, lasers)
            return self._of_case(wanted.kind, self._rows[wanted.cases[0]])

    def _sweep(self, wanted: Wanted) -> Sweep:
        return Sweep(self._all_rows, [self._spoken[key] for key in wanted.keys], self._run.manifest["cases"])

    def _of_case(self, kind: str, row: Row) -> Figure:
        run, cases, line = self._run, self._cases, self._lines[row["case"]]
        spectrum = cases.own("spectra", row)
        if kind == "kinetics":
            return kinetics_figure(spectrum["wavelength_nm"], cases.moments(row), line["label"], has_clock(run, row))
        if kind == "protocol" and (course := cases.course(row)):
            return protocol_figure(course, line["label"])
        self._spectrum_figure.show_spectra(row, spectrum, cases.own("uniform", row), line, origin(run, row))
        self._spectrum_figure.show_particle(cases.own("profiles", row), coatings(run, row), clear_core(run, row))
        return self._spectrum_figure.drawing

    @cached_property
    def _spectrum_figure(self) -> SpectrumFigure:
        return SpectrumFigure()
