"""A protocol's record, from `emom`'s ledger: where the metal is after each step, and the course over time."""

from dataclasses import fields

import numpy as np

import emom
from nanoalloy.model.flask.batch import Batch
from nanoalloy.model.flask.galvanic import warn_in_protocol
from nanoalloy.model.flask.record import ProtocolCourse, ProtocolRecord, ProtocolSteps
from nanoalloy.study.actions import Action, unrolled

_EVEN_TIMES = 101
_TIMES_PER_STEP = 12
_NO_COURSE = ProtocolCourse(*(np.empty(0) for _ in fields(ProtocolCourse)))


def record(batch: Batch, has_clock: bool) -> ProtocolRecord:
    """Without a clock, the steps keep the bench's times, but there is no course, and no time at which growth ends."""
    population, actions = batch.population, unrolled(batch.case)
    ledger = population.solution.ledger()
    rows = [*range(len(actions) + 1), -1]
    amounts_umol = {
        "added": ledger.added,
        "dissolved": ledger.precursor + ledger.dissolved,
        "deposited": ledger.solid,
        "taken_out": ledger.withdrawn,
    }
    stop_s = ledger.time[rows]
    steps = ProtocolSteps(
        step=np.arange(len(rows)),
        action=np.array(["start", *map(_kind, actions), "end"]),
        description=np.array(["Start", *(action.description for action in actions), "Grow to the end"]),
        start_s=np.append(0.0, stop_s[:-1]),
        stop_s=stop_s if has_clock else np.append(stop_s[:-1], np.nan),
        volume_mL=ledger.volume[rows],
        mean_diameter_nm=2 * ledger.mean_radius[rows],
        label=np.array(["start", *(action.label for action in actions), "end"]),
        key=np.array(["protocol", *(action.key for action in actions), "protocol"]),
        **{
            f"{metal}_{where}_umol": amount[rows, component]
            for component, metal in enumerate(("Au", "Ag"))
            for where, amount in amounts_umol.items()
        },
    )
    warn_in_protocol(batch, steps, ledger.advance[rows])
    if not has_clock:
        return ProtocolRecord(steps, _NO_COURSE)
    return ProtocolRecord(steps, _course(population, steps, ledger.precursor[rows], ledger.dissolved[rows]))


def _kind(action: Action) -> str:
    return "pump" if any(addition.duration_s for addition in action.additions) else action.kind


def _course(
    population: emom.Layered, steps: ProtocolSteps, salt_umol: np.ndarray, reduced_umol: np.ndarray
) -> ProtocolCourse:
    """A row for each of the steps, whose amounts of gold and silver are given, and rows at times between them."""
    stop_s, volume_mL = steps.stop_s, steps.volume_mL
    between_s = _times_between_steps(population.history, stop_s)
    solution, per_mL = population.solution, 1 / np.where(volume_mL > 0, volume_mL, np.inf)[:, None]
    salt_mM = np.vstack([salt_umol * per_mL, solution.precursors(between_s)])
    reduced_mM = np.vstack([reduced_umol * per_mL, solution.concentrations(between_s)])
    columns = (
        np.append(stop_s, between_s),
        np.append(volume_mL, solution.volume(between_s)),
        *(salt_mM + reduced_mM).T,
        *salt_mM.T,
        np.append(steps.mean_diameter_nm, 2 * population.mean_radii(between_s)),
    )
    order = np.argsort(columns[0], kind="stable")
    return ProtocolCourse(*(column[order] for column in columns))


def _times_between_steps(history: emom.History, stop_s: np.ndarray) -> np.ndarray:
    """Even times, and some of the solver's own, which crowd where things change fast."""
    stride = 1 + history.times.size // (_EVEN_TIMES + _TIMES_PER_STEP * np.unique(stop_s).size)
    return np.setdiff1d(np.append(np.linspace(0, stop_s[-1], _EVEN_TIMES), history.times[::stride]), stop_s)
