"""A case as the population balance that `emom` solves, with its seeds. A final size may set their number."""

import numpy as np

import emom
from nanoalloy.errors import about, warn, wrong_key
from nanoalloy.model.colloid import Colloid
from nanoalloy.model.flask.amounts import Sol, mean_cube_nm3, seed_radii, stated_sol
from nanoalloy.model.flask.record import ProtocolRecord
from nanoalloy.model.flask.translation import added_sols, components, problem_with, steps_done
from nanoalloy.study.actions import additions
from nanoalloy.study.case import Case
from nanoalloy.study.seeds import Seeds
from nanoalloy.units import metal_mM

# The nuclei of a one-pot synthesis bring metal of their own. At a tenth of the final size, that is 0.1 % of all.
_LARGEST_NUCLEUS_NM, _NUCLEUS_OVER_FINAL_SIZE = 1.0, 0.1
_SIZE_TOLERANCE = 0.005  # a final size that is missed by more than this share is warned of


def problem(case: Case) -> emom.Problem:
    """The balance in nm, s, mM and mL; for one mL, unless a protocol gives volumes. Gold is the first component."""
    seeds = starting_sol(case)
    if not (seeds or case.nucleation.rate_per_mL_s or any(addition.particles for addition in additions(case))):
        key = f"seeds.{case.seeds.amount_key}" if case.seeds.amount_key else "protocol.steps"
        raise wrong_key(
            key,
            "without seeds or nucleation, nothing grows. Give an amount of particles above zero, "
            "or set nucleation.rate_per_mL_s.",
        )
    return problem_with(case, seeds)


def sols_of(case: Case) -> tuple[Sol, ...]:
    """The case's sols, in the order in which they come in. The typical particle is one of the first."""
    starting = starting_sol(case)
    return *([starting] if starting else []), *added_sols(case).values()


def starting_sol(case: Case) -> Sol | None:
    """The study's `seeds`, per mL at the start; or, if the flask starts empty, per mL once the first metal is in."""
    seeds = case.seeds
    if not seeds.has_particles:
        return None
    return stated_sol("seeds", seeds) if seeds.amount_key else _for_final_size(case)


def nucleus_diameter_nm(seeds: Seeds) -> float:
    """The size of the particles from which a one-pot synthesis starts."""
    return min(_LARGEST_NUCLEUS_NM, _NUCLEUS_OVER_FINAL_SIZE * seeds.final_size_nm)


def _for_final_size(case: Case) -> Sol:
    """The number of seeds is the metal over what one of them gains on average: N = M / (4π/3 · ⟨r³ − r₀³⟩)."""
    seeds, key = case.seeds, f"seeds.{case.seeds.final_size_key}"
    if seeds.is_one_pot and seeds.final_size_nm <= _LARGEST_NUCLEUS_NM:
        raise wrong_key(key, f"particles of {seeds.final_size_nm:g} nm across are molecules. Give a larger size.")
    radii = emom.Dirac(nucleus_diameter_nm(seeds) / 2) if seeds.is_one_pot else seed_radii(seeds)
    available_mM = _available_mM(case, radii)
    if not (total_mM := available_mM.sum()):
        by_then = f" by the measure {seeds.final_diameter_at!r}" if seeds.final_diameter_at else ""
        raise wrong_key(
            key,
            f"no gold or silver can deposit{by_then}, so a final size cannot set the number of seeds. Add "
            "metal, above its solubility, and time to grow; or, for seeds that do not grow, give their metal_mM.",
        )
    nodes_nm, shares = radii.rule(32)
    if seeds.final_diameter_nm:  # the mean by number, which depends on how the sizes spread
        _require_growth(key, seeds.final_diameter_nm, float(2 * shares @ nodes_nm))
        with about(key):
            law = emom.PowerLaw([1.0], case.growth.size_exponent, rate_spread=case.growth.rate_spread)
            gain_nm3 = law.mean_gain(radii, seeds.final_diameter_nm / 2)
    else:  # the radius of the mean volume
        assert seeds.final_radius_nm
        _require_growth(key, seeds.final_radius_nm, mean_cube_nm3(radii) ** (1 / 3))
        gain_nm3 = seeds.final_radius_nm**3 - mean_cube_nm3(radii)
    gold_fraction = available_mM[0] / total_mM if seeds.gold_fraction is None else seeds.gold_fraction
    return Sol("seeds", seeds, radii, float(gold_fraction), float(total_mM / metal_mM(gain_nm3)))


def _available_mM(case: Case, radii: emom.Distribution) -> np.ndarray:
    """The gold and silver that can deposit on the seeds of one mL before they have their final size, in µmol.

    Between two washes, that is the most that is ever reduced and above its solubility while the particles can grow.
    """
    if case.protocol is None:
        return np.array([metal.available for metal in components(case.precursors)])
    one_per_mL = problem_with(case, Sol("seeds", case.seeds, radii, 1.0, 1.0))
    timeline = one_per_mL.timeline
    legs = timeline.legs
    grows = legs.waits if case.growth.rate_nm_per_s is None else legs.duration > 0
    if case.seeds.final_diameter_at:
        grows = grows & (legs.step <= steps_done(case, case.seeds.final_diameter_at))

    def surplus(elapsed_s: np.ndarray) -> np.ndarray:
        unreduced = timeline.precursor(legs.number, elapsed_s)
        unreduced[-1] = 0  # the last leg is endless
        soluble = timeline.dilution(legs.number, elapsed_s)[:, None] * one_per_mL.solubilities
        return timeline.supplied(legs.number, elapsed_s) - unreduced - soluble

    at_either_end = np.maximum(surplus(np.zeros(legs.number.size)), surplus(np.append(legs.duration[:-1], 0)))
    most = np.where(grows[:, None], at_either_end.clip(0), 0)
    available = np.maximum.reduceat(most, np.append(0, legs.number[legs.washed])).sum(axis=0)
    # `emom` counts both the metal and the particles as if nothing were taken out.
    return available * one_per_mL.reference_volume / one_per_mL.stocks[0].rule(2)[1].sum()


def _require_growth(key: str, final_nm: float, own_nm: float) -> None:
    if final_nm <= own_nm * (1 + 1e-12):
        raise wrong_key(
            key,
            f"{final_nm:g} nm is not above the seeds' own {own_nm:.4g} nm. Raise it, or give "
            "seeds.number_per_mL instead.",
        )


def warn_of_missed_size(case: Case, product: Colloid, record: ProtocolRecord | None) -> None:
    """Say why the particles do not have the final size that set their number, if they do not."""
    seeds = case.seeds
    # In format 1, every study has a final radius, which stands for the number of seeds.
    if seeds.final_size_key is None or (case.format == 1 and not seeds.final_diameter_nm):
        return
    if seeds.final_diameter_at and record:
        reached_nm = record.steps.mean_diameter_nm[steps_done(case, seeds.final_diameter_at)]
    else:
        radii_nm, numbers = product.radii()
        power = 1 if seeds.final_diameter_nm else 3
        reached_nm = 2 * np.average(radii_nm**power, weights=numbers) ** (1 / power)
    if abs(reached_nm / seeds.final_size_nm - 1) > _SIZE_TOLERANCE:
        warn(
            f"seeds.{seeds.final_size_key}: the particles reach a diameter of {reached_nm:.3g} nm, not "
            f"{seeds.final_size_nm:.3g} nm. Their number is counted as if they took up all the metal, but "
            f"{_why_missed(case)}. To set the number yourself, give the seeds' diameter, gold_fraction and amount."
        )


def _why_missed(case: Case) -> str:
    causes = []
    if case.nucleation.rate_per_mL_s:
        causes.append("new particles form as well (nucleation)")
    if case.reactor:
        causes.append("the reactor's residence time limits their growth")
    elif case.seeds.final_diameter_at:
        causes.append(f"growth may not be over at the measure {case.seeds.final_diameter_at!r}")
    elif case.growth.end_time_s is not None:
        causes.append("growth.end_time_s stops their growth")
    elif case.growth.conversion < 1 - _SIZE_TOLERANCE:
        causes.append("growth.conversion stops their growth")
    return ", and ".join(causes) or "some of it is washed away or diluted before it has deposited; wait longer first"
