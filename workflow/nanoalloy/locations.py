"""Where the workflow's own files are, in a checkout or an installed copy."""

import os
from importlib.util import find_spec
from pathlib import Path

_BUNDLE = Path(__file__).with_name("bundle")
ROOT = _BUNDLE if _BUNDLE.is_dir() else Path(__file__).parents[2]
SNAKEFILE = str(ROOT / "Snakefile")  # text, as a `module` takes it
SCRIPTS = ROOT / "workflow" / "scripts"
PROFILES = ROOT / "workflow" / "profiles"
DEFAULT_PROFILE = ROOT / "profiles" / "default" / "config.yaml"
EXAMPLES = ROOT / "examples"
MANUAL = ROOT / "docs"
START_STUDY = Path(__file__).with_name("study") / "start.yaml"
SCRATCH = Path(".snakemake", "nanoalloy")  # in the working folder, beside Snakemake's own records


def package_folder(package: str) -> Path:
    """Where the `package` is that an import would load, without importing it."""
    spec = find_spec(package)
    return Path(str(spec and spec.origin)).parent


def plotly_script() -> Path:
    """The plotting library's JavaScript, which is all that the report and the page need of that package."""
    return package_folder("plotly") / "package_data" / "plotly.min.js"


def export_checkout() -> None:
    """Let the jobs import the same code as this process, if that is a checkout's."""
    if ROOT != _BUNDLE:
        folders = [str(ROOT), str(ROOT / "workflow"), os.environ.get("PYTHONPATH")]
        os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, folders))
