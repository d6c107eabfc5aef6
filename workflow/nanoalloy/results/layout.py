"""What an output folder holds. A change here that old readers would stumble on needs a new `FORMAT`."""

import json
from pathlib import Path
from typing import Any

from nanoalloy.errors import NanoalloyError

FORMAT = 1
MANIFEST = "run.json"
RESOLVED_STUDY = "study.resolved.yaml"
REPORT = "report.html"
NOTES = "notes.txt"
EXTRAS = ("fit", "design", "paper")

_SPECTRUM = ("wavelength_nm", "extinction_nm2", "scattering_nm2", "absorption_nm2", "absorbance_per_cm")
_PEAK = ("peak_nm", "fwhm_nm", "peak_extinction_nm2")

# Each table starts with case, ratio and the swept keys; these follow.
COLUMNS = {
    "summary": (
        "number_per_mL",
        "end_time_s",
        "final_Au_mM",
        "final_Ag_mM",
        "mean_radius_nm",
        "sd_radius_nm",
        "mean_gold_fraction",
        "surface_gold_fraction",
        *_PEAK,
        "uniform_peak_nm",
        "colour_hex",
        "spectrum_error",
    ),
    "spectra": _SPECTRUM,
    "concentrations": ("time_s", "Au_mM", "Ag_mM"),
    "profiles": ("radius_nm", "gold_fraction"),
    "uniform": ("wavelength_nm", "extinction_nm2"),
    "distribution": ("radius_nm", "gold_fraction", "number_per_mL_nm"),
    "kinetics": ("time_s", *_SPECTRUM),
    "kinetics_summary": ("time_s", "number_per_mL", *_PEAK, "colour_hex"),
    "failures": ("cause",),
}


def column_type(column: str) -> str:
    return "str" if column in ("colour_hex", "cause") else "float64"


def read_manifest(folder: Path) -> dict[str, Any]:
    path = folder / MANIFEST
    if not path.is_file():
        raise NanoalloyError(f"{folder} holds no finished run: it has no {MANIFEST}. Name a study's `output`.")
    try:
        manifest = json.loads(path.read_bytes())
        is_newer = manifest["format"] > FORMAT
        is_whole = is_newer or {"versions", "cases", "keys", "tables", "warnings"} <= manifest.keys()
    except (ValueError, KeyError, TypeError):
        is_newer = is_whole = False
    if not is_whole:
        raise NanoalloyError(f"{path} is damaged. Run the study again to restore it.")
    if is_newer:
        raise NanoalloyError(
            f"{path} has format {manifest['format']}, and this release reads up to {FORMAT}. Upgrade nanoalloy."
        )
    return manifest
