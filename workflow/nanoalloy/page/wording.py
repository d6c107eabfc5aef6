"""Messages for someone who sees a form: where one names a key, it gets the name of that field.

Warnings are stored as text, for readers of a study's file. So this goes by how every message writes a key: before the
first colon, in backticks, or as a word with an underscore or a dot in it.
"""

import re
from typing import Any

from nanoalloy.errors import Fault
from nanoalloy.page.form import form_of, name_at, parts_in
from nanoalloy.page.references import target_of
from nanoalloy.page.shapes import Path, Shape, dotted, in_full, schema_keys, shapes_in
from nanoalloy.study.fields import Block
from nanoalloy.study.labels import capitalised

# A word takes its slashes and hyphens along, so that no part of a file's path looks like a key.
_QUOTATION_OR_WORD = re.compile(r"`(?P<quoted>[^`]*)`|[\w/\\.-]*\w")


class Wording:
    """Words the messages about one document, which has this `content` and the keys of `block`."""

    def __init__(self, block: type[Block], content: Any) -> None:
        self._block, self._content = block, in_full(Shape(block=block), content)
        self._names = {part["path"]: part["name"] for part in parts_in(form_of(block, content)) if part["path"]}

    def of(self, message: str) -> str:
        """The `message` in the form's words."""
        subject, colon, rest = message.partition(": ")
        if colon and (name := self.name_of(subject)):
            return f"{name}: {self.of(rest)}"
        return _QUOTATION_OR_WORD.sub(self._named, message)

    def of_fault(self, fault: Fault) -> dict[str, str]:
        """The fault's `words`, with the `key` and the `name` of the form's part that it is about, if there is one."""
        if name := self.name_of(fault.key):
            return {"key": self.field_of(fault.key), "name": name, "words": self.of(fault.words)}
        return {"key": "", "name": "", "words": self.of(f"{fault.key}: {fault.words}" if fault.key else fault.words)}

    def name_of(self, key: str) -> str:
        """What the form calls a whole dotted `key`; empty for any other text."""
        path = self._path_of(key)
        is_whole = path and (path[0] in shapes_in(self._block) or path in self._names)
        return capitalised(name_at(self._names, path)) if is_whole else ""

    def field_of(self, key: str) -> str:
        """The key by which the page knows the part at a dotted `key`, or else the nearest one that holds it."""
        return dotted(self._written(self._path_of(key)))

    def _named(self, found: re.Match[str]) -> str:
        """A quotation or a word of a message, with the field's name in place of a key."""
        if found["quoted"] is None:
            path = self._path_of(found[0]) if "_" in found[0] or "." in found[0] else ()
            return f"“{self._name_within(path)}”" if path else found[0]
        key, colon, value = found["quoted"].partition(": ")
        return f"“{self._name_within(self._path_of(key)) or key}{colon}{value}”"

    def _name_within(self, path: Path) -> str:
        """The name that stands within a sentence. It has a capital only if it begins with a block's heading."""
        name = name_at(self._names, path)
        return capitalised(name) if path[1:] else name

    def _path_of(self, text: str) -> Path:
        """Where `text` leads, if it is a dotted key or the end of one. seeds.csv is none, and nor is 1.5 or Seeds."""
        if (as_written := tuple(text.split("."))) in self._names:
            return as_written
        if as_written[0] not in schema_keys():
            return ()
        path = target_of(self._content, text)[0]
        unwritten = path[len(self._written(path)) :]
        return path if all(isinstance(key, int) or key in schema_keys() for key in unwritten) else ()

    def _written(self, path: Path) -> Path:
        """The longest start of `path` for which the form has a part."""
        while path and path not in self._names:
            path = path[:-1]
        return path
