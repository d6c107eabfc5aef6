"""How each band moves from one spectrum to the next. docs/methods/figures.md explains the rules."""

from collections.abc import Sequence
from functools import cache

from nanoalloy.model.bands import Feature
from optics import HC_EV_NM

# Two bands of neighbouring spectra are taken for one if their photon energies are closer than this. It joins the
# alloys from silver to gold, but not the band of a gold core to that of a thin silver shell.
_FURTHEST_MOVE_EV = 0.8
_CHANGE_OF_SHAPE_EV = 0.2  # a peak that turns into a shoulder, or back, counts as having moved this much further
_LEAST_LIKENESS_EV = 1e-3

Track = dict[int, Feature]  # one band, by the position of each spectrum that has it


def tracks(spectra: Sequence[Sequence[Feature]]) -> list[Track]:
    """Follows each band through spectra that come in an order, each with its bands from blue to red.

    A band keeps its track when it turns into a shoulder. The track that reaches furthest to the red comes first.
    """
    found: list[Track] = []
    before: list[Track] = []
    for place, features in enumerate(spectra):
        pairs = _best_pairs([[_likeness_eV(track, place, feature) for feature in features] for track in before])
        now: list[Track] = [before[pairs[i]] if i in pairs else {} for i in range(len(features))]
        found += [track for track in now if not track]
        for track, feature in zip(now, features, strict=True):
            track[place] = feature
        before = now
    return sorted(found, key=lambda track: -max(track.values()).wavelength_nm)


def _likeness_eV(track: Track, place: int, feature: Feature) -> float:
    """How well a band at this `place` continues the track; 0 if it cannot.

    The track is expected to move on as it last did. That tells a growing particle's dipole, which runs to the red, from
    the quadrupole that appears where the dipole was.
    """
    last = track[place - 1]
    earlier_eV, last_eV, now_eV = (
        HC_EV_NM / band.wavelength_nm for band in (track.get(place - 2, last), last, feature)
    )
    if abs(now_eV - last_eV) > _FURTHEST_MOVE_EV:
        return 0.0
    miss_eV = abs(now_eV - (2 * last_eV - earlier_eV))
    if feature.is_shoulder != last.is_shoulder:
        miss_eV += _CHANGE_OF_SHAPE_EV
    return max(_FURTHEST_MOVE_EV - miss_eV, _LEAST_LIKENESS_EV)


def _best_pairs(likeness: Sequence[Sequence[float]]) -> dict[int, int]:
    """For columns of the `likeness` (bands), their rows (tracks), such that the sum is largest and no pairs cross."""

    @cache
    def best(row: int, column: int) -> tuple[float, dict[int, int]]:
        """The sum and the pairs, from this row and this column on."""
        if row == len(likeness) or column == len(likeness[row]):
            return 0.0, {}
        total, pairs = best(row + 1, column + 1)
        paired = total + likeness[row][column], pairs | {column: row}
        # Of equal sums the first is taken, so a likeness of 0 makes no pair.
        return max(best(row + 1, column), best(row, column + 1), paired, key=lambda choice: choice[0])

    return best(0, 0)[1]
