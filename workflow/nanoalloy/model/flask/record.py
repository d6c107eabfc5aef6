"""The results of a protocol. The fields of the two parts are the columns of their tables; `ledger` fills them."""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True, eq=False)
class ProtocolSteps:
    """The flask after each step. Step 0 is the start, and a last row is the end of growth.

    Amounts are running totals, so in each row added = dissolved + deposited + taken out.
    """

    step: np.ndarray
    action: np.ndarray  # start, add, pump, wait, remove, keep, wash, measure, note or end
    description: np.ndarray
    start_s: np.ndarray
    stop_s: np.ndarray
    volume_mL: np.ndarray
    mean_diameter_nm: np.ndarray
    Au_added_umol: np.ndarray  # with the seeds and the starting solution
    Au_dissolved_umol: np.ndarray  # salt and reduced metal
    Au_deposited_umol: np.ndarray  # in the particles that are in the flask, with their seeds
    Au_taken_out_umol: np.ndarray
    Ag_added_umol: np.ndarray
    Ag_dissolved_umol: np.ndarray
    Ag_deposited_umol: np.ndarray
    Ag_taken_out_umol: np.ndarray
    label: np.ndarray  # the step's name, or "step 3"
    key: np.ndarray  # where the study has it, as protocol.steps.2; for the start and the end, protocol


@dataclass(frozen=True, eq=False)
class ProtocolCourse:
    """The flask over time. Where something is done at once, a time has rows before and after it, in that order."""

    time_s: np.ndarray
    volume_mL: np.ndarray
    Au_mM: np.ndarray  # salt and reduced metal
    Ag_mM: np.ndarray
    Au_salt_mM: np.ndarray  # the part that is not reduced yet
    Ag_salt_mM: np.ndarray
    mean_diameter_nm: np.ndarray


@dataclass(frozen=True, eq=False)
class ProtocolRecord:
    """The course has no rows if no growth rate is known."""

    steps: ProtocolSteps
    course: ProtocolCourse
