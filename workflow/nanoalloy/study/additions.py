"""What an `add` puts into the flask. Its name is looked up among the stocks, and then among the reagents."""

import math
import re
from dataclasses import dataclass

from nanoalloy.errors import NanoalloyError, wrong_key
from nanoalloy.study.labels import time_in_words, volume_in_words
from nanoalloy.study.protocol import Add
from nanoalloy.study.reagents import Reagent, find_reagent, is_water, near_miss, plain_name, reagent, suggests_metal
from nanoalloy.study.refusals import validated
from nanoalloy.study.seeds import Seeds
from nanoalloy.study.sentences import stock_keys
from nanoalloy.study.stocks import CONCENTRATIONS, Dissolved, Stock, Stocks

_SOLVENT = "solvent"  # what a step adds that gives only a volume


@dataclass(frozen=True)
class Addition:
    """One thing that goes into the flask. A solid has a mass, but no stock and no volume."""

    key: str  # as protocol.steps.2.together.0.add
    what: str  # the stock's name; or the compound, or the metals, of what has none
    stock: Stock | None
    volume_mL: float
    duration_s: float  # 0: at once
    Au_umol: float  # dissolved, so without the particles
    Ag_umol: float
    mass_mg: float | None = None  # of a solid, if it was weighed or has a molar mass
    compound: str | None = None  # as it was written
    amount_umol: float | None = None  # of the compound, if that follows from what was written
    is_by_mass: bool = False  # whether the study gives a mass, or a mass per volume

    @property
    def reagent(self) -> Reagent | None:
        """The substance that `compound` names."""
        return reagent(self.compound) if self.compound else None

    @property
    def metals(self) -> set[str]:
        """The symbols of the metals that it holds dissolved."""
        return {metal for metal, amount in (("Au", self.Au_umol), ("Ag", self.Ag_umol)) if amount}

    @property
    def is_solvent(self) -> bool:
        return self.what == _SOLVENT or is_water(self.what)

    @property
    def particles(self) -> Seeds | None:
        """The sol, if any particles come in."""
        sol = self.stock.particles if self.stock and self.volume_mL else None
        return sol if sol and sol.has_particles else None

    @property
    def instruction(self) -> str:
        """As "pump in 2 mL of silver over 5 min"."""
        if self.stock:
            how_much = volume_in_words(self.volume_mL)
        elif self.mass_mg is None:  # no salt was named, so there is nothing to weigh
            how_much = f"{self.amount_umol:.4g} µmol"
        else:
            how_much = f"{self.mass_mg:.4g} mg"
        if self.duration_s:
            return f"pump in {how_much} of {self.what} over {time_in_words(self.duration_s)}"
        return f"add {how_much} of {self.what}"


def addition_of(add: Add, key: str, stocks: Stocks) -> Addition:
    """What the step adds. `key` is the dotted key of its `add`, for messages."""
    name = _listed_stock(add, key, stocks)
    if name is None and add.volume_mL is None:
        return _solid(add, key, stocks)
    name, stock = (name, stocks[name]) if name else _described(add, key, stocks)
    volume_mL = add.volume_mL
    if volume_mL is None:
        if not stock.concentration_mM:
            raise wrong_key(f"{key}.amount_umol", f"the stock {name!r} has no molar concentration. Give a volume.")
        volume_mL = (add.amount_umol or 0.0) / stock.concentration_mM
    pumping_s = 60 * volume_mL / add.rate_mL_per_min if add.rate_mL_per_min else add.over_s or 0.0
    gold_mM, silver_mM = stock.metals_mM
    return Addition(
        key=key,
        what=name,
        stock=stock,
        volume_mL=volume_mL,
        duration_s=pumping_s,
        Au_umol=gold_mM * volume_mL,
        Ag_umol=silver_mM * volume_mL,
        compound=stock.compound,
        amount_umol=None if stock.concentration_mM is None else stock.concentration_mM * volume_mL,
        is_by_mass="concentration_mg_per_mL" in stock.model_fields_set,
    )


def _stated_concentration(add: Add) -> dict[str, float]:
    return {name: value for name, value in add.given().items() if name in CONCENTRATIONS}


def _listed_stock(add: Add, key: str, stocks: Stocks) -> str | None:
    """The name of the entry of `stocks` that the step adds; None where the step itself says what it adds."""
    if add.stock is None or (name := stocks.find(add.stock)) is None:
        return None
    stock = stocks[name]
    held = {unit: getattr(stock, unit) for unit in CONCENTRATIONS}
    if stock.particles and not stock.compound:
        held["concentration_mM"] = stock.particles.metal_mM
    if all(math.isclose(value, held[unit] or 0.0, rel_tol=1e-3) for unit, value in _stated_concentration(add).items()):
        return name
    if _names_a_substance(add.stock) or (stock.is_inert and not suggests_metal(add.stock)):
        return None  # another solution. If the stock holds something else, `doubts` warns
    raise wrong_key(key, f"the stock {name!r} has another concentration. Leave it out here, or list a second stock.")


def _names_a_substance(name: str) -> bool:
    """Whether it is a known reagent or a metal's salt. A stock's name such as S1 is a formula only by chance."""
    try:
        return bool(find_reagent(name)) or reagent(name).holds_metal
    except ValueError:
        return False


def _described(add: Add, key: str, stocks: Stocks) -> tuple[str, Stock]:
    """The solution that a step describes itself, as a stock with a name."""
    if add.stock is None:
        keys = {name: value for name, value in add.given().items() if name in Dissolved.model_fields}
    elif is_water(add.stock) and not _stated_concentration(add):
        return add.stock, Stock()
    else:
        keys = _stated_concentration(add)
        keys = keys | {"compound": add.stock} if keys else _keys_in_name(add.stock, key, stocks)
    stock = validated(Stock, keys, key)
    if stock.compound is None:
        metals = [f"{mM:.4g} mM {metal}" for metal, mM in (("Au", add.Au_mM), ("Ag", add.Ag_mM)) if mM]
        return " and ".join(metals) or _SOLVENT, stock
    if stock.concentration_mM:
        return f"{stock.concentration_mM:.4g} mM {plain_name(stock.compound)}", stock
    if stock.concentration_mg_per_mL:
        return f"{stock.concentration_mg_per_mL:.4g} mg/mL {plain_name(stock.compound)}", stock
    return stock.compound, stock


def _keys_in_name(name: str, key: str, stocks: Stocks) -> dict[str, str]:
    """A stock's keys for "ethanol" or "citrate 1 %". Any other name without a concentration must be a listed stock."""
    try:
        keys = stock_keys(name)
    except ValueError:
        keys = {}
    usual = find_reagent(keys.get("compound", ""))
    if usual and ("concentration" in keys or not usual.holds_metal):
        return keys
    raise _no_such_stock(name, key, stocks)


def _no_such_stock(name: str, key: str, stocks: Stocks) -> NanoalloyError:
    entry = "by its name alone if it holds no metal"
    if suggests_metal(name):
        entry = "with its `compound` and `concentration`, or its `particles`"
    hint = f" Did you mean {alike}?" if not find_reagent(name) and (alike := near_miss(name, stocks)) else ""
    if re.match(r"[\d.]", name):
        hint = " If that starts with a concentration, write it as 10 mM, 2.5e-4 M, 1 mg/mL or 1 % w/v."
    return wrong_key(
        f"{key}.stock",
        f"there is no stock {name!r}. Choose from {', '.join(['water', *stocks])}; or list it under "
        f"`stocks`, {entry}.{hint}",
    )


def _solid(add: Add, key: str, stocks: Stocks) -> Addition:
    if add.rate_mL_per_min:
        raise wrong_key(f"{key}.rate_mL_per_min", "a solid has no volume to pump. Add a stock instead.")
    if add.stock and not find_reagent(add.stock):
        raise _no_such_stock(add.stock, key, stocks)
    name = str(add.compound or add.stock)
    substance, listed = reagent(name), stocks.find(name)
    if listed and not stocks[listed].is_inert and not _names_a_substance(name) and add.mass_mg is not None:
        raise wrong_key(f"{key}.mass_mg", f"the stock {listed!r} is a liquid. Give its volume, or name the salt.")
    mass_mg, amount_umol = add.mass_mg, add.amount_umol
    if molar_mass := substance.molar_mass_g_per_mol:
        amount_umol = 1000 * mass_mg / molar_mass if mass_mg is not None else amount_umol or 0.0
        mass_mg = amount_umol * molar_mass / 1000
    gold_umol, silver_umol = (atoms * (amount_umol or 0.0) for atoms in substance.metal_atoms)
    return Addition(
        key=key,
        what=name,
        stock=None,
        volume_mL=0.0,
        duration_s=add.over_s or 0.0,
        Au_umol=gold_umol,
        Ag_umol=silver_umol,
        mass_mg=mass_mg,
        compound=name,
        amount_umol=amount_umol,
        is_by_mass=add.mass_mg is not None,
    )
