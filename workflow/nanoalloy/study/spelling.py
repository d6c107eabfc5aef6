"""The one rule for the names of keys.

A key has one name, which ends in its unit: `wait_s`. People may leave the unit off where the value carries one
(`wait: 30 min`), or write another unit of that kind (`wait_min: 30`).
"""

import re
from collections.abc import Callable, Collection, Iterator
from typing import Any

from nanoalloy.errors import warn
from nanoalloy.study.quantities import NUMBER, in_unit, measures_the_same, stem_and_unit

_NUMBERS_ONLY = re.compile(r"[-+−.,±/() ]*\d[-+−.,±/() \deE]*")  # as 15, 1e-3 or 15 ± 2
_WITHOUT_UNIT = ("count", "scale")  # the keys of a sweep's range that take no unit


def own_name(written: str, value: Any, known: Collection[str]) -> tuple[str, Any] | None:
    """The name among `known` that a `written` key stands for, and its `value` with the key's unit attached.

    None if there is no such name, or if neither the key nor the value gives a unit.
    """
    if written in known:  # wait_s: 30
        others = [name for name in names_with_stem(stem_and_unit(written)[0], known) if name != written]
        return _fitting_the_unit([written, *others], value), value
    if names := names_with_stem(written, known):  # wait: 30 min
        return None if any(map(_lacks_unit, _entries(value))) else (_fitting_the_unit(names, value), value)
    for name, unit in names_in_other_units(written, known):  # wait_min: 30
        if measures_the_same(f"1 {unit}", unit_in(name)):
            return name, _with_unit(value, unit)
    return None


def names_with_stem(stem: str, known: Collection[str]) -> list[str]:
    """Those of the `known` names that are this `stem` and a unit."""
    return [name for name in known if name != stem and stem_and_unit(name)[0] == stem]


def names_in_other_units(written: str, known: Collection[str]) -> Iterator[tuple[str, str]]:
    """Each `known` name whose stem starts `written`, with the rest as a unit: rate_mL_per_h gives "mL/h"."""
    for name in known:
        stem, unit = stem_and_unit(name)
        start = f"{stem}_" if stem else ""
        if unit and written.startswith(start):
            above, per, below = f"_{written.removeprefix(start)}".partition("_per_")
            divisors = below.split("_") if per else []
            yield name, "/".join([above.removeprefix("_"), *divisors])


def unit_in(name: str) -> str:
    """The unit that ends a key's `name`; empty if it has none."""
    return stem_and_unit(name)[1] or ""


def each_value(value: Any, change: Callable[[Any], Any]) -> Any:
    """`value` with `change` applied to it, to each entry of a list, or to both ends of a range."""
    if isinstance(value, dict):
        return {key: item if key in _WITHOUT_UNIT else each_value(item, change) for key, item in value.items()}
    return [each_value(item, change) for item in value] if isinstance(value, list | tuple) else change(value)


def warn_of_unit_at_end(key: str, values: Any, unit: str | None) -> None:
    """People write [1, 2, 5 min] for three times in minutes, but a bare number is in the `unit` of its `key`."""
    if not (unit and isinstance(values, list | tuple) and len(values) > 1 and _lacks_unit(values[-2])):
        return
    one_of_last = re.sub(NUMBER, "1", str(values[-1]), count=1)
    if measures_the_same(one_of_last, unit) and in_unit(one_of_last, unit) != 1:
        warn(f"{key}: {values[-2]} is read in {unit}, though {values[-1]} follows it. Give each value its unit.")


def _fitting_the_unit(names: list[str], value: Any) -> str:
    """Among several names, the value's unit decides, as mM or % w/v does for a concentration. Else the first holds."""
    if len(names) > 1 and (texts := [entry for entry in _entries(value) if isinstance(entry, str)]):
        for name in names:
            if unit_in(name) and measures_the_same(texts[0], unit_in(name)):
                return name
    return names[0]


def _with_unit(value: Any, unit: str) -> Any:
    return each_value(value, lambda entry: f"{entry} {unit}" if _lacks_unit(entry) else entry)


def _entries(value: Any) -> list[Any]:
    entries: list[Any] = []
    each_value(value, entries.append)
    return entries


def _lacks_unit(entry: Any) -> bool:
    """Whether this is a number without a unit. Zero needs none."""
    is_number = isinstance(entry, str | int | float) and _NUMBERS_ONLY.fullmatch(str(entry))
    return bool(is_number and str(entry).strip("0. "))
