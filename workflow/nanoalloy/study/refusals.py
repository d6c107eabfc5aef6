"""Validation whose refusals name the key, the cause and the remedy."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, TypeVar, get_args, get_origin

from pydantic import ValidationError

from nanoalloy.errors import Fault, NanoalloyError
from nanoalloy.study.fields import Block, keys_of
from nanoalloy.study.hints import hint
from nanoalloy.study.quantities import stem_and_unit

B = TypeVar("B", bound=Block)
_MOST_SHOWN = 8

_WORDING = {
    "missing": "it is missing. Add it",
    "greater_than": "{input} is too small. Give a number above {gt:g}",
    "greater_than_equal": "{input} is too small. Give {ge:g} or more",
    "less_than_equal": "{input} is too large. Give {le:g} or less",
    "finite_number": "{input} is not finite. Give a finite number",
    "float_type": "{input} is not a number. Give one number",
    "int_type": "{input} is not a whole number. Give one",
    "int_from_float": "{input} is not a whole number. Give one",
    "literal_error": "{input} is not known. Give {expected}",
    "model_type": "{input} is not a block of keys. Write its keys under it, indented, each as `key: value`",
    "dict_type": "{input} is not a block of keys. Write its keys under it, indented, each as `key: value`",
    "string_type": "{input} is not text. Write it on one line, in quotes",
    "too_short": "it has too few entries. Give at least {min_length}",
    "too_long": "it has too many entries. Give at most {max_length}",
    "tuple_type": "{input} is not a pair. Give [low, high]",
    "string_pattern_mismatch": "{input} is not a colour. Give six hex digits in quotes, as '#c04060'",
    "value_error": "{error}",
}


class Refusal(ValueError):
    """From a block's validator, about the dotted `key` inside that block."""

    def __init__(self, key: str, reason: str):
        super().__init__(reason)
        self.key = key


def validated(block: type[B], raw: Any, prefix: str = "", lines: Mapping[str, int] | None = None) -> B:
    """`raw` as a `block` that stands at the dotted key `prefix`. `lines` says where each key was written."""
    try:
        return block.model_validate(raw)
    except ValidationError as invalid:
        errors = invalid.errors()
    # A list whose entries are all bad is also "too short", which would only distract.
    errors = [e for e in errors if e["type"] != "too_short"] or errors
    faults = [Fault(_key_of(error, prefix), _cause_and_remedy(block, error)) for error in errors]
    messages = [f"{_place(key, lines or {})}: {words}" for key, words in faults[:_MOST_SHOWN]]
    message = messages[0] if len(messages) == 1 else "\n  ".join(["Several keys are wrong.", *messages])
    raise NanoalloyError(message, faults)


def _blocks_in(annotation: Any) -> Iterator[type[Block]]:
    """The blocks that a field's type allows, however deeply they are wrapped."""
    if isinstance(annotation, type) and issubclass(annotation, Block):
        yield annotation
    for argument in get_args(annotation):
        yield from _blocks_in(argument)


def block_at(block: type[Block], path: Sequence[Any]) -> type[Block] | None:
    """The kind of block that stands at `path` inside `block`; None for a value, or for names that the user chooses."""
    parts = iter(part for part in path if not isinstance(part, int))
    for part in parts:
        field = block.model_fields.get(part)
        inner = next(_blocks_in(field.annotation), None) if field else None
        if field is None or inner is None or (get_origin(field.annotation) is dict and next(parts, None) is None):
            return None
        block = inner
        block.model_rebuild()  # blocks are built late, and until then a repeat knows its steps only by name
    return block


def _path_of(error: Any) -> list[Any]:
    path = [part for part in error["loc"] if not str(part).startswith("<")]  # tags of unions are not keys
    cause = error.get("ctx", {}).get("error")
    return [*path, cause.key] if isinstance(cause, Refusal) else path


def _key_of(error: Any, prefix: str) -> str:
    path = _path_of(error)
    return ".".join(map(str, [prefix, *path] if prefix else path))


def _place(key: str, lines: Mapping[str, int]) -> str:
    line = _line_of(key, lines)
    return f"{key} (line {line})" if line else key or "the study"


def _cause_and_remedy(block: type[Block], error: Any) -> str:
    if error["type"] in ("extra_forbidden", "invalid_key"):
        *holder, name = _path_of(error)
        if str(name)[:1].isdigit():
            return "unknown key. If it is the end of a number with a decimal comma, write a point."
        return hint(str(name), error["input"], keys_of(block_at(block, holder) or block))
    if error["input"] is None and error["type"] not in ("value_error", "missing"):
        return "it is empty. Give a value."
    shown = f"{error['input']!r:.60}"
    wording = _WORDING.get(error["type"], "{input} will not do. {msg}")
    return wording.format(input=shown, msg=error["msg"], **error.get("ctx", {})) + "."


def _line_of(key: str, lines: Mapping[str, int]) -> int | None:
    """Where the key was written, perhaps with another unit; or else the block that holds it."""
    if "protocol.steps" not in lines:  # the steps may stand directly under `protocol`
        key = key.replace("protocol.steps.", "protocol.", 1)
    while key and key not in lines:
        holder, _, name = key.rpartition(".")
        stem, unit = stem_and_unit(name)
        spellings = (written for written in lines if unit and f"{written}_".startswith(f"{holder}.{stem}_"))
        key = next(spellings, holder)
    return lines[key] if key else None
