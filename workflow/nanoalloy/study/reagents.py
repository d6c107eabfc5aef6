"""What a reagent's name stands for: a row of data/reagents.csv, or else a chemical formula."""

import csv
import difflib
import re
import unicodedata
from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from typing import Literal, cast

from molmass import ELEMENTS, Formula, FormulaError

import optics
from nanoalloy.study.labels import METAL_NAMES
from nanoalloy.study.quantities import is_concentration

Role = Literal["gold", "silver", "reductant", "none"]

_LONGEST = 80  # letters of a name; longer text is not taken apart
_ALIKE = 0.8  # the share of two names' letters that must agree for a near miss
_HEAVIEST_ELEMENT = 83  # bismuth. Those beyond it are slips, as nobelium for NO, or actinium for acetate

# Words that a methods section puts around a substance or an amount, and that change neither.
FILLER_WORDS = (
    *("aqueous", "aq", "solution", "fresh", "freshly prepared", "freshly made"),
    *("ice-cold", "ice cold", "cold", "hot", "warm", "boiling"),
)
# These do not change a substance either. But a phrase keeps them, since "gold (stock)" may not be the stock "gold".
_MORE_IN_NAMES = (
    *("the", "stock", "solutions", "solution of", "solutions of", "pure", "ultrapure", "ultra-pure", "nanopure"),
    *("di", "dd", "mq", "milli-q", "milliq", "deionised", "deionized", "de-ionised", "de-ionized"),
    *("distilled", "doubly distilled", "double distilled", "double-distilled"),
)
_ANY_FILLER = "|".join(map(re.escape, sorted(FILLER_WORDS + _MORE_IN_NAMES, key=len, reverse=True)))
_DESCRIPTION = re.compile(
    rf"""\b(?:^an?|{_ANY_FILLER})\b (?![-(]) [.,]?      # a whole word, so not the di of di-sodium
    | \(aq\.?\)
    | \([≥>]?[\d.]+\ ?[\w./-]*\ ?%(?:\ ?\w+/\w+|\ wt|\ by\ weight)?\)      # a purity or a strength, as (37 wt%)
    """,
    re.IGNORECASE | re.VERBOSE,
)

_WATERS = {
    "monohydrate": "1",
    "dihydrate": "2",
    "trihydrate": "3",
    "tetrahydrate": "4",
    "pentahydrate": "5",
    "hexahydrate": "6",
    "hydrate": "x",
    "anhydrous": "0",
}
_HYDRATE_FORMULA = re.compile(r"(.+?)\s*[·•∙⋅‚*.x×\s-]\s*(\d\d?(?:\.\d+)?|[xn])?\s*H2O")  # HAuCl4·3H2O, HAuCl4 x H2O
_POLYMER_GRADE = re.compile(  # the end of PVP K30, PVP-40 kDa or PVP (Mw 55,000)
    r"[\s,-]*(?:\(.*\)|(?:K|Mw|Mn)?[\s=-]*[\d,]+\s*k?(?:Da)?)$", re.IGNORECASE
)
# Each of these would be read as another substance.
_NO_FORMULA = re.compile(
    r"""[A-Za-z]0                   # a zero for an O
    | CI | A[ug]C1\d?(?![\dH])      # an I or a one for an l
    | Cl\d\d                        # a hydrate without its dot
    | \([IV]+\) | A[ug]II           # an oxidation state, which is no iodine
    | ^A[ug]\d+$                    # a charge without its sign, or a sol's size
    | ^[A-Z]{3,}$ | ^[A-Z]\d{2,}$   # an abbreviation, as SDBS or P123
    | [\s.]""",
    re.VERBOSE,
)
_SOL = re.compile(r"A[ug]N[BCFPRSW]s?(?![A-Za-z])")  # AuNP, AgNW and their like would read as elements
_CHARGE = re.compile(r"[+−]|-\d*\]?$")  # Au3+, [AuCl4]-
_SYMBOL_OF_METAL = re.compile(r"A[ug](?![a-z])")
# What sounds like gold, silver or particles: anywhere in a name, and only as a whole word.
_METAL_STEMS = ("gold", "silver", "silber", "tollens", "argent", "auric", "aurate", "aucl", "agno", "seed", "particle")
_METAL_WORDS = {"au", "ag", "oro", "plata", "sol", "np", "nps", "gnp", "gnps", "aunp", "aunps", "agnp", "agnps"}


@dataclass(frozen=True)
class Reagent:
    """A substance, and what it does in a flask."""

    name: str
    formula: str | None = None  # with its water. None for a polymer, and where the name leaves it open
    role: Role = "none"
    electrons: int | None = None  # that an atom of its metal takes, or a molecule gives; None if that is not fixed
    molar_mass_g_per_mol: float | None = None
    metal_atoms: tuple[int, int] = (0, 0)  # of gold and of silver
    is_known: bool = True  # False for a name that is neither in the table nor a formula

    @property
    def holds_metal(self) -> bool:
        return any(self.metal_atoms)

    @property
    def is_salt(self) -> bool:
        """Whether it is a certain compound of gold or silver, and not just the metal."""
        return self.holds_metal and self.formula not in (None, *METAL_NAMES)


def usual_reagents() -> list[Reagent]:
    """The rows of the table: salts of gold, then of silver, then reductants, then the others."""
    return list(dict.fromkeys(_by_name().values()))


@lru_cache(256)
def find_reagent(name: str) -> Reagent | None:
    """The table's substance with this name, abbreviation or formula, whatever the capitals; None if there is none.

    A name alone means the table's hydrate. A formula means what it says, so HAuCl4 holds no water.
    """
    salt, waters = _salt_and_waters(name)
    if usual := _by_name().get(_spelling(salt)):
        if waters is None:
            return usual
    elif not (usual := _by_formula().get(_spelling(salt))):
        polymer = _by_name().get(_spelling(_POLYMER_GRADE.sub("", salt)))  # as PVP K30
        return polymer if polymer and not (polymer.formula or polymer.holds_metal) else None
    if usual.formula is None:
        return usual
    return _with_formula(usual, _salt_and_waters(usual.formula)[0], waters)


@lru_cache(256)
def reagent(name: str) -> Reagent:
    """The table's substance, or else that of a formula, or else one without metal of which nothing is known.

    A ValueError says why a name that sounds like gold or silver cannot be read.
    """
    if usual := find_reagent(name):
        return usual
    salt, waters = _salt_and_waters(name)
    if _SOL.search(salt):
        raise ValueError(f"{name!r:.70} names a sol, and is no formula. List it under `stocks` with its `particles`")
    if _is_formula(salt):
        found = _with_formula(Reagent(name.strip()), salt, waters)
        gold, silver = found.metal_atoms
        return replace(found, role="gold" if gold else "silver" if silver else "none")
    if not suggests_metal(salt):
        return Reagent(name.strip(), is_known=False)
    if _CHARGE.search(salt):
        raise ValueError(f"{name!r:.70} has a charge. Write the formula of the whole salt, as AgNO3 or HAuCl4·3H2O")
    hint = f"Did you mean {alike}? If not, write" if (alike := near_miss(name)) else "Write"
    raise ValueError(
        f"{name!r:.70} is no known reagent, and cannot be read as a formula. {hint} its formula with the capitals of "
        "the elements, as AgNO3 or HAuCl4·3H2O. List a sol under `stocks`, with its `particles`"
    )


def near_miss(name: str, more_names: Iterable[str] = ()) -> str | None:
    """The metal, reductant or one of `more_names` that an unknown name, or a word of it, may be a slip for."""
    active = {spelling: usual.name for spelling, usual in _by_name().items() if usual.role != "none"}
    for spelling, usual in _by_formula().items():
        if usual.role != "none":
            active[spelling] = _salt_and_waters(str(usual.formula))[0]
    active |= {_spelling(other): other for other in more_names}
    salt = _salt_and_waters(name)[0]
    if alike := _most_alike(_spelling(salt), active):
        return active[alike]
    return next(filter(None, (_most_alike(word, METAL_NAMES.values()) for word in salt.lower().split())), None)


def _most_alike(typed: str, known: Collection[str]) -> str | None:
    jumbled = [name for name in known if sorted(name) == sorted(typed)]
    return next(iter(jumbled or difflib.get_close_matches(typed, known, 1, _ALIKE)), None)


def states_water(name: str) -> bool:
    """Whether a name says how much water of hydration there is."""
    return _salt_and_waters(name)[1] is not None


def suggests_metal(name: str) -> bool:
    """Whether a name sounds as if it held gold, silver or particles."""
    if any(stem in name.lower() for stem in _METAL_STEMS) or _SYMBOL_OF_METAL.search(name):
        return True
    return not _METAL_WORDS.isdisjoint(re.findall(r"\w+", name.lower()))


def is_water(name: str) -> bool:
    """Whether this is one of the names that a notebook has for water."""
    usual = find_reagent(name)
    return usual is not None and usual.name == "water"


def plain_name(name: str) -> str:
    """A name without words such as "aqueous" and "solution"."""
    return " ".join(_DESCRIPTION.sub(" ", name).split()).strip(", ") or name.strip()


def medium_of(name: str) -> list[Reagent]:
    """What else "HAuCl4 in 0.1 M CTAB and 1 mM citrate" holds. Empty unless all are in the table, and hold no metal."""
    if " in " not in name:
        return []
    parts = name.partition(" in ")[2].split(" and ")
    found = [find_reagent(_without_strength(part)) for part in parts]
    medium = [usual for usual in found if usual and not usual.holds_metal]
    return medium if medium == found else []


def _without_strength(solute: str) -> str:
    """The name in "0.1 M CTAB" or "1 N HCl"."""
    for strength, name in reversed(cuts(solute)):
        if is_concentration(strength) or re.fullmatch(r"[\d.]+ ?N", strength):
            return name
    return solute


def cuts(text: str) -> list[tuple[str, str]]:
    """Each way to cut the `text` in two at a space, from left to right."""
    return [(text[:place], text[place + 1 :]) for place, letter in enumerate(text) if letter == " "]


@cache
def _by_name() -> dict[str, Reagent]:
    found: dict[str, Reagent] = {}
    for row in csv.DictReader((optics.DATA_FOLDER / "reagents.csv").read_text("utf-8").splitlines()):
        role, electrons = cast(Role, row["role"]), int(row["electrons"]) if row["electrons"] else None
        usual = Reagent(row["name"], None, role, electrons, None, (int(role == "gold"), int(role == "silver")))
        if row["formula"]:
            usual = _with_formula(usual, *_salt_and_waters(row["formula"]))
        found |= {_spelling(name): usual for name in (row["name"], *row["other_names"].split(";")) if name}
    return found


@cache
def _by_formula() -> dict[str, Reagent]:
    """By the formula without its water. Where two rows share one, the first counts."""
    with_formula = [usual for usual in reversed(usual_reagents()) if usual.formula]
    return {_spelling(_salt_and_waters(str(usual.formula))[0]): usual for usual in with_formula}


def _spelling(name: str) -> str:
    """What two ways to write one name have in common."""
    return re.sub(r"[\s_·•∙⋅.]|-(?!$)", "", name.lower()).replace("sulph", "sulf")


def _salt_and_waters(name: str) -> tuple[str, str | None]:
    """As ("HAuCl4", "3"). The number is "x" where it is left open, and None where nothing is said of water."""
    text = unicodedata.normalize("NFKC", name)  # subscripts become digits
    if len(text) > _LONGEST:
        return text, None
    text = plain_name(text)
    if medium_of(text):
        text = text.partition(" in ")[0]
    text = _named_once(text)
    if hydrate := _HYDRATE_FORMULA.fullmatch(text):
        return hydrate[1], (hydrate[2] or "1").replace("n", "x")
    first_word, _, rest = text.partition(" ")
    salt, _, last_word = text.rpartition(" ")
    if salt and last_word.lower() in _WATERS:
        return salt.removesuffix(","), _WATERS[last_word.lower()]
    return (rest, "0") if rest and first_word.lower() == "anhydrous" else (text, None)


def _named_once(name: str) -> str:
    """Of two names for one substance, as in "silver nitrate (AgNO3)", the one that says more about its water."""
    first, _, second = name.removesuffix(")").rpartition(" (")
    if not (first and name.endswith(")")) or ")" in second or "(" in second:
        return name
    one, other = find_reagent(first), find_reagent(second)
    if one and other and one.name == other.name:
        return second if states_water(second) else first
    return name


def _parsed(formula: str) -> Formula:
    return Formula(formula, parse_groups=False, parse_oligos=False, parse_fractions=False, allow_empty=False)


def _is_formula(text: str) -> bool:
    if len(text) > _LONGEST or _NO_FORMULA.search(text) or _CHARGE.search(text):
        return False
    try:
        symbols = _parsed(text).composition().keys()
    except FormulaError:
        return False
    return all(symbol not in ELEMENTS or ELEMENTS[symbol].number <= _HEAVIEST_ELEMENT for symbol in symbols)


def _with_formula(substance: Reagent, salt: str, waters: str | None) -> Reagent:
    parsed = _parsed(salt)
    counts = {symbol: element.count for symbol, element in parsed.composition().items()}
    substance = replace(substance, metal_atoms=(counts.get("Au", 0), counts.get("Ag", 0)))
    if waters == "x":
        return replace(substance, formula=None, molar_mass_g_per_mol=None)
    count = float(waters or 0)
    formula = salt if count == 0 else f"{salt}·H2O" if count == 1 else f"{salt}·{count:g}H2O"
    return replace(substance, formula=formula, molar_mass_g_per_mol=parsed.mass + count * _parsed("H2O").mass)
