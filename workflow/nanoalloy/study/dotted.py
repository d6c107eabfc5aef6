"""Reading and changing a case by dotted keys, as sweeps, fits and designs do."""

from collections.abc import Mapping
from typing import Any

from nanoalloy.study import format1
from nanoalloy.study.case import Case
from nanoalloy.study.fields import Block
from nanoalloy.study.keys import BLOCKS, REACTOR_KIND, inside, path_of
from nanoalloy.study.optical import ExtraDamping
from nanoalloy.study.recipe import BATCH
from nanoalloy.study.refusals import validated
from nanoalloy.study.schema import Study
from nanoalloy.study.stocks import NamedStocks, Stocks


class _WithStocks(Block):
    stocks: NamedStocks


def first_case(study: Study) -> Case:
    """The study at its first ratio, with nothing swept."""
    growth = study.growth.model_copy(update={"ratios": study.growth.ratios[:1]})
    return Case(**{name: getattr(study, name) for name in ("format", *BLOCKS)} | {"growth": growth})


def value_at(case: Case, key: str) -> Any:
    """The value at a dotted key; None under an absent block. Damping that is alike for both metals is a number."""
    if key == REACTOR_KIND and case.reactor is None:
        return BATCH
    value: Any = case
    for part in path_of(case, key):
        if value is not None:
            value = inside(value, part)
    return value.Au if isinstance(value, ExtraDamping) and value.Au == value.Ag else value


def with_values(case: Case, values: Mapping[str, Any]) -> Case:
    """A validated copy with new values at dotted keys, each in its one spelling."""
    changes: dict[str, dict[str, Any]] = {}
    for key, value in values.items():
        changes.setdefault(key.partition(".")[0], {})[key] = value
    return Case(**vars(case) | {name: changed_block(case, name, changes[name]) for name in changes})


def changed_block(case: Case, name: str, values: Mapping[str, Any]) -> Any:
    """The block `name` with new values at dotted keys. Only what lies on the way to them is validated again."""
    if str(values.get(REACTOR_KIND, "plug")).strip().lower() in (BATCH, "none", "null"):
        return None
    raw = _changed(getattr(case, name), {path_of(case, key)[1:]: value for key, value in values.items()})
    if name == "stocks":
        return validated(_WithStocks, {name: raw}).stocks
    block = validated(BLOCKS[name], raw, name)
    return format1.with_defaults(name, block, case.protocol, case.stocks) if case.format == 1 else block


def _changed(holder: Any, changes: Mapping[tuple[Any, ...], Any]) -> Any:
    """What was given for a block, a list or the stocks, with new values at paths into it."""
    if () in changes:
        return changes[()]
    inner: dict[Any, dict[tuple[Any, ...], Any]] = {}
    for path, value in changes.items():
        inner.setdefault(path[0], {})[path[1:]] = value
    if isinstance(holder, tuple):
        return [_changed(item, inner[i]) if i in inner else item for i, item in enumerate(holder)]
    if isinstance(holder, Stocks):
        return {name: _changed(stock, inner[name]) if name in inner else stock for name, stock in holder.items()}
    changed = {key: _changed(getattr(holder, key, None), below) for key, below in inner.items()}
    return holder.kept_beside(changed) | changed if holder else changed
