"""Alloy or core in a shell? The structures are compared by their scores, and the spectrum may fail to tell."""

from dataclasses import dataclass

from nanoalloy.inverse.sizing.candidates import (
    GOLD_ON_SILVER,
    HOLLOW,
    HOMOGENEOUS,
    SILVER_ON_GOLD,
    Candidate,
    Sample,
    best_candidates,
)

# Shares of the highest absorbance. With a larger misfit, the best structure is only the least bad one.
_MOST_MISFIT_OF_LAYERS, _MOST_MISFIT_OF_HOMOGENEOUS = 0.018, 0.03
# Ratios of scores. One composition is a simpler account than two layers, so layers must win by more.
_DRAW, _AS_GOOD, _BETTER, _CLEARLY_BETTER = 1.1, 1.15, 1.25, 1.8
# Measured pure gold passes for an alloy. The silver that is found grows with the misfit, between these fractions.
_FALSE_FRACTION_PER_MISFIT, _LEAST_FALSE_FRACTION, _MOST_FALSE_FRACTION = 30.0, 0.03, 0.15
_TRACE = 0.015  # layers with no more of one metal than this are a pure metal
_FALSE_CORE_PER_MISFIT = 10.0  # measured silver passes for silver on a small core of gold, which hardly shows
_LEAST_CAVITY = 0.45  # of the diameter; a smaller one hardly shows


@dataclass(frozen=True, eq=False)
class Verdict:
    """Which structure a spectrum points to."""

    structure: str | None  # None where the spectrum cannot tell
    possible: list[Candidate]  # the first gives the numbers; any others fit about as well
    pure_metal: float | None = None  # a gold fraction of 0 or 1, if the sol is taken for that metal


def compared(sample: Sample, gold_fraction: float | None) -> Verdict:
    """Fit each solid structure to the `sample`. With no `gold_fraction`, that is fitted too.

    A pure metal is also the limit of either layered structure. So for a sol that seems pure, it is enough that those
    are no better, whereas an alloy must beat them.
    """
    homogeneous, *layered = best_candidates(sample, (HOMOGENEOUS, SILVER_ON_GOLD, GOLD_ON_SILVER), gold_fraction)
    first, second = sorted(layered, key=lambda candidate: candidate.score)
    gain = homogeneous.score / first.score  # how many times better the layers fit
    if gain > 1 and gold_fraction is None and _is_one_metal(first):
        return Verdict(HOMOGENEOUS, [first], float(round(first.gold_fraction)))
    if is_clearly_better(first, homogeneous) and first.misfit <= _MOST_MISFIT_OF_LAYERS:
        return _of_layers(*layered)
    pure_metal = _pure_metal(homogeneous) if gold_fraction is None else None
    most_gain = 1 / _BETTER if pure_metal is None else _AS_GOOD
    if gain <= most_gain and homogeneous.misfit <= _MOST_MISFIT_OF_HOMOGENEOUS:
        return Verdict(HOMOGENEOUS, [homogeneous], pure_metal)
    rivals = [one for one in (first, second) if one.score <= _BETTER * homogeneous.score]
    return Verdict(None, [homogeneous, *rivals], pure_metal)


def hollow_rival(sample: Sample, solid: Candidate, gold_fraction: float | None) -> Candidate | None:
    """The hollow particle that fits the `sample` about as well as the `solid` one, or better, if there is one."""
    (hollow,) = best_candidates(sample, [HOLLOW], gold_fraction)
    fits = hollow.score <= _DRAW * solid.score and hollow.misfit <= _MOST_MISFIT_OF_HOMOGENEOUS
    return hollow if fits and hollow.core_share >= _LEAST_CAVITY else None


def is_clearly_better(one: Candidate, other: Candidate) -> bool:
    """Whether the first fits so much better that the other's structure is ruled out."""
    return other.score >= _CLEARLY_BETTER * one.score


def _of_layers(silver_outside: Candidate, gold_outside: Candidate) -> Verdict:
    """Silver on gold wins a draw: it is the usual product, since gold salt eats into a core of silver."""
    gain = silver_outside.score / gold_outside.score
    if gain >= _BETTER:
        return Verdict(GOLD_ON_SILVER, [gold_outside])
    if gain <= 1 / _BETTER:
        return Verdict(SILVER_ON_GOLD, [silver_outside])
    return Verdict(SILVER_ON_GOLD if gain <= _DRAW else None, [silver_outside, gold_outside])


def _is_one_metal(layered: Candidate) -> bool:
    """Whether the shell is only a trace, or the core has no more of the metal than the misfit can feign."""
    in_core = layered.core_share**3
    may_be_false = min(max(_FALSE_CORE_PER_MISFIT * layered.misfit, _TRACE), _MOST_FALSE_FRACTION)
    return in_core >= 1 - _TRACE or in_core <= may_be_false


def _pure_metal(alloy: Candidate) -> float | None:
    nearest = float(round(alloy.gold_fraction))
    may_be_false = min(max(_FALSE_FRACTION_PER_MISFIT * alloy.misfit, _LEAST_FALSE_FRACTION), _MOST_FALSE_FRACTION)
    return nearest if abs(alloy.gold_fraction - nearest) <= may_be_false else None
