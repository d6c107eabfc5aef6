"""A protocol's steps as they are done: in turn, with their stocks looked up, and with their effects on the flask."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import assert_never

from nanoalloy.study.additions import Addition, addition_of
from nanoalloy.study.case import Case
from nanoalloy.study.labels import capitalised, time_in_words, volume_in_words
from nanoalloy.study.protocol import Protocol, Step
from nanoalloy.study.stocks import Stocks


@dataclass(frozen=True)
class Action:
    """One step as it is done. The model, the table `protocol` and the dosing sheet all read this, and no `Step`.

    They go by its effects, so a new kind of step that has only such effects needs no change in them. With the
    defaults, it is a note.
    """

    number: int  # from 1, as in the table `protocol`
    label: str  # what messages, tables and figures call it: its name, or else "step 3"
    key: str  # as protocol.steps.0.repeat.steps.1, which the passes of a repeat share
    action_key: str  # the key in it that says what is done, as keep_mL
    note: str | None
    start_s: float
    volume_mL: float  # in the flask, before the step
    volume_after_mL: float

    kind: str = "note"  # its word in the column `action`
    instruction: str = ""
    stated_mL: float | None = None  # the value of its `action_key`, if that is a volume

    additions: tuple[Addition, ...] = ()  # all start with the step
    wait_s: float | None = None  # how long it waits, unless a pump takes as long. Even in 0 s, fast growth ends
    removed_mL: float = 0.0  # with the particles in it
    is_wash: bool = False  # the particles stay, and all that is dissolved goes
    sample: str | None = None  # a measure's name, with its pass

    @property
    def duration_s(self) -> float:
        return max([self.wait_s or 0.0, *(addition.duration_s for addition in self.additions)])

    @property
    def stop_s(self) -> float:
        return self.start_s + self.duration_s

    @property
    def description(self) -> str:
        """The instruction with the note."""
        if not self.instruction:
            return f"Note: {self.note}"
        return f"{self.instruction} ({self.note})" if self.note else self.instruction


def unrolled(case: Case) -> tuple[Action, ...]:
    """Every step of the case's protocol in turn, with repeats written out; none without a protocol."""
    return _unrolled(case.protocol, case.stocks, case.format) if case.protocol else ()


def step_labels(case: Case) -> list[tuple[str, str]]:
    """The key and the label of each step, in turn."""
    return [(action.key, action.label) for action in unrolled(case)]


def measures(case: Case) -> list[Action]:
    """The steps that take a spectrum."""
    return [action for action in unrolled(case) if action.sample]


def additions(case: Case) -> list[Addition]:
    """All that the protocol adds, in turn."""
    return [addition for action in unrolled(case) for addition in action.additions]


def dissolved_metals(case: Case) -> set[str]:
    """The symbols of the metals that are there to deposit: at the start, by a feed, or by a step."""
    given = {metal for metal, precursor in case.precursors if precursor.concentration_mM or precursor.feed}
    return given.union(*(addition.metals for addition in additions(case)))


def duration_s(case: Case) -> float:
    """When the last step ends."""
    return max((action.stop_s for action in unrolled(case)), default=0.0)


@lru_cache(4)
def _unrolled(protocol: Protocol, stocks: Stocks, study_format: int) -> tuple[Action, ...]:
    in_turn = list(_in_turn(protocol.steps, "protocol.steps"))
    passes = Counter(key for key, _ in in_turn)
    counts: Counter[tuple[str, str]] = Counter()

    def numbered(role: str, name: str, key: str) -> str:
        """A name in a repeat counts its passes. Format 1 had such names only where there was one pass."""
        if ".repeat." not in key or (study_format == 1 and passes[key] == 1):
            return name
        counts[role, name] += 1
        return f"{name} {counts[role, name]}"

    actions = []
    time_s, volume_mL = 0.0, protocol.volume_mL
    for number, (key, step) in enumerate(in_turn, 1):
        name = step.own_name or " + ".join(filter(None, (member.own_name for member in step.members)))
        notes = dict.fromkeys(one.note for one in (step, *step.members) if one.note)
        idle = Action(
            number=number,
            label=numbered("step", name, key) if name else f"step {number}",
            key=key,
            action_key=step.action_key,
            note="; ".join(notes) or None,
            start_s=time_s,
            volume_mL=volume_mL,
            volume_after_mL=volume_mL,
            sample=numbered("sample", step.measure, key) if step.measure else None,
        )
        action = _with_effects(idle, step, stocks)
        actions.append(action)
        time_s, volume_mL = action.stop_s, action.volume_after_mL
    return tuple(actions)


def _in_turn(steps: tuple[Step, ...], key: str) -> Iterator[tuple[str, Step]]:
    for number, step in enumerate(steps):
        if step.repeat is None:
            yield f"{key}.{number}", step
            continue
        if step.note:
            yield f"{key}.{number}", Step(note=step.note)
        yield from step.repeat.times * list(_in_turn(step.repeat.steps, f"{key}.{number}.repeat.steps"))


def _with_effects(idle: Action, step: Step, stocks: Stocks) -> Action:
    """The one place that tells the kinds of step apart. `idle` says when the `step` is done, and to what."""
    match step.action_key:
        case "add" | "wait_s" | "together":
            return _adding_and_waiting(idle, step, stocks)
        case "remove_mL":
            taken_mL = step.remove_mL or 0.0
            action = replace(idle, kind="remove", instruction=f"Take out {volume_in_words(taken_mL)}")
            return replace(action, stated_mL=taken_mL, removed_mL=taken_mL, volume_after_mL=idle.volume_mL - taken_mL)
        case "keep_mL":
            kept_mL = step.keep_mL or 0.0
            action = replace(idle, kind="keep", instruction=f"Keep {volume_in_words(kept_mL)}")
            return replace(action, stated_mL=kept_mL, removed_mL=idle.volume_mL - kept_mL, volume_after_mL=kept_mL)
        case "wash_mL":
            fresh_mL = step.wash_mL or 0.0
            words = f"Spin down, and take the particles up in {volume_in_words(fresh_mL)}"
            action = replace(idle, kind="wash", instruction=words)
            return replace(action, stated_mL=fresh_mL, is_wash=True, volume_after_mL=fresh_mL)
        case "measure":
            return replace(idle, kind="measure", instruction=f"Measure {idle.sample}", wait_s=0.0)
        case "note" | "repeat":  # of a repeat, only its note is left here
            return idle
        case other:
            assert_never(other)


def _adding_and_waiting(idle: Action, step: Step, stocks: Stocks) -> Action:
    """For an `add`, a `wait`, or several of them `together`."""
    added, waits_s = [], []
    for number, member in enumerate(step.members):
        if member.add:
            key = f"{idle.key}.together.{number}" if step.together else idle.key
            added.append(addition_of(member.add, f"{key}.add", stocks))
        elif member.wait_s is not None:
            waits_s.append(member.wait_s)
    wait_s = max(waits_s, default=None)
    if wait_s is not None and any(addition.duration_s >= wait_s for addition in added):
        wait_s = None

    parts = [addition.instruction for addition in added]
    if wait_s is not None:
        parts.append(f"wait {time_in_words(wait_s)}")
    if not parts:
        return idle
    return replace(
        idle,
        kind="add" if added else "wait",
        instruction=capitalised(parts[0]) if len(parts) == 1 else f"Together: {'; '.join(parts)}",
        additions=tuple(added),
        wait_s=wait_s,
        volume_after_mL=idle.volume_mL + sum(addition.volume_mL for addition in added),
    )
