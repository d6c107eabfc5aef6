"""Values with units as people type them, in the unit that a key's name gives."""

import re
from functools import lru_cache
from typing import Any

from nanoalloy.study.unit_symbols import NOT_ONE_UNIT, PLAIN_POWERS, unit_factor

# A key's ending, its unit, and what that measures. Longer endings come first.
_UNITS = {
    "mL_per_min": ("mL/min", "a volume per time"),
    "mg_per_mL": ("mg/mL", "a mass per volume"),
    "mM_per_s": ("mM/s", "a concentration per time"),
    "nm_per_s": ("nm/s", "a speed"),
    "per_mL_s": ("1/mL/s", "a number per volume and time"),
    "per_mL": ("1/mL", "a number per volume"),
    "per_s": ("1/s", "a rate"),
    "umol": ("µmol", "an amount"),
    "mM": ("mM", "a concentration"),
    "mL": ("mL", "a volume"),
    "mg": ("mg", "a mass"),
    "nm": ("nm", "a length"),
    "nM": ("nM", "a concentration"),
    "cm": ("cm", "a length"),
    "eV": ("eV", "an energy"),
    "s": ("s", "a time"),
}
KINDS = dict(_UNITS.values())
_IN_UNIT_OF_BLOCK = ("start", "stop", "step", "au", "ag", "gold", "silver")

NUMBER = r"[-+−]?(?:\d++\.?\d*+|\.\d++)(?:[eE][-+−]?\d++)?+"
_SYMBOL = r"[^\W\d]+(?:\^?3)?"  # mL, cm3
_QUANTITY = re.compile(rf"{NUMBER}\s*{_SYMBOL}")
_CONCENTRATION = re.compile(
    rf"""{NUMBER} \s* (?:
          [mµμunp]?[Mm](?<!nm) | (?:milli|micro)?molar | ppm        # 25 mM, 1 millimolar, 100 ppm
        | {_SYMBOL} \s*/\s* (?:{NUMBER}\s*)? {_SYMBOL}              # 1 mg/mL, 1 g/100 mL
        | {_SYMBOL} [\s·]+ [^\W\d_]+?\^?[-−–⁻][13¹³]                # 1 mol L-1, 1 mol·dm⁻³
        | (?:(?:wt\.?|weight|mass|vol\.?|[wmv]/[wmv])[\s-]*)? %     # 1 %, 1 wt%,
          (?:\s*(?:(?:wt?|[mv])/(?:vol|[wmv])|wt|by\ weight))?      # and after it: 1 % w/v, 1 % by weight
    )""",
    re.VERBOSE,
)
_NUMBER_AND_UNIT = re.compile(rf"\s*({NUMBER})\s*((?:1\s*/|[/%]|[^\W\d]).{{0,40}}?)\s*")  # any unit, right or wrong
_PER_CENT = re.compile(rf"\s*({NUMBER})\s*%\s*")
_PART_OF_TIME = re.compile(r"\s*(?:and\s+)?(\d++\.?\d*+\s*[a-z]++)", re.IGNORECASE)  # each half of 1 h and 30 min
_SLASH_BEFORE_VOLUME = re.compile(r"(?<=[^\W\d]) ?/ ?(?=\d)")  # in 1 g/100 mL
_POWER_OF_TEN = re.compile(
    r"""(?<![\d.]) (?:(?P<digits>\d++\.?\d*+) \s*[×x·*]\s*)? 10 (?:
          \^(?P<raised>[-−–]?\d++)                      # 10^-3
        | (?P<superscript>⁻?[⁰¹²³⁴-⁹]++)                # 2.5 × 10⁻⁴
        | (?P<flat>[-−–]\d)(?=\s*(?:M\b|mol|%|wt))      # 10-3 M, where the superscript was lost in copying
    )""",
    re.VERBOSE,
)

# What may stand beside a per cent sign. Alone, it means 1 g in 100 mL.
_WEIGHT_PER_VOLUME = ("", "w/v", "wt/v", "m/v", "w/vol", "wt/vol", "m/vol")
_BY_WEIGHT = ("wt", "weight", "by weight", "mass", "w/w", "m/m")
_MOST_BY_WEIGHT = 5.0  # per cent. Up to here, a salt's solution is at most about 4 % denser than water
_LONGEST = 130  # letters of a value, as 1 mL of 25 mM in 150 mL


@lru_cache(1024)
def stem_and_unit(name: str) -> tuple[str, str | None]:
    """A key's name in two parts, as ("wait", "s") for wait_s. A name without a unit is all stem."""
    for ending, (unit, _) in _UNITS.items():
        if f"_{name}".endswith(f"_{ending}"):
            return name.removesuffix(ending).removesuffix("_"), unit
    return name, None


@lru_cache(1024)
def unit_of(key: str) -> str | None:
    """The unit of a dotted key in its one spelling, as nm for optics.wavelength_nm.start."""
    names = [part for part in key.split(".") if not part.isdigit()] or [key]
    has_own_unit = len(names) == 1 or names[-1].lower() not in _IN_UNIT_OF_BLOCK
    return stem_and_unit(names[-1 if has_own_unit else -2])[1]


def is_quantity(text: str) -> bool:
    """Whether this is a number and one word, as "5 mL". The word need not be a unit."""
    return bool(_QUANTITY.fullmatch(text))


def quantities_in(text: str) -> list[str]:
    """Each number and word that follows a space in the `text`, unless a slash makes it a concentration or a rate."""
    return re.findall(rf"(?<=\s){_QUANTITY.pattern}(?![\w/])", text)


def is_concentration(text: str) -> bool:
    """Whether this looks like a concentration, as "25 mM" or "1 % w/v". `in_unit` says whether it can be used."""
    return bool(_CONCENTRATION.fullmatch(text))


def in_unit(value: Any, unit: str | None) -> Any:
    """Text such as "250 µL" as a number in `unit`, also inside lists. Anything else stays as it is."""
    if unit is None:
        return value
    if isinstance(value, list | tuple):
        return [in_unit(item, unit) for item in value]
    if not isinstance(value, str) or re.search(r"\d,\s*\d", value):
        return value
    if not _NUMBER_AND_UNIT.match(text := with_plain_exponents(value.strip())):
        return text
    try:
        # Rounded, so that 250 µL is the very number that 0.25 is.
        return float(f"{_amount(text, unit):.15g}")
    except ValueError as error:
        raise ValueError(f"{value!r:.80} {error}. Give {KINDS[unit]}, with its unit or as a number in {unit}") from None


def with_plain_exponents(text: str) -> str:
    """With 2.5e-4 in place of 2.5 × 10⁻⁴."""

    def plain(power: re.Match[str]) -> str:
        exponent = power["raised"] or power["superscript"] or power["flat"]
        return f"{power['digits'] or 1}e{exponent.translate(PLAIN_POWERS)}"

    return _POWER_OF_TEN.sub(plain, text)


def needs_density(text: str) -> bool:
    """Whether this is a share by volume, or so high a share by weight that the solution is denser than water."""
    match = _NUMBER_AND_UNIT.fullmatch(text)
    if not match or "%" not in match[2]:
        return False
    basis = " ".join(match[2].lower().replace("%", "", 1).split()).strip(" ().-")
    if basis in _BY_WEIGHT:
        return _float(match[1]) > _MOST_BY_WEIGHT
    return basis not in _WEIGHT_PER_VOLUME


def as_share(value: Any) -> Any:
    """Text such as "10 %" as 0.1. Anything else stays as it is."""
    match = _PER_CENT.fullmatch(value) if isinstance(value, str) else None
    return float(f"{_float(match[1]) / 100:.15g}") if match else value


def measures_the_same(text: str, unit: str) -> bool:
    """Whether `text`, a number with a unit, can be given in `unit`."""
    try:
        _amount(with_plain_exponents(text.strip()), unit)
    except ValueError:
        return False
    return True


def _amount(text: str, unit: str) -> float:
    if len(text) > _LONGEST:
        raise ValueError(NOT_ONE_UNIT)
    if unit == "s" and not _PART_OF_TIME.sub("", text) and len(parts := _PART_OF_TIME.findall(text)) > 1:
        return sum(_amount(part, unit) for part in parts)
    solute, _, volume = _SLASH_BEFORE_VOLUME.sub(" in ", text).rpartition(" in ")
    if solute:
        return _made_up(solute, _amount(volume, "mL"), unit)
    if unit == "mL":
        text = text.removesuffix(" of water").removesuffix(" water")
    if not (match := _NUMBER_AND_UNIT.fullmatch(text)):
        raise ValueError(NOT_ONE_UNIT)
    if unit in ("mM", "mg/mL") and needs_density(text):
        raise ValueError(f"needs a density, which is not known; only up to {_MOST_BY_WEIGHT:g} wt% is it that of water")
    return _float(match[1]) * _factor(match[2], unit)


def _made_up(solute: str, volume_mL: float, unit: str) -> float:
    """The concentration in `unit` of a `solute` such as "38 µmol" or "1 mL of 25 mM", made up to that volume."""
    if volume_mL <= 0:
        raise ValueError("has no volume")
    taken, _, strength = solute.rpartition(" of ")
    if taken:
        return _amount(taken, "mL") * _amount(strength, unit) / volume_mL
    return _amount(f"{solute}/mL", unit) / volume_mL


def _float(number: str) -> float:
    return float(number.replace("−", "-"))


def _factor(written: str, unit: str) -> float:
    if written == "ppm" and unit == "mg/mL":
        return 1e-3  # 1 mg in a litre of water
    if "%" not in written:
        return unit_factor(written, unit)
    if unit != "mg/mL":
        raise ValueError("has a unit of the wrong kind, per cent")
    return 10.0  # 1 g in 100 mL
