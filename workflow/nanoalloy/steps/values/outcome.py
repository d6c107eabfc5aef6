"""What any step gives for one case."""

from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Outcome:
    """A step's value or why there is none, with the warnings of this step and those before it."""

    value: Any = None
    failure: str | None = None
    warnings: list[str] = field(default_factory=list)
