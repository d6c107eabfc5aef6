"""One case's protocol: the flask, the particles and their bands, with the steps listed beside them."""

import re
import textwrap
from collections.abc import Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from nanoalloy.figures.course import ACTION_COLOURS, Course, DrawnStep
from nanoalloy.figures.panels import label_bands, plot_bands
from nanoalloy.figures.style import PALETTE, literal, new_figure, panel, widen

_METAL_COLOURS = {"Au": PALETTE[3], "Ag": PALETTE[0]}
_NO_RATE = "The study gives no growth rate, so this shows what each step leads to, and not how soon."
# In inches from the figure's lower left corner.
_LIST_LEFT, _LIST_TOP, _LIST_BOTTOM = 5.25, 6.15, 0.4


def protocol_figure(course: Course, title: str) -> Figure:
    """Panels of one case's `course` above one another, under the `title`, and a list of its steps."""
    drawing = new_figure(8.0, 6.7, laid_out=False)
    drawing.text(0.5, 0.985, title, ha="center", va="top")
    count = 5 if course.bands else 3
    step_in = 5.75 / count
    axes = [panel(drawing, 0.75, 0.5 + step_in * place, 4.2, step_in - 0.15) for place in reversed(range(count))]
    volume, metals, diameter, *bands = axes
    dots: dict[str, Any] = {} if course.is_over_time else {"marker": "o", "markersize": 2.5, "linewidth": 1}

    volume.plot(course.places, course.volume_mL, color="0.2", **dots)
    volume.set(ylabel="Volume (mL)", ylim=(0, 1.1 * course.volume_mL.max() or 1))
    for metal in course.metals:
        look = {"color": _METAL_COLOURS[metal.symbol], "linestyle": ":" if metal.is_salt else "-"}
        metals.plot(course.places, metal.amounts, label=metal.label, **look | dots)
    metals.set(ylabel=course.metal_label)
    if metals.lines:
        metals.set_ylim(-0.04 * metals.dataLim.ymax, 1.35 * metals.dataLim.ymax)
        metals.legend(loc="upper right", ncols=4, fontsize=7, borderaxespad=0)
    diameter.plot(course.places, course.diameter_nm, color="0.2", **dots)
    diameter.set(ylabel="Diameter (nm)", ymargin=0.1)
    widen(diameter, 1)
    if bands:
        plot_bands(bands, course.band_places, course.bands)
        label_bands(bands)
    axes[-1].set(xlabel=course.axis_label)

    labels = course.step_labels()
    for ax in axes:
        ax.set_xlim(-0.02 * course.span, 1.02 * course.span)
        ax.yaxis.set_label_coords(-0.11, 0.5)
        if not course.is_over_time:
            ax.set_xticks([place for place, _ in labels], [literal(words, 14) for _, words in labels], fontsize=7.5)
        ax.tick_params(labelbottom=ax is axes[-1])
        _mark_steps(ax, course)
    if course.is_over_time:
        for place, words in labels:
            volume.text(place, 1.05, literal(words, 24), transform=volume.get_xaxis_transform(), ha="center", size=7)
        volume.text(-0.07, 1.05, "Step", transform=volume.transAxes, ha="right", fontsize=7)
    else:
        drawing.text(0.5, 0.96, _NO_RATE, ha="center", va="top", fontsize=7.5, color="0.35")
    _list_steps(drawing, [step for step in course.steps if step.action not in ("start", "end")])
    return drawing


def _mark_steps(ax: Axes, course: Course) -> None:
    """A line for what is done at once, and a band for a pump."""
    across, marked = ax.get_xaxis_transform(), course.marked_steps()
    for action, colour in ACTION_COLOURS.items():
        spans = [(step.start, step.stop - step.start) for step in marked if step.action == action]
        if spans and action == "pump":
            ax.broken_barh(spans, (0, 1), transform=across, color=colour, alpha=0.13, linewidth=0.5, zorder=0)
        elif spans:
            ax.vlines([start for start, _ in spans], 0, 1, transform=across, color=colour, linewidth=0.7, zorder=1)


def _list_steps(drawing: Figure, steps: Sequence[DrawnStep]) -> None:
    labels = [literal(step.label, 14) for step in steps]
    label_letters = max(map(len, labels), default=0)
    left_in, height_in = _LIST_LEFT + 0.052 * label_letters, _LIST_TOP
    place: dict[str, Any] = {"transform": drawing.dpi_scale_trans, "fontsize": 6.5, "va": "top"}
    for count, (label, step) in enumerate(zip(labels, steps, strict=True)):
        if height_in < _LIST_BOTTOM and count < len(steps) - 1:
            drawing.text(left_in, height_in, f"and {len(steps) - count} more in protocol.csv", **place)
            return
        words = re.sub(r"(?<=\d) ", "\N{NO-BREAK SPACE}", literal(step.description, 100))  # a number keeps its unit
        lines = textwrap.wrap(words, 48 - label_letters)
        drawing.text(
            left_in - 0.06, height_in, label, ha="right", color=ACTION_COLOURS.get(step.action, "0.4"), **place
        )
        drawing.text(left_in, height_in, "\n".join(lines), style="italic" if step.action == "note" else None, **place)
        height_in -= 0.04 + 0.11 * len(lines)
