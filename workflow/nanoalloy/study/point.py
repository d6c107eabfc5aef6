"""A case's place in a sweep. It needs no schema, so a job that only labels cases does not load one."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

RATIO = "growth.ratio"


@dataclass(frozen=True)
class Point:
    """A case's place in the sweep. `values` holds its ratio, each swept key, and a recipe's name, if it has them."""

    number: int
    values: dict[str, Any]

    def columns(self) -> dict[str, Any]:
        """The cells with which each of this case's rows starts. A given particle's ratio is None."""
        swept = {key: json.dumps(v) if isinstance(v, list | dict) else v for key, v in self.values.items()}
        return {"case": self.number, "ratio": swept.pop(RATIO, None), **swept}

    def __str__(self) -> str:
        return case_in_words(self.columns())


def case_in_words(columns: Mapping[str, Any]) -> str:
    """From the cells with which a case's rows start."""
    has_ratio = str(columns.get("ratio")) not in ("None", "", "nan")
    shown = [f"{key} = {value}" for key, value in columns.items() if key != "case" and (has_ratio or key != "ratio")]
    return f"case {columns['case']}" + (f" ({', '.join(shown)})" if shown else "")
