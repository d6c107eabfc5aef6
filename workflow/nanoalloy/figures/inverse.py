"""Figures of a fit and of a design."""

from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle

from nanoalloy.figures.overview import label_composition
from nanoalloy.figures.style import PALETTE, WAVELENGTH_LABEL, colours, figure, literal, rgb
from nanoalloy.figures.words import significant, tuning_in_words
from nanoalloy.inverse.answers import DesignAnswer, FitAnswer
from nanoalloy.results.sampling import first_to_last
from nanoalloy.steps.values.profile import Profile

_MOST_SPECTRA_DRAWN = 8
_AIM: dict[str, Any] = {"color": PALETTE[4], "linestyle": "--", "linewidth": 1.1}


def plot_profile(ax: Axes, profile: Profile, label: str | None = None) -> None:
    ax.plot(profile.radius_nm, profile.gold_fraction, color=PALETTE[0], label=label)
    label_composition(ax)


def plot_swatch(ax: Axes, colour_hex: str | None, label: str) -> None:
    ax.add_patch(Rectangle((0, 0), 1, 1, facecolor=rgb(colour_hex), edgecolor="0.3", clip_on=False))
    ax.set_title(f"{label}\n{colour_hex.upper() if colour_hex else 'unknown'}")
    ax.set_axis_off()
    ax.set_box_aspect(2.8)


def draw_fit(folder: Path, fit: FitAnswer) -> None:
    """Of a long series, some spectra are drawn, and the differences of all."""
    spectra = list(fit.spectra.groupby("spectrum", sort=False))
    drawn = first_to_last(len(spectra), _MOST_SPECTRA_DRAWN)
    palette = dict(zip(drawn, colours(drawn.size), strict=True))
    with figure(folder, "fit", 8, 4.4) as drawing:
        axes = drawing.subplot_mosaic(
            [["spectra", "profile"], ["residuals", "profile"]], height_ratios=[3, 1], width_ratios=[3, 2]
        )
        top, bottom = axes["spectra"], axes["residuals"]
        for number, (name, rows) in enumerate(spectra):
            wavelength_nm, colour = rows["wavelength_nm"], palette.get(number, "0.8")
            difference = rows["measured"] - rows["model"]
            bottom.plot(wavelength_nm, difference, color=colour, linewidth=0.7, zorder=1 + (number in palette))
            if number in palette:
                top.plot(wavelength_nm, rows["measured"], ".", color=colour, markersize=3, label=literal(name, 30))
                model = top.plot(wavelength_nm, rows["model"], color="0.1", linewidth=0.8)
        model[0].set_label("model")
        top.set(ylabel="Absorbance", title=f"{drawn.size} of {len(spectra)} spectra" * (drawn.size < len(spectra)))
        top.sharex(bottom)
        top.legend(markerscale=3, fontsize=7, labelspacing=0.3)
        bottom.axhline(0, color="0.1", linewidth=0.6)
        bottom.set(xlabel=WAVELENGTH_LABEL, ylabel="Data − model")
        plot_profile(axes["profile"], fit.profile)
        axes["profile"].set_title("Inferred composition" if len(fit.parameters) else "Predicted composition")
        drawing.suptitle(tuning_in_words(len(fit.parameters)), fontsize=9)


def draw_design(folder: Path, design: DesignAnswer) -> None:
    target, outcome = design.goal.target, design.outcome
    widths = [3, 3, 0.6, 0.6][: 3 + bool(target.colour_hex)]
    with figure(folder, "design", 8.4, 3.1) as drawing:
        axes = drawing.subplots(1, len(widths), width_ratios=widths)
        _plot_spectrum_and_targets(axes[0], design)
        _plot_profile_and_targets(axes[1], design)
        plot_swatch(axes[2], outcome.colour_hex, "outcome")
        if target.colour_hex:
            plot_swatch(axes[3], "#" + target.colour_hex.lstrip("#"), "target")
        drawing.suptitle("Target reached" if design.reached else "Target not reached: the nearest recipe", fontsize=9)


def _plot_spectrum_and_targets(ax: Axes, design: DesignAnswer) -> None:
    target, outcome = design.goal.target, design.outcome
    ax.plot(outcome.wavelength_nm, outcome.absorbance, color=PALETTE[0], label="outcome")
    if target.peak_nm:
        ax.axvline(target.peak_nm, label=f"target peak, {target.peak_nm:g} nm", **_AIM)
    if target.dipole_peak_nm:
        ax.axvline(target.dipole_peak_nm, label=f"target dipole peak, {target.dipole_peak_nm:g} nm", **_AIM)
    bar = _AIM | {"marker": "|", "linestyle": "-"}
    if target.fwhm_nm:
        ends_nm = outcome.peak.wavelength_nm + np.array([-0.5, 0.5]) * target.fwhm_nm
        ax.plot(ends_nm, [outcome.peak.height / 2] * 2, label=f"target width, {target.fwhm_nm:g} nm", **bar)
    if target.half_width_nm:
        ends_nm = outcome.dipole.peak_nm + np.array([0, target.half_width_nm])
        ax.plot(
            ends_nm, [outcome.dipole.height / 2] * 2, label=f"target half-width, {target.half_width_nm:g} nm", **bar
        )
    if (wanted := design.goal.spectrum) is not None:
        scaled = wanted.absorbance / design.goal.spectrum_scale(outcome)
        ax.plot(wanted.wavelength_nm, scaled, label="target spectrum, scaled", **_AIM)
    room = 1 + 0.09 * len(ax.lines)  # for the legend
    ax.set(xlabel=WAVELENGTH_LABEL, ylabel="Absorbance (1 cm)", ylim=(0, room * ax.get_ylim()[1]))
    ax.legend(loc="upper right", frameon=True, edgecolor="none", framealpha=0.9, borderaxespad=0)


def _plot_profile_and_targets(ax: Axes, design: DesignAnswer) -> None:
    target, outcome = design.goal.target, design.outcome
    if target.composition:
        ax.plot(outcome.shell_radii_nm, design.goal.wanted_gold(outcome), label="target", zorder=3, **_AIM)
    if wanted_nm := target.mean_diameter_nm:
        ax.axvline(wanted_nm / 2, label=f"target diameter, {significant(wanted_nm)} nm", **_AIM)
    if wanted_nm := target.shell_thickness_nm:
        inner_nm = outcome.profile.radius_nm[-1] - outcome.shell_thickness_nm
        label = f"target shell, {significant(wanted_nm)} nm"
        ax.axvspan(inner_nm, inner_nm + wanted_nm, color=_AIM["color"], alpha=0.15, linewidth=0, label=label)
    plot_profile(ax, outcome.profile, "outcome")
    if len(ax.get_legend_handles_labels()[0]) > 1:
        ax.legend()
