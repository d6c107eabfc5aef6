"""How the files that a study names were understood."""

import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

from nanoalloy.errors import about
from nanoalloy.reading.account import Account, counted, listed
from nanoalloy.reading.optical_constants import understand_constants
from nanoalloy.reading.residence_times import understand_residence_times
from nanoalloy.reading.sizes.radii import understand_sizes
from nanoalloy.reading.spectra.reader import understand_spectra
from nanoalloy.reading.tables.parsing import table_in
from nanoalloy.reading.tables.table import Table, account_of
from nanoalloy.study.axes import recipes_table
from nanoalloy.study.files import TableFile


def describe(kind: str, source: Any) -> str:
    """One line on the file of `source`, a study's block, read as a `kind` of `READERS`. It gives no warnings."""
    with warnings.catch_warnings(action="ignore"):
        _, account = READERS[kind](source)
    return f"{Path(source.file).name}: {account.in_one_line()}"


def _recipes(source: TableFile) -> tuple[Table, Account]:
    with about(source.file):
        table = recipes_table(source)
    account = _plain_account(table, "recipe")
    unnamed = (column for column, name in enumerate(table.names) if not name and any(table.cells(column)))
    account.leave_out((table.title(column), "no header") for column in unnamed)
    return table, account


def _composition(source: TableFile) -> tuple[Table, Account]:
    with about(source.file):
        table = table_in(source)
        return table, _plain_account(table, "row")


def _plain_account(table: Table, row_holds: str) -> Account:
    account = account_of([table], [table])
    account.found = f"{counted(len(table.rows), row_holds)} on {table.place}"
    labels = [table.label(column) for column, name in enumerate(table.names) if name]
    account.how.append(f"columns {listed(labels, 12)}" if labels else "no header")
    if table.decimal_comma:
        account.how.append("decimal commas")
    return account


READERS: dict[str, Callable[[Any], tuple[Any, Account]]] = {
    "spectra": understand_spectra,
    "sizes": understand_sizes,
    "constants": understand_constants,
    "recipes": _recipes,
    "residence_times": understand_residence_times,
    "composition": _composition,
}
