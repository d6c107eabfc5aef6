"""The keys of `particle`, which gives the particles outright, and of `ageing`."""

from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Discriminator, Field, Tag, model_validator

from nanoalloy import limits
from nanoalloy.study.fields import Block, Fraction, Maybe, NonNegative, Number, Positive, Several, Spread
from nanoalloy.study.optical import CoreIndex

AMOUNTS = ("number_per_mL", "metal_mM", "particles_nM", "peak_absorbance")

_METAL_MM = 0.25  # as much as the paper's example ends with


class Core(Block):
    """A core is metal, with a `gold_fraction`, or clear, with an `index`. The other key is None."""

    alternatives = (("gold_fraction", "index"),)

    diameter_nm: Annotated[Number, Field(ge=0.02)] = 30.0
    gold_fraction: Maybe[Fraction] = None
    index: Maybe[CoreIndex] = None

    @model_validator(mode="after")
    def _gold_unless_stated(self) -> Self:
        return self._implying(gold_fraction=1.0) if self.gold_fraction is None and self.index is None else self


def _homogeneous_or_graded(value: Any) -> str:
    return "<graded>" if isinstance(value, list | tuple) else "<homogeneous>"


def _inner_and_outer(value: Any) -> Any:
    if len(value) != 2:
        raise ValueError(f"it has {len(value)} entries. Give one number, or [inner, outer] for a gradient")
    return value


class Shell(Block):
    """One layer of metal. A pair of gold fractions grades it from its inner to its outer side."""

    thickness_nm: NonNegative
    gold_fraction: Annotated[
        Annotated[Fraction, Tag("<homogeneous>")]
        | Annotated[tuple[Fraction, Fraction], BeforeValidator(_inner_and_outer), Tag("<graded>")],
        Discriminator(_homogeneous_or_graded),
    ]


class Particle(Block):
    """A particle that is given, not grown. Exactly one of the four amounts is a number."""

    alternatives = (AMOUNTS,)

    core: Core = Field(default_factory=Core)
    shells: Annotated[Several[Shell], Field(max_length=limits.SHELLS)] = ()
    spread: Spread = 0.0
    shell_spread: Spread = 0.0
    metal_mM: Maybe[Positive] = None
    number_per_mL: Maybe[Positive] = None
    particles_nM: Maybe[Positive] = None
    peak_absorbance: Maybe[Positive] = None

    @model_validator(mode="after")
    def _has_amount(self) -> Self:
        return self if any(getattr(self, key) for key in AMOUNTS) else self._implying(metal_mM=_METAL_MM)

    @model_validator(mode="after")
    def _has_shells_where_needed(self) -> Self:
        if self.shell_spread and not self.shells:
            raise ValueError("shell_spread is given, but there are no shells. Add one, or give `spread` for the core")
        if self.core.index is not None and not self.shells:
            raise ValueError(
                "a clear core (core.index) needs metal around it. Add a shell, as "
                "`shells: [{thickness_nm: 5, gold_fraction: 1}]`"
            )
        return self

    @property
    def thickness_nm(self) -> float:
        """The thickness of all shells together."""
        return sum(shell.thickness_nm for shell in self.shells)


class Ageing(Block):
    """Gold and silver diffuse into each other in the finished particles, over the length √(D·t)."""

    diffusion_length_nm: NonNegative = 0.0
