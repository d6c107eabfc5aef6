"""The package as it is installed elsewhere, from what is committed."""

import os
import sys

import pytest

from support import AS_USER, ROOT, run

pytestmark = pytest.mark.install

CLEAN = {name: value for name, value in os.environ.items() if name not in ("PYTHONPATH", "NUMBA_CACHE_DIR")}


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_installed_copy_runs_in_any_folder_though_it_is_read_only(tmp_path, source):
    venv, clone, work = tmp_path / "venv", tmp_path / "clone", tmp_path / "work"
    run(["git", "clone", ROOT, clone], tmp_path)
    run([sys.executable, "-m", "venv", venv], tmp_path)
    if source == "wheel":
        run([sys.executable, "-m", "build", "--outdir", "dist", clone], tmp_path, env=CLEAN)
    package = next(tmp_path.glob("dist/*.whl")) if source == "wheel" else f"git+{clone.as_uri()}"
    run([venv / "bin/pip", "install", "--quiet", package], tmp_path, env=CLEAN)

    work.mkdir()
    run(["chmod", "-R", "a-w", venv], tmp_path)
    run([venv / "bin/nanoalloy", "init"], work, env=CLEAN)
    assert "430.6" in run([*AS_USER, venv / "bin/nanoalloy", "run", "study.yaml", "--cores", 2], work, env=CLEAN)
    assert (work / "results/figures/composition_extinction.png").exists()
    assert "430.6" in run([venv / "bin/snakemake", "--cores", 2], clone, env=CLEAN)

    nowhere = CLEAN | {"HOME": str(venv), "XDG_CACHE_HOME": str(venv)}
    sphere = "import optics; print(optics.cross_sections([525], [1.55], 632.8).extinction / 525**2)"
    assert run([*AS_USER, venv / "bin/python", "-c", sphere], work, env=nowhere).startswith("9.75")
    run(["chmod", "-R", "u+w", venv], tmp_path)
