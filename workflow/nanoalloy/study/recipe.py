"""The keys of a recipe: precursors, nucleation, growth and the reactor."""

from collections.abc import Mapping
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import BeforeValidator, Field, field_validator, model_validator

from nanoalloy import limits
from nanoalloy.study.fields import Block, Choice, Count, Maybe, NonNegative, Number, Positive, Several, is_nothing
from nanoalloy.study.files import TracerFile
from nanoalloy.study.quantities import as_share
from nanoalloy.study.refusals import Refusal

METALS = {"au": "Au", "gold": "Au", "ag": "Ag", "silver": "Ag"}
BATCH = "batch"  # as a kind of reactor: none at all
FINAL_SPREAD = 0.09  # the relative spread of sizes in which long growth ends, from scripts/calibrate_preset.py


class Feed(Block):
    """Metal that comes in at an even rate, without a volume."""

    start_s: NonNegative = 0.0
    stop_s: NonNegative
    mM_per_s: NonNegative


class Precursor(Block):
    """One dissolved metal."""

    concentration_mM: NonNegative = 0.0
    solubility_mM: NonNegative = 0.0
    order: Annotated[Positive, Field(le=10)] = 1.0
    reduction_per_s: Maybe[Positive] = None
    feed: Annotated[Several[Feed], Field(max_length=limits.FEEDS)] = ()


class Precursors(Block):
    """Both dissolved metals."""

    Au: Precursor = Field(default_factory=Precursor)
    Ag: Precursor = Field(default_factory=Precursor)


class Nucleation(Block):
    """How fast new particles are born."""

    rate_per_mL_s: NonNegative = 0.0
    order: Annotated[NonNegative, Field(le=20)] = 2.0
    radius_nm: Annotated[Number, Field(ge=0.01)] = 0.5


def default_rate_spread(size_exponent: float, final_spread: float = FINAL_SPREAD) -> float:
    """`growth.rate_spread` σ, for growth at dr/dt ∝ rⁿ, where n is `size_exponent`.

    Long growth ends with a relative spread of σ/(1 − n), so σ = `final_spread`·(1 − n). From n = 1 on, growth no longer
    narrows the seeds' own spread, and measured sols call for none on top of it: σ is 0.
    """
    return round(final_spread * max(1 - size_exponent, 0.0), 12)


class Growth(Block):
    """Without a rate, growth is fast. Where `rate_spread` is left out, it is the one calibrated for the exponent."""

    decides: ClassVar[Mapping[str, tuple[str, ...]]] = {"size_exponent": ("rate_spread",)}

    rate_nm_per_s: Maybe[NonNegative] = None
    ratios: Annotated[Several[NonNegative], Field(min_length=1, max_length=limits.CASES)] = (1.0,)
    size_exponent: Annotated[Number, Field(ge=-20, le=20)] = -1.0
    rate_spread: Annotated[NonNegative, Field(le=2), BeforeValidator(as_share)] = default_rate_spread(-1.0)
    conversion: Annotated[Positive, Field(le=1)] = 0.9999
    end_time_s: Maybe[NonNegative] = None
    method: Choice[Literal["exact", "algorithm1"]] = "exact"
    steps: Annotated[Count, Field(le=limits.ALGORITHM1_STEPS)] = 10_000

    @model_validator(mode="before")
    @classmethod
    def _null_is_left_out(cls, raw: Any) -> Any:
        if not isinstance(raw, dict):
            return raw
        return {key: value for key, value in raw.items() if key != "rate_spread" or not is_nothing(value)}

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

    @model_validator(mode="after")
    def _with_calibrated_spread(self) -> Self:
        is_given = "rate_spread" in self.model_fields_set
        return self if is_given else self._implying(rate_spread=default_rate_spread(self.size_exponent))


class Reactor(TracerFile):
    """`measured` reads the file and the other kinds the residence time. A sweep of `kind` may need both."""

    kind: Choice[Literal["plug", "laminar", "stirred", "measured"]] = "plug"
    residence_time_s: Maybe[Positive] = None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        needed = "file" if self.kind == "measured" else "residence_time_s"
        if getattr(self, needed) is None:
            raise Refusal(needed, f"it is missing, and a {self.kind} reactor needs it. Add it")
        return self
