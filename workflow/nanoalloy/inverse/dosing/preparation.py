"""How to make up each stock that a protocol uses."""

import math
from typing import NamedTuple

from nanoalloy.model.flask.amounts import stated_sol
from nanoalloy.model.understood import sol_in_words
from nanoalloy.study.actions import additions
from nanoalloy.study.case import Case
from nanoalloy.study.labels import METAL_NAMES, to_digits, volume_in_words
from nanoalloy.study.reagents import is_water, medium_of, reagent
from nanoalloy.study.stocks import Stock

_FLASKS_ML = (1, 2, 5, 10, 25, 50, 100, 250, 500, 1000, 2000)
_SPARE = 1.2  # times the volume that is used
_WEIGHED_WELL_MG, _MOST_ML_FOR_WEIGHING = 10.0, 100
_USUAL_SALTS = ("chloroauric acid", "silver nitrate")  # to weigh where a stock names only its metal


class Preparation(NamedTuple):
    """A stock, of which the recipe uses `used_mL`, as it is made up in a volumetric flask."""

    stock: Stock
    used_mL: float
    flask_mL: float
    masses_mg: dict[str, float]  # by what is weighed; none if that is not known


def preparations(case: Case) -> dict[str, Preparation]:
    """Each stock of the `case` that has a name or a concentration, in the order of first use."""
    used_mL: dict[str, float] = {}
    stocks: dict[str, Stock] = {}
    for addition in additions(case):
        stock = addition.stock
        if stock and (addition.what in case.stocks or stock.concentration_mM or stock.concentration_mg_per_mL):
            stocks[addition.what] = stock
            used_mL[addition.what] = used_mL.get(addition.what, 0.0) + addition.volume_mL
    prepared = {}
    for name, stock in stocks.items():
        solutes = _solutes_mg_per_mL(name, stock)
        flask_mL = _flask_mL(used_mL[name], min(solutes.values(), default=math.inf))
        masses_mg = {what: mg_per_mL * flask_mL for what, mg_per_mL in solutes.items()}
        prepared[name] = Preparation(stock, used_mL[name], flask_mL, masses_mg)
    return prepared


def preparation_in_words(name: str, preparation: Preparation, digits: int) -> str:
    """How to make the stock of that `name`, with masses to that many `digits`."""
    stock, used_mL, flask_mL, masses_mg = preparation
    sentences = [f"Stock {name}:"]
    if stock.particles and stock.particles.has_particles:
        sentences.append(f"{sol_in_words(stated_sol(name, stock.particles))}.")
    if (concentration := _concentration(name, stock)) and concentration != name:
        sentences.append(f"{concentration}.")
    if masses_mg:
        weighed = " and ".join(f"{_mass_in_words(to_digits(mg, digits))} of {what}" for what, mg in masses_mg.items())
        compound = stock.compound or ""
        medium = f" with {compound.partition(' in ')[2]}" if medium_of(compound) else ""
        sentences.append(f"Weigh {weighed}, and make up to {flask_mL:g} mL{medium}.")
    elif stock.concentration_mM:
        sentences.append("To see what to weigh, give its formula as `compound`, or its concentration in mg/mL.")
    return " ".join([*sentences, f"The recipe uses {volume_in_words(to_digits(used_mL, digits))}."])


def _concentration(name: str, stock: Stock) -> str:
    if stock.concentration_mM:
        molarity = f"{stock.concentration_mM:.4g} mM"
        return molarity if stock.compound in (None, name) else f"{molarity} {stock.compound}"
    if stock.concentration_mg_per_mL:
        return f"{stock.concentration_mg_per_mL:.4g} mg/mL"
    return " and ".join(f"{mM:.4g} mM {metal}" for metal, mM in zip(METAL_NAMES, stock.metals_mM, strict=True) if mM)


def _solutes_mg_per_mL(name: str, stock: Stock) -> dict[str, float]:
    """The mg/mL of each substance that is weighed. Where only the metal is known, that is its usual salt."""
    substance = stock.reagent
    formula = substance.formula if substance else None
    if formula in (None, *METAL_NAMES) and any(stock.metals_mM):
        salts = zip(map(reagent, _USUAL_SALTS), stock.metals_mM, strict=True)
        return {str(salt.formula): mM * (salt.molar_mass_g_per_mol or 0.0) / 1000 for salt, mM in salts if mM}
    if not stock.concentration_mg_per_mL or is_water(stock.compound or name):
        return {}
    return {formula or stock.compound or name: stock.concentration_mg_per_mL}


def _flask_mL(used_mL: float, mg_per_mL: float) -> float:
    """The smallest volumetric flask that holds enough, and for which there is enough to weigh."""
    least_mL = max(_SPARE * used_mL, min(_WEIGHED_WELL_MG / mg_per_mL, _MOST_ML_FOR_WEIGHING))
    return next((flask_mL for flask_mL in _FLASKS_ML if flask_mL >= least_mL), to_digits(least_mL, 2))


def _mass_in_words(mass_mg: float) -> str:
    return f"{mass_mg:g} mg" if mass_mg < 1000 else f"{mass_mg / 1000:g} g"
