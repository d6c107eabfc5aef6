"""Maps over the two keys of a sweep that have the most values."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from nanoalloy.figures.style import literal, new_figure, panel
from nanoalloy.figures.sweep import Axis, Sweep, colours_of, numbers
from nanoalloy.figures.tracks import tracks
from nanoalloy.model.bands import Feature
from nanoalloy.results.stored import Row

_MOST_MARKED = 1000


def sweep_map_figure(sweep: Sweep) -> Figure:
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

    def plot(ax: Axes, title: str, values: np.ndarray) -> None:
        ax.set_title(title)
        plot_map(ax, sweep, rows, values)

    def plot_band(ax: Axes, title: str, bands: Sequence[Feature | None]) -> None:
        shoulders = [row for row, band in zip(rows, bands, strict=True) if band and band.is_shoulder]
        wavelengths_nm = np.array([band and band.wavelength_nm for band in bands], float)
        plot(ax, f"{title}; dots: shoulder" if shoulders else title, wavelengths_nm)
        size = 12 if len(rows) < _MOST_MARKED else 1
        ax.scatter(x.of(shoulders), y.of(shoulders), size, "white", edgecolors="0.2", lw=size / 30, rasterized=True)

    if any(len(row["bands"]) > 1 for row in rows):
        redder, bluer = _two_bands(rows, x, y)
        plot_band(axes[0], "Redder band (nm)", redder)
        plot_band(axes[1], "Bluer band (nm)", bluer)
    else:
        plot_band(axes[0], "Peak (nm)", [row["bands"][0] if row["bands"] else None for row in rows])
        plot(axes[1], "Half-width (nm)", numbers(rows, "half_width_nm"))
    plot(axes[2], "Absorbance of 1 cm at the highest peak", numbers(rows, "peak_absorbance"))
    plot(axes[3], "Colour of 1 cm", colours_of(rows, "colour_hex"))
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


def plot_map(ax: Axes, sweep: Sweep, rows: list[Row], values: np.ndarray) -> None:
    """`values` has a number or an RGB colour for each of the sweep's `rows_of_map`. Set the title first."""
    x, y = (Axis(rows, key) for key in sweep.keys[:2])
    is_colour, on_grid = values.ndim > 1, sweep.is_grid and bool(rows)
    if np.isnan(values).any():
        ax.set_title(f"{ax.get_title()}; blank: none")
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
    if not is_colour and 0 < (top := np.nanmax(values, initial=0)) < 1.001 * np.nanmin(values):
        image.set_clim(0.99 * top, 1.01 * top)  # or the colours would magnify a change that means nothing
    # Every panel gives up the space for a colour bar, so that all are equally wide.
    bar = ax.figure.colorbar(image, ax=ax, pad=0.03).ax
    bar.yaxis.set_offset_position("left")  # a power of ten then keeps clear of the title
    bar.set_visible(not is_colour and not np.isnan(values).all())
