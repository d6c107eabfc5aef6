"""Keys that change whenever a result could: with its settings, the files they name, the code, or a library.

Cached files are named by these keys, so nothing stale can be served, whatever the files' times say.
"""

import hashlib
import json
import re
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from nanoalloy.dag.files import digest
from nanoalloy.errors import NanoalloyError
from nanoalloy.reading.unchanged import while_unchanged
from nanoalloy.versions import versions

_PACKAGE = Path(__file__).parents[1]
_IMPORT = re.compile(r"^\s*from (nanoalloy|emom|optics)([\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)
_file_digest = while_unchanged(digest)


def key_of(*parts: Any) -> str:
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()[:16]


def settings_key(settings: Any) -> str:
    """With each file's content in place of its path, so that a moved folder keeps its cache."""
    return key_of(_by_content(settings))


def _by_content(value: Any, name: str = "") -> Any:
    if isinstance(value, BaseModel):
        value = vars(value)
    if isinstance(value, dict):
        return {key: _by_content(item, key) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_by_content(item) for item in value]
    if name != "file" or value is None:
        return value
    try:
        return _file_digest(Path(value))
    except OSError as error:
        raise NanoalloyError(f"{value} cannot be read ({error.strerror}). Check the path in the study.") from None


@cache
def code_key(function: str) -> str:
    """For "module:function": the modules that it imports, all of `emom` or `optics` if any, and the versions."""
    files: set[Path] = set()
    pending = [_PACKAGE / "dag" / "batch.py", *_module_files(function.partition(":")[0].removeprefix("nanoalloy"))]
    while pending:
        if (path := pending.pop()) in files:
            continue
        files.add(path)
        files.update(path.parent.glob("assets/*"))
        for package, module, names in _IMPORT.findall(path.read_text("utf-8")):
            if package != "nanoalloy":
                files.update(_library_files(package))
                continue
            pending += _module_files(module)
            pending += [file for name in re.findall(r"\w+", names) for file in _module_files(f"{module}.{name}")]
    return key_of(sorted(map(_file_digest, files)), versions())


def _module_files(dotted: str) -> list[Path]:
    path = Path(f"{_PACKAGE}{dotted.replace('.', '/')}.py")
    return [path] if path.is_file() else []


@cache
def _library_files(package: str) -> list[Path]:
    spec = find_spec(package)
    files = list(Path(str(spec and spec.origin)).parent.glob("*.py"))
    if package == "optics":
        from optics.datafiles import DATA

        files += DATA.glob("*.csv")
    return files
