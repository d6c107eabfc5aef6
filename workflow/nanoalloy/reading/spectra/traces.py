"""What every layout of spectra comes down to: traces of some quantity against wavelength."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from nanoalloy.reading import wavelengths
from nanoalloy.reading.account import line_numbers
from nanoalloy.reading.tables import words
from nanoalloy.reading.tables.words import END, START, Words

_HIGHEST_TRANSMITTANCE = (0.3, 1.1)  # somewhere a sol lets light through, and a poor blank can lift that past 1
_AROUND_GOLD_PEAK_NM = (470, 520, 580)
_LEAST_RISE_OF_A_PEAK = 1.05  # over both of its sides; noise gives less
# Shares of the highest value, at the red end and at the median. A sol's absorbance falls far below both.
_CLEAR_IN_THE_RED, _MOSTLY_CLEAR = 0.75, 0.85

# Headings that say what was measured, and name no sample: a mere unit or short form, and the quantity in any form.
BARE_QUANTITY = Words(rf"\W*(abs|a\.u|(?-i:AU)|od|t|transmi\w*(\W*t)?|(abs\w*\W*)?{words.MILLI.pattern}|)\W*")
ONLY_QUANTITY = Words(r"\W*(\d+ ?mm )?(abs|absorbance|extinction|od|transmi\w+|% ?t)\W*((a\.?u|od|abs|t)\W*)?")
_QUANTITIES = {
    "absorbance": Words(
        rf"{START}abs(orban(ce|z)|orption)?{END}|extin[ck]tion(?!\W*coef)|optical density|log\w*\W*1/t"
        rf"|^\W*(od|a\.?u\.?)\W*$|{words.MILLI.pattern}"
    ),
    "percent-transmittance": Words(rf"(?<!\d)% ?t{END}|{START}t ?[(\[]?%|transmi.*(%|percent)|(%|percent).*transmi"),
    "transmittance": Words(r"transmi(tt|ss)"),
    "other": Words(
        rf"reflect|^% ?r$|^r ?%$|counts|intensity|{START}scope{END}|irradiance|fluoresc|{START}rfu{END}"
        "|epsilon|coeffic"
    ),
}
_HIGHEST_FRACTION = 2  # a transmittance above this is in per cent


@dataclass(frozen=True, eq=False)
class Trace:
    """Values against wavelength as the file has them, before it is known whether they are a sample's."""

    name: str  # empty where the file gives none
    x: np.ndarray  # (n,), in the unit of `x_label`
    y: np.ndarray  # (n,), NaN where a cell holds no number
    lines: np.ndarray  # (n,), of each point
    x_label: str  # the header, or the text over the table, that may give the unit of x
    y_label: str  # the trace's own header and unit
    stated: str = ""  # what the text over the table says of all values
    unread: dict[int, str] = field(default_factory=dict)  # by point, the cells of y that hold no number
    aliases: tuple[str, ...] = ()  # to which the key `column` also answers
    time_s: float | None = None
    # Its scan's place down the file, and the column of its wavelengths. A sample shares both with its dark signal.
    scan: tuple[int, int] = (0, 0)
    title: str = ""  # of the file

    @property
    def header(self) -> str:
        """What heads it, or else its name."""
        return self.y_label or self.name

    @cached_property
    def quantity(self) -> str | None:
        """What the file says that it is, as `quantity_in` names it."""
        quantity = "transmittance" if self.is_headed_only_t else quantity_in(self.y_label) or quantity_in(self.stated)
        if quantity == "transmittance" and (self.y > _HIGHEST_FRACTION).any():
            return "percent-transmittance"
        return quantity or ("absorbance" if self.stated == "A" else None)

    @property
    def is_headed_only_t(self) -> bool:
        """That letter may stand for a transmittance, a temperature or a time."""
        return "t" in (self.y_label.lower(), self.stated.lower()) and not quantity_in(f"{self.y_label} {self.stated}")

    @property
    def high_value(self) -> float:
        """A size of y that only a tenth of the points exceed."""
        return float(np.nanpercentile(np.abs(self.y), 90, method="lower"))

    def looks_transmitted(self) -> bool:
        """Whether its values look like a transmittance from 0 to 1.

        A sol absorbs least in the red, so its transmittance is highest there, and dips where its absorbance peaks.
        Gold rods absorb most in the red, but have gold's peak at 520 nm too.
        """
        known = np.isfinite(self.x) & np.isfinite(self.y)
        order = np.argsort(self.x[known])
        x, y = self.x[known][order], self.y[known][order]
        if y.size < 2 or not _HIGHEST_TRANSMITTANCE[0] < y.max() <= _HIGHEST_TRANSMITTANCE[1]:
            return False
        before, at_gold_peak, after = np.interp(_AROUND_GOLD_PEAK_NM, x, y)
        if at_gold_peak > _LEAST_RISE_OF_A_PEAK * max(before, after):
            return False
        red_end = y[0] if wavelengths.is_energy(self.x_label) else y[-1]
        return bool(red_end > _CLEAR_IN_THE_RED * y.max() or np.median(y) > _MOSTLY_CLEAR * y.max())

    def part(self, points: np.ndarray) -> "Trace":
        """Only the `points` with these indices (m,)."""
        unread = {i: self.unread[point] for i, point in enumerate(points.tolist()) if point in self.unread}
        return replace(self, x=self.x[points], y=self.y[points], lines=self.lines[points], unread=unread)


def quantity_in(label: str) -> str | None:
    """What `label` names: absorbance, transmittance, percent-transmittance, or `other` such as counts."""
    return next((name for name, pattern in _QUANTITIES.items() if pattern.search(label)), None)


def as_absorbance(y: np.ndarray, quantity: str | None) -> np.ndarray:
    """The values `y` (n,) of this `quantity` as absorbances. A = −log₁₀ T, which is NaN where no light passes."""
    if quantity not in ("transmittance", "percent-transmittance"):
        return y
    return np.log10(100 if quantity == "percent-transmittance" else 1) - np.log10(np.where(y > 0, y, np.nan))


def unread_cells(cells: list[str], y: np.ndarray) -> dict[int, str]:
    """By their position, those of the `cells` whose value in `y` (n,) is NaN."""
    return {int(i): cells[i] for i in np.flatnonzero(np.isnan(y))}


def place_of(*traces: Trace) -> str:
    """Where these `traces` stand, as `lines 2–19`."""
    lines = np.concatenate([trace.lines for trace in traces])
    return line_numbers(range(lines.min(), lines.max() + 1))
