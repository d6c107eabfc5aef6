"""YAML as people write it, with the line of every key.

Scalars stay text, for the schema to convert: YAML's own rules would read 1e-3 as text but 010 as eight.
"""

import re
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

import yaml

from nanoalloy import limits
from nanoalloy.errors import NanoalloyError, warn

_DIGITS = re.compile(r"[+-]?\d+(e[+-]?\d+)?", re.IGNORECASE)
_ENDS_IN_DIGITS = re.compile(r"(?:^|[\s±])([+-]?\d+)$")
_DIGITS_AND_UNIT = re.compile(r"(\d+)(?!e[+-]?\d)\s*[^\d\s.,_]", re.IGNORECASE)
_TOO_DEEP = f"is nested deeper than the limit of {limits.YAML_DEPTH} levels. Check its brackets and aliases."


@dataclass
class Document:
    """`content` is made of dicts, lists and text. `lines` gives the line of each dotted key."""

    content: Any = None
    lines: dict[str, int] = field(default_factory=dict)
    values: int = 0  # counted so that aliases cannot expand without limit


def parse_yaml(text: str) -> Document:
    """The document in `text`, which is YAML or JSON. A refusal names the line."""
    if text.lstrip().startswith("{"):  # JSON, which may be indented with tabs
        text = text.replace("\t", " ")
    text = re.sub(r"(?m)[ \t]+$|\t+(?=#)", lambda match: " " * len(match[0]), text)
    try:
        root = yaml.compose(text, yaml.SafeLoader)
    except yaml.YAMLError as error:
        raise NanoalloyError(_syntax_message(error, text)) from None
    except RecursionError:
        raise NanoalloyError(_TOO_DEEP) from None
    document = Document()
    document.content = None if root is None else _convert(root, (), document)
    return document


def _syntax_message(error: yaml.YAMLError, text: str) -> str:
    mark = getattr(error, "problem_mark", None)
    if mark is None:
        return "holds a control character. Save it again as plain text."
    if "\t" in text.split("\n")[mark.line]:
        return f"line {mark.line + 1} has a tab, which YAML does not allow. Use spaces."
    return f"line {mark.line + 1}: {getattr(error, 'problem', '')}. Check the indentation, colons and brackets."


def _convert(node: yaml.Node, path: tuple[str, ...], document: Document) -> Any:
    document.values += 1
    if len(path) > limits.YAML_DEPTH:
        raise NanoalloyError(_TOO_DEEP)
    if document.values > limits.YAML_VALUES:
        raise NanoalloyError(
            f"expands past the limit of {limits.YAML_VALUES} values. Use fewer aliases, and ranges for long lists."
        )
    document.lines.setdefault(".".join(path), node.start_mark.line + 1)
    if isinstance(node, yaml.ScalarNode):
        return None if node.tag.endswith(":null") else node.value
    if isinstance(node, yaml.SequenceNode):
        _check_commas(node.value, path, in_list=True)
        return [_convert(item, (*path, str(i)), document) for i, item in enumerate(node.value)]

    _check_commas([part for pair in node.value for part in pair], path, in_list=False)
    inherited: dict[str, Any] = {}
    own: dict[str, Any] = {}
    for key, value in node.value:
        line = key.start_mark.line + 1
        if not isinstance(key, yaml.ScalarNode):
            raise NanoalloyError(f"line {line}: a key must be a plain name. Put text with braces in quotes.")
        dotted = ".".join((*path, key.value))
        if key.value in own:
            raise NanoalloyError(f"line {line}: {dotted} is a duplicate of line {document.lines[dotted]}. Keep one.")
        document.lines[dotted] = line
        own[key.value] = _convert(value, (*path, key.value), document)
        if key.value == "<<" and isinstance(own["<<"], dict):
            inherited = own.pop("<<")
    return inherited | own


def _check_commas(nodes: list[yaml.Node], path: tuple[str, ...], in_list: bool) -> None:
    """Inside brackets, YAML splits 0,5 into two values. Refuse that wherever it shows."""
    tight = [(a, b) for a, b in pairwise(nodes) if b.start_mark.index == a.end_mark.index + 1]
    of_ratios = bool(path) and path[-1].endswith(("ratios", "ratio"))
    for a, b in tight:
        if not (isinstance(a.value, str) and isinstance(b.value, str)):
            continue
        where = f"line {a.start_mark.line + 1}: {a.value},{b.value} in {'.'.join(path)}"
        has_one_unit = _ENDS_IN_DIGITS.search(a.value) and _DIGITS_AND_UNIT.match(b.value)  # as 0,5 mL
        are_numbers = _DIGITS.fullmatch(a.value) and _DIGITS.fullmatch(b.value)
        is_no_list = not in_list or len(tight) < len(nodes) - 1 or re.match(r"0\d", b.value)
        if has_one_unit or (are_numbers and (is_no_list or (of_ratios and a.value == "0"))):
            raise NanoalloyError(
                f"{where} looks like a decimal comma. Write {a.value}.{b.value} for one number, "
                "or put a space after the comma for two."
            )
        if are_numbers and of_ratios and len(nodes) == 2:
            warn(f"{where} is read as two ratios. For one, write {a.value}.{b.value}.")
