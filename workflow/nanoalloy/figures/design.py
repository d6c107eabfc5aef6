"""The figure of a design. It is drawn from the table of the answer, whose `attrs` hold the curves."""

import math
import textwrap
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from nanoalloy.columns import FLAT
from nanoalloy.figures.panels import label_profiles, plot_profile
from nanoalloy.figures.style import (
    ABSORBANCE_LABEL,
    PALETTE,
    WAVELENGTH_LABEL,
    literal,
    make_logarithmic,
    new_figure,
    rgb,
    styled,
)
from nanoalloy.model.bands import Feature, bands_in_words
from nanoalloy.study.labels import heading, quantity, significant

_AIM: dict[str, Any] = {"color": PALETTE[4], "linestyle": "--", "linewidth": 1.1}
_SLICES_IN_A_ROW = 3


@styled()
def design_figure(design: pd.DataFrame) -> Figure:
    """Of the table that `nanoalloy.design` returns: the outcome with each target, and the way through an optimum."""
    wanted_hex, slices = design.attrs["target"]["colour_hex"], design.attrs.get("slices", {})
    widths = [3, 3, 0.6, 0.6] if wanted_hex else [3, 3, 0.6]
    slice_rows = math.ceil(len(slices) / _SLICES_IN_A_ROW)
    drawing = new_figure(8.4, 3.6 + 2.6 * slice_rows)
    rows = drawing.add_gridspec(1 + slice_rows, 1, height_ratios=[3] + [2.2] * slice_rows)
    top = rows[0].subgridspec(1, len(widths), width_ratios=widths)
    axes = [drawing.add_subplot(top[number]) for number in range(len(widths))]
    if slices:
        cells = rows[1:].subgridspec(slice_rows, min(len(slices), _SLICES_IN_A_ROW))
        settings = dict(zip(design["parameter"], design["value"], strict=True))
        for number, (key, along) in enumerate(slices.items()):
            _plot_slice(drawing.add_subplot(cells[number]), along, settings[key], design.attrs["best"])
    _plot_spectrum_and_targets(axes[0], design.attrs)
    _plot_profile_and_targets(axes[1], design.attrs)
    _plot_swatch(axes[2], design.attrs["marks"]["colour_hex"], "outcome")
    if wanted_hex:
        _plot_swatch(axes[3], "#" + wanted_hex.lstrip("#"), "target")
    bands = [Feature(*band) for band in design.attrs["marks"]["bands"]]
    lines = design.attrs["notes"][0], bands_in_words(bands, design.attrs["marks"].get("peak_error_nm"))
    drawing.suptitle("\n".join(textwrap.fill(literal(line, 360), 125) for line in lines), fontsize=8.5)
    return drawing


def _plot_slice(ax: Axes, along: Mapping[str, Any], setting: float, best: Mapping[str, Any]) -> None:
    """The number that was optimised against one free key, with the others at their best."""
    settings, values, is_valid = (np.array(along[name]) for name in ("settings", "values", "is_valid"))
    if np.isfinite(values[~is_valid]).any():
        ax.plot(settings, values, color="0.6", linestyle=":", label="misses the target")
    ax.plot(settings, np.where(is_valid, values, np.nan), color=PALETTE[0])
    ax.axvspan(*along["flat"], color=PALETTE[0], alpha=0.15, linewidth=0, label=f"within {FLAT * 100:g} %")
    ax.plot(setting, best["value"], "o", color=_AIM["color"], label="best", clip_on=False)
    ax.set(xlabel=literal(heading(along["key"])), ylabel=heading(best["quantity"]))
    if along["is_logarithmic"]:
        make_logarithmic(ax, "x", settings[-1] / settings[0])
    ax.legend()


def _plot_swatch(ax: Axes, colour_hex: str | None, label: str) -> None:
    ax.add_patch(Rectangle((0, 0), 1, 1, facecolor=rgb(colour_hex), edgecolor="0.3", clip_on=False))
    ax.set_title(f"{label}\n{colour_hex.upper() if colour_hex else 'unknown'}")
    ax.set_axis_off()
    ax.set_box_aspect(2.8)


def _plot_spectrum_and_targets(ax: Axes, attrs: Mapping[Any, Any]) -> None:
    target, marks = attrs["target"], attrs["marks"]
    ax.plot("wavelength_nm", "absorbance_per_cm", data=attrs["outcome"], color=PALETTE[0], label="outcome")
    for key in ("peak_nm", "dipole_peak_nm"):
        if target[key]:
            ax.axvline(target[key], label=f"target {quantity(key).label}, {target[key]:g} nm", **_AIM)
    if marks["laser_nm"]:
        ax.axvline(marks["laser_nm"], label=f"laser, {marks['laser_nm']:g} nm", color="0.4", linestyle=":")
    # A width is a bar at half height: around the highest peak, or from the dipole's peak to the red.
    for key, peak_nm, height, start in (
        ("fwhm_nm", marks["peak_nm"], marks["peak_absorbance"], -0.5),
        ("half_width_nm", marks["dipole_peak_nm"], marks["dipole_absorbance"], 0),
    ):
        if target[key] and peak_nm:
            ends_nm = peak_nm + target[key] * np.array([start, start + 1])
            bar = _AIM | {"marker": "|", "linestyle": "-"}
            ax.plot(ends_nm, [height / 2] * 2, label=f"target {quantity(key).label}, {target[key]:g} nm", **bar)
    if wanted := attrs.get("target_spectrum"):
        ax.plot("wavelength_nm", "absorbance_per_cm", data=wanted, label="target spectrum, scaled", **_AIM)
    with_legend = 1 + 0.09 * len(ax.lines)
    ax.set(xlabel=WAVELENGTH_LABEL, ylabel=ABSORBANCE_LABEL, ylim=(0, with_legend * ax.get_ylim()[1]))
    ax.legend(loc="upper right", frameon=True, edgecolor="none", framealpha=0.9, borderaxespad=0)


def _plot_profile_and_targets(ax: Axes, attrs: Mapping[Any, Any]) -> None:
    target, profile = attrs["target"], attrs["profiles"]
    if wanted := attrs.get("target_profile"):
        ax.plot("radius_nm", "gold_fraction", data=wanted, label="target", zorder=3, **_AIM)
    if wanted_nm := target["mean_diameter_nm"]:
        ax.axvline(wanted_nm / 2, label=f"target diameter, {significant(wanted_nm)} nm", **_AIM)
    if (wanted_nm := target["shell_thickness_nm"]) and profile["radius_nm"]:
        inner_nm = profile["radius_nm"][-1] - attrs["marks"]["shell_thickness_nm"]
        label = f"target shell, {significant(wanted_nm)} nm"
        ax.axvspan(inner_nm, inner_nm + wanted_nm, color=_AIM["color"], alpha=0.15, linewidth=0, label=label)
    plot_profile(ax, profile["radius_nm"], profile["gold_fraction"], color=PALETTE[0], label="outcome")
    label_profiles(ax)
    if len(ax.get_legend_handles_labels()[0]) > 1:
        ax.legend()
