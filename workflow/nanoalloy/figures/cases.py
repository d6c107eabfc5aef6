"""Some cases of a run, with all that figures and the report show of each."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence

import numpy as np

from nanoalloy.figures.course import Course, When, over_time, step_by_step
from nanoalloy.figures.descriptions import band_rows, has_clock
from nanoalloy.model.bands import Feature, features_of
from nanoalloy.results.stored import Row, StoredRun, Table, of_case, rows_of

# Of the large tables, only these columns are read.
_COLUMNS_READ: Mapping[str, Sequence[str]] = {
    "spectra": ("wavelength_nm", "extinction_nm2", "scattering_nm2", "absorbance_per_cm"),
    "kinetics": ("extinction_nm2", "scattering_nm2", "absorbance_per_cm"),
}


class Cases:
    """Reads each table once, when it is first asked for, and only the rows of the cases with these `numbers`."""

    def __init__(self, run: StoredRun, numbers: Collection[int]) -> None:
        self.run, self._numbers = run, numbers
        self._tables: dict[str, Table] = {}
        self._band_rows: dict[str, dict[int, list[Row]]] = {}  # by moment and case

    def table(self, name: str) -> Table:
        """The rows of all these cases in the table of that name."""
        if name not in self._tables:
            self._tables[name] = self.run.columns(name, self._numbers, _COLUMNS_READ.get(name))
        return self._tables[name]

    def own(self, name: str, row: Row) -> Table:
        """A table's rows of the case with this row of the summary."""
        return of_case(self.table(name), row["case"])

    def moments(self, row: Row) -> list[Row]:
        """A case's rows of `kinetics_summary` in order of time, each with its `bands` and its spectrum.

        The spectrum is in the `_COLUMNS_READ` of `kinetics`, at the wavelengths of the table `spectra`.
        """
        moments, spectra = rows_of(self.own("kinetics_summary", row)), self.own("kinetics", row)
        bands = self._bands("kinetics", row)
        for place, moment in enumerate(moments):
            moment["bands"] = bands[moment["time_s"], moment["sample"]]
            moment |= {name: np.reshape(spectra[name], (len(moments), -1))[place] for name in _COLUMNS_READ["kinetics"]}
        # A time comes after all that is done at once at that time, and so after a sample that is taken then.
        return sorted(moments, key=lambda moment: (moment["time_s"], moment["sample"] is None))

    def course(self, row: Row) -> Course | None:
        """None if the case has no protocol."""
        steps = self.own("protocol", row)
        if not steps["case"].size:
            return None
        if has_clock(self.run, row):
            return over_time(steps, self.own("protocol_course", row), self._bands("course", row))
        return step_by_step(steps, [moment["bands"] for moment in self.moments(row) if moment["sample"]], row["bands"])

    def _bands(self, moment: str, row: Row) -> dict[When, list[Feature]]:
        """The bands of each of a case's spectra in `kinetics`, or with `moment` "course" along its protocol."""
        if moment not in self._band_rows:
            self._band_rows[moment] = defaultdict(list)
            for band in band_rows(self.run, moment, self._numbers):
                self._band_rows[moment][band["case"]].append(band)
        bands = self._band_rows[moment][row["case"]]
        spectra: dict[When, list[Feature]] = defaultdict(list)
        for band, feature in zip(bands, features_of(bands), strict=True):
            features = spectra[band["time_s"], band["sample"]]
            if not features or features[-1].wavelength_nm < feature.wavelength_nm:  # a time may be asked for twice
                features.append(feature)
        return spectra
