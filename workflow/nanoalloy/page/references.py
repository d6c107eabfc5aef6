"""The dotted keys by which a sweep, a fit or a design names a field, and how they follow that field through edits.

They are read from the text alone, and not from a validated study, since a study is often wrong while it is edited.
Each `content` is a study that is written `in_full`.
"""

from collections.abc import Iterator, Sequence
from typing import Any

from nanoalloy.page.editing import Edit
from nanoalloy.page.shapes import STUDY, Path, dotted, own_key, value_at
from nanoalloy.study.axes import RECIPES
from nanoalloy.study.case import RATIO

RATIOS = ("growth", "ratios")
HOLDERS = {"sweep": ("sweep",), "fit": ("fit", "free"), "design": ("design", "free")}


def stocks_in(content: Any) -> dict[str, Any]:
    """Each stock by its name."""
    return stocks if isinstance(stocks := content.get("stocks"), dict) else {}


def steps_in(content: Any, path: Path = ("protocol", "steps")) -> Iterator[tuple[Path, dict[str, Any]]]:
    """Each step of the protocol, at any depth, with its path."""
    steps = value_at(content, path)
    for position, step in enumerate(steps if isinstance(steps, list) else ()):
        if isinstance(step, dict):
            yield (*path, position), step
            yield from steps_in(content, (*path, position, "repeat", "steps"))
            yield from steps_in(content, (*path, position, "together"))


def target_of(content: Any, key: str, values: Any = None) -> tuple[Path, Any]:
    """The path to which a dotted `key` leads, and its `values` with the key's unit attached."""
    key = key.strip().replace("[", ".").replace("]", "")
    if key.lower() in ("ratio", RATIO, dotted(RATIOS)):
        return RATIOS, values
    path: Path = ()
    names = _named_places(content)
    for name in sorted(names, key=len, reverse=True):
        if key.lower().startswith(f"{name.lower()}."):
            path, key = names[name], key[len(name) + 1 :]
            break
    for written in key.split("."):
        if written.isdecimal():
            path = (*path, int(written))
        elif path[-1:] != (written,):  # protocol.shell.add.volume says `add` twice
            name, block = written, STUDY.inside(*path).block
            if block:
                name, values = own_key(block, written, values)
                name = next((own for own in block.model_fields if own.lower() == name.lower()), name)
            path = (*path, name)
    return path, values


def key_of(content: Any, path: Path) -> str:
    """The dotted key of the field at `path`, by the name of its step if that has one."""
    if path == RATIOS:
        return RATIO
    for name, place in _named_places(content).items():
        if path[: len(place)] == place and "steps" not in path[len(place) :]:
            return dotted((name, *path[len(place) :]))
    return dotted(path)


def following(before: Any, after: Any, edits: Sequence[Edit]) -> list[Edit]:
    """The further edits by which each dotted key names the same field `after` the `edits`, or goes with it."""
    further = []
    for holder in _holders(after):
        renamed = []
        for key, written in value_at(after, holder).items():
            path, values = target_of(before, key, written)
            moved = _moved(path, edits)
            if moved is None:
                further.append(Edit("remove", (*holder, key)))
            elif target_of(after, key, written)[0] != moved:
                renamed.append((key, key_of(after, moved), values))
        # In two rounds, since two keys may change places.
        further += [Edit("rename", (*holder, old), f"{new} ") for old, new, _ in renamed]
        for _, new, values in renamed:
            further += [Edit("rename", (*holder, f"{new} "), new), Edit("set", (*holder, new), values)]
    return further


def tables_in(content: Any) -> list[Path]:
    """The path of each table of recipes. Its columns are dotted keys too, but no edit of the study can change them."""
    paths = [(*holder, RECIPES) for holder in (HOLDERS["sweep"], *_fitted_spectra(content))]
    return [path for path in paths if value_at(content, path)]


def is_displaced(key: str, before: Any, after: Any, edits: Sequence[Edit]) -> bool:
    """Whether a dotted `key` no longer names the field that it named `before` the `edits`."""
    return target_of(after, key)[0] != _moved(target_of(before, key)[0], edits)


def _fitted_spectra(content: Any) -> list[Path]:
    return [("fit", "spectra", position) for position in range(len(value_at(content, ("fit", "spectra")) or ()))]


def _holders(content: Any) -> list[Path]:
    """Every block of this study whose keys are dotted."""
    flasks = [(*spectrum, "with") for spectrum in _fitted_spectra(content)]
    return [path for path in (*HOLDERS.values(), *flasks) if isinstance(value_at(content, path), dict)]


def _named_places(content: Any) -> dict[str, Path]:
    """The path of each stock and named step, by the start of the dotted keys that lead into it."""
    places: dict[str, Path] = {f"stocks.{name}": ("stocks", name) for name in stocks_in(content)}
    for path, step in steps_in(content):
        inner = next((key for key in ("add", "repeat") if isinstance(step.get(key), dict)), None)
        if name := value_at(step, (inner, "name")) or step.get("name"):
            places[f"protocol.{name}"] = (*path, inner) if inner else path
    return places


def _moved(path: Path, edits: Sequence[Edit]) -> Path | None:
    """Where the field at `path` is after the `edits`; None if it is gone."""
    for edit in edits:
        *way, last = edit.path
        if edit.do == "set" or len(path) <= len(way) or path[: len(way)] != tuple(way):
            continue
        own = path[len(way)]
        if own == last and edit.do == "remove":
            return None
        if own == last:
            own = edit.value
        elif edit.do == "move" and own == edit.value:
            own = last
        elif edit.do == "remove" and isinstance(own, int) and isinstance(last, int) and own > last:
            own -= 1
        path = (*way, own, *path[len(way) + 1 :])
    return path
