"""A protocol's steps, in the order in which they are done."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

if TYPE_CHECKING:
    from nanoalloy.study.protocol import Protocol, Step


@dataclass(frozen=True)
class Action:
    """A step as it is done, once. Those from one step of a repeat share their `key`."""

    key: str  # as protocol.steps.0.repeat.steps.1
    kind: Literal["add", "wait", "remove", "measure"]
    start_s: float
    volume_mL: float  # in the flask, before the step
    duration_s: float = 0.0
    added_mL: float = 0.0
    Au_mM: float = 0.0  # in the stock
    Ag_mM: float = 0.0
    removed_mL: float = 0.0
    sample: str | None = None  # a measure's name

    @property
    def stop_s(self) -> float:
        return self.start_s + self.duration_s

    @property
    def volume_after_mL(self) -> float:
        return self.volume_mL + self.added_mL - self.removed_mL


def unrolled(protocol: Protocol) -> list[Action]:
    """Every step in turn, with repeats written out."""
    actions = []
    time_s, volume_mL = 0.0, protocol.volume_mL
    for key, step in _in_turn(protocol.steps, "protocol.steps"):
        actions.append(action := _action(step, key, time_s, volume_mL))
        time_s, volume_mL = action.stop_s, action.volume_after_mL
    return actions


def measures(protocol: Protocol | None) -> list[Action]:
    return [action for action in unrolled(protocol) if action.kind == "measure"] if protocol else []


def duration_s(protocol: Protocol) -> float:
    """When the last step ends."""
    return max((action.stop_s for action in unrolled(protocol)), default=0.0)


def _in_turn(steps: tuple[Step, ...], key: str) -> Iterator[tuple[str, Step]]:
    for number, step in enumerate(steps):
        if step.repeat:
            yield from step.repeat.times * list(_in_turn(step.repeat.steps, f"{key}.{number}.repeat.steps"))
        else:
            yield f"{key}.{number}", step


def _action(step: Step, key: str, time_s: float, volume_mL: float) -> Action:
    if add := step.add:
        return Action(key, "add", time_s, volume_mL, add.over_s, add.volume_mL, add.Au_mM, add.Ag_mM)
    if step.wait_s is not None:
        return Action(key, "wait", time_s, volume_mL, step.wait_s)
    if step.remove_mL is not None:
        return Action(key, "remove", time_s, volume_mL, removed_mL=step.remove_mL)
    return Action(key, "measure", time_s, volume_mL, sample=step.measure)
