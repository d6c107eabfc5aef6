"""The values that a design found for its free keys, and how much the outcome depends on each."""

from typing import NamedTuple

import numpy as np

from nanoalloy.columns import DOSING_ERROR
from nanoalloy.errors import NanoalloyError, collected_warnings
from nanoalloy.inverse.design import Designed
from nanoalloy.inverse.prediction import Prediction
from nanoalloy.inverse.search import at_bound
from nanoalloy.inverse.space import check_possible
from nanoalloy.model.bands import Feature
from nanoalloy.study.dotted import value_at, with_values
from nanoalloy.study.labels import to_digits


class Setting(NamedTuple):
    """A row of parameters.csv, in the unit of its key.

    The changes are those of the outcome if the value is 2 % higher; the peak is the highest band. From `flat_from` to
    `flat_to`, a number that was maximised or minimised stays near its best.
    """

    parameter: str
    value: float
    written: float
    at_bound: str = ""
    diameter_change_nm: float = np.nan
    peak_change_nm: float = np.nan
    absorbance_change_per_cm: float = np.nan
    lower_bound: float = np.nan
    upper_bound: float = np.nan
    flat_from: float = np.nan
    flat_to: float = np.nan


def designed_settings(found: Designed) -> list[Setting]:
    """A row for each free key."""
    case, space, settings = found.outcome.case, found.space, []
    for parameter, position in zip(space.parameters, found.positions, strict=True):
        key, written = parameter.key, np.nan if parameter.written is None else parameter.written
        flat = found.slices[key].flat if found.slices else (np.nan, np.nan)
        changes, bounds = _changes(found.outcome, key), (parameter.low, parameter.high)
        settings.append(Setting(key, value_at(case, key), written, at_bound(position) or "", *changes, *bounds, *flat))
    for key, counts in space.counts.items():
        count, low, high = value_at(case, key), counts[0], counts[-1]
        bound = at_bound((count - low) / (high - low)) or ""
        settings.append(Setting(key, count, value_at(space.first, key), bound, lower_bound=low, upper_bound=high))
    return settings


def _changes(outcome: Prediction, key: str) -> tuple[float, float, float]:
    """What 2 % more of the `key` does to the diameter, and to the highest band's wavelength and absorbance.

    Where more is not possible, as for a gold fraction of 1, they are the opposite of what 2 % less does.
    """
    bands = [feature for feature in outcome.features if not feature.is_shoulder]
    highest = max(bands, key=lambda band: band.height, default=Feature(np.nan, np.nan, False))
    for sign in (1, -1):
        try:
            with collected_warnings():
                case = with_values(outcome.case, {key: value_at(outcome.case, key) * (1 + sign * DOSING_ERROR)})
                check_possible(case)
                moved = Prediction(case, outcome.indices)
                same = min(moved.features, key=lambda one: abs(one.wavelength_nm - highest.wavelength_nm), default=None)
        except NanoalloyError:
            continue
        of_band = np.subtract(same[:2], highest[:2]) if same else (np.nan, np.nan)
        changes = sign * np.append(moved.mean_diameter_nm - outcome.mean_diameter_nm, of_band)
        diameter_nm, peak_nm, absorbance = (to_digits(round(change, 4) + 0, 3) for change in changes)
        return diameter_nm, peak_nm, absorbance
    return np.nan, np.nan, np.nan
