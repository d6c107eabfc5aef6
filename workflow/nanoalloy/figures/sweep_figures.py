"""The figures of a sweep: its bands, or any columns of the summary, along one key or as maps over two."""

import math
import textwrap
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from nanoalloy.columns import IDEAL_SPHERES, SUMMARY_NUMBERS, USES
from nanoalloy.figures.descriptions import reddest_peak
from nanoalloy.figures.panels import label_bands, plot_bands
from nanoalloy.figures.style import (
    ABSORBANCE_LABEL,
    PALETTE,
    WAVELENGTH_LABEL,
    colours,
    literal,
    new_figure,
    panel,
    rgb,
    say_in_panel,
    widen,
)
from nanoalloy.figures.sweep import Axis, Sweep
from nanoalloy.figures.tracks import tracks
from nanoalloy.figures.wanted import first_to_last
from nanoalloy.model.bands import Feature
from nanoalloy.results.stored import Row, Table, of_case
from nanoalloy.study.labels import RATIO_LABEL, heading

_MOST_ERROR_BARS = 25
_MOST_LARGE_DOTS = 1000
_PANELS_IN_A_ROW = 3
_LEAST_SPAN = 0.02  # of an axis or a colour bar, as a share of its values, so that it magnifies no mere noise
_NO_CHANGE = 1e-3  # as a share


def bands_figure(sweep: Sweep, spectra: Table) -> Figure:
    """Spectra, bands and half-width along the sweep's first key. `spectra` holds its `rows_with_spectra`."""
    x = Axis(sweep.rows, sweep.keys[0])
    below_in = 0.5 if x.is_number else 1.1  # names may be slanted
    drawing = new_figure(8.6, 4.2 + below_in, laid_out=False)
    left = panel(drawing, 0.72, below_in, 3.7, 3.7)
    *bands, width = axes = [
        panel(drawing, 5.25, below_in + bottom_in, 3.15, height_in)
        for bottom_in, height_in in ((2.25, 1.45), (1.1, 1.05), (0, 1.0))
    ]
    rows, held = sweep.rows_with_spectra()
    _plot_spectra(left, spectra, rows, x.key)
    _say_what_is_held(left, held)

    series, held = sweep.series()
    rows = [row for _, _, part in series for row in part]
    _say_what_is_held(axes[0], held)
    joined, keys = sweep.is_grid and x.is_number, []
    for label, colour, part in series:
        for line, its_colour in plot_bands(bands, x.of(part), [row["bands"] for row in part], colour, joined):
            # The half-width is the reddest peak's, which may be one band here and another further on.
            widths_nm = [part[i]["half_width_nm"] if band == reddest_peak(part[i]) else None for i, band in line]
            places = x.of([part[i] for i, _ in line])
            width.plot(places, np.array(widths_nm, float), "o-" if joined else "o", color=its_colour, ms=2.5, lw=1.3)
        if label:
            keys.append(Line2D([], [], color=colour, label=label))
    _plot_errors(axes[0], rows, x)
    label_bands(bands, keys)
    width.set(ylabel=heading("half_width_nm"), ymargin=0.1)
    widen(width, 2)
    if all(row["half_width_nm"] is None for row in rows):
        say_in_panel(width, "no half height in range")
    for ax in axes:
        ax.update_datalim([(place, 0) for place in x.centres], updatey=False)
        ax.set_xmargin(0.04 if x.is_number else 0.15)
        x.label(ax, "x")
        ax.yaxis.set_label_coords(-0.16, 0.5)
    for ax in bands:
        ax.set_xlabel("")
        ax.tick_params(labelbottom=False)
    width.xaxis.set_label_coords(0.5, 0.24 - below_in)  # the panel is one inch high
    return drawing


def _say_what_is_held(ax: Axes, held: str) -> None:
    ax.set_title(textwrap.fill(literal(held, 110), 58), fontsize=7.5)


def _plot_spectra(ax: Axes, spectra: Table, rows: list[Row], key: str) -> None:
    for shade, row in zip(colours(len(rows)), rows, strict=True):
        curve = of_case(spectra, row["case"])
        ax.plot(curve["wavelength_nm"], curve["absorbance_per_cm"], color=shade, label=literal(row[key], 24), lw=1.2)
    ax.set(xlabel=WAVELENGTH_LABEL, ylabel=ABSORBANCE_LABEL, ylim=(0, None))
    title = RATIO_LABEL if key == "ratio" else textwrap.fill(literal(heading(key), 60), 16, break_long_words=False)
    ax.legend(title=title, title_fontsize=7.5, fontsize=7, labelspacing=0.25, loc="upper right", borderaxespad=0)


def _plot_errors(ax: Axes, rows: list[Row], x: Axis) -> None:
    """A bar on the reddest peak of those cases whose error is known, and a line on what the bars mean."""
    known = [row for row in rows if row["dipole_peak_nm"] is not None and row["peak_error_nm"]]
    words = []
    if known:
        words.append("Grey bars: the typical miss against measured sols.")
        shown = [known[i] for i in first_to_last(len(known), _MOST_ERROR_BARS)]
        peaks_nm, errors_nm = _numbers(shown, "dipole_peak_nm"), _numbers(shown, "peak_error_nm")
        ax.vlines(x.of(shown), peaks_nm - errors_nm, peaks_nm + errors_nm, color="0.7", linewidth=1, zorder=0)
    if any(row["is_not_compared"] for row in rows):
        subject = "Without a bar, no such particle" if known else "No such particle"
        words.append(f"{subject} has been compared with a measured one.")
    ax.figure.text(0.985, 0.99, " ".join(words), ha="right", va="top", fontsize=7, color="0.35")


def bands_map_figure(sweep: Sweep) -> Figure:
    """The peak, its absorbance, its half-width and the colour. A second band takes the half-width's place."""
    rows, held = sweep.rows_of_map()
    x, y = (Axis(rows, key) for key in sweep.keys[:2])
    has_names = not (x.is_number and y.is_number)
    drawing = new_figure(8.0, 5.9, laid_out=has_names)
    drawing.suptitle(literal(held, 150), fontsize=8)
    if has_names:
        axes = list(drawing.subplots(2, 2).flat)
    else:
        axes = [panel(drawing, left_in, bottom_in, 3.45, 2.25) for bottom_in in (3.15, 0.5) for left_in in (0.75, 4.4)]

    def plot_band(ax: Axes, title: str, bands: Sequence[Feature | None]) -> None:
        shoulders = [row for row, band in zip(rows, bands, strict=True) if band and band.is_shoulder]
        wavelengths_nm = np.array([band and band.wavelength_nm for band in bands], float)
        _plot_map(ax, sweep, rows, f"{title}; dots: shoulder" if shoulders else title, wavelengths_nm)
        size = 12 if len(rows) < _MOST_LARGE_DOTS else 1
        ax.scatter(x.of(shoulders), y.of(shoulders), size, "white", edgecolors="0.2", lw=size / 30, rasterized=True)

    if any(len(row["bands"]) > 1 for row in rows):
        redder, bluer = _two_bands(rows, x, y)
        plot_band(axes[0], "Redder band (nm)", redder)
        plot_band(axes[1], "Bluer band (nm)", bluer)
    else:
        plot_band(axes[0], heading("dipole_peak_nm"), [row["bands"][0] if row["bands"] else None for row in rows])
        _plot_map(axes[1], sweep, rows, heading("half_width_nm"), _numbers(rows, "half_width_nm"))
    _plot_map(axes[2], sweep, rows, "Absorbance of 1 cm at the highest peak", _numbers(rows, "peak_absorbance"))
    _plot_map(axes[3], sweep, rows, heading("colour_hex"), _colours_of(rows, "colour_hex"))
    for ax in axes[:2]:
        ax.set_xlabel("")
        ax.tick_params(labelbottom=False)
    for ax in axes[1::2]:
        ax.set_ylabel("")
        ax.tick_params(labelleft=False)
    return drawing


def _two_bands(rows: list[Row], x: Axis, y: Axis) -> list[list[Feature | None]]:
    """The two reddest bands of each case. A band that is alone counts as the one that it is in the cases beside it.

    For that, each band is followed along a path that runs to and fro through the map.
    """
    places = [(y.places[row[y.key]], x.places[row[x.key]]) for row in rows]
    path = sorted(range(len(rows)), key=lambda i: (places[i][0], places[i][1] * (-1) ** places[i][0]))
    spectra = [rows[i]["bands"] for i in path]
    two: list[list[Feature | None]] = [[None] * len(rows), [None] * len(rows)]
    for track in tracks(spectra):
        ranks = {step: spectra[step][::-1].index(band) for step, band in track.items() if len(spectra[step]) > 1}
        when_alone = min(*ranks.values(), 1) if ranks else 0
        for step, band in track.items():
            if (rank := ranks.get(step, when_alone)) < len(two):
                two[rank][path[step]] = band
    return two


def _plot_map(ax: Axes, sweep: Sweep, rows: list[Row], title: str, values: np.ndarray) -> None:
    """`values` has a number or an RGB colour for each of the sweep's `rows_of_map`."""
    x, y = (Axis(rows, key) for key in sweep.keys[:2])
    is_colour, on_grid = values.ndim > 1, sweep.is_grid and bool(rows)
    ax.set_title(f"{title}; blank: none" if np.isnan(values).any() else title)
    image: Any
    if on_grid:
        cells = np.full((len(y.values), len(x.values), *values.shape[1:]), 1.0 if is_colour else np.nan)
        cells[[y.places[row[y.key]] for row in rows], [x.places[row[x.key]] for row in rows]] = values
        image = ax.pcolormesh(x.cell_edges(), y.cell_edges(), cells, rasterized=True)
    else:
        image = ax.scatter(x.of(rows), y.of(rows), c=values, edgecolors="0.4", linewidths=0.3, rasterized=True)
        ax.margins(0.05)
    x.label(ax, "x", on_grid)
    y.label(ax, "y", on_grid)
    if not is_colour and 0 < (top := np.nanmax(values, initial=0)) < (1 + _NO_CHANGE) * np.nanmin(values):
        image.set_clim((1 - _LEAST_SPAN / 2) * top, (1 + _LEAST_SPAN / 2) * top)
    # Every panel gives up the space for a colour bar, so that all are equally wide.
    bar = ax.figure.colorbar(image, ax=ax, pad=0.03).ax
    bar.yaxis.set_offset_position("left")  # a power of ten then keeps clear of the title
    bar.set_visible(not is_colour and not np.isnan(values).all())


def numbers_figure(sweep: Sweep, columns: Sequence[str]) -> Figure:
    """A panel for each of the `columns`, along the sweep's first key."""
    x = Axis(sweep.rows, sweep.keys[0])
    series, held = sweep.series()
    drawing, axes = _panels(sweep, columns, held)
    for column, ax in axes.items():
        ax.set_title(heading(column))
        for place, (label, colour, rows) in enumerate(series):
            if column in SUMMARY_NUMBERS:
                style = "o-" if sweep.is_grid and x.is_number else "o"
                ax.plot(x.of(rows), _numbers(rows, column), style, color=colour or PALETTE[0], ms=2.5, label=label)
            else:
                fills = _colours_of(rows, column)
                ax.scatter(x.of(rows), np.full(len(rows), place), 110, fills, marker="s", edgecolors="0.4")
                ax.set_yticks(range(len(series)), [label for label, _, _ in series], fontsize=7)
                ax.set_ylim(-1, len(series))
        if all(row[column] is None for row in sweep.rows):
            say_in_panel(ax, "not computed")
        elif column in SUMMARY_NUMBERS:
            widen(ax, _LEAST_SPAN * abs(ax.dataLim.ymax))
        ax.set_xmargin(0.08)
        x.label(ax, "x")
    if len(series) > 1 and drawing.axes[0].lines:
        drawing.axes[0].legend(fontsize=7, labelspacing=0.25)
    return drawing


def numbers_map_figure(sweep: Sweep, columns: Sequence[str]) -> Figure:
    """A map for each of the `columns`, over the sweep's first two keys."""
    rows, held = sweep.rows_of_map()
    drawing, axes = _panels(sweep, columns, held)
    for column, ax in axes.items():
        values = _numbers(rows, column) if column in SUMMARY_NUMBERS else _colours_of(rows, column)
        _plot_map(ax, sweep, rows, heading(column), values)
    return drawing


def _panels(sweep: Sweep, columns: Sequence[str], held: str) -> tuple[Figure, dict[str, Axes]]:
    """A figure with a panel for each column. Beside others, one that is empty or 0 in all cases is left out."""
    columns = [column for column in columns if any(row[column] for row in sweep.rows)] or columns
    across, down = min(len(columns), _PANELS_IN_A_ROW), math.ceil(len(columns) / _PANELS_IN_A_ROW)
    drawing = new_figure(3.6 + 2.0 * across, 1.8 + 1.8 * down)
    drawing.suptitle(literal(held, 150), fontsize=8)
    if any(column in USES for column in columns):
        drawing.supxlabel(IDEAL_SPHERES, fontsize=7, color="0.35", wrap=True)
    return drawing, {column: drawing.add_subplot(down, across, place) for place, column in enumerate(columns, 1)}


def _numbers(rows: Sequence[Row], column: str) -> np.ndarray:
    """A column of the `rows`, with NaN where it is empty."""
    return np.array([row[column] for row in rows], float)


def _colours_of(rows: Sequence[Row], column: str) -> np.ndarray:
    """A column of colours, as a row of red, green and blue from 0 to 1 for each of the `rows`."""
    return np.reshape([rgb(row[column]) for row in rows], (-1, 3))
