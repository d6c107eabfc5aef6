"""Columns and study keys in words with units, and numbers rounded as a chemist would write them."""

import json
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from functools import cache
from typing import Any

from nanoalloy.columns import QUANTITIES, Quantity
from nanoalloy.reading.account import counted
from nanoalloy.study.quantities import stem_and_unit, unit_of

METAL_NAMES = {"Au": "gold", "Ag": "silver"}  # in the order in which all pairs of amounts hold them
RATIO_LABEL = "k(Ag)/k(Au)"  # not as mathematics, whose fonts double the time that a PDF takes

# Study keys whose own parts would not read well.
_KEYS = {
    "ratio": f"rate ratio {RATIO_LABEL}",
    "growth.ratio": f"rate ratio {RATIO_LABEL}",
    "growth.rate_spread": "spread of growth rates",
    "seeds.final_radius_nm": "final radius",
    "seeds.final_diameter_nm": "final diameter",
    "seeds.number_per_mL": "number of seeds",
    "nucleation.radius_nm": "nucleus radius",
    "particle.spread": "size spread",
    "particle.shell_spread": "spread of shell thickness",
    "particle.core.index": "core's refractive index",
    "particle.number_per_mL": "number of particles",
    "particle.metal_mM": "metal concentration",
    "protocol.volume_mL": "starting volume",
    "reactor.kind": "reactor",
    "reactor.file": "residence times",
    "optics.surface_screening_nm": "surface screening of gold",
    "optics.extra_damping_eV.Au": "extra damping of gold",
    "optics.extra_damping_eV.Ag": "extra damping of silver",
    "application.laser_nm": "laser wavelength",
    "application.distance_nm": "distance from the surface",
}
# The parts of all other keys, where they are not read as they are spelt.
_PARTS = {
    **dict.fromkeys(("optics", "precursors", "particle", "protocol", "reactor", "ageing", "add", "repeat"), ""),
    **METAL_NAMES,
    "seeds": "seed",
    "shells": "shell",
    "steps": "step",
    "over_s": "pumping time",
    "remove_mL": "withdrawal",
    "keep_mL": "volume kept",
    "wash_mL": "volume after washing",
    "together": "addition",
    "times": "repeats",
    "order": "reaction order",
    "reduction_per_s": "reduction rate",
    "mM_per_s": "rate",
    "mL_per_min": "pump rate",
    "particles_nM": "particle concentration",
    "umol": "amount",
    "mg": "mass",
}
_PLACE_OF_STEP = re.compile(r"protocol\.steps\.\d+(\.repeat\.steps\.\d+)*")
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


@cache
def quantity(key: str) -> Quantity:
    """The label and the unit of a table's column or of a dotted `key`."""
    if key in QUANTITIES:
        return QUANTITIES[key]
    unit = unit_of(key) or ""
    if unit.startswith("1/"):
        unit = "per " + unit.removeprefix("1/").replace("/", " and ")
    return Quantity(_KEYS.get(key) or _label(key.split(".")) or key, unit)


def _label(parts: Sequence[str]) -> str:
    """The parts of a dotted key in words. Names of stocks and steps stay as they are. List entries count from 1."""
    match parts:
        case ["stocks", name, "particles", *rest] | ["stocks", name, *rest] if rest:
            return f"{_label(rest)} in the {name} stock"
        case ["protocol", name, *rest] if rest and name != "steps":
            return f"{name} {_label(rest)}"
    words = (
        str(int(part) + 1) if part.isdigit() else _PARTS.get(part, stem_and_unit(part)[0].replace("_", " "))
        for part in parts
    )
    return " ".join(filter(None, words))


def step_label(key: str, steps: Sequence[tuple[str, str]]) -> str | None:
    """What people call the step that a dotted `key` names by its place; None for any other key.

    `steps` has the key and the label of each step in turn, with repeats written out. So one place may be "dose",
    "steps 3, 6" inside a repeat, or "steps 2 to 7" for the repeat itself.
    """
    if not (place := _PLACE_OF_STEP.match(key)):
        return None
    numbers = [number for number, (at, _) in enumerate(steps, 1) if f"{at}.".startswith(f"{place[0]}.")]
    if len(numbers) < 2:
        return steps[numbers[0] - 1][1] if numbers else None
    if steps[numbers[-1] - 1][0] != place[0]:
        return f"steps {numbers[0]} to {numbers[-1]}"
    shown = numbers if len(numbers) < 4 else [*numbers[:2], "…", numbers[-1]]
    return f"steps {', '.join(map(str, shown))}"


def with_step_label(key: str, steps: Sequence[tuple[str, str]]) -> str:
    """The key with its `step_label` for the step's place, as protocol.step 5.wait_s, which `quantity` then words."""
    label = step_label(key, steps)
    return f"protocol.{label.replace('.', ' ')}{_PLACE_OF_STEP.sub('', key)}" if label else key


def alloy_in_words(gold_fraction: float | Sequence[float]) -> str:
    """As "gold", "silver" or "42 % gold", from a fraction between 0 and 1, or from a gradient's inner and outer one."""
    if isinstance(gold_fraction, Sequence):
        return " to ".join(map(alloy_in_words, gold_fraction))
    is_nearly_pure = min(gold_fraction, 1 - gold_fraction) < 0.01
    percent = f"{round(100 * gold_fraction, 1 if is_nearly_pure else 0):zg}"
    return {"0": "silver", "100": "gold"}.get(percent, f"{percent} % gold")


def capitalised(words: str) -> str:
    """The `words` with a capital first letter, unless that would change a symbol."""
    return words if words.startswith(RATIO_LABEL) else words[:1].upper() + words[1:]


def heading(key: str) -> str:
    """A column or a dotted key as the heading of a table or an axis, with its unit in brackets."""
    label, unit, *_ = quantity(key)
    return capitalised(f"{label} ({unit})" if unit else label)


def significant(value: float, digits: int = 3, zeros: bool = False) -> str:
    """A number, with a power of ten only where digits could not be counted at a glance. `zeros` keeps trailing ones."""
    if value == 0 or not math.isfinite(value):
        return {math.inf: "∞", -math.inf: "−∞", 0: "0"}.get(value, "–")
    mantissa, _, exponent = f"{value:.{digits - 1}e}".partition("e")
    power, scale = int(exponent), ""
    if -4 <= power < 6:
        mantissa = f"{float(f'{mantissa}e{power}'):.{max(digits - 1 - power, 0)}f}"
    else:
        scale = f" × 10{str(power).translate(_RAISED)}"
    if "." in mantissa and not zeros:
        mantissa = mantissa.rstrip("0").rstrip(".")
    return mantissa.replace("-", "−") + scale


def to_digits(number: float, digits: int = 3) -> float:
    """Rounded to that many significant digits."""
    return float(f"{number:.{digits}g}")


def warranted_digits(value: float, low: float, high: float) -> int:
    """Enough significant digits to show the first two of the interval's width; from 2 to 6, or 3 if it has no width."""
    if not (math.isfinite(high - low) and high > low and value):
        return 3
    return min(max(math.floor(math.log10(abs(value))) - math.floor(math.log10(high - low)) + 2, 2), 6)


def estimate_in_words(value: float, low: float, high: float) -> tuple[str, str]:
    """The value and its interval from `low` to `high`, with as many digits as the interval's width warrants."""
    digits = warranted_digits(value, low, high)
    value_text, low_text, high_text = (significant(number, digits, zeros=high > low) for number in (value, low, high))
    return value_text, f"{low_text} to {high_text}"


def tuning_in_words(free: int) -> str:
    """Whether the agreement of a fit with this number of `free` parameters is a test of the model."""
    if not free:
        return "Nothing is free: the model was not tuned on these data."
    return f"The model was tuned on these data, with {counted(free, 'free parameter')}."


def rounded(key: str, value: Any) -> str:
    """A computed value. Traces that no instrument would find are shown as below a floor."""
    if not isinstance(value, float) or math.isnan(value):
        return as_set(value)
    decimals, floor = quantity(key).decimals, quantity(key).floor
    if decimals is not None:
        return f"{value:z.{decimals}f}"
    return f"< {floor:g}" if 0 < abs(value) < floor else significant(value, zeros=True)


def as_set(value: Any, digits: int = 4) -> str:
    """A value that the user chose."""
    if isinstance(value, str) and value.startswith(("[]", '[{"', '{"')):  # a whole list or block that was swept
        with suppress(ValueError):
            return _block_in_words(json.loads(value), digits)
    return "–" if value is None else significant(value, digits) if isinstance(value, float) else str(value)


def _block_in_words(block: Any, digits: int) -> str:
    if isinstance(block, list):
        is_span = all(isinstance(entry, int | float) for entry in block)
        return (" to " if is_span else " + ").join(_block_in_words(entry, digits) for entry in block) or "none"
    if not isinstance(block, dict):
        return as_set(block, digits)
    given = {key: _block_in_words(value, digits) for key, value in block.items() if value is not None}
    return ", ".join(f"{quantity(key).label} {with_unit(key, text)}" for key, text in given.items())


def told_apart(values: Iterable[Any]) -> dict[Any, str]:
    """A swept key's values, with as many digits as it takes for no two to look alike."""
    distinct = set(values)
    for digits in range(4, 18):
        texts = {value: as_set(value, digits) for value in distinct}
        if len(set(texts.values())) == len(texts):
            break
    return texts


def volume_in_words(volume_mL: float) -> str:
    """A volume with its unit: µL below 1 mL."""
    return f"{1000 * volume_mL:.6g} µL" if 0 < volume_mL < 1 else f"{volume_mL:.6g} mL"


def time_in_words(time_s: float) -> str:
    """A time in seconds, minutes or hours, whichever reads best."""
    if time_s < 120:
        return f"{time_s:.4g} s"
    return f"{time_s / 60:.4g} min" if time_s < 7200 else f"{time_s / 3600:.4g} h"


def time_unit(longest_s: float) -> tuple[str, float]:
    """The unit for an axis or a column of times up to `longest_s`, and the seconds in that unit."""
    return ("s", 1.0) if longest_s < 600 else ("min", 60.0) if longest_s < 36_000 else ("h", 3600.0)


def with_powers_of_ten(sentence: str) -> str:
    """2.32e+11 as 2.32 × 10¹¹."""
    return re.sub(r"(?<![^\s(+-])\d(\.\d+)?e[-+]\d+\b", lambda number: significant(float(number[0]), 4), sentence)


def with_unit(key: str, text: str) -> str:
    """The `text` of a value, followed by the unit of its `key`."""
    return f"{text} {quantity(key).unit}".rstrip()


def setting_in_words(key: str, text: str) -> str:
    """As "shell 1 thickness = 4 nm", from a key and the `text` of its value. A name stands alone."""
    if key in ("name", "run"):
        return text
    label = RATIO_LABEL if key in ("ratio", "growth.ratio") else quantity(key).label
    return f"{label} = {with_unit(key, text)}"


def varying(rows: Sequence[Mapping[str, Any]], keys: Iterable[str]) -> list[str]:
    """Those of the `keys` whose values differ among the `rows`."""
    return [key for key in keys if len({row.get(key) for row in rows}) > 1]
