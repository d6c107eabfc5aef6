"""What a fit or a design starts from: its block and its files, checked before any job runs."""

import numpy as np

from nanoalloy.errors import NanoalloyError, about
from nanoalloy.inverse.measurements import measurements, spectrum_within
from nanoalloy.inverse.space import missing_block as missing_block
from nanoalloy.inverse.space import space_of
from nanoalloy.reading.spectra.reader import Spectrum, read_spectrum
from nanoalloy.reading.tables.parsing import table_in
from nanoalloy.study.design_keys import Design
from nanoalloy.study.files import TableFile
from nanoalloy.study.schema import Study


def target_spectrum(study: Study, design: Design) -> Spectrum | None:
    """The spectrum to reach, within the study's wavelengths, if the target has one."""
    grid, source = study.optics.wavelength_nm, design.target.spectrum
    if source is None:
        return None
    with about("design.target.spectrum"):
        spectrum = read_spectrum(source)
        with about(source.file):
            return spectrum_within(spectrum, grid.start, grid.stop)


def target_composition(design: Design) -> np.ndarray | None:
    """Rows of radius in nm and gold fraction, if the target is a table."""
    source = design.target.composition
    if not isinstance(source, TableFile):
        return None
    with about(f"design.target.composition: {source.file}"):
        table = table_in(source)
        columns = table.find("^radius") + table.find("gold|fraction") if any(table.names) else table.numeric_columns()
        if len(columns) != 2 or len(table.rows) < 2:
            raise NanoalloyError("needs two or more rows under the header radius_nm, gold_fraction.")
        rows = np.array([table.numbers(column) for column in columns])
        if "%" in table.label(columns[1]):
            rows[1] /= 100
        if rows.min() < 0 or rows[1].max() > 1:
            raise NanoalloyError(
                "has a negative radius or a fraction outside 0 to 1. For per cent, put % in the header."
            )
        return rows[:, np.argsort(rows[0], kind="stable")]


def check_inverse(study: Study, target: str) -> None:
    """Refuse what can be seen to be wrong without computing. `target` is "fit" or "design"."""
    if target == "fit" and study.fit:
        measurements(space_of(study, study.fit), study.fit)
    if target == "design" and study.design:
        space_of(study, study.design)
        target_spectrum(study, study.design)
        target_composition(study.design)
