"""Sols whose amount is a measurement, as numbers. Every way to run a study passes through here once."""

import math
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from nanoalloy.errors import about, wrong_key
from nanoalloy.model.colloid import STATISTICS_NODES
from nanoalloy.model.flask.amounts import metal_for_absorbance, peak_absorbance_of_one_per_mL, seed_radii, stated_sol
from nanoalloy.model.given import GivenParticle
from nanoalloy.reading.spectra.reader import light_path_cm, read_spectrum
from nanoalloy.study.case import Case
from nanoalloy.study.combinations import check_sol
from nanoalloy.study.dotted import first_case, with_values
from nanoalloy.study.keys import named_twice
from nanoalloy.study.labels import to_digits
from nanoalloy.study.schema import Study
from nanoalloy.study.seeds import Seeds, SolSpectrum
from nanoalloy.units import PARTICLES_PER_ML_PER_NANOMOLAR


def with_found_amounts(study: Study) -> Study:
    """The study with each `spectrum` and `peak_absorbance` of a sol replaced by the size and the metal they imply.

    Where a key of that sol is swept or free, it keeps a `peak_absorbance`, which each case converts for itself.
    """
    case = first_case(study)
    measured = [key for key, seeds in case.sols.items() if seeds.spectrum or seeds.peak_absorbance]
    if not measured:
        return study
    varied = study.varied_keys()
    for key in measured:
        is_varied = any(named_twice([key.lower(), other]) for other in varied)
        seeds = case.sols[key]
        if seeds.spectrum or not is_varied:
            check_sol(key, seeds)
        if seeds.spectrum:
            with about(f"{key}.spectrum"):
                case = _with_measured(case, key, seeds, seeds.spectrum, as_absorbance=is_varied)
        elif not is_varied:
            case = with_values(case, metal_for_absorbance(key, seeds))
    return study.model_copy(update={"seeds": case.seeds, "stocks": case.stocks})


def converted_amount(case: Case, block: str, kind: str) -> float:
    """The amount of the same particles, given in another way.

    Args:
        case: A case in which no sol is given by a `spectrum`.
        block: "particle", "seeds" or "stocks.NAME.particles". It must give a size, a composition and an amount.
        kind: The key that is wanted: number_per_mL, metal_mM, particles_nM or peak_absorbance.
    """
    if block == "particle":
        assert case.particle is not None
        given = GivenParticle(case, case.particle)
        number_per_mL, metal_mM = given.number_per_mL(), given.metal_mM_of_one_per_mL()
        absorbance_of_one = given.peak_absorbance_of_one_per_mL
    else:
        seeds = case.sols[block]
        check_sol(block, seeds)
        if seeds.amount_key is None or not seeds.has_particles:
            raise wrong_key(block, "it gives no amount of particles that could be converted. Give one.")
        sol = stated_sol(block, seeds)
        number_per_mL, metal_mM = sol.number_per_mL, sol.metal_mM / sol.number_per_mL
        absorbance_of_one = partial(peak_absorbance_of_one_per_mL, sol.radii, sol.gold_fraction)
    if kind == "peak_absorbance":
        with about(f"{block}.peak_absorbance"):
            return number_per_mL * absorbance_of_one()
    of_one = {"number_per_mL": 1.0, "metal_mM": metal_mM, "particles_nM": 1 / PARTICLES_PER_ML_PER_NANOMOLAR}
    return number_per_mL * of_one[kind]


def _with_measured(case: Case, key: str, seeds: Seeds, source: SolSpectrum, as_absorbance: bool) -> Case:
    from nanoalloy.inverse.sizing.stock import measured_sol  # loads scipy and pandas

    assert seeds.gold_fraction is not None
    mean_over_centre = math.exp(seeds.spread**2 / 2) if seeds.distribution == "lognormal" and seeds.spread else 1.0
    known_nm = _mean_diameter_nm(seeds) if seeds.has_size else None
    spectrum = read_spectrum(source)
    path_cm = light_path_cm(spectrum, source.path_cm if "path_cm" in source.model_fields_set else None)
    per_cm = replace(spectrum, name=f"{key}.spectrum", absorbance=spectrum.absorbance * source.dilution / path_cm)
    found = measured_sol(per_cm, seeds.gold_fraction, known_nm)
    origin = {f"{key}.found_from": f"the spectrum in {Path(source.file).name}"}
    values: dict[str, Any] = {f"{key}.metal_mM": found.metal_mM}
    if known_nm is None:
        values[f"{key}.diameter_nm"] = to_digits(found.diameter_nm / mean_over_centre, 4)
    case = with_values(case, values | origin)
    if not as_absorbance:
        return case
    sol = stated_sol(key, case.sols[key])
    absorbance = sol.number_per_mL * peak_absorbance_of_one_per_mL(sol.radii, sol.gold_fraction)
    return with_values(case, {f"{key}.peak_absorbance": to_digits(absorbance, 4)} | origin)


def _mean_diameter_nm(seeds: Seeds) -> float:
    radii_nm, shares = seed_radii(seeds).rule(STATISTICS_NODES)
    return float(2 * shares @ radii_nm)
