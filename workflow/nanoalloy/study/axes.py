"""The two forms of `sweep` that are not plain lists: a range, and a table of recipes."""

import re
from collections.abc import Mapping
from contextlib import suppress
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from nanoalloy import limits
from nanoalloy.errors import NanoalloyError
from nanoalloy.reading.tables.recipes import table_of_recipes
from nanoalloy.reading.tables.table import Table
from nanoalloy.study.fields import Block, Choice, Count, Number
from nanoalloy.study.files import TableFile
from nanoalloy.study.quantities import unit_of
from nanoalloy.study.refusals import validated

RECIPES = "recipes"
_KEY = re.compile(
    r"ratio|(seeds|precursors|nucleation|growth|reactor|particle|ageing|optics|application)\.[\w.\[\]]+"
    r"|(stocks|protocol)\..+",
    re.IGNORECASE,
)
_KEY_AND_UNIT = re.compile(r"(.*)[(\[](?!\d+\])([^(\[]*)[)\]]")  # the [0] of shells[0] is no unit


class Range(Block):
    """A swept key's values, both ends included."""

    start: Number
    stop: Number
    count: Annotated[Count, Field(le=limits.CASES)]
    scale: Choice[Literal["linear", "log"]] = "linear"

    @model_validator(mode="after")
    def _positive_for_log(self) -> Self:
        if self.scale == "log" and min(self.start, self.stop) <= 0:
            raise ValueError("a log range cannot reach zero. Give a start and stop above zero")
        return self

    def values(self) -> list[float]:
        spaced = np.geomspace if self.scale == "log" else np.linspace
        # Rounded, so that a longer range meets the same numbers again and finds them in the cache.
        return [float(f"{value:.12g}") for value in spaced(self.start, self.stop, self.count)]


def recipes_file(written: Any) -> TableFile:
    """The value of `sweep.recipes`: a path, or a block with the keys that settle the table."""
    return validated(TableFile, {"file": written} if isinstance(written, str) else written, RECIPES)


def recipes_table(source: TableFile) -> Table:
    """The table, whose header is the first row that names a dotted key."""
    return table_of_recipes(source, _is_header)


def _is_header(cells: list[str]) -> bool:
    return any(_KEY.fullmatch(header(cell)[0]) for cell in cells)


def header(cell: str) -> tuple[str, str]:
    """The key and the unit, if any, of a header such as `protocol.volume_mL (µL)`."""
    match = _KEY_AND_UNIT.fullmatch(cell.strip())
    return (match[1].rstrip(), match[2]) if match else (cell, "")


def cell_value(table: Table, column: int, cell: str) -> str:
    """A recipe's cell as a study would have it: with a decimal point, and with its own unit or else its column's."""
    key, unit = header(table.names[column])
    value, unit = table.plain(cell), unit or table.units[column].strip("()[]-")
    if "%" in unit:  # a cell that is formatted as per cent, under a header such as (% w/v)
        value = value.removesuffix("%").strip()
    is_bare = re.fullmatch(r"[-+\d.eE]+", value)
    return f"{value} {unit}" if is_bare and unit and unit.lower() != str(unit_of(key)).lower() else value


def swept_keys(sweep: Mapping[str, Any]) -> set[str]:
    """The keys that a `sweep` varies, in lower case. The columns of its table of recipes count too."""
    keys = list(sweep)
    if RECIPES in sweep:
        with suppress(NanoalloyError):  # refused when the sweep is expanded
            keys += [header(name)[0] for name in recipes_table(recipes_file(sweep[RECIPES])).names]
    return {str(key).strip().lower() for key in keys}
