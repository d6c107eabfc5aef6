"""The keys of `stocks`: the solutions and sols that a protocol adds by name."""

import re
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_serializer, model_validator

from nanoalloy import limits
from nanoalloy.study.fields import Block, Maybe, NonNegative, without_empty
from nanoalloy.study.quantities import needs_density
from nanoalloy.study.reagents import Reagent, find_reagent, plain_name, reagent, states_water, suggests_metal
from nanoalloy.study.refusals import Refusal
from nanoalloy.study.seeds import FINAL_SIZES, Seeds
from nanoalloy.study.sentences import stock_keys

CONCENTRATIONS = ("concentration_mM", "concentration_mg_per_mL")


def _readable(name: str) -> str:
    if re.match(r"\s*[\d.]+(?:\s|$)", name):
        raise ValueError(f"{name!r:.60} is no substance. For a concentration, check its unit, as in 10 mM or 1 % w/v")
    reagent(name)
    return name.strip()


class Dissolved(Block):
    """What a liquid holds. Where its molar mass is known, both concentrations hold it, whichever was given."""

    alternatives: ClassVar[tuple[tuple[str, ...], ...]] = (CONCENTRATIONS,)

    compound: Maybe[Annotated[str, AfterValidator(_readable)]] = None
    concentration_mM: Maybe[NonNegative] = None
    concentration_mg_per_mL: Maybe[NonNegative] = None
    Au_mM: NonNegative = 0.0
    Ag_mM: NonNegative = 0.0

    @model_validator(mode="before")
    @classmethod
    def _strength_in_name(cls, raw: Any) -> Any:
        """37 wt% gives no concentration without a density. Where no metal depends on it, it is kept as a label."""
        raw = cls.as_keys(raw)
        if not (isinstance(raw, dict) and needs_density(str(raw.get("concentration")))):
            return raw
        key = "compound" if raw.get("compound") else "stock"
        usual = find_reagent(str(raw.get(key)))
        if usual is None or usual.holds_metal:
            return raw
        named = raw | {key: f"{raw[key]} ({raw['concentration']})"}
        del named["concentration"]
        return named

    @model_validator(mode="before")
    @classmethod
    def _no_ppm_of_a_salt(cls, raw: Any) -> Any:
        raw = cls.as_keys(raw)
        if not (isinstance(raw, dict) and any(str(value).endswith("ppm") for value in raw.values())):
            return raw
        name = str(raw.get("compound") or raw.get("stock"))
        usual = find_reagent(name)
        if usual.is_salt if usual else suggests_metal(name):
            raise ValueError(
                f"ppm of {name} may count the salt, or only its metal. For the metal, write as 100 ppm Au or 100 ppm "
                "Ag; for the salt, give mg/L"
            )
        return raw

    @model_validator(mode="after")
    def _with_both_concentrations(self) -> Self:
        if self.reagent is None:
            return self
        if self.Au_mM or self.Ag_mM:
            raise ValueError("both a compound and Au_mM or Ag_mM say what it holds. Keep one")
        is_by_mass = "concentration_mg_per_mL" in self.model_fields_set
        if is_by_mass:
            self._require_molar_mass()
        if self.reagent.molar_mass_g_per_mol is None:
            return self
        mg_per_umol = self.reagent.molar_mass_g_per_mol / 1000
        if is_by_mass:
            return self._implying(concentration_mM=vars(self)["concentration_mg_per_mL"] / mg_per_umol)
        return self._implying(concentration_mg_per_mL=self.concentration_mM and self.concentration_mM * mg_per_umol)

    def _require_molar_mass(self) -> None:
        """Refuse a mass of a gold or silver salt whose molar mass is not known. Other substances need none."""
        if self.reagent is None or self.reagent.molar_mass_g_per_mol or not self.reagent.holds_metal:
            return
        if states_water(str(self.compound)):
            raise Refusal(
                "compound", f"{self.compound!r} leaves its water open. Write the number from the bottle, as HAuCl4·3H2O"
            )
        raise Refusal(
            "compound",
            f"a mass of {self.compound} may be that of the salt or of the metal in it. Give the formula of what "
            "was weighed, as HAuCl4·3H2O or AgNO3; or Au or Ag for the metal alone",
        )

    @model_serializer(mode="wrap")
    def _what_it_holds(self, dump: Any) -> Any:
        written = without_empty(dump(self))
        for key in set(CONCENTRATIONS) - self.model_fields_set:
            written.pop(key, None)
        if "particles" in written:
            written["particles"] = without_empty(written["particles"])
        return {key: value for key, value in written.items() if value or key not in ("Au_mM", "Ag_mM")}

    @property
    def reagent(self) -> Reagent | None:
        """The substance that `compound` names."""
        return reagent(self.compound) if self.compound else None

    @property
    def metals_mM(self) -> tuple[float, float]:
        """Dissolved gold and silver."""
        if self.reagent is None:
            return self.Au_mM, self.Ag_mM
        gold, silver = self.reagent.metal_atoms
        return gold * (self.concentration_mM or 0.0), silver * (self.concentration_mM or 0.0)


class Stock(Dissolved):
    """A solution or a sol. If it has no gold, silver or particles, only its volume counts."""

    particles: Maybe[Seeds] = None

    @classmethod
    def as_keys(cls, raw: Any) -> Any:
        return stock_keys(str(raw)) if isinstance(raw, str | int | float) else raw

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.reagent and self.reagent.holds_metal and self.concentration_mM is None:
            raise Refusal("concentration", "it is missing. Give it with its unit, as 25 mM or 1 % w/v")
        for key in (*FINAL_SIZES, "final_diameter_at") if self.particles else ():
            if getattr(self.particles, key):
                raise Refusal(
                    f"particles.{key}", "a stock's particles are added as they are. Give their diameter and amount"
                )
        return self

    @property
    def is_inert(self) -> bool:
        return not any(self.metals_mM) and self.particles is None


class Stocks(dict[str, Stock]):
    """Each stock by its name. It is never changed, so it can be hashed like the other blocks of a case."""

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(tuple(self.items()))

    def find(self, name: str) -> str | None:
        """A stock's own name, whatever the capitals, and with or without words such as "the" and "solution"."""
        own_names = {own.lower(): own for own in self}
        spellings = name.strip().lower(), name.strip().lower().removeprefix("the "), plain_name(name).lower()
        return next((own_names[spelling] for spelling in spellings if spelling in own_names), None)


def _with_compounds_from_names(raw: Any) -> Any:
    """A stock that is called AgNO3 or citrate holds that, and need not say so twice."""
    if not isinstance(raw, dict):
        return {} if raw is None else raw
    entries = {}
    for name, entry in raw.items():
        try:
            entry = Stock.as_keys(entry or {})
        except ValueError as error:
            raise Refusal(str(name), str(error)) from None
        says_nothing = isinstance(entry, dict) and all(str(key).startswith("concentration") for key in entry)
        is_named_compound = says_nothing and find_reagent(str(name))
        entries[str(name).strip()] = entry | {"compound": name} if is_named_compound else entry
    return entries


def _checked_names(stocks: dict[str, Stock]) -> Stocks:
    names = [name.lower() for name in stocks]
    for name, stock in stocks.items():
        if names.count(name.lower()) > 1:
            raise Refusal(name, "two stocks have this name, but for its capitals. Rename one")
        if suggests_metal(name) and not stock.model_fields_set - set(CONCENTRATIONS):
            raise Refusal(
                name,
                "it has no `compound` and no `particles`, so it would add no metal. Give one of them, as "
                "`compound: AgNO3`; or, if it holds no gold or silver, `compound: H2O`",
            )
        if suggests_metal(name) and stock.reagent and not stock.reagent.is_known and not stock.particles:
            raise Refusal(
                f"{name}.compound",
                f"{stock.compound!r} is no known reagent, so the stock would add no metal. Give its formula, as AgNO3",
            )
    return Stocks(stocks)


if TYPE_CHECKING:
    NamedStocks = Stocks
else:  # pydantic validates and writes them as a plain dict
    NamedStocks = Annotated[
        dict[str, Stock],
        Field(max_length=limits.STOCKS),
        BeforeValidator(_with_compounds_from_names),
        AfterValidator(_checked_names),
    ]
