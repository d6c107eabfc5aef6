"""Panels that several figures have: each band as its own line, and a particle's composition."""

from collections.abc import Sequence
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from nanoalloy.figures.style import PALETTE, say_in_panel, start_at_zero, widen
from nanoalloy.figures.tracks import tracks
from nanoalloy.model.bands import Feature

_COLOURS = (PALETTE[4], PALETTE[0], PALETTE[2], PALETTE[5], PALETTE[3], PALETTE[1])
_DOT: dict[str, Any] = {"marker": "o", "markersize": 3.2, "markeredgewidth": 0.8}
_PEAK: dict[str, Any] = _DOT | {"linestyle": "-", "linewidth": 1.3}
_SHOULDER: dict[str, Any] = _DOT | {"linestyle": ":", "linewidth": 1.1, "markerfacecolor": "white"}
_MOST_DOTS = 30


def plot_bands(
    axes: Sequence[Axes], places: Any, spectra: Sequence[Sequence[Feature]], colour: Any = None, joined: bool = True
) -> list[tuple[list[tuple[int, Feature]], Any]]:
    """A peak is a full dot on a solid line, and a shoulder an open dot on a dotted line.

    Args:
        axes: The panel for the wavelengths in nm and, if there is a second, that for the absorbances.
        places: Where each spectrum stands on the horizontal axis.
        spectra: The bands of each.
        colour: Of all lines. Without it, each band has its own.
        joined: False where the spectra come in no order, so that a band cannot be followed.

    Returns:
        For each line, its bands with the position of each one's spectrum, and its colour.
    """
    if joined:
        lines = [list(track.items()) for track in tracks(spectra)]
    else:
        lines = [[(i, feature) for i, features in enumerate(spectra) for feature in features]]
    coloured = [(line, colour or own) for line, own in zip(filter(None, lines), cycle(_COLOURS))]
    for line, its_colour in coloured:
        x = np.asarray(places, float)[[i for i, _ in line]]
        *columns, shoulders = np.array([feature for _, feature in line], float).T
        is_shoulder = shoulders > 0
        look = {"color": its_colour} | ({} if joined else {"linestyle": ""})
        if joined and len(spectra) > _MOST_DOTS and len(line) > 2:
            look["marker"] = ""
        for ax, values in zip(axes, columns, strict=False):
            if is_shoulder.any():  # the dotted line also joins a shoulder to the peak that it becomes
                ax.plot(x, values, markevery=is_shoulder, label="shoulder", **_SHOULDER | look)
            ax.plot(x, np.where(is_shoulder, np.nan, values), **_PEAK | look)
    return coloured


def label_bands(axes: Sequence[Axes], keys: Sequence[Any] = ()) -> None:
    """Finishes the panels of `plot_bands`. `keys` are further entries for the legend."""
    position, *heights = axes
    position.set(ylabel="Bands (nm)", ymargin=0.12)
    widen(position, 4)
    for ax in heights:
        ax.set_ylabel("Absorbance")
        start_at_zero(ax, 1.12)
    if not position.lines:
        for ax in axes:
            say_in_panel(ax, "no band in range")
    if any(line.get_label() == "shoulder" for line in position.lines):
        shapes = {"peak": _PEAK, "shoulder": _SHOULDER}
        keys = [*(Line2D([], [], color="0.3", label=shape, **look) for shape, look in shapes.items()), *keys]
    if keys:
        position.legend(handles=keys, fontsize=7, labelspacing=0.25, handlelength=2.2)


def plot_profile(ax: Axes, radius_nm: Any, gold_fraction: Any, **style: Any) -> None:
    """The gold fraction from a particle's centre to its surface. A clear core, which has none, is shaded."""
    # A dot at the surface, since particles that differ only in their outer layer's thickness lie on one line.
    ax.plot(radius_nm, gold_fraction, marker="o", markersize=3, markevery=slice(-1, None), **style)
    if wall_nm := min(radius_nm, default=0):
        ax.axvspan(0, wall_nm, color=style["color"], alpha=0.07, linewidth=0)
        if not ax.texts:
            ax.text(0.04, 0.5, "clear core", transform=ax.transAxes, color="0.35", va="center")


def label_profiles(ax: Axes) -> None:
    """Finishes the panel of `plot_profile`."""
    ax.set(xlabel="Distance from the centre (nm)", ylabel="Gold fraction")
    ax.set(xlim=(0, 1.02 * ax.get_xlim()[1]), ylim=(-0.02, 1.02))
