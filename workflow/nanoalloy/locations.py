"""Where the workflow's own files are, in a checkout or an installed copy."""

from pathlib import Path

_BUNDLE = Path(__file__).with_name("bundle")
ROOT = _BUNDLE if _BUNDLE.is_dir() else Path(__file__).parents[2]
SNAKEFILE = ROOT / "Snakefile"
DEFAULT_STUDY = ROOT / "config.yaml"
PROFILES = ROOT / "workflow" / "profiles"
