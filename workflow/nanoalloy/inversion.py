"""A study's fit or design in this process, without files."""

import pandas as pd

from nanoalloy.inverse.answers import solve_design, solve_fit
from nanoalloy.simulation import StudySource, prepared


def fit(study: StudySource) -> pd.DataFrame:
    """Fit a study, given as a file or a dict, to the spectra of its `fit` block. Nothing is written.

    Returns:
        A row for each free key: `parameter`, `value`, `low`, `high` (a 95 % interval) and `identifiable`.
        Its `attrs` hold the `notes`, the fitted `study`, and the measured and modelled `spectra`.
    """
    return solve_fit(prepared(study)).table()


def design(study: StudySource) -> pd.DataFrame:
    """Find the recipe nearest to the target of a study's `design` block. Nothing is written.

    Returns:
        A row for each free key: `parameter` and `value`. Its `attrs` hold whether the target is `reached`, the
        `notes`, the designed `study`, and the `dosing` sheet.
    """
    return solve_design(prepared(study)).table()
