"""A run's outcome in two sentences, computed from its `described_rows`."""

import math
from collections import defaultdict
from collections.abc import Sequence
from statistics import fmean

import numpy as np

from nanoalloy.figures.descriptions import case_labels
from nanoalloy.figures.tracks import Track, tracks
from nanoalloy.model.bands import NO_BAND, Feature, absorbance_in_words, each_band_in_words, peak_in_words
from nanoalloy.results.stored import Row
from nanoalloy.study.labels import alloy_in_words, as_set, quantity, rounded, to_digits, varying, with_unit

_MOST_BANDS_FOLLOWED = 4  # more would make the sentence too long to read
_LEAST_MOVE_NM = 1  # peaks are told in whole nm
_LEAST_TURN_NM = 5  # a smaller turn of a band lies within the model's error
_LEAST_CHANGE_OF_SIZE = 0.005  # as a share, which three digits always show
_CLEARLY_MORE = 1.5  # the factor by which one key must outdo all others to be named
_LEAST_SHARE_OF_GRID = 0.9  # a few of a grid's cases may have failed, or have no band


def outcome_in_words(rows: Sequence[Row], keys: Sequence[str], clear_core: str | None = None) -> list[str]:
    """One sentence on the bands of the cases with these `rows`, and one on their particles.

    `keys` are those that were set for each case: the ratio, the swept ones, and in a comparison the run.
    `clear_core` is that of the first case, in words.
    """
    if all(row["mean_diameter_nm"] is None for row in rows):
        return ["No particles form."]
    if len(rows) == 1:
        return _of_one_case(rows[0], clear_core)
    settings = _settings(rows, keys)
    if len(settings) != 1 or not all(isinstance(row.get(settings[0]), int | float) for row in rows):
        return [f"Across the {len(rows):,} cases, {_bands_across(rows, keys)}.", _particles(rows, are_in_order=False)]
    key = settings[0]
    rows = sorted(rows, key=lambda row: row[key])
    span = f"{as_set(rows[0][key])} to {with_unit(key, as_set(rows[-1][key]))}"
    return [f"As the {_label(key)} rises from {span}, {_bands_along(rows, key)}.", _particles(rows, are_in_order=True)]


def _settings(rows: Sequence[Row], keys: Sequence[str]) -> list[str]:
    """The keys that differ between the cases. A recipe's name sets nothing."""
    return [key for key in varying(rows, keys) if key != "name"]


def _label(key: str) -> str:
    return "medium's refractive index" if key == "optics.medium" else quantity(key).label


def _band(row: Row, band: Feature) -> str:
    """As "524 ± 4 nm (A = 0.8)" or "a shoulder at 480 nm (A = 0.5)"."""
    words = each_band_in_words(row["bands"], row["peak_error_nm"])[row["bands"].index(band)]
    return f"a {words}" if band.is_shoulder else words


def _of_one_case(row: Row, clear_core: str | None) -> list[str]:
    overall, surface = alloy_in_words(row["mean_gold_fraction"]), alloy_in_words(row["surface_gold_fraction"])
    made_of = f"of {overall}" if overall == surface else f"{overall} overall, with a surface of {surface}"
    if clear_core:
        made_of += f", on a {clear_core}"
    bands = [_band(row, band) if band.is_shoulder else f"a peak at {_band(row, band)}" for band in row["bands"]]
    spectrum = " and ".join(bands) or NO_BAND
    if len(bands) == 1 and row["half_width_nm"] is not None:
        spectrum += f", with a half-width of {row['half_width_nm']:.0f} nm"
    diameter = rounded("mean_diameter_nm", row["mean_diameter_nm"])
    return [f"The particles are {diameter} nm across, {made_of}.", f"Their spectrum has {spectrum}."]


def _bands_along(rows: Sequence[Row], key: str) -> str:
    """Each band by itself, through rows in the order of the `key`. They are told as they appear."""
    followed = sorted(tracks([row["bands"] for row in rows]), key=lambda track: (min(track), -len(track)))
    if not followed or len(followed) > _MOST_BANDS_FOLLOWED:
        return _bands_across(rows, [key])
    moves = [_move(track, rows, key) for track in followed]
    if len(moves) > 1:
        return f"one band {'; another '.join(moves)}"
    return f"the band {moves[0]}" if any(band.is_shoulder for band in followed[0].values()) else f"the peak {moves[0]}"


def _move(track: Track, rows: Sequence[Row], key: str) -> str:
    """Where along the `key` one band is seen, unless that is everywhere, and how it moves there."""
    first, last = min(track), max(track)
    start, stop = (_band(rows[place], track[place]) for place in (first, last))
    low, high = as_set(rows[first][key]), with_unit(key, as_set(rows[last][key]))
    resting = start if track[first].is_shoulder else f"at {start}"
    if first == last:
        return f"(seen only at {high}) is {resting}"
    turns = [f"{nm:.0f}" for nm in _turns([band.wavelength_nm for band in track.values()], _LEAST_TURN_NM)]
    if turns:
        move = f"goes from {start} through {' and '.join(turns)} nm to {stop}"
    elif each_band_in_words([track[first]]) == each_band_in_words([track[last]]):
        move = f"stays {resting}"
    else:
        move = f"goes from {start} to {stop}"
    return move if len(track) == len(rows) else f"(seen from {low} to {high}) {move}"


def _turns(values: list[float], least: float) -> list[float]:
    """The lowest and the highest value, in their order, if they lie at `least` this far beyond the first and last."""
    extremes = sorted({min(values), max(values)}, key=values.index)
    return [value for value in extremes if min(abs(value - values[0]), abs(value - values[-1])) >= least]


def _bands_across(rows: Sequence[Row], keys: Sequence[str]) -> str:
    """Of cases in no order. Only where each has one peak can that be compared between them."""
    known = [row for row in rows if row["bands"]]
    if not known:
        return f"there is {NO_BAND}"
    bands = [(row, band) for row in known for band in row["bands"]]
    blue_row, bluest = min(bands, key=lambda pair: pair[1].wavelength_nm)
    red_row, reddest = max(bands, key=lambda pair: pair[1].wavelength_nm)
    start, stop = _band(blue_row, bluest), _band(red_row, reddest)
    if len(bands) > len(known) or any(band.is_shoulder for _, band in bands):
        words = f"the bands reach from {start} to {stop}"
    elif reddest.wavelength_nm - bluest.wavelength_nm < _LEAST_MOVE_NM:
        heights = [band.height for _, band in bands]
        lowest, highest = absorbance_in_words(min(heights)), absorbance_in_words(max(heights))
        span = lowest if lowest == highest else f"{lowest} to {highest}"
        place = peak_in_words(bluest.wavelength_nm, blue_row["peak_error_nm"])
        words = f"the peak stays at {place} ({span})"
    elif key := _strongest_key(known, _settings(rows, keys)):
        words = f"the peak ranges from {start} to {stop}, and depends most on the {_label(key)}"
    else:
        labels = case_labels(rows, keys)
        blue_case, red_case = labels[rows.index(blue_row)], labels[rows.index(red_row)]
        words = f"the peak ranges from {start} for {blue_case} to {stop} for {red_case}"
    if several := sum(len(row["bands"]) > 1 for row in rows):
        words += f"; {_cases_have(several)} more than one"
    if lacking := len(rows) - len(known):
        words += f"; {_cases_have(lacking)} {NO_BAND}"
    return words


def _cases_have(count: int) -> str:
    return "1 case has" if count == 1 else f"{count:,} cases have"


def _strongest_key(rows: Sequence[Row], keys: Sequence[str]) -> str | None:
    """The key over whose values the mean peak moves clearly furthest. Only on a grid can keys be told apart."""
    peaks: dict[str, dict[object, list[float]]] = {key: defaultdict(list) for key in keys}
    for row in rows:
        for key in keys:
            peaks[key][row.get(key)].append(row["bands"][0].wavelength_nm)
    if len(keys) < 2 or _LEAST_SHARE_OF_GRID * math.prod(map(len, peaks.values())) > len(rows):
        return None
    moves_nm = {key: np.ptp([fmean(group) for group in groups.values()]) for key, groups in peaks.items()}
    first, second, *_ = sorted(keys, key=lambda key: -moves_nm[key])
    return first if moves_nm[first] > _CLEARLY_MORE * moves_nm[second] else None


def _particles(rows: Sequence[Row], are_in_order: bool) -> str:
    """The diameter is always told, and the rest where it changes. Several bands have no one half-width."""
    diameters_nm, surface_gold, widths_nm = (
        [row[column] for row in rows if row[column] is not None]
        for column in ("mean_diameter_nm", "surface_gold_fraction", "half_width_nm")
    )
    decimals = max(2 - math.floor(math.log10(to_digits(min(diameters_nm), 3))), 0)  # for three digits
    size = _change(diameters_nm, decimals, are_in_order, least=_LEAST_CHANGE_OF_SIZE * max(diameters_nm))
    clauses = [f"The diameter {size or f'stays at {diameters_nm[0]:.{decimals}f}'} nm"]
    if surface := _change([100 * fraction for fraction in surface_gold], 0, are_in_order):
        clauses.append(f"the surface {surface} % gold")
    if all(len(row["bands"]) < 2 for row in rows) and (width := _change(widths_nm, 0, are_in_order)):
        clauses.append(f"the half-width {width} nm")
    *others, last = clauses
    return f"{', '.join(others)}, and {last}." if others else f"{last}."


def _change(values: list[float], decimals: int, are_in_order: bool, least: float = 1) -> str | None:
    """As "goes from 20 through 35 to 30". None if the `values` differ by less than `least`, or than is shown."""
    least = max(least, 10**-decimals)
    if not values or max(values) - min(values) < least:
        return None
    way = [values[0], *_turns(values, least), values[-1]] if are_in_order else [min(values), max(values)]
    first, *turns, last = (f"{value:z.{decimals}f}" for value in way)
    if turns:
        return f"goes from {first} through {' and '.join(turns)} to {last}"
    return f"goes from {first} to {last}" if are_in_order else f"ranges from {first} to {last}"
