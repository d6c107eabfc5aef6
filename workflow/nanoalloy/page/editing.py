"""Edits of a document's text that keep its comments, its order and its spelling."""

import io
import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from difflib import SequenceMatcher
from functools import lru_cache
from typing import Any, Literal, assert_never

from ruamel.yaml import YAML, CommentedMap, CommentedSeq
from ruamel.yaml.resolver import VersionedResolver

from nanoalloy import limits
from nanoalloy.errors import NanoalloyError, collected_warnings
from nanoalloy.page.shapes import Path, Shape, own_key, shapes_in
from nanoalloy.reading.yaml_text import parse_yaml
from nanoalloy.study.fields import Block
from nanoalloy.study.quantities import stem_and_unit

_LONGEST_ON_ONE_LINE = 90  # characters of a new block


@dataclass(frozen=True)
class Edit:
    """One edit at `path`.

    set: gives it the `value`. The position after a list's last entry makes a new one.
    remove: takes it out.
    move: swaps an entry of a list with the one at the position `value`.
    rename: gives a key the name `value`, where it stands.
    """

    do: Literal["set", "remove", "move", "rename"]
    path: Path
    value: Any = None


class _ScalarsAsText(VersionedResolver):
    """As the study's own reader has them, so that the name 1.10 does not become the number 1.1."""

    def resolve(self, kind: Any, value: Any, implicit: Any) -> Any:
        tag = super().resolve(kind, value, implicit)
        return self.DEFAULT_SCALAR_TAG if str(tag).endswith(("int", "float", "bool", "timestamp")) else tag


@lru_cache(4)  # the text that one edit gives is the text that the next one starts from
def content_of(text: str) -> dict[str, Any]:
    """What a document's text holds, as the study's own reader sees it. Callers must not change it."""
    if len(text.encode(errors="replace")) > limits.STUDY_BYTES:
        raise NanoalloyError(f"The study is over the limit of {limits.STUDY_BYTES} bytes. Shorten it.")
    with collected_warnings():
        content = parse_yaml(text).content
    if not isinstance(content, dict | None):
        raise NanoalloyError("This is not a study. Write `key: value` lines.")
    return content or {}


def edited(text: str, block: type[Block], edits: Iterable[Edit]) -> str:
    """The `text` of a document with the keys of `block`, after the `edits`. `content_of` must have accepted it."""
    text = re.sub(r"(?m)\t[ \t]*(?=#|$)", " ", text)  # the study's reader allows these tabs, and YAML does not
    yaml = YAML()
    yaml.Resolver = _ScalarsAsText
    yaml.preserve_quotes, yaml.width = True, 10_000
    yaml.indent(mapping=2, sequence=4, offset=2)
    document = yaml.load(text) or CommentedMap()
    for edit in edits:
        _apply(edit, document, Shape(block=block))
    yaml.dump(document, result := io.StringIO())
    return _with_comments_of(text, result.getvalue() if document else "")


def _apply(edit: Edit, holder: Any, shape: Shape) -> None:
    *way, last = edit.path
    for part in way:
        holder, shape = _entered(holder, shape, part)
    place = _place(holder, shape, last)
    match edit.do:
        case "set":
            _set(holder, shape, last, edit.value)
        case "remove":
            if place is not None:
                del holder[place]
        case "move":
            holder[place], holder[edit.value] = holder[edit.value], holder[place]
        case "rename":
            if place is not None:
                _rename(holder, place, edit.value)
        case _:
            assert_never(edit.do)


def _place(holder: Any, shape: Shape, part: Any) -> Any:
    """The key as it is written, or the position in a list. None if the key is not there."""
    if isinstance(holder, list):
        return part
    if shape.block is None:
        return part if part in holder else None
    return next((key for key in holder if own_key(shape.block, str(key), holder[key])[0] == part), None)


def _entered(holder: Any, shape: Shape, part: Any) -> tuple[Any, Shape]:
    """The block or list at `part`. One that is missing is made, and a sentence becomes the keys that it stands for."""
    inner, place = shape.inside(part), _place(holder, shape, part)
    written = None if place is None else holder[place]
    place = part if place is None else place
    spelled_out = inner.spelled_out(written)
    if spelled_out is written:
        holder[place] = _unshared(written)
    else:
        holder[place] = _as_yaml(spelled_out, is_on_one_line=isinstance(written, str))
    if not holder[place] and isinstance(holder, dict):
        holder[place].fa.set_block_style()  # an empty [] or {} is about to get its first line
    return holder[place], inner


def _unshared(node: Any) -> Any:
    """A copy without its anchor, so that an edit does not reach the aliases of a block or list."""
    copy = CommentedMap(node.items()) if isinstance(node, dict) else CommentedSeq(node)
    copy.ca.comment, copy.ca.end = node.ca.comment, node.ca.end
    copy.ca.items.update(node.ca.items)
    if node.fa.flow_style():
        copy.fa.set_flow_style()
    return copy


def _set(holder: Any, shape: Shape, part: Any, value: Any) -> None:
    if isinstance(holder, list) and part == len(holder):
        is_step = isinstance(value, dict) and len(value) == 1
        holder.append(entry := _as_yaml(value))
        if is_step:
            entry.fa.set_block_style()
    elif isinstance(holder, list) or shape.block is None:
        holder[part] = _as_yaml(value)
    else:
        place = _place(holder, shape, part)
        key, value = _as_spelled(shape.block, part if place is None else place, part, value)
        if place not in (None, key):
            _rename(holder, place, key)
        holder[key] = _as_yaml(value)


def _rename(holder: CommentedMap, old: str, new: str) -> None:
    holder.insert(list(holder).index(old), new, holder.pop(old))
    if old in holder.ca.items:
        holder.ca.items[new] = holder.ca.items.pop(old)


def _as_spelled(block: type[Block], written: str, own: str, value: Any) -> tuple[str, Any]:
    """The key and value to write, in the user's spelling where that says the same: `wait_min: 20` for "20 min"."""
    unit = stem_and_unit(own)[1]
    if not isinstance(value, str) or unit is None:
        return own if unit else written, value
    number = value.partition(" ")[0]
    if own_key(block, written, number)[1] == value or (written == own and value == f"{number} {unit}"):
        value = number
    is_understood = own_key(block, written, value)[0] in shapes_in(block)
    return written if is_understood else own, value


def _as_yaml(value: Any, is_on_one_line: bool = True) -> Any:
    """Short blocks and lists stand on one line. What was read from the text stays as it was, with its comments."""
    if isinstance(value, CommentedMap | CommentedSeq):
        return value
    if not isinstance(value, dict | list):
        if value is None or value == "":
            return None
        return str(value).lower() if isinstance(value, bool) else str(value)
    node: CommentedMap | CommentedSeq
    if isinstance(value, dict):
        node = CommentedMap((key, _as_yaml(item)) for key, item in value.items())
    else:
        node = CommentedSeq(map(_as_yaml, value))
    if is_on_one_line and value and len(repr(value)) <= _LONGEST_ON_ONE_LINE:
        node.fa.set_flow_style()
    return node


def _with_comments_of(before: str, after: str) -> str:
    """ruamel.yaml ties a line of comment to the key above it, and drops the two together. Put such lines back."""
    old, new = before.splitlines(), after.splitlines()
    lost = Counter(line.strip() for line in old if line.lstrip().startswith("#")) - Counter(map(str.strip, new))
    if not lost:
        return after
    lines = []
    for change, old_start, old_stop, new_start, new_stop in SequenceMatcher(None, old, new).get_opcodes():
        lines += new[new_start:new_stop]
        lines += [line for line in old[old_start:old_stop] if change != "equal" and line.strip() in lost]
    return "".join(f"{line}\n" for line in lines)
