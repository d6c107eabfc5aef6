"""The plan of a run: which file holds which case's step. Jobs read it, so they never re-read the study."""

import json
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from nanoalloy.study.schema import Study
from nanoalloy.study.sweep import Point

CACHE = ".cache"

# What is made from many cases at once, and the function that fills its folder.
PRODUCTS = {
    "tables": "nanoalloy.results.writing:write_tables",
    "overview": "nanoalloy.figures.drawing:draw_overview",
    "cases": "nanoalloy.figures.drawing:draw_cases",
    "fit": "nanoalloy.inverse.fit_files:write_fit",
    "design": "nanoalloy.inverse.design_files:write_design",
    "paper": "nanoalloy.paper.writing:write_paper",
    "report": "nanoalloy.report.page:write_report",
}


@dataclass(frozen=True)
class Entry:
    """A case with its key at each step, or with the reason why it is not computed."""

    point: Point
    keys: dict[str, str]
    refusal: str | None


@dataclass(frozen=True)
class Plan:
    """`batches` maps step → batch → keys, and `products` each product to its key. Paths are from `output`."""

    study: Study
    cases: list[Entry]
    batches: dict[str, dict[str, list[str]]]
    warnings: list[str]
    products: dict[str, str] = field(default_factory=dict)

    @property
    def output(self) -> Path:
        return Path(self.study.output)

    @cached_property
    def _batch_by_key(self) -> dict[str, str]:
        return {key: name for batches in self.batches.values() for name, keys in batches.items() for key in keys}

    @cached_property
    def case_by_key(self) -> dict[str, Entry]:
        """One of the cases that share a key."""
        return {key: entry for entry in self.cases for key in entry.keys.values()}

    def batch_of(self, step: str, key: str) -> str:
        return batch_file(step, self._batch_by_key[key])

    def folder(self, product: str) -> str:
        return product_folder(product, self.products[product])

    def to_json(self) -> str:
        cases = [(entry.point.values, entry.keys, entry.refusal) for entry in self.cases]
        return json.dumps([self.study.model_dump(mode="json"), cases, self.batches, self.warnings, self.products])

    @classmethod
    def from_json(cls, text: str) -> "Plan":
        study, cases, *rest = json.loads(text)
        entries = [Entry(Point(number, values), *more) for number, (values, *more) in enumerate(cases, 1)]
        return cls(Study.model_validate(study), entries, *rest)


def batch_file(step: str, batch: str) -> str:
    return f"{CACHE}/{step}/{batch}.zip"


def product_folder(product: str, key: str) -> str:
    return f"{CACHE}/products/{product}-{key}"


def published_file(key: str) -> str:
    return f"{CACHE}/published/{key}.json"
