"""`nanoalloy run`: Snakemake with this package's Snakefile."""

import os
import shlex
import shutil
import sys
from itertools import pairwise
from pathlib import Path
from typing import NoReturn

from nanoalloy import locations
from nanoalloy.dag.environment import COMMAND_VARIABLE, STUDY_VARIABLE
from nanoalloy.errors import NanoalloyError
from nanoalloy.results.layout import EXTRAS

_LEAST_FREE_BYTES = 1_000_000  # for Snakemake's records, without which it ends in a traceback
# Snakemake's options whose value can look like a target or a study.
_NAMING = ("--forcerun", "-R", "--until", "-U", "--omit-from", "-O", "--configfile", "--slurm-partition-config")


def launch(arguments: list[str]) -> NoReturn:
    """Become Snakemake, so that signals and the exit status are its own."""
    if not os.access(".", os.W_OK):
        raise NanoalloyError(f"{Path.cwd()} cannot be written, and Snakemake keeps records there. Run elsewhere.")
    if shutil.disk_usage(".").free < _LEAST_FREE_BYTES:
        raise NanoalloyError(f"The disk of {Path.cwd()} is full. Free some space. Earlier results are unchanged.")
    study, targets, options = _split(arguments)

    def given(*names: str) -> bool:
        return any(option.startswith(names) for option in options)

    if study is None and Path("study.yaml").is_file() and not given("--configfile"):
        study = Path("study.yaml")
    if study is not None:
        os.environ[STUDY_VARIABLE] = str(study.absolute())
    if not given("--cores", "-c", "--jobs", "-j", "--profile"):
        options += ["--cores", "all"]
    os.environ[COMMAND_VARIABLE] = shlex.join([*_program(), *arguments])
    snakemake = [sys.executable, "-P", "-m", "snakemake"]
    os.execv(sys.executable, [*snakemake, *targets, "--snakefile", str(locations.SNAKEFILE), *options])


def _program() -> list[str]:
    """For messages. Started by run.py, the command is not on the PATH."""
    script = Path(sys.executable).with_name("nanoalloy")
    return ["nanoalloy" if shutil.which("nanoalloy") or not script.exists() else str(script), "run"]


def _split(arguments: list[str]) -> tuple[Path | None, list[str], list[str]]:
    """The study, the targets and Snakemake's options."""
    study: Path | None = None
    targets: list[str] = []
    options: list[str] = []
    for before, word in pairwise(["", *arguments]):
        is_bare = not word.startswith("-") and before not in _NAMING
        is_study = not options or (word.lower().endswith((".yaml", ".yml", ".json")) and "=" not in word)
        if word == "--profile=slurm" or (before, word) == ("--profile", "slurm"):
            options.append(word.replace("slurm", str(locations.PROFILES / "slurm")))
        elif is_bare and (word in EXTRAS or (word == "all" and not options)):
            targets.append(word)
        elif is_bare and is_study and study is None:
            study = Path(word)
        else:
            options.append(word)
    return study, targets, options
