"""Warnings that a protocol's reductant cannot do what the model takes for granted. They change no result."""

import math
from dataclasses import dataclass, field

import numpy as np

from nanoalloy.errors import warn
from nanoalloy.model.flask.record import ProtocolSteps
from nanoalloy.study.actions import Action, additions, unrolled
from nanoalloy.study.case import Case
from nanoalloy.study.reagents import medium_of, plain_name

_TRACE = 0.01  # of all the electrons that the deposits take. A shortfall below that is rounding
_ELECTRONS_OF_GOLD = 3  # where no salt is named, it is Au(III)


@dataclass
class _Contents:
    """The reductants that have come since the last wash, and the metal that has deposited since, in µmol."""

    reductants: list[str] = field(default_factory=list)
    electrons_umol: float = 0.0  # that they give; infinite if one of them reduces in no fixed proportion
    deposited_umol: np.ndarray = field(default_factory=lambda: np.zeros(2))  # gold and silver


def warn_of_reductants(case: Case, steps: ProtocolSteps) -> None:
    """Warn where metal deposits before the reductant is in, and where there is too little of it.

    A recipe that names no reductant is taken to leave it out on purpose.
    """
    actions = unrolled(case)
    if not any(map(_reductants, actions)):
        return
    electrons_per_atom = np.array([_electrons_of_gold(case), 1])
    deposits_umol = _deposits_umol(case, steps)
    trace_umol = _TRACE * (deposits_umol @ electrons_per_atom).sum()
    early, short, largest_shortfall_umol = "", "", trace_umol
    held = _Contents()
    for action, deposit_umol in zip((*actions, None), deposits_umol, strict=True):
        for name, electrons_umol in _reductants(action) if action else ():
            held.reductants.append(name)
            held.electrons_umol += electrons_umol
        held.deposited_umol += deposit_umol
        shortfall_umol = held.deposited_umol @ electrons_per_atom - held.electrons_umol
        if action and not held.reductants and (later := _next_with_reductant(actions[action.number :])):
            if shortfall_umol > trace_umol and not early:
                early = _too_early(action, later)
        elif shortfall_umol > largest_shortfall_umol * (1 + _TRACE):
            short, largest_shortfall_umol = _too_little(held, shortfall_umol), shortfall_umol
        if action and action.is_wash:
            held = _Contents()
        elif action and action.removed_mL:
            kept = action.volume_after_mL / action.volume_mL
            held.electrons_umol, held.deposited_umol = kept * held.electrons_umol, kept * held.deposited_umol
    for message in filter(None, (early, short)):
        warn(message)


def _reductants(action: Action) -> list[tuple[str, float]]:
    """Each reductant that the step adds, with the µmol of electrons that it gives: infinite where that is not known."""
    found = []
    for one in action.additions:
        if not (one.compound and (one.volume_mL or one.mass_mg or one.amount_umol)):
            continue
        found += [(other.name, math.inf) for other in medium_of(one.compound) if other.role == "reductant"]
        if one.reagent and one.reagent.role == "reductant" and one.amount_umol != 0:
            electrons_umol = (one.reagent.electrons or math.inf) * (one.amount_umol or math.inf)
            found.append((plain_name(one.compound), electrons_umol))
    return found


def _next_with_reductant(actions: tuple[Action, ...]) -> Action | None:
    return next(filter(_reductants, actions), None)


def _electrons_of_gold(case: Case) -> int:
    """The fewest electrons that an atom of any of the recipe's gold salts may take."""
    salts = [one.reagent for one in additions(case) if one.Au_umol]
    return min(((salt.electrons or 1) if salt else _ELECTRONS_OF_GOLD for salt in salts), default=_ELECTRONS_OF_GOLD)


def _deposits_umol(case: Case, steps: ProtocolSteps) -> np.ndarray:
    """The gold and silver that leave the solution for the particles, in each step and then after the last."""
    dissolved = np.column_stack([steps.Au_dissolved_umol, steps.Ag_dissolved_umol])
    solid = np.column_stack([steps.Au_deposited_umol, steps.Ag_deposited_umol])
    deposits = np.diff(solid, axis=0)
    for row, action in enumerate(unrolled(case)):
        if action.additions:  # these may bring particles, so the solution is asked
            brought = np.sum([(one.Au_umol, one.Ag_umol) for one in action.additions], axis=0)
            deposits[row] = dissolved[row] + brought - dissolved[row + 1]
    return deposits.clip(0)  # what is taken out is no deposit


def _too_early(action: Action, with_reductant: Action) -> str:
    name, _ = _reductants(with_reductant)[0]
    return (
        f"{action.label}: metal deposits here, before the reductant is in ({name}, {with_reductant.label}). The model "
        "does not wait for a reductant, so metals that would form an alloy may form shells instead. If nothing "
        "reacts yet, write the wait as a note, as `note: stir for 2 min`, or add the reductant first."
    )


def _too_little(held: _Contents, shortfall_umol: float) -> str:
    amounts = zip(held.deposited_umol, ("gold", "silver"), strict=True)
    metals = " and ".join(f"{umol:.3g} µmol of {metal}" for umol, metal in amounts if umol > 1e-6 * shortfall_umol)
    if not held.reductants:
        return (
            f"protocol: too little reductant. It is washed away before {metals} deposit. The model deposits all the "
            "metal even so. Add the reductant again after the wash."
        )
    needed_umol = held.electrons_umol + shortfall_umol
    return (
        f"protocol: too little reductant. To reduce {metals} takes {needed_umol:.3g} µmol of electrons, but "
        f"{' and '.join(dict.fromkeys(held.reductants))} can give only {held.electrons_umol:.3g} by then. The model "
        "deposits all the metal even so, and real particles will be smaller. Add more reductant, or less metal."
    )
