"""The cases that a study stands for: its recipes × all combinations of swept values × its ratios."""

import math
from collections.abc import Iterator
from itertools import chain, product
from pathlib import Path
from typing import Any

from pydantic_core import to_jsonable_python

from nanoalloy import limits
from nanoalloy.errors import NanoalloyError, about, wrong_key
from nanoalloy.reading.tables.table import Table
from nanoalloy.safe_csv import restored
from nanoalloy.study.actions import measures
from nanoalloy.study.axes import RECIPES, Range, cell_value, header, recipes_file, recipes_table
from nanoalloy.study.case import RATIO, Case, Point
from nanoalloy.study.combinations import check_keys, check_study
from nanoalloy.study.dotted import changed_block, first_case, value_at, with_values
from nanoalloy.study.files import TableFile
from nanoalloy.study.keys import BLOCKS, named_twice, placed_key, spelled_key
from nanoalloy.study.loading import normalised
from nanoalloy.study.optical import grid_size
from nanoalloy.study.quantities import in_unit, unit_of
from nanoalloy.study.recipe import Reactor
from nanoalloy.study.refusals import validated
from nanoalloy.study.schema import Study

NAME = "name"
UNCHANGED = "unchanged"  # in a table of recipes: this row leaves the key as the study has it
_NAME_HEADERS = ("name", "sample", "label")
_REMARK_HEADERS = ("note", "notes", "remark", "remarks", "comment", "comments")

Axis = list[dict[str, Any]]  # for each place along it, the values of its keys; a recipe may leave some out


def expand(study: Study) -> Iterator[tuple[Point, Case]]:
    """Each case with its place in the sweep. Whether its numbers can be carried out is left to `feasibility`."""
    base = first_case(study)
    axes = _axes(study, base)
    keys = [key for axis in axes for key in keys_along(axis)]
    for of_axes in product(*(dict.fromkeys(map(tuple, axis)) for axis in axes)):  # recipes may differ in their keys
        together = list(chain(*of_axes))
        if twice := named_twice(placed_key(base, key) for key in together):
            raise wrong_key("sweep", f"{twice} is swept twice. Keep one.")
        check_study(study, together)
    if (count := math.prod(map(len, axes))) > limits.CASES:
        raise wrong_key("sweep", f"{count} cases are over the limit of {limits.CASES}. Split the study.")

    variants = [_Variants(base, name, axes) for name in BLOCKS if any(key.startswith(f"{name}.") for key in keys)]
    of_ratio = [i for i, axis in enumerate(axes) if keys_along(axis) == [RATIO]]
    spectrum_values = 0
    for number, places in enumerate(product(*(range(len(axis)) for axis in axes)), 1):
        blocks = vars(base).copy()
        values: dict[str, Any] = dict.fromkeys(keys)
        for axis, place in zip(axes, places, strict=True):
            values |= axis[place]
        for variant in variants:
            blocks[variant.name], resolved = variant.at(places)
            values |= resolved
        case = Case(**blocks)
        if not any(places[i] for i in of_ratio):  # neither of these depends on the ratio
            check_keys(case)
            spectrum_values = max(spectrum_values, _spectrum_values(case))
        if count * spectrum_values > limits.SPECTRUM_VALUES:
            raise wrong_key(
                "sweep",
                f"{count} cases × {spectrum_values} wavelengths and times are over the limit of "
                f"{limits.SPECTRUM_VALUES} values. Split the study, or raise optics.wavelength_nm.step.",
            )
        yield Point(number, values), case


def keys_along(axis: Axis) -> list[str]:
    """Each key that any place along the `axis` sets."""
    return list(dict.fromkeys(chain(*axis)))


def _spectrum_values(case: Case) -> int:
    return grid_size(case.optics.wavelength_nm) * (1 + len(case.optics.times_s) + len(measures(case)))


class _Variants:
    """One block along the axes that change it. Each variant is validated once, however many cases share it."""

    def __init__(self, base: Case, name: str, axes: list[Axis]):
        self.base, self.name = base, name
        own_keys = [[key for key in keys_along(axis) if key.startswith(f"{name}.")] for axis in axes]
        self._keys = list(chain(*own_keys))
        self._axes = {i: axis for i, axis in enumerate(axes) if own_keys[i]}
        self._made: dict[tuple[int, ...], tuple[Any, dict[str, Any]]] = {}

    def at(self, places: tuple[int, ...]) -> tuple[Any, dict[str, Any]]:
        """The block, and its swept keys' values as they came out."""
        own = tuple([places[i] for i in self._axes])
        if own not in self._made:
            entries = (item for i, axis in self._axes.items() for item in axis[places[i]].items())
            written = {key: value for key, value in entries if key.startswith(f"{self.name}.")}
            with about("sweep"):
                block = changed_block(self.base, self.name, written) if written else getattr(self.base, self.name)
            case = Case(**vars(self.base) | {self.name: block})
            self._made[own] = block, {key: _plain(case, key, written.get(key, UNCHANGED)) for key in self._keys}
        return self._made[own]


def _plain(case: Case, key: str, written: Any) -> Any:
    """The value that a swept key has in the `case`, as JSON holds it.

    A null stays null. Otherwise, what it left to other keys would count as given when the value is read back.
    """
    resolved = value_at(case, key)
    if key == "reactor.residence_time_s" and case.reactor is None and written != UNCHANGED:
        # A batch keeps its place in the sweep.
        return validated(Reactor, {"residence_time_s": written}, "sweep: reactor").residence_time_s
    if written is None and not isinstance(resolved, str | tuple):
        return None
    return resolved if isinstance(resolved, float) else to_jsonable_python(resolved)


def _axes(study: Study, base: Case) -> list[Axis]:
    with about("sweep"):
        axes = [_axis(base, key, values) for key, values in study.sweep.items()]
    if not any(RATIO in keys_along(axis) for axis in axes) and study.particle is None:
        axes.append([{RATIO: ratio} for ratio in study.growth.ratios])
    return axes


def _axis(base: Case, key: str, values: Any) -> Axis:
    if key == RECIPES:
        return recipes(base, recipes_file(values))
    key, values = spelled_key(base, key, values)
    if isinstance(values, dict):
        try:
            ends = {end: in_unit(values[end], unit_of(key)) for end in ("start", "stop") if end in values}
        except ValueError as error:
            raise wrong_key(key, f"{error}.") from None
        values = validated(Range, values | ends, key).values()
    if values is None or values == []:
        raise wrong_key(key, "there are no values. Give a list, or {start, stop, count}.")
    return [{key: value} for value in (values if isinstance(values, list) else [values])]


def recipes(base: Case, source: TableFile) -> Axis:
    """The rows of a table whose columns are keys."""
    with about(source.file):
        table = recipes_table(source)
        if len(table.rows) > limits.CASES:
            raise NanoalloyError(
                f"its {len(table.rows)} recipes are over the limit of {limits.CASES}. Split the table."
            )
        columns: dict[str, list[Any]] = {}
        for column, written in enumerate(header(name)[0] for name in table.names):
            if written and written.lower() not in _REMARK_HEADERS:
                key, values = _column(base, table, column, written)
                if columns.setdefault(key, values) is not values:
                    raise NanoalloyError("two columns name the same key. Keep one.")
        rows = []
        for row, (line, _) in enumerate(table.rows):
            with about(f"line {line}"):
                recipe = {key: values[row] for key, values in columns.items() if values[row] is not None}
                if blank := [key for key, value in recipe.items() if value == "" and key != NAME]:
                    raise NanoalloyError(f"{blank[0]} is empty. Fill in every cell, with a value or `{UNCHANGED}`.")
                rows.append(normalised(recipe, Path(source.file).parent))
                with_values(base, {key: value for key, value in rows[-1].items() if key != NAME})
        return rows


def _column(base: Case, table: Table, column: int, written: str) -> tuple[str, list[Any]]:
    """The key of a table's column, and its values as a study would have them; None where it stays unchanged."""
    cells = [row[column] for _, row in table.rows]
    if written.lower() in _NAME_HEADERS:
        return NAME, [restored(cell) for cell in cells]
    changed = [cell for cell in dict.fromkeys(cells) if cell.lower() != UNCHANGED]
    key, values = spelled_key(base, written, [cell_value(table, column, cell) for cell in changed])
    if unit_of(key) is None and not any(isinstance(value, float) for value in values):  # as (-) or (a.u.)
        values = [table.plain(cell) for cell in changed]
    return key, list(map(dict(zip(changed, values, strict=True)).get, cells))
