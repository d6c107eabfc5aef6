"""What a study gives while it is being edited: its cases, quickly, and the values that hold without being written."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from nanoalloy.columns import IDEAL_SPHERES
from nanoalloy.errors import NanoalloyError, collected_warnings, wrong_key
from nanoalloy.figures.descriptions import case_labels, clear_core, described_rows, spoken_keys, titled
from nanoalloy.inverse.seed_amounts import converted_amount
from nanoalloy.page.editing import content_of
from nanoalloy.page.references import RATIOS, target_of
from nanoalloy.page.shapes import STUDY, Path, dotted, in_full, value_at
from nanoalloy.page.wording import Wording
from nanoalloy.report.case_view import details
from nanoalloy.report.outcome import outcome_in_words
from nanoalloy.results.stored import RunInMemory
from nanoalloy.simulation import computed, prepared
from nanoalloy.study.actions import additions
from nanoalloy.study.axes import RECIPES, swept_keys
from nanoalloy.study.dotted import first_case
from nanoalloy.study.fields import Block
from nanoalloy.study.labels import with_powers_of_ten
from nanoalloy.study.loading import load_study
from nanoalloy.study.particle import AMOUNTS
from nanoalloy.study.schema import Study
from nanoalloy.study.sweep import expand

_MOST_CASES = 12
_TOLERANCE = 1e-4  # of a spectrum's height: far less than a pixel
_PAPER_RATIOS = (0.2, 0.5, 1, 2, 5)
_ALIKE = 1e-3  # of a spectrum's height, which no plot would show
_TRACE = 1e-3  # of the particles' metal


def preview(text: str) -> dict[str, Any]:
    """Each case of the study in this YAML `text` as a report shows it, with what was understood and any doubts."""
    settings, remarks = quick(content_of(text))
    if value_at(settings, ("protocol", "steps")) == [] and "precursors" not in settings:
        raise NanoalloyError("The flask is still empty. Add your stocks, and then a step for each thing that you do.")
    run, wording = simulated(settings), Wording(Study, content_of(text))
    warnings = [*remarks, *run.manifest["warnings"], *dict.fromkeys(run.columns("failures")["cause"])]
    rows, keys = described_rows(run), ["ratio", *spoken_keys(run, run.swept).values()]
    return {
        "cases": _cases(run),
        "outcome": outcome_in_words(rows, keys, clear_core(run, rows[0])),
        "understood": [wording.of(with_powers_of_ten(line)) for line in run.manifest["understood"]],
        "warnings": [wording.of(line) for line in warnings],
        "caveat": IDEAL_SPHERES,
    }


def ratios(text: str) -> dict[str, Any]:
    """The study's first case at the paper's five ratios of the growth rates; or the reason `why` they cannot differ."""
    settings = quick(content_of(text), most_cases=1)[0]
    if settings.get("particle"):
        return {"why": "This particle is given as it is and not grown, so growth rates change nothing."}
    settings["sweep"] = {key: values for key, values in settings["sweep"].items() if target_of({}, key)[0] != RATIOS}
    run = simulated(settings | {"growth": (settings.get("growth") or {}) | {"ratios": _PAPER_RATIOS}})
    spectra = run.columns("spectra")["absorbance_per_cm"].reshape(len(run.rows), -1)  # a row for each ratio
    if np.ptp(spectra, axis=0).max() > _ALIKE * spectra.max():
        return {"cases": _cases(run)}
    gold = run.rows[0]["mean_gold_fraction"]
    if gold is not None and _TRACE < gold < 1 - _TRACE:
        cause = (
            "gold and silver never deposit at the same time here. Add both salts before one wait to see them compete"
        )
    else:
        cause = "only one metal deposits here, and the ratio compares silver's rate with gold's"
    return {"why": f"The five ratios give the same spectrum: {cause}."}


def implied(text: str, path: Path) -> Any:
    """The value that the key at `path` must have to change nothing in the study of this YAML `text`, or else None.

    A table of recipes stands for the dotted keys of its columns.
    """
    *way, key = path
    if key == RECIPES and (table := value_at(in_full(STUDY, content_of(text)), path)):
        return sorted(swept_keys({RECIPES: table}))
    settings = _without(content_of(text), "sweep", "fit", "design")
    with collected_warnings():  # the preview gives them
        if key in AMOUNTS:
            return converted_amount(first_case(prepared(settings)), dotted(tuple(way)), key)
        study = load_study([], settings)
        if way[-1:] == ["add"] and key in ("volume_mL", "mass_mg", "amount_umol"):
            return next(getattr(one, key) for one in additions(first_case(study)) if one.key == dotted(tuple(way)))
    holder = value_at(_plain(study), tuple(way)) or {}
    volume_mL = holder.get("volume_mL")
    match key:
        case "final_diameter_nm" if holder.get("final_radius_nm"):
            return 2 * holder["final_radius_nm"]
        case "final_radius_nm" if holder.get("final_diameter_nm"):
            return holder["final_diameter_nm"] / 2
        case "over_s" if volume_mL and holder["rate_mL_per_min"]:
            return 60 * volume_mL / holder["rate_mL_per_min"]
        case "rate_mL_per_min" if volume_mL and holder["over_s"]:
            return 60 * volume_mL / holder["over_s"]
    return holder.get(key)


def quick(settings: Mapping[str, Any], most_cases: int = _MOST_CASES) -> tuple[dict[str, Any], list[str]]:
    """The study's keys without fit and design, quick enough to follow a slider, and a remark on what is left out."""
    own = _without(settings, "fit", "design")
    if isinstance(optics := own.get("optics") or {}, dict):
        own["optics"] = {"tolerance": _TOLERANCE} | optics
    own["sweep"] = sweep = own.get("sweep") or {}
    if not sweep:
        listed = value_at(own, ("growth", "ratios"))
        if isinstance(listed, list) and len(listed) > _MOST_CASES:
            raise wrong_key("growth.ratios", f"the page draws up to {_MOST_CASES}. List fewer, or press Run.")
        return own, []
    with collected_warnings():  # the simulation gives them
        if all(point.number <= most_cases for point, _ in expand(load_study([], own))):
            return own, []
    own["sweep"] = {key: _first(values) for key, values in sweep.items() if key != RECIPES}
    remark = f"sweep: the page draws up to {_MOST_CASES} cases, so it shows the first value of each number alone."
    if RECIPES in sweep:
        remark += " It leaves out the table of recipes."
    return own, [f"{remark} Run computes all cases."]


def simulated(settings: Mapping[str, Any]) -> RunInMemory:
    """The results of the study with these keys. Its warnings are in them, and are not printed."""
    with collected_warnings():
        return computed(settings)


def _cases(run: RunInMemory) -> list[dict[str, Any]]:
    rows = described_rows(run)
    labels = case_labels(rows, ["ratio", *spoken_keys(run, run.swept).values()])
    cases = details(run, rows, share_of_moments=1)
    return [cases[row["case"]] | {"label": titled(label, row)} for row, label in zip(rows, labels, strict=True)]


def _without(settings: Mapping[str, Any], *blocks: str) -> dict[str, Any]:
    return {key: value for key, value in settings.items() if key not in blocks}


def _first(values: Any) -> Any:
    """The first of a swept key's `values`, which are a list or a range."""
    if isinstance(values, dict):
        return [values.get("start")]
    return values[:1] if isinstance(values, list) else values


def _plain(value: Any) -> Any:
    """A validated study with all that its keys imply, which a dump leaves out."""
    if isinstance(value, Block | dict):
        return {key: _plain(item) for key, item in (value if isinstance(value, dict) else vars(value)).items()}
    return [_plain(item) for item in value] if isinstance(value, tuple) else value
