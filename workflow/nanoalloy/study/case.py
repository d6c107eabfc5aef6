"""One case: a study's settings at one ratio, with some keys replaced."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from pydantic import BaseModel

from nanoalloy.errors import NanoalloyError
from nanoalloy.study.schema import METALS, Growth, Nucleation, Optics, Precursors, Seeds, Study
from nanoalloy.study.validation import nearest, validated

RATIO = "growth.ratio"
_BLOCKS = ("seeds", "precursors", "nucleation", "growth", "optics")


@dataclass(frozen=True)
class Case:
    """`growth.ratios` holds exactly one ratio."""

    seeds: Seeds
    precursors: Precursors
    nucleation: Nucleation
    growth: Growth
    optics: Optics

    @property
    def ratio(self) -> float:
        return self.growth.ratios[0]

    def settings(self) -> dict[str, Any]:
        return {name: getattr(self, name).model_dump(mode="json") for name in _BLOCKS}

    def get(self, key: str) -> Any:
        value: Any = self
        for part in _parts(key):
            value = value[part] if isinstance(part, int) else getattr(value, part)
        return value

    def with_values(self, values: Mapping[str, Any]) -> "Case":
        """A validated copy with new values at dotted keys, which `canonical_key` has passed."""
        blocks: dict[str, Any] = {}
        for key, value in values.items():
            name, *path = _parts(key)
            if name not in blocks:
                blocks[str(name)] = getattr(self, str(name)).model_dump(mode="json")
            holder = blocks[str(name)]
            for part in path[:-1]:
                holder = holder[part]
            holder[path[-1]] = value
        return replace(self, **{name: validated(type(getattr(self, name)), raw, name) for name, raw in blocks.items()})


def first_case(study: Study) -> Case:
    growth = study.growth.model_copy(update={"ratios": study.growth.ratios[:1]})
    return Case(study.seeds, study.precursors, study.nucleation, growth, study.optics)


def _parts(key: str) -> list[Any]:
    return ["growth", "ratios", 0] if key == RATIO else [int(p) if p.isdigit() else p for p in key.split(".")]


def canonical_key(case: Case, key: str) -> str:
    """A dotted key in its one spelling; list entries count from 0, as in precursors.Ag.feed.0.mM_per_s."""
    if key.strip().lower() in ("ratio", "growth.ratio", "growth.ratios"):
        return RATIO
    value: Any = case
    parts: list[str] = []
    for part in re.sub(r"\[(\d+)\]", r".\1", key.strip()).split("."):
        if isinstance(value, tuple):
            if not (part.isascii() and part.isdigit() and int(part) < len(value)):
                raise NanoalloyError(
                    f"{key}: {'.'.join(parts)} has {len(value)} entries, counted from 0, and none is {part!r}. "
                    "Write the entry in the study first, and name it by its number."
                )
            value = value[int(part)]
        else:
            known = _BLOCKS if value is case else type(value).model_fields if isinstance(value, BaseModel) else ()
            spellings = METALS if isinstance(value, Precursors) else {name.lower(): name for name in known}
            if part.lower() not in spellings:
                advice = nearest(part, known) if known else f"{'.'.join(parts)} has no keys under it."
                raise NanoalloyError(f"{key}: unknown key {part!r}. {advice}")
            part = spellings[part.lower()]
            value = getattr(value, part)
        parts.append(part)
    if len(parts) < 2:
        raise NanoalloyError(f"{key}: that is a whole block. Name one key in it, as growth.rate_nm_per_s.")
    return RATIO if parts[:2] == ["growth", "ratios"] else ".".join(parts)
