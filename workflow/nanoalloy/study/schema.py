"""A whole study. Each block's keys are in the file of its topic; docs/study.md explains them all."""

from typing import Annotated, Any, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_serializer, model_validator

from nanoalloy.columns import OF_APPLICATION
from nanoalloy.study import format1
from nanoalloy.study.axes import swept_keys
from nanoalloy.study.case import FORMAT, for_reuse
from nanoalloy.study.design_keys import Design
from nanoalloy.study.fields import Block, Count, Maybe, lower_case, with_numbers
from nanoalloy.study.fit_keys import Fit
from nanoalloy.study.optical import Application, Optics, asked_for
from nanoalloy.study.particle import Ageing, Particle
from nanoalloy.study.protocol import Protocol, with_stocks_named
from nanoalloy.study.recipe import BATCH, Growth, Nucleation, Precursors, Reactor
from nanoalloy.study.seeds import AMOUNTS, Seeds
from nanoalloy.study.stocks import NamedStocks, Stocks


class Paper(Block):
    """The keys of the target `paper`."""

    resolution: Annotated[Count, Field(le=4)] = 1


def _readable(version: int) -> int:
    if version > FORMAT:
        raise ValueError(f"this release reads studies up to format {FORMAT}, not {version}. Upgrade nanoalloy")
    return version


class Study(Block):
    """All that a study file says, with the defaults of its format filled in."""

    format: Annotated[Count, AfterValidator(_readable)] = 1
    output: Annotated[str, Field(min_length=1)] = "results"
    seeds: Seeds = Field(default_factory=Seeds)
    precursors: Precursors = Field(default_factory=Precursors)
    nucleation: Nucleation = Field(default_factory=Nucleation)
    growth: Growth = Field(default_factory=Growth)
    stocks: NamedStocks = Field(default_factory=Stocks)
    protocol: Maybe[Protocol] = None
    reactor: Maybe[Reactor] = None
    particle: Maybe[Particle] = None
    ageing: Maybe[Ageing] = None
    optics: Optics = Field(default_factory=Optics)
    application: Annotated[Application | None, BeforeValidator(asked_for)] = None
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

    @model_validator(mode="before")
    @classmethod
    def _steps_know_the_stocks(cls, raw: Any) -> Any:
        if not (isinstance(raw, dict) and "protocol" in raw and isinstance(raw.get("stocks"), dict)):
            return raw
        return raw | {"protocol": with_stocks_named(raw["protocol"], [str(name).strip() for name in raw["stocks"]])}

    @model_validator(mode="after")
    def _with_defaults(self) -> Self:
        if self.format == 1:
            for name, block in vars(self).items():
                self._implying(**{name: format1.with_defaults(name, block, self.protocol, self.stocks)})
        if self.application is None and self.design and self.design.optimised in OF_APPLICATION:
            self._implying(application=Application())
        if self.fit is None:
            return self
        amount_is_stated = self.particle is None or bool(set(AMOUNTS) & self.particle.model_fields_set)
        return self._implying(fit=self.fit.with_scale_settled(amount_is_stated))

    @model_serializer(mode="wrap")
    def _for_reuse(self, dump: Any) -> Any:
        written = for_reuse(vars(self), dump(self), self.varied_keys())
        if self.application is None:  # the bare key would ask for it
            written.pop("application", None)
        return written

    def varied_keys(self) -> set[str]:
        """The dotted keys that are swept or free, or that differ between a fit's flasks, in lower case."""
        free = [key for block in (self.fit, self.design) if block for key in block.free]
        varied = swept_keys(self.sweep) | {key.lower() for key in free}
        for source in self.fit.spectra if self.fit else ():
            varied |= source.varied_keys()
        return varied
