"""What the schema allows at each key, as far as a form needs to know."""

from dataclasses import dataclass, field
from functools import cache
from typing import Annotated, Any, Literal, get_args, get_origin, get_type_hints

from pydantic.fields import FieldInfo

from nanoalloy.study.fields import Block, keys_of
from nanoalloy.study.recipe import METALS
from nanoalloy.study.schema import Study
from nanoalloy.study.spelling import own_name

Path = tuple[Any, ...]  # names and positions from the top of a document, with each key under its one name

_NO_BOUND = 1e29  # the schema's own limit on any number is beyond this


@dataclass
class Shape:
    """A key may allow several of these, as `medium` is a name or a number."""

    number: type | None = None  # int or float
    lowest: float | None = None
    highest: float | None = None
    choices: list[str] = field(default_factory=list)
    is_text: bool = False
    block: type[Block] | None = None
    entry: "Shape | None" = None  # of a list
    named: "Shape | None" = None  # of a mapping whose names the user chooses

    @property
    def allows_one_value(self) -> bool:
        return bool(self.number or self.choices or self.is_text)

    def inside(self, *path: Any) -> "Shape":
        """The shape at a `path` within this one. What the schema does not know may be any text."""
        shape = self
        for part in path:
            if isinstance(part, int):
                inner = shape.entry
            else:
                inner = shapes_in(shape.block).get(part) if shape.block else shape.named
            shape = inner or Shape(is_text=True)
        return shape

    def spelled_out(self, written: Any) -> Any:
        """A short form as the keys or the list that it stands for: a sentence, a file's name, or a list of one."""
        if (isinstance(written, dict) and (self.block or self.named)) or (isinstance(written, list) and self.entry):
            return written
        if self.allows_one_value:
            return written
        if self.entry:
            return [] if written is None else [written]
        if written is None:
            return {}
        try:
            keys = self.block.as_keys(written) if self.block else written
        except ValueError:  # it is shown as it is, and the study's refusal says why
            return written
        return {"file": keys} if isinstance(keys, str) and self.block and "file" in keys_of(self.block) else keys


STUDY = Shape(block=Study)


@cache
def shapes_in(block: type[Block]) -> dict[str, Shape]:
    """The shape of each of a block's keys."""
    types = get_type_hints(block, include_extras=True)  # its fields know a repeat's steps only by name
    shapes: dict[str, Shape] = {}
    for key, (name, info) in zip(keys_of(block), block.model_fields.items(), strict=True):
        _allow(shapes.setdefault(key, Shape()), Annotated[types[name], info])
    return shapes


@cache
def schema_keys() -> set[str]:
    """Every key that some block of a study has."""
    blocks: set[type[Block]] = set()
    waiting = [STUDY]
    while waiting:
        shape = waiting.pop()
        waiting += filter(None, (shape.entry, shape.named))
        if shape.block and shape.block not in blocks:
            blocks.add(shape.block)
            waiting += shapes_in(shape.block).values()
    return {key for block in blocks for key in shapes_in(block)}


def own_key(block: type[Block], written: str, value: Any) -> tuple[str, Any]:
    """A written key under its one name, and its value with the key's unit. An unknown key stays as it is."""
    known = keys_of(block)
    written = METALS[written.lower()] if METALS.get(written.lower()) in known else written
    return own_name(written, value, known) or (written, value)


def in_full(shape: Shape, written: Any) -> Any:
    """What is written, with each key under its one name and each short form spelled out. Null blocks are left out."""
    value = shape.spelled_out(written)
    if isinstance(value, dict) and shape.block:
        keys = (own_key(shape.block, *item) for item in value.items())
        return {key: in_full(shape.inside(key), item) for key, item in keys if not _is_left_out(shape, key, item)}
    if isinstance(value, dict) and shape.named:
        return {name: in_full(shape.named, entry) for name, entry in value.items()}
    if isinstance(value, list) and shape.entry:
        return [in_full(shape.entry, entry) for entry in value]
    return value


def _is_left_out(holder: Shape, key: str, written: Any) -> bool:
    inner = holder.inside(key)
    is_block = inner.block is not None and not inner.allows_one_value
    return written is None and is_block and key != "application"  # whose name alone asks for it


def value_at(content: Any, path: Path) -> Any:
    """What stands at `path` in a document that is written `in_full`; None if nothing does."""
    for part in path:
        if isinstance(content, list):
            content = content[part] if isinstance(part, int) and part < len(content) else None
        else:
            content = content.get(part) if isinstance(content, dict) else None
    return content


def dotted(path: Path) -> str:
    """The `path` as one key, by which the page knows a field."""
    return ".".join(map(str, path))


def _allow(shape: Shape, annotation: Any) -> None:
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        _allow(shape, arguments[0])
        for limit in (limit for note in arguments[1:] if isinstance(note, FieldInfo) for limit in note.metadata):
            _narrow(shape, getattr(limit, "ge", getattr(limit, "gt", None)), getattr(limit, "le", None))
    elif origin is Literal:
        shape.choices += arguments
    elif origin is tuple:
        _allow(entry := Shape(), arguments[0])
        shape.entry = entry
    elif origin is dict:
        _allow(named := Shape(), arguments[1])
        shape.named = named
    elif origin is not None:  # a union
        for member in arguments:
            _allow(shape, member)
    elif annotation in (int, float):
        shape.number = annotation
    elif annotation is bool:
        shape.choices += ["true", "false"]
    elif annotation in (str, Any):
        shape.is_text = True
    elif isinstance(annotation, type) and issubclass(annotation, Block):
        shape.block = annotation


def _narrow(shape: Shape, lowest: float | None, highest: float | None) -> None:
    if lowest is not None and lowest > -_NO_BOUND:
        shape.lowest = lowest if shape.lowest is None else max(lowest, shape.lowest)
    if highest is not None and highest < _NO_BOUND:
        shape.highest = highest if shape.highest is None else min(highest, shape.highest)
