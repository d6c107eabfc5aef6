"""Numbers that cannot be had together, such as more taken out than there is. In a sweep, only that case fails."""

from nanoalloy.errors import wrong_key
from nanoalloy.study.actions import Action, duration_s, unrolled
from nanoalloy.study.case import Case
from nanoalloy.study.labels import volume_in_words

_ROUNDING = 1e-9  # as a share of the flask's volume, which is a sum of many additions


def check_feasible(case: Case) -> None:
    """Refuse a case that cannot be carried out, naming the key and the step."""
    for metal, precursor in case.precursors:
        for number, feed in enumerate(precursor.feed):
            if feed.stop_s <= feed.start_s:
                raise wrong_key(
                    f"precursors.{metal}.feed.{number}",
                    f"stop_s ({feed.stop_s:g}) is not after start_s ({feed.start_s:g}). Make it later.",
                )
    if case.growth.rate_spread and case.growth.size_exponent >= 1:
        raise wrong_key(
            "growth.rate_spread", "with a size_exponent of 1 or more, the fastest particles outgrow any bound. Give 0."
        )
    if case.protocol is None:
        return
    actions = unrolled(case)
    if not case.protocol.volume_mL:
        _check_empty_start(case, actions)
    for action in actions:
        _check_volumes(action)
    end_s = case.growth.end_time_s
    if end_s is not None and end_s < duration_s(case) * (1 - 1e-12):
        late = next(action for action in actions if action.stop_s > end_s)
        raise wrong_key(
            "growth.end_time_s",
            f"at {end_s:g} s, {late.label} is not over; the protocol lasts "
            f"{duration_s(case):g} s. Give that or more, or leave it out.",
        )


def _check_empty_start(case: Case, actions: tuple[Action, ...]) -> None:
    held = [f"precursors.{metal}.concentration_mM" for metal, one in case.precursors if one.concentration_mM]
    if case.seeds.amount_key and case.seeds.has_particles:
        held.insert(0, f"seeds.{case.seeds.amount_key}")
    if held:
        raise wrong_key(
            "protocol.volume_mL",
            f"the flask starts empty, so it cannot hold {held[0]}. Give the volume at the start, "
            "or list it under `stocks` and add it in a step.",
        )
    if not any(action.volume_after_mL for action in actions if action.additions):
        raise wrong_key("protocol.steps", "the flask stays empty. Start with a step such as `add: 50 mL water`.")


def _check_volumes(action: Action) -> None:
    if action.stated_mL is None and not action.sample:
        return
    key = f"{action.key}.{action.action_key}"
    before_mL, after_mL = action.volume_mL, action.volume_after_mL
    holds = f"at {action.start_s:g} s the flask holds {volume_in_words(before_mL)}"
    if not before_mL:
        raise wrong_key(key, f"at {action.label}, the flask is still empty. Add something first.")
    if action.removed_mL < -_ROUNDING * before_mL:
        raise wrong_key(
            key, f"{action.label} keeps {volume_in_words(after_mL)}, but {holds}. Keep no more than there is."
        )
    if after_mL > _ROUNDING * before_mL:
        return
    if action.kind == "remove":
        taken = volume_in_words(action.removed_mL)
        raise wrong_key(key, f"{action.label} takes out {taken}, but {holds}. Take out less than there is.")
    raise wrong_key(key, f"{action.label} leaves the flask empty. Give a volume above zero.")
