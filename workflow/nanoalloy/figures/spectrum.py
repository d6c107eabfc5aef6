"""Each case's spectrum, beside a cut through its particle and its colour."""

import textwrap
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.collections import PathCollection
from matplotlib.figure import Figure
from matplotlib.image import BboxImage
from matplotlib.patches import Circle, Rectangle
from matplotlib.path import Path
from matplotlib.transforms import Bbox, TransformedBbox

from nanoalloy.columns import IDEAL_SPHERES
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
from nanoalloy.study.labels import alloy_in_words, capitalised, significant
from nanoalloy.units import ABSORBANCE_PER_CM_PER_NM2_PER_ML

_SHADES = 96
_CLEAR = "#f2f6f9"
_COATINGS = ("#cfe6ee", "#e4dcef")
# In inches from the figure's lower left corner.
_CENTRE, _RADIUS, _BAR = (4.9, 1.78), 0.98, (6.0, 1.05, 0.1, 1.45)
_CUVETTE, _DARK_FIELD = (6.6, 1.72, 0.42, 0.95), (6.6, 0.75, 0.42, 0.42)


class SpectrumFigure:
    """Made once and filled for each case, since building axes and ticks takes as long as drawing them."""

    def __init__(self) -> None:
        self.drawing = new_figure(7.2, 3.6, laid_out=False)
        self._ax = panel(self.drawing, 0.72, 0.65, 3.05, 2.25, xlabel=WAVELENGTH_LABEL, ylabel=ABSORBANCE_LABEL)
        self._ax.yaxis.set_label_coords(-0.16, 0.5)
        (self._spectrum,) = self._ax.plot([], [])
        (self._homogeneous,) = self._ax.plot([], [], "-.", color="0.3", linewidth=1)
        (self._scattering,) = self._ax.plot([], [], "--", linewidth=0.9, label="scattering")
        (self._absorption,) = self._ax.plot([], [], ":", linewidth=1.1, label="absorption")
        self._peaks, self._shoulders = (
            self._ax.plot([], [], "o", markersize=4, mfc=fill)[0] for fill in (None, "white")
        )
        self._title = self._text(3.6, 3.47)
        self._bands = self._text(3.6, 3.35, va="top", fontsize=8)
        self._doubt = self._text(3.6, 3.05, fontsize=7, color="0.35")
        self._size = self._text(_CENTRE[0], 0.6)
        self._text(3.6, 0.04, IDEAL_SPHERES, **FOOTNOTE)
        self._cut: Any = None

        left, bottom, width, height = _BAR
        gold = np.linspace(0, 1, 256)[:, None]
        place = TransformedBbox(Bbox.from_bounds(*_BAR), self.drawing.dpi_scale_trans)
        self.drawing.add_artist(BboxImage(place, cmap="cividis", origin="lower", interpolation="nearest", data=gold))
        self._text(left + width + 0.04, bottom + height - 0.05, "Au", ha="left")
        self._text(left + width + 0.04, bottom + height / 2, "1:1", ha="left")
        self._text(left + width + 0.04, bottom + 0.05, "Ag", ha="left")
        inches = self.drawing.dpi_scale_trans
        cuvette, cuvette_words = self._swatch(_CUVETTE, "1 cm")
        _, dark_field_words = self._swatch(_DARK_FIELD, "dark field")
        left, bottom, width, height = _DARK_FIELD
        spot = Circle((left + width / 2, bottom + height / 2), width / 4, transform=inches, linewidth=0)
        self.drawing.add_artist(spot)
        self._colours = {"colour_hex": (cuvette, cuvette_words), "scattering_colour_hex": (spot, dark_field_words)}

    def show_spectra(self, row: Row, spectrum: Table, homogeneous: Table, line: dict[str, Any], origin: str) -> None:
        """Shows a case's rows of the summary, `spectra` and `uniform`, with its `line` style and its `origin`."""
        self._spectrum.set_data(spectrum["wavelength_nm"], spectrum["absorbance_per_cm"])
        self._spectrum.set(color=line["color"], label=origin)
        per_nm2 = ABSORBANCE_PER_CM_PER_NM2_PER_ML * row["number_per_mL"]
        scattered = per_nm2 * spectrum["scattering_nm2"]
        for part, values in (
            (self._scattering, scattered),
            (self._absorption, spectrum["absorbance_per_cm"] - scattered),
        ):
            part.set(data=(spectrum["wavelength_nm"], values), color=line["color"])
        self._homogeneous.set_data(homogeneous["wavelength_nm"], per_nm2 * homogeneous["extinction_nm2"])
        peak = "" if row["uniform_peak_nm"] is None else f", {row['uniform_peak_nm']:.0f} nm"
        has_both = "%" in alloy_in_words(row["mean_gold_fraction"] or 0)
        self._homogeneous.set(label=f"homogeneous alloy{peak}", visible=has_both)
        for dots, is_shoulder in ((self._peaks, False), (self._shoulders, True)):
            marked = [band[:2] for band in row["bands"] if band.is_shoulder == is_shoulder]
            dots.set(data=np.reshape(marked, (-1, 2)).T, color=line["color"])
        self._ax.relim(visible_only=True)
        self._ax.autoscale_view(scaley=False)
        start_at_zero(self._ax, 1.22)  # with space for the legend
        curves = self._spectrum, self._homogeneous, self._scattering, self._absorption
        shown = [curve for curve in curves if curve.get_visible()]
        self._ax.legend(handles=shown, loc="upper right", borderaxespad=0, ncols=2, fontsize=7, labelspacing=0.25)

        self._title.set_text(line["label"])
        self._bands.set_text(textwrap.fill(capitalised(bands_in_words(row["bands"], row.get("peak_error_nm"))), 115))
        self._doubt.set_text(f"{capitalised(NOT_COMPARED)}." if row["is_not_compared"] else "")
        for column, (patch, words) in self._colours.items():
            patch.set_facecolor(rgb(row.get(column)))
            words.set_text((row.get(column) or "unknown").upper())

    def show_particle(self, profile: Table, coatings: list[dict[str, Any]], clear_core: str | None) -> None:
        """Cuts open the particle of a case's rows of `profiles`, in its coatings."""
        if self._cut is not None:
            self._cut.remove()
        self._cut = None
        if not profile["radius_nm"].size:
            self._size.set_text("no particles")
            return
        radii_nm, fills = _discs(profile)
        words = f"{significant(2 * radii_nm[-1])} nm across"
        if clear_core:
            words += f", {literal(clear_core)}"
        for number, coating in enumerate(coatings):
            radii_nm.append(radii_nm[-1] + coating["thickness_nm"])
            fills.append(_COATINGS[number % 2])
        if coatings:
            index = coatings[0]["index"]
            material = literal(index) if isinstance(index, str) and len(coatings) == 1 else "coating"
            words += f",\nin {significant(sum(layer['thickness_nm'] for layer in coatings))} nm of {material}"
        self._size.set_text(words)
        self._cut = self.drawing.add_artist(_stacked(self.drawing, np.array(radii_nm[::-1]), fills[::-1]))

    def _swatch(self, bounds_in: tuple[float, float, float, float], title: str) -> tuple[Rectangle, Any]:
        """A black box under its `title`, and the text below it."""
        left, bottom, width, height = bounds_in
        box = Rectangle((left, bottom), width, height, transform=self.drawing.dpi_scale_trans, fc="black", ec="0.3")
        self.drawing.add_artist(box)
        self._text(left + width / 2, bottom + height + 0.09, title, fontsize=8)
        return box, self._text(left + width / 2, bottom - 0.11, fontsize=7.5)

    def _text(self, x_in: float, y_in: float, words: str = "", **options: Any) -> Any:
        options = {"ha": "center", "va": "center"} | options
        return self.drawing.text(x_in, y_in, words, transform=self.drawing.dpi_scale_trans, **options)


def _discs(profile: Table) -> tuple[list[float], list[Any]]:
    """The outer radius and the colour of each ring of one shade, from the inside."""
    radius_nm = profile["radius_nm"]  # it starts at the wall of a clear core
    edges_nm = np.union1d(radius_nm, np.linspace(radius_nm[0], radius_nm[-1], 300))
    gold = np.interp((edges_nm[1:] + edges_nm[:-1]) / 2, radius_nm, profile["gold_fraction"])
    shade = np.round(_SHADES * gold) / _SHADES
    is_last = np.append(np.diff(shade) != 0, True)
    radii_nm, fills = edges_nm[1:][is_last].tolist(), list(mpl.colormaps["cividis"](shade[is_last]))
    return ([radius_nm[0], *radii_nm], [_CLEAR, *fills]) if radius_nm[0] else (radii_nm, fills)


def _stacked(drawing: Figure, radii_nm: np.ndarray, fills: list[Any]) -> PathCollection:
    """Discs, the largest first."""
    discs = [Path.circle(_CENTRE, _RADIUS * radius_nm / radii_nm[0]) for radius_nm in radii_nm]
    return PathCollection(discs, facecolors=fills, linewidths=0, transform=drawing.dpi_scale_trans)
