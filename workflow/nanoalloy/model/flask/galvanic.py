"""The warning that gold salt meets a silver-rich surface, which it may dissolve."""

import numpy as np

from nanoalloy.errors import warn
from nanoalloy.model.flask.batch import Batch
from nanoalloy.model.flask.record import ProtocolSteps
from nanoalloy.study.actions import unrolled
from nanoalloy.study.case import Case

_ATOMIC_LAYER_NM = 0.24  # between the (111) planes of either metal; the very surface may be a mere trace of one
_SILVER_RICH = 0.5 - 1e-6  # as a gold fraction; an alloy of equal parts does not count
_TRACE = 1e-3  # of the gold that was added; less than that in solution counts as none
_MOST_NAMED = 3


def warn_without_protocol(case: Case, batch: Batch | None) -> None:
    """Check the gold at the start, and each feed of gold at its start and its end. Only feeds need the `batch`."""
    keys = _at_start(case)
    for number, feed in enumerate(case.precursors.Au.feed):
        assert batch is not None
        advance = batch.population.history.advance_at(np.minimum([feed.start_s, feed.stop_s], batch.end_s))
        if feed.mM_per_s and feed.start_s <= batch.end_s and _is_silver_rich(batch, advance).any():
            keys.append(f"precursors.Au.feed.{number}")
    _warn(keys)


def warn_in_protocol(batch: Batch, steps: ProtocolSteps, advance: np.ndarray) -> None:
    """Check each step that adds gold salt, or adds particles to gold salt. A pump counts at its start and its end.

    `advance` is Λ at each row of `steps`.
    """
    is_silver_rich = _is_silver_rich(batch, advance)
    first_step = np.zeros(len(is_silver_rich), int)  # nuclei, which come last, may be there from the start
    stocks = batch.population.problem.stocks
    first_step[: len(stocks)] = [stock.step for stock in stocks]
    has_gold_salt = steps.Au_dissolved_umol > _TRACE * steps.Au_added_umol
    labels: dict[str, str] = {}
    for action in unrolled(batch.case):
        before_and_after = slice(action.number - 1, action.number + 1)
        if any(addition.Au_umol for addition in action.additions):
            exposed = first_step <= action.number
        else:
            exposed = (first_step == action.number) & has_gold_salt[action.number - 1]
        if is_silver_rich[exposed, before_and_after].any():
            labels.setdefault(action.key, action.label)
    _warn([*_at_start(batch.case), *labels.values()])


def _at_start(case: Case) -> list[str]:
    seeds = case.seeds
    is_silver_rich = seeds.has_particles and seeds.gold_fraction is not None and seeds.gold_fraction < _SILVER_RICH
    return ["precursors.Au.concentration_mM"] if is_silver_rich and case.precursors.Au.concentration_mM else []


def _is_silver_rich(batch: Batch, advance: np.ndarray) -> np.ndarray:
    """Shape (origins of particles, advances). The nuclei of a one-pot synthesis are no surface until they grow."""
    is_rich = batch.outer_gold_fraction(advance, _ATOMIC_LAYER_NM) < _SILVER_RICH
    return is_rich & (advance > 0) if batch.case.seeds.is_one_pot else is_rich


def _warn(places: list[str]) -> None:
    if places:
        more = f" and {len(places) - _MOST_NAMED} more" if len(places) > _MOST_NAMED else ""
        warn(
            f"{', '.join(places[:_MOST_NAMED])}{more}: gold salt meets a silver-rich surface. It may dissolve the "
            "silver (galvanic replacement), which the model leaves out: real particles may turn hollow and absorb "
            "further to the red. A fast reductant in excess lowers the risk. To test a measured spectrum for it, fit "
            "a hollow particle: `particle: {core: {diameter_nm: 30, index: medium}, shells: [{thickness_nm: 5, "
            "gold_fraction: 0.5}]}`, with the shell's thickness_nm and gold_fraction under fit.free."
        )
