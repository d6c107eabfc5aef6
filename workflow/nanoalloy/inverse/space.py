"""The cases among which a fit or a design searches."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from itertools import product

import numpy as np

from nanoalloy import limits
from nanoalloy.errors import NanoalloyError, about
from nanoalloy.model.particles import synthesis_of
from nanoalloy.study.actions import additions
from nanoalloy.study.axes import swept_keys
from nanoalloy.study.case import RATIO, RECIPE_BLOCKS, Case
from nanoalloy.study.combinations import check_case, check_keys, check_study
from nanoalloy.study.design_keys import Design
from nanoalloy.study.dotted import first_case, value_at, with_values
from nanoalloy.study.fit_keys import Fit
from nanoalloy.study.keys import canonical_key, named_twice, placed_key
from nanoalloy.study.schema import Study

_NOT_FREE = ("optics.wavelength_nm", "optics.tolerance", "optics.times_s", "optics.material", "growth.steps")


@dataclass(frozen=True)
class Parameter:
    """A free key. Searches see it as a position from 0 to 1, logarithmic if its bounds are far apart."""

    key: str
    low: float
    high: float
    written: float | None = None  # the study's own value

    @property
    def logarithmic(self) -> bool:
        return self.low > 0 and self.high >= 5 * self.low

    def value(self, position: float) -> float:
        """In the key's unit, at a `position` from 0 for `low` to 1 for `high`."""
        if self.logarithmic:
            return float(self.low * (self.high / self.low) ** position)
        return float(self.low + (self.high - self.low) * position)

    def position(self, value: float) -> float:
        """From 0 for `low` to 1 for `high`, of a `value` in the key's unit."""
        if self.logarithmic:
            return float(np.log(value / self.low) / np.log(self.high / self.low))
        return (value - self.low) / (self.high - self.low)


@dataclass(frozen=True, eq=False)
class Space:
    """`parameters` vary smoothly. Each combination of the `counts` of repeats and the `ratios` is tried in turn."""

    first: Case
    parameters: list[Parameter]
    counts: dict[str, range] = field(default_factory=dict)
    ratios: tuple[float, ...] = ()  # empty if there is no choice among them

    @property
    def keys(self) -> list[str]:
        """The free keys: the parameters', and then those of the counts."""
        return [*(parameter.key for parameter in self.parameters), *self.counts]

    @property
    def choices(self) -> dict[str, range | tuple[float, ...]]:
        """The values to try, for each key that does not vary smoothly."""
        return {**self.counts, **({RATIO: self.ratios} if self.ratios else {})}

    def combinations(self) -> list[dict[str, float]]:
        """Every way to take one value from each of the `choices`."""
        return [dict(zip(self.choices, values, strict=True)) for values in product(*self.choices.values())]

    def case_with(self, values: Mapping[str, float]) -> Case:
        """The first case, with these `values` of the free keys, each in its key's unit."""
        return with_values(self.first, values)

    def case_at(self, chosen: Mapping[str, float], positions: np.ndarray) -> Case:
        """The case of one of the `combinations`, with each parameter at its position from 0 to 1."""
        placed = zip(self.parameters, positions, strict=True)
        return self.case_with({**chosen, **{one.key: min(max(one.value(x), one.low), one.high) for one, x in placed}})

    def notes(self, best: Case) -> list[str]:
        """Which ratio the `best` case has, if the search chose it from the study's list."""
        if not self.ratios:
            return []
        return [f"The ratio is not free; of those in growth.ratios, {best.ratio:g} is used, as none does better."]


def missing_block(name: str) -> NanoalloyError:
    """The refusal of a fit or a design for a study without the block of that `name`."""
    return NanoalloyError(f"The study has no `{name}` block. Add one; `nanoalloy init` shows its keys.")


def space_of(study: Study, block: Fit | Design) -> Space:
    """The space of the block's `free` keys. One that the study leaves out starts in the middle of its bounds."""
    case = first_case(study)
    parameters, counts = [], {}
    with about("fit.free" if isinstance(block, Fit) else "design.free"):
        keys = [canonical_key(case, written) for written in block.free]
        if twice := named_twice(placed_key(case, key) for key in keys):
            raise NanoalloyError(f"{twice} is listed twice. Keep one.")
        for key, (low, high) in zip(keys, block.free.values(), strict=True):
            if placed_key(case, key).endswith(".repeat.times"):
                counts[key] = _whole_numbers(key, low, high)
            else:
                parameters.append(_parameter(case, key, low, high))
        if (count := math.prod(map(len, counts.values()))) > limits.FREE_REPEATS:
            raise NanoalloyError(
                f"the free repeats make {count} combinations, past the limit of {limits.FREE_REPEATS}. "
                "Narrow their bounds."
            )
        case = with_values(case, {one.key: one.value(0.5) for one in parameters if one.written is None})
    check_study(study, {*keys, *swept_keys(study.sweep)})
    check_as_study(with_values(case, {one.key: one.value(0.5) for one in parameters}), keys)
    check_keys(case)
    has_choice = len(study.growth.ratios) > 1 and RATIO not in keys and _has_both_metals(case, parameters)
    return Space(case, parameters, counts, study.growth.ratios if has_choice else ())


def check_as_study(case: Case, varied: Collection[str]) -> None:
    """Refuse before the search a `case` that would be refused once it is written as a study, with these keys swept."""
    unused = RECIPE_BLOCKS if case.particle else ()
    blocks = {name: block for name, block in vars(case).items() if name not in unused}
    check_study(Study.model_construct(**blocks), varied)


def check_possible(case: Case) -> None:
    """Refuse a case that the search has come upon, if it cannot be made."""
    check_case(case)
    synthesis_of(case).check()


def _parameter(case: Case, key: str, low: float, high: float) -> Parameter:
    """A key is a number if it holds one, or takes one, as a medium's name gives way to an index."""
    written = value_at(case, key)
    try:
        is_number = isinstance(value_at(with_values(case, {key: high}), key), float)
    except NanoalloyError:
        if written is None or isinstance(written, float) or key.endswith((".medium", ".index")):
            raise
        is_number = False
    if key.startswith(_NOT_FREE) or not is_number:
        raise NanoalloyError(f"{key} is not a number of the recipe or the model. Leave it out.")
    with_values(case, {key: low})
    return Parameter(key, low, high, written if isinstance(written, float) else None)


def _whole_numbers(key: str, low: float, high: float) -> range:
    if not (low.is_integer() and high.is_integer() and low >= 1 and high <= limits.PROTOCOL_STEPS):
        raise NanoalloyError(f"{key} counts repeats. Give whole numbers from 1 to {limits.PROTOCOL_STEPS} as bounds.")
    return range(int(low), int(high) + 1)


def _has_both_metals(case: Case, parameters: list[Parameter]) -> bool:
    """Whether both may be there to deposit, without which the ratio is moot."""
    if not synthesis_of(case).is_grown:
        return False
    fullest = with_values(case, {parameter.key: parameter.high for parameter in parameters})
    return all(
        precursor.concentration_mM
        or precursor.feed
        or any(getattr(addition, f"{metal}_umol") for addition in additions(fullest))
        for metal, precursor in fullest.precursors
    )
