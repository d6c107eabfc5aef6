"""Users' optical constants: tables of n and k or of the permittivity, or refractiveindex.info's YAML and CSV."""

from pathlib import Path

import numpy as np

from nanoalloy.errors import NanoalloyError, warn
from nanoalloy.reading import wavelengths
from nanoalloy.reading.account import Account, counted, line_numbers, listed
from nanoalloy.reading.options import Keys
from nanoalloy.reading.tables import words
from nanoalloy.reading.tables.parsing import parse_tables
from nanoalloy.reading.tables.table import Table, account_of, only, telling_what_was_read
from nanoalloy.reading.tables.words import END, START, Words
from nanoalloy.reading.text import decode, once_per_content
from nanoalloy.reading.yaml_text import parse_yaml

_ROUNDING = 1e-3  # how far below zero k may be in a table that means zero
_LARGEST_INDEX = 1000
_PAIRS = (("n", "k"), ("ε′", "ε″"), ("real", "imaginary"))  # of roles; the first that a table has is read
_PERMITTIVITY = Words(rf"eps|ε|ϵ|permitt|dielectric|^\W*e[\W_]*([12ri]|re|im|'+|[′″])\W*$|{START}(re|im)\W+e{END}")
_IMAGINARY_OF_EPS = Words(rf"{START}(im|imag\w*|i){END}|2|₂|''|\"|″|′′|(eps|epsilon|ε)_?i(m|mag)?{END}")
_IMAGINARY_PART = Words(rf"{START}im(ag\w*)?{END}")
_IMAGINARY_OF_N = Words(rf"{_IMAGINARY_PART.pattern}|''|″|n_?i{END}")
_REAL = Words(rf"{START}(re|real){END}")
_K = Words(rf"{START}(k|κ|kappa){END}|extinct")
_N = Words(rf"{START}n{END}|refr|index")


def is_yaml(file: str) -> bool:
    """Whether `file` is named as refractiveindex.info's own files are."""
    return Path(file).suffix.lower() in (".yml", ".yaml")


@once_per_content
def understand_constants(content: bytes, keys: Keys) -> tuple[np.ndarray, Account]:
    """The wavelengths in nm, n and k (3, m) in the file of a study's block, and an account of how they were read."""
    unit = keys.wavelength_unit
    if is_yaml(keys.file):
        tables, unit = _yaml_tables(decode(content)), unit or "um"
    else:
        tables = [table.upright() for table in parse_tables(content, keys)]
    used = [table for table in tables if _roles(table) or _is_three_unnamed_columns(table)]
    used = used or [max(tables, key=lambda table: len(table.rows))]
    account = account_of(tables, used)
    if [list(_roles(table).values()) for table in used] == [["n"], ["k"]]:
        n_table, k_table = used
        (x, n), (x_of_k, k) = (_scan(table, [*_roles(table)], unit, account) for table in used)
        if not np.array_equal(x, x_of_k):
            raise NanoalloyError(
                f"gives n ({n_table.place}) and k ({k_table.place}) at different wavelengths. Put both on one grid."
            )
        rows = _checked(x, n, k, k_table, account)
    else:
        table = only(used)
        with telling_what_was_read(table):
            columns, is_permittivity = _constants_columns(table, account)
            x, real, imaginary = _scan(table, columns, unit, account)
            n, k = _index(real, imaginary) if is_permittivity else (real, imaginary)
            rows = _checked(x, n, k, table, account)
    account.found = f"n and k at {counted(rows.shape[1], 'wavelength')}, {rows[0, 0]:g} to {rows[0, -1]:g} nm"
    return rows, account


def _is_three_unnamed_columns(table: Table) -> bool:
    return not any(table.names) and len(table.numeric_columns()) == 3


def _axis(table: Table) -> int:
    """Of several axes, wavelengths are less rounded than energies."""
    numeric = table.numeric_columns()
    named = [column for column in numeric if words.WAVELENGTH.search(table.label(column))]
    return min(named, key=lambda column: wavelengths.is_energy(table.label(column)), default=numeric[0])


def _roles(table: Table) -> dict[int, str]:
    """The columns whose names say n, k, ε′, ε″, or only `real` and `imaginary`."""
    if not (numeric := table.numeric_columns()):
        return {}
    roles = {}
    for column in sorted(set(numeric) - {_axis(table)}):
        name = table.names[column]
        if words.SPREAD.search(name) or words.TEMPERATURE.search(name) or words.WAVELENGTH.search(name):
            continue
        if _PERMITTIVITY.search(name):
            roles[column] = "ε″" if _IMAGINARY_OF_EPS.search(name) else "ε′"
        elif _K.search(name) or (_N.search(name) and _IMAGINARY_OF_N.search(name)):
            roles[column] = "k"
        elif _N.search(name) and name.lower() != "index":
            roles[column] = "n"
        elif _REAL.search(name) or _IMAGINARY_PART.search(name):
            roles[column] = "real" if _REAL.search(name) else "imaginary"
    return roles


def _constants_columns(table: Table, account: Account) -> tuple[list[int], bool]:
    """The columns of the real and the imaginary part, and whether they are the permittivity's."""
    roles, numeric = _roles(table), table.numeric_columns()
    if _is_three_unnamed_columns(table):
        roles = {numeric[1]: "real", numeric[2]: "imaginary"}
    pair = next((pair for pair in _PAIRS if set(pair) <= set(roles.values())), None)
    if pair is None:
        raise NanoalloyError("needs three columns. Name them wavelength_nm, n and k; or wavelength_nm, eps1 and eps2.")
    columns = [column for part in pair for column, role in roles.items() if role == part]
    if len(columns) > 2:
        raise NanoalloyError(f"has several materials ({listed(map(table.title, columns))}). Give each its own file.")
    account.leave_out((table.title(c), "not needed") for c in numeric if c not in (*columns, _axis(table)))

    is_permittivity = pair[0] == "ε′"
    if pair[0] == "real":
        # No n is negative, and a metal's ε′ is over most of the visible.
        is_permittivity = bool(np.count_nonzero(table.values(columns[0]) < 0) > 1)
        if is_permittivity:
            warn(f"The unnamed columns on {table.place} look like permittivity, and are read so. Head them eps1, eps2.")
        elif any(Words("permitt|dielectric|epsilon").search(row.text) for row in table.preamble):
            raise NanoalloyError("may hold n and k or the permittivity. Head its columns n and k, or eps1 and eps2.")
    source = " and ".join(map(table.title, columns))
    account.how.append(f"n + ik = √ε, with ε from {source}" if is_permittivity else f"n and k from {source}")
    return columns, is_permittivity


def _scan(table: Table, columns: list[int], unit: str | None, account: Account) -> list[np.ndarray]:
    """Wavelengths in nm and these columns, in the file's order."""
    axis = _axis(table)
    x = table.numbers(axis)
    unit = unit or wavelengths.unit_in(table.label(axis))
    unit = unit or wavelengths.unit_in(wavelengths.stated_labels(table.preamble)[0])
    if unit is None and table.names[axis].lower() == "wl" and np.median(x) < 100:
        unit = "um"  # refractiveindex.info's CSV
    account.how += wavelengths.conversion(unit)
    return [wavelengths.in_nm(x, unit), *map(table.numbers, columns)]


def _index(real: np.ndarray, imaginary: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """n + ik = √(ε′ + iε″), where k has the sign of ε″. An ε″ that is zero but for rounding must not turn k over."""
    index = np.sqrt(real + 1j * np.where(imaginary < -_ROUNDING, imaginary, np.abs(imaginary)))
    return index.real, index.imag


def _checked(x: np.ndarray, n: np.ndarray, k: np.ndarray, table: Table, account: Account) -> np.ndarray:
    lines = np.array([row.line for row in table.rows])
    if (bad := (n <= 0) | (k < -_ROUNDING) | (np.maximum(n, k) > _LARGEST_INDEX)).any():
        i = bad.argmax()
        if np.count_nonzero(n < 0) > 1:
            remedy = "It looks like permittivity: if so, head the columns eps1 and eps2."
        elif k.max() <= 0:
            remedy = "The sign convention here is n + ik: if the file uses n − ik, change the sign of k."
        else:
            remedy = "Mend or delete that line."
        raise NanoalloyError(
            f"line {lines[i]} gives n = {n[i]:g} and k = {k[i]:g}, but needs 0 < n ≤ {_LARGEST_INDEX} and "
            f"0 ≤ k ≤ {_LARGEST_INDEX}. {remedy}"
        )
    if (k < 0).any():
        account.how.append(f"k is 0 on {line_numbers(lines[k < 0])}")
        warn(f"k is a rounding error below zero on {line_numbers(lines[k < 0])} ({k.min():g}), and is read as 0.")
    rows, averaged = wavelengths.ascending(x, lines, n, np.maximum(k, 0))
    if averaged.size:
        account.how.append(f"the mean of the two rows at {listed(f'{nm:g}' for nm in averaged)} nm")
    if rows.shape[1] < 2:
        raise NanoalloyError("has only one wavelength. Give at least two.")
    return np.ascontiguousarray(rows)


def _yaml_tables(text: str) -> list[Table]:
    document = parse_yaml(text)
    entries = document.content.get("DATA") if isinstance(document.content, dict) else None
    headers = {"tabulated nk": "wl n k", "tabulated n": "wl n", "tabulated k": "wl k"}
    if (
        not isinstance(entries, list)
        or not entries
        or not all(isinstance(entry, dict) and str(entry.get("type")) in headers for entry in entries)
    ):
        raise NanoalloyError("has no tabulated n and k under DATA. Give refractiveindex.info's file for a metal.")
    tables = []
    for i, entry in enumerate(entries):
        blank_lines = "\n" * (document.lines.get(f"DATA.{i}.data", 1) - 1)  # so that messages give the file's lines
        data = f"{blank_lines}{headers[entry['type']]}\n{entry.get('data')}"
        tables.append(only(parse_tables(data.encode(), Keys())))
    return tables


def are_named_as_constants(table: Table) -> bool:
    """Whether at least half of the columns of `table` are named as optical constants."""
    return bool(roles := _roles(table)) and 2 * len(roles) >= len(table.numeric_columns())


def have_values_of_constants(table: Table) -> bool:
    """Whether `table` is three columns without a header, with values that no two spectra have."""
    if not _is_three_unnamed_columns(table):
        return False
    real, imaginary = map(table.values, table.numeric_columns()[1:])
    is_permittivity = np.nanmin(real) < -1
    is_index_of_metal = np.nanmax(real) < 4 < np.nanmax(imaginary) < 20  # k is above any absorbance, and below a %T
    return bool(is_permittivity or is_index_of_metal)
