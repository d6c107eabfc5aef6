"""The spectra of one case on the way to its product: over time, or sample by sample."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from nanoalloy.figures.panels import label_bands, plot_bands
from nanoalloy.figures.style import ABSORBANCE_LABEL, WAVELENGTH_LABEL, literal, new_figure, panel, rgb, shades
from nanoalloy.figures.wanted import first_to_last
from nanoalloy.results.stored import Row
from nanoalloy.study.labels import time_in_words, time_unit

_MOST_IN_A_LEGEND = 10
_MOST_NAMED_TICKS = 8


def kinetics_figure(wavelength_nm: np.ndarray, moments: Sequence[Row], title: str, has_clock: bool) -> Figure:
    """The spectra, beside their bands and colours. `moments` are those of `Cases.moments`.

    Where all are named samples, they stand side by side. Otherwise they stand at their times.
    """
    drawing = new_figure(8.0, 4.0, laid_out=False)
    drawing.text(0.5, 0.98, title, ha="center", va="top")
    _plot_spectra(panel(drawing, 0.72, 0.7, 3.5, 2.95), wavelength_nm, moments, has_clock)

    by_sample = all(moment["sample"] for moment in moments)
    unit, seconds = time_unit(moments[-1]["time_s"])
    places = np.arange(len(moments)) if by_sample else np.array([moment["time_s"] / seconds for moment in moments])
    *bands, colours = axes = [
        panel(drawing, 5.05, bottom_in, 2.75, height_in)
        for bottom_in, height_in in ((2.3, 1.35), (1.1, 1.1), (0.7, 0.3))
    ]
    plot_bands(bands, places, [moment["bands"] for moment in moments])
    label_bands(bands)
    fills = [rgb(moment["colour_hex"]) for moment in moments]
    colours.scatter(places, np.zeros(places.size), 110, fills, marker="s", edgecolors="0.4", lw=0.4, clip_on=False)
    colours.set(yticks=[], ylim=(-1, 1))
    colours.set_ylabel("Colour", rotation=0, ha="right", va="center")
    colours.spines.left.set_visible(False)
    span = places[-1] or 1
    for ax in axes:
        ax.set_xlim(-0.06 * span, 1.06 * span)
        if by_sample:
            ax.set_xticks(places[first_to_last(places.size, _MOST_NAMED_TICKS)])
        ax.tick_params(labelbottom=ax is colours)
    for ax in bands:
        ax.yaxis.set_label_coords(-0.18, 0.5)
    if by_sample:
        names = [literal(moments[round(place)]["sample"], 14) for place in colours.get_xticks()]
        colours.set_xticklabels(names, fontsize=7.5, rotation=35, ha="right", rotation_mode="anchor")
    else:
        colours.set_xlabel(f"Time ({unit})")
    return drawing


def _plot_spectra(ax: Axes, wavelength_nm: np.ndarray, moments: Sequence[Row], has_clock: bool) -> None:
    """Of many spectra, the legend names some at equal steps."""
    lines = [
        ax.plot(wavelength_nm, moment["absorbance_per_cm"], color=shade, linewidth=1.3)[0]
        for moment, shade in zip(moments, shades(len(moments)), strict=True)
    ]
    ax.set(xlabel=WAVELENGTH_LABEL, ylabel=ABSORBANCE_LABEL, ylim=(0, None))
    listed = first_to_last(len(moments), _MOST_IN_A_LEGEND)
    ax.legend(
        [lines[i] for i in listed],
        [_name(moments[i], has_clock) for i in listed],
        title=f"{listed.size} of {len(moments)}" if listed.size < len(moments) else None,
        title_fontsize=7,
        fontsize=7,
        labelspacing=0.25,
    )


def _name(moment: Row, has_clock: bool) -> str:
    words = [literal(moment["sample"], 24)] if moment["sample"] else []
    if has_clock:
        words.append(time_in_words(moment["time_s"]))
    return ", ".join(words)
