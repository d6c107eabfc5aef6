"""Sized samples as a table for programs, and in a few words for people."""

import math
import textwrap
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from nanoalloy.inverse.noise import RANGE_NM
from nanoalloy.inverse.sizing.candidates import SPREAD
from nanoalloy.inverse.sizing.samples import Found, Sized
from nanoalloy.model.bands import bands_in_words
from nanoalloy.study.labels import to_digits

COLUMNS = (
    *("sample", "diameter_nm", "diameter_low_nm", "diameter_high_nm", "gold_fraction", "metal_mM", "number_per_mL"),
    *("misfit", "note", "haiss_diameter_nm", "structure", "core_diameter_nm", "shell_nm", "peak_nm", "peak_absorbance"),
    *("gold_fraction_low", "gold_fraction_high", "aspect_ratio"),
)
_NAME_START, _NAME_END = 10, 13  # the letters that a terminal shows of a long name
_VISIBLY_ELONGATED = 1.15  # a lower aspect ratio is within the model's error


def size_table(samples: Sequence[Sized], dilution: float = 1.0) -> pd.DataFrame:
    """A row of `COLUMNS` for each sample, with the concentrations before the samples were diluted `dilution` times.

    Its `attrs` hold the `spectra`, and for each row its `words`, whether its `size_is_told`, and one of the `studies`.
    """
    table = pd.DataFrame([_row(sample, dilution) for sample in samples], columns=list(COLUMNS))
    table = table.astype({"structure": "str"})  # before it has attrs, which pandas would copy for each column
    found = [sample.found for sample in samples]
    table.attrs.update(
        {
            "spectra": pd.concat(map(_curves, samples)).to_dict("list"),
            "words": list(map(_in_words, samples)),
            "size_is_told": [bool(one and one.size_is_told) for one in found],
            "studies": [_study(one, dilution) if one else None for one in found],
        }
    )
    return table


def _row(sample: Sized, dilution: float) -> dict[str, Any]:
    row = {"sample": sample.spectrum.name, "note": sample.note, "misfit": to_digits(sample.misfit, 2)}
    if (found := sample.found) is None:
        return row
    digits = 3 if found.size_is_told else 2
    (diameter_nm, low_nm, high_nm), (least_gold, most_gold) = found.diameter_nm, found.gold_interval
    core_nm = found.particle.core.diameter_nm if found.particle.shells else math.nan
    peak = max((band for band in sample.bands if not band.is_shoulder), key=lambda band: band.height)
    return row | {
        "structure": sample.structure,
        "diameter_nm": to_digits(diameter_nm, digits),
        "diameter_low_nm": to_digits(low_nm, digits),
        "diameter_high_nm": to_digits(high_nm, digits),
        "core_diameter_nm": to_digits(core_nm, digits),
        "shell_nm": to_digits((diameter_nm - core_nm) / 2, 2),
        "haiss_diameter_nm": to_digits(found.haiss_diameter_nm, 3),
        "gold_fraction": round(found.gold_fraction.best, 3),
        "gold_fraction_low": least_gold,
        "gold_fraction_high": most_gold,
        "metal_mM": to_digits(found.metal_mM * dilution, 3),
        "number_per_mL": to_digits(found.number_per_mL * dilution, digits - 1),
        "peak_nm": round(peak.wavelength_nm, 1),
        "peak_absorbance": to_digits(peak.height, 3),
        "aspect_ratio": round(found.case.optics.aspect_ratio, 2),
    }


def _study(found: Found, dilution: float) -> dict[str, Any]:
    """The particles that were found, as the keys of a study. Of the known errors it has only the elongation."""
    core, shells, optics = found.particle.core, found.particle.shells, found.case.optics
    particle: dict[str, Any] = {
        "core": {"diameter_nm": to_digits(core.diameter_nm), "gold_fraction": round(core.gold_fraction or 0.0, 3)},
        "spread": SPREAD,
        "metal_mM": to_digits(found.metal_mM * dilution),
    }
    if shells:
        particle["shells"] = [
            {"thickness_nm": to_digits(shells[0].thickness_nm), "gold_fraction": shells[0].gold_fraction}
        ]
    return {
        "format": 2,
        "particle": particle,
        "optics": {"medium": optics.medium, "aspect_ratio": round(optics.aspect_ratio, 2)},
    }


def _curves(sample: Sized) -> pd.DataFrame:
    wavelength_nm, model = sample.spectrum.wavelength_nm, sample.found and sample.found.model
    curves = {"sample": sample.spectrum.name, "wavelength_nm": wavelength_nm, "measured": sample.spectrum.absorbance}
    fitted = np.interp(wavelength_nm, model.wavelength_nm, model.absorbance, np.nan, np.nan) if model else np.nan
    return pd.DataFrame(curves | {"model": fitted})[(RANGE_NM[0] <= wavelength_nm) & (wavelength_nm <= RANGE_NM[1])]


def _diameter(found: Found) -> str:
    """A size that the spectrum cannot tell is given by its limits alone."""
    if not found.size_is_told:
        return found.size_limits or "size unknown"
    diameter_nm, low_nm, high_nm = (f"{to_digits(nm, 2):g}" for nm in found.diameter_nm)
    return f"{diameter_nm} nm ({low_nm} to {high_nm})"


def _shape(found: Found) -> list[str]:
    words = []
    if found.particle.shells and found.size_is_told:
        words.append(f"a shell of {found.particle.thickness_nm:.2g} nm")
    if found.case.optics.aspect_ratio >= _VISIBLY_ELONGATED:
        words.append(f"aspect ratio {found.case.optics.aspect_ratio:.1f}")
    return words


def _in_words(sample: Sized) -> str:
    if (found := sample.found) is None:
        return ""
    parts = [sample.structure, _diameter(found), *_shape(found), f"gold fraction {found.gold_fraction.best:.2g}"]
    return ", ".join(filter(None, parts))


def short_table(samples: Sequence[Sized], dilution: float = 1.0) -> str:
    """For a terminal: a line for each sample, and then the notes. `dilution` is as for `size_table`."""
    rows = [("sample", "structure", "diameter", "gold", "metal mM", "measured bands")]
    notes = []
    for sample in samples:
        name = "".join(letter if letter.isprintable() else " " for letter in sample.spectrum.name)
        shown = name if len(name) <= _NAME_START + 1 + _NAME_END else f"{name[:_NAME_START]}…{name[-_NAME_END:]}"
        if found := sample.found:
            numbers = _diameter(found), f"{found.gold_fraction.best:.2f}", f"{found.metal_mM * dilution:.3g}"
            rows.append((shown, sample.structure or "?", *numbers, bands_in_words(sample.bands)))
        else:
            rows.append((shown, "", "no size", "", "", ""))
        if note := "; ".join(filter(None, [sample.note, *(_shape(found) if found else [])])):
            notes.append(textwrap.fill(f"{name}: {note}", 100, subsequent_indent="  "))
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)
    return "\n\n".join([lines, "\n".join(notes)]) if notes else lines
