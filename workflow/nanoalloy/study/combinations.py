"""Keys that are each valid, but make no sense together, or that leave out what others need."""

from collections.abc import Collection

from nanoalloy.errors import wrong_key
from nanoalloy.study import format1
from nanoalloy.study.actions import Action, measures, unrolled
from nanoalloy.study.case import RECIPE_BLOCKS, Case
from nanoalloy.study.feasibility import check_feasible
from nanoalloy.study.keys import REACTOR_KIND
from nanoalloy.study.protocol import Protocol
from nanoalloy.study.schema import Study
from nanoalloy.study.seeds import FINAL_SIZES, Seeds

_AMOUNTS_IN_WORDS = "metal_mM, number_per_mL, particles_nM, peak_absorbance or spectrum"


def check_study(study: Study, varied: Collection[str]) -> None:
    """Refuse what no case would use. `varied` holds the keys that are swept or free."""
    for name in RECIPE_BLOCKS if study.particle else ():
        recipe = getattr(study, name)
        untouched = type(recipe)()
        if recipe not in (untouched, format1.with_defaults(name, untouched, study.protocol, study.stocks)):
            raise wrong_key(name, "a given `particle` is not grown. Leave out one of the two blocks.")
    amount = study.seeds.amount_key
    for final in FINAL_SIZES:
        # Format 1 always has a final size, so there an amount that is given beside it wins.
        is_doubled = amount and study.format > 1 and getattr(study.seeds, final)
        is_in_vain = amount and f"seeds.{final}" in varied and f"seeds.{amount}" not in varied
        if is_doubled or (is_in_vain and (study.format, amount) != (1, "number_per_mL")):  # which releases have run
            raise wrong_key(
                f"seeds.{final}",
                f"seeds.{amount} sets the number of seeds, so this changes nothing. Keep one of the two.",
            )
    sols = {f"stocks.{name}.particles": stock.particles for name, stock in study.stocks.items()}
    for key, block in ({"seeds": study.seeds, "particle": study.particle} | sols).items():
        for group in block.alternatives if block else ():
            if len(both := [name for name in group if f"{key}.{name}" in varied]) > 1:
                raise wrong_key(key, f"both {both[0]} and {both[1]} are varied. Keep one.")
    if study.reactor is None or REACTOR_KIND in varied:
        return
    if study.growth.end_time_s is not None or "growth.end_time_s" in varied:
        raise wrong_key("growth.end_time_s", "in a reactor, the residence time ends growth. Leave it out.")
    unused = "residence_time_s" if study.reactor.kind == "measured" else "file"
    if getattr(study.reactor, unused) is not None or f"reactor.{unused}" in varied:
        raise wrong_key(
            f"reactor.{unused}",
            f"a {study.reactor.kind} reactor does not use it. Leave it out, or change reactor.kind.",
        )


def check_case(case: Case) -> None:
    """Refuse a case whose keys do not go together, or whose steps cannot be done."""
    check_keys(case)
    check_feasible(case)


def check_keys(case: Case) -> None:
    """Refuse a case whose keys do not go together, whatever their numbers."""
    if case.stocks and case.protocol is None:
        raise wrong_key("stocks", "nothing adds them. Write a `protocol` with steps such as `add: 1 mL NAME`.")
    if case.particle:
        _check_particle(case)
        return
    if case.protocol:
        _check_protocol(case, case.protocol)
    for key, sol in case.sols.items():
        check_sol(key, sol)
    _check_something_grows(case)
    if case.reactor and case.optics.times_s:
        raise wrong_key(
            "optics.times_s", "a reactor's outflow is steady. Leave it out, and sweep reactor.residence_time_s."
        )
    if case.precursors.Au.reduction_per_s or case.precursors.Ag.reduction_per_s:
        _refuse_algorithm1(case, "reduction_per_s")
    if case.growth.rate_nm_per_s is None and (asking := needs_clock(case)):
        raise wrong_key(
            "growth.rate_nm_per_s",
            f"it is missing, and {asking} needs to know how fast particles grow. Give the "
            f"rate, or fit it to spectra over time; or leave out {asking}.",
        )
    if case.growth.rate_spread:
        _refuse_algorithm1(case, "a growth.rate_spread other than 0")


def needs_clock(case: Case) -> str | None:
    """The first key whose result depends on how fast particles grow."""
    asking = {
        "optics.times_s": case.optics.times_s,
        "growth.end_time_s": case.growth.end_time_s is not None,
        "nucleation": case.nucleation.rate_per_mL_s,
        "the reactor": case.reactor,
        "algorithm1": case.growth.method == "algorithm1",
    }
    return next((key for key, asks in asking.items() if asks), None)


def _check_particle(case: Case) -> None:
    if case.protocol or case.reactor:
        name = "protocol" if case.protocol else "reactor"
        raise wrong_key(name, "a given `particle` is not grown. Leave out one of the two blocks.")
    if case.optics.times_s:
        raise wrong_key("optics.times_s", "a given `particle` does not change with time. Leave it out.")


def check_sol(key: str, sol: Seeds) -> None:
    """Ask for what the block at the dotted `key` leaves out: its amount, its composition or its size."""
    if sol.amount_key is None and sol.final_size_key is None and (sol.is_described or key != "seeds"):
        or_final = "; or the final_diameter_nm that they grow to" if key == "seeds" else ""
        raise wrong_key(
            f"{key}.metal_mM", f"the amount of particles is missing. Give one of {_AMOUNTS_IN_WORDS}{or_final}."
        )
    if not sol.has_particles or sol.is_one_pot:
        return
    or_one_pot = f" For a synthesis without seeds, give {sol.final_size_key} alone." if sol.final_size_key else ""
    if sol.gold_fraction is None:
        raise wrong_key(f"{key}.gold_fraction", f"it is missing. Give 1 for gold, 0 for silver.{or_one_pot}")
    if not sol.has_size and sol.spectrum is None:
        raise wrong_key(f"{key}.diameter_nm", f"it is missing. Give the size, as 15 ± 1.5 nm.{or_one_pot}")


def _check_something_grows(case: Case) -> None:
    with_particles = [
        action for action in unrolled(case) if any(one.stock and one.stock.particles for one in action.additions)
    ]
    are_added = bool(with_particles)
    sized = _measure_of_final_size(case)
    if are_added and (final := case.seeds.final_size_key) and not (sized and sized.number < with_particles[0].number):
        raise wrong_key(
            f"seeds.{final}", "the protocol adds particles of its own, which take up metal too. Leave `seeds` out."
        )
    if not (are_added or case.seeds.amount_key or case.seeds.final_size_key or case.nucleation.rate_per_mL_s):
        raise wrong_key(
            "seeds",
            "there is nothing for the metal to grow on. For a one-pot synthesis, give the size that you "
            "measured as seeds.final_diameter_nm. For seeded growth, give the seeds' diameter, "
            "gold_fraction and amount, or add a stock of `particles`.",
        )


def _measure_of_final_size(case: Case) -> Action | None:
    """The step that `seeds.final_diameter_at` names."""
    if (name := case.seeds.final_diameter_at) is None:
        return None
    if case.seeds.final_size_key != "final_diameter_nm":
        raise wrong_key(
            "seeds.final_diameter_at",
            "it says when the particles have their final_diameter_nm. Give that in place "
            "of an amount or a final radius, or leave this out.",
        )
    taken = {action.sample: action for action in measures(case)}
    if name not in taken:
        remedy = f"Choose from {', '.join(map(str, taken))}" if taken else f"Add the step `measure: {name}`"
        raise wrong_key("seeds.final_diameter_at", f"the protocol has no measure {name!r}. {remedy}.")
    return taken[name]


def _check_protocol(case: Case, protocol: Protocol) -> None:
    if case.reactor:
        raise wrong_key("reactor", "a `protocol` is done in a flask, not in flow. Leave out one of the two blocks.")
    if case.format == 1 and "volume_mL" not in protocol.model_fields_set:
        raise wrong_key(
            "protocol.volume_mL",
            "it is missing. Give the volume at the start, or write `format: 2` at the top of the "
            "study to start with an empty flask.",
        )
    for metal, precursor in case.precursors:
        if precursor.feed:
            raise wrong_key(
                f"precursors.{metal}.feed", "in a protocol, metal comes with a volume. Write a step `add` with over_s."
            )
    _refuse_algorithm1(case, "a protocol")
    first: dict[str | None, Action] = {}
    for action in measures(case):
        if (earlier := first.setdefault(action.sample, action)) is not action:
            raise wrong_key(
                f"{action.key}.measure",
                f"two measurements are named {action.sample!r}, in {earlier.label} and {action.label}. Rename one.",
            )


def _refuse_algorithm1(case: Case, what: str) -> None:
    if case.growth.method == "algorithm1":
        raise wrong_key("growth.method", f"algorithm1 does not cover {what}. Use exact.")
