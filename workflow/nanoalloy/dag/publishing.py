"""Moves a finished set of products into the output folder.

Snakemake deletes a job's outputs before running it. So the files that users see are no job's outputs: they are
replaced here, last, and a run that fails leaves the earlier ones whole.
"""

import json
import os
import shutil
from contextlib import ExitStack
from pathlib import Path

from nanoalloy.dag.files import CHECKSUMS, PARTIAL, atomically, digest, matches, read_checksums, remove
from nanoalloy.dag.plan import CACHE, Plan, published_file
from nanoalloy.errors import NanoalloyError
from nanoalloy.results.closing import failure_words
from nanoalloy.results.layout import EXTRAS

_LINK_FROM_BYTES = 20_000_000


def publish(plan: Plan) -> None:
    output, ledger = plan.output, plan.output / CACHE / "ledger.json"
    earlier = read_checksums(ledger) or {}
    sources: dict[str, Path] = {}
    checksums: dict[str, str] = {}
    for product in plan.products:
        folder = output / plan.folder(product)
        made = read_checksums(folder / CHECKSUMS)
        if made is None:
            raise NanoalloyError(f"The cached folder {folder} is damaged or gone. Run again to recompute it.")
        sources |= {name: folder / name for name in made}
        checksums |= made

    # An extra that this run did not remake stays where it is.
    left_alone = tuple(f"{extra}/" for extra in EXTRAS if extra not in plan.products)
    kept = {name: checksum for name, checksum in earlier.items() if name.startswith(left_alone)}
    changed = [name for name in checksums if not matches(output, {name: checksums[name]})]
    with ExitStack() as renames:  # nothing is renamed until everything is written
        renames.enter_context(atomically(ledger)).write_text(json.dumps(kept | checksums))
        for name in changed:
            _copy(sources[name], renames.enter_context(atomically(output / name)))
        for name in changed:
            _keep_if_edited(output / name, earlier.get(name))
    for name in earlier.keys() - checksums.keys() - kept.keys():
        if matches(output, {name: earlier[name]}):
            remove(output / name)
    _tidy(plan)

    if failures := failure_words(output):
        raise NanoalloyError(failures)  # before the record, so that the next run says so again
    with atomically(output / published_file(plan.products["report"])) as record:
        record.write_text(json.dumps(checksums))


def _copy(source: Path, target: Path) -> None:
    if source.stat().st_size >= _LINK_FROM_BYTES or source.suffix == ".parquet":
        try:
            return os.link(source, target)
        except OSError:  # not every file system has links
            pass
    shutil.copyfile(source, target)
    return None


def _keep_if_edited(path: Path, checksum: str | None) -> None:
    """A file that is not as we left it is somebody's work."""
    if path.is_file() and digest(path) != checksum:
        copy = next(c for n in range(1, 10**6) if not (c := path.with_name(f"{path.name}.{n}.bak")).exists())
        shutil.copyfile(path, copy)
        print(f"{path} was edited or is not from this workflow; it is kept as {copy.name}.")


def _tidy(plan: Plan) -> None:
    """Drop outdated products, and what killed jobs left half written."""
    cache = plan.output / CACHE
    current = {plan.output / plan.folder(product) for product in plan.products}
    partial = [path for folder in (plan.output, cache) for path in folder.glob(f"*/.*{PARTIAL}")]
    outdated = [path for path in cache.glob("products/*") if path not in current]
    for path in [*partial, *plan.output.glob(f".*{PARTIAL}"), *outdated, *cache.glob("published/*")]:
        remove(path)
