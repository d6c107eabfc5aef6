"""What a sample is called: by its header, its scan's title or label, its well, or the file's title."""

import re
from collections import Counter
from dataclasses import replace
from typing import NamedTuple

from nanoalloy.reading.spectra.labels import NAME_FIELD, NAMED, Label, filled_on, label_titles, title_text
from nanoalloy.reading.spectra.traces import BARE_QUANTITY, ONLY_QUANTITY, Trace
from nanoalloy.reading.tables import words
from nanoalloy.reading.tables.cells import Row, is_comment
from nanoalloy.reading.tables.table import Table
from nanoalloy.reading.tables.words import Words

_ROW_OF_PLATE = Words(r"(?:row\W*)?([a-p])")
# A first line that is a setting, a mark, or the name of the file's format, is no title.
_NO_TITLE = Words(r"[:=<>`\t]|\d\d?[-/.]\d\d?[-/.]\d{4}$|^[\W\d]*$|^(title|(xy)?data|report)$|data file|^wave")
_LONGEST_TITLE = 80  # characters; a longer line is a remark
_STOCK_TITLE = "created as new dataset"  # PerkinElmer's
UNNAMED = "absorbance"  # a file's only sample, if nothing names it


class Scan(NamedTuple):
    """Traces that share a title, or a label in a long table."""

    traces: list[Trace]
    title: list[Row]
    label: Label = Label()


def column_name(table: Table, column: int, axis: int, readings: list[int], side_by_side: bool) -> str:
    """The name of the sample in this `column` of `table`, whose wavelengths are in the column `axis`.

    It is empty where the header gives only the quantity, which may no longer be true after conversion. `readings` are
    all columns of values, and `side_by_side` says whether each scan has its own wavelengths.
    """
    name = table.names[column]
    axis_word = words.WAVELENGTH.search(table.names[axis])
    prefix = table.names[axis][: axis_word.start()] if axis_word and side_by_side else ""
    if prefix.strip(" :_-(["):
        return prefix.strip(" :_-([") if is_no_name(name.removeprefix(prefix)) else name
    is_repeated = len(readings) > 1 and all(table.names[c] == name for c in readings)
    if not BARE_QUANTITY.fullmatch(name) and not is_repeated:
        return name if side_by_side else f"{_group_over(table, column, readings)} {name}".strip()
    rows = [cells for cells in table.below if not words.TEMPERATURE.search(cells[axis])]
    # A name may stand over the first of its sample's columns, which is the wavelengths'.
    if side_by_side or (table.names[0] == "Wavelength (nm)" and table.names[2:] == [""]):
        rows.append([cell or table.above[axis] for cell in table.above])
    elif len(readings) > 1 and all(table.above[c] for c in readings):
        rows.append(table.above)
    fallback = "" if BARE_QUANTITY.fullmatch(name) else name
    return next((cells[column] for cells in rows if cells[column]), fallback)


def _group_over(table: Table, column: int, readings: list[int]) -> str:
    """The name over several columns, as in merged cells, if their own names come again under the next such name."""
    if len({table.names[c] for c in readings}) == len(readings) or not table.above[readings[0]]:
        return ""
    groups = dict(zip(readings, filled_on([table.above[c] for c in readings]), strict=True))
    tells_apart = len({(groups[c], table.names[c]) for c in readings}) == len(readings)
    return groups[column] if tells_apart else ""


def file_title(preamble: list[Row]) -> str:
    """From the `preamble` over a file's table: a line such as `Title: gold`, or the first if it says nothing else."""
    texts = [title_text(row) for row in preamble]
    if named := [match["name"] for match in map(NAMED.match, texts) if match]:
        return named[0].strip('",; ')
    # Where the place for a name was left as it came, the file's first line is no name either.
    if any(NAME_FIELD.fullmatch(text.strip('",; ')) for text in texts[1:]) or _STOCK_TITLE in map(str.lower, texts):
        return UNNAMED
    if len(texts) > 2 and texts[0].startswith("PE "):  # PerkinElmer names its format first
        title = texts[2]
    elif preamble and preamble[0].line <= 2 and preamble[0].width == 1 and not is_comment(preamble[0]):
        title = texts[0].strip('",; ')
    else:
        return ""
    title = re.sub(r"^Data from | Node$| - RawData$|\.asc$", "", title)  # what instruments add to a sample's name
    return "" if _NO_TITLE.search(title) or is_no_name(title) or len(title) > _LONGEST_TITLE else title


def is_no_name(header: str) -> bool:
    """Whether `header` says what was measured, and not whose spectrum it is."""
    return bool(BARE_QUANTITY.fullmatch(header) or ONLY_QUANTITY.fullmatch(header) or header.lower() in ("a", "value"))


def named_across_scans(scans: list[Scan]) -> list[Trace]:
    """The traces of all `scans`. A name that several scans share gets their label or their title in front."""
    if len(scans) == 1 and not scans[0].label.name:
        return scans[0].traces
    uses = Counter(name for scan in scans for name in {trace.name for trace in scan.traces})
    titles = label_titles([scan.title for scan in scans]) if len(scans) > 1 else [Label()]
    traces = []
    for number, (scan, title) in enumerate(zip(scans, titles, strict=True)):
        label = scan.label if scan.label.name else title
        letter = _ROW_OF_PLATE.fullmatch(label.name)
        for trace in scan.traces:
            if letter and words.PLATE_COLUMN.fullmatch(trace.name):
                name = f"{letter[1].upper()}{int(trace.name)}"
            elif trace.name and uses[trace.name] == 1:
                name = trace.name
            elif is_no_name(trace.name):
                name = label.name
            elif len(scan.traces) == 1:
                name = label.name or trace.name
            else:
                name = f"{label.name} {trace.name}".strip()
            time_s = label.time_s if trace.time_s is None else trace.time_s
            aliases = (*trace.aliases, *label.aliases, label.name)
            traces.append(replace(trace, name=name, time_s=time_s, aliases=aliases, scan=(number, trace.scan[1])))
    return traces
