"""All that a design tells its user, as values: tables, notes in plain words, and the study that was found."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from nanoalloy.errors import collected_warnings
from nanoalloy.inverse.design import Designed, design
from nanoalloy.inverse.design_notes import design_notes
from nanoalloy.inverse.design_settings import Setting, designed_settings
from nanoalloy.inverse.dosing.rounding import dosed
from nanoalloy.inverse.dosing.sheet import dosing_sheet
from nanoalloy.inverse.fit_answer import profile_columns, with_attrs
from nanoalloy.inverse.goal import spectrum_scale
from nanoalloy.inverse.prediction import Prediction
from nanoalloy.study.case import Case
from nanoalloy.study.doubts import warn_of_doubts
from nanoalloy.study.keys import spoken_key
from nanoalloy.study.schema import Study


@dataclass(frozen=True, eq=False)
class DesignAnswer:
    """All that a design found. `case` and `study` have the designed values, and `outcome` is what they give."""

    parameters: pd.DataFrame  # the fields of `Setting`
    dosing: pd.DataFrame
    notes: list[str]
    study: dict[str, Any]
    found: Designed

    @property
    def reached(self) -> bool:
        return self.found.reached

    @property
    def outcome(self) -> Prediction:
        return self.found.outcome

    @property
    def case(self) -> Case:
        return self.outcome.case

    def table(self) -> pd.DataFrame:
        """The free keys' values, with the rest in `attrs`."""
        drawn = _outcome_and_target(self.found) | _optimum(self.found)
        return with_attrs(
            self.parameters,
            notes=self.notes,
            study=self.study,
            reached=self.reached,
            dosing=self.dosing.to_dict("list"),
            **drawn,
        )


def _outcome_and_target(found: Designed) -> dict[str, Any]:
    """What a figure of a design shows."""
    goal, outcome = found.goal, found.outcome
    drawn: dict[str, Any] = {
        "target": goal.target.model_dump(mode="json"),
        "outcome": {"wavelength_nm": outcome.wavelength_nm.tolist(), "absorbance_per_cm": outcome.absorbance.tolist()},
        "profiles": profile_columns({"": outcome.profile}),
        "marks": {"colour_hex": outcome.colour_hex, "bands": list(map(list, outcome.features))},
    }
    numbers = {
        "peak_nm": outcome.peak.wavelength_nm,
        "peak_absorbance": outcome.peak.height,
        "dipole_peak_nm": outcome.dipole.peak_nm,
        "dipole_absorbance": outcome.dipole.height,
        "peak_error_nm": outcome.summary["peak_error_nm"],
        "shell_thickness_nm": outcome.shell_thickness_nm,
    }
    drawn["marks"] |= {name: None if np.isnan(number) else float(number) for name, number in numbers.items()}
    drawn["marks"]["laser_nm"] = outcome.case.application and outcome.case.application.laser_nm
    if (wanted := goal.spectrum) is not None:
        scaled = wanted.absorbance / spectrum_scale(wanted, outcome)
        drawn["target_spectrum"] = {
            "wavelength_nm": wanted.wavelength_nm.tolist(),
            "absorbance_per_cm": scaled.tolist(),
        }
    if goal.target.composition:
        gold = goal.wanted_gold(outcome)
        drawn["target_profile"] = {"radius_nm": outcome.shell_radii_nm.tolist(), "gold_fraction": gold.tolist()}
    return drawn


def _optimum(found: Designed) -> dict[str, Any]:
    """The number that was maximised or minimised, and its course along each free key."""
    name, case = found.design.optimised, found.outcome.case
    if name is None or found.slices is None:
        return {}
    slices = {
        one.key: found.slices[one.key]._asdict() | {"key": spoken_key(case, one.key), "is_logarithmic": one.logarithmic}
        for one in found.space.parameters
    }
    return {"best": {"quantity": name, "value": float(found.outcome.summary[name])}, "slices": slices}


def solve_design(study: Study) -> DesignAnswer:
    """Design a `study`'s recipe, as its block `design` asks."""
    with collected_warnings() as warnings:
        found = design(study)
        case = found.outcome.case
        warn_of_doubts(study, case)
        _ = found.outcome.summary  # a step warns only when it is first taken, and the notes need that
        settings = designed_settings(found)
        rounded, digits = dosed(found)
        notes = design_notes(found, settings, rounded, digits)
        dosing = dosing_sheet(rounded, found.outcome.profile.end_time_s, digits)
    notes += found.space.notes(case) + warnings
    return DesignAnswer(pd.DataFrame(settings, columns=Setting._fields), dosing, notes, case.settings(), found)
