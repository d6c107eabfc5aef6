"""`nanoalloy inspect`."""

from contextlib import suppress
from pathlib import Path
from typing import Any

from nanoalloy.commands.spectrum import add_settling_options, check_picture_name, spectrum_file
from nanoalloy.errors import NanoalloyError, about
from nanoalloy.reading.contents import kind_of
from nanoalloy.reading.optical_constants import is_yaml
from nanoalloy.reading.options import Keys
from nanoalloy.reading.spectra.reader import warn_of_saturation
from nanoalloy.study import files
from nanoalloy.study.axes import recipes_table
from nanoalloy.study.inputs import READERS
from nanoalloy.study.refusals import validated

# The block by which a study would name a file of each kind.
_BLOCKS: dict[str, type[files.TableKeys]] = {
    "spectra": files.SpectrumFile,
    "sizes": files.SizesFile,
    "constants": files.ConstantsFile,
    "recipes": files.TableFile,
    "residence_times": files.TracerFile,
}


def add_to(commands: Any) -> None:
    """Add the command to argparse's `commands`."""
    kinds = [kind.replace("_", "-") for kind in _BLOCKS]
    inspect = commands.add_parser("inspect", help="say how a file is understood, and what is left out")
    inspect.add_argument("file")
    inspect.add_argument("--kind", choices=kinds, help="what the file holds; by default its header tells")
    inspect.add_argument("--plot", type=Path, metavar="FILE", help="draw what was read, as png, pdf or svg")
    add_settling_options(inspect)
    inspect.add_argument("--sizes", help="radius or diameter")
    inspect.add_argument("--weighting", help="what a histogram's shares are by: number, volume or intensity")
    inspect.set_defaults(command=_inspect)


def _inspect(file: str, kind: str | None, plot: Path | None, **options: str | None) -> None:
    check_picture_name("--plot", plot)
    keys = {key: value for key, value in options.items() if value is not None}
    is_stated, kind = kind is not None, (kind or _kind_of(file, keys)).replace("-", "_")
    in_words, source = kind.replace("_", " "), _source(kind, file, keys)
    try:
        content, account = READERS[kind](source)
    except NanoalloyError as refusal:
        hint = "" if is_stated else f" The file was taken for {in_words}. If it holds something else, give --kind."
        if is_yaml(file) and not is_stated:
            hint = " If the file is a study, `nanoalloy run` checks it and says how it is understood."
        raise NanoalloyError(f"{refusal}{hint}") from None
    for spectrum in content if kind == "spectra" else ():
        warn_of_saturation(spectrum)
    found, *others = account.in_lines()
    print(f"{file}: {in_words}, {found}", *others, sep="\n  ")
    if plot:
        from nanoalloy.figures.inputs import draw_input  # loads matplotlib

        draw_input(kind, content, Path(file).name, plot)
        print(f"Wrote {plot}.")


def _kind_of(file: str, keys: dict[str, str]) -> str:
    if keys.keys() & {"sizes", "weighting"}:
        return "sizes"
    if keys.keys() & {"quantity", "samples_in", "blank"}:
        return "spectra"
    general = {key: value for key, value in keys.items() if key in files.TableFile.model_fields}
    source = validated(files.TableFile, {"file": file, **general})
    with suppress(NanoalloyError):
        # Other tables may have a column `ratio` too, but not only that among their keys.
        names = recipes_table(source).names
        if len(names) <= 3 or any("." in name and name[0].isalpha() and name.count(" ") < 2 for name in names):
            return "recipes"
    unit = keys.get("wavelength_unit", "").lower() or None
    with about(file):
        return kind_of(Keys.of(source)._replace(wavelength_unit=unit))


def _source(kind: str, file: str, keys: dict[str, str]) -> Any:
    if foreign := [key for key in keys if key not in _BLOCKS[kind].model_fields]:
        raise NanoalloyError(
            f"{file} is read as {kind.replace('_', ' ')}, to which --{foreign[0].replace('_', '-')} does not apply. "
            "Drop it, or give another --kind."
        )
    if kind == "spectra":
        return spectrum_file(file, **keys)
    required = {"gold_fraction": 0} if kind == "constants" else {}
    return validated(_BLOCKS[kind], {"file": file, **required, **keys})
