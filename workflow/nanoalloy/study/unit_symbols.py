"""Units as people write them, such as µL, mol dm-3 or particles per mL, and the factors between them."""

import re
from functools import cache, lru_cache
from typing import Any

PLAIN_POWERS = str.maketrans("⁻−–⁰¹²³⁴⁵⁶⁷⁸⁹", "---0123456789")
NOT_ONE_UNIT = "is not one number with one unit"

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
_TIMES = (
    *("s", "sec", "secs", "second", "seconds", "min", "mins", "minute", "minutes"),
    *("h", "hr", "hrs", "hour", "hours", "day", "days"),
)
_PARTICLES = re.compile(r"^(?:nano)?(?:particles?|NPs?)(?![a-z])")  # what is counted, as in particles/mL
_SYMBOL_AND_POWER = re.compile(r"([^\W\d_]+)(?:\^?(-?[1-9]))?")  # mL, cm3, min-1, dm^-3
_HUGE = re.compile(r"[MGTP](?:[LlMmsg]|mol)")  # ML is far more often a slip for mL than a megalitre


@lru_cache(256)
def unit_factor(written: str, unit: str) -> float:
    """How many of `unit` one of the `written` unit is. A ValueError says what is wrong with it."""
    powers = _powers(written)
    if powers == _powers(unit):  # so most studies never load pint
        return 1.0
    if any(_HUGE.fullmatch(symbol) for symbol, _ in powers):
        raise ValueError("has a prefix of a million or more; milli is a small m")

    import pint

    # pint evaluates its text as an expression, so it gets only what was put together here.
    product = "*".join(f"{symbol}**{power}" for symbol, power in powers)
    try:
        factor = float(_registry().Quantity(1.0, product).to(unit).magnitude)
    except pint.DimensionalityError as mismatch:
        raise ValueError(f"has a unit of the wrong kind, {mismatch.units1}") from None
    except (pint.PintError, ValueError):
        raise ValueError("has an unknown unit; capitals matter, as in mM and mm") from None
    for symbol, _ in powers:
        prefix, base, _ = next(iter(_registry().parse_unit_name(symbol)), ("", "", ""))
        if prefix not in _BENCH_UNITS.get(base, ()):
            raise ValueError(f"has the unit {symbol}, which would be read as the {prefix}{base.replace('_', ' ')}")
    return factor


def _powers(unit: str) -> list[tuple[str, int]]:
    """Each symbol with its power: [("mol", 1), ("dm", -3)] for mol dm⁻³, mol/dm3 and mol per dm^3."""
    text = _PARTICLES.sub("", unit.translate(PLAIN_POWERS))
    above, *below = (part.strip() for part in re.split(r"/|\bper\b", text))
    powers = [] if below and above in ("", "1") else _product(above)
    for part in below:
        is_bracketed = part.startswith("(") and part.endswith(")")  # as in 1/(mL s)
        factors = _product(part[1:-1] if is_bracketed else part)
        divisors = len(factors) if is_bracketed else 1
        powers += [(symbol, -power) for symbol, power in factors[:divisors]] + factors[divisors:]
    return powers


def _product(text: str) -> list[tuple[str, int]]:
    powers = []
    for word in text.replace("**", "^").replace("*", " ").replace("·", " ").split() or [""]:
        if not (found := _SYMBOL_AND_POWER.fullmatch(word)):
            raise ValueError(NOT_ONE_UNIT)
        symbol = found[1].lower() if found[1].lower() in _TIMES else found[1]  # only in times do capitals not matter
        powers.append((symbol, int(found[2] or 1)))
    return powers


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry(_DEFINITIONS.splitlines())
