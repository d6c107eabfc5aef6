"""Values with units as people type them, in the unit that a key's name gives."""

import re
from functools import cache, lru_cache
from typing import Any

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
_WORD = r"[^\W\d]+(?:\^?3)?"  # of a unit, as mL or cm3
QUANTITY = rf"{NUMBER}\s*{_WORD}"
_SHARE = r"(?:(?:wt\.?|weight|mass|vol\.?|[wmv]/[wmv])[\s-]*)?%(?:\s*(?:(?:wt?|[mv])/(?:vol|[wmv])|wt\b|by weight))?"
_PER_VOLUME = rf"{_WORD}(?:\s*/\s*(?:{NUMBER}\s*)?{_WORD}|[\s·]+[^\W\d_]+?\^?[-−–⁻][13¹³])"  # mg/mL, g/100 mL, mol L-1
CONCENTRATION = rf"{NUMBER}\s*(?:{_SHARE}|{_PER_VOLUME}|ppm|[mµμunp]?[Mm](?<!nm)|(?:milli|micro)?molar)"

_NUMBER_AND_UNIT = re.compile(rf"\s*({NUMBER})\s*((?:1\s*/|[/%]|[^\W\d]).{{0,40}}?)\s*")
_PER_CENT = re.compile(rf"\s*({NUMBER})\s*%\s*")
_PART_OF_TIME = re.compile(r"\s*(?:and\s+)?(\d++\.?\d*+\s*[a-z]++)", re.IGNORECASE)
_DISSOLVED = re.compile(r"(?:(.{1,40}) of )?(.{1,40})(?: in |(?<=[^\W\d]) ?/ ?(?=\d))(.{1,40})")
_WEIGHT_PER_VOLUME = re.compile(r"%\s*(\(?(?:wt?|m)/v(?:ol)?\)?)?|(?:wt?|m)/v(?:ol)?\s*%", re.IGNORECASE)
_BY_WEIGHT = re.compile(r"(?:wt\.?|weight|mass|w/w)[\s-]*%|%\s*\(?(?:w/w|m/m|wt\.?|by weight)\)?", re.IGNORECASE)
_MOST_BY_WEIGHT = 5.0  # per cent. Up to here, a salt's solution is at most about 4 % denser than water
# As papers print them: 2.5 × 10⁻⁴, 10^-3, and 10-3 M where the superscript was lost in copying.
_POWER_OF_TEN = re.compile(
    r"(?<![\d.])(?:(?P<digits>\d++\.?\d*+)\s*[×x·*]\s*)?10"
    r"(?:\^(?P<raised>[-−–]?\d++)|(?P<superscript>⁻?[⁰¹²³⁴-⁹]++)|(?P<flat>[-−–]\d)(?=\s*(?:M\b|mol|%|wt)))"
)
# The units of the bench, as pint defines them: name = value = other spellings. Its own list takes 0.4 s to read.
_DEFINITIONS = """\
kilo- = 1e3 = k-
deci- = 1e-1 = d-
centi- = 1e-2 = c-
milli- = 1e-3 = m-
micro- = 1e-6 = µ- = μ- = u- = mu- = mc-
nano- = 1e-9 = n-
pico- = 1e-12 = p-
femto- = 1e-15 = f-
meter = [length] = m = metre
micron = micrometer = µ = μ
angstrom = 1e-10 * meter = Å = ångström = \N{ANGSTROM SIGN}
liter = decimeter ** 3 = l = L = ℓ = litre
cubic_centimeter = centimeter ** 3 = cc
gram = [mass] = g
mole = [substance] = mol
molar = mole / liter = M
second = [time] = s = sec
minute = 60 * second = min
hour = 60 * minute = h = hr = hrs
day = 24 * hour = d
week = 7 * day
hertz = 1 / second = Hz
electron_volt = [energy] = eV = electronvolt
"""
# The prefixes that a chemist means with each of them.
_BENCH_UNITS = {
    "liter": ("", "deci", "centi", "milli", "micro", "nano", "pico"),
    "cubic_centimeter": ("",),
    "gram": ("", "kilo", "milli", "micro", "nano", "pico"),
    "mole": ("", "milli", "micro", "nano", "pico", "femto"),
    "molar": ("", "milli", "micro", "nano", "pico", "femto"),
    "meter": ("", "deci", "centi", "milli", "micro", "nano", "pico"),
    "micron": ("",),
    "angstrom": ("",),
    "second": ("", "milli", "micro"),
    "minute": ("",),
    "hour": ("",),
    "day": ("",),
    "week": ("",),
    "hertz": ("",),
    "electron_volt": ("", "milli"),
}
# Names with powers of one digit, multiplied or divided. Nothing else reaches pint, which would evaluate it.
_FACTOR = r"[^\W\d_]+(?:\*\*-?[1-9])?"
_UNIT = re.compile(rf"(?:1|{_FACTOR})(?:[*/]{_FACTOR})*")
_TIME_WORD = re.compile(r"\b(s|secs?|seconds?|mins?|minutes?|h|hrs?|hours?|days?)\b", re.IGNORECASE)
_PLAIN_POWERS = str.maketrans("⁻−–⁰¹²³⁴⁵⁶⁷⁸⁹", "---0123456789")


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
        return f"{power['digits'] or 1}e{exponent.translate(_PLAIN_POWERS)}"

    return _POWER_OF_TEN.sub(plain, text)


def needs_density(text: str) -> bool:
    """Whether this is a share by volume, or so high a share by weight that the solution is denser than water."""
    match = _NUMBER_AND_UNIT.fullmatch(text)
    if not match or "%" not in match[2] or _WEIGHT_PER_VOLUME.fullmatch(match[2]):
        return False
    return not _BY_WEIGHT.fullmatch(match[2]) or _float(match[1]) > _MOST_BY_WEIGHT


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
    if unit == "s" and not _PART_OF_TIME.sub("", text) and len(parts := _PART_OF_TIME.findall(text)) > 1:
        return sum(_amount(part, unit) for part in parts)  # 1 h 30 min
    if dissolved := _DISSOLVED.fullmatch(text):
        taken, what, made_up_to = dissolved.groups()
        if (volume_mL := _amount(made_up_to, "mL")) <= 0:
            raise ValueError("has no volume")
        if taken:  # 1 mL of 25 mM in 150 mL
            return _amount(taken, "mL") * _amount(what, unit) / volume_mL
        return _amount(f"{what}/mL", unit) / volume_mL  # 38 µmol in 150 mL
    if not (match := _NUMBER_AND_UNIT.fullmatch(re.sub(r"( of)? water$", "", text) if unit == "mL" else text)):
        raise ValueError("is not one number with one unit")
    if unit in ("mM", "mg/mL") and needs_density(match[0]):
        raise ValueError(f"needs a density, which is not known; only up to {_MOST_BY_WEIGHT:g} wt% is it that of water")
    return _float(match[1]) * _factor(match[2], unit)


def _float(number: str) -> float:
    return float(number.replace("−", "-"))


@lru_cache(256)
def _factor(written: str, unit: str) -> float:
    if written == "ppm" and unit == "mg/mL":
        return 1e-3  # 1 mg in a litre of water
    if "%" in written:
        if unit != "mg/mL":
            raise ValueError("has a unit of the wrong kind, per cent")
        return 10.0  # 1 g in 100 mL
    text = re.sub(r"^(?:nano)?(?:particles?|NPs?)(?![a-z])[\s·]*", "", written.translate(_PLAIN_POWERS))
    text = re.sub(r"\bper\b", "/", text)
    text = re.sub(r"(?<=[^\W\d])(?:\^|\*\*)?(-?\d)", r"**\1", text)
    text = re.sub(r"[\s·]+", "*", re.sub(r"\s*([*/])\s*", r"\1", text.strip()))
    text = re.sub(r"/\(([^()/]*)\)$", lambda divisor: "/" + divisor[1].replace("*", "/"), text)
    text = _TIME_WORD.sub(lambda word: word[0].lower(), f"1{text}" if text.startswith("/") else text)
    if text == unit:
        return 1.0
    if re.search(r"\b[MGTP](?:[LlMmsg]|mol)\b", text):
        raise ValueError("has a prefix of a million or more; milli is a small m")
    if not _UNIT.fullmatch(text):
        raise ValueError("is not one number with one unit")

    import pint

    try:
        factor = float(_registry().Quantity(1.0, text).to(unit).magnitude)
    except pint.DimensionalityError as mismatch:
        raise ValueError(f"has a unit of the wrong kind, {mismatch.units1}") from None
    except (pint.PintError, ValueError):
        raise ValueError("has an unknown unit; capitals matter, as in mM and mm") from None
    for name in re.findall(r"[^\W\d_]+", text):
        prefix, base, _ = _registry().parse_unit_name(name)[0]
        if prefix not in _BENCH_UNITS.get(base, ()):
            raise ValueError(f"has the unit {name}, which would be read as the {prefix}{base.replace('_', ' ')}")
    return factor


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry(_DEFINITIONS.splitlines())
