"""A design's values in a few plain lines."""

import math
from collections.abc import Iterator

from nanoalloy.columns import AT_THE_LASER, DOSING_ERROR, FLAT, IDEAL_SPHERES, OF_APPLICATION, SUMMARY
from nanoalloy.errors import NanoalloyError
from nanoalloy.inverse.design import Designed
from nanoalloy.inverse.design_settings import Setting
from nanoalloy.inverse.dosing.rounding import USUAL_DIGITS
from nanoalloy.inverse.dosing.sheet import hard_to_dose
from nanoalloy.inverse.goal import GOLD_FRACTION, Aim, spectrum_scale
from nanoalloy.inverse.prediction import Prediction
from nanoalloy.model.bands import NOT_COMPARED, bands_in_words
from nanoalloy.study.case import Case
from nanoalloy.study.dotted import value_at, with_values
from nanoalloy.study.keys import spoken_key
from nanoalloy.study.labels import quantity, rounded, significant, to_digits, volume_in_words, with_unit

_DARKEST_PER_CM, _FAINTEST_PER_CM = 10.0, 0.02  # absorbances that look black, and that drown in a baseline
_MOST_METAL_MM = 2.5  # ten times a usual citrate sol
_MOST_NAMED = 3  # of the free keys in one sentence


def design_notes(found: Designed, settings: list[Setting], dosed: Case, digits: int) -> list[str]:
    """The verdict, the values, the outcome and its sensitivity.

    Args:
        found: The design.
        settings: Its free keys.
        dosed: Its case as the sheet has it.
        digits: How many significant digits that needed.
    """
    outcome = found.outcome
    diameter_nm, error_nm = outcome.summary["mean_diameter_nm"], outcome.summary["peak_error_nm"]
    size = f"a mean diameter of {_result('mean_diameter_nm', diameter_nm)}" if diameter_nm > 0 else "no particles"
    bands = f"Its bands, for 1 cm: {bands_in_words(outcome.features, error_nm)}."
    if outcome.features and math.isnan(error_nm):
        bands += f" There is no ±: {NOT_COMPARED}."
    notes = [_verdict(found, [*_objections(outcome), *hard_to_dose(dosed)]), _values(settings, dosed, digits)]
    if aims := [_aim_in_words(found, aim) for aim in found.goal.aims(outcome)]:
        notes.append(" ".join(aims))
    notes += [f"The outcome has {size}. {bands}", *_sensitivity(settings, dosed)]
    notes += [*_bounds(found, settings), *_flatness(found, settings)]
    if digits > USUAL_DIGITS:
        notes.append(f"Amounts have up to {digits} digits, since fewer would change the outcome. Dose with that care.")
    return notes


def _verdict(found: Designed, objections: list[str]) -> str:
    unpractical = f"No bench would use this recipe: {'; '.join(objections)}."
    if not found.reached:
        verdict = (
            "The target is unreachable within these bounds, as far as the search can tell. This recipe is nearest."
        )
    elif name := found.design.optimised:
        where = "with the target reached" if found.design.aims else "within the bounds"
        value = _result(name, found.outcome.summary[name])
        best = "highest" if found.design.maximise else "lowest"
        verdict = f"The {best} {_optimised_in_words(found, name)} is {value}, {where}."
    elif objections:
        return (
            f"The target is reached only by a recipe that no bench would use: {'; '.join(objections)}. "
            "Free other keys, change the stocks, or choose another target."
        )
    else:
        verdict = "The target is reached."
    return f"{verdict} {unpractical}" if objections else verdict


def _optimised_in_words(found: Designed, name: str) -> str:
    application = found.outcome.case.application
    if name not in AT_THE_LASER or application is None:
        return SUMMARY[name].label
    light = f"{application.laser_nm:.4g} nm" if application.laser_nm else "the particles' own peak"
    return f"{SUMMARY[name].label} at {light}"


def _objections(outcome: Prediction) -> Iterator[str]:
    absorbance = max((feature.height for feature in outcome.features), default=outcome.absorbance.max())
    if outcome.metal_mM > _MOST_METAL_MM:
        yield f"the sol holds {outcome.metal_mM:.2g} mM of metal, and may well aggregate"
    if absorbance > _DARKEST_PER_CM:
        yield f"its absorbance is {absorbance:.0f} in 1 cm, which looks black"
    if absorbance < _FAINTEST_PER_CM:
        yield f"its absorbance is {absorbance:.1g} in 1 cm, which is too faint to measure"


def _label(case: Case, key: str) -> str:
    return quantity(spoken_key(case, key)).label


def _result(column: str, value: float) -> str:
    return with_unit(column, rounded(column, float(value)))


def _amount(key: str, value: float, digits: int = USUAL_DIGITS) -> str:
    """With its unit, and a volume as the dosing sheet has it."""
    if quantity(key).unit == "mL":
        return volume_in_words(to_digits(value, digits))
    return with_unit(key, significant(value, digits))


def _values(settings: list[Setting], dosed: Case, digits: int) -> str:
    if len(settings) > _MOST_NAMED:
        return f"The table gives the {len(settings)} values."
    phrases = []
    for one in settings:
        amount = _amount(one.parameter, value_at(dosed, one.parameter), digits)
        phrase = f"the {_label(dosed, one.parameter)} to {amount}"
        phrases.append(f"{phrase}, its {one.at_bound} bound" if one.at_bound else phrase)
    return f"Set {'; '.join(phrases)}."


def _aim_in_words(found: Designed, aim: Aim) -> str:
    wanted = getattr(found.design.target, aim.key)
    match aim.key:
        case "colour_hex":
            return f"The colour is {found.outcome.colour_hex}, ΔE = {aim.value:.1f} from the target, {wanted}."
        case "spectrum" if found.goal.spectrum:
            scale = spectrum_scale(found.goal.spectrum, found.outcome)
            return (
                f"Scaled by {scale:.3g}, the spectrum differs from the target by an RMS of {aim.value:.1%} of its peak."
            )
        case "composition":
            share = f"{aim.value:.1%} of the shell's volume"
            return f"The gold fraction is within {GOLD_FRACTION:g} of the target over {share}."
    label = quantity(aim.key).label
    if math.isnan(aim.value):
        return f"The outcome has no {label} within the study's wavelengths; the target is {wanted:g} nm."
    return f"The {label} is {_result(aim.key, aim.value)}; the target is {wanted:g} nm."


def _sensitivity(settings: list[Setting], case: Case) -> Iterator[str]:
    """Of the keys that move the peak most; the table has all."""
    moving = [one for one in settings if not math.isnan(one.diameter_change_nm) and one.value]
    moving.sort(key=lambda one: 0.0 if math.isnan(one.peak_change_nm) else -abs(one.peak_change_nm))
    for one in moving[:_MOST_NAMED]:
        words = f"the diameter changes by {_signed(one.diameter_change_nm)} nm"
        if not math.isnan(one.peak_change_nm):
            words += f", the highest peak by {_signed(one.peak_change_nm)} nm"
            words += f", and its absorbance by {_signed(one.absorbance_change_per_cm)}"
        yield f"If the {_label(case, one.parameter)} is {DOSING_ERROR * 100:g} % too high, {words}."


def _signed(change: float) -> str:
    return f"{to_digits(change, 2):+g}" if change else "0"


def _flatness(found: Designed, settings: list[Setting]) -> Iterator[str]:
    """How flat the optimum is along each key."""
    name, case = found.design.optimised, found.outcome.case
    if name is None:
        return
    label = SUMMARY[name].label
    if not found.reached:
        yield f"The {label} was not {found.design.verb}d, since the target comes first."
        return
    spans = []
    for one in settings:
        if not math.isnan(one.flat_from):
            low, high = (_amount(one.parameter, end) for end in (one.flat_from, one.flat_to))
            span = f"at {low} only" if low == high else f"from {low} to {high}"
            spans.append(f"the {_label(case, one.parameter)} {span}")
    if spans:
        kept = f"The {label} stays within {FLAT * 100:g} % of its best"
        if found.design.aims:
            kept += ", and the target stays reached,"
        if len(spans) > _MOST_NAMED:
            yield f"{kept} over the range that the table gives for each value, with the others held."
        else:
            yield f"{kept} with {'; or with '.join(spans)}."
    if name in OF_APPLICATION:
        yield IDEAL_SPHERES


def _bounds(found: Designed, settings: list[Setting]) -> Iterator[str]:
    """Which bounds hold the search back, where more was asked for than it found."""
    case = found.outcome.case
    held = [one for one in settings if one.at_bound and _may_be_passed(case, one)]
    if not held or (found.reached and not found.design.optimised):
        return
    ranges = "; ".join(
        f"the {_label(case, one.parameter)} may go from {_amount(one.parameter, one.lower_bound)} to "
        f"{_amount(one.parameter, one.upper_bound)}"
        for one in held
    )
    if found.reached:
        yield f"The best recipe lies on a bound, so a better one may lie beyond it: {ranges}."
    else:
        yield f"The nearest recipe lies on a bound, so wider bounds may help: {ranges}."


def _may_be_passed(case: Case, setting: Setting) -> bool:
    """Whether the key has values beyond the bound that it lies on. A gold fraction of 1 has none."""
    bound = setting.lower_bound if setting.at_bound == "lower" else setting.upper_bound
    step = 1 if isinstance(bound, int) else 1e-6 * (abs(bound) or 1)
    try:
        with_values(case, {setting.parameter: bound - step if setting.at_bound == "lower" else bound + step})
    except NanoalloyError:
        return False
    return True
