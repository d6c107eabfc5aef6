"""What was different in each flask of a fit: the keys of `with`, and the rows of a table of `recipes`."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from nanoalloy.errors import NanoalloyError, about, warn
from nanoalloy.inverse.space import Space, check_as_study
from nanoalloy.reading.account import listed
from nanoalloy.reading.spectra.reader import Spectrum
from nanoalloy.study.case import Case
from nanoalloy.study.dotted import value_at, with_values
from nanoalloy.study.fit_keys import FittedSpectrum
from nanoalloy.study.keys import canonical_key, named_twice, placed_key
from nanoalloy.study.quantities import in_unit, unit_of
from nanoalloy.study.schema import Study
from nanoalloy.study.sweep import NAME, UNCHANGED, keys_along, recipes

Differences = tuple[tuple[str, Any], ...]  # dotted keys and their values, where a flask differs from the study

_OF_ALL_FLASKS = ("optics.wavelength_nm", "optics.tolerance", "optics.times_s")


def flasks_of(space: Space, source: FittedSpectrum, spectra: Sequence[Spectrum]) -> dict[Spectrum, Differences]:
    """The flask of each of an entry's `spectra`. A sample without a row in the entry's `recipes` is left out."""
    with about("with"):
        shared = _differences(space, source.differences)
    if source.recipes is None:
        return dict.fromkeys(spectra, shared)

    with about("recipes"):
        table = recipes(space.first, source.recipes)
        with about(source.recipes.file):
            rows = _by_name(table)
            _check_names(rows, spectra, is_whole_file=source.column is None)
            if twice := named_twice([*dict(shared), *(key for key in keys_along(table) if key != NAME)]):
                raise NanoalloyError(f"{twice} is both a column and a key of `with`. Keep one.")
            named = {spectrum: rows.get(_folded(spectrum.name)) for spectrum in spectra}
            return {spectrum: _differences(space, dict(shared) | row) for spectrum, row in named.items() if row}


def _differences(space: Space, written: Mapping[str, Any]) -> Differences:
    """In one spelling and order, so that spectra of the same flask have equal ones."""
    pairs = [(canonical_key(space.first, key), value) for key, value in written.items() if key != NAME]
    keys = [key for key, _ in pairs]
    if twice := named_twice(placed_key(space.first, key) for key in keys):
        raise NanoalloyError(f"{twice} is given twice. Keep one.")
    if twice := named_twice(placed_key(space.first, key) for key in (*keys, *space.keys)):
        raise NanoalloyError(f"{twice} is also in fit.free, whose keys have one value for all flasks. Keep one.")
    if shared := [key for key in keys if key.startswith(_OF_ALL_FLASKS)]:
        raise NanoalloyError(f"{shared[0]} is the same for all flasks. Give it in the study's `optics`.")
    for case in (space.first, with_values(space.first, dict(pairs))):
        check_as_study(case, keys)
    return tuple(sorted((key, _as_meant(key, value)) for key, value in pairs))


def _as_meant(key: str, value: Any) -> Any:
    """A plain quantity as its number. Other text stays, since `60 ± 15 nm` says more than one number can."""
    try:
        return float(in_unit(value, unit_of(key))) if isinstance(value, str) else value
    except ValueError:
        return value


def flask_table(shared: Case, flasks: Mapping[str, Differences]) -> pd.DataFrame:
    """The `flasks` by their names, as a table with which `sweep.recipes` makes each from the `shared` case again."""
    keys = keys_along([dict(own) for own in flasks.values()])
    rows = []
    for name, own in flasks.items():
        row = dict(own)
        flask = with_values(shared, row)
        for key in (key for key in keys if key not in row):
            if _changes_nothing(shared, row, key, flask):
                row[key] = value_at(flask, key)
        rows.append({NAME: name} | {key: row.get(key, UNCHANGED) for key in keys})
    return pd.DataFrame(rows)


def _changes_nothing(shared: Case, row: Mapping[str, Any], key: str, flask: Case) -> bool:
    """Whether the flask's own value of `key` can be written into its `row`. A second concentration, say, cannot."""
    value = value_at(flask, key)
    if not isinstance(value, int | float | str) or named_twice(placed_key(shared, one) for one in (*row, key)):
        return False
    try:
        check_as_study(shared, [*row, key])
        return with_values(shared, {**row, key: value}) == flask
    except NanoalloyError:
        return False


def fitted_study(study: Study, case: Case, flasks: pd.DataFrame) -> dict[str, Any]:
    """The fitted `case` as a study, which takes the table of `flasks` as its sweep and the `study`'s own design."""
    varied = [*flasks.columns, *(study.design.free if study.design else ())]
    return case.settings(varied) | study.model_dump(mode="json", include={"design"}, exclude_unset=True)


def _folded(name: str) -> str:
    return name.strip().casefold()


def _by_name(table: list[dict[str, Any]]) -> dict[str, dict[str, Any]]:
    if NAME not in table[0]:
        raise NanoalloyError("has no column `name`. Add one, with each sample's name as the file of spectra has it.")
    rows: dict[str, dict[str, Any]] = {}
    for row in table:
        if rows.setdefault(_folded(row[NAME]), row) is not row:
            raise NanoalloyError(f"two rows are named {row[NAME]!r}. Give each sample one row.")
    return rows


def _check_names(rows: Mapping[str, Mapping[str, Any]], spectra: Sequence[Spectrum], is_whole_file: bool) -> None:
    samples = {_folded(spectrum.name): spectrum.name for spectrum in spectra}
    if not samples.keys() & rows.keys():
        raise NanoalloyError(
            f"no row has the name of a sample. The rows are {listed(row[NAME] for row in rows.values())}, and the "
            f"samples {listed(samples.values())}. Name them alike."
        )
    if unlisted := [name for folded, name in samples.items() if folded not in rows]:
        warn(f"{listed(unlisted)}: left out of the fit, as the table of recipes has no row of that name.")
    if is_whole_file and (unmeasured := [row[NAME] for folded, row in rows.items() if folded not in samples]):
        warn(f"{listed(unmeasured)}: in the table of recipes, but the file of spectra has no sample of that name.")
