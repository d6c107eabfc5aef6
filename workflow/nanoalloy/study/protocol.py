"""The keys of `protocol`: its steps as they are written."""

from collections.abc import Collection, Iterator, Mapping
from typing import Annotated, Any, Literal, Self, get_args

from pydantic import Field, model_serializer, model_validator

from nanoalloy import limits
from nanoalloy.study.fields import Block, Count, Maybe, NonNegative, Positive, Several, without_empty
from nanoalloy.study.reagents import is_water
from nanoalloy.study.refusals import Refusal
from nanoalloy.study.sentences import addition_keys, keys_with_stock
from nanoalloy.study.stocks import CONCENTRATIONS, Dissolved

Name = Annotated[str, Field(min_length=1, max_length=200)]
Place = tuple[str | int, ...]  # the way to a step from its protocol, as ("steps", 3, "together", 0)

# The keys that say what a step does. `actions` turns each into its effects on the flask.
ActionKey = Literal["add", "wait_s", "remove_mL", "keep_mL", "wash_mL", "measure", "together", "repeat"]

_ACTION_KEYS: tuple[ActionKey, ...] = get_args(ActionKey)
_QUANTITIES = ("volume_mL", "mass_mg", "amount_umol")


class Add(Dissolved):
    """An addition, at once or pumped evenly: a stock, a solution that is described here, or a solid."""

    alternatives = (CONCENTRATIONS, _QUANTITIES, ("over_s", "rate_mL_per_min"))

    stock: Maybe[Name] = None
    volume_mL: Maybe[NonNegative] = None
    mass_mg: Maybe[NonNegative] = None
    amount_umol: Maybe[NonNegative] = None
    over_s: Maybe[NonNegative] = None
    rate_mL_per_min: Maybe[Positive] = None
    name: Maybe[Name] = None

    @classmethod
    def as_keys(cls, raw: Any) -> Any:
        return addition_keys(str(raw)) if isinstance(raw, str | int | float) else raw

    @model_validator(mode="after")
    def _says_how_much_of_what(self) -> Self:
        has_concentration = self.concentration_mM is not None or self.concentration_mg_per_mL is not None
        if all(getattr(self, key) is None for key in _QUANTITIES):
            raise Refusal("volume_mL", "it is missing. Give a volume, or the mass of a solid")
        if self.mass_mg is not None and self.compound is None:
            raise Refusal(
                "mass_mg", "a mass needs the `compound` that was weighed, as AgNO3. For a stock, give a volume"
            )
        if self.stock and (self.compound or self.Au_mM or self.Ag_mM):
            raise Refusal("stock", "the stock says what it holds. Leave out the compound or metals given here")
        if has_concentration and not (self.compound or self.stock):
            raise Refusal("compound", "it is missing, so the concentration is of nothing. Give a formula, as AgNO3")
        if self.volume_mL is None:
            if self.amount_umol is not None and not (self.compound or self.stock):
                raise Refusal("amount_umol", "an amount needs its `compound` or `stock`. Add one")
            if has_concentration or self.Au_mM or self.Ag_mM:
                raise Refusal("volume_mL", "it is missing, and a concentration needs it. Give the volume instead")
        elif self.reagent and self.reagent.holds_metal and not has_concentration:
            raise Refusal("concentration", "it is missing, and a volume needs it. Give it, as 25 mM or 1 % w/v")
        if self.mass_mg is not None:
            if is_water(str(self.compound)):
                raise Refusal("mass_mg", "what is weighed counts as a solid, without a volume. Give its volume in mL")
            self._require_molar_mass()
        return self

    def kept_beside(self, changes: Mapping[str, Any]) -> dict[str, Any]:
        kept = super().kept_beside(changes)
        if "compound" in changes:  # a sentence gives the name of a reagent as `stock`
            kept.pop("stock", None)
        return kept


class Repeat(Block):
    """Steps that are done several times."""

    times: Annotated[Count, Field(le=limits.PROTOCOL_STEPS)]
    steps: Annotated[Several["Step"], Field(min_length=1)]
    name: Maybe[Name] = None

    @model_serializer(mode="wrap")
    def _as_given(self, dump: Any) -> Any:
        return without_empty(dump(self))


class Step(Block):
    """One action, a note, or both."""

    add: Maybe[Add] = None
    wait_s: Maybe[NonNegative] = None
    remove_mL: Maybe[NonNegative] = None
    keep_mL: Maybe[NonNegative] = None
    wash_mL: Maybe[NonNegative] = None
    measure: Name | None = None
    together: Maybe[Annotated[Several["Step"], Field(min_length=1)]] = None
    repeat: Maybe[Repeat] = None
    note: Annotated[str, Field(min_length=1, max_length=2000)] | None = None
    name: Maybe[Name] = None

    @model_validator(mode="before")
    @classmethod
    def _has_a_key(cls, raw: Any) -> Any:
        if isinstance(raw, str):
            raise ValueError(
                f"{raw!r:.60} has no key. Write a colon and a space after it, as `wait: 30 min` or `measure: a name`; "
                "for a remark, `note: ...`"
            )
        return raw

    @model_validator(mode="after")
    def _does_one_thing(self) -> Self:
        done = [key for key in _ACTION_KEYS if getattr(self, key) is not None]
        if not done and self.note is None:
            raise ValueError(f"the step is empty. Give one of {', '.join(_ACTION_KEYS)} or note, with its value")
        if len(done) > 1:
            raise ValueError(f"it holds both {done[0]} and {done[1]}. Make each a step of its own, after a dash")
        for number, member in enumerate(self.together or ()):
            if member.action_key not in ("add", "wait_s", "note"):
                raise Refusal(f"together.{number}", "only `add` and `wait` can run together. Make it a step of its own")
        return self

    @model_serializer(mode="wrap")
    def _what_it_does(self, dump: Any) -> Any:
        return without_empty(dump(self))

    @property
    def action_key(self) -> ActionKey | Literal["note"]:
        """The key that says what is done."""
        return next((key for key in _ACTION_KEYS if getattr(self, key) is not None), "note")

    @property
    def members(self) -> tuple["Step", ...]:
        """The steps that start at once: those of `together`, or else this one."""
        return self.together or (self,)

    @property
    def own_name(self) -> str | None:
        """The name that the user gave it: beside its action, or inside `add` or `repeat`."""
        inner = self.add or self.repeat
        return (inner and inner.name) or self.name


class Protocol(Block):
    """What is done to a flask that starts with `volume_mL` in it."""

    volume_mL: NonNegative = 0.0
    steps: Several[Step] = ()

    @classmethod
    def as_keys(cls, raw: Any) -> Any:
        return {"steps": raw} if isinstance(raw, list) else raw

    @model_validator(mode="after")
    def _can_be_unrolled(self) -> Self:
        _count(self.steps, "steps")
        names = set()
        for place, step in written_steps(self.steps):
            if (name := step.own_name) is None:
                continue
            key = ".".join(map(str, place))
            if name.lower() in names:
                raise Refusal(key, f"two steps are named {name!r}. Rename one")
            if name.lower() in ("steps", "volume") or name.lower().startswith("volume_"):
                raise Refusal(key, f"the name {name!r} is that of a key of the protocol. Choose another")
            names.add(name.lower())
        return self

    def named_steps(self) -> dict[str, Place]:
        """Where the keys of each named step are: in its `add` or `repeat`, or else in the step itself."""
        return {
            step.own_name: (*place, step.action_key) if step.add or step.repeat else place
            for place, step in written_steps(self.steps)
            if step.own_name
        }


def with_stocks_named(raw: Any, stock_names: Collection[str]) -> Any:
    """A protocol as it is written, with keys in place of each phrase that adds one of these stocks by its name."""
    if isinstance(raw, list | tuple):
        return [with_stocks_named(item, stock_names) for item in raw]
    if not isinstance(raw, dict):
        return raw
    written = {}
    for key, value in raw.items():
        if str(key).lower() == "add" and isinstance(value, str):
            written[key] = keys_with_stock(value, stock_names) or value
        else:
            written[key] = with_stocks_named(value, stock_names)
    return written


def written_steps(steps: tuple[Step, ...], place: Place = ("steps",)) -> Iterator[tuple[Place, Step]]:
    """Each step as it is written, at any depth, with its place."""
    for number, step in enumerate(steps):
        yield (*place, number), step
        if step.repeat:
            yield from written_steps(step.repeat.steps, (*place, number, "repeat", "steps"))
        yield from written_steps(step.together or (), (*place, number, "together"))


def _count(steps: tuple[Step, ...], key: str) -> int:
    """The number of steps with repeats written out. Too many are refused here, before they are unrolled."""
    count = 0
    for number, step in enumerate(steps):
        if step.repeat:
            count += step.repeat.times * _count(step.repeat.steps, f"{key}.{number}.repeat.steps")
        else:
            count += len(step.members)
        if count > limits.PROTOCOL_STEPS:
            raise Refusal(
                f"{key}.{number}",
                f"with repeats written out, that makes {count} steps, past the limit of {limits.PROTOCOL_STEPS}. "
                "Repeat less, or write many small additions as one pump, with over_s",
            )
    return count
