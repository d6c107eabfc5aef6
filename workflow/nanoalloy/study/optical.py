"""The keys of `optics` (the metal's constants, what surrounds it, and the wavelengths) and of `application`."""

import math
from typing import Annotated, Any, ClassVar, Literal, Self

import numpy as np
from pydantic import AfterValidator, BeforeValidator, Discriminator, Field, Tag, model_validator

import optics
from nanoalloy import limits
from nanoalloy.study.fields import Block, Choice, Maybe, NonNegative, Number, Positive, Several, lower_case
from nanoalloy.study.files import ConstantsFile, name_or_tables
from nanoalloy.study.recipe import METALS

HOLLOW = "medium"  # as the index of a core: whatever surrounds the particle fills it too

# What each `optics.preset` stands for: defaults for other keys of `optics`. They were calibrated on measured
# sols, by scripts/calibrate_preset.py.
PRESETS: dict[str, dict[str, Any]] = {
    "colloid": {
        "material": "rioux",
        "surface_damping": 0.75,
        "extra_damping_eV": {"Au": 0.14, "Ag": 0.43},
        "surface_screening_nm": 0.18,
    },
}


class Wavelengths(Block):
    """The grid on which spectra are given, in nm."""

    unit = "nm"

    start: Positive = 300.0
    stop: Positive = 800.0
    step: Positive = 1.0

    @model_validator(mode="after")
    def _sensible(self) -> Self:
        if self.start < 20:
            raise ValueError(f"a start of {self.start:g} looks like µm. Give nm, as {1000 * self.start:g}")
        if self.stop < self.start:
            raise ValueError(f"stop ({self.stop:g}) is below start ({self.start:g}). Give both in nm, ascending")
        if (self.stop - self.start) / self.step >= limits.WAVELENGTHS:
            raise ValueError(f"that is more than the limit of {limits.WAVELENGTHS} wavelengths. Take a larger step")
        return self


def grid_size(wavelengths: Wavelengths) -> int:
    """How many wavelengths there are."""
    return math.ceil((wavelengths.stop - wavelengths.start) / wavelengths.step - 1e-6) + 1


def grid_nm(wavelengths: Wavelengths) -> np.ndarray:
    """The wavelengths. Both ends are included, so the last step may be shorter."""
    whole_steps = np.arange(grid_size(wavelengths) - 1)
    return np.append(np.round(wavelengths.start + wavelengths.step * whole_steps, 9), wavelengths.stop)


def _name_or_index(value: Any) -> str:
    is_name = isinstance(value, str) and value.strip()[:1].isalpha() and value.lower() not in ("nan", "inf")
    return "<name>" if is_name else "<index>"


def _known_medium(written: str, names: tuple[str, ...] = optics.MEDIA) -> str:
    def letters(text: str) -> str:
        return "".join(filter(str.isalnum, text.lower()))

    for name in names:
        if letters(name) == letters(written):
            return name
    raise ValueError(f"{written!r:.60} is not known. Give a refractive index, or one of {', '.join(names)}")


def _known_filling(written: str) -> str:
    return _known_medium(written, (HOLLOW, *optics.MEDIA))


def _known_preset(name: str) -> str:
    if name not in PRESETS:
        raise ValueError(f"{name!r:.60} is not known. Give {', '.join(PRESETS)}, or null for none")
    return name


_Number = Annotated[Number, Field(ge=1, le=5), Tag("<index>")]
Index = Annotated[Annotated[str, AfterValidator(_known_medium), Tag("<name>")] | _Number, Discriminator(_name_or_index)]
CoreIndex = Annotated[
    Annotated[str, AfterValidator(_known_filling), Tag("<name>")] | _Number, Discriminator(_name_or_index)
]


class Coating(Block):
    """A clear layer around each particle."""

    thickness_nm: NonNegative
    index: Index


class ExtraDamping(Block):
    """The damping in eV that is added for each pure metal. One number stands for both."""

    unit = "eV"

    Au: Annotated[NonNegative, Field(le=10)] = 0.0
    Ag: Annotated[NonNegative, Field(le=10)] = 0.0

    @model_validator(mode="before")
    @classmethod
    def _for_each_metal(cls, value: Any) -> Any:
        if isinstance(value, dict):
            by_symbol = {METALS.get(str(name).lower(), name): item for name, item in value.items()}
            if len(by_symbol) < len(value):
                raise ValueError("a metal is given twice, in different spellings. Keep one")
            return by_symbol
        return value if value is None or isinstance(value, cls) else {"Au": value, "Ag": value}


class Optics(Block):
    """How spectra are computed. What a preset sets is filled in, but only the keys that were given count as set."""

    decides: ClassVar = {"preset": tuple({key: None for preset in PRESETS.values() for key in preset})}

    preset: Maybe[Choice[Annotated[str, AfterValidator(_known_preset)]]] = "colloid"
    material: Annotated[
        Annotated[Literal["mcpeak", "rioux", "mcpeak-linear"], Tag("<name>")]
        | Annotated[Several[ConstantsFile], Field(min_length=1, max_length=101), Tag("<tables>")],
        Discriminator(name_or_tables),
        BeforeValidator(lower_case),
    ] = "mcpeak"
    medium: Index = "water"
    coating: Annotated[Several[Coating], Field(max_length=limits.SHELLS)] = ()
    aspect_ratio: Annotated[Number, Field(ge=1, le=3)] = 1.0
    surface_damping: Annotated[NonNegative, Field(le=100)] = 0.0
    extra_damping_eV: ExtraDamping = Field(default_factory=ExtraDamping)
    surface_screening_nm: Annotated[NonNegative, Field(le=2)] = 0.0
    wavelength_nm: Wavelengths = Field(default_factory=Wavelengths)
    times_s: Annotated[Several[NonNegative], Field(max_length=limits.TIMES)] = ()
    tolerance: Annotated[Number, Field(ge=1e-9, le=0.01)] = 1e-6

    @model_validator(mode="after")
    def _with_preset(self) -> Self:
        preset = PRESETS[self.preset] if self.preset else {}
        implied = {key: value for key, value in preset.items() if key not in self.model_fields_set}
        implied["extra_damping_eV"] = ExtraDamping(**self.extra_damping_eV.given())
        for metal, damping_eV in preset.get("extra_damping_eV", {}).items():
            if metal not in self.extra_damping_eV.model_fields_set:
                implied["extra_damping_eV"]._implying(**{metal: damping_eV})
        return self._implying(**implied)


class Application(Block):
    """It asks for the near field and for the sensitivity to the medium.

    Without `laser_nm`, the light is at the peak. `distance_nm` counts from the outer surface, coatings included.
    """

    laser_nm: Maybe[Positive] = None
    distance_nm: NonNegative = 0.0


def asked_for(written: Any) -> Any:
    """The block's name alone asks for it, so it is switched off by a word, as `application: none`."""
    if written is False or lower_case(written) in ("none", "false", "no", "off"):
        return None
    return {} if written is None or written is True or lower_case(written) in ("", "true", "yes", "on") else written
