"""Figures that overlay a few cases."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from nanoalloy.columns import IDEAL_SPHERES
from nanoalloy.figures.descriptions import case_labels, titled
from nanoalloy.figures.panels import label_profiles, plot_profile
from nanoalloy.figures.style import (
    DASHES,
    EXTINCTION_LABEL,
    FOOTNOTE,
    WAVELENGTH_LABEL,
    colours,
    literal,
    make_logarithmic,
    new_figure,
    panel,
    ratio_colours,
    say_in_panel,
)
from nanoalloy.results.stored import Row, Table, of_case
from nanoalloy.study.labels import METAL_NAMES, varying

Lines = Mapping[int, dict[str, Any]]  # by case number, the keywords for `plot`


def line_styles(rows: Sequence[Row], swept: Sequence[str]) -> Lines:
    """By case number, the colour, dashes and label of its lines. `rows` are the summary's, and `swept` the keys.

    The colour shows the ratio and the dashes the other keys. Where dashes would not do, each case has a colour.
    """
    keys = varying(rows, swept)
    settings = [tuple(row[key] for key in keys) for row in rows]
    variants = list(dict.fromkeys(settings))
    ratios = [row["ratio"] for row in rows]
    only_ratios_differ = not keys and None not in ratios
    dashes_suffice = 1 < len(set(ratios)) < len(rows) and len(variants) <= len(DASHES)
    by_ratio = only_ratios_differ or dashes_suffice
    palette, own = ratio_colours(ratios) if by_ratio else {}, colours(len(rows))
    return {
        row["case"]: {
            "color": palette[row["ratio"]] if by_ratio else own[i],
            "linestyle": DASHES[variants.index(settings[i]) if by_ratio else 0],
            "label": literal(titled(label, row), 100),
        }
        for i, (row, label) in enumerate(zip(rows, case_labels(rows, ["ratio", *swept]), strict=True))
    }


def _plot_cases(ax: Axes, table: Table, x: str, y: str, lines: Lines) -> None:
    for case, style in lines.items():
        rows = of_case(table, case)
        ax.plot(rows[x], rows[y], **style)


def _two_panels(lines: Lines, footnote: str = "") -> tuple[Figure, Axes, Axes]:
    """Side by side, under one legend of the cases and above the `footnote`."""
    longest = max(len(style["label"]) for style in lines.values())
    most = max(int(7 / (0.37 + 0.059 * longest)), 1)  # in inches: the figure, a handle, a character
    rows = math.ceil(len(lines) / most)
    bottom_in = 0.65 if footnote else 0.45
    drawing = new_figure(7.2, bottom_in + 2.55 + 0.17 * rows, laid_out=False)
    drawing.text(0.5, 0.01, footnote, **FOOTNOTE)
    handles = [Line2D([], [], **style) for style in lines.values()]
    drawing.legend(handles=handles, loc="upper center", ncols=math.ceil(len(lines) / rows), borderaxespad=0.2)
    return drawing, panel(drawing, 0.72, bottom_in, 2.75, 2.35), panel(drawing, 4.28, bottom_in, 2.75, 2.35)


def concentrations_figure(concentrations: Table, lines: Lines, flows: bool) -> Figure:
    """Dissolved gold and silver over time, which in a reactor (`flows`) counts from the inlet."""
    drawing, *axes = _two_panels(lines)
    ends = [of_case(concentrations, case)["time_s"].max(initial=0) for case in lines]
    top = max(concentrations[column].max(initial=0) for column in ("Au_mM", "Ag_mM")) or 1
    for ax, (symbol, metal) in zip(axes, METAL_NAMES.items(), strict=True):
        _plot_cases(ax, concentrations, "time_s", f"{symbol}_mM", lines)
        ax.set(xlabel="Time since entering (s)" if flows else "Time (s)", ylabel=f"Dissolved {metal} (mM)")
        ax.set_ylim(-0.03 * top, 1.05 * top)
        if not max(ends):
            say_in_panel(ax, "nothing grows")
            ax.set_xticks([])
        elif max(ends) > 3 * min(ends) > 0:  # so that the fast cases do not vanish at the left edge
            make_logarithmic(ax, "x", 500 * max(ends) / min(ends))
            ax.set_xlim(min(ends) / 500, max(ends))
    return drawing


def composition_extinction_figure(profiles: Table, spectra: Table, lines: Lines) -> Figure:
    """The paper's figure: the typical particle's composition, and the mean extinction cross-section."""
    drawing, left, right = _two_panels(lines)
    for case, style in lines.items():
        profile = of_case(profiles, case)
        plot_profile(left, profile["radius_nm"], profile["gold_fraction"], **style)
    label_profiles(left)
    _plot_cases(right, spectra, "wavelength_nm", "extinction_nm2", lines)
    right.set(xlabel=WAVELENGTH_LABEL, ylabel=EXTINCTION_LABEL, ylim=(0, None))
    return drawing


def distribution_figure(distribution: Table, lines: Lines) -> Figure:
    """The number of particles over their diameter, and the composition at each diameter."""
    drawing, left, right = _two_panels(lines)
    for case, style in lines.items():
        rows = of_case(distribution, case)
        diameter_nm, per_nm_of_diameter = 2 * rows["radius_nm"], rows["number_per_mL_nm"] / 2
        left.plot(diameter_nm, per_nm_of_diameter, **style)
        area = 40 * per_nm_of_diameter / (per_nm_of_diameter.max(initial=0) or 1)
        right.scatter(diameter_nm, rows["gold_fraction"], area, color=style["color"], lw=0)
    left.set(xlabel="Diameter (nm)", ylabel="Particles (mL⁻¹ nm⁻¹)", ylim=(0, None))
    right.set(xlabel="Diameter (nm); dot area: number", ylabel="Gold fraction of the whole particle")
    low, high = right.get_ylim()
    right.set(xlim=left.get_xlim(), ylim=(low - 0.01, high + 0.01))
    return drawing


def near_field_figure(
    near_field: Table, spectra: Table, lines: Lines, rows: Mapping[int, Row], lasers: Mapping[int, tuple[Any, str]]
) -> Figure:
    """The field enhancement and the absorbed share. The summary's `rows` and each case's `laser` go by case number."""
    drawing, left, right = _two_panels(lines, IDEAL_SPHERES)
    with np.errstate(invalid="ignore"):  # without particles, there is no share
        shares = spectra | {"absorbed_share": 1 - spectra["scattering_nm2"] / spectra["extinction_nm2"]}
    distinct = set(lasers.values())
    shared_nm, title = distinct.pop() if len(distinct) == 1 else (None, "dots: at the laser")
    for ax, table, column in ((left, near_field, "field_enhancement"), (right, shares, "absorbed_share")):
        for case, style in lines.items():
            own, (laser_nm, _) = of_case(table, case), lasers[case]
            ax.plot(own["wavelength_nm"], own[column], **style)
            if rows[case][column] is not None:
                ax.plot(laser_nm, rows[case][column], "o", color=style["color"], markersize=4, clip_on=False)
        if shared_nm and table[column].size:
            ax.axvline(shared_nm, color="0.4", linewidth=0.8, linestyle="--", zorder=0)
        ax.set_title(title, fontsize=7.5, pad=2)
    left.set(xlabel=WAVELENGTH_LABEL, ylabel="Field enhancement |E|²/|E₀|²", xlim=right.get_xlim(), ylim=(0, None))
    right.set(xlabel=WAVELENGTH_LABEL, ylabel="Absorbed share of the extinction", ylim=(0, 1.02))
    if not near_field["case"].size:
        say_in_panel(left, "computed for spheres only")
    return drawing
