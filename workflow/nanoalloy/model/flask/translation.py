"""A case's keys in `emom`'s terms, in nm, s, mM and mL. Gold is the first component, silver the second."""

import emom
from nanoalloy.errors import about
from nanoalloy.model.flask.amounts import Sol, stated_sol
from nanoalloy.study.actions import Action, additions, duration_s, unrolled
from nanoalloy.study.additions import Addition
from nanoalloy.study.case import Case
from nanoalloy.study.recipe import Precursor, Precursors
from nanoalloy.units import METAL_NM3_PER_ML_PER_MM

EmomStep = emom.Dose | emom.Wait | emom.Together | emom.Withdrawal | emom.Wash
_NOTHING = emom.Dose(0.0)  # a wait of no time would not do, for fast growth ends in it


def problem_with(case: Case, seeds: Sol | None) -> emom.Problem:
    """The case with these particles at the start. Without a protocol, it is for one mL."""
    births = case.nucleation
    nucleation = emom.Nucleation(births.rate_per_mL_s, births.radius_nm, births.order) if births.rate_per_mL_s else None
    metals, law = components(case.precursors), _law(case)
    if case.protocol is None:
        return emom.Problem(metals, law, seeds.spheres(1.0) if seeds else None, nucleation)
    volume_mL = case.protocol.volume_mL
    at_start = seeds.spheres(volume_mL) if seeds and volume_mL else None
    steps = _emom_steps(case, None if volume_mL else seeds)
    with about("protocol"):
        return emom.Problem(metals, law, at_start, nucleation, volume_mL, steps)


def components(precursors: Precursors) -> tuple[emom.Component, emom.Component]:
    """Gold and silver as they are dissolved at the start, and fed."""
    return _component(precursors.Au), _component(precursors.Ag)


def _component(precursor: Precursor) -> emom.Component:
    feeds = tuple(emom.Feed(feed.start_s, feed.stop_s, feed.mM_per_s) for feed in precursor.feed)
    density = 1 / METAL_NM3_PER_ML_PER_MM
    return emom.Component(
        precursor.concentration_mM, density, precursor.solubility_mM, feeds, precursor.reduction_per_s
    )


def _law(case: Case) -> emom.PowerLaw:
    growth, orders = case.growth, [case.precursors.Au.order, case.precursors.Ag.order]
    gold = 1.0 if growth.rate_nm_per_s is None else growth.rate_nm_per_s  # under fast growth, only the ratio counts
    return emom.PowerLaw(
        [gold, growth.ratios[0] * gold],
        growth.size_exponent,
        orders,
        rate_spread=growth.rate_spread,
        fast=growth.rate_nm_per_s is None,
    )


def added_sols(case: Case) -> dict[str, Sol]:
    """The stocks of particles that the protocol adds, by name, in the order in which they first come in."""
    blocks = {addition.what: addition.particles for addition in additions(case) if addition.particles}
    return {name: stated_sol(name, seeds) for name, seeds in blocks.items()}


def _emom_steps(case: Case, nuclei: Sol | None = None) -> list[EmomStep]:
    """A step for each action. `nuclei` are those of a flask that starts empty: they come with the first metal."""
    sols = added_sols(case)
    steps = [_emom_step(action, sols) for action in unrolled(case)]
    if nuclei:
        action = _first_with_metal(case)
        doses = [emom.Dose(0.0, particles=nuclei.spheres(action.volume_after_mL)), *_doses_and_wait(action, sols)]
        steps[action.number - 1] = emom.Together(tuple(doses))
    return steps or [_NOTHING]


def _first_with_metal(case: Case) -> Action:
    """The first addition after which the flask holds both liquid and dissolved metal; or else the last of all."""
    has_metal, adding = False, [action for action in unrolled(case) if action.additions]
    for action in adding:
        has_metal = has_metal or any(addition.metals for addition in action.additions)
        if has_metal and action.volume_after_mL:
            return action
    return adding[-1]


def _emom_step(action: Action, sols: dict[str, Sol]) -> EmomStep:
    if action.is_wash:
        return emom.Wash(action.volume_after_mL)
    if action.removed_mL > 0:
        return emom.Withdrawal(action.removed_mL)
    parts = _doses_and_wait(action, sols) or [_NOTHING]
    return parts[0] if len(parts) == 1 else emom.Together(tuple(parts))


def _doses_and_wait(action: Action, sols: dict[str, Sol]) -> list[emom.Dose | emom.Wait]:
    doses: list[emom.Dose | emom.Wait] = [_dose(addition, sols) for addition in action.additions]
    return doses if action.wait_s is None else [*doses, emom.Wait(action.wait_s)]


def _dose(addition: Addition, sols: dict[str, Sol]) -> emom.Dose:
    if addition.stock is None:
        return emom.Dose(0.0, duration=addition.duration_s, amounts=(addition.Au_umol, addition.Ag_umol))
    particles = sols[addition.what].spheres(addition.volume_mL) if addition.particles else None
    return emom.Dose(addition.volume_mL, addition.stock.metals_mM, addition.duration_s, particles)


def end_time_s(case: Case) -> float | None:
    """`growth.end_time_s`, which must not cut off the last steps because their durations add up a little higher."""
    if case.protocol is None or case.growth.end_time_s is None:
        return case.growth.end_time_s
    return max(case.growth.end_time_s, duration_s(case))


def steps_done(case: Case, sample: str) -> int:
    """How many of the protocol's steps are done at the `measure` of that name, itself included."""
    return next(action.number for action in unrolled(case) if action.sample == sample)
