"""fit/ in the output folder."""

from dataclasses import astuple, fields
from pathlib import Path

import numpy as np
import pandas as pd

from nanoalloy.dag.plan import Plan
from nanoalloy.errors import collected_warnings
from nanoalloy.figures.inverse import draw_fit
from nanoalloy.inverse.files import choice_of_ratio, write_study_and_notes
from nanoalloy.inverse.fit import Fitted, fit
from nanoalloy.inverse.uncertainty import Estimate, assess
from nanoalloy.results.safe_csv import write_csv
from nanoalloy.steps.growth import grow
from nanoalloy.steps.profile import profile


def write_fit(plan: Plan, product: Path) -> None:
    with collected_warnings() as warnings:
        fitted = fit(plan.study)
    estimates, notes = assess(fitted)
    case, folder = fitted.best.case, product / "fit"
    history = grow(case)
    times_s = sorted({s.time_s for s in fitted.comparison.settings.spectra if s.time_s is not None})
    if times_s and times_s[-1] > history.times[-1]:
        notes.append(f"Growth ends at {history.times[-1]:.4g} s; later spectra are compared with the final one.")

    lines = [f"{e.parameter} = {e.value:.4g} (95 %: {e.low:.4g} to {e.high:.4g})" for e in estimates]
    lines = lines or ["Nothing is free: the figure overlays measurement and prediction."]
    lines += notes + choice_of_ratio(plan.study, case, fitted.parameters) + warnings
    write_study_and_notes(folder, case.with_values({"optics.times_s": times_s}), lines)
    table = pd.DataFrame(map(astuple, estimates), columns=[field.name for field in fields(Estimate)])
    write_csv(table, folder / "parameters.csv")
    curves = _curves(fitted)
    write_csv(curves, folder / "spectra.csv")
    draw_fit(folder, curves, profile(case, history))


def _curves(fitted: Fitted) -> pd.DataFrame:
    comparison = fitted.comparison
    names = [
        spectrum.name if source.time_s is None else f"{spectrum.name} at {source.time_s:g} s"
        for spectrum, source in zip(comparison.spectra, comparison.settings.spectra, strict=True)
    ]
    names = [name if names.count(name) == 1 else f"{name} ({i})" for i, name in enumerate(names, 1)]
    return pd.DataFrame(
        {
            "spectrum": np.repeat(names, [spectrum.absorbance.size for spectrum in comparison.spectra]),
            "wavelength_nm": np.concatenate([spectrum.wavelength_nm for spectrum in comparison.spectra]),
            "measured": comparison.measured,
            "model": comparison.measured - fitted.best.residuals,
        }
    )
