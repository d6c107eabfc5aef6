"""10,000 cases through the workflow, against a two-process script with Algorithm 1 and scattnlay."""

import json
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

import emom
from benchmarks.measuring import Result, snakemake
from benchmarks.peers import even_shells, extinction_nm2, miss, scattnlay_extinction_nm2
from nanoalloy.model.flask.balance import problem
from nanoalloy.results.stored import StoredRun
from nanoalloy.results.tables import as_frame
from nanoalloy.steps.growth import grow
from nanoalloy.study.case import Case
from nanoalloy.study.loading import load_study
from nanoalloy.study.sweep import expand

CASES = 10_000
STUDY = {
    "sweep": {
        "precursors.Ag.concentration_mM": {"start": 0.025, "stop": 0.25, "count": 100},
        "growth.ratio": {"start": 0.2, "stop": 5, "count": 100, "scale": "log"},
    }
}
_SAMPLE_STRIDE = 417


def _by_script(case: Case, end_s: float) -> np.ndarray:
    particles = emom.solve(problem(case), end_s, method=emom.Algorithm1(1000, 1)).layered
    return scattnlay_extinction_nm2(*even_shells(particles, 200))


def _timed_script(cases: list[Case]) -> tuple[float, list[np.ndarray]]:
    ends_s = [grow(case).end_time_s for case in cases]
    with ProcessPoolExecutor(2) as pool:
        list(pool.map(_by_script, cases, ends_s[:2]))  # loads the compiled code, untimed
        start = time.perf_counter()
        spectra = list(pool.map(_by_script, cases, ends_s))
        return time.perf_counter() - start, spectra


def _truth(case: Case) -> np.ndarray:
    return extinction_nm2(case, grow(case), 1e-9)


def results() -> Iterator[Result]:
    sample = {point.number: case for point, case in expand(load_study([], STUDY)) if point.number % _SAMPLE_STRIDE == 1}
    _truth(sample[1])  # compiles the kernels, if that has never been done
    before_s, _ = _timed_script(list(sample.values()))  # and again after ours, since the machine's speed drifts
    with TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "study.json").write_text(json.dumps(STUDY))
        dry_s, _ = snakemake(folder, "--configfile", "study.json", "--dry-run")
        own_s, megabytes = snakemake(folder, "--configfile", "study.json")
        sizes = {path.stat().st_ino: path.stat().st_size for path in folder.rglob("*") if path.is_file()}
        page_bytes = (folder / "results" / "report.html").stat().st_size
        spectra = as_frame(StoredRun(folder / "results").columns("spectra", sample)).groupby("case")["extinction_nm2"]

    after_s, scripted = _timed_script(list(sample.values()))
    peer_rate = 2 * len(sample) / (before_s + after_s)
    truths = list(map(_truth, sample.values()))
    own_miss = max(map(miss, (values.to_numpy() for _, values in spectra), truths))
    detail = (
        f"{CASES / own_s:.0f} cases/s ({own_s:.0f} s with figures and report) at an error of {own_miss:.0e}, against "
        f"{peer_rate:.1f} cases/s at {max(map(miss, scripted, truths)):.0e} on {len(sample)} of them"
    )
    yield Result("A sweep of 10,000 cases", CASES / own_s / peer_rate, "×", detail, at_least=45)
    yield Result("Its largest process", megabytes, " MB", "resident at its peak", at_most=1000)
    yield Result("Its disk space", sum(sizes.values()) / CASES / 1e3, " kB a case", "cache included", at_most=100)
    yield Result("Its report", page_bytes / 1e6, " MB", "report.html", at_most=15)
    yield Result("Its dry run", dry_s, " s", "from a cold results folder", at_most=10)
