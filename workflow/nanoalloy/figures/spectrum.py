"""Each case's spectrum, beside a cut through its particle and its colour."""

import textwrap
from collections.abc import Mapping
from itertools import cycle
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.figure import Figure
from matplotlib.image import BboxImage
from matplotlib.patches import Circle, Rectangle
from matplotlib.path import Path
from matplotlib.transforms import Bbox, TransformedBbox

from nanoalloy.columns import IDEAL_SPHERES
from nanoalloy.figures.cases import Cases
from nanoalloy.figures.descriptions import clear_core, coatings, has_both_metals, origin
from nanoalloy.figures.style import (
    ABSORBANCE_LABEL,
    FOOTNOTE,
    WAVELENGTH_LABEL,
    literal,
    new_figure,
    panel,
    rgb,
    start_at_zero,
)
from nanoalloy.model.bands import NOT_COMPARED, bands_in_words
from nanoalloy.results.stored import Row, Table
from nanoalloy.study.labels import capitalised, significant
from nanoalloy.units import ABSORBANCE_PER_CM_PER_NM2_PER_ML

_SHADES = 96
_CLEAR = "#f2f6f9"
_COATINGS = ("#cfe6ee", "#e4dcef")
# In inches from the figure's lower left corner.
_MIDDLE = 3.6
_CENTRE, _RADIUS, _BAR = (4.9, 1.78), 0.98, (6.0, 1.05, 0.1, 1.45)
_CUVETTE, _DARK_FIELD = (6.6, 1.72, 0.42, 0.95), (6.6, 0.75, 0.42, 0.42)


def spectrum_figure(cases: Cases, row: Row, line: Mapping[str, Any]) -> Figure:
    """Of the case with this `row` of `described_rows`, in the colour and under the label of its `line`."""
    drawing = new_figure(7.2, 3.6, laid_out=False)
    _text(drawing, _MIDDLE, 3.47, line["label"])
    bands = capitalised(bands_in_words(row["bands"], row["peak_error_nm"]))
    _text(drawing, _MIDDLE, 3.35, textwrap.fill(bands, 115), va="top", fontsize=8)
    if row["is_not_compared"]:
        _text(drawing, _MIDDLE, 3.05, f"{capitalised(NOT_COMPARED)}.", fontsize=7, color="0.35")
    _text(drawing, _MIDDLE, 0.04, IDEAL_SPHERES, **FOOTNOTE)
    _plot_spectra(panel(drawing, 0.72, 0.65, 3.05, 2.25), cases, row, line["color"])
    _draw_particle(drawing, cases.own("profiles", row), coatings(cases.run, row), clear_core(cases.run, row))
    _draw_scale_of_gold(drawing)
    _draw_colours(drawing, row["colour_hex"], row["scattering_colour_hex"])
    return drawing


def _plot_spectra(ax: Axes, cases: Cases, row: Row, colour: Any) -> None:
    spectrum, homogeneous = cases.own("spectra", row), cases.own("uniform", row)
    wavelength_nm, absorbance = spectrum["wavelength_nm"], spectrum["absorbance_per_cm"]
    per_nm2 = ABSORBANCE_PER_CM_PER_NM2_PER_ML * row["number_per_mL"]
    ax.plot(wavelength_nm, absorbance, color=colour, label=origin(cases.run, row))
    if has_both_metals(row):
        peak = "" if row["uniform_peak_nm"] is None else f", {row['uniform_peak_nm']:.0f} nm"
        mixed = per_nm2 * homogeneous["extinction_nm2"]
        ax.plot(wavelength_nm, mixed, "-.", color="0.3", linewidth=1, label=f"homogeneous alloy{peak}")
    scattered = per_nm2 * spectrum["scattering_nm2"]
    ax.plot(wavelength_nm, scattered, "--", color=colour, linewidth=0.9, label="scattering")
    ax.plot(wavelength_nm, absorbance - scattered, ":", color=colour, linewidth=1.1, label="absorption")
    for band in row["bands"]:
        fill = "white" if band.is_shoulder else colour
        ax.plot(band.wavelength_nm, band.height, "o", color=colour, markersize=4, markerfacecolor=fill)
    ax.set(xlabel=WAVELENGTH_LABEL, ylabel=ABSORBANCE_LABEL)
    ax.yaxis.set_label_coords(-0.16, 0.5)
    start_at_zero(ax, 1.22)  # with space for the legend
    ax.legend(loc="upper right", borderaxespad=0, ncols=2, fontsize=7, labelspacing=0.25)


def _draw_particle(drawing: Figure, profile: Table, layers: list[dict[str, Any]], core: str | None) -> None:
    """Cuts open the particle of a case's rows of `profiles`, with its clear `core` and its `layers` of coating."""
    if not profile["radius_nm"].size:
        _text(drawing, _CENTRE[0], 0.6, "no particles")
        return
    radii_nm, fills = _discs(profile)
    words = f"{significant(2 * radii_nm[-1])} nm across"
    if core:
        words += f", {literal(core)}"
    for layer, fill in zip(layers, cycle(_COATINGS)):
        radii_nm.append(radii_nm[-1] + layer["thickness_nm"])
        fills.append(fill)
    if layers:
        index = layers[0]["index"]
        material = literal(index) if isinstance(index, str) and len(layers) == 1 else "coating"
        words += f",\nin {significant(sum(layer['thickness_nm'] for layer in layers))} nm of {material}"
    _text(drawing, _CENTRE[0], 0.6, words)
    largest_first = [Path.circle(_CENTRE, _RADIUS * radius_nm / radii_nm[-1]) for radius_nm in radii_nm[::-1]]
    inches = drawing.dpi_scale_trans
    drawing.add_artist(PathCollection(largest_first, facecolors=fills[::-1], linewidths=0, transform=inches))


def _discs(profile: Table) -> tuple[list[float], list[Any]]:
    """The outer radius and the colour of each ring of one shade, from the inside."""
    radius_nm = profile["radius_nm"]  # it starts at the wall of a clear core
    edges_nm = np.union1d(radius_nm, np.linspace(radius_nm[0], radius_nm[-1], 300))
    gold = np.interp((edges_nm[1:] + edges_nm[:-1]) / 2, radius_nm, profile["gold_fraction"])
    shade = np.round(_SHADES * gold) / _SHADES
    is_last = np.append(np.diff(shade) != 0, True)
    radii_nm, fills = edges_nm[1:][is_last].tolist(), list(mpl.colormaps["cividis"](shade[is_last]))
    return ([radius_nm[0], *radii_nm], [_CLEAR, *fills]) if radius_nm[0] else (radii_nm, fills)


def _draw_scale_of_gold(drawing: Figure) -> None:
    left, bottom, width, height = _BAR
    gold = np.linspace(0, 1, 256)[:, None]
    place = TransformedBbox(Bbox.from_bounds(*_BAR), drawing.dpi_scale_trans)
    drawing.add_artist(BboxImage(place, cmap="cividis", origin="lower", interpolation="nearest", data=gold))
    for words, above_in in (("Au", height - 0.05), ("1:1", height / 2), ("Ag", 0.05)):
        _text(drawing, left + width + 0.04, bottom + above_in, words, ha="left")


def _draw_colours(drawing: Figure, sol_hex: str | None, dark_field_hex: str | None) -> None:
    """A cuvette of the sol, and a spot on black."""
    inches = drawing.dpi_scale_trans
    for (left, bottom, width, height), title, colour_hex, fill in (
        (_CUVETTE, "1 cm", sol_hex, rgb(sol_hex)),
        (_DARK_FIELD, "dark field", dark_field_hex, "black"),
    ):
        drawing.add_artist(Rectangle((left, bottom), width, height, transform=inches, fc=fill, ec="0.3"))
        _text(drawing, left + width / 2, bottom + height + 0.09, title, fontsize=8)
        _text(drawing, left + width / 2, bottom - 0.11, (colour_hex or "unknown").upper(), fontsize=7.5)
    left, bottom, width, height = _DARK_FIELD
    centre = left + width / 2, bottom + height / 2
    drawing.add_artist(Circle(centre, width / 4, transform=inches, linewidth=0, fc=rgb(dark_field_hex)))


def _text(drawing: Figure, x_in: float, y_in: float, words: str, **options: Any) -> None:
    options = {"ha": "center", "va": "center"} | options
    drawing.text(x_in, y_in, words, transform=drawing.dpi_scale_trans, **options)
