"""A whole study. Each block's keys are in the file of its topic; docs/study.md explains them all."""

from typing import Annotated, Any, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_serializer, model_validator

from nanoalloy.study.axes import swept_keys
from nanoalloy.study.case import RECIPE_BLOCKS
from nanoalloy.study.fields import Block, Count, Maybe, lower_case, with_numbers
from nanoalloy.study.inverse import Design, Fit
from nanoalloy.study.optical import Optics
from nanoalloy.study.particle import Ageing, Particle
from nanoalloy.study.protocol import Protocol
from nanoalloy.study.reactor import BATCH, Reactor
from nanoalloy.study.recipe import Growth, Nucleation, Precursors, Seeds

FORMAT = 1


class Paper(Block):
    resolution: Annotated[Count, Field(le=4)] = 1


def _readable(version: int) -> int:
    if version > FORMAT:
        raise ValueError(f"this release reads studies up to format {FORMAT}, not {version}. Upgrade nanoalloy")
    return version


class Study(Block):
    format: Annotated[Count, AfterValidator(_readable)] = FORMAT
    output: Annotated[str, Field(min_length=1)] = "results"
    seeds: Seeds = Field(default_factory=Seeds)
    precursors: Precursors = Field(default_factory=Precursors)
    nucleation: Nucleation = Field(default_factory=Nucleation)
    growth: Growth = Field(default_factory=Growth)
    protocol: Maybe[Protocol] = None
    reactor: Maybe[Reactor] = None
    particle: Maybe[Particle] = None
    ageing: Maybe[Ageing] = None
    optics: Optics = Field(default_factory=Optics)
    sweep: Annotated[dict[str, Any], BeforeValidator(lambda value: with_numbers(value or {}))] = Field(
        default_factory=dict
    )
    batch_cases: Maybe[Count] = None
    fit: Maybe[Fit] = None
    design: Maybe[Design] = None
    paper: Paper = Field(default_factory=Paper)

    @model_validator(mode="before")
    @classmethod
    def _batch_is_no_reactor(cls, raw: Any) -> Any:
        reactor = raw.get("reactor") if isinstance(raw, dict) else None
        if not isinstance(reactor, dict) or lower_case(reactor.get("kind")) != BATCH:
            return raw
        if not (isinstance(raw.get("sweep"), dict) and "reactor.kind" in swept_keys(raw["sweep"])):
            return raw | {"reactor": None}
        # The swept kinds need the block's other keys.
        kind = "measured" if reactor.get("file") else "plug" if reactor.get("residence_time_s") else None
        return raw | {"reactor": kind and reactor | {"kind": kind}}

    @model_validator(mode="after")
    def _with_protocol_defaults(self) -> Self:
        """A protocol is one case, unless ratios are given."""
        if self.protocol is None or self.particle is not None:
            return self
        return self._implying(
            precursors=self.precursors.in_protocol(), growth=Growth(**{"ratios": 1} | self.growth.given())
        )

    @model_serializer(mode="wrap")
    def _as_it_loads(self, dump: Any) -> Any:
        """Leaves out what would change the study if it were written, and so counted as given."""
        written = dump(self)
        if "optics" in written and "optics.preset" in swept_keys(self.sweep):
            written["optics"] = self.optics.left_to_preset(written["optics"])
        return {key: value for key, value in written.items() if not (self.particle and key in RECIPE_BLOCKS)}
