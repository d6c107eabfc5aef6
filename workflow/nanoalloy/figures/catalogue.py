"""Which figures a study gets, known before it runs. Rules name their outputs from this, so it draws nothing."""

import re
from collections.abc import Sequence

from nanoalloy.columns import USES
from nanoalloy.figures.wanted import MOST_CASES_DRAWN, OF_ONE_CASE, OVERLAYS, Wanted, cases_to_overlay, keys_by_count
from nanoalloy.model.checks import Checked
from nanoalloy.results.definitions import tables_of

_MOST_SWEPT_KEYS = 6


def overview(cases: Sequence[Checked], is_sweep: bool) -> dict[str, Wanted]:
    """By name, the figures that overlay the `cases`, and those along the keys of a sweep."""
    sound = [checked for checked in cases if not checked.refusal]
    shown = cases_to_overlay(sound)
    tables = {table for checked in shown for table in tables_of(checked.case)}
    numbers = tuple(checked.point.number for checked in shown)
    figures = {kind: Wanted(kind, numbers) for kind, table in OVERLAYS.items() if table in tables}
    if is_sweep or len(shown) < len(sound):
        keys = keys_by_count(checked.point.columns() for checked in sound)
        for key in keys[:_MOST_SWEPT_KEYS]:
            others = (other for other in keys if other != key)
            figures["sweep_" + re.sub(r"\W", "_", key)] = Wanted("sweep", keys=(key, *others))
        if len(keys) > 1:
            figures["sweep_map"] = Wanted("sweep_map", keys=tuple(keys))
        if keys and "near_field" in tables:
            figures["sweep_uses"] = Wanted("sweep", keys=tuple(keys), columns=USES)
            if len(keys) > 1:
                figures["sweep_uses_map"] = Wanted("sweep_map", keys=tuple(keys), columns=USES)
    return figures


def of_each_case(cases: Sequence[Checked], is_sweep: bool) -> dict[str, Wanted]:
    """By name, for a study of few cases. A name holds the ratio if the particles are grown, and there is no sweep."""
    sound = [checked for checked in cases if not checked.refusal]
    figures: dict[str, Wanted] = {}
    for checked in sound if len(sound) <= MOST_CASES_DRAWN else ():
        number, ratio = checked.point.number, checked.case.ratio
        name = f"case_{number}" if is_sweep or ratio is None else f"ratio_{_exactly(ratio)}"
        tables = tables_of(checked.case)
        figures |= {f"{kind}_{name}": Wanted(kind, (number,)) for kind, table in OF_ONE_CASE.items() if table in tables}
    return figures


def _exactly(number: float) -> str:
    """Short, yet never the same for two numbers."""
    short = f"{number:.15g}"
    return short if float(short) == number else repr(number)
