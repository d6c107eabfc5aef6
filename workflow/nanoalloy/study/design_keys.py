"""The keys of `design`."""

from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Discriminator, Field, Tag, model_validator

from nanoalloy.columns import SUMMARY_NUMBERS
from nanoalloy.study.fields import Block, Choice, Count, Fraction, Maybe, Positive
from nanoalloy.study.files import SpectrumFile, TableFile, as_file, name_or_tables
from nanoalloy.study.fit_keys import Free
from nanoalloy.study.quantities import stem_and_unit
from nanoalloy.study.refusals import Refusal


class Target(Block):
    """What a design is to reach. All that is given must be reached at once."""

    peak_nm: Maybe[Positive] = None
    fwhm_nm: Maybe[Positive] = None
    dipole_peak_nm: Maybe[Positive] = None
    half_width_nm: Maybe[Positive] = None
    mean_diameter_nm: Maybe[Positive] = None
    shell_thickness_nm: Maybe[Positive] = None
    colour_hex: Annotated[str, Field(pattern="^#?[0-9a-fA-F]{6}$")] | None = None
    spectrum: Annotated[Maybe[SpectrumFile], BeforeValidator(as_file)] = None
    composition: Annotated[
        Maybe[
            Annotated[
                Annotated[Choice[Literal["uniform"]], Tag("<name>")] | Annotated[TableFile, Tag("<tables>")],
                Discriminator(name_or_tables),
            ]
        ],
        BeforeValidator(as_file),
    ] = None
    gold_fraction: Maybe[Fraction] = None

    @model_validator(mode="after")
    def _fraction_has_its_shell(self) -> Self:
        if self.gold_fraction is not None and self.composition != "uniform":
            raise ValueError("gold_fraction goes with `composition: uniform`. Add that, or leave it out")
        return self


_AIMS = [key for key in Target.model_fields if key != "gold_fraction"]
_AMERICAN = {"maximize": "maximise", "minimize": "minimise"}


def _number_of_summary(written: str) -> str:
    """A column's name, from one in any capitals and with or without its unit."""
    typed = written.strip().lower().replace(" ", "_")
    for name in SUMMARY_NUMBERS:
        if typed in (name.lower(), stem_and_unit(name)[0].lower()):
            return name
    raise ValueError(f"{written!r:.60} is no number of the summary. Choose from {', '.join(SUMMARY_NUMBERS)}")


SummaryNumber = Annotated[str, AfterValidator(_number_of_summary)]


class Design(Block):
    """The keys that are `free` to reach a `target`, to make a number of the summary highest or lowest, or both."""

    alternatives = (("maximise", "minimise"),)

    free: Annotated[Free, Field(min_length=1)]
    target: Target = Field(default_factory=Target)
    maximise: Maybe[SummaryNumber] = None
    minimise: Maybe[SummaryNumber] = None
    starts: Annotated[Count, Field(le=200)] = 8

    @classmethod
    def spelled(cls, raw: dict[Any, Any]) -> dict[Any, Any]:
        british = {key if _AMERICAN.get(key) in raw else _AMERICAN.get(key, key): value for key, value in raw.items()}
        return super().spelled(british)

    @model_validator(mode="after")
    def _asks_one_question(self) -> Self:
        if not self.aims and self.optimised is None:
            raise Refusal(
                "target",
                f"it is empty. Give one or more of {', '.join(_AIMS)}; a colour in quotes, as '#c04060'. "
                "Or name a number of the summary under `maximise` or `minimise`",
            )
        if self.optimised in self.aims:
            raise Refusal(f"target.{self.optimised}", f"that is also what you {self.verb}. Keep one of the two")
        return self

    @property
    def aims(self) -> list[str]:
        """The keys of the target that are given."""
        return [key for key in _AIMS if getattr(self.target, key)]

    @property
    def optimised(self) -> str | None:
        """The column of the summary that is to be highest or lowest."""
        return self.maximise or self.minimise

    @property
    def verb(self) -> str:
        """The key that names `optimised`."""
        return "maximise" if self.maximise else "minimise"
