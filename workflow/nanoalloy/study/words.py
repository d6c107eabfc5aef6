"""A protocol's steps and quantities in the words of the bench."""

from typing import assert_never

from nanoalloy.study.actions import Action
from nanoalloy.study.additions import Addition
from nanoalloy.study.labels import time_in_words, volume_in_words


def description(action: Action) -> str:
    """What is done, as an instruction, with the step's note."""
    match action.kind:
        case "note":
            return f"Note: {action.note}"
        case "add":
            instruction = _adding(action)
        case "measure":
            instruction = f"Measure {action.sample}"
        case "wait":
            instruction = f"Wait {time_in_words(action.duration_s)}"
        case "remove":
            instruction = f"Take out {volume_in_words(action.removed_mL)}"
        case "keep":
            instruction = f"Keep {volume_in_words(action.volume_after_mL)}"
        case "wash":
            instruction = f"Spin down, and take the particles up in {volume_in_words(action.volume_after_mL)}"
        case other:
            assert_never(other)
    return f"{instruction} ({action.note})" if action.note else instruction


def addition_in_words(addition: Addition) -> str:
    """As an instruction of its own, such as "Pump in 2 mL of silver over 5 min"."""
    return f"{_verb(addition).capitalize()} {_how_much_of_what(addition)}"


def _adding(action: Action) -> str:
    parts = [f"{_verb(addition)} {_how_much_of_what(addition)}" for addition in action.additions]
    if action.duration_s > max(addition.duration_s for addition in action.additions):
        parts.append(f"wait {time_in_words(action.duration_s)}")
    return f"Together: {'; '.join(parts)}" if len(parts) > 1 else addition_in_words(action.additions[0])


def _verb(addition: Addition) -> str:
    return "pump in" if addition.duration_s else "add"


def _how_much_of_what(addition: Addition) -> str:
    if addition.stock:
        quantity = volume_in_words(addition.volume_mL)
    elif addition.mass_mg is None:  # no salt was named, so there is nothing to weigh
        quantity = f"{addition.amount_umol:.4g} µmol"
    else:
        quantity = f"{addition.mass_mg:.4g} mg"
    over = f" over {time_in_words(addition.duration_s)}" if addition.duration_s else ""
    return f"{quantity} of {addition.what}{over}"
