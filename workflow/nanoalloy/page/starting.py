"""What the page offers to start from: the usual questions, the examples, reagents for stocks, and a design's goals."""

import re
from pathlib import Path
from typing import Any

from nanoalloy import locations
from nanoalloy.columns import SUMMARY, SUMMARY_NUMBERS, USES
from nanoalloy.page.form import label_of
from nanoalloy.study.design_keys import Target
from nanoalloy.study.fields import keys_of
from nanoalloy.study.labels import capitalised
from nanoalloy.study.reagents import usual_reagents

STARTS = Path(__file__).with_name("starts")
_QUESTIONS = ("bottle", "one_pot", "shell", "empty")
_ROLES = {"gold": "Gold", "silver": "Silver", "reductant": "Reductants", "none": "Others"}
_END_OF_SENTENCE = re.compile(r"(?<=[a-z)]{4}[.?]) (?=[A-Z])")  # and not that of an abbreviation
_NO_SUBSTANCES = ("gold", "silver", "Au(III)", "Au(I)", "Ag(I)")


def studies() -> dict[str, Path]:
    """Each study to start from, by its name. Of the examples, these are the ones that need no file beside them."""
    examples = sorted(locations.EXAMPLES.glob("*/study.yaml"))
    own = {name: STARTS / f"{name}.yaml" for name in (*_QUESTIONS, "paper")}
    return own | {study.parent.name: study for study in examples if not any(study.parent.glob("*.csv"))}


def choices() -> dict[str, Any]:
    """The entries of the page's menus, which are the same for every study."""
    described = [_described(name, path) for name, path in studies().items()]
    reagents = [reagent for reagent in usual_reagents() if reagent.name not in _NO_SUBSTANCES]
    numbers = sorted((name for name in SUMMARY_NUMBERS if SUMMARY[name].is_listed), key=lambda name: name not in USES)
    return {
        "questions": described[: len(_QUESTIONS)],
        "examples": described[len(_QUESTIONS) :],
        "reagents": {title: [one.name for one in reagents if one.role == role] for role, title in _ROLES.items()},
        "targets": {key: label_of(key) for key in keys_of(Target) if key != "gold_fraction"},
        "numbers": {name: SUMMARY[name].label for name in numbers},
    }


def _described(name: str, path: Path) -> dict[str, str]:
    """By the first sentence of its opening comment. In the page's own studies, that starts with a title."""
    text = path.read_text("utf-8")
    opening = text.partition("\nformat:")[0]
    comment = " ".join(line.removeprefix("#").strip() for line in opening.splitlines())
    title, words = comment.split(": ", 1) if path.parent == STARTS else (name.replace("_", " "), comment)
    first_sentence = _END_OF_SENTENCE.split(words)[0]
    return {"name": name, "text": text, "title": capitalised(title), "words": capitalised(first_sentence)}
