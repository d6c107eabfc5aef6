"""The kinds of value that a study holds. Values may arrive as text, from YAML or from `--config`."""

import json
import re
from typing import Annotated, Any, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, model_validator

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
            raise ValueError(f"{value!r} is not a number. Give the bare number, in the key's unit") from None
    return value


def _nothing(value: Any) -> Any:
    return None if isinstance(value, str) and value.lower() in ("", "~", "null", "none") else value


def _listed(value: Any) -> Any:
    if hasattr(value, "tolist"):
        value = value.tolist()
    if _nothing(value) is None:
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
    return value.strip().lower() if isinstance(value, str) else value


# 1e±30 is beyond any quantity here, and keeps products of several from overflowing.
Number = Annotated[float, Field(allow_inf_nan=False, ge=-1e30, le=1e30), BeforeValidator(_number)]
Positive = Annotated[float, Field(allow_inf_nan=False, gt=0, le=1e30), BeforeValidator(_number)]
NonNegative = Annotated[float, Field(allow_inf_nan=False, ge=0, le=1e30), BeforeValidator(_number)]
Fraction = Annotated[float, Field(allow_inf_nan=False, ge=0, le=1), BeforeValidator(_number)]
Count = Annotated[int, Field(ge=1), BeforeValidator(_number)]
Maybe = Annotated[T | None, BeforeValidator(_nothing)]
Several = Annotated[tuple[T, ...], BeforeValidator(_listed)]
Choice = Annotated[T, BeforeValidator(lower_case)]


class Block(BaseModel):
    """A block of a study: frozen, without unknown keys, and all defaults when left empty."""

    model_config = ConfigDict(frozen=True, extra="forbid", coerce_numbers_to_str=True, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _empty_means_defaults(cls, value: Any) -> Any:
        return {} if value is None else value
