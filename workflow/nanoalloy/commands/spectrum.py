"""`nanoalloy spectrum`, and the options of all commands that read a spectrometer's file."""

import io
import os
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from nanoalloy.errors import NanoalloyError
from nanoalloy.reading.spectra import reader
from nanoalloy.safe_csv import write_csv
from nanoalloy.study.files import SpectrumFile, blank_from
from nanoalloy.study.refusals import validated

if TYPE_CHECKING:
    import pandas as pd


def add_to(commands: Any) -> None:
    """Add the command to argparse's `commands`."""
    spectrum = commands.add_parser("spectrum", help="print a spectrometer's file as clean CSV")
    spectrum.add_argument("file")
    add_settling_options(spectrum)
    spectrum.set_defaults(command=_spectrum)


def add_settling_options(parser: Any) -> None:
    """Give a command's `parser` the keys that settle what a file of spectra leaves unclear."""
    parser.add_argument("--column", help="only this sample or column")
    parser.add_argument("--blank", metavar="SAMPLE|FILE", help="subtract this sample of the file, or another file")
    parser.add_argument("--quantity", help="absorbance, transmittance or percent-transmittance")
    parser.add_argument("--wavelength-unit", help="nm, um, eV or cm-1")
    parser.add_argument("--samples-in", help="columns or rows")
    parser.add_argument("--decimal", help="point or comma")
    parser.add_argument("--sheet", help="the sheet of a workbook")
    parser.add_argument("--lines", help="the lines of the table, as 5-120, or 5- for all from line 5")
    parser.add_argument("--header-line", metavar="LINE", help="the line that names the columns, or 0 for none")
    parser.add_argument("--columns", help="the columns to read and what they are, as '1=wavelength_nm, 3=gold, 5-8'")


def check_picture_name(option: str, file: Path | None) -> None:
    """Refuse a `file`, given with this `option`, that cannot become a picture."""
    if file and file.suffix.lower() not in (".png", ".pdf", ".svg"):
        raise NanoalloyError(f"{option}: {file} is not a picture's name. End it in .png, .pdf or .svg.")
    if file and file.is_dir():
        raise NanoalloyError(f"{option}: {file} is a folder. Name a file.")


def read_spectra(
    file: str | os.PathLike[str],
    *,
    column: str | None = None,
    blank: str | os.PathLike[str] | Mapping[str, Any] | None = None,
    quantity: str | None = None,
    wavelength_unit: str | None = None,
    samples_in: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    lines: str | tuple[int, int] | None = None,
    header_line: int | str | None = None,
    columns: str | Sequence[int | str] | Mapping[int | str, str] | None = None,
) -> "pd.DataFrame":
    """Read a spectrometer's file. The keywords settle what it leaves unclear, as the same keys do in a study.

    Args:
        file: Text, a workbook (xlsx, xls or ods) or JCAMP-DX.
        column: The name of the only sample to read.
        blank: What to subtract: the name of a sample in the file, or the path of another file. To choose a sample of
            another file, give its keywords: {"file": "blanks.csv", "column": "water"}.
        quantity: "absorbance", "transmittance" or "percent-transmittance".
        wavelength_unit: "nm", "um", "eV" or "cm-1".
        samples_in: "columns" or "rows".
        decimal: "point" or "comma".
        sheet: The name of a workbook's sheet.
        lines: The lines of the table, counted from 1: "5-120", "5-" or (5, 120).
        header_line: The line that names the columns, or 0 for none.
        columns: The columns to read, by name or by position from 1, and what they are: {1: "wavelength_nm", 3: "gold"}.

    Returns:
        A row for each wavelength: `wavelength_nm` ascending, and the absorbance of each sample. A cell is NaN where a
        sample has no value at that wavelength.
    """
    import pandas as pd

    keys = {"column": column, "quantity": quantity, "wavelength_unit": wavelength_unit, "samples_in": samples_in}
    table_keys = {"decimal": decimal, "sheet": sheet, "lines": lines, "header_line": header_line, "columns": columns}
    spectra = reader.read_spectra(spectrum_file(file, blank=blank, **keys, **table_keys))
    for spectrum in spectra:
        reader.warn_of_saturation(spectrum)
    samples = {spectrum.name: pd.Series(spectrum.absorbance, spectrum.wavelength_nm) for spectrum in spectra}
    return pd.DataFrame(samples).sort_index().rename_axis("wavelength_nm").reset_index()


def spectrum_file(file: str | os.PathLike[str], blank: Any = None, **keys: Any) -> SpectrumFile:
    """The block by which a study would name `file`, from the keywords of `read_spectra`."""
    return validated(SpectrumFile, {"file": os.fspath(file), "blank": blank_from(Path(), blank), **keys})


def _spectrum(file: str, **keys: str | None) -> None:
    print_csv(read_spectra(file, **keys))


def print_csv(table: "pd.DataFrame") -> None:
    """Print `table` in UTF-8, whatever the terminal's encoding."""
    text = io.StringIO()
    write_csv(table, text)
    try:
        sys.stdout.buffer.write(text.getvalue().encode())
        sys.stdout.flush()
    except BrokenPipeError:  # a reader such as `head` has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
