"""By how much predictions miss measured sols: their peaks, widths, heights, spreads and diameters."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import NullLocator

from nanoalloy.figures.style import PALETTE, new_figure, styled
from nanoalloy.model.peak_error import KINDS, PRESET
from nanoalloy.study.labels import METAL_NAMES
from nanoalloy.validation.sols import USUAL_DIAMETER_NM

_COLOURS = {"gold": PALETTE[3], "silver": PALETTE[0], "alloys": PALETTE[2], "silver on gold": PALETTE[5]}
_GREY = "0.6"
_DIAMETER_TICKS_NM = (3, 5, 10, 20, 50, 100)


@styled()
def validation_figure(tables: Mapping[str, pd.DataFrame]) -> Figure:
    """All six panels, from the `tables` of the target `validation`, by their names."""
    predictions = tables["predictions"].copy()
    predictions["diameter_nm"] += 2 * predictions["silver_shell_nm"].fillna(0)
    predictions = predictions.fillna({"diameter_nm": USUAL_DIAMETER_NM})
    preset, bare = (predictions[predictions["model"] == model] for model in (PRESET, "mcpeak"))
    peaks, is_gold = preset["unit"] == "nm", preset["metal"] == "gold"
    drawing = new_figure(8.4, 6.2)
    (gold, others, widths), (heights, spreads, recipes) = drawing.subplots(
        2, 3, gridspec_kw={"wspace": 0.06, "hspace": 0.06}
    )
    _plot_peaks(gold, "Peak of gold", preset[peaks & is_gold], tables["peak_errors"])
    _plot_peaks(others, "Peaks with silver", preset[peaks & ~is_gold], tables["peak_errors"])
    _plot_shares(widths, "Half-width", ["half_width_nm"], preset, bare)
    _plot_shares(heights, "Height", ["peak_extinction_nm2", "molar_extinction_per_M_cm"], preset, bare)
    _plot_spreads(spreads, tables["spreads"])
    _plot_recipes(recipes, tables["recipes"])
    drawing.legend(*zip(*_legend(), strict=True), loc="outside lower center", ncols=5)
    drawing.suptitle("Predicted minus measured, for sols in water, with the defaults of study format 2", size=10)
    return drawing


def _mark(ax: Axes, x: pd.Series, y: pd.Series, rows: pd.DataFrame) -> None:
    for at, miss, row in zip(x, y, rows.to_dict("records"), strict=True):
        colour = _COLOURS[row["metal"]]
        fill = colour if row["tuned_on_these"] else "none"
        marker, size = ("D", 4) if row["second_hand"] else ("o", 5)
        ax.plot(at, miss, marker, color=colour, markerfacecolor=fill, markersize=size, markeredgewidth=0.9)


def _over_diameter(ax: Axes, title: str, unit: str) -> None:
    ax.axhline(0, color=_GREY, linewidth=0.7, zorder=0)
    ax.set(title=title, xlabel="Measured diameter (nm)", ylabel=f"Miss ({unit})", xscale="log", xmargin=0.05)
    low, high = ax.get_xlim()
    ticks = [tick for tick in _DIAMETER_TICKS_NM if low <= tick <= high]
    ax.set_xticks(ticks, map(str, ticks))
    ax.xaxis.set_minor_locator(NullLocator())


def _plot_peaks(ax: Axes, title: str, rows: pd.DataFrame, errors: pd.DataFrame) -> None:
    errors_nm = errors.set_index("particles")["peak_error_nm"]
    for kind in KINDS:
        if metals := rows.loc[rows["particles"] == kind.name, "metal"].tolist():
            colour, error_nm = _COLOURS[metals[0]], errors_nm[kind.name]
            ax.fill_between([kind.smallest_nm, kind.largest_nm], -error_nm, error_nm, color=colour, alpha=0.16, lw=0)
    _mark(ax, rows["diameter_nm"], rows["miss"], rows)
    _over_diameter(ax, title, "nm")


def _plot_shares(ax: Axes, title: str, quantities: list[str], preset: pd.DataFrame, bare: pd.DataFrame) -> None:
    """As ratios on a logarithmic axis, since heights without the preset are several times too large."""
    preset, bare = (rows[rows["quantity"].isin(quantities)] for rows in (preset, bare))
    ax.plot(bare["diameter_nm"], np.log1p(bare["miss"] / 100), "x", color=_GREY, markersize=3.5, markeredgewidth=0.8)
    _mark(ax, preset["diameter_nm"], np.log1p(preset["miss"] / 100), preset)
    _over_diameter(ax, title, "%")
    low, high = ax.get_ylim()
    ticks = [tick for tick in (-80, -50, -25, 0, 25, 50, 100, 200, 400) if low <= np.log1p(tick / 100) <= high]
    ax.set_yticks(np.log1p(np.array(ticks) / 100), [str(tick).replace("-", "−") for tick in ticks])


def _plot_spreads(ax: Axes, spreads: pd.DataFrame) -> None:
    diameter_nm, measured = spreads["diameter_nm"], spreads["measured_percent"]
    ax.plot(diameter_nm, spreads["one_rate_percent"] - measured, "x", color=_GREY, markersize=3.5, markeredgewidth=0.8)
    named = spreads.assign(metal=spreads["metal"].map(METAL_NAMES))
    _mark(ax, diameter_nm, spreads["predicted_percent"] - measured, named)
    _over_diameter(ax, "Spread of sizes after growth", "percentage points")


def _plot_recipes(ax: Axes, recipes: pd.DataFrame) -> None:
    _mark(ax, recipes["measured_diameter_nm"], recipes["miss_percent"], recipes.assign(metal="gold"))
    for row in recipes.to_dict("records"):
        at = row["measured_diameter_nm"], row["miss_percent"]
        ax.annotate(row["source"], at, (0, 5), textcoords="offset points", ha="center", size=8)
    ax.set(xlim=(10, 80), ymargin=0.15)
    _over_diameter(ax, "Diameter from a recipe", "%")


def _legend() -> list[tuple[Line2D | Patch, str]]:
    def marker(shape: str, size: float, colour: str = "0.25", fill: str = "none") -> Line2D:
        return Line2D([], [], marker=shape, linestyle="", color=colour, markerfacecolor=fill, markersize=size)

    return [
        *((Patch(color=colour), metal) for metal, colour in _COLOURS.items()),
        (marker("o", 5, fill="0.25"), "filled: tuned on"),
        (marker("o", 5), "open: not tuned on"),
        (marker("D", 4), "diamond: second-hand"),
        (Patch(color="0.25", alpha=0.16, linewidth=0), "the stated error"),
        (marker("x", 3.5, _GREY), "no preset, or no spread of rates"),
    ]
