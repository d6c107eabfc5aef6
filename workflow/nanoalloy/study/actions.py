"""A protocol's steps, in the order in which they are done, with their stocks looked up."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache

from nanoalloy.study.additions import Addition, addition_of
from nanoalloy.study.case import Case
from nanoalloy.study.protocol import Kind, Protocol, Step
from nanoalloy.study.stocks import Stocks


@dataclass(frozen=True)
class Action:
    """When a `Step` is done, and to what. The step says what is done; the passes of a repeat share it and its `key`."""

    step: Step
    number: int  # from 1, as in the table `protocol`
    label: str  # what messages, tables and figures call it: its name, or else "step 3"
    key: str  # as protocol.steps.0.repeat.steps.1
    start_s: float
    volume_mL: float  # in the flask, before the step
    additions: tuple[Addition, ...]  # several for `together`; all start with the step
    sample: str | None  # a measure's name, with its pass

    @cached_property
    def kind(self) -> Kind:
        return self.step.kind

    @property
    def note(self) -> str | None:
        notes = dict.fromkeys(one.note for one in (self.step, *self.step.members) if one.note)
        return "; ".join(notes) or None

    @cached_property
    def volume_after_mL(self) -> float:
        return self.step.volume_after_mL(self.volume_mL, sum(addition.volume_mL for addition in self.additions))

    @cached_property
    def duration_s(self) -> float:
        waits_s = [member.wait_s or 0.0 for member in self.step.members]
        return max(waits_s + [addition.duration_s for addition in self.additions])

    @property
    def stop_s(self) -> float:
        return self.start_s + self.duration_s

    @property
    def removed_mL(self) -> float:
        return self.volume_mL - self.volume_after_mL if self.kind in ("remove", "keep") else 0.0


def unrolled(case: Case) -> tuple[Action, ...]:
    """Every step of the case's protocol in turn, with repeats written out; none without a protocol."""
    return _unrolled(case.protocol, case.stocks, case.format) if case.protocol else ()


def step_labels(case: Case) -> list[tuple[str, str]]:
    """The key and the label of each step, in turn."""
    return [(action.key, action.label) for action in unrolled(case)]


def measures(case: Case) -> list[Action]:
    """The steps that take a spectrum."""
    return [action for action in unrolled(case) if action.kind == "measure"]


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
        label = numbered("step", name, key) if name else f"step {number}"
        sample = numbered("sample", step.measure, key) if step.measure else None
        action = Action(step, number, label, key, time_s, volume_mL, _added(step, key, stocks), sample)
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


def _added(step: Step, key: str, stocks: Stocks) -> tuple[Addition, ...]:
    members = {f"{key}.together.{number}": one for number, one in enumerate(step.together or ())} or {key: step}
    return tuple(addition_of(member.add, f"{at}.add", stocks) for at, member in members.items() if member.add)
