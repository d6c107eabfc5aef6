"""Keys that are each valid, but make no sense together."""

from collections.abc import Collection

from nanoalloy.errors import NanoalloyError
from nanoalloy.study.actions import duration_s, unrolled
from nanoalloy.study.case import RECIPE_BLOCKS, Case
from nanoalloy.study.dotted import REACTOR_KIND
from nanoalloy.study.protocol import Protocol
from nanoalloy.study.schema import Study


def check_study(study: Study, varied: Collection[str]) -> None:
    """Refuse what no case would use. `varied` holds the keys that are swept or free."""
    if study.particle:
        for name in RECIPE_BLOCKS:
            if (recipe := getattr(study, name)) != type(recipe)():
                raise NanoalloyError(f"{name}: a given `particle` is not grown. Leave out one of the two blocks.")
    if "seeds.final_radius_nm" in varied and study.seeds.metal_mM is not None:
        raise NanoalloyError(
            "seeds.final_radius_nm: seeds.metal_mM sets the number of seeds, so varying this changes nothing. "
            "Vary seeds.metal_mM, or the metal that is added."
        )
    for block in ("seeds", "particle"):
        for one, other in getattr(getattr(study, block), "alternatives", ()):
            if f"{block}.{one}" in varied and f"{block}.{other}" in varied:
                raise NanoalloyError(f"{block}: both {one} and {other} are varied. Keep one.")
    if study.reactor is None or REACTOR_KIND in varied:
        return
    if study.growth.end_time_s is not None or "growth.end_time_s" in varied:
        raise NanoalloyError("growth.end_time_s: in a reactor, the residence time ends growth. Leave it out.")
    unused = "residence_time_s" if study.reactor.kind == "measured" else "file"
    if getattr(study.reactor, unused) is not None or f"reactor.{unused}" in varied:
        raise NanoalloyError(
            f"reactor.{unused}: a {study.reactor.kind} reactor does not use it. Leave it out, or change reactor.kind."
        )


def check_case(case: Case) -> None:
    if case.particle:
        _check_particle(case)
    if case.protocol:
        _check_protocol(case, case.protocol)
    if case.reactor and case.optics.times_s:
        raise NanoalloyError(
            "optics.times_s: a reactor's outflow is steady. Leave it out, and sweep reactor.residence_time_s."
        )
    if case.precursors.Au.reduction_per_s or case.precursors.Ag.reduction_per_s:
        _refuse_algorithm1(case, "reduction_per_s")


def _check_particle(case: Case) -> None:
    if case.protocol or case.reactor:
        name = "protocol" if case.protocol else "reactor"
        raise NanoalloyError(f"{name}: a given `particle` is not grown. Leave out one of the two blocks.")
    if case.optics.times_s:
        raise NanoalloyError("optics.times_s: a given `particle` does not change with time. Leave it out.")


def _check_protocol(case: Case, protocol: Protocol) -> None:
    if case.reactor:
        raise NanoalloyError("reactor: a `protocol` is done in a flask, not in flow. Leave out one of the two blocks.")
    if case.seeds.metal_mM is None and case.seeds.number_per_mL is None:
        raise NanoalloyError(
            "seeds.metal_mM: a protocol needs the amount of seeds in the flask at time zero. Give metal_mM or "
            "number_per_mL; 0 for nucleation alone."
        )
    for metal, precursor in case.precursors:
        if precursor.feed:
            raise NanoalloyError(
                f"precursors.{metal}.feed: in a protocol, metal comes with a volume. Write a step `add` with over_s."
            )
    _refuse_algorithm1(case, "a protocol")
    end_s = case.growth.end_time_s
    if end_s is not None and end_s < duration_s(protocol) * (1 - 1e-12):
        late = next(action for action in unrolled(protocol) if action.stop_s > end_s)
        raise NanoalloyError(
            f"growth.end_time_s: at {end_s:g} s, {late.key} is not over; "
            f"the protocol lasts {duration_s(protocol):g} s. Give that or more, or leave it out."
        )


def _refuse_algorithm1(case: Case, what: str) -> None:
    if case.growth.method == "algorithm1":
        raise NanoalloyError(f"growth.method: algorithm1 does not cover {what}. Use exact.")
