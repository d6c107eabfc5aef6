"""The figures of a fit and of `size`. Each is drawn from the table of the answer, whose `attrs` hold the curves."""

import math
import textwrap
from collections.abc import Mapping
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from nanoalloy.errors import warn
from nanoalloy.figures.panels import label_profiles, plot_profile
from nanoalloy.figures.style import PALETTE, WAVELENGTH_LABEL, colours, literal, new_figure, styled
from nanoalloy.figures.wanted import first_to_last
from nanoalloy.study.labels import tuning_in_words

_MOST_SPECTRA_DRAWN = 8
_MOST_PANELS = 96
_LETTERS_IN_A_LINE = 52
_COMPUTED = {"model": ("model", "-"), "with_errors": ("with known errors", "--")}


@styled()
def fit_figure(fit: pd.DataFrame) -> Figure:
    """Of the table that `nanoalloy.fit` returns. Of many spectra, some are drawn, and the differences of all."""
    spectra = list(pd.DataFrame(fit.attrs["spectra"]).groupby("spectrum", sort=False))
    drawn = first_to_last(len(spectra), _MOST_SPECTRA_DRAWN)
    palette = dict(zip((spectra[i][0] for i in drawn), colours(drawn.size), strict=True))
    drawing = new_figure(8, 4.4)
    drawing.suptitle(tuning_in_words(len(fit)), fontsize=9)
    axes = drawing.subplot_mosaic(
        [["spectra", "profile"], ["residuals", "profile"]], height_ratios=[3, 1], width_ratios=[3, 2]
    )
    top, bottom = axes["spectra"], axes["residuals"]
    for name, rows in spectra:
        wavelength_nm, colour = rows["wavelength_nm"], palette.get(name, "0.8")
        difference = rows["measured"] - rows["model"]
        bottom.plot(wavelength_nm, difference, color=colour, linewidth=0.7, zorder=2 if name in palette else 1)
        if name in palette:
            top.plot(wavelength_nm, rows["measured"], ".", color=colour, markersize=3, label=literal(name, 30))
            computed = {
                label: top.plot(wavelength_nm, rows[column], style, color="0.1", linewidth=0.8)[0]
                for column, (label, style) in _COMPUTED.items()
                if column in rows  # a fit of an earlier release has only the model
            }
    for label, line in computed.items():
        line.set_label(label)
    top.set_ylabel("Absorbance")
    if drawn.size < len(spectra):
        top.set_title(f"{drawn.size} of {len(spectra)} spectra")
    top.sharex(bottom)
    top.legend(markerscale=3, fontsize=7, labelspacing=0.3)
    bottom.axhline(0, color="0.1", linewidth=0.6)
    bottom.set(xlabel=WAVELENGTH_LABEL, ylabel="Data − model")
    _plot_flasks(axes["profile"], fit.attrs["profiles"], palette)
    axes["profile"].set_title("Inferred composition" if len(fit) else "Predicted composition")
    return drawing


def _plot_flasks(ax: Axes, profiles: Mapping[str, Any], palette: Mapping[Any, Any]) -> None:
    """The typical particle of each flask, in the colour of its spectrum if that is drawn."""
    flasks = pd.DataFrame(profiles).groupby("flask", sort=False)
    for name, rows in flasks:
        colour = palette.get(name, "0.8" if len(flasks) > 1 else PALETTE[0])
        plot_profile(ax, rows["radius_nm"], rows["gold_fraction"], color=colour, zorder=3 if name in palette else 2)
    label_profiles(ax)


@styled()
def size_figure(sizes: pd.DataFrame) -> Figure:
    """A panel for each row of the table that `nanoalloy.size` returns."""
    if len(sizes) > _MOST_PANELS:
        warn(f"The figure shows the first {_MOST_PANELS} of {len(sizes)} samples. Draw another by its `column`.")
    spectra, shown = pd.DataFrame(sizes.attrs["spectra"]), sizes[["sample", "note"]][:_MOST_PANELS]
    columns = math.ceil(math.sqrt(len(shown)))
    rows = math.ceil(len(shown) / columns)
    drawing = new_figure(3.4 * columns + 0.6, 2.7 * rows + 0.5)
    axes = [drawing.add_subplot(rows, columns, place + 1) for place in range(len(shown))]
    for ax, (row, name, note) in zip(axes, shown.itertuples(), strict=True):
        _plot_sample(ax, spectra[spectra["sample"] == name])
        words = (textwrap.fill(literal(text, 200), _LETTERS_IN_A_LINE) for text in (sizes.attrs["words"][row], note))
        ax.set_title("\n".join(filter(None, [literal(name), *words])), fontsize=8, loc="left")
    max(axes, key=lambda ax: len(ax.lines)).legend()
    drawing.supxlabel(WAVELENGTH_LABEL, fontsize=9)
    drawing.supylabel("Absorbance", fontsize=9)
    return drawing


def _plot_sample(ax: Axes, curves: pd.DataFrame) -> None:
    ax.plot(curves["wavelength_nm"], curves["measured"], color=PALETTE[1], linewidth=2, label="measured")
    if curves["model"].notna().any():
        ax.plot(curves["wavelength_nm"], curves["model"], color="0.1", linewidth=0.8, label="fitted")
    ax.set_ylim(min(ax.get_ylim()[0], 0), None)
