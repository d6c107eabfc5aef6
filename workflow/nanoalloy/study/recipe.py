"""The keys of a recipe: seeds, precursors, nucleation and growth."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_serializer, model_validator

from nanoalloy import limits
from nanoalloy.study.fields import Block, Choice, Count, Fraction, Maybe, NonNegative, Number, Positive, Several
from nanoalloy.study.files import SizesFile

METALS = {"au": "Au", "gold": "Au", "ag": "Ag", "silver": "Ag"}


class Seeds(SizesFile):
    """`radius_nm` and `diameter_nm` both hold the size, whichever was given."""

    alternatives = (("radius_nm", "diameter_nm"), ("number_per_mL", "metal_mM"))

    distribution: Choice[Literal["dirac", "lognormal", "normal", "bump", "table"]] = "dirac"
    radius_nm: Annotated[Number, Field(ge=0.01)] = 0.5
    diameter_nm: Annotated[Number, Field(ge=0.02)] = 1.0
    spread: Annotated[NonNegative, Field(le=1)] = 0.1
    gold_fraction: Fraction = 0.5
    final_radius_nm: Positive = 7.0
    number_per_mL: Maybe[NonNegative] = None
    metal_mM: Maybe[NonNegative] = None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if (self.distribution == "table") != (self.file is not None):
            raise ValueError("`distribution: table` and `file` go together. Give both, or neither")
        if "diameter_nm" in self.model_fields_set:
            return self._implying(radius_nm=self.diameter_nm / 2)
        return self._implying(diameter_nm=2 * self.radius_nm)

    @model_serializer(mode="wrap")
    def _one_size(self, dump: Any) -> Any:
        written = dump(self)
        written.pop("radius_nm" if "diameter_nm" in self.model_fields_set else "diameter_nm", None)
        return written


class Feed(Block):
    start_s: NonNegative = 0.0
    stop_s: NonNegative
    mM_per_s: NonNegative

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.stop_s <= self.start_s:
            raise ValueError(f"stop_s ({self.stop_s:g}) is not after start_s ({self.start_s:g}). Make it later")
        return self


class Precursor(Block):
    concentration_mM: NonNegative = 0.125
    solubility_mM: NonNegative = 0.0
    order: Annotated[Positive, Field(le=10)] = 1.0
    reduction_per_s: Maybe[Positive] = None
    feed: Annotated[Several[Feed], Field(max_length=limits.FEEDS)] = ()


class Precursors(Block):
    Au: Precursor = Field(default_factory=Precursor)
    Ag: Precursor = Field(default_factory=Precursor)

    def in_protocol(self) -> "Precursors":
        """A flask starts with no metal dissolved, unless a concentration is given."""
        return Precursors(**{name: Precursor(**{"concentration_mM": 0} | metal.given()) for name, metal in self})


class Nucleation(Block):
    rate_per_mL_s: NonNegative = 0.0
    order: Annotated[NonNegative, Field(le=20)] = 2.0
    radius_nm: Annotated[Number, Field(ge=0.01)] = 0.5


class Growth(Block):
    rate_nm_per_s: NonNegative = 1.0
    ratios: Annotated[Several[NonNegative], Field(min_length=1, max_length=limits.CASES)] = (0.2, 0.5, 1.0, 2.0, 5.0)
    size_exponent: Annotated[Number, Field(ge=-20, le=20)] = -1.0
    conversion: Annotated[Positive, Field(le=1)] = 0.9999
    end_time_s: Maybe[NonNegative] = None
    method: Choice[Literal["exact", "algorithm1"]] = "exact"
    steps: Annotated[Count, Field(le=limits.ALGORITHM1_STEPS)] = 10_000

    @field_validator("ratios")
    @classmethod
    def _distinct(cls, ratios: tuple[float, ...]) -> tuple[float, ...]:
        if len(set(ratios)) < len(ratios):
            raise ValueError("a ratio is listed twice. List each once, with a point for decimals")
        return ratios

    @model_validator(mode="after")
    def _reachable(self) -> Self:
        if self.end_time_s is None and self.conversion > 1 - 1e-12:
            raise ValueError("a conversion of 1 is never reached. Give 0.9999 or so, or an end_time_s")
        return self
