"""Which mark a table uses for decimals."""

import re

from nanoalloy.errors import NanoalloyError
from nanoalloy.reading.cells import NUMBER, Row

_GROUPED = re.compile(r"[-+−]?[1-9]\d{0,2}([.,]\d{3})+")


def has_decimal_comma(body: list[Row], stated: str | None, separator: str) -> bool:
    """Decided by the numbers whose mark cannot be a thousands separator."""
    proof: dict[str, tuple[int, str]] = {}
    doubt: dict[str, tuple[int, str]] = {}
    for line, cells in body:
        for cell in cells:
            if (last := max(cell.rfind("."), cell.rfind(","))) >= 0 and NUMBER.fullmatch(cell):
                could_group = _GROUPED.fullmatch(cell) and not ("." in cell and "," in cell)
                (doubt if could_group else proof).setdefault(cell[last], (line, cell))
    if stated:
        proof.setdefault("," if stated == "comma" else ".", (0, ""))
    if len(proof) == 2:
        line, cell = max(proof.values())
        raise NanoalloyError(
            f"line {line}: the decimal mark in {cell!r} is not that of the other numbers or of the key `decimal`. "
            "Use one mark throughout."
        )
    # Thousands grouped by points are plausible only where semicolons show a decimal-comma locale.
    if not proof and (unclear := doubt.get(",") or (doubt.get(".") if separator == ";" else None)):
        raise NanoalloyError(
            f"line {unclear[0]}: {unclear[1]!r} could be a decimal or thousands. "
            "Settle it with the key `decimal`: comma or point."
        )
    return "," in proof
