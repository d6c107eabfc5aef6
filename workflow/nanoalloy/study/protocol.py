"""The keys of `protocol`."""

from typing import Annotated, Any, Self

from pydantic import Field, model_serializer, model_validator

from nanoalloy import limits
from nanoalloy.study.actions import unrolled
from nanoalloy.study.fields import Block, Count, Maybe, NonNegative, Positive, Several
from nanoalloy.study.validation import Refusal


class Add(Block):
    """Of a stock with these concentrations: at once, or pumped evenly over a time."""

    volume_mL: NonNegative
    Au_mM: NonNegative = 0.0
    Ag_mM: NonNegative = 0.0
    over_s: NonNegative = 0.0


class Repeat(Block):
    times: Annotated[Count, Field(le=limits.PROTOCOL_STEPS)]
    steps: Annotated[Several["Step"], Field(min_length=1)]


class Step(Block):
    add: Maybe[Add] = None
    wait_s: Maybe[NonNegative] = None
    remove_mL: Maybe[NonNegative] = None
    measure: Annotated[str, Field(min_length=1, max_length=200)] | None = None
    repeat: Maybe[Repeat] = None

    @model_validator(mode="after")
    def _does_one_thing(self) -> Self:
        done = [key for key, value in vars(self).items() if value is not None]
        if not done:
            raise ValueError("the step is empty. Give add, wait_s, remove_mL, measure or repeat, with its value")
        if len(done) > 1:
            raise ValueError(f"it holds both {done[0]} and {done[1]}. Make each a step of its own, after a dash")
        return self

    @model_serializer(mode="wrap")
    def _what_it_does(self, dump: Any) -> Any:
        return {key: value for key, value in dump(self).items() if value is not None}


class Protocol(Block):
    volume_mL: Positive
    steps: Several[Step] = ()

    @model_validator(mode="after")
    def _can_be_done(self) -> Self:
        _count(self.steps, "steps")
        measured: dict[str, str] = {}
        for action in unrolled(self):
            key = action.key.removeprefix("protocol.")
            if action.volume_after_mL <= 1e-9 * action.volume_mL:
                raise Refusal(
                    f"{key}.remove_mL",
                    f"it takes out {action.removed_mL:g} mL, but at {action.start_s:g} s the flask holds "
                    f"{action.volume_mL:g} mL. Take out less than there is",
                )
            if action.sample is None:
                continue
            if earlier := measured.get(action.sample):
                remedy = "Move it out of the repeat" if earlier == action.key else f"Rename it or {earlier}"
                raise Refusal(f"{key}.measure", f"two measurements are named {action.sample!r}. {remedy}")
            measured[action.sample] = action.key
        return self


def _count(steps: tuple[Step, ...], key: str) -> int:
    """The number of actions. Too many are refused here, before they are unrolled."""
    count = 0
    for number, step in enumerate(steps):
        repeat = step.repeat
        count += repeat.times * _count(repeat.steps, f"{key}.{number}.repeat.steps") if repeat else 1
        if count > limits.PROTOCOL_STEPS:
            raise Refusal(
                f"{key}.{number}",
                f"with repeats written out, that makes {count} steps, past the limit of {limits.PROTOCOL_STEPS}. "
                "Repeat less, or write many small additions as one pump, with over_s",
            )
    return count
