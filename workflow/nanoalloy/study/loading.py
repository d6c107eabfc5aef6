"""From study files and overrides to one validated `Study`, and back to YAML."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import yaml

from nanoalloy import limits
from nanoalloy.errors import NanoalloyError, about, collected_warnings, warn, wrong_key
from nanoalloy.reading.text import decode, read_bytes
from nanoalloy.reading.yaml_text import parse_yaml
from nanoalloy.study.axes import RECIPES
from nanoalloy.study.case import Case
from nanoalloy.study.dotted import first_case
from nanoalloy.study.files import blank_from, is_path, path_from
from nanoalloy.study.keys import spelled_key
from nanoalloy.study.quantities import unit_of
from nanoalloy.study.recipe import METALS
from nanoalloy.study.refusals import block_at, validated
from nanoalloy.study.schema import Study
from nanoalloy.study.spelling import warn_of_unit_at_end

# Keys whose text names a file.
_PATH_KEYS = ("file", "recipes", "spectra", "spectrum", "composition", "output")


def load_study(
    files: Sequence[Path] = (), overrides: Mapping[str, Any] | None = None, folder: Path | None = None
) -> Study:
    """Later files, and then the overrides, replace what earlier ones say. All paths come out absolute.

    Paths in a file are relative to it; those in the overrides to `folder`, or else to the working folder.
    """
    raw: dict[str, Any] = {"output": str(Path("results").absolute())}
    lines: dict[str, int] = {}
    for path in files:
        with about(path):
            document = parse_yaml(decode(read_bytes(path, limits.STUDY_BYTES)))
            if not isinstance(document.content, dict | None):
                raise NanoalloyError("is not a study. Write `key: value` lines; `nanoalloy init` makes a start.")
            raw = _merged(raw, normalised(document.content or {}, path.absolute().parent))
            lines = document.lines
    raw = _merged(raw, normalised(overrides or {}, (folder or Path.cwd()).absolute()))
    if files and set(raw) == {"output"}:
        warn(f"{files[-1].name} sets nothing, so this is the default study, the paper's example. Write your own in it.")
    if not files or overrides:
        return _study(raw, {})
    with about(files[-1]):
        return _study(raw, lines)


def _study(raw: dict[str, Any], lines: Mapping[str, int]) -> Study:
    """Dotted keys may name steps and stocks, so they get their one spelling from a first look at the recipe."""
    if not any(raw.get(name) for name in ("sweep", "fit", "design")):
        return validated(Study, raw, lines=lines)
    with collected_warnings():  # the second look gives them
        case = first_case(validated(Study, raw | {"fit": None, "design": None}, lines=lines))
    spelled = {name: _with_keys_spelled(case, raw[name], name) for name in ("sweep", "fit", "design") if name in raw}
    return validated(Study, raw | spelled, lines=lines)


def _with_keys_spelled(case: Case, raw: Any, place: str) -> Any:
    """`sweep`, `fit` or `design`, with each dotted key in it under its own name."""
    if isinstance(raw, list):
        return [_with_keys_spelled(case, item, f"{place}.{number}") for number, item in enumerate(raw)]
    if not isinstance(raw, dict):
        return raw
    if not place.endswith(("sweep", ".free", ".with")):
        return {name: _with_keys_spelled(case, value, f"{place}.{name}") for name, value in raw.items()}
    spelled = {}
    for written, values in raw.items():
        with about(place):
            key, values = (written, values) if written == RECIPES else spelled_key(case, written, values)
            if key in spelled:
                raise NanoalloyError(f"{key} is {'swept' if place == 'sweep' else 'listed'} twice. Keep one.")
        warn_of_unit_at_end(key, values, unit_of(key))
        spelled[key] = values
    return spelled


def normalised(raw: Any, folder: Path, key: str = "", depth: int = 0) -> Any:
    """A copy of the `raw` keys with the metals under their symbols, and with paths made absolute from `folder`."""
    if depth > limits.YAML_DEPTH:
        raise wrong_key(key, f"nested deeper than the limit of {limits.YAML_DEPTH} levels. Flatten it.")
    if hasattr(raw, "tolist"):
        raw = raw.tolist()
    if isinstance(raw, list | tuple | range):
        return [normalised(item, folder, key, depth + 1) for item in raw[: limits.CASES + 1]]
    if isinstance(raw, Mapping):
        block: dict[str, Any] = {}
        for name, value in raw.items():
            name = METALS.get(str(name).lower(), str(name)) if key == "precursors" else str(name)
            if name in block:
                raise NanoalloyError(f"{key}.{name} is given twice, in different spellings. Keep one.")
            if name == "blank" and key.rpartition(".")[2] in ("spectrum", "spectra"):
                value = blank_from(folder, value)
            block[name] = normalised(value, folder, name, depth + 1)
        return block
    return str(path_from(folder, str(raw))) if names_file(key, raw) else raw


def names_file(key: str, value: Any) -> bool:
    """Whether `value` is a path, to judge by its key, which may be dotted."""
    is_text = isinstance(value, str | Path | int)
    name = key.rpartition(".")[2].strip().lower() if "." in key else key  # only dotted keys may have capitals
    return name in _PATH_KEYS and is_text and is_path(str(value))


def _merged(base: Any, update: Any, path: tuple[str, ...] = ()) -> Any:
    """A later key replaces an earlier one in any spelling, and any other that says the same thing."""
    if not isinstance(update, dict):
        return update
    block = block_at(Study, path)
    if not isinstance(base := block.as_keys(base) if block else base, dict):
        return update
    if block:
        base, update = block.spelled(base), block.spelled(update)
        displaced = block.displaced_by([key for key in update if update[key] is not None]) - set(update)
        base = {key: value for key, value in base.items() if key not in displaced}
    return base | {key: _merged(base.get(key), value, (*path, key)) for key, value in update.items()}


class _Dumper(yaml.SafeDumper):
    """As people write studies: a key a line, with lists of numbers and the entries of lists kept on one."""

    def represent_list(self, data: Any) -> yaml.SequenceNode:
        node = super().represent_list(data)
        node.flow_style = all(isinstance(item, yaml.ScalarNode) for item in node.value)
        for item in node.value:
            item.flow_style = True
        return node


_Dumper.add_representer(list, _Dumper.represent_list)


def to_yaml(settings: Mapping[str, Any]) -> str:
    """A dumped study or case as the text of a study file."""
    return yaml.dump(dict(settings), Dumper=_Dumper, sort_keys=False, allow_unicode=True, width=110)
