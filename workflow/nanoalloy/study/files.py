"""The keys that name a user's file, and those that settle what it leaves unclear."""

import os
from contextlib import suppress
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Discriminator, Field, Tag, field_validator

from nanoalloy.reading.options import column_choices, line_spans
from nanoalloy.study.fields import Block, Choice, Fraction, Maybe, NonNegative, is_nothing

WavelengthUnit = Literal["nm", "um", "ev", "cm-1"]
Quantity = Literal["absorbance", "transmittance", "percent-transmittance"]
Decimal = Literal["point", "comma"]


def _lines_as_text(value: Any) -> Any:
    """A pair is the first line and the last."""
    if isinstance(value, list | tuple):
        is_pair = len(value) == 2 and all(str(end).isdigit() for end in value)
        return ("-" if is_pair else ", ").join(map(str, value))
    return value


def _columns_as_text(value: Any) -> Any:
    """A list or a mapping says the same as the command line's text."""
    if isinstance(value, dict):
        value = [f"{which}={name}" if name else which for which, name in value.items()]
    return ", ".join(map(str, value)) if isinstance(value, list | tuple) else value


class TableKeys(Block):
    """The keys that settle any table. Every block that names a file has them."""

    decimal: Maybe[Choice[Decimal]] = None
    sheet: Maybe[str] = None
    lines: Annotated[Maybe[str], BeforeValidator(_lines_as_text)] = None
    header_line: Maybe[Annotated[int, Field(ge=0)]] = None
    columns: Annotated[Maybe[str], BeforeValidator(_columns_as_text)] = None

    @field_validator("lines")
    @classmethod
    def _names_lines(cls, lines: str | None) -> str | None:
        if lines is not None:
            line_spans(lines)
        return lines

    @field_validator("columns")
    @classmethod
    def _names_columns(cls, columns: str | None) -> str | None:
        if columns is not None:
            column_choices(columns)
        return columns


class TableFile(TableKeys):
    """A user's table."""

    file: str


class ConstantsFile(TableFile):
    """The optical constants of one alloy."""

    gold_fraction: Fraction
    wavelength_unit: Maybe[Choice[WavelengthUnit]] = None


class SamplesFile(TableFile):
    """A spectrometer's file, of whose samples `column` may choose one."""

    column: Maybe[str] = None
    quantity: Maybe[Choice[Quantity]] = None
    wavelength_unit: Maybe[Choice[WavelengthUnit]] = None
    samples_in: Maybe[Choice[Literal["columns", "rows"]]] = None


def is_path(text: str) -> bool:
    """Where a key takes a file, null stands for none, and `composition` takes the word uniform too."""
    return not is_nothing(text) and text.lower() != "uniform"


def as_file(value: Any) -> Any:
    """A path alone is short for `{file: path}`."""
    return {"file": value} if isinstance(value, str) and is_path(value) else value


def path_from(folder: Path, text: str) -> Path:
    """The path that a study in that `folder` means."""
    return Path.home() / text[2:] if text.startswith("~/") else folder / text


def name_or_tables(value: Any) -> str:
    """Which of its two forms a value has that is a name or the user's own tables."""
    return "<name>" if isinstance(value, str) else "<tables>"


def _sample_or_file(blank: Any) -> str:
    return "<file>" if isinstance(blank, dict | SamplesFile) else "<sample>"


Blank = Annotated[
    Annotated[str, Tag("<sample>")] | Annotated[SamplesFile, Tag("<file>")], Discriminator(_sample_or_file)
]


class SpectrumFile(SamplesFile):
    """Measured spectra. `blank` is subtracted from them: the name of one of the file's samples, or another file."""

    blank: Maybe[Blank] = None
    time_s: Maybe[NonNegative] = None


def blank_from(folder: Path, blank: Any) -> Any:
    """The key `blank` as it was written, or `{file: ...}` if its text is the path of a file, seen from `folder`.

    From here on text always names a sample, and a blank's file is found as any other is, by the key `file`.
    """
    if isinstance(blank, str | os.PathLike):
        path = path_from(folder, os.fspath(blank))
        with suppress(OSError):  # a sample's name need not be one that a file could have
            if isinstance(blank, os.PathLike) or path.is_file():
                return {"file": str(path)}
    return blank


class TracerFile(TableKeys):
    """The keys of `reactor` that concern a tracer's measured curve."""

    file: Maybe[str] = None
    column: Maybe[str] = None


class SizesFile(TableKeys):
    """The keys of `seeds` that concern a table of measured sizes."""

    file: Maybe[str] = None
    sizes: Maybe[Choice[Literal["radius", "diameter"]]] = None
    weighting: Maybe[Choice[Literal["number", "volume", "intensity"]]] = None
    column: Maybe[str] = None
