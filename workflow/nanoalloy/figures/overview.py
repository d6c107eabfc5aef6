"""Figures that overlay a few cases."""

import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from nanoalloy.figures.style import (
    DASHES,
    EXTINCTION_LABEL,
    WAVELENGTH_LABEL,
    colours,
    describe_case,
    figure,
    ratio_colours,
    say_in_panel,
)

Lines = Mapping[int, dict[str, Any]]


def line_styles(summary: pd.DataFrame, swept: list[str]) -> Lines:
    """Colour by ratio and dashes by the other keys; or colour by case, where dashes would not do."""
    keys = ["name"] if "name" in swept else [key for key in swept if summary[key].nunique(dropna=False) > 1]
    variant = summary.groupby(keys, sort=False, dropna=False).ngroup() if keys else 0 * summary["case"]
    by_ratio = not keys or (summary["ratio"].nunique() > 1 and variant.max() < len(DASHES))
    palette, own = ratio_colours(summary["ratio"]), colours(len(summary))
    return {
        int(row["case"]): {
            "color": palette[row["ratio"]] if by_ratio else own[i],
            "linestyle": DASHES[variant.iloc[i] if by_ratio else 0],
            "label": describe_case(row, ["ratio", *keys]),
        }
        for i, (_, row) in enumerate(summary.iterrows())
    }


def plot_cases(ax: Axes, table: pd.DataFrame, x: str, y: str, lines: Lines) -> None:
    for case, style in lines.items():
        rows = table[table["case"] == case]
        ax.plot(rows[x], rows[y], **style)


def label_composition(ax: Axes) -> None:
    ax.set(xlabel="Radius (nm)", ylabel="Gold fraction", ylim=(-0.02, 1.02), xlim=(0, 1.02 * ax.get_xlim()[1]))


def _legend_rows(lines: Lines) -> tuple[int, int]:
    longest = max(len(style["label"]) for style in lines.values())
    most = max(int(7 / (0.37 + 0.059 * longest)), 1)  # in inches: the figure, a handle, a character
    rows = math.ceil(len(lines) / most)
    return math.ceil(len(lines) / rows), rows


def height_in(lines: Lines) -> float:
    return 2.9 + 0.18 * _legend_rows(lines)[1]


def add_legend(drawing: Figure, ax: Axes, lines: Lines) -> None:
    drawing.legend(*ax.get_legend_handles_labels(), loc="outside upper center", ncols=_legend_rows(lines)[0])


def draw_concentrations(folder: Path, concentrations: pd.DataFrame, lines: Lines) -> None:
    with figure(folder, "concentrations", 7.2, height_in(lines)) as drawing:
        axes = drawing.subplots(1, 2, sharex=True, sharey=True)
        ends = concentrations.groupby("case")["time_s"].max()
        for ax, symbol, metal in zip(axes, ("Au", "Ag"), ("gold", "silver"), strict=True):
            plot_cases(ax, concentrations, "time_s", f"{symbol}_mM", lines)
            ax.set(xlabel="Time (s)", ylabel=f"Dissolved {metal} (mM)")
            if not ends.max():
                say_in_panel(ax, "nothing grows")
                ax.set_xticks([])
        if ends.max() > 3 * ends.min() > 0:  # so that the fast cases do not vanish at the left edge
            axes[0].set(xscale="log", xlim=(ends.min() / 500, ends.max()))
            axes[0].xaxis.set_major_formatter("{x:g}")
        add_legend(drawing, axes[0], lines)


def draw_composition_extinction(folder: Path, profiles: pd.DataFrame, spectra: pd.DataFrame, lines: Lines) -> None:
    with figure(folder, "composition_extinction", 7.2, height_in(lines)) as drawing:
        left, right = drawing.subplots(1, 2)
        plot_cases(left, profiles, "radius_nm", "gold_fraction", lines)
        label_composition(left)
        plot_cases(right, spectra, "wavelength_nm", "extinction_nm2", lines)
        right.set(xlabel=WAVELENGTH_LABEL, ylabel=EXTINCTION_LABEL, ylim=(0, None))
        add_legend(drawing, right, lines)


def draw_distribution(folder: Path, distribution: pd.DataFrame, lines: Lines) -> None:
    with figure(folder, "distribution", 7.2, height_in(lines)) as drawing:
        left, right = drawing.subplots(1, 2, sharex=True)
        plot_cases(left, distribution, "radius_nm", "number_per_mL_nm", lines)
        left.set(xlabel="Radius (nm)", ylabel="Particles (mL⁻¹ nm⁻¹)", ylim=(0, None))
        for case, rows in distribution.groupby("case"):
            area = 40 * rows["number_per_mL_nm"] / rows["number_per_mL_nm"].max()
            right.scatter(rows["radius_nm"], rows["gold_fraction"], area, color=lines[int(str(case))]["color"], lw=0)
        right.set(xlabel="Radius (nm)", ylabel="Gold fraction of the whole particle", title="Dot area: number")
        low, high = right.get_ylim()
        right.set_ylim(low - 0.01, high + 0.01)
        add_legend(drawing, left, lines)
