"""What a study was understood to say, and what was assumed, in a few lines for people."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import emom
from nanoalloy.model.checks import Checked
from nanoalloy.model.flask.amounts import Sol, seed_radii, stated_sol
from nanoalloy.model.flask.balance import nucleus_diameter_nm
from nanoalloy.model.given import GivenParticle
from nanoalloy.reading.account import counted
from nanoalloy.study.actions import additions, dissolved_metals, duration_s, step_labels, unrolled
from nanoalloy.study.additions import Addition
from nanoalloy.study.case import RATIO, Case
from nanoalloy.study.doubts import unknown_names
from nanoalloy.study.labels import METAL_NAMES, alloy_in_words, step_label, time_in_words, volume_in_words
from nanoalloy.study.optical import HOLLOW, Optics
from nanoalloy.study.particle import AMOUNTS, Particle
from nanoalloy.study.reagents import find_reagent, plain_name, states_water
from nanoalloy.study.schema import Study
from nanoalloy.study.seeds import Seeds

_MOST_LISTED = 4


def understood(study: Study, cases: Sequence[Checked]) -> list[str]:
    """The lines for the first case that can be grown: its start, each metal, the optics and the assumptions."""
    first = next(checked for checked in cases if not checked.refusal)
    case, lines = first.case, []
    if swept := [key for key in first.point.values if key not in (RATIO, "name") or key in study.sweep]:
        steps = step_labels(case)
        varied = _listed([f"{key} ({label})" if (label := step_label(key, steps)) else key for key in swept])
        lines.append(f"This is case {first.point.number} of {len(cases)}. The sweep varies {varied}.")
    if case.particle:
        lines.append(_particle(GivenParticle(case, case.particle)))
        assumed = _assumed_of_particle(case.particle)
    else:
        lines += [_start(case), *_protocol(case), *(_metal(case, metal) for metal in METAL_NAMES)]
        lines += _varied_medians(study, case, swept)
        if (spread := case.growth.given().get("rate_spread")) and dissolved_metals(case):
            lines.append(f"Particles differ in growth rate, so sizes spread (growth.rate_spread: {spread:.3g}).")
        assumed = _assumed_of_recipe(case, {checked.case.ratio for checked in cases})
    if case.ageing and case.ageing.diffusion_length_nm:
        lines.append(f"Ageing: the metals then mix over {case.ageing.diffusion_length_nm:g} nm.")
    lines.append(_optics(case.optics))
    if application := case.application:
        light = f"at {application.laser_nm:g} nm" if application.laser_nm else "at the peak"
        lines.append(
            f"Application: the light is {light}, and the near field is taken {application.distance_nm:g} nm from the "
            "outer surface."
        )
    return lines + [f"Assumed: {assumption}." for assumption in assumed]


def _varied_medians(study: Study, case: Case, swept: Sequence[str]) -> Iterator[str]:
    """A line for each sol whose size is varied. The other lines give its mean, but its key holds the median."""
    varied = [*swept, *(key for search in (study.fit, study.design) if search for key in search.free)]
    for block, seeds in case.sols.items():
        is_varied = any(key.startswith((f"{block}.diameter", f"{block}.radius")) for key in varied)
        if is_varied and seeds.distribution == "lognormal" and seeds.spread:
            yield f"The size that is swept, fitted or designed for {block} is the median, which is below the mean."


def _start(case: Case) -> str:
    held = [_seeds(case.seeds)] if case.seeds.has_particles else []
    held += [
        f"{one.concentration_mM:.4g} mM dissolved {METAL_NAMES[name]}"
        for name, one in case.precursors
        if one.concentration_mM
    ]
    contents = "; ".join(held) or "no gold or silver"
    if case.reactor:
        return f"Inlet of the {case.reactor.kind} reactor: {contents}."
    if case.protocol is None:
        return f"Flask at the start: {contents}."
    if case.protocol.volume_mL:
        return f"Flask at the start: {volume_in_words(case.protocol.volume_mL)} with {contents}."
    return "Flask at the start: empty." + (f" With the first metal come {contents}." if held else "")


def _seeds(seeds: Seeds) -> str:
    if seeds.final_size_key is None:
        return sol_in_words(stated_sol("seeds", seeds))
    if seeds.is_one_pot:
        what = f"nuclei of {nucleus_diameter_nm(seeds):.2g} nm"
    else:
        what = _particles(seed_radii(seeds), seeds.gold_fraction or 0.0)
    when = f"at the measure {seeds.final_diameter_at!r}" if seeds.final_diameter_at else "with all the metal"
    return f"{what}, as many as reach {seeds.final_size_nm:.4g} nm {when}"


def sol_in_words(sol: Sol) -> str:
    """Its size, composition and amount."""
    source = f", from {sol.seeds.found_from}" if sol.seeds.found_from else ""
    amount = f"{sol.metal_mM:.3g} mM metal, {sol.number_per_mL:.3g} per mL{source}"
    return f"{_particles(sol.radii, sol.gold_fraction)} ({amount})"


def _particles(radii: emom.Distribution, gold_fraction: float) -> str:
    radii_nm, shares = radii.rule(8)
    mean_nm = 2 * shares @ radii_nm
    deviation = "" if radii_nm.size == 1 else f" ± {(shares @ (2 * radii_nm - mean_nm) ** 2) ** 0.5:.2g}"
    return f"{mean_nm:.3g}{deviation} nm particles of {alloy_in_words(gold_fraction)}"


def _protocol(case: Case) -> Iterator[str]:
    if not (actions := unrolled(case)):
        return
    added = additions(case)
    inert = [one.what for one in added if one.stock and one.stock.is_inert and not one.is_solvent]
    yield (
        f"Protocol: {counted(len(actions), 'step')}"
        + (f" in {time_in_words(duration_s(case))}" if duration_s(case) else "")
        + f", ending with {volume_in_words(actions[-1].volume_after_mL)}."
        + (f" Of {_listed(inert)}, only the volume counts." if inert else "")
    )
    if unknown := unknown_names(case):
        yield f"Not in the table of reagents, and taken to hold no gold or silver: {', '.join(unknown)}."
    sols = {one.what: one.particles for one in added if one.particles}
    for name in list(sols)[:_MOST_LISTED]:
        yield f"Stock {name}: {sol_in_words(stated_sol(name, sols[name]))}."


def _metal(case: Case, metal: str) -> str:
    """The line on all of one metal that goes in: in µmol for a protocol, and otherwise in mM."""
    precursor, volume_mL = getattr(case.precursors, metal), case.protocol.volume_mL if case.protocol else 1.0

    def in_particles_mM(seeds: Seeds) -> float:
        sol = stated_sol("seeds", seeds)
        return sol.metal_mM * (sol.gold_fraction if metal == "Au" else 1 - sol.gold_fraction)

    has_amount = case.seeds.has_particles and case.seeds.amount_key
    sources = {
        "in particles": volume_mL * in_particles_mM(case.seeds) if has_amount else 0.0,
        "dissolved at the start": volume_mL * precursor.concentration_mM,
        "fed": sum(feed.mM_per_s * (feed.stop_s - feed.start_s) for feed in precursor.feed),
    }
    for addition in additions(case):
        source = _source(addition, case)
        sources[source] = sources.get(source, 0.0) + getattr(addition, f"{metal}_umol")
        if addition.particles:
            sources["in particles"] += addition.volume_mL * in_particles_mM(addition.particles)
    unit, name = "µmol" if case.protocol else "mM", METAL_NAMES[metal].capitalize()
    parts = [f"{amount:.4g} {unit} {source}" for source, amount in sources.items() if amount]
    if len(parts) > 1:
        return f"{name}: {sum(sources.values()):.4g} {unit} in all: {_listed(parts)}."
    if parts:
        return f"{name}: {parts[0]}."
    has_uncounted_seeds = not has_amount and case.seeds.has_particles and not case.seeds.is_one_pot
    return f"{name}: none added." if has_uncounted_seeds else f"{name}: none."


def _source(addition: Addition, case: Case) -> str:
    stock = case.stocks.get(addition.what)
    if stock and stock.compound and stock.concentration_mM:
        return f"from the stock {addition.what} ({stock.concentration_mM:.4g} mM {stock.compound})"
    return f"from {'the stock ' if stock else ''}{addition.what}"


def _assumed_of_recipe(case: Case, ratios: set[float | None]) -> Iterator[str]:
    growth, given = case.growth, case.growth.model_fields_set
    if not (has_metal := dissolved_metals(case)):
        return
    yield from _assumed_hydrates(case)
    if growth.rate_nm_per_s is None:
        yield "growth is fast, so sizes follow from the amounts, and no time course is given (growth.rate_nm_per_s)"
    elif "rate_nm_per_s" not in given:
        yield f"gold grows at {growth.rate_nm_per_s:g} nm/s at 1 mM and a radius of 1 nm (growth.rate_nm_per_s)"
    if len(has_metal) == 2 and ratios == {1.0} and _deposit_together(case):
        yield "where both metals deposit together, silver is as fast as gold (growth.ratios: 1)"
    if growth.rate_spread and "rate_spread" not in given:
        yield f"particles differ in growth rate as in measured sols (growth.rate_spread: {growth.rate_spread:.3g})"
    if not case.nucleation.rate_per_mL_s and not case.seeds.is_one_pot:
        yield "the metal deposits on the particles that are there, and no new ones form (nucleation)"


def _assumed_hydrates(case: Case) -> Iterator[str]:
    """The hydrate of each weighed salt of gold or silver that is sold with water, but written without it."""
    weighed = {one.compound: one.reagent for one in additions(case) if one.is_by_mass and one.metals}
    for name, salt in weighed.items():
        usual = salt and find_reagent(salt.name)
        if name and salt and usual and salt.is_salt and states_water(str(usual.formula)) and not states_water(name):
            what = salt.formula if salt == usual else f"free of water, and not the usual {usual.formula}"
            yield f"the {plain_name(name)} that was weighed is {what} ({salt.molar_mass_g_per_mol:.1f} g/mol)"


def _deposit_together(case: Case) -> bool:
    """Whether both metals may be dissolved at once. Only fast growth is sure to use up one dose before the next."""
    is_slow = any(precursor.reduction_per_s for _, precursor in case.precursors)
    if case.protocol is None or case.growth.rate_nm_per_s is not None or is_slow:
        return True
    waiting = {metal for metal, precursor in case.precursors if precursor.concentration_mM}
    has_particles = case.seeds.has_particles
    for action in unrolled(case):
        waiting = waiting.union(*(addition.metals for addition in action.additions))
        has_particles = has_particles or any(one.particles for one in action.additions)
        if len(waiting) == 2:
            return True
        if has_particles and (action.duration_s or action.wait_s is not None or action.is_wash):
            waiting = set()
    return False


def _particle(given: GivenParticle) -> str:
    particle, core = given.particle, given.particle.core
    if core.gold_fraction is not None:
        filling = alloy_in_words(core.gold_fraction)
    else:
        filling = "the medium" if core.index == HOLLOW else _medium(core.index or 1.0)
    shells = [f"{shell.thickness_nm:g} nm of {alloy_in_words(shell.gold_fraction)}" for shell in particle.shells]
    number_per_mL = given.number_per_mL()
    amount = f"{number_per_mL * given.metal_mM_of_one_per_mL():.4g} mM metal, {number_per_mL:.3g} per mL"
    return (
        f"Particle: a {core.diameter_nm:g} nm core of {filling}"
        + (f" with a spread of {100 * particle.spread:.3g} %" if particle.spread else "")
        + (f", under {_listed(shells)}" if shells else "")
        + f"; {amount}."
    )


def _assumed_of_particle(particle: Particle) -> Iterator[str]:
    if "diameter_nm" not in particle.core.model_fields_set:
        yield f"the core is {particle.core.diameter_nm:g} nm across (particle.core.diameter_nm)"
    if not {"gold_fraction", "index"} & particle.core.model_fields_set:
        yield "the core is of gold (particle.core.gold_fraction)"
    if not set(AMOUNTS) & particle.model_fields_set:
        yield f"there are {particle.metal_mM:g} mM of metal, which sets the absorbance (particle.metal_mM)"


def _optics(optics: Optics) -> str:
    if isinstance(optics.material, str):
        constants = f"the constants {optics.material}"
    else:
        constants = f"the constants in {_listed([Path(table.file).name for table in optics.material])}"
    extra = optics.extra_damping_eV
    damping = "no added damping"
    if optics.surface_damping or extra.Au or extra.Ag:
        damping = (
            f"surface damping {optics.surface_damping:g} and extra damping of {extra.Au:g} eV (gold) "
            f"and {extra.Ag:g} eV (silver)"
        )
    if optics.surface_screening_nm:
        damping += f"; gold's surface screening is {optics.surface_screening_nm:g} nm"
    coatings = [f"{layer.thickness_nm:g} nm of {_medium(layer.index)}" for layer in optics.coating]
    shape = "spheres"
    if optics.aspect_ratio > 1:
        shape = (
            f"elongated particles (mean aspect ratio {optics.aspect_ratio:g}; sizes are those of spheres of the same "
            "volume)"
        )
    return (
        f"Optics: {shape} in {_medium(optics.medium)}"
        + (f", coated with {_listed(coatings)}" if coatings else "")
        + f"; {f'the preset {optics.preset}' if optics.preset else 'no preset'}, with {constants}, {damping}."
    )


def _medium(index: str | float) -> str:
    return index if isinstance(index, str) else f"a material of index {index:g}"


def _listed(items: Sequence[str]) -> str:
    distinct = list(dict.fromkeys(items))
    if len(distinct) > _MOST_LISTED:
        distinct = [*distinct[: _MOST_LISTED - 1], f"{len(distinct) - _MOST_LISTED + 1} more"]
    return distinct[0] if len(distinct) == 1 else f"{', '.join(distinct[:-1])} and {distinct[-1]}"
