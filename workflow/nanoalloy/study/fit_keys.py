"""The keys of `fit`."""

from typing import Annotated, Any, Self

from pydantic import AfterValidator, BeforeValidator, Field, create_model, model_validator

from nanoalloy import limits
from nanoalloy.study.axes import RECIPES, swept_keys
from nanoalloy.study.fields import (
    Block,
    Count,
    Fraction,
    Maybe,
    NonNegative,
    Number,
    Positive,
    Several,
    lower_case,
    with_numbers,
)
from nanoalloy.study.files import SpectrumFile, TableFile, as_file
from nanoalloy.study.quantities import in_unit, unit_of

_AMOUNTS = ("particle.metal", "particle.number")  # however the unit is spelled


def _rising(pair: tuple[float, float]) -> tuple[float, float]:
    if not pair[0] < pair[1]:
        raise ValueError(f"{pair[0]:g} is not below {pair[1]:g}. Give [low, high]")
    return pair


def _in_their_units(free: Any) -> Any:
    if not isinstance(free, dict):
        return free or {}
    converted = {}
    for key, bounds in free.items():
        try:
            converted[key] = in_unit(bounds, unit_of(str(key)))
        except ValueError as error:
            raise ValueError(f"{key}: {error}") from None
    return converted


Interval = Annotated[tuple[Number, Number], AfterValidator(_rising)]
Free = Annotated[dict[str, Interval], Field(max_length=20), BeforeValidator(_in_their_units)]


def _single_values(differences: Any) -> Any:
    for key, value in differences.items() if isinstance(differences, dict) else ():
        if value is None or isinstance(value, list | dict):
            raise ValueError(f"{key} needs one number or name. Name the innermost key, as protocol.shell.volume")
    return with_numbers(differences or {})


# Python does not allow a field named `with` in a class's body.
_WITH: dict[str, Any] = {
    "with": (Annotated[dict[str, Any], BeforeValidator(_single_values)], Field(default_factory=dict))
}
_SpectrumWith = create_model("_SpectrumWith", __base__=SpectrumFile, __module__=__name__, **_WITH)


class FittedSpectrum(_SpectrumWith):  # type: ignore[misc, valid-type]
    """One sample, or with no `column` all samples of a file: a time series, or a flask for each row of `recipes`."""

    recipes: Annotated[Maybe[TableFile], BeforeValidator(as_file)] = None
    measure: Maybe[str] = None
    start_s: Maybe[NonNegative] = None
    interval_s: Maybe[Positive] = None

    @model_validator(mode="after")
    def _one_clock(self) -> Self:
        clocks = [key for key in ("time_s", "measure", "interval_s") if getattr(self, key) is not None]
        if len(clocks) > 1:
            raise ValueError(f"{clocks[0]} and {clocks[1]} both say when it was measured. Keep one")
        if self.start_s is not None and self.interval_s is None:
            raise ValueError("start_s goes with interval_s. Add that, or give time_s for a single spectrum")
        if self.interval_s is not None and self.column is not None:
            raise ValueError("interval_s is for a whole series. Leave column out, or give time_s instead")
        if self.interval_s is not None and self.recipes is not None:
            raise ValueError("interval_s makes the samples one series, and recipes makes each a flask. Keep one")
        return self

    @property
    def differences(self) -> dict[str, Any]:
        """The dotted keys of `with`: what was different in this flask."""
        return getattr(self, "with")

    def varied_keys(self) -> set[str]:
        """The keys in which its flasks differ from the study, by `with` or by the table of recipes."""
        return swept_keys(self.differences | ({RECIPES: self.recipes.given()} if self.recipes else {}))


class KnownErrors(Block):
    """One standard deviation of each error that a fit's intervals allow for. `none` sets all to zero."""

    wavelength_nm: Annotated[NonNegative, Field(le=50)] = 2.0
    height: Fraction = 0.02
    baseline: Fraction = 0.01
    constants: Annotated[NonNegative, Field(le=10)] = 1.0
    damping_eV: Annotated[NonNegative, Field(le=2)] = 0.1
    surface_damping: Annotated[NonNegative, Field(le=5)] = 0.35
    surface_screening_nm: Annotated[NonNegative, Field(le=1)] = 0.15
    aspect_ratio: Annotated[NonNegative, Field(le=1)] = 0.2
    spread: Annotated[NonNegative, Field(le=0.5)] = 0.15
    mixing_nm: Annotated[NonNegative, Field(le=5)] = 0.3
    shape: Fraction = 0.01

    @model_validator(mode="before")
    @classmethod
    def _all_or_none(cls, value: Any) -> Any:
        return dict.fromkeys(cls.model_fields, 0.0) if lower_case(value) == "none" else value


class Fit(Block):
    """The measured spectra, and the keys that are `free` to match them."""

    spectra: Annotated[
        Several[Annotated[FittedSpectrum, BeforeValidator(as_file)]], Field(max_length=limits.TIMES)
    ] = ()
    range_nm: Interval = (340.0, 750.0)
    path_cm: Positive = 1.0
    scale: Maybe[bool] = None
    baseline: bool = False
    free: Free = Field(default_factory=dict)
    errors: KnownErrors = Field(default_factory=KnownErrors)
    haiss_rule: bool = True
    starts: Annotated[Count, Field(le=200)] = 8

    def with_scale_settled(self, amount_is_stated: bool) -> "Fit":
        """A `scale` that was left out is fitted, unless the amount of particles is stated, free, or a flask's own."""
        if self.scale is not None:
            return self
        keys = set(self.free)
        for source in self.spectra:
            keys |= source.varied_keys()
        amount_is_varied = any(key.strip().lower().startswith(_AMOUNTS) for key in keys)
        return self.model_copy(update={"scale": not (amount_is_stated or amount_is_varied)})
