"""The kinds of value that a study holds. Values may arrive as text, from YAML or from `--config`."""

import json
import re
from collections.abc import Mapping
from functools import cache
from typing import Annotated, Any, ClassVar, Self, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationInfo, field_validator, model_validator

from nanoalloy.errors import warn
from nanoalloy.study.quantities import as_share, in_unit, unit_of
from nanoalloy.study.spelling import own_name, warn_of_unit_at_end

T = TypeVar("T")


def _number(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError(f"{value} is not a number. Give a number")
    if isinstance(value, str):
        if re.search(r"\d[,;]\s*\d", value):
            raise ValueError(
                f"{value!r} has a comma. Write decimals with a point, as 0.5, and lists in brackets, as [1, 5]"
            )
        try:
            return float(value.replace("−", "-"))
        except ValueError:
            without_deviation = "Leave out the ±. For a particle's size, give the median, and a `spread` as 10 %"
            remedy = without_deviation if "±" in value else "Give one, as 0.5 or 2e-3"
            raise ValueError(f"{value!r:.60} is not a number. {remedy}") from None
    return value


def is_nothing(value: Any) -> bool:
    """Whether a value is null, however that is written."""
    return value is None or (isinstance(value, str) and value.lower() in ("", "~", "null", "none"))


def _nothing(value: Any) -> Any:
    return None if is_nothing(value) else value


def _listed(value: Any) -> Any:
    if hasattr(value, "tolist"):
        value = value.tolist()
    if is_nothing(value):
        return ()
    return tuple(value) if isinstance(value, list | tuple | range) else (value,)


def with_numbers(value: Any) -> Any:
    """For a block without a schema of its own: text that is plainly a number becomes one, at any depth."""
    if isinstance(value, dict):
        return {key: with_numbers(item) for key, item in value.items()}
    if isinstance(value, list):
        return [with_numbers(item) for item in value]
    if isinstance(value, str) and re.fullmatch(r"-?(0|[1-9]\d{0,15})(\.\d+)?([eE][-+]?\d\d?)?", value, re.ASCII):
        return json.loads(value)
    return value


def lower_case(value: Any) -> Any:
    """Text as the choices of a key are written. Anything else stays as it is."""
    return value.strip().lower() if isinstance(value, str) else value


# 1e±30 is beyond any quantity here, and keeps products of several from overflowing.
Number = Annotated[float, Field(allow_inf_nan=False, ge=-1e30, le=1e30), BeforeValidator(_number)]
Positive = Annotated[float, Field(allow_inf_nan=False, gt=0, le=1e30), BeforeValidator(_number)]
NonNegative = Annotated[float, Field(allow_inf_nan=False, ge=0, le=1e30), BeforeValidator(_number)]
Fraction = Annotated[float, Field(allow_inf_nan=False, ge=0, le=1), BeforeValidator(_number), BeforeValidator(as_share)]
Spread = Fraction  # a relative standard deviation
Count = Annotated[int, Field(ge=1), BeforeValidator(_number)]
Maybe = Annotated[T | None, BeforeValidator(_nothing)]
Several = Annotated[tuple[T, ...], BeforeValidator(_listed)]
Choice = Annotated[T, BeforeValidator(lower_case)]


class Block(BaseModel):
    """A block of a study: frozen, without unknown keys, and all defaults when left empty."""

    model_config = ConfigDict(frozen=True, extra="forbid", coerce_numbers_to_str=True, defer_build=True)

    unit: ClassVar[str | None] = None  # of keys whose own names give none
    alternatives: ClassVar[tuple[tuple[str, ...], ...]] = ()  # groups of keys that say one thing in several ways
    decides: ClassVar[Mapping[str, tuple[str, ...]]] = {}  # a key, and those whose defaults follow from it

    @classmethod
    def as_keys(cls, raw: Any) -> Any:
        """The keys that a short form stands for, such as a sentence, with their values still as text."""
        return raw

    @classmethod
    def spelled(cls, raw: dict[Any, Any]) -> dict[Any, Any]:
        """The keys under their own names, by the rule in `spelling`. Any other key stays, to be refused."""
        known = keys_of(cls)
        renamed: dict[Any, Any] = {}
        for written, value in raw.items():
            is_plain = written in known and not isinstance(value, str)
            found = None if is_plain else own_name(str(written), value, known)
            is_free = found and found[0] not in renamed and (found[0] == written or found[0] not in raw)
            name, value = found if found and is_free else (written, value)
            renamed[name] = value
        return renamed

    @model_validator(mode="before")
    @classmethod
    def _as_written(cls, value: Any) -> Any:
        if not isinstance(value := cls.as_keys(value), dict):
            return {} if value is None else value
        value = cls.spelled(value)
        for group in cls.alternatives:
            value = {key: item for key, item in value.items() if key not in group or not is_nothing(item)}
            if len(both := [key for key in group if key in value]) > 1:
                raise ValueError(f"both {both[0]} and {both[1]} are given. Keep one")
        return value

    @field_validator("*", mode="before")
    @classmethod
    def _in_unit_of_key(cls, value: Any, info: ValidationInfo) -> Any:
        if not isinstance(value, str | list | tuple):
            return value
        if info.field_name == "metal_mM" and re.search(r"[\d\s][np](M|mol/[lL])\s*$", str(value)):
            warn(
                f"metal_mM: {value} is very little metal, and looks like the molarity of the particles. metal_mM "
                "counts atoms, and a particle of 15 nm has 100,000 of them. For a sol's particles, give particles_nM."
            )
        unit = cls.unit or unit_of(str(info.field_name))
        warn_of_unit_at_end(str(info.field_name), value, unit)
        return in_unit(value, unit)

    @classmethod
    def displaced_by(cls, keys: Any) -> set[str]:
        """The keys that give way when these are set afterwards, as `radius_nm` does to `diameter_nm`."""
        return {other for group in cls.alternatives if any(key in keys for key in group) for other in group}

    def given(self) -> dict[str, Any]:
        """The keys that were written, without defaults and what follows from other keys."""
        return {key: vars(self)[key] for key in self.model_fields_set}

    def kept_beside(self, changes: Mapping[str, Any]) -> dict[str, Any]:
        """The given keys that still hold once a sweep, a fit or a design has made these changes."""
        displaced = self.displaced_by(changes)
        return {key: value for key, value in self.given().items() if key not in displaced}

    def _implying(self, **values: Any) -> Self:
        """For validators: fill in what follows from other keys, without counting it as given."""
        vars(self).update(values)
        return self


@cache
def keys_of(block: type[BaseModel]) -> tuple[str, ...]:
    """A block's keys, as a study writes them."""
    return tuple(field.alias or name for name, field in block.model_fields.items())


def without_empty(dumped: dict[str, Any]) -> dict[str, Any]:
    """A dumped block without the keys that are null, for blocks of which a study has many."""
    return {key: value for key, value in dumped.items() if value is not None}
