"""What a file holds, where no study says so."""

import warnings
from contextlib import suppress
from pathlib import Path

from nanoalloy import limits
from nanoalloy.errors import NanoalloyError
from nanoalloy.reading.optical_constants import are_named_as_constants, have_values_of_constants, is_yaml
from nanoalloy.reading.options import Keys
from nanoalloy.reading.sizes.headings import kind_of_size
from nanoalloy.reading.spectra.formats import has_own_format
from nanoalloy.reading.spectra.orientation import are_scanned, wavelengths_across
from nanoalloy.reading.spectra.reader import read_spectra
from nanoalloy.reading.tables import words
from nanoalloy.reading.tables.parsing import parse_tables
from nanoalloy.reading.tables.table import largest, telling_what_was_read
from nanoalloy.reading.text import read_bytes


def kind_of(keys: Keys) -> str:
    """What the file of these `keys` holds: `spectra`, `sizes`, `constants` or `residence_times`.

    The header of its largest table tells, or else its values. If neither does, the user is asked.
    """
    content = read_bytes(Path(keys.file), limits.TABLE_BYTES)
    if has_own_format(content):
        return "spectra"
    if is_yaml(keys.file):
        return "constants"
    tables = parse_tables(content, keys)
    table = largest(tables).upright()
    columns = table.numeric_columns()
    labels = [table.label(column) for column in columns]
    if any(map(are_named_as_constants, [table, *tables])) or have_values_of_constants(table):
        return "constants"
    # A Zetasizer numbers its bins along the header, as in `Sizes[1]`.
    is_across = wavelengths_across(table.names) and not any("[1]" in label for label in labels)
    if is_across or (len(columns) > 1 and any(map(words.WAVELENGTH.search, labels))):
        return "spectra"
    if any(map(kind_of_size, map(table.label, range(len(table.names))))):
        return "sizes"
    with suppress(NanoalloyError), warnings.catch_warnings(action="ignore"):
        read_spectra(keys)
        return "spectra"
    if len(columns) <= 2 and any(map(words.TIME.search, table.names)):
        return "residence_times"
    with telling_what_was_read(table):
        if len(columns) > 1 and are_scanned(table.values(columns[0])):
            return "spectra"
        raise NanoalloyError(
            "does not say what it holds: no column is headed as wavelengths, sizes or times. Say it with --kind: "
            "spectra, sizes, constants, recipes or residence-times."
        )
