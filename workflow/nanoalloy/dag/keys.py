"""Keys that change whenever a result could: with its settings, the files they name, the code, or a library.

Snakemake goes by files' times and by its own records. It would miss an edit to an imported module, and forgets all
when .snakemake is deleted. A new key cannot be missed.
"""

import hashlib
import json
from collections.abc import Iterable, Sequence
from functools import cache
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from nanoalloy.dag.code import code_of
from nanoalloy.dag.sources import Sources, digest
from nanoalloy.errors import NanoalloyError
from nanoalloy.study.loading import names_file
from nanoalloy.versions import versions

_as_json = json.JSONEncoder(sort_keys=True).encode


def key_of(*parts: Any) -> str:
    """Sixteen hexadecimal digits for anything that JSON can hold."""
    return hashlib.sha256(_as_json(parts).encode()).hexdigest()[:16]


class Keys:
    """Makes the keys of one script's work, and remembers the files that went into them.

    Args:
        script: The script's name, without .py.
        libraries: The names of the libraries whose versions count.
    """

    def __init__(self, script: str, libraries: Sequence[str]) -> None:
        self._code = code_of(script)
        self._code_key = key_of(list(self._code.values()), [versions()[name] for name in libraries])
        self.users_files: dict[Path, str] = {}
        self._of_block = cache(self._key_and_files)

    def key(self, blocks: Sequence[Any], *others: Any) -> str:
        """The key of the code, of these `blocks` of a study, and of `others`, which are anything that JSON can hold."""
        return key_of(self._code_key, *(self._of_block(block)[0] for block in blocks), *others)

    def of_settings(self, settings: Any) -> str:
        """A key of `settings` alone. Unlike a block of a case, they may hold dicts and lists."""
        return self._key_and_files(settings)[0]

    def of_file(self, path: Path) -> str:
        """The hash of a user's file."""
        if path not in self.users_files:
            try:
                self.users_files[path] = digest(path)
            except OSError as error:
                raise NanoalloyError(
                    f"{path} cannot be read ({error.strerror}). Check the path in the study."
                ) from None
        return self.users_files[path]

    def sources(self, blocks: Iterable[Any] | None = None) -> Sources:
        """The code, and the user's files that these `blocks` name; without `blocks`, all that went into any key."""
        named: Iterable[Path] = self.users_files
        if blocks is not None and self.users_files:
            named = {path for block in blocks for path in self._of_block(block)[1]}
        return Sources(self._code | {path: self.users_files[path] for path in named})

    def _key_and_files(self, settings: Any) -> tuple[str, list[Path]]:
        files: list[Path] = []
        return key_of(self._by_content(settings, files)), files

    def _by_content(self, value: Any, files: list[Path], name: str = "") -> Any:
        """With each file's hash in place of its path, so that a moved folder keeps its steps. Adds to `files`."""
        if isinstance(value, BaseModel):
            value = {field: getattr(value, field) for field in type(value).model_fields}
        if isinstance(value, dict):
            return {key: self._by_content(item, files, key) for key, item in value.items()}
        if isinstance(value, list | tuple):
            return [self._by_content(item, files, name) for item in value]
        if isinstance(value, str) and names_file(name, value):
            files.append(Path(value))
            return self.of_file(files[-1])
        return value
