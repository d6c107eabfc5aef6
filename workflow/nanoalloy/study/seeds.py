"""The keys of a sol: `seeds`, and the `particles` of a stock."""

import math
import re
from collections.abc import Mapping
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import BeforeValidator, Field, model_serializer, model_validator

from nanoalloy.study.fields import (
    Choice,
    Fraction,
    Maybe,
    NonNegative,
    Number,
    Positive,
    Spread,
    is_nothing,
    lower_case,
)
from nanoalloy.study.files import SizesFile, SpectrumFile, as_file
from nanoalloy.study.quantities import NUMBER, as_share, in_unit
from nanoalloy.study.refusals import Refusal

SIZES = ("radius_nm", "diameter_nm")
FINAL_SIZES = ("final_radius_nm", "final_diameter_nm")
AMOUNTS = ("number_per_mL", "metal_mM", "particles_nM", "peak_absorbance", "spectrum")

_USUAL_SPREAD = 0.1
_PLUS_MINUS = re.compile(r"±|\+/?-(?=\s*[\d.])")
_MEAN_AND_DEVIATION = re.compile(rf"\(?\s*({NUMBER})\s*([^\W\d]*)\s*±\s*({NUMBER})\s*\)?\s*(%|[^\W\d]*)")
_BUMP_HALF_WIDTH_PER_DEVIATION = math.sqrt(8)  # the variance of u under (1 − u²)^(5/2) is 1/8


class SolSpectrum(SpectrumFile):
    """A spectrum of the sol, which was measured over `path_cm` after it was diluted `dilution` times."""

    path_cm: Positive = 1.0
    dilution: Annotated[Number, Field(ge=1)] = 1.0


class Seeds(SizesFile):
    """`radius_nm` and `diameter_nm` both hold the size, whichever was given. What nobody gave is None."""

    alternatives = (SIZES, FINAL_SIZES, AMOUNTS)
    decides: ClassVar[Mapping[str, tuple[str, ...]]] = {
        "file": ("distribution",),
        "spread": ("distribution",),
        "distribution": ("spread",),
    }

    distribution: Maybe[Choice[Literal["single", "dirac", "lognormal", "normal", "bump", "table"]]] = None
    radius_nm: Maybe[Annotated[Number, Field(ge=0.01)]] = None
    diameter_nm: Maybe[Annotated[Number, Field(ge=0.02)]] = None
    spread: Maybe[Spread] = None
    gold_fraction: Maybe[Fraction] = None
    final_radius_nm: Maybe[Positive] = None
    final_diameter_nm: Maybe[Positive] = None
    final_diameter_at: Maybe[str] = None  # the name of the `measure` at which they have it; None for the end
    number_per_mL: Maybe[NonNegative] = None
    metal_mM: Maybe[NonNegative] = None
    particles_nM: Maybe[NonNegative] = None
    peak_absorbance: Maybe[NonNegative] = None
    spectrum: Annotated[Maybe[SolSpectrum], BeforeValidator(as_file)] = None
    found_from: Maybe[str] = None  # in a resolved study: the measurement behind the amount

    @model_validator(mode="before")
    @classmethod
    def _with_deviation(cls, raw: Any) -> Any:
        """15 ± 1.5 nm is a mean and a standard deviation, which become the distribution's centre and spread."""
        if not isinstance(raw, dict):
            return raw
        raw = cls.spelled(raw)
        for key in (key for key in (*SIZES, *FINAL_SIZES) if _has_deviation(raw.get(key))):
            if key in FINAL_SIZES:
                raise Refusal(key, "the spread of grown particles follows from growth.rate_spread. Give the mean alone")
            distribution = lower_case(raw.get("distribution"))
            if not is_nothing(raw.get("spread")) or distribution in ("single", "dirac", "table"):
                raise Refusal(key, "± gives the spread. Leave out `spread` and `distribution`, or the ±")
            try:
                centre_nm, spread = _centre_and_spread(raw[key], distribution)
            except ValueError as error:
                raise Refusal(key, str(error)) from None
            raw = raw | {key: centre_nm, "spread": spread}
        return raw

    @model_validator(mode="after")
    def _complete(self) -> Self:
        distribution = self.distribution or ("table" if self.file else "single" if self.spread is None else "lognormal")
        if (distribution == "table") != (self.file is not None):
            raise ValueError("`distribution: table` and `file` go together. Give both, or neither")
        if distribution == "bump" and self.spread == 1:
            raise Refusal("spread", "a bump that wide reaches a radius of zero. Give less than 1")
        self._implying(distribution=distribution)
        if self.spread is None and distribution in ("lognormal", "normal", "bump"):
            self._implying(spread=_USUAL_SPREAD)
        if self.diameter_nm is not None and "radius_nm" not in self.model_fields_set:
            return self._implying(radius_nm=self.diameter_nm / 2)
        return self._implying(diameter_nm=self.radius_nm and 2 * self.radius_nm)

    @model_serializer(mode="wrap")
    def _one_size(self, dump: Any) -> Any:
        written = dump(self)
        is_by_diameter = "diameter_nm" in self.model_fields_set or self.radius_nm is None
        written.pop("radius_nm" if is_by_diameter else "diameter_nm", None)
        return written

    def kept_beside(self, changes: Mapping[str, Any]) -> dict[str, Any]:
        kept = super().kept_beside(changes)
        has_deviation = any(_has_deviation(changes.get(key)) for key in SIZES)
        if self.spread is None and self.distribution != "table" and ("spread" in changes or has_deviation):
            kept.pop("distribution", None)  # a resolved study writes `single` for want of a spread
        if has_deviation:
            kept.pop("spread", None)
        if any(key in changes for key in AMOUNTS):
            kept.pop("found_from", None)
        if any(not is_nothing(changes.get(key)) for key in AMOUNTS):
            for key in (*FINAL_SIZES, "final_diameter_at"):
                kept.pop(key, None)
        return kept

    @property
    def amount_key(self) -> str | None:
        """The key that gives the amount outright. Where there is one, a final size does not count."""
        for key in AMOUNTS:
            if getattr(self, key) is not None:
                return key
        return None

    @property
    def final_size_key(self) -> str | None:
        """The key of the final size, if that sets the number of seeds."""
        if self.amount_key or not (self.final_radius_nm or self.final_diameter_nm):
            return None
        return "final_radius_nm" if self.final_radius_nm else "final_diameter_nm"

    @property
    def final_size_nm(self) -> float:
        """The diameter that either key of the final size gives; 0 if there is none."""
        return self.final_diameter_nm or 2 * (self.final_radius_nm or 0.0)

    @property
    def has_particles(self) -> bool:
        amount = self.amount_key
        return bool(getattr(self, amount) if amount else self.final_radius_nm or self.final_diameter_nm)

    @property
    def has_size(self) -> bool:
        return self.radius_nm is not None or self.distribution == "table"

    @property
    def is_described(self) -> bool:
        """Whether anything is said of what the particles are like."""
        return self.has_size or self.spread is not None or self.gold_fraction is not None

    @property
    def is_one_pot(self) -> bool:
        """Whether only the final size is known, so that growth starts from nuclei of the overall composition."""
        return self.final_size_key is not None and not self.is_described

    @property
    def is_one_size(self) -> bool:
        return self.distribution != "table" and (self.distribution in ("single", "dirac") or self.spread == 0)


def _has_deviation(value: Any) -> bool:
    return isinstance(value, str) and bool(_PLUS_MINUS.search(value))


def _centre_and_spread(text: str, distribution: Any) -> tuple[float, float]:
    if not (match := _MEAN_AND_DEVIATION.fullmatch(_PLUS_MINUS.sub("±", text).strip())):
        raise ValueError(f"{text!r:.60} cannot be read. Write a mean and a standard deviation, as 15 ± 1.5 nm")
    mean, mean_unit, deviation, deviation_unit = match.groups()
    is_relative = deviation_unit == "%"
    mean_unit = mean_unit or ("" if is_relative else deviation_unit) or "nm"
    if (mean_nm := in_unit(f"{mean} {mean_unit}", "nm")) <= 0:
        raise ValueError(f"{text!r:.60} has no size. Give a mean above zero")
    if is_relative:
        relative = as_share(f"{deviation} %")
    else:
        relative = in_unit(f"{deviation} {deviation_unit or mean_unit}", "nm") / mean_nm
    if not 0 <= relative <= 1:
        raise ValueError(f"{text!r:.60} is too broad. Give a standard deviation from zero to the mean")
    if distribution == "normal":
        return mean_nm, relative
    if distribution == "bump":
        return mean_nm, _BUMP_HALF_WIDTH_PER_DEVIATION * relative
    # A lognormal distribution has mean = median · exp(σ²/2) and (deviation / mean)² = exp(σ²) − 1.
    return mean_nm / math.sqrt(1 + relative**2), math.sqrt(math.log1p(relative**2))
