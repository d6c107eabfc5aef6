"""Reading and changing a case by dotted keys, as sweeps, fits and designs do."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import fields
from functools import lru_cache
from itertools import permutations
from typing import Any

from nanoalloy.errors import NanoalloyError
from nanoalloy.reading.suggestions import nearest
from nanoalloy.study.case import RECIPE_BLOCKS, Case
from nanoalloy.study.fields import Block
from nanoalloy.study.optical import ExtraDamping
from nanoalloy.study.point import RATIO
from nanoalloy.study.protocol import Step
from nanoalloy.study.reactor import BATCH
from nanoalloy.study.recipe import METALS, Precursors
from nanoalloy.study.schema import Study
from nanoalloy.study.validation import blocks_in, validated

REACTOR_KIND = "reactor.kind"
_BLOCKS: dict[str, Any] = {
    field.name: next(blocks_in(Study.model_fields[field.name].annotation)) for field in fields(Case)
}


def first_case(study: Study) -> Case:
    growth = study.growth.model_copy(update={"ratios": study.growth.ratios[:1]})
    return Case(**{name: getattr(study, name) for name in _BLOCKS} | {"growth": growth})


def value_at(case: Case, key: str) -> Any:
    """The value at a dotted key; None under an absent block. Damping that is alike for both metals is a number."""
    if key == REACTOR_KIND and case.reactor is None:
        return BATCH
    value: Any = case
    for part in _parts(key):
        if value is not None:
            value = value[part] if isinstance(part, int) else getattr(value, part)
    return value.Au if isinstance(value, ExtraDamping) and value.Au == value.Ag else value


def with_values(case: Case, values: Mapping[str, Any]) -> Case:
    """A validated copy with new values at dotted keys, which `canonical_key` has passed."""
    changes: dict[str, dict[str, Any]] = {}
    for key, value in values.items():
        changes.setdefault(_parts(key)[0], {})[key] = value
    return Case(**vars(case) | {name: changed_block(case, name, changes[name]) for name in changes})


def changed_block(case: Case, name: str, values: Mapping[str, Any]) -> Any:
    """One block with new values at dotted keys. Only what lies on the way to them is validated again."""
    if str(values.get(REACTOR_KIND, "plug")).strip().lower() in (BATCH, "none", "null"):
        return None
    changes = {_parts(key)[1:]: value for key, value in values.items()}
    block = validated(_BLOCKS[name], _changed(getattr(case, name), changes), name)
    return block.in_protocol() if case.protocol and name == "precursors" else block


def _changed(holder: Any, changes: Mapping[tuple[Any, ...], Any]) -> Any:
    """What was given for a block or a list, with new values at paths into it."""
    if () in changes:
        return changes[()]
    inner: dict[Any, dict[tuple[Any, ...], Any]] = {}
    for path, value in changes.items():
        inner.setdefault(path[0], {})[path[1:]] = value
    if isinstance(holder, tuple):
        return [_changed(item, inner[i]) if i in inner else item for i, item in enumerate(holder)]
    raw = holder.given() if holder else {}
    for key in holder.displaced_by(inner) if holder and holder.alternatives else ():
        raw.pop(key, None)
    return raw | {key: _changed(getattr(holder, key, None), below) for key, below in inner.items()}


@lru_cache(4096)
def _parts(key: str) -> tuple[Any, ...]:
    return ("growth", "ratios", 0) if key == RATIO else tuple(int(p) if p.isdigit() else p for p in key.split("."))


def canonical_key(case: Case, key: str) -> str:
    """A dotted key in its one spelling; list entries count from 0, as in protocol.steps.0.add.volume_mL."""
    dotted = RATIO if key.strip().lower() == "ratio" else re.sub(r"\[(\d+)\]", r".\1", key.strip())
    name, *path = dotted.split(".")
    if name.lower() not in _BLOCKS:
        raise NanoalloyError(f"{key}: unknown key {name!r}. {nearest(name, _BLOCKS)}")
    parts = [name := name.lower()]
    if case.particle and name in RECIPE_BLOCKS:
        raise NanoalloyError(
            f"{key}: a given `particle` is not grown, so this changes nothing. Name a key of particle."
        )
    if getattr(case, name) is None and name in ("particle", "protocol"):
        raise NanoalloyError(f"{key}: the study has no `{name}`. Write that block first.")
    if not path:
        example = f"{name}.{'rate_nm_per_s' if name == 'growth' else next(iter(_BLOCKS[name].model_fields))}"
        raise NanoalloyError(f"{key}: that is a whole block. Name one key in it, as {example}.")
    if name == "growth" and path[0].lower() in ("ratio", "ratios"):
        return RATIO
    value = getattr(case, name) or _BLOCKS[name].model_construct()
    for part in path:
        entry = _entry(value, part, key, ".".join(parts))
        value = value[entry] if isinstance(entry, int) else getattr(value, entry)
        parts.append(str(entry))
    return ".".join(parts)


def named_twice(keys: Iterable[str]) -> str | None:
    """A key that another one repeats or holds."""
    return next((one for one, other in permutations(keys, 2) if f"{one}.".startswith(f"{other}.")), None)


def _entry(holder: Any, part: str, key: str, holder_key: str) -> int | str:
    """The number or name under which a list or a block holds `part`."""
    if isinstance(holder, tuple):
        if not (part.isascii() and part.isdigit() and int(part) < len(holder)):
            raise NanoalloyError(
                f"{key}: {holder_key} has {len(holder)} entries, counted from 0, and none is {part!r}. "
                "Write the entry in the study first, and name it by its number."
            )
        return int(part)
    known = type(holder).model_fields if isinstance(holder, Block) else ()
    spellings = METALS if isinstance(holder, Precursors | ExtraDamping) else {name.lower(): name for name in known}
    if part.lower() not in spellings:
        advice = nearest(part, known) if known else f"{holder_key} has no keys under it."
        raise NanoalloyError(f"{key}: unknown key {part!r}. {advice}")
    name = spellings[part.lower()]
    if isinstance(holder, Step) and getattr(holder, name) is None:
        (kind,) = holder.model_dump()
        raise NanoalloyError(f"{key}: {holder_key} is `{kind}`, not `{name}`. Steps are counted from 0.")
    return name
