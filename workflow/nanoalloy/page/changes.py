"""What each control of the page does to a document, as edits of its text.

Nothing that is added changes the result unasked: it starts with the value that held without it, or with one that does
nothing, or empty.
"""

import math
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any, Literal, assert_never

from pydantic import BaseModel
from ruamel.yaml import YAMLError

from nanoalloy.columns import OF_APPLICATION
from nanoalloy.errors import NanoalloyError
from nanoalloy.page.editing import Edit, content_of, edited
from nanoalloy.page.form import Part, number_field
from nanoalloy.page.references import (
    HOLDERS,
    RATIOS,
    following,
    is_displaced,
    key_of,
    steps_in,
    stocks_in,
    tables_in,
    target_of,
)
from nanoalloy.page.shapes import Path, Shape, dotted, in_full, value_at
from nanoalloy.study.fields import Block
from nanoalloy.study.quantities import unit_of
from nanoalloy.study.stocks import Stock, Stocks

Implied = Callable[[str, Path], Any]  # from a study's text and a path to the value that holds there; None if none does

# The keys with which a new block starts, beside those that it needs.
_FIRST_KEYS = {
    "seeds": ("final_diameter_nm",),
    "particles": ("diameter_nm", "gold_fraction", "peak_absorbance"),
    "growth": ("rate_nm_per_s", "ratios"),
    "optics": ("medium",),
    "application": ("laser_nm", "distance_nm"),
    "ageing": ("diffusion_length_nm",),
    "reactor": ("kind", "residence_time_s"),
    "nucleation": ("rate_per_mL_s",),
    "precursors": ("Au", "Ag"),
    "Au": ("concentration_mM",),
    "Ag": ("concentration_mM",),
    "wavelength_nm": ("start", "stop"),
    "extra_damping_eV": ("Au", "Ag"),
}
_NO_WAIT = [{"wait": "0 min"}]
# New entries of lists, by the list's key or by the kind of step. All others start empty.
_NEUTRAL_ENTRIES: dict[str, Any] = {
    "shells": {"thickness": "0 nm", "gold_fraction": 0},
    "coating": {"thickness": "0 nm", "index": "silica"},
    "feed": {"start": "0 s", "stop": "60 s", "mM_per_s": 0},
    "add": {"add": {"stock": "water", "volume": "0 mL"}},
    "wait_s": {"wait": "0 min"},
    "remove_mL": {"remove": "0 mL"},
    "measure": {"measure": "sample"},
    "note": {"note": "stir"},
    "repeat": {"repeat": {"times": 1, "steps": _NO_WAIT}},
    "together": {"together": _NO_WAIT},
}
_GONE_WHEN_EMPTY = (*HOLDERS.values(), ("design", "target"), ("design",), ("fit",), ("stocks",))
_SIZES = ("diameter_nm", "radius_nm")
_SERIES = (0.5, 0.75, 1, 1.5, 2)  # times the present value
_QUARTERS = (0, 0.25, 0.5, 0.75, 1)  # of the range, for a fraction or a number that is zero now
_WIDER = 10  # times, on each side, for a search's bounds


class Change(BaseModel):
    """One thing that is done to the part at `path`.

    set: gives it the `value`.
    add: adds that key, in place of any that says the same in another way.
    append: adds an entry to that list; among steps, of the kind `value`.
    stock: adds a stock of the reagent `value`, a sol for "particles", or an empty one for None.
    remove: takes it out.
    move: moves an entry of a list to the position `value`.
    rename: gives a stock the name `value`.
    vary: lets the "sweep", "fit" or "design" in `value` vary that number.
    widen: moves the bounds at `path` apart, at the ends in `value`, of which 0 is the lower one.
    found: gives the number for which the dotted key in `path` stands the `value`, which is in the key's own unit.
    seeds: lets the spectrum with the keys in `value` give the size and amount of the first sol.
    """

    do: Literal["set", "add", "append", "stock", "remove", "move", "rename", "vary", "widen", "found", "seeds"]
    path: tuple[int | str, ...] = ()
    value: Any = None


def changed(text: str, block: type[Block], change: Change, implied: Implied) -> str:
    """The `text` of a document with the keys of `block`, after the `change`. Dotted keys follow what they name."""
    shape = Shape(block=block)
    before = in_full(shape, content_of(text))
    document = _Document(shape, before, partial(implied, text))
    try:
        edits = document.edits_for(change)
        columns = document.columns_at_stake(change)
        text = edited(text, block, edits)
        after = in_full(shape, content_of(text))
        if displaced := [key for key in columns if is_displaced(key, before, after, edits)]:
            raise NanoalloyError(
                f"The table of recipes has the column {displaced[0]}, which would then no longer mean the same. Change "
                "that table first. A column that calls a step by its name, and not by its place, follows it."
            )
        if further := following(before, after, edits):
            text = edited(text, block, further)
        for path in _GONE_WHEN_EMPTY if change.do == "remove" or further else ():
            if value_at(content_of(text), path) == {}:
                text = edited(text, block, [Edit("remove", path)])
    except (YAMLError, LookupError, TypeError, AttributeError):
        raise NanoalloyError("This change does not fit the study as it is written. Make it in the YAML.") from None
    return text


class _Document:
    """A document as it is before a change, with its `content` written `in_full`."""

    def __init__(self, shape: Shape, content: Any, implied: Callable[[Path], Any]) -> None:
        self._shape, self._content, self._implied = shape, content, implied

    def edits_for(self, change: Change) -> list[Edit]:
        path, value = change.path, change.value
        match change.do:
            case "set":
                return self._set(path, value)
            case "add":
                return [
                    *self._in_place_of_deviation(path),
                    *self._set(path, self._first_value(path, self._implied(path))),
                ]
            case "append":
                return self._append(path, value)
            case "stock":
                return self._new_stock(value)
            case "remove":
                return [Edit("remove", path)]
            case "move":
                return [Edit("move", path, value)] if 0 <= value < len(self._at(path[:-1])) else []
            case "rename":
                return self._rename_stock(str(path[-1]), value.strip())
            case "vary":
                return self._vary(path, value)
            case "widen":
                return self._widen(path, value)
            case "found":
                return self._found(str(path[0]), value)
            case "seeds":
                return self._as_seeds(value)
            case _:
                assert_never(change.do)

    def columns_at_stake(self, change: Change) -> list[str]:
        """The dotted keys in the study's tables of recipes, if the `change` gives steps or layers other places."""
        if change.do not in ("move", "remove") or not isinstance(change.path[-1], int) or change.path[0] in HOLDERS:
            return []
        return [key for table in tables_in(self._content) for key in self._implied(table) or ()]

    def _at(self, path: Path) -> Any:
        return value_at(self._content, path)

    def _set(self, path: Path, value: Any) -> list[Edit]:
        *way, key = path
        block = self._shape.inside(*way).block if isinstance(key, str) else None
        displaced = [(*way, other) for other in (block.displaced_by([key]) - {key} if block else ())]
        edits = [edit for other in displaced for edit in self._without(other)]
        if path in (("design", "maximise"), ("design", "minimise")):
            edits += [Edit("remove", ("design", other)) for other in ("maximise", "minimise") if other != key]
            if value in OF_APPLICATION and "application" not in self._content:
                edits.append(Edit("set", ("application",), self._first_value(("application",), None)))
        if key == "measure" and path[0] == "protocol":
            edits += [Edit("set", other, value) for other in self._naming_sample(self._at(path))]
        if len(path) > 2 and tuple(way[:-1]) in HOLDERS.values():  # the key's own unit may stand in its name
            return self._with_own_key(tuple(way), lambda values: _with_entry(values, key, value))
        if tuple(way) in HOLDERS.values():
            return self._with_own_key(path, lambda _: value)
        return [Edit("set", path, value), *edits]

    def _with_own_key(self, path: Path, change: Callable[[Any], Any]) -> list[Edit]:
        """Change the values of a varied key. A key such as wait_min becomes wait_s, as they bring their own units."""
        *holder, key = path
        target, values = target_of(self._content, key, self._at(path))
        own = key if values == self._at(path) else key_of(self._content, target)
        return [*([Edit("rename", path, own)] if own != key else []), Edit("set", (*holder, own), change(values))]

    def _without(self, path: Path) -> list[Edit]:
        """Remove a key. The ± of a size is the sol's spread, which stays."""
        edits = [Edit("remove", path)]
        if self._has_deviation(path):
            spread = (*path[:-1], "spread")
            edits.append(Edit("set", spread, _as_text(self._implied(spread))))
        return edits

    def _in_place_of_deviation(self, path: Path) -> list[Edit]:
        """Where a spread is added, a size with a ± becomes the median."""
        sizes = [(*path[:-1], key) for key in _SIZES if path[-1] == "spread"]
        return [Edit("set", size, _as_text(self._implied(size))) for size in sizes if self._has_deviation(size)]

    def _has_deviation(self, path: Path) -> bool:
        return path[-1] in _SIZES and any(sign in str(self._at(path)) for sign in ("±", "+/-", "+-"))

    def _naming_sample(self, name: Any) -> list[Path]:
        spectra = range(len(self._at(("fit", "spectra")) or ()))
        paths = [("seeds", "final_diameter_at"), *(("fit", "spectra", place, "measure") for place in spectra)]
        return [path for path in paths if name and self._at(path) == name]

    def _first_value(self, path: Path, implied: Any) -> Any:
        """The value of a new key, from the one that was `implied`."""
        shape = self._shape.inside(*path)
        if shape.entry and shape.entry.block and not shape.allows_one_value:
            return [_NEUTRAL_ENTRIES.get(path[-1]) or self._first_value((*path, 0), None)]
        if shape.block and not shape.allows_one_value:
            needed = [key for key, field in shape.block.model_fields.items() if field.is_required()]
            keys = [*needed, *_FIRST_KEYS.get(path[-1], ())]
            return {key: self._first_value((*path, key), (implied or {}).get(key)) for key in keys}
        if implied is None and path[0] not in ("seeds", "growth", "optics", "precursors", "nucleation", "particle"):
            block = self._shape.inside(*path[:-1]).block  # no format or preset changes these defaults
            field = block.model_fields.get(path[-1]) if block else None
            implied = None if field is None or field.is_required() else field.get_default(call_default_factory=True)
        return {} if shape.named else _as_text(implied)

    def _append(self, path: Path, kind: str | None) -> list[Edit]:
        end = (*path, len(self._at(path) or ()))
        entry = _NEUTRAL_ENTRIES.get(kind or path[-1]) or ({kind: None} if kind else self._first_value(end, None))
        return [*(self._same_particles() if path == ("particle", "shells") else ()), Edit("set", end, entry)]

    def _same_particles(self) -> list[Edit]:
        """Give the amount as a count, since an amount of metal would mean fewer particles as a new shell grows."""
        path = ("particle", "particles_nM")
        is_counted = self._at(path) or self._at(("particle", "number_per_mL"))
        if is_counted or (nanomolar := self._implied(path)) is None:
            return []
        edits = self._set(path, _as_text(nanomolar))
        return [] if following(self._content, self._content, edits) else edits  # an amount that is varied stays

    def _new_stock(self, reagent: str | None) -> list[Edit]:
        stock: dict[str, Any] = {"compound": reagent, "concentration_mM": None}
        stem = reagent or "stock"
        if reagent == "particles":
            stem, stock = "seeds", {"particles": dict.fromkeys(_FIRST_KEYS["particles"])}
        taken = {name.lower() for name in stocks_in(self._content)}
        names = (stem, *(f"{stem} {number}" for number in range(2, len(taken) + 2)))
        return [Edit("set", ("stocks", next(name for name in names if name.lower() not in taken)), stock)]

    def _rename_stock(self, old: str, new: str) -> list[Edit]:
        if not new or new.lower() in (name.lower() for name in stocks_in(self._content) if name != old):
            raise NanoalloyError(f"The stock {old} keeps its name. Give one that is not in use yet.")
        paths = [(*path, "add", "stock") for path, _ in steps_in(self._content)]
        stocks = Stocks(dict.fromkeys(stocks_in(self._content), Stock()))
        edits = [Edit("set", path, new) for path in paths if stocks.find(str(self._at(path) or "")) == old]
        compound = ("stocks", old, "compound")
        if not self._at(compound) and (named := self._implied(compound)):  # its name was all that said what it holds
            edits.append(Edit("set", compound, named))
        return [*edits, Edit("rename", ("stocks", old), new)]

    def _number_at(self, path: Path) -> tuple[float, Part]:
        """The number of a field in the unit in which it is written, or zero, and the field."""
        shape, value = self._shape.inside(*path), self._at(path)
        if path == RATIOS:
            shape, value = shape.inside(0), value_at(value, (0,))
        field = number_field(shape, value, unit_of(dotted(path)))
        return _number_in(field), field

    def _vary(self, path: Path, purpose: str) -> list[Edit]:
        holder = HOLDERS[purpose]
        if any(target_of(self._content, *item)[0] == path for item in (self._at(holder) or {}).items()):
            return []
        number, field = self._number_at(path)
        if path[-1] == "gold_fraction":
            values = [share / field["unitSize"] for share in _QUARTERS]
        elif number > 0:
            factors = _SERIES if purpose == "sweep" else (1 / _WIDER, _WIDER)
            values = [number * factor for factor in factors]
        else:
            top = min(field["highest"] or math.inf, _WIDER)
            values = [top * share for share in _QUARTERS]
        texts = list(dict.fromkeys(_within_limits(value, field) for value in values))
        return [
            Edit("set", (*holder, key_of(self._content, path)), texts if purpose == "sweep" else [texts[0], texts[-1]])
        ]

    def _widen(self, path: Path, ends: list[int]) -> list[Edit]:
        def wider(bounds: list[Any]) -> list[Any]:
            target = target_of(self._content, str(path[-1]), bounds)[0]
            shape = self._shape.inside(*target, *([0] if target == RATIOS else []))
            fields = [number_field(shape, bound, unit_of(dotted(target))) for bound in bounds]
            moved = [
                _within_limits(_number_in(one) * by, one) for one, by in zip(fields, (1 / _WIDER, _WIDER), strict=True)
            ]
            return [moved[end] if end in ends else bounds[end] for end in (0, 1)]

        return self._with_own_key(path, wider)

    def _found(self, key: str, value: float) -> list[Edit]:
        path = target_of(self._content, key)[0]
        field = self._number_at(path)[1]
        if not self._has_deviation(path):
            return self._set(path, f"{value / field['unitSize']:.5g} {field['unit']}".strip())
        return [*self._without(path)[1:], Edit("set", path, _as_text(value))]  # what was found is the median

    def _as_seeds(self, spectrum: dict[str, Any]) -> list[Edit]:
        sols = [("stocks", name, "particles") for name in stocks_in(self._content)]
        sol = next((path for path in sols if self._at(path) is not None), ("seeds",))
        sizes = [(*sol, key) for key in (*_SIZES, "final_diameter_nm", "final_radius_nm")]
        edits = [*self._set((*sol, "spectrum"), spectrum), *(edit for size in sizes for edit in self._without(size))]
        if self._at((*sol, "gold_fraction")) is None:
            edits.append(Edit("set", (*sol, "gold_fraction"), None))
        return edits


def _with_entry(values: Any, place: Any, value: Any) -> Any:
    if isinstance(values, dict):
        return values | {place: value}
    return [value if position == place else entry for position, entry in enumerate(values)]


def _number_in(field: Part) -> float:
    with suppress(ValueError):
        return float(field["text"].partition("±")[0])
    return 0.0


def _within_limits(number: float, field: Part) -> str:
    """The `number` as text with the field's unit, brought within the schema's limits."""
    number = min(max(number, field["lowest"] or 0), field["highest"] or math.inf)
    return f"{round(number) if field['isWhole'] else float(f'{number:.4g}'):g} {field['unit']}".strip()


def _as_text(value: Any) -> Any:
    """A value as it is written into a study. Five digits are finer than anything that the page shows."""
    if isinstance(value, list | tuple):
        return [_as_text(entry) for entry in value]
    if isinstance(value, float):
        return f"{value:.5g}"
    return value if isinstance(value, str | int) else None
