"""One case: a study's settings at one ratio, with some keys replaced; and its place in a sweep."""

import json
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from itertools import chain
from typing import Any

from pydantic_core import to_jsonable_python

from nanoalloy.study.fields import Block
from nanoalloy.study.optical import Application, Optics
from nanoalloy.study.particle import Ageing, Particle
from nanoalloy.study.protocol import Protocol
from nanoalloy.study.recipe import Growth, Nucleation, Precursors, Reactor
from nanoalloy.study.seeds import Seeds
from nanoalloy.study.stocks import Stocks

FORMAT = 2
RATIO = "growth.ratio"
RECIPE_BLOCKS = ("seeds", "precursors", "nucleation", "growth")


@dataclass(frozen=True)
class Case:
    """All that one spectrum depends on.

    `growth.ratios` holds exactly one ratio. With a `particle`, the recipe's blocks are unused defaults.
    """

    seeds: Seeds
    precursors: Precursors
    nucleation: Nucleation
    growth: Growth
    optics: Optics
    stocks: Stocks = field(default_factory=Stocks)
    protocol: Protocol | None = None
    reactor: Reactor | None = None
    particle: Particle | None = None
    ageing: Ageing | None = None
    application: Application | None = None
    format: int = FORMAT  # its defaults are filled in already, and are again where a block is changed

    @property
    def ratio(self) -> float | None:
        return None if self.particle else self.growth.ratios[0]

    @property
    def sols(self) -> dict[str, Seeds]:
        """Every block that describes a sol, by its dotted key: `seeds`, and the stocks' `particles`."""
        of_stocks = {f"stocks.{name}.particles": one.particles for name, one in self.stocks.items() if one.particles}
        return {"seeds": self.seeds} | of_stocks

    def settings(self, varied: Collection[str] = ()) -> dict[str, Any]:
        """A study of this case alone, in which the dotted keys `varied` can then be swept or be free."""
        blocks = {name: block for name, block in vars(self).items() if name != "format" and block not in (None, {})}
        return {"format": self.format} | for_reuse(blocks, to_jsonable_python(blocks), varied)


def for_reuse(blocks: Mapping[str, Any], dumped: dict[str, Any], varied: Collection[str]) -> dict[str, Any]:
    """The `dumped` form of a study's `blocks`, without what would mean something else when it is read again.

    What is read counts as given. So the defaults that follow from a `varied` key stay open, and unused blocks go.
    """
    unused = RECIPE_BLOCKS if blocks.get("particle") else ()
    written = {name: value for name, value in dumped.items() if name not in unused}
    if "seeds" in written and blocks["seeds"] == Seeds():
        written["seeds"] = {}
    _leave_defaults_open(blocks, written, "", {key.lower() for key in varied})
    return written


def _leave_defaults_open(holder: Block | Mapping[str, Any], written: dict[str, Any], at: str, varied: set[str]) -> None:
    """Remove each default that a varied key decides from `written`, the dump of the `holder` at the key `at`."""
    if isinstance(holder, Block):
        following = (names for key, names in holder.decides.items() if f"{at}{key}".lower() in varied)
        for name in chain(*following):
            if isinstance(inner := getattr(holder, name), Block):
                written[name] = inner.given()
            elif name not in holder.model_fields_set:
                written.pop(name, None)
    for name, inner in dict(holder).items():
        if isinstance(inner, Block | Stocks) and written.get(name):
            _leave_defaults_open(inner, written[name], f"{at}{name}.", varied)


@dataclass(frozen=True)
class Point:
    """A case's place in the sweep. `values` holds its ratio, each swept key, and a recipe's name, if it has them."""

    number: int
    values: dict[str, Any]

    def columns(self) -> dict[str, Any]:
        """The cells with which each of this case's rows starts. A given particle's ratio is None."""
        swept = {key: json.dumps(v) if isinstance(v, list | dict) else v for key, v in self.values.items()}
        return {"case": self.number, "ratio": swept.pop(RATIO, None), **swept}

    def __str__(self) -> str:
        return case_in_words(self.columns())


def case_in_words(columns: Mapping[str, Any]) -> str:
    """As "case 3 (ratio = 2)", from the cells with which a case's rows start."""
    has_ratio = str(columns.get("ratio")) not in ("None", "", "nan")
    shown = [f"{key} = {value}" for key, value in columns.items() if key != "case" and (has_ratio or key != "ratio")]
    return f"case {columns['case']}" + (f" ({', '.join(shown)})" if shown else "")
