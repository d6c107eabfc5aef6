"""The steady state of an ideally stirred tank."""

import numpy as np

import emom
from nanoalloy.errors import wrong_key
from nanoalloy.model.colloid import STATISTICS_NODES
from nanoalloy.model.flask.balance import problem
from nanoalloy.model.reactors.residence import Residence
from nanoalloy.study.case import Case
from nanoalloy.units import metal_mM

_LOG_RANGE = 200.0  # roots are sought between e^−200 and e^200 of their units
_FACTOR_NODES = 64
_MOST_IN_TAIL = 1e-8  # of the volume, in the fastest particles that the rule over factors has


def growth_times(residence: Residence, law: emom.PowerLaw) -> Residence:
    """The distribution of κ·t, for a tank's residence times t and the `law`'s factors κ on the growth rate.

    The tank's solution is steady, so a particle that grows κ times as fast is one that stays κ times as long.
    """
    if not law.rate_spread:
        return residence
    factors, weights = law.factor_rule(_FACTOR_NODES)
    longer_s = residence.edges_s[-1] * np.geomspace(1, factors.max(), 2 + int(8 * np.log(factors.max())))

    def density(at_s: np.ndarray) -> np.ndarray:
        return residence.density(at_s[:, None] / factors) @ (weights / factors)

    return Residence(np.union1d(residence.edges_s, longer_s), density, residence.mean_s)


def steady_state(case: Case, residence: Residence) -> tuple[emom.History, float]:
    """The concentrations at which the outflow's particles hold just the metal that the solution has lost.

    With x_i above solubility in the tank and x_i⁰ in the feed, each metal obeys x_i⁰ − x_i = K·G_i(x_i), where the
    uptake K is the same for both. A particle of age t has the advance Λ = t·ΣG, so K follows from

        K·ΣG = metal in ∫E(t) [N·⟨r(r₀, Λ)³ − r₀³⟩ + B·τ·r(r_nucleus, Λ)³] dt.

    The left side rises with K and the right side falls, so there is one steady state. The history holds its
    constant rates for as long as any particle stays. With it come the nuclei per mL, B·τ.

    `residence` is the liquid's. With a spread of rates, t stands for κ·t.
    """
    from scipy.optimize import brentq

    balance, tau_s = problem(case), residence.mean_s
    law, births = balance.power_law("A stirred tank"), balance.nucleation
    metals = case.precursors.Au, case.precursors.Ag
    inlet_mM = np.array([metal.concentration_mM for metal in metals])
    # Of a salt that is reduced at the rate k, the share 1/(1 + kτ) leaves as it came.
    reduced = [1 if metal.reduction_per_s is None else 1 - 1 / (1 + metal.reduction_per_s * tau_s) for metal in metals]
    offered_mM = np.maximum(inlet_mM * reduced - balance.solubilities, 0) * (np.array(law.rate_constants) > 0)
    growth = growth_times(residence, law)
    ages_s, shares = growth.rule(growth.edges_s)
    (seeds_nm, _), seeds_per_mL = balance.seed_rule(2 * STATISTICS_NODES)

    def state(supersaturation_mM: np.ndarray) -> tuple[emom.History, float]:
        left_mM = inlet_mM - offered_mM + supersaturation_mM
        times_s = np.array([0, growth.edges_s[-1]])
        history = emom.History.of_explicit_steps(times_s, np.array([left_mM] * 2), law.rates(supersaturation_mM)[None])
        born_per_mL = (
            births.rate * supersaturation_mM.sum() ** births.order * tau_s
            if births and supersaturation_mM.any()
            else 0.0
        )
        return history, float(born_per_mL)

    def supersaturation_at(uptake: float) -> np.ndarray:
        def left(offered: float, constant: float, order: float) -> float:
            def excess(log_share: float) -> float:
                return -np.expm1(log_share) * offered - uptake * constant * (offered * np.exp(log_share)) ** order

            return offered * np.exp(brentq(excess, -745, 0, xtol=1e-14)) if excess(-745) > 0 else 0.0

        return np.array(list(map(left, offered_mM, law.rate_constants, law.each_order)))

    def gained_mM(supersaturation_mM: np.ndarray, ages_s: np.ndarray, shares: np.ndarray) -> float:
        (history, born_per_mL), rate = state(supersaturation_mM), law.rates(supersaturation_mM).sum()
        radius = emom.Layered(balance, history).radius
        cubes = shares @ (radius(seeds_nm, rate * ages_s[:, None]) ** 3 - seeds_nm**3) @ seeds_per_mL
        cubes += born_per_mL * (shares @ radius(case.nucleation.radius_nm, rate * ages_s) ** 3)
        return float(metal_mM(cubes))

    def imbalance_mM(log_uptake: float) -> float:
        supersaturation_mM = supersaturation_at(np.exp(log_uptake))
        lost_mM = np.exp(log_uptake) * law.rates(supersaturation_mM).sum()
        return float(lost_mM - gained_mM(supersaturation_mM, ages_s, shares))

    if not offered_mM.any() or imbalance_mM(-_LOG_RANGE) >= 0:
        return state(offered_mM)
    if not imbalance_mM(_LOG_RANGE) > 0:
        raise wrong_key(
            "nucleation.rate_per_mL_s",
            "the nuclei alone would take more metal than flows into the tank, "
            "so it has no steady state. Lower the rate, or raise nucleation.order.",
        )
    steady_mM = supersaturation_at(np.exp(brentq(imbalance_mM, -_LOG_RANGE, _LOG_RANGE, xtol=1e-13, maxiter=300)))
    if law.rate_spread:
        (factors, weights), (times_s, time_shares) = law.factor_rule(_FACTOR_NODES), residence.rule(residence.edges_s)
        in_fastest_mM = gained_mM(steady_mM, factors[-1] * times_s, weights[-1] * time_shares)
        if not in_fastest_mM <= _MOST_IN_TAIL * gained_mM(steady_mM, ages_s, shares):
            raise wrong_key(
                "growth.rate_spread",
                "in this tank, a few of the fastest particles outgrow all the others and hold much "
                "of the metal. Lower the spread, or growth.size_exponent.",
            )
    return state(steady_mM)
