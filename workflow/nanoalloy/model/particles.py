"""All that Mie theory, fits and designs know of the particles, however they were made."""

from typing import NamedTuple

from nanoalloy.model.ageing.zones import NEGLIGIBLE_NM, Aged, aged_typical
from nanoalloy.model.colloid import Colloid, Family, Typical, When
from nanoalloy.model.flask.flask import Flask
from nanoalloy.model.given import GivenParticle
from nanoalloy.model.reactors.flow import PlugFlow, SegregatedFlow, StirredTank
from nanoalloy.model.synthesis import Grown, Synthesis
from nanoalloy.study.actions import measures
from nanoalloy.study.case import Case

_REACTORS = {"plug": PlugFlow, "laminar": SegregatedFlow, "measured": SegregatedFlow, "stirred": StirredTank}


def synthesis_of(case: Case) -> Synthesis:
    """How the case's particles come about. This is the one place that tells the kinds apart."""
    if case.particle is not None:
        return GivenParticle(case, case.particle)
    if case.reactor is not None:
        return _REACTORS[case.reactor.kind](case, case.reactor)
    return Flask(case)


class Moment(NamedTuple):
    """A moment of `kinetics`. `sample` is the name of a protocol's `measure`."""

    time_s: float
    sample: str | None = None

    @property
    def when(self) -> float | str:
        """As `families_at` takes it: a time cannot tell a sample from the instant steps beside it."""
        return self.time_s if self.sample is None else self.sample


def samples(case: Case) -> list[Moment]:
    """The protocol's measurements."""
    return [Moment(action.start_s, action.sample) for action in measures(case)]


def moments(case: Case) -> list[Moment]:
    """`optics.times_s`, then the protocol's measurements."""
    return [*map(Moment, case.optics.times_s), *samples(case)]


def colloid_of(case: Case, grown: Grown) -> Colloid:
    """The particles before ageing. To build it takes time, so a step that asks it several things keeps it."""
    return synthesis_of(case).colloid(grown)


def families_at(case: Case, colloid: Colloid, when: When, tolerance: float | None = None) -> list[Family]:
    """The product (None), or the particles at a time in s during growth or at the `measure` of that name.

    It is empty if there are no particles. Only the product is aged. `tolerance` is that of the spectrum that they are
    for, if it is not the study's.
    """
    families = colloid.families(when, tolerance or case.optics.tolerance)
    length_nm = _diffusion_length_nm(case)
    if not length_nm or when is not None:
        return families
    return [Aged(family, length_nm, _has_clear_core(case)) for family in families]


def typical_particle(case: Case, colloid: Colloid) -> Typical:
    """The finished particle that the table `profiles` shows."""
    fresh, length_nm = colloid.typical(), _diffusion_length_nm(case)
    return aged_typical(fresh, length_nm, _has_clear_core(case)) if length_nm else fresh


def _has_clear_core(case: Case) -> bool:
    return synthesis_of(case).clear_core is not None


def _diffusion_length_nm(case: Case) -> float:
    length_nm = case.ageing.diffusion_length_nm if case.ageing else 0.0
    return length_nm if length_nm >= NEGLIGIBLE_NM else 0.0
