"""A study's text as fields. They show what is written, in its own units, so a wrong entry has its field too."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

import optics
from nanoalloy.columns import SUMMARY, SUMMARY_NUMBERS
from nanoalloy.page.references import HOLDERS, RATIOS, stocks_in, target_of
from nanoalloy.page.shapes import Path, Shape, dotted, in_full, shapes_in, value_at
from nanoalloy.study.fields import Block
from nanoalloy.study.keys import BLOCKS
from nanoalloy.study.labels import capitalised
from nanoalloy.study.quantities import NUMBER, as_share, in_unit, stem_and_unit, unit_of
from nanoalloy.study.reagents import usual_reagents

Part = dict[str, Any]  # of a form: a field, a group of keys, a list, or a mapping of names

# Where a key's own words would not tell a chemist what it is.
_LABELS = {
    "seeds": "seeds and final size",
    "optics": "medium and optics",
    "application": "laser and near field",
    "sweep": "series",
    "free": "what may change",
    "output": "output folder",
    "peak_absorbance": "peak absorbance (OD)",
    "particles_nM": "particle concentration",
    "metal_mM": "metal concentration",
    "concentration_mg_per_mL": "mass concentration",
    "number_per_mL": "particle count",
    "ratios": "ratio of silver's rate to gold's",
    "over_s": "pumped over",
    "rate_mL_per_min": "pump rate",
    "path_cm": "cuvette's path",
    "peak_nm": "highest peak",
    "dipole_peak_nm": "peak",
    "fwhm_nm": "full width",
    "colour_hex": "colour",
    "column": "sample or column",
    "errors": "known errors",
    "haiss_rule": "Haiss's rule",
    "aspect_ratio": "elongation (aspect ratio)",
    "maximise": "as high as possible",
    "minimise": "as low as possible",
    "Au": "gold",
    "Ag": "silver",
    "Au_mM": "dissolved gold",
    "Ag_mM": "dissolved silver",
}
# These are offered behind one more click. A key that is written is always shown.
_RARE = {
    *("file", "decimal", "sheet", "lines", "header_line", "columns", "column", "sizes", "weighting", "quantity"),
    *("wavelength_unit", "samples_in", "time_s", "distribution", "found_from", "Au_mM", "Ag_mM", "together"),
    *("precursors", "nucleation", "reactor", "output", "solubility_mM", "order", "size_exponent", "conversion"),
    *("method", "end_time_s", "preset", "material", "surface_damping", "extra_damping_eV", "surface_screening_nm"),
    *("times_s", "tolerance", "starts", "errors", "growth.steps", "protocol.volume_mL", "final_diameter_at"),
}
_NOT_IN_FORM = {("format",), ("batch_cases",), ("paper",)}
# The page has controls of their own for these: the goals of a design, and what may be varied.
_NOT_OFFERED = {*HOLDERS.values(), ("fit",), ("design",), ("design", "target"), ("design", "maximise")}
_NOT_OFFERED |= {("design", "minimise"), ("fit", "spectra"), ("particle",)}
_OF_A_RECIPE = ("seeds", "precursors", "nucleation", "growth", "stocks", "protocol", "reactor")
_ALWAYS_SHOWN: dict[Path, dict[str, Any]] = {("particle",): {"core": {}, "shells": []}, ("protocol",): {"steps": []}}
_NAME_AND_NOTE = ("name", "note")
_NUMBER_AND_UNIT = re.compile(rf"({NUMBER}(?:\s*±\s*{NUMBER})?)\s*((?:1\s*/|[/%]|[^\W\d])\D*)?")
_MISTYPED_AND_UNIT = re.compile(r"([-+−\d.,± ]+) ([%/]\D*|[^\W\d]\D*)")  # as 0,5 µL


def form_of(block: type[Block], content: Any) -> Part:
    """The form of a document with this `content`, whose keys are those of `block`.

    Each part has its `path`, the `label` that stands beside it, and a `name` that tells it from all others.
    """
    shape = Shape(block=block)
    return _Form(shape, in_full(shape, content)).whole()


def parts_in(part: Part) -> Iterator[Part]:
    """The `part`, and all that it holds at any depth."""
    yield part
    for inner in part.get("parts", ()):
        yield from parts_in(inner)


def label_of(key: str) -> str:
    """What the form calls a `key` of the schema."""
    return _LABELS.get(key) or (stem_and_unit(key)[0] or "rate").replace("_", " ")


def name_at(names: Mapping[Path, str], path: Path) -> str:
    """The name of the part at `path`, from the `names` of those that the form has. It need not be among them."""
    if not path or path in names:
        return names.get(path, "")
    holder, key = name_at(names, path[:-1]), path[-1]
    if holder and key in ("add", "particles"):  # their keys are shown as the step's or the stock's own
        return holder
    if isinstance(key, int):
        return f"{holder} {key + 1}"
    return f"{holder}: {label_of(key)}" if holder else label_of(key)


def number_field(shape: Shape, value: Any, key_unit: str | None) -> Part:
    """A number's `text` and `unit` as they are written, and the schema's limits in that unit."""
    text = "" if value is None else str(value)
    if not (match := _NUMBER_AND_UNIT.fullmatch(text)):
        with suppress(ValueError):  # as 1 h 30 min, which a slider can move only as one number
            match = _NUMBER_AND_UNIT.fullmatch(str(in_unit(text, key_unit)).removesuffix(".0"))
    match = match or _MISTYPED_AND_UNIT.fullmatch(text)  # so that the mended number is still in that unit
    text, unit = (match[1], match[2] or key_unit) if match else (text, key_unit)
    size = _size_of(unit, key_unit)
    return {
        "kind": "number",
        "text": text,
        "unit": unit or "",
        "unitSize": size,
        "isWhole": shape.number is int,
        "lowest": None if shape.lowest is None else shape.lowest / size,
        "highest": None if shape.highest is None else shape.highest / size,
    }


class _Form:
    """Builds the parts of one document, whose `content` is written `in_full`."""

    def __init__(self, shape: Shape, content: Any) -> None:
        self._shape, self._content = shape, content
        self._headings: Counter[str] = Counter()
        self._names: dict[Path, str] = {}
        self._steps_done = 0  # with repeats written out, which is how messages and sheets number them

    def whole(self) -> Part:
        """The whole form. A series, a fit and a design come last, since they call fields by their names."""
        content = dict(sorted(self._content.items(), key=lambda item: item[0] in HOLDERS))
        if "protocol" in content:
            content = {"stocks": {}} | content
        return {"path": (), "label": "", "name": ""} | self._group(self._shape, content, (), "")

    def _part(self, value: Any, path: Path, label: str, owner: str) -> Part:
        """The field or group for the `value` at `path`. `owner` is the name of the group that holds it."""
        shape, label = self._shape.inside(*path), label if path[:-1] == ("stocks",) else capitalised(label)
        is_block = isinstance(value, dict) and shape.block is not None
        if is_block and (not owner or len(path) == 2 or isinstance(path[-1], int)) and path[0] not in HOLDERS:
            name = self._distinct(f"Stock {label}" if path[:-1] == ("stocks",) else label)
        else:
            name = f"{owner}: {label[:1].lower()}{label[1:]}" if owner else label
        self._names[path] = name
        part = {"path": path, "label": label, "name": name}
        if path in HOLDERS.values() and isinstance(value, dict):
            return part | {"kind": "varied", "parts": [self._varied(path, *item) for item in value.items()]}
        if is_block:
            return part | self._group(shape, value, path, owner if path[-1] == "particles" else name)
        if isinstance(value, dict):
            parts = [self._part(entry, (*path, key), key, name) for key, entry in value.items()]
            return part | {"kind": "stocks" if path == ("stocks",) else "group", "parts": parts, "offers": []}
        if isinstance(value, list) and shape.entry and shape.entry.block:
            return part | self._list(shape.entry, value, path, label)
        return part | self._field(shape, value, path)

    def _distinct(self, heading: str) -> str:
        self._headings[heading] += 1
        return heading if self._headings[heading] == 1 else f"{heading} ({self._headings[heading]})"

    def _group(self, shape: Shape, keys: dict[str, Any], path: Path, name: str) -> Part:
        assert shape.block is not None
        always_shown = _ALWAYS_SHOWN.get(path, {})
        keys = always_shown | keys
        parts = []
        for key in (key for key in keys if (*path, key) not in _NOT_IN_FORM):
            others = [other for other in shapes_in(shape.block) if other in shape.block.displaced_by([key]) - {*keys}]
            part = self._part(keys[key], (*path, key), label_of(key), name)
            field = shape.block.model_fields.get(key)
            needed = (field and field.is_required()) or key in always_shown or (*path, key) in HOLDERS.values()
            parts.append(part | {"alternatives": [_offer(path, other) for other in others], "isNeeded": bool(needed)})
        return {"kind": "group", "parts": parts, "offers": self._offers(shape.block, keys, path)}

    def _offers(self, block: type[Block], keys: dict[str, Any], path: Path) -> list[Part]:
        """The keys that may be added. Of several that say one thing, only the usual one is offered."""
        taken = {*keys, *block.displaced_by(keys), *(_OF_A_RECIPE if not path and "particle" in keys else ())}
        for group in block.alternatives:
            usual = next((key for key in group if key.endswith(("diameter_nm", "absorbance"))), group[0])
            taken |= set(group) - {usual}
        if path[-1:] == ("particles",):  # a stock's particles are added as they are
            taken |= {key for key in shapes_in(block) if key.startswith("final_")}
        hidden = _NOT_IN_FORM | _NOT_OFFERED
        return [_offer(path, key) for key in shapes_in(block) if key not in taken and (*path, key) not in hidden]

    def _list(self, entry: Shape, entries: list[Any], path: Path, label: str) -> Part:
        assert entry.block is not None
        if path[-1] in ("steps", "together"):
            kinds = [_offer(path, key) for key in shapes_in(entry.block) if key != "name"]
            parts = [self._step(step, (*path, position)) for position, step in enumerate(entries)]
            return {"kind": "list", "parts": parts, "offers": kinds, "entryName": "step"}
        one = {"Spectra": "spectrum"}.get(label) or label.lower().removesuffix("s")
        parts = [self._part(item, (*path, place), f"{one} {place + 1}", "") for place, item in enumerate(entries)]
        return {"kind": "list", "parts": parts, "offers": [], "entryName": one}

    def _step(self, step: Any, path: Path) -> Part:
        """A step's group. Its heading says what it does, and the keys of that action stand directly in it."""
        if not isinstance(step, dict) or not step:
            return self._part(step, path, "step", "")
        action, *others = sorted(step, key=lambda key: key in _NAME_AND_NOTE)
        added = value_at(step, ("add", "stock")) or value_at(step, ("add", "compound"))
        label = capitalised(f"add {added}" if added else label_of(action))
        name = self._names[path] = self._distinct(label)
        inner, before = self._shape.inside(*path, action), self._steps_done
        is_numbered = action != "repeat" and path[-2] != "together"
        if inner.block and isinstance(step[action], dict):
            self._names[(*path, action)] = name
            own = self._group(inner, step[action], (*path, action), name)
        else:
            what = {"s": "time", "mL": "volume"}.get(unit_of(action) or "", "text")
            what = {"measure": "sample's name", "together": "steps"}.get(action, what)
            own = {"parts": [self._part(step[action], (*path, action), what, name) | {"isNeeded": True}], "offers": []}
        parts = [*own["parts"], *(self._part(step[key], (*path, key), label_of(key), name) for key in others)]
        beside = [key for key in _NAME_AND_NOTE if key not in step and not (key == "name" and inner.block)]
        offers = [*own["offers"], *(_offer(path, key) for key in beside)]
        if is_numbered:
            self._steps_done = before + 1
        elif (times := str(value_at(step, ("repeat", "times")))).isdecimal():
            self._steps_done = before + int(times) * (self._steps_done - before)
        heading = {"path": path, "label": label, "name": name, "number": before + 1 if is_numbered else None}
        return heading | {"kind": "group", "parts": parts, "offers": offers}

    def _field(self, shape: Shape, value: Any, path: Path) -> Part:
        unit, text = unit_of(dotted(path)), "" if value is None else str(value)
        if isinstance(value, list):
            return _numbers(shape.entry or shape, value, unit) | {"canVary": path == RATIOS}
        if choices := self._choices(shape, path):
            return {"kind": "choice", "text": text, "choices": choices | {text: choices.get(text, text)}}
        if shape.number and not (shape.is_text and not _NUMBER_AND_UNIT.fullmatch(text)):
            return number_field(shape, value, unit) | {
                "canVary": path[0] in BLOCKS and "spectrum" not in path,
                "mayBeList": shape.entry is not None,
            }
        return {"kind": "text", "text": text, "suggestions": _suggestions(path[-1])}

    def _choices(self, shape: Shape, path: Path) -> dict[str, str]:
        """The words for each value that may be chosen; none where any text or number will do."""
        if path[-1] in ("maximise", "minimise"):
            return {column: SUMMARY[column].label for column in SUMMARY_NUMBERS}
        if path[-2:] == ("add", "stock"):
            return {name: name for name in (*stocks_in(self._content), "water")}
        if shape.number or shape.is_text:
            return {}
        return {choice: {"true": "yes", "false": "no"}.get(choice, choice) for choice in shape.choices}

    def _varied(self, holder: Path, key: str, written: Any) -> Part:
        """The values of a series, or the bounds of a search, under the name of the field that they are for."""
        path, (target, values) = (*holder, key), target_of(self._content, key, written)
        shape, unit = self._shape.inside(*target), unit_of(dotted(target))
        shape = shape.entry if target == RATIOS and shape.entry else shape
        name = capitalised(name_at(self._names, target))
        part = {"path": path, "label": name, "name": f"{self._names[holder]}, {name}", "target": dotted(target)}

        def inner(at: Any, label: str, field: Part) -> Part:
            return {"path": (*path, at), "label": label, "name": f"{name}, {label.lower()}", "isNeeded": True} | field

        def end(at: Any, label: str) -> Part:
            return inner(at, label, number_field(shape, values[at], unit) | {"isPlain": True})

        if isinstance(values, dict):
            ends = [end(at, label) for at, label in (("start", "From"), ("stop", "To")) if at in values]
            others = {at: {"kind": "text", "text": str(values[at])} for at in values if at not in ("start", "stop")}
            parts = [*ends, *(inner(at, capitalised(label_of(at)), field) for at, field in others.items())]
        elif holder != HOLDERS["sweep"] and isinstance(values, list) and len(values) == 2:
            parts = [end(0, "From"), end(1, "To")]
        else:
            field = _numbers(shape, values, unit) if isinstance(values, list) else {"kind": "text", "text": str(values)}
            parts = [inner("values", "Values", field) | {"path": path}]
        return part | {"kind": "group", "parts": parts, "offers": []}


def _offer(path: Path, key: str) -> Part:
    is_rare = key in _RARE or dotted((*path, key)) in _RARE
    return {"path": (*path, key), "label": label_of(key), "unit": stem_and_unit(key)[1], "isRare": is_rare}


def _suggestions(key: Any) -> list[str]:
    if key == "compound":
        return [reagent.name for reagent in usual_reagents()]
    return list(optics.MEDIA) if key in ("medium", "index") else []


def _numbers(shape: Shape, values: list[Any], key_unit: str | None) -> Part:
    """A list in one field. Its unit stands beside it, if all its values have the same."""
    fields = [number_field(shape, value, key_unit) for value in values]
    units = {field["unit"] for field in fields} or {key_unit or ""}
    if len(units) > 1:
        return {
            "kind": "numbers",
            "text": ", ".join(f"{field['text']} {field['unit']}" for field in fields),
            "unit": "",
        }
    return {"kind": "numbers", "text": ", ".join(field["text"] for field in fields), "unit": units.pop()}


def _size_of(unit: str | None, key_unit: str | None) -> float:
    """One of the written unit, in the key's own. For a unit that will be refused, it does not matter."""
    with suppress(ValueError):
        if unit != key_unit and isinstance(size := as_share(in_unit(f"1 {unit}", key_unit)), float) and size > 0:
            return size
    return 1.0
