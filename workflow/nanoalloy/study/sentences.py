"""The phrases of a notebook or of a methods section, as the keys that they stand for.

A phrase is read from the outside in:

    20 mL of ice-cold 2 mM | NaBH4 | (99 %)   | added dropwise | over 5 min
    leading amounts        | name  | brackets | manner         | pace

Amounts stay text, as they were typed. Their units say which key each one is.
"""

import math
import re
from collections.abc import Callable, Iterable

from nanoalloy.errors import warn
from nanoalloy.study.quantities import (
    as_share,
    in_unit,
    is_concentration,
    is_quantity,
    measures_the_same,
    quantities_in,
    with_plain_exponents,
)
from nanoalloy.study.reagents import FILLER_WORDS, cuts, find_reagent, is_water

_LONGEST = 200  # letters of a phrase
_AGREEMENT = 0.05  # between two amounts that are printed for one addition, each of them rounded
_LEAST_PURITY = 0.9  # beside a mass or another concentration, 99 % is the purity on the bottle
_QUANTITY_KEYS = {"volume_mL": "mL", "mass_mg": "mg", "amount_umol": "µmol"}

_FILLERS = (*FILLER_WORDS, "a", "an", "of", "aq.")
_BEFORE_AN_AMOUNT = (*_FILLERS, "containing", "water containing", "about", "ca.")
_BETWEEN_SOLUTES = ("and", "containing", "with", "in", "plus", "+")
_PACE_KEYS = {"over": "over", "over a period of": "over", "at": "rate", "at a rate of": "rate"}

# How something is added, where that changes no result.
_MANNER = re.compile(
    r""",?\s+ (?:
          (?:was\ |were\ )? (?:added|injected|quickly|rapidly)
        | (?:all\ )? at\ once  |  in\ one\ portion
        | (?:under|with|while)\ (?:vigorous\ |rapid\ |gentle\ )? stirring
        | at\ [\d.]+\ ?°C  |  at\ room\ temperature
    )\b""",
    re.VERBOSE,
)
_SLOWLY = re.compile(r",?\s+(?:dropwise|drop-wise|slowly)\b")
_DECIMAL_COMMA = re.compile(r"\d,\d+\s*(?:%|(?!Da|g/mol)[^\W\d])")  # 0,5 mL; but not a polymer of 55,000 Da
_BASIS_AFTER_NAME = re.compile(r"%([^%()]*?)\s*\(([wmv]t?/[wmv]\w*)\)")  # 1 % HAuCl4 (w/v)
_BASIS_AFTER_COMMA = re.compile(r"%,\s*([wmv]/[wmv])\b")  # 1 %, w/v
_BRACKETS = re.compile(r" ?\([^()]*\)")
_BETWEEN_ITEMS = re.compile(r" ?[,;] |[,;](?=[\d.])")  # in (AgNO3; 1 mL,10 mM)


def addition_keys(sentence: str) -> dict[str, str]:
    """The keys of `add` for "1 mL of 25 mM HAuCl4", "AgNO3 (1 mL, 10 mM)" or "2 mL silver at 6 mL/h"."""
    text, pace = _without_pace(_tidied(sentence))
    name, amounts = _name_and_amounts(text)
    if not (name and amounts.keys() & _QUANTITY_KEYS.keys()):
        raise ValueError(
            f"{sentence!r:.80} cannot be read. Write how much and then of what, as `add: 5 mL water`, "
            "`add: 2 mg AgNO3` or `add: 1 mL of 10 mM AgNO3`. Use a unit such as mL, mg, g or µmol, with these capitals"
        )
    if amounts.keys() == {"volume_mL", "concentration"} and (mixed := _mixture(amounts["concentration"], name)):
        return {"volume_mL": amounts["volume_mL"]} | mixed | pace
    if (usual := find_reagent(name)) is None:
        _require_no_more_amounts(sentence, name)
    elif usual.holds_metal:
        _require_agreement(sentence, amounts, usual.molar_mass_g_per_mol)
    key = next(key for key in _QUANTITY_KEYS if key in amounts)
    if key == "mass_mg" and "amount_umol" in amounts and not (usual and usual.molar_mass_g_per_mol):
        key = "amount_umol"
    concentration = {"concentration": amounts["concentration"]} if "concentration" in amounts else {}
    # Any other name may be that of a stock, which only the whole study can tell.
    is_compound = key == "mass_mg" or (concentration and usual and usual.is_salt)
    return {key: amounts[key], "compound" if is_compound else "stock": name} | concentration | pace


def stock_keys(sentence: str) -> dict[str, str]:
    """The keys of a stock for "10 mM AgNO3", "AgNO3 (10 mM)", "17 mg AgNO3 in 10 mL", "0.1 M" or "AgNO3"."""
    name, amounts = _name_and_amounts(_tidied(sentence))
    if not amounts:
        name, amounts = _without_trailing_concentration(name)
    if amounts and "concentration" not in amounts:
        raise ValueError(f"{sentence!r:.80} gives no concentration. Write it as 10 mM AgNO3, or 17 mg AgNO3 in 10 mL")
    if amounts.keys() == {"concentration"} and (mixed := _mixture(amounts["concentration"], name)):
        return mixed
    keys = {} if _says_nothing(name) else {"compound": name}
    return keys | ({"concentration": amounts["concentration"]} if amounts else {})


def keys_with_stock(sentence: str, stock_names: Iterable[str]) -> dict[str, str]:
    """The keys of `add` for "1 mL of seeds (fresh) over 5 min", if that is a stock's very name; otherwise none.

    Such a name is not taken apart, although it may hold an amount or a word such as "dropwise".
    """
    if len(sentence) > _LONGEST:
        return {}
    quantity, rest = _split_off(is_quantity, sentence.strip())
    if (key := _kind(quantity)) not in ("volume_mL", "amount_umol"):
        return {}
    rest = rest.removeprefix("of ")
    readings = [("", rest), *((start, named) for start, named in cuts(rest) if is_concentration(start))]
    for name in sorted(stock_names, key=len, reverse=True):
        for concentration, named in readings:
            unread, pace = _split_off_pace(named[len(name) :])
            if unread or not named.lower().startswith(name.lower()):
                continue
            if concentration and (usual := find_reagent(name)) and usual.is_salt:
                return {}  # that says all, whatever the stock is
            keys = {str(key): quantity, "stock": name} | ({"concentration": concentration} if concentration else {})
            return keys | {pace_key: _MANNER.sub("", value) for pace_key, value in pace.items()}
    return {}


def _solutes(strength: str, text: str) -> list[tuple[str, str]]:
    """Each concentration with its substance, from the first, "0.1 M", and what follows, "CTAB and 1 mM HAuCl4"."""
    for before, after in cuts(text):
        next_strength, rest = _split_off(is_concentration, after)
        name, _, last_word = before.rpartition(" ")
        is_joined = name and last_word in _BETWEEN_SOLUTES
        if next_strength and rest and (is_joined or before.endswith(",")):
            return [(strength, (name if is_joined else before).removesuffix(",")), *_solutes(next_strength, rest)]
    return [(strength, text)]


def _mixture(concentration: str, text: str) -> dict[str, str]:
    """The keys of a solution of several `_solutes`: the metal, in the others. Empty unless the table has them all."""
    solutes = _solutes(concentration, text)
    known = {name: usual for _, name in solutes if (usual := find_reagent(name))}
    if len(solutes) < 2 or len(known) < len(solutes):
        return {}
    metals = [(strength, name) for strength, name in solutes if known[name].holds_metal]
    if len(metals) < 2:
        strength, name = first = (metals or solutes)[0]
        others = " and ".join(" ".join(solute) for solute in solutes if solute != first)
        return {"compound": f"{name} in {others}", "concentration": strength}
    if metals != solutes or not all(measures_the_same(strength, "mM") for strength, _ in metals):
        raise ValueError(
            "a solution of two metal salts needs both as molarities, and nothing else, as `20 mL of 0.1 mM HAuCl4 and "
            "0.1 mM AgNO3`. Add other substances in steps of their own"
        )
    return {
        key: str(sum(in_unit(strength, "mM") * known[name].metal_atoms[index] for strength, name in metals))
        for index, key in enumerate(("Au_mM", "Ag_mM"))
    }


def _require_no_more_amounts(sentence: str, name: str) -> None:
    """A volume, a mass or a time that is left in the name would be lost."""
    for phrase in quantities_in(name):
        if _kind(phrase) in _QUANTITY_KEYS or measures_the_same(phrase, "s"):
            raise ValueError(
                f"in {sentence!r:.80}, it is not clear what {phrase} is. Give two substances two steps. For a pump, "
                "write `over 5 min`"
            )


def _tidied(sentence: str) -> str:
    if len(sentence) > _LONGEST:
        raise ValueError(f"{sentence!r:.60} is too long. Give one substance and its amount, and the rest as a `note`")
    if _DECIMAL_COMMA.search(sentence):
        raise ValueError(f"{sentence!r:.80} has a comma. Write decimals with a point, as 0.5")
    if sentence.count("(") > sentence.count(")"):
        raise ValueError(f"{sentence!r:.80} is cut off. Inside [...] and {{...}}, a phrase with a comma needs quotes")
    text = with_plain_exponents(" ".join(sentence.split()))
    return _BASIS_AFTER_COMMA.sub(r"% \1", _BASIS_AFTER_NAME.sub(r"% \2\1", text))


def _split_off(is_wanted: Callable[[str], object], text: str) -> tuple[str, str]:
    """The most words at the start of the `text` that are wanted, and the rest. The first is empty if there are none."""
    return next(((start, rest) for start, rest in [(text, ""), *reversed(cuts(text))] if is_wanted(start)), ("", text))


def _without_fillers(text: str, fillers: tuple[str, ...]) -> str:
    """The `text` from its first word that is none of the `fillers`."""
    filler, rest = _split_off(lambda words: words.removesuffix(",") in fillers, text)
    return _without_fillers(rest, fillers) if filler else text


def _says_nothing(text: str) -> bool:
    """Whether this is only such as "aqueous solution" or "in water"."""
    return not _without_fillers(text, (*_FILLERS, "in water"))


def _without_pace(text: str) -> tuple[str, dict[str, str]]:
    """The phrase without the words that say how it is added, and the key `over` or `rate` for those."""
    plain, is_slow = _SLOWLY.subn("", _MANNER.sub("", text))
    rest, pace = _split_off_pace(plain)
    if is_slow and not pace:
        warn(f"{text!r:.80} gives no time, so it is added at once. To add it slowly, write `over 5 min` after it.")
    return rest, pace


def _split_off_pace(text: str) -> tuple[str, dict[str, str]]:
    """The words before "over 5 min" or "at 6 mL/h", and the key for that. Without a pace, all the words."""
    for before, after in cuts(text):
        words, value = _split_off(_PACE_KEYS.get, after)
        if words and (value[:1].isdecimal() or value.startswith(".")):
            return before.rstrip().removesuffix(","), {_PACE_KEYS[words]: value}
    return text, {}


def _name_and_amounts(text: str) -> tuple[str, dict[str, str]]:
    """The substance, and what stands before it and in brackets: by the keys of `add`, and as "concentration"."""
    text, bracketed = _without_bracketed_amounts(text)
    name, leading = _without_leading_amounts(text)
    amounts = _by_kind([*bracketed, *leading])

    solute, volume, solvent = _split_off_volume(name)
    if _kind(volume) == "volume_mL":  # 17 mg AgNO3 in 10 mL
        if "concentration" in amounts or not amounts.keys() & {"mass_mg", "amount_umol"}:
            raise ValueError(f"a solution in {volume} more is two additions. Make each a step of its own")
        has_own_solvent = solute and solvent and not is_water(solvent)
        return f"{solute} in {solvent}" if has_own_solvent else solute, _dissolved(amounts, volume)
    if "volume_mL" in amounts and "concentration" not in amounts and len(amounts) > 1:  # AgNO3 (17 mg, 10 mL)
        return name, _dissolved(amounts, amounts["volume_mL"])
    _, volume, _ = _split_off_volume(amounts.get("concentration", ""))
    if volume:  # AgNO3 (17 mg in 10 mL)
        amounts.setdefault("volume_mL", volume)
    return name, amounts


def _without_bracketed_amounts(text: str) -> tuple[str, list[str]]:
    """The phrase without "(1 mL, 10 mM)", and those amounts.

    A second name among them stays, as in "silver nitrate (AgNO3)". So do brackets such as "(batch 2)".
    """
    found: list[str] = []
    for brackets in _BRACKETS.findall(text):
        items = _BETWEEN_ITEMS.split(brackets.strip("( )"))
        items = [item.removesuffix(" in water") for item in items if not _says_nothing(item)]
        amounts = [item for item in items if _kind(item)]
        names = [item for item in items if item not in amounts]
        if not names or (amounts and len(names) == 1 and find_reagent(names[0])):
            text = text.replace(brackets, f" ({names[0]})" if names else "", 1)
            found += amounts
    return text.strip(), found


def _without_leading_amounts(text: str) -> tuple[str, list[str]]:
    """The phrase after "about 1 mL of fresh 10 mM", and those amounts."""

    def is_amount(words: str) -> bool:
        return is_concentration(words.removesuffix(",")) or is_quantity(words.removesuffix(","))

    found: list[str] = []
    while True:
        amount, rest = _split_off(is_amount, _without_fillers(text, _BEFORE_AN_AMOUNT).removeprefix("~"))
        if not _kind(amount := amount.removesuffix(",")):
            return text, found
        found.append(amount)
        text = _without_fillers(rest, ("of",))


def _without_trailing_concentration(text: str) -> tuple[str, dict[str, str]]:
    """The name and the amounts of "AgNO3, 10 mM"."""
    for name, rest in cuts(text):
        if is_concentration(rest):
            return name.rstrip(",:"), {"concentration": rest}
    return text, {}


def _split_off_volume(text: str) -> tuple[str, str, str]:
    """The solute, the volume and the solvent of "AgNO3 dissolved in 10 mL of ethanol". Without that, only the text."""
    for before, after in cuts(f" {text}"):
        joint, rest = _split_off(lambda words: words in ("in", "dissolved in", "was dissolved in"), after)
        volume, solvent = _split_off(is_quantity, rest)
        if joint and volume:
            return before.strip().removesuffix(","), volume, solvent.removeprefix("of ")
    return text, "", ""


def _by_kind(phrases: list[str]) -> dict[str, str]:
    """Each amount under its `_kind`. A purity is left out, unless nothing else says how strong the liquid is."""
    without_purities = [phrase for phrase in phrases if not _is_purity(phrase)]
    if any(_kind(phrase) != "volume_mL" for phrase in without_purities):
        phrases = without_purities
    amounts: dict[str, str] = {}
    for phrase in phrases:
        if (kind := str(_kind(phrase))) in amounts:
            raise ValueError(f"both {amounts[kind]} and {phrase} are given. Keep one, or give two substances two steps")
        amounts[kind] = phrase
    return amounts


def _is_purity(phrase: str) -> bool:
    return isinstance(share := as_share(phrase), float) and _LEAST_PURITY <= share < 1


def _dissolved(amounts: dict[str, str], volume: str) -> dict[str, str]:
    """The amounts of a solid that was made up to `volume`. All of it is added, unless another volume is given."""
    concentration = f"{amounts.get('mass_mg') or amounts['amount_umol']} in {volume}"
    if amounts.get("volume_mL", volume) != volume:
        return {"volume_mL": amounts["volume_mL"], "concentration": concentration}
    return amounts | {"volume_mL": volume, "concentration": concentration}


def _kind(phrase: str) -> str | None:
    """The key for a number with its unit: "volume_mL", "mass_mg", "amount_umol" or "concentration". Else None."""
    if is_concentration(phrase):
        return "concentration"
    if is_quantity(phrase):
        return next((key for key, unit in _QUANTITY_KEYS.items() if measures_the_same(phrase, unit)), None)
    solute, volume, _ = _split_off_volume(phrase)  # 17 mg in 10 mL
    return "concentration" if volume and _kind(solute) in ("mass_mg", "amount_umol") else None


def _require_agreement(sentence: str, amounts: dict[str, str], molar_mass_g_per_mol: float | None) -> None:
    """Papers print the amount beside the mass or the volume. Two that differ are a slip, or mean another hydrate."""
    said_umol = []
    if "amount_umol" in amounts:
        said_umol.append(in_unit(amounts["amount_umol"], "µmol"))
    if "mass_mg" in amounts and molar_mass_g_per_mol:
        said_umol.append(1000 * in_unit(amounts["mass_mg"], "mg") / molar_mass_g_per_mol)
    if "volume_mL" in amounts and measures_the_same(amounts.get("concentration", ""), "mM"):
        said_umol.append(in_unit(amounts["volume_mL"], "mL") * in_unit(amounts["concentration"], "mM"))
    if said_umol and not math.isclose(min(said_umol), max(said_umol), rel_tol=_AGREEMENT):
        raise ValueError(
            f"{sentence!r:.80} gives both {min(said_umol):.4g} and {max(said_umol):.4g} µmol. Check the numbers and "
            "the salt's water of hydration, or keep one of them"
        )
