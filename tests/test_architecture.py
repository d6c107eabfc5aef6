import ast
import sys

import pytest

from support import ROOT, run

PACKAGES = {"emom", "optics", "nanoalloy", "snakemake"}


@pytest.mark.parametrize("package", ["emom", "optics"])
def test_the_libraries_import_neither_each_other_nor_the_workflow(package):
    imported = set()
    for path in (ROOT / package).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import):
                imported |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                imported.add(node.module)
    assert {name.partition(".")[0] for name in imported} & PACKAGES == {package}


@pytest.mark.parametrize(
    ("module", "not_needed"),
    [
        ("dag.run", {"numba", "pandas", "scipy", "matplotlib"}),
        ("steps.growth", {"pandas", "matplotlib", "optics"}),
        ("steps.indices", {"numba", "pandas", "emom"}),
        ("steps.mie", {"pandas", "matplotlib"}),
        ("results.writing", {"numba", "scipy", "matplotlib"}),
        ("figures.drawing", {"numba", "scipy"}),
    ],
)
def test_each_job_imports_only_what_it_needs(tmp_path, module, not_needed):
    loaded = run([sys.executable, "-c", f"import sys, nanoalloy.{module}; print(*sys.modules)"], tmp_path)
    assert not not_needed & set(loaded.split())
