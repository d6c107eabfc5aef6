"""`nanoalloy size`."""

import logging
import os
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any

from nanoalloy.commands.spectrum import add_settling_options, check_picture_name, print_csv, spectrum_file
from nanoalloy.errors import NanoalloyError
from nanoalloy.study.refusals import validated

if TYPE_CHECKING:
    import pandas as pd

    from nanoalloy.inverse.sizing.samples import Sized
    from nanoalloy.reading.spectra.reader import Spectrum

_CONDITIONS = ("gold_fraction", "path_cm", "dilution", "medium")


def add_to(commands: Any) -> None:
    """Add this command to argparse's subparsers."""
    parser = commands.add_parser("size", help="print each sample's structure, size and amount, from its spectrum")
    parser.add_argument("file")
    parser.add_argument("--gold-fraction", metavar="F", help="0 for silver to 1 for gold; fitted if left out")
    parser.add_argument(
        "--path-cm", "--path", metavar="CM", help="the light's path through the sample (as in the file, or 1)"
    )
    parser.add_argument("--dilution", metavar="FACTOR", help="10 if diluted tenfold; concentrations are the stock's")
    parser.add_argument("--medium", help="the solvent's name or refractive index (water)")
    parser.add_argument("--figure", type=Path, metavar="FILE", help="draw the fits, as png, pdf or svg")
    add_settling_options(parser)
    parser.set_defaults(command=_size)


def size(
    file: "str | os.PathLike[str] | pd.DataFrame",
    *,
    gold_fraction: float | None = None,
    path_cm: float | str | None = None,
    dilution: float = 1.0,
    medium: str | float = "water",
    **settling: str | None,
) -> "pd.DataFrame":
    """Each sample's structure, size, composition and amount, from its spectrum. Nothing is written.

    Args:
        file: A spectrometer's file. Or a DataFrame: the wavelengths in a column or as the index, and a column for
            each sample, as `read_spectra` gives it; or the `spectra` of `Results`.
        gold_fraction: Of the whole particle, from 0 for silver to 1 for gold; it is fitted if left out.
        path_cm: The light's path through the sample, in cm. If left out, it is what the file states, or else 1.
        dilution: 10 if the sample was diluted tenfold. Concentrations are those before dilution.
        medium: The solvent's name or refractive index.
        settling: The keywords of `read_spectra`, such as `column` and `blank`.

    Returns:
        A row for each sample, with the columns that `nanoalloy manual size` lists. What cannot be told is NaN, and
        the `note` says why; it is empty where there is nothing to say. The table's `attrs` hold the measured and the
        fitted `spectra`, and for each row one of the `studies`, which `simulate` takes.
    """
    conditions = dict(zip(_CONDITIONS, (gold_fraction, path_cm, dilution, medium), strict=True))
    samples, times_diluted = _samples(file, conditions | settling)
    from nanoalloy.inverse.sizing.table import size_table

    return size_table(samples, times_diluted)


def _samples(source: Any, keys: dict[str, Any]) -> "tuple[list[Sized], float]":
    """Each sample of a file or a DataFrame, sized; and the factor by which they were diluted."""
    from nanoalloy.simulation import prepared

    prepared(None)  # chooses the place for compiled code, before anything loads the compiler
    from nanoalloy.inverse.sizing.samples import Conditions, sized

    given = {key: value for key, value in keys.items() if value is not None}
    conditions = validated(Conditions, {key: given.pop(key) for key in _CONDITIONS if key in given})
    spectra, samples = _spectra(source, given), []
    for number, spectrum in enumerate(spectra, 1):
        logging.getLogger("nanoalloy").info("Sizing %s, %d of %d", spectrum.name, number, len(spectra))
        samples.append(sized(spectrum, conditions))
    return samples, conditions.dilution


def _spectra(source: Any, settling: dict[str, Any]) -> "list[Spectrum]":
    """A DataFrame is read as its CSV would be, so that its headers and units mean the same."""
    import pandas as pd

    from nanoalloy.reading.spectra.reader import read_spectra

    if isinstance(source, str | os.PathLike):
        return read_spectra(spectrum_file(source, **settling))
    if not isinstance(source, pd.DataFrame | pd.Series):
        raise NanoalloyError(f"size takes a file's path or a DataFrame, not a {type(source).__name__}.")
    with TemporaryDirectory() as folder:
        _side_by_side(pd.DataFrame(source)).to_csv(file := Path(folder, "DataFrame.csv"), index=False)
        try:
            return _spectra(file, settling)
        except NanoalloyError as refusal:
            raise NanoalloyError(str(refusal).replace(str(file), "the DataFrame")) from None


def _side_by_side(table: "pd.DataFrame") -> "pd.DataFrame":
    """The wavelengths in a column, and a column for each sample."""
    if {"case", "wavelength_nm", "absorbance_per_cm"} <= set(table.columns):
        names = "case " + table["case"].astype(str)
        names += (" at " + table["time_s"].map("{:g} s".format)) if "time_s" in table else ""
        table = table.pivot_table("absorbance_per_cm", "wavelength_nm", names, sort=False)
    has_column = any(str(name).lower().startswith(("wave", "nm", "λ", "lambda")) for name in table.columns)
    only_counts_rows = table.index.name is None and (
        table.empty or (table.index.dtype.kind == "i" and table.index.min() < 100)
    )
    return table if has_column or only_counts_rows else table.reset_index(names=table.index.name or "wavelength")


def _size(file: str, figure: Path | None, **keys: str | None) -> None:
    check_picture_name("--figure", figure)
    samples, dilution = _samples(file, keys)
    from nanoalloy.inverse.sizing.table import short_table, size_table

    table = size_table(samples, dilution)
    if sys.stdout.isatty():
        print(short_table(samples, dilution))
    else:
        print_csv(table)
    if figure:
        from nanoalloy.figures.fit import size_figure
        from nanoalloy.figures.style import save_as

        save_as(size_figure(table), figure)
