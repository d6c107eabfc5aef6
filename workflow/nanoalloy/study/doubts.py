"""Warnings about a study that runs, but may not say what was meant."""

from nanoalloy.errors import warn
from nanoalloy.study.actions import additions, duration_s, unrolled
from nanoalloy.study.additions import Addition
from nanoalloy.study.case import Case
from nanoalloy.study.combinations import needs_clock
from nanoalloy.study.reagents import near_miss
from nanoalloy.study.schema import Study
from nanoalloy.study.seeds import AMOUNTS, FINAL_SIZES, SIZES
from nanoalloy.study.stocks import CONCENTRATIONS, Stocks

_STRONGEST_MM = 2000.0  # gold is sold as 30 wt% HAuCl4, which is about 1.2 M


def warn_of_doubts(study: Study, case: Case) -> None:
    """Warn of format 1's defaults where they decide a result, and of what is written but unused.

    `case` is any of the study's cases: all of them leave out the same keys.
    """
    if case.particle or study.model_fields_set <= {"output"}:  # an empty study is the paper's example
        return
    varied = study.varied_keys()
    if study.format == 1:
        _warn_of_default_chemistry(case, varied)
        _warn_of_default_rate(case, varied)
    used = {addition.what for addition in additions(case)}
    if (unused := [name for name in case.stocks if name not in used]) and not any(".stock" in key for key in varied):
        warn(f"stocks.{unused[0]}: no step adds it. Add a step such as `add: 1 mL {unused[0]}`, or leave it out.")
    with_contents = [name for name, stock in case.stocks.items() if not stock.is_inert]
    for name, key in unknown_names(case).items():
        if alike := near_miss(name, with_contents):
            warn(
                f"{key}: {name!r} is no known reagent, so only its volume counts. Did you mean {alike}? If not, give "
                "its formula as `compound`, or `compound: H2O`."
            )
    for addition in dict.fromkeys(additions(case)):
        _warn_of_addition(addition, case.stocks)
    for key, seeds in case.sols.items():
        is_ignored = seeds.spread and seeds.distribution in ("single", "dirac")
        # Format 1 has always written a spread beside `dirac`.
        is_meant = study.format > 1 or f"{key}.spread".lower() in varied
        if is_ignored and is_meant and f"{key}.distribution".lower() not in varied:
            warn(f"{key}.spread: with `distribution: {seeds.distribution}` it has no effect. Leave that line out.")


def _warn_of_addition(addition: Addition, stocks: Stocks) -> None:
    if addition.stock and (metal_mM := sum(addition.stock.metals_mM)) > _STRONGEST_MM:
        warn(
            f"{addition.key}: {addition.what} holds {metal_mM / 1000:.3g} mol of metal per litre, which is far more "
            "than usual. Check the unit: mM is a concentration, and mmol an amount."
        )
    if addition.what in stocks or not (namesake := stocks.find(addition.compound or "")):
        return
    stock = stocks[namesake]
    has_other_metal = any(
        mM and not umol for mM, umol in zip(stock.metals_mM, (addition.Au_umol, addition.Ag_umol), strict=True)
    )
    if stock.particles or has_other_metal:
        warn(
            f"{addition.key}: this adds the substance {addition.compound}, and not what the stock {namesake!r} holds. "
            f"For the stock, give only a volume, as `add: 1 mL {namesake}`. Otherwise, rename the stock."
        )


def unknown_names(case: Case) -> dict[str, str]:
    """What the protocol adds that is neither a known reagent nor a formula, each with the key that first names it."""
    found: dict[str, str] = {}
    for addition in additions(case):
        listed = case.stocks.get(addition.what)
        key = f"stocks.{addition.what}" if listed else addition.key
        if addition.reagent and not addition.reagent.is_known:
            found.setdefault(addition.reagent.name, key)
        elif listed and listed.is_inert and not listed.model_fields_set - set(CONCENTRATIONS):
            found.setdefault(addition.what, key)
    return found


def _warn_of_default_chemistry(case: Case, varied: set[str]) -> None:
    seeds, defaults = case.seeds, {}

    def is_left_out(*keys: str) -> bool:
        return not any(key in seeds.model_fields_set or f"seeds.{key}".lower() in varied for key in keys)

    for metal, precursor in case.precursors:
        key = f"precursors.{metal}.concentration_mM"
        if precursor.concentration_mM and "concentration_mM" not in precursor.given() and key.lower() not in varied:
            defaults[key] = precursor.concentration_mM
    if seeds.has_particles:
        if is_left_out("gold_fraction"):
            defaults["seeds.gold_fraction"] = seeds.gold_fraction
        if is_left_out(*SIZES, "file"):
            defaults["seeds.diameter_nm"] = seeds.diameter_nm
        if is_left_out(*AMOUNTS, *FINAL_SIZES):
            defaults["seeds.final_radius_nm"] = seeds.final_radius_nm
    if defaults:
        warn(
            f"Defaults from the paper's example decide the chemistry: "
            f"{', '.join(f'{key} is {value:g}' for key, value in defaults.items())}. Give "
            f"{'these keys' if len(defaults) > 1 else 'this key'}, or write `format: 2`, which has no such defaults."
        )


def _warn_of_default_rate(case: Case, varied: set[str]) -> None:
    if "rate_nm_per_s" in case.growth.model_fields_set or "growth.rate_nm_per_s" in varied:
        return
    clock = needs_clock(case)
    if decided := _decided_in_protocol(case) or (clock not in (None, "algorithm1") and f"what {clock} gives"):
        warn(
            f"growth.rate_nm_per_s was left out, so its default of {case.growth.rate_nm_per_s:g} decides {decided}. "
            "Give the rate" + ("." if clock else ", or write `format: 2`, where sizes follow from the amounts alone.")
        )


def _decided_in_protocol(case: Case) -> str | None:
    """What depends on how much metal has deposited by then, in words."""
    metals = {metal for metal, precursor in case.precursors if precursor.concentration_mM}
    for action in unrolled(case):
        metals = metals.union(*(addition.metals for addition in action.additions))
        if metals and action.sample:
            return f"how far the sample {action.sample!r} has grown"
        if metals and action.is_wash:
            return f"how much metal {action.label} washes away"
    return "how far the layers of the two metals mix" if len(metals) == 2 and duration_s(case) else None
