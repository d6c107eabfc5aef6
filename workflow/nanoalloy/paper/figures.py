"""The paper's figures, each saved beside the table that it is drawn from. Its test problem has no units."""

from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import QuadMesh
from matplotlib.figure import Figure

from nanoalloy.figures.plotting import plot
from nanoalloy.figures.style import PALETTE, colours, new_figure, ratio_colours, save, styled
from nanoalloy.paper import measurements
from nanoalloy.safe_csv import write_csv
from nanoalloy.simulation import simulate

_METHOD_COLOURS = {"Algorithm 1": PALETTE[0], "finite volumes": PALETTE[4], "exact reduction": PALETTE[6]}
_LABELS = {"exact reduction": "one-variable form"}  # the tables keep their released name for it


@styled()
def write_paper(folder: Path, resolution: int) -> None:
    """Make `folder` and fill it. `resolution` is `paper.resolution`: each level above 1 adds finer grids."""
    folder.mkdir()
    for name, table, figure_of in (
        ("concentrations", measurements.concentrations(), _concentrations),
        ("convergence", measurements.convergence(resolution), _convergence),
        # The paper's caption varies G₁/G₂ and its text G₂/G₁.
        ("evolution", measurements.evolution((1.0, 0.5, 0.2)), _evolution),
        ("evolution_inverse", measurements.evolution((1.0, 2.0, 5.0)), _evolution),
        ("comparison_error", measurements.comparison_errors(resolution), _comparison_error),
        ("comparison_density", measurements.comparison_densities(), _comparison_density),
    ):
        write_csv(table, folder / f"{name}.csv")
        save(figure_of(table), folder, name)

    example = simulate({})
    write_csv(example.profiles, folder / "composition.csv")
    write_csv(example.spectra, folder / "extinction.csv")
    save(plot(example, "composition_extinction"), folder, "composition_extinction")


def _concentrations(table: pd.DataFrame) -> Figure:
    drawing = new_figure(7.2, 3.2)
    axes = drawing.subplots(1, 2, sharey=True)
    for ax, (n, rows) in zip(axes, table.groupby("size_exponent"), strict=True):
        for ratio, colour in ratio_colours(rows["ratio"]).items():
            curve = rows[rows["ratio"] == ratio]
            ax.plot(curve["time"], curve["c1"], color=colour, label=f"$G_2/G_1$ = {ratio:g}")
            ax.plot(curve["time"], curve["c2"], "--", color=colour)
        ax.set(xlabel="Time", title=f"n = {n}", ylim=(0, 2.05))
    axes[0].set_ylabel("Concentration: $c_1$ solid, $c_2$ dashed")
    axes[1].legend()
    return drawing


def _convergence(table: pd.DataFrame) -> Figure:
    explicit, exact = (table[table["method"] == method] for method in ("Algorithm 1", "exact reduction"))
    drawing = new_figure(7.2, 3.3)
    axes = drawing.subplots(1, 2, sharey=True)
    for ax, x, label in zip(axes, ("dof", "seconds"), ("Degrees of freedom $N_t N_x$", "Run time (s)"), strict=True):
        groups = explicit.groupby("N_x")
        for colour, (nodes, rows) in zip(colours(len(groups)), groups, strict=True):
            ax.loglog(rows[x], rows["max_error"], "o-", color=colour, markersize=3, label=f"$N_x$ = {nodes}")
        ax.loglog(exact[x], exact["max_error"], "ks-", markersize=3, label=_LABELS["exact reduction"])
        ax.set(xlabel=label, xmargin=0.05)
    axes[0].set_ylabel("Largest error in concentration")
    axes[1].legend(loc="lower right")
    return drawing


def _plot_density(ax: Axes, rows: pd.DataFrame, shape: tuple[int, int], top: float) -> QuadMesh:
    radius, fraction, q = (rows[column].to_numpy().reshape(shape) for column in ("radius", "fraction", "q"))
    return ax.pcolormesh(radius, fraction, q / top, shading="gouraud", cmap="Blues", vmin=0, vmax=1, rasterized=True)


def _evolution(table: pd.DataFrame) -> Figure:
    ratios, times = table["ratio"].unique(), table["time"].unique()
    drawing = new_figure(9, 6.2)
    axes = drawing.subplots(len(ratios), len(times))
    for row, ratio in zip(axes, ratios, strict=True):
        for ax, time in zip(row, times, strict=True):
            rows = table[(table["ratio"] == ratio) & (table["time"] == time)]
            side = round(np.sqrt(len(rows)))
            image = _plot_density(ax, rows, (side, side), rows["q"].max())
            # One width and height for all, so that the focusing shows.
            centre = [np.average(rows[column], weights=rows["q"]) for column in ("radius", "fraction")]
            low = min(max(centre[1] - 0.26, 0), 0.48)
            ax.set(xlim=(centre[0] - 0.055, centre[0] + 0.055), ylim=(low, low + 0.52), facecolor="#f7fbff")
            ax.set_title(f"t = {time:g}, max q = {rows['q'].max():.0f}")
        row[0].set_ylabel(f"$G_2/G_1$ = {ratio:g} ($G_1/G_2$ = {1 / ratio:g})\nFraction $x_2$")
    for ax in axes[-1]:
        ax.set_xlabel("Radius $x_1$")
    drawing.colorbar(image, ax=axes, label="q / max q", shrink=0.5)
    return drawing


def _comparison_error(table: pd.DataFrame) -> Figure:
    drawing = new_figure(4.6, 3.6)
    ax = drawing.subplots()
    for method, rows in table.groupby("method", sort=False):
        colour, order = _METHOD_COLOURS[str(method)], rows["order"].iloc[0]
        label = f"{_LABELS.get(str(method), method)}: order {order:.2f}"
        ax.loglog(rows["dof"], rows["l2_error"], "o", color=colour, markersize=4, label=label)
        level = np.exp(np.mean(np.log(rows["l2_error"]) + order * np.log(rows["dof"])))
        ax.loglog(rows["dof"], level * rows["dof"] ** -order, color=colour, linewidth=0.8)
    ax.set(xlabel="Degrees of freedom", ylabel="L² error in concentration", xmargin=0.05)
    ax.legend(loc="lower right")
    return drawing


def _comparison_density(table: pd.DataFrame) -> Figure:
    shape, top = (table["radius"].nunique(), table["fraction"].nunique()), table["q_exact"].max()
    drawing = new_figure(8, 4.8)
    axes = drawing.subplots(2, 3, sharex=True, sharey=True)
    for ax, ((method, dof), rows) in zip(axes.flat, table.groupby(["method", "dof"], sort=False), strict=True):
        image = _plot_density(ax, rows, shape, rows["q"].max())
        ax.set_title(f"{method}, {dof:.1e} DoF\npeak {rows['q'].max() / top:.1%} of the exact one")
    for ax in axes[-1]:
        ax.set_xlabel("Radius $x_1$")
    for ax in axes[:, 0]:
        ax.set_ylabel("Fraction $x_2$")
    drawing.colorbar(image, ax=axes, label="q / max q", shrink=0.6)
    return drawing
