"""The sheet's rows: each has the numbers for a program, and an `instruction` for the bench."""

import math
import textwrap
from collections.abc import Iterator
from typing import Any

import pandas as pd

from nanoalloy.inverse.dosing.preparation import preparation_in_words, preparations
from nanoalloy.model.flask.amounts import Sol
from nanoalloy.model.flask.balance import starting_sol
from nanoalloy.model.particles import synthesis_of
from nanoalloy.model.understood import sol_in_words
from nanoalloy.study.actions import Action, unrolled
from nanoalloy.study.additions import Addition
from nanoalloy.study.case import Case
from nanoalloy.study.labels import METAL_NAMES, capitalised, time_in_words, to_digits, volume_in_words
from nanoalloy.study.protocol import Protocol

Row = dict[str, Any]

_FOR_PEOPLE = ["step", "instruction"]
_BY_CONCENTRATION = ["action", "what", "start_s", "stop_s", "mM_per_s", "metal_mM", *_FOR_PEOPLE]
_BY_VOLUME = [
    *("action", "what", "start_min", "stop_min", "volume_mL", "mL_per_min", "Au_mM", "Ag_mM", "flask_mL"),
    *_FOR_PEOPLE,
]
_PAGE_WIDTH = 90
_LEAST_ML, _LEAST_MG = 1e-3, 0.1  # that can be pipetted, and weighed


def dosing_sheet(case: Case, end_s: float, digits: int = 3) -> pd.DataFrame:
    """The sheet: in mL and minutes for a protocol, and otherwise in concentrations. Given particles have no rows.

    Args:
        case: Its amounts are given as they are, so round it first.
        end_s: When growth ends, or NaN for a study without a rate.
        digits: For what the sheet works out itself: the masses for the stocks, and a pump's rate.
    """
    if not synthesis_of(case).is_grown:
        return pd.DataFrame(columns=_BY_CONCENTRATION)
    if case.protocol:
        sheet = pd.DataFrame(_by_volume(case, case.protocol, end_s, digits), columns=_BY_VOLUME)
    else:
        sheet = pd.DataFrame(_by_concentration(case, end_s), columns=_BY_CONCENTRATION)
        sheet = sheet.sort_values("start_s", kind="stable", ignore_index=True)
    sheet["step"] = [step if isinstance(step, str) else "" for step in sheet["step"]]
    return sheet.map(lambda cell: to_digits(cell, 6) if isinstance(cell, float) else cell)


def _by_concentration(case: Case, end_s: float) -> Iterator[Row]:
    """Concentrations are those in the flask or a reactor's inlet, so 1 mM is 1 µmol for each mL."""
    at_start = {"action": "add", "start_s": 0.0, "stop_s": 0.0}
    if sol := starting_sol(case):
        words = _without_seeds(sol) if sol.seeds.is_one_pot else f"Start with {sol_in_words(sol)}."
        yield at_start | {"what": _seeds_in_brief(sol), "metal_mM": sol.metal_mM, "instruction": words}
    for metal, precursor in case.precursors:
        if mM := precursor.concentration_mM:
            words = f"Add {METAL_NAMES[metal]} salt to {mM:g} mM, which is {100 * mM:g} µmol for each 100 mL."
            yield at_start | {"what": metal, "metal_mM": mM, "instruction": words}
        for feed in precursor.feed:
            start_s, stop_s, rate = feed.start_s, min(feed.stop_s, end_s), feed.mM_per_s
            if rate and stop_s > start_s:
                fed_mM = rate * (stop_s - start_s)
                period = f"from {time_in_words(start_s)} to {time_in_words(stop_s)}"
                row = {"action": "feed", "what": metal, "start_s": start_s, "stop_s": stop_s, "mM_per_s": rate}
                words = f"Feed {fed_mM:.4g} mM of {METAL_NAMES[metal]} {period}."
                yield row | {"metal_mM": fed_mM, "instruction": words}
    if reactor := case.reactor:
        what = f"through a {reactor.kind} reactor, for a mean time"
        words = f"Pass it {what} of {time_in_words(end_s)}."
        yield {"action": "flow", "what": what, "start_s": 0.0, "stop_s": end_s, "instruction": words}
    else:
        yield {"action": "stop", "what": "growth", "start_s": end_s, "stop_s": end_s, "instruction": _end(case, end_s)}


def _by_volume(case: Case, protocol: Protocol, end_s: float, digits: int) -> Iterator[Row]:
    """Au_mM and Ag_mM are those of the stock, and flask_mL is the volume after the step."""
    for name, preparation in preparations(case).items():
        words = preparation_in_words(name, preparation, digits)
        yield {"action": "stock", "what": name, **_metal_columns(preparation.stock.metals_mM), "instruction": words}
    yield _start(case, protocol)
    actions = unrolled(case)
    for action in actions:
        yield from _rows(case, action, digits)
    last_mL = actions[-1].volume_after_mL if actions else protocol.volume_mL
    row = {"action": "stop", "what": "growth", "start_min": end_s / 60, "stop_min": end_s / 60, "flask_mL": last_mL}
    yield row | {"instruction": _end(case, end_s)}


def _metal_columns(metals_mM: tuple[float, ...]) -> Row:
    return {f"{metal}_mM": mM for metal, mM in zip(METAL_NAMES, metals_mM, strict=True)}


def _seeds_in_brief(sol: Sol) -> str:
    return f"{sol.number_per_mL:.4g} seeds per mL, of gold fraction {sol.gold_fraction:.3g}"


def _without_seeds(sol: Sol) -> str:
    return f"Use no seeds; this one-pot synthesis is taken to give particles of {sol.seeds.final_size_nm:g} nm."


def _start(case: Case, protocol: Protocol) -> Row:
    sol, volume_mL = starting_sol(case), protocol.volume_mL
    dissolved_mM = {metal: precursor.concentration_mM for metal, precursor in case.precursors}
    held = [sol_in_words(sol)] if sol and not sol.seeds.is_one_pot else []
    held += [f"{mM:g} mM dissolved {METAL_NAMES[metal]}" for metal, mM in dissolved_mM.items() if mM]
    words = f"Start with {volume_in_words(volume_mL) if volume_mL else 'an empty flask'}."
    if held and volume_mL:
        words = f"Start with {volume_in_words(volume_mL)}, which holds {' and '.join(held)}."
    elif held:
        words += f" With the first metal come {' and '.join(held)}."
    return {
        "action": "start",
        "what": f"{_seeds_in_brief(sol)}, with {sol.metal_mM:.4g} mM of metal" if sol else "no seeds",
        **{"start_min": 0.0, "stop_min": 0.0, "volume_mL": volume_mL, "flask_mL": protocol.volume_mL},
        **_metal_columns(tuple(dissolved_mM.values())),
        "instruction": f"{words} {_without_seeds(sol)}" if sol and sol.seeds.is_one_pot else words,
    }


def _end(case: Case, end_s: float) -> str:
    if math.isnan(end_s):
        return "Wait until the colour no longer changes."
    if case.growth.end_time_s is None:
        return f"Growth is over {time_in_words(to_digits(end_s, 2))} after the start."
    return f"Stop the growth {time_in_words(end_s)} after the start."


def _rows(case: Case, action: Action, digits: int) -> Iterator[Row]:
    """A step's row, or one for each thing that it adds."""
    row = {"action": action.kind, "step": action.label, "flask_mL": action.volume_after_mL}
    row |= {"start_min": action.start_s / 60, "stop_min": action.stop_s / 60}
    if not action.additions:
        yield row | _without_additions(action)
    for addition in action.additions:
        words = capitalised(addition.instruction)
        if addition is not action.additions[0]:
            words = f"At the same time: {words}"
        elif action.note:
            words = f"{words} ({action.note})"
        sentences = [f"{words}."]
        own = {"what": _what(case, addition), "stop_min": (action.start_s + addition.duration_s) / 60}
        if addition.stock:
            own |= {"volume_mL": addition.volume_mL, **_metal_columns(addition.stock.metals_mM)}
        if addition.stock and addition.duration_s:
            mL_per_min = to_digits(60 * addition.volume_mL / addition.duration_s, digits)
            own |= {"action": "pump", "mL_per_min": mL_per_min}
            sentences.append(f"Set the pump to {volume_in_words(mL_per_min)}/min.")
        if addition is action.additions[-1] and action.wait_s:
            sentences.append(f"Go on {time_in_words(action.wait_s)} after the start of this step.")
        yield row | own | {"instruction": " ".join(sentences)}


def _without_additions(action: Action) -> Row:
    words = action.description.removesuffix(".") + "."
    if action.kind == "remove":
        words += f" That leaves {volume_in_words(to_digits(action.volume_after_mL))}."
    if action.stated_mL is not None:
        return {"what": "colloid", "volume_mL": action.stated_mL, "instruction": words}
    return {"what": action.note if action.kind == "note" else action.sample or "", "instruction": words}


def _what(case: Case, addition: Addition) -> str:
    """A solution that is known only by Au_mM and Ag_mM is called by its metals, since those are in its columns."""
    stock = addition.stock
    if stock is None or stock.compound or addition.what in case.stocks:
        return addition.what
    return " and ".join(metal for metal, mM in zip(METAL_NAMES, stock.metals_mM, strict=True) if mM) or addition.what


def hard_to_dose(case: Case) -> list[str]:
    """The first step that adds too little to pipette or to weigh, in words; or nothing."""
    for action in unrolled(case):
        for addition in action.additions:
            if 0 < addition.volume_mL < _LEAST_ML:
                return [f"{action.label} adds {1000 * addition.volume_mL:.2g} µL, which is too little to pipette"]
            if 0 < (addition.mass_mg or 0) < _LEAST_MG:
                return [f"{action.label} adds {addition.mass_mg:.2g} mg, which is too little to weigh"]
    return []


def printable(sheet: pd.DataFrame, notes: list[str]) -> list[str]:
    """The lines of a page with a box to tick for each row, and then the design's notes."""
    lines = ["DOSING SHEET", "", "Name: ______________________   Date: ______________", ""]
    for step, instruction in zip(sheet["step"], sheet["instruction"], strict=True):
        text = f"{step}: {instruction}" if step else instruction
        lines += [*textwrap.wrap(text, _PAGE_WIDTH, initial_indent="[ ] ", subsequent_indent="    "), ""]
    if sheet.empty:
        lines += ["The study gives its particles outright, so it has no recipe.", ""]
    return [
        *lines,
        "TARGET, AND WHAT TO EXPECT",
        "",
        *(line for note in notes for line in textwrap.wrap(note, _PAGE_WIDTH)),
    ]
