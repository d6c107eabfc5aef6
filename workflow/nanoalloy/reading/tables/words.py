"""The words by which tables name their columns and mark their cells, in any letter case."""

import re
from typing import NamedTuple

# Where a word starts and ends. Unlike at \b, a digit or an underscore ends one too, as in `abs520_nm`.
START, END = r"(?<![^\W\d_])", r"(?![^\W\d_])"
_LONGEST_LABEL = 200  # of a longer cell only the start is searched, so that no pattern can take long
_LONGEST_AXIS_NAME = 60  # a longer cell is a remark that mentions an axis


class Words(NamedTuple):
    """A regular expression for a label, in any letter case. The methods are those of `re`.

    It is compiled only when it is used, as most jobs import the readers and read nothing.
    """

    pattern: str

    def search(self, text: str) -> re.Match[str] | None:
        return re.search(self.pattern, text[:_LONGEST_LABEL], re.IGNORECASE)

    def match(self, text: str) -> re.Match[str] | None:
        return re.match(self.pattern, text[:_LONGEST_LABEL], re.IGNORECASE)

    def fullmatch(self, text: str) -> re.Match[str] | None:
        return re.fullmatch(self.pattern, text, re.IGNORECASE) if len(text) <= _LONGEST_LABEL else None


# Headers
WAVELENGTH = Words(
    "wave[ _-]?(length|number)|wellen(l|z)|longueur|longitud|lunghezza|lambda|λ|波长|波長"
    rf"|{START}(wl|wvl|wavel?){END}|{START}energ(y|ie){END}|(^|:)\W*(nm|[uµμ]m|ev|cm\^?-1|1/cm)\W*$|^\W*nanomet"
    rf"|^(e|h[vν])\W+ev{END}"
)
SIZE = Words(rf"radi(us|i)|diam|durchm|feret|{START}sizes?{END}|^(area|length){END}|^[dr][\W_]+nm{END}")
TIME = Words(rf"{START}(time|zeit|temps|tiempo|elapsed){END}|^t[ _]*[(\[/_ ] *(ms|s|sec|min|h){END}\W*$")
TEMPERATURE = Words(rf"{START}temp(erat\w*)?{END}|^t? ?[(\[/]? ?(°|º|deg) ?[cf]?{END}|^t[ _]*[(\[/_] ?[ck]{END}")
SAMPLE = Words(rf"{START}(samples?|name|label|id|wells?|probe|title|content|specimen){END}|sample(name|id)")
NUMBERING = Words(
    r"^\W*(|no|nr|n°|id|idx|index|pixel|pix|point|row|unnamed: 0|(cycle|scan|run|rep|replicate|record)\W*(n[or])?)\W*$"
)
SPREAD = Words(
    rf"{START}(sd|stdev|std|stddev|sem|cv|rsd|err|error|sigma|σ|variance){END}|deviation|uncertaint|stabw|±|\+/-"
)
MILLI = Words(rf"{START}(?-i:m(AU|OD|Abs)){END}")  # thousandths of an absorbance
UNIT = Words(
    r"|[(\[].*[)\]]|[-%]|[nuµμm]?[ml]|ev|cm\^?-1|1/cm|m?s|sec|min|h|(1|nm|mm)/(s|min|ml)|°c|[dr]\.nm|percent|abs\.?|a|a\.u\.?|(?-i:AU)|od"
    rf"|% ?t|t ?%|counts|{MILLI.pattern}"
)

# Cells
MISSING = Words(r"|[-–—?]+|#?n/?a|nan|null|none|[-+]?inf(inity)?|#(value|num|div/0)!|\*+")
OVERFLOW = Words(r"#*(ov(e?r|f)[a-z ]*|sat[a-z]*\.?|range\??|err(or)?|invalid)|#+|xx+\.?x*|[<>≥≤] ?-?[\d.,]+|\*.*\*")
SUMMARY = Words(
    r"\W*(mean|average|avg|median|mode|s\.?d|st(d|andard)?\.? ?(dev\w*|err\w*)|std|sem|cv|variance|min(imum)?"
    r"|max(imum)?|sum|total|count|n|rsd|mittelwert|summe|stabw|standardabweichung)"
    r"(\W+(value|size|diameter|radius|length|nm))*\W*"
)
PEAK = Words(rf"peak|max|{START}l?spr{END}")
PLATE_ROW, PLATE_COLUMN = Words("[a-p]"), Words(r"0?[1-9]|1\d|2[0-4]")  # of up to 384 wells
WELL = Words(f"{PLATE_ROW.pattern}({PLATE_COLUMN.pattern})")
PAGE = Words(rf"{START}(page|seite){END}")
DATE = Words(r"\d{1,4}[-/.]\d{1,2}[-/.]\d{2,4}|\d:\d\d")


def names_an_axis(cell: str) -> bool:
    """Whether a header's `cell` names a wavelength, a size or a time."""
    return len(cell) < _LONGEST_AXIS_NAME and any(axis.search(cell) for axis in (WAVELENGTH, SIZE, TIME))
