"""Keys that change whenever a result could: with its settings, the files they name, the code, or a library.

Snakemake goes by files' times and by its own records. It would miss an edit to an imported module, and forgets all
when .snakemake is deleted. A new key cannot be missed.
"""

import hashlib
import json
import re
from collections.abc import Sequence
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from pydantic import BaseModel

import optics
from nanoalloy import locations
from nanoalloy.dag.sources import Sources, digest
from nanoalloy.errors import NanoalloyError
from nanoalloy.versions import versions

_PACKAGE = Path(__file__).parents[1]
_MODULES = {"." + ".".join(path.relative_to(_PACKAGE).parts)[:-3]: path for path in _PACKAGE.rglob("*.py")}
_IMPORT = re.compile(r"^\s*(?:from|import) (nanoalloy|emom|optics)\b([\w.]*)(?: import (\([^)]*\)|.*))?", re.MULTILINE)


def key_of(*parts: Any) -> str:
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()[:16]


class Keys:
    """Makes the keys of one script's work, and notes in `sources` every file that went into them."""

    def __init__(self, script: str, libraries: Sequence[str]) -> None:
        code = {path: _code_digest(path) for path in _code_files(locations.SCRIPTS / f"{script}.py")}
        self.sources = Sources(code)
        self._code = key_of(sorted(code.values()), [versions()[name] for name in libraries])
        self._of_block = cache(lambda block: key_of(self._by_content(block)))

    def key(self, blocks: Sequence[Any], *others: Any) -> str:
        """For blocks of a study, and for anything else that JSON can hold."""
        return key_of(self._code, *map(self._of_block, blocks), *others)

    def of_file(self, path: Path) -> str:
        if path not in self.sources:
            try:
                self.sources[path] = digest(path)
            except OSError as error:
                raise NanoalloyError(
                    f"{path} cannot be read ({error.strerror}). Check the path in the study."
                ) from None
        return self.sources[path]

    def _by_content(self, value: Any, name: str = "") -> Any:
        """With each file's content in place of its path, so that a moved folder keeps its steps."""
        if isinstance(value, BaseModel):
            value = {field: getattr(value, field) for field in type(value).model_fields}
        if isinstance(value, dict):
            return {key: self._by_content(item, key) for key, item in value.items()}
        if isinstance(value, list | tuple):
            return [self._by_content(item) for item in value]
        return self.of_file(Path(value)) if name == "file" and value is not None else value

    def of_settings(self, settings: Any) -> str:
        """For settings that cannot be hashed, such as a block with a dict in it."""
        return key_of(self._by_content(settings))


_code_digest = cache(digest)


def _code_files(script: Path) -> set[Path]:
    """A script, the modules that it imports at any depth, and all of `emom` or `optics` if it uses any."""
    files: set[Path] = set()
    pending = [script]
    while pending:
        if (path := pending.pop()) not in files:
            files.add(path)
            pending += _needed_by(path)
    return files


@cache
def _needed_by(path: Path) -> list[Path]:
    if not ((path.suffix == ".py" and path.is_relative_to(_PACKAGE)) or path.parent == locations.SCRIPTS):
        return []
    needed = list(path.parent.glob("assets/*"))
    for package, module, names in _IMPORT.findall(path.read_text("utf-8")):
        # What dag imports from below is for planning, and a study takes only names from the libraries.
        if package == "nanoalloy" and (path.parent.name != "dag" or module.startswith(".dag")):
            needed += _modules(module, names)
        elif package != "nanoalloy" and path.parent.name not in ("dag", "study"):
            needed += _library_files(package)
    return needed


def _modules(module: str, names: str) -> list[Path]:
    dotted = (module, *(f"{module}.{name}" for name in re.findall(r"\w+", names)))
    return [_MODULES[name] for name in dotted if name in _MODULES]


@cache
def _library_files(package: str) -> list[Path]:
    spec = find_spec(package)
    files = list(Path(str(spec and spec.origin)).parent.rglob("*.py"))
    return [*files, *optics.DATA_FOLDER.glob("*.csv")] if package == "optics" else files
