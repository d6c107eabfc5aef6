"""The role that its heading claims for each column of a table of sizes."""

from nanoalloy.reading.tables import words
from nanoalloy.reading.tables.table import Table
from nanoalloy.reading.tables.words import END, START, Words

RADIUS, DIAMETER, LENGTH, AREA = "radius", "diameter", "length", "area"
NUMBER, VOLUME, INTENSITY, SHARE = "number", "volume", "intensity", "share"
NUMBERING, SPREAD, CUMULATIVE = "numbers the particles or their images", "standard deviation", "cumulative"
OTHER, UNKNOWN = "not a size", "role unknown"
SIZES = (RADIUS, DIAMETER, LENGTH, AREA)
WEIGHTS = (NUMBER, SHARE, VOLUME, INTENSITY)

_NO_SIZE = Words(
    r"angle|perim|circ(\W|ularity|$)|round|solidity|aspect|ellipticity|eccentr|intden|gr[ae]y|slice|frame|skew"
    rf"|kurt|%\W*area|z-av|{START}pdi{END}|feret\W*[xy]{END}|^(b[xy]|[xy]m|ar|ch|mode|image)$|centroid|surface"
    rf"|[nµu]m\W*[3³]|[2²]/s{END}"
)
_CUMULATIVE = Words(rf"{START}cum|undersize|oversize|passing|{START}cdf{END}|percentile")
PER_CENT = Words(rf"%|percent|share|fraction|weighted|{START}(freq|rel)|distribution")
COUNT = Words(rf"count|freq|anzahl|häufig|number\W*of|no\W*of|#\W*of|weight|concentration|probab|{START}q0{END}")
_COUNT_OR_NUMBERING = Words(rf"number|nummer|particle|partikel|{START}num{END}|^n$")
_NUMBERING = Words(
    r"(image|img|bild|micrograph|photo|picture|file|grid|sample|batch|object|roi|measurement)"
    rf"[\W_]*(number|nummer|(num|no|nr|id){END}|index|#)"
)
_WEIGHTED = {
    INTENSITY: Words(rf"intensit|{START}int{END}"),
    VOLUME: Words(rf"volum|{START}(vol|mass|wt|q3){END}"),
    NUMBER: Words(rf"number|{START}num{END}|anzahl"),
}
_KINDS = {
    RADIUS: Words(rf"radi(us|i)|^r(_?(h|eff|eq))?{END}|{START}r\.nm"),
    DIAMETER: Words(rf"diam|durchm|feret|^d(_?(h|eff|eq))?{END}|{START}d\.nm|{START}ecd{END}"),
    AREA: Words(rf"{START}area{END}|fläche|[nµu]m\W*[2²]"),
    LENGTH: Words(rf"{START}(length|sizes?|bins?|länge|größe){END}|^\W*nm\W*$"),
}


def kind_of_size(label: str) -> str | None:
    """Which of the `SIZES` a column's `label` names."""
    return next((kind for kind, pattern in _KINDS.items() if pattern.search(label)), None)


def weighting_in(text: str) -> str | None:
    """`NUMBER`, `VOLUME` or `INTENSITY`, if `text` names just one of them."""
    found = [name for name, pattern in _WEIGHTED.items() if pattern.search(text)]
    return found[0] if len(found) == 1 else None


def claimed_role(table: Table, column: int) -> str:
    """The role that the header of `table` claims for this `column`."""
    label = table.label(column)
    kind, is_share = kind_of_size(label), PER_CENT.search(label) or COUNT.search(label)
    # ImageJ gives each particle's place and grey levels beside its area.
    is_imagej = {"min", "max", "area"} <= {name.lower() for name in table.names}
    is_grey_level = is_imagej and label.lower() in ("mean", "min", "max", "median", "stddev")
    is_plain_size = kind in (RADIUS, DIAMETER) and "%" not in label
    if _NO_SIZE.search(label) or is_grey_level or (label.lower() in ("x", "y") and len(table.names) > 2):
        return OTHER
    if words.SPREAD.search(label.replace("SEM", "") if kind else label):  # SEM is also a microscope
        return SPREAD
    if _CUMULATIVE.search(label):
        return CUMULATIVE
    if kind and (not is_share or "nm" in label.lower() or is_plain_size):
        return kind
    if _NUMBERING.search(label) and not is_share:
        return NUMBERING
    for weighting in (INTENSITY, VOLUME):
        if _WEIGHTED[weighting].search(label):
            return weighting
    if COUNT.search(label) or _COUNT_OR_NUMBERING.search(label):
        return NUMBER
    if is_share and kind != AREA:
        return SHARE
    return NUMBERING if label and words.NUMBERING.search(label) else UNKNOWN
