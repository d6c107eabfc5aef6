"""Dotted keys, by which sweeps, fits and designs name one value of a case: their one spelling, and where they lead."""

import re
from collections.abc import Iterable
from itertools import permutations
from typing import Any

from nanoalloy.errors import wrong_key
from nanoalloy.study.actions import step_labels
from nanoalloy.study.case import RATIO, RECIPE_BLOCKS, Case
from nanoalloy.study.fields import Block, keys_of
from nanoalloy.study.hints import hint
from nanoalloy.study.labels import with_step_label
from nanoalloy.study.optical import Application, ExtraDamping, Optics
from nanoalloy.study.particle import Ageing, Particle
from nanoalloy.study.protocol import Protocol, Step
from nanoalloy.study.quantities import as_share
from nanoalloy.study.recipe import METALS, Growth, Nucleation, Precursors, Reactor
from nanoalloy.study.seeds import Seeds
from nanoalloy.study.spelling import each_value, own_name
from nanoalloy.study.stocks import Stock, Stocks

REACTOR_KIND = "reactor.kind"
BLOCKS: dict[str, type[Block]] = {
    "seeds": Seeds,
    "precursors": Precursors,
    "nucleation": Nucleation,
    "growth": Growth,
    "optics": Optics,
    "stocks": Stock,
    "protocol": Protocol,
    "reactor": Reactor,
    "particle": Particle,
    "ageing": Ageing,
    "application": Application,
}
_NOT_VARIED = ("name", "spectrum", "found_from")  # they are settled before there are cases


def spelled_key(case: Case, key: str, values: Any) -> tuple[str, Any]:
    """A dotted key in its one spelling, and its values (one, a list or a range) with the key's unit attached.

    List entries count from 0, as in protocol.steps.0.add.volume_mL. A step's name stays: protocol.shell.volume_mL.
    """
    dotted = RATIO if key.strip().lower() == "ratio" else re.sub(r"\[(\d+)\]", r".\1", key.strip())
    name, _, rest = dotted.partition(".")
    name = _block_name(case, key, name, rest)
    if name == "growth" and rest.partition(".")[0].lower() in ("ratio", "ratios"):
        return RATIO, values
    parts, place = [name], (name,)
    if named := _named_part(case, name, rest):
        own, place, rest = named
        parts.append(own)
    holder: Any = case
    for part in place:
        holder = inside(holder, part)
    holder = BLOCKS[name].model_construct() if holder is None else holder
    for part in rest.split(".") if rest else ():
        if named and len(parts) == 2 and part.lower() == place[-1]:  # protocol.shell.add.volume says `add` twice
            continue
        entry, values = _entry(holder, part, values, key, ".".join(parts))
        holder = inside(holder, entry)
        parts.append(str(entry))
    if named and len(parts) == 2:
        raise wrong_key(key, "that is a whole step or stock. Name one key in it.")
    return ".".join(parts), each_value(values, as_share) if parts[-1].endswith(("spread", "fraction")) else values


def canonical_key(case: Case, key: str) -> str:
    """The one spelling of a dotted key whose values are bare numbers, so that it must name its own unit."""
    spelled, value = spelled_key(case, key, 1)
    if value != 1:
        raise wrong_key(key, f"here the key cannot take another unit. Write {spelled}.")
    return spelled


def path_of(case: Case, key: str) -> tuple[Any, ...]:
    """The names and numbers that lead from the case to a dotted key in its one spelling."""
    if key == RATIO:
        return "growth", "ratios", 0
    name, _, rest = key.partition(".")
    _, place, rest = _named_part(case, name, rest) or (None, (name,), rest)
    return *place, *(int(part) if part.isdigit() else part for part in rest.split(".") if part)


def placed_key(case: Case, key: str) -> str:
    """The same key with a step's place instead of its name: protocol.steps.3.add.volume_mL."""
    return ".".join(map(str, path_of(case, key))) if key.startswith("protocol.") else key


def spoken_key(case: Case, key: str) -> str:
    """The key for `labels` to word, with a step called as in tables: protocol.step 5.wait_s for its place."""
    return with_step_label(key, step_labels(case))


def named_twice(keys: Iterable[str]) -> str | None:
    """A key that another one repeats or holds."""
    return next((one for one, other in permutations(keys, 2) if f"{one}.".startswith(f"{other}.")), None)


def _block_name(case: Case, key: str, written: str, rest: str) -> str:
    if (name := written.lower()) not in BLOCKS:
        raise wrong_key(key, f"{written!r} is an {hint(written, None, BLOCKS)}")
    if case.particle and name in RECIPE_BLOCKS:
        raise wrong_key(key, "a given `particle` is not grown, so this changes nothing. Name a key of particle.")
    if not getattr(case, name) and name in ("particle", "protocol", "stocks"):
        raise wrong_key(key, f"the study has no `{name}`. Write that block first.")
    if not rest:
        raise wrong_key(key, "that is a whole block. Name one key in it, as in growth.rate_nm_per_s.")
    return name


def _named_part(case: Case, block: str, rest: str) -> tuple[str, tuple[Any, ...], str] | None:
    """The name of a stock or a step with which `rest` starts, the path to it, and what follows. Names may have dots."""
    places: dict[str, tuple[Any, ...]] = {}
    if block == "stocks":
        places = {name: (name,) for name in case.stocks}
    elif block == "protocol" and case.protocol and not rest.startswith("steps."):
        places = case.protocol.named_steps()
    for name in sorted(places, key=len, reverse=True):
        if f"{rest}.".lower().startswith(f"{name}.".lower()):
            return name, (block, *places[name]), rest[len(name) + 1 :]
    return None


def inside(holder: Any, part: Any) -> Any:
    """One step along a path: into a list, the stocks, or a block."""
    return holder[part] if isinstance(holder, tuple | dict) else getattr(holder, part)


def _entry(holder: Any, part: str, values: Any, key: str, holder_key: str) -> tuple[int | str, Any]:
    """The number or name under which a list or a block holds `part`, and the values with the unit of `part`."""
    if isinstance(holder, Stocks):
        raise wrong_key(key, f"there is no stock {part!r}. Choose from {', '.join(holder)}.")
    if isinstance(holder, tuple):
        if not (part.isascii() and part.isdigit() and int(part) < len(holder)):
            raise wrong_key(
                key,
                f"{holder_key} has {len(holder)} entries, counted from 0, and none is {part!r}. "
                "Write the entry in the study first, and name it by its number.",
            )
        return int(part), values
    if not isinstance(holder, Block):
        raise wrong_key(key, f"{holder_key} has no keys under it. Write it in the study first, or leave it off.")
    known = keys_of(type(holder))
    spellings = METALS if isinstance(holder, Precursors | ExtraDamping) else {name.lower(): name for name in known}
    name, values = own_name(part, values, known) or (spellings.get(part.lower()), values)
    if name is None and isinstance(holder, Protocol) and not part.startswith("volume"):
        names = ", ".join([*holder.named_steps(), "steps", "volume_mL"])
        raise wrong_key(key, f"no step is named {part!r}. Give the step that `name`, or choose from {names}.")
    if name is None:
        raise wrong_key(key, f"{hint(part, values, known)}")
    if name in _NOT_VARIED:
        raise wrong_key(key, f"`{name}` is the same in all cases. Vary a number instead.")
    if isinstance(holder, Step) and getattr(holder, name) is None:
        raise wrong_key(
            key,
            f"{holder_key} is `{holder.action_key}`, not `{name}`. In a key, steps are counted from 0; "
            "or give the step a `name`, and use that.",
        )
    return name, values
