"""Why a key's name is refused, and what to write instead. No hint changes what the value means."""

import difflib
from collections.abc import Collection
from typing import Any, NamedTuple

from nanoalloy.study.quantities import KINDS, stem_and_unit
from nanoalloy.study.spelling import names_in_other_units, names_with_stem, own_name, unit_in

_ALIKE = 0.8  # of two words' letters. Below that, `heat` would be taken for `repeat`


class _Advice(NamedTuple):
    """What to tell someone who writes a word of the bench that is no key."""

    beside: str  # it is given only in a block that has this key
    text: str
    starts: tuple[str, ...]  # how such words start
    whole_words: tuple[str, ...] = ()


_ADVICE = (
    _Advice(
        "note",
        "The model has one temperature and a well-mixed flask. To keep this on the dosing sheet, write it as a note, "
        "as `note: heat to 90 °C`.",
        ("heat", "cool", "boil", "temp", "stir", "reflux", "shake", "mix", "sonicat"),
        ("ph",),
    ),
    _Advice(
        "wash_mL",
        "To spin the particles down, write `wash: 5 mL` with the volume that they go into.",
        ("centrif", "spin", "redispers", "resuspend", "purif"),
    ),
    _Advice("add", "Write it as `add`; a pump has `rate` or `over`.", ("pump", "inject", "drop", "dilute")),
    _Advice(
        "keep_mL",
        "Write `remove` with the volume that is taken out, or `keep` with the volume that stays.",
        ("take", "withdraw", "discard", "aliquot", "transfer"),
    ),
    _Advice(
        "particles",
        "The keys of a sol go under `particles`, as in "
        "`particles: {diameter: 15 nm, gold_fraction: 1, peak_absorbance: 1}`.",
        ("diameter", "radius", "gold_fraction", "metal", "peak_abs", "number", "particles_", "spectrum"),
    ),
    _Advice(
        "final_diameter_nm", "Write `diameter`; or `final_diameter` for the size that they grow to.", (), ("size", "d")
    ),
    _Advice(
        "final_diameter_nm",
        "The amount is one of `metal_mM` (the atoms), `particles_nM`, `number_per_mL`, `peak_absorbance` and "
        "`spectrum`.",
        ("conc", "amount"),
    ),
    _Advice(
        "shells",
        "The amount is one of `metal_mM` (the atoms), `particles_nM`, `number_per_mL` and `peak_absorbance`.",
        ("conc", "amount"),
    ),
    _Advice(
        "particles", "For a stock that was weighed, write `concentration: 17 mg in 10 mL`.", ("mass", "volume", "weigh")
    ),
    _Advice(
        "over_s", "A pump has `rate`, as 6 mL/h, or `over`, as 10 min.", ("flow", "speed", "pump", "duration", "time")
    ),
    _Advice(
        "add",
        "It goes inside `add`, as in `add: {stock: silver, volume: 1 mL, over: 10 min}`.",
        ("over", "rate", "volume", "stock", "compound", "mass"),
    ),
    _Advice("repeat", "It goes inside `repeat`, as in `repeat: {times: 3, steps: [...]}`.", ("steps", "times")),
    _Advice("protocol", "It goes under `protocol`.", ("steps", "volume")),
    _Advice("core", "It goes under `core`, as in `core: {diameter: 30 nm}`.", ("diameter", "radius", "gold_fraction")),
    _Advice(
        "peak_absorbance",
        "The optical density at the peak, for 1 cm, is `peak_absorbance`.",
        ("optical_density", "absorbance"),
        ("od",),
    ),
)


def hint(written: str, value: Any, known: Collection[str]) -> str:
    """The cause and the remedy, for a `written` key with its `value` in a block that has the `known` keys."""
    if found := own_name(written, value, known):
        return f"{found[0]} is given twice, in different spellings. Keep one."
    if names := names_with_stem(written, known):
        return (
            f"the number has no unit. Did you mean {names[0]}, which is in {unit_in(names[0])}? If not, write the unit "
            "after the number."
        )
    return f"unknown key. {_remedy(written, known)}"


def _remedy(written: str, known: Collection[str]) -> str:
    word = written.lower()
    for name in known:
        if name.lower() == word and unit_in(name) != "nM":  # nm is no slip for nM
            return f"Did you mean {name}?"
    for name, unit in names_in_other_units(written, known):
        if stem := stem_and_unit(name)[0]:
            kind = KINDS[unit_in(name)]
            return f"{stem} is {kind}, and {unit!r} is no unit of that. Write `{stem}`, and give the value its unit."
    for advice in _ADVICE:
        if advice.beside in known and (word.startswith(advice.starts) or word in advice.whole_words):
            return advice.text
    mended = _respelled(written, known)
    return f"Did you mean {mended}?" if mended else f"Choose from {', '.join(known)}."


def _respelled(written: str, known: Collection[str]) -> str | None:
    """A slip of the fingers is mended in the stem alone, so that the unit stays as it was written."""
    words = written.split("_")
    stems = [stem for name in known if len(stem := stem_and_unit(name)[0]) > 2]
    for count in range(1, len(words) + 1):
        typed, unit = "_".join(words[:count]).lower(), words[count:]
        for stem in stems:
            # A word more than the stem has may be a unit, as in spread_nm.
            if count <= len(stem.split("_")) and _are_alike(typed, stem):
                mended = "_".join([stem, *unit])
                if own_name(mended, None, known):
                    return mended
    return None


def _are_alike(typed: str, stem: str) -> bool:
    return sorted(typed) == sorted(stem) or difflib.SequenceMatcher(None, typed, stem).ratio() >= _ALIKE
