"""Files in the layouts of instruments and people. All numbers here are made up."""

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from nanoalloy import NanoalloyError, limits
from nanoalloy.reading.options import Keys
from nanoalloy.reading.spectra.reader import read_spectra
from nanoalloy.reading.tables.parsing import parse_tables
from nanoalloy.study.files import SpectrumFile
from support import nanoalloy

POINTS = [(400.0, 0.25), (400.5, 1.125), (401.0, -0.002), (401.5, 0.5), (402.0, 0.25)]


def rows(pattern="{},{}\n", points=POINTS):
    return "".join(pattern.format(*point) for point in points)


def commas(text):
    return text.replace(".", ",")


CLEAN = "wavelength_nm,absorbance\n" + rows()
TABBED = rows("{}\t{}\n")
LAYOUTS = {
    "no header": rows(),
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.replace("\n", "\r\n").encode("utf-16"),
    "UTF-16 unmarked": CLEAN.encode("utf-16-le"),
    "Windows-1252": ("Wellenlänge;Probe µ\n" + commas(rows("{};{}\n"))).encode("cp1252"),
    "old Mac": CLEAN.replace("\n", "\r"),
    "spaces": "# nm   A\n" + rows("  {}    {}\n"),
    "quoted decimal commas": "nm,A\n" + "".join(f'"{commas(str(x))}","{commas(str(y))}"\n' for x, y in POINTS),
    "title, blanks and footer": "Run 12, batch 3\n\n" + CLEAN.replace("\n", "\n\n") + "Exported on 2024-01-02\n",
    "a row of units": "Wavelength,gold\nµm,%T\n" + rows(points=[(x / 1000, 100 * 10**-y) for x, y in POINTS]),
    "shuffled": "nm,Abs\n" + rows(points=[POINTS[i] for i in (2, 0, 4, 3, 1)]),
    "columns swapped": "absorbance,wavelength (nm)\n" + rows("{1},{0}\n"),
    "micrometres": "Wavelength (µm),Abs\n" + rows(points=[(x / 1000, y) for x, y in POINTS]),
    "per cent transmittance": "nm,%T\n" + rows(points=[(x, 100 * 10**-y) for x, y in POINTS]),
    "transmittance": "nm,Transmittance\n" + rows(points=[(x, 10**-y) for x, y in POINTS]),
    "Cary": "gold,,\nWavelength (nm),Abs,\n" + rows("{},{},\n", POINTS[::-1]) + "\ngold\nScan Rate (nm/min)  600.0\n",
    "Shimadzu": '"gold - RawData"\n"Wavelength nm."\t"Abs."\n' + commas(TABBED),
    "JASCO": "TITLE\t\nXUNITS\tNANOMETERS\nYUNITS\tABSORBANCE\nFIRSTX\t400.0\nNPOINTS\t4\nXYDATA\n" + TABBED,
    "PerkinElmer": "PE UV  SUBTECH\n  -1\n320.0\n1\n#HDR\n-1\n#GR\nnm\nA\n1.0\n0.0\n4\n#DATA\n" + TABBED,
    "Ocean Optics": "Integration Time (sec): 0,1\nNumber of Pixels: 4\n>>>>>Begin Spectral Data<<<<<\n"
    + commas(TABBED)
    + ">>>>>End Spectral Data<<<<<\n",
    "JCAMP-DX": "##TITLE=gold\n##JCAMP-DX=4.24\n##XUNITS=NANOMETERS\n##YUNITS=ABSORBANCE\n##XFACTOR=1\n"
    "##YFACTOR=0.001\n##FIRSTX=400\n##LASTX=402\n##NPOINTS=5\n##XYDATA=(X++(Y..Y))\n400 250 1125 -2 500 250\n##END=\n",
}


def read(tmp_path, content, **keys):
    path = tmp_path / "run.txt"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_spectra(SpectrumFile(file=str(path), **keys))


@pytest.mark.filterwarnings("ignore:.*out of order")
@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same(tmp_path, layout):
    (spectrum,) = read(tmp_path, LAYOUTS[layout])
    assert np.column_stack([spectrum.wavelength_nm, spectrum.absorbance]) == pytest.approx(np.array(POINTS))


def test_a_gap_in_the_first_row_is_not_taken_for_the_header(tmp_path):
    with pytest.warns(UserWarning, match="gold: 1 rows lack a value"):
        (spectrum,) = read(tmp_path, "nm,gold\nNaN,0.3\n" + rows())
    assert spectrum.absorbance.size == len(POINTS)


def test_numbers_and_symbols_can_name_samples(tmp_path):
    spectra = read(tmp_path, "Kinetics\nnm,10,20\n" + rows("{0},{1},{1}\n"))
    assert [spectrum.name for spectrum in spectra] == ["10", "20"]
    assert read(tmp_path, "nm,Au\n" + rows())[0].name == "Au"


def test_workbooks(tmp_path):
    book = openpyxl.Workbook()
    for row in (["A title"], [], ["nm", "gold"], *POINTS):
        book.active.append(row)
    book.save(tmp_path / "book.xlsx")
    assert list(read(tmp_path, (tmp_path / "book.xlsx").read_bytes())[0].absorbance) == [y for _, y in POINTS]
    book.copy_worksheet(book.active).title = "again"
    book.save(tmp_path / "book.xlsx")
    with pytest.raises(NanoalloyError, match="`sheet`: Sheet, again"):
        read(tmp_path, (tmp_path / "book.xlsx").read_bytes())
    assert read(tmp_path, (tmp_path / "book.xlsx").read_bytes(), sheet="again")[0].name == "gold"


def test_the_command_prints_samples_side_by_side_as_text_and_warns_of_saturation(tmp_path):
    (tmp_path / "cary.csv").write_text(
        "=1+1,,<b>é,,\nWavelength (nm),Abs,Wavelength (nm),Abs,\n404,0,404,0,\n403,0,403,0,\n"
        "402,0.1,402,0.4,\n401,0.2,401,0.5,\n400,0.3,400,4.5,\n"
        "\n=1+1\nCollection Time: 1/2/2024\n",
        "utf-8",
    )
    *table, warning = nanoalloy(tmp_path, "spectrum", "cary.csv").splitlines()
    assert table == [
        "wavelength_nm,'=1+1,<b>é",
        "400.0,0.3,4.5",
        "401.0,0.2,0.5",
        "402.0,0.1,0.4",
        "403.0,0.0,0.0",
        "404.0,0.0,0.0",
    ]
    assert "<b>é" in warning
    assert "saturated" in warning


@pytest.mark.parametrize(
    ("layout", "name"),
    [("Shimadzu", "gold"), ("JCAMP-DX", "gold"), ("Cary", "gold"), ("JASCO", "absorbance"), ("spaces", "A")],
)
def test_a_lone_sample_is_named_by_the_title(tmp_path, layout, name):
    assert read(tmp_path, LAYOUTS[layout])[0].name == name


def test_a_title_gives_no_time_and_makes_no_blank(tmp_path):
    for title in ("Au 10 min", "water"):
        (spectrum,) = read(tmp_path, f"TITLE\t{title}\nXYDATA\n{TABBED}")
        assert (spectrum.name, spectrum.time_s, spectrum.is_blank) == (title, None, False)


@pytest.mark.filterwarnings("ignore:.*few for a spectrum")
@pytest.mark.parametrize(
    ("content", "words", "remedy"),
    [
        ("400,55\n401,60\n402,70\n403,7.5\n", "`quantity`", {"quantity": "percent-transmittance"}),
        ("0.4,0.1\n0.5,0.2\n", "`wavelength_unit`", {"wavelength_unit": "um"}),
        ("nm;A\n400;1,250\n401;1,300\n", "`decimal`", {"decimal": "comma"}),
    ],
)
def test_what_is_ambiguous_names_the_key_that_settles_it(tmp_path, content, words, remedy):
    with pytest.raises(NanoalloyError, match=words):
        read(tmp_path, content)
    (spectrum,) = read(tmp_path, content, **remedy)
    assert spectrum.wavelength_nm[0] == 400
    assert spectrum.absorbance.max() < 2


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("", "no table"),
        (b"\x89PNG\0\0\0\x01abcdefghijkl", "not a text file"),
        (CLEAN.replace("1.125", "1.1x5"), "line 3"),
        (CLEAN.replace("400.0", "about 400"), "line 2"),
        (CLEAN.replace("401.0", "4O1.0"), "line 4"),
        (CLEAN + "400.0,0.9\n", "same wavelength"),
        ("nm,A\n400,5,0,25\n401,5,0,5\n", "more cells than the header"),
        (CLEAN.replace("1.125", '"1,12"'), "decimal mark"),
        (b"1" * (limits.TABLE_BYTES + 1), "limit of 20 MB"),
    ],
    ids=lambda value: value if len(value) < 30 else "",
)
def test_refusals_name_the_file(tmp_path, content, words):
    with pytest.raises(NanoalloyError, match=f"run.txt: .*{words}"):
        read(tmp_path, content)


PIECES = st.sampled_from(
    [*',;\t "\n\n\n.-#', "400", "1,5", "0.25", "1e999", "1.234,5", "nm", "%T", "nan", "XYDATA", "##XYDATA=", "é", "\0"]
)
DAMAGED = st.builds(
    lambda text, at, cut, piece: text[:at] + piece + text[at + cut :],
    st.sampled_from([text for text in LAYOUTS.values() if isinstance(text, str)]),
    st.integers(0, 200),
    st.integers(0, 9),
    PIECES,
)


@pytest.mark.filterwarnings("ignore::UserWarning")
@settings(max_examples=400)
@given(st.one_of(st.binary(max_size=60), st.lists(PIECES, max_size=40).map("".join), DAMAGED))
def test_any_file_gives_a_table_or_a_clear_error(tmp_path_factory, content):
    content = content if isinstance(content, bytes) else content.encode()
    try:
        tables = parse_tables(content, Keys())
        assert all(len(row.cells) == len(table.names) for table in tables for row in table.rows)
        spectra = read(tmp_path_factory.getbasetemp(), content)
    except NanoalloyError as refusal:
        assert str(refusal).endswith((".", "?"))
    else:
        assert all(np.isfinite(s.absorbance).all() and (np.diff(s.wavelength_nm) > 0).all() for s in spectra)


@pytest.mark.parametrize(
    ("header", "sample"), [("lambda max (nm)", "s{}"), ("λmax", "{}"), ("Peak wavelength", "{}"), ("SPR (nm)", "s{}")]
)
def test_many_peaks_in_even_steps_are_no_spectrum(tmp_path, header, sample):
    series = "".join(f"{sample.format(i)},{518 + 2 * i},{0.5 + 0.03 * i:.2f}\n" for i in range(14))
    (file := tmp_path / "series.csv").write_text(f"sample,{header},Abs\n{series}", "utf-8")
    with pytest.raises(NanoalloyError, match="is a table of peaks"):
        read_spectra(Keys.of(SpectrumFile(file=str(file))))


@pytest.mark.parametrize(
    ("header", "name"),
    [("nm,Absorbance (mAU)", "absorbance"), ("nm,mOD", "absorbance"), ("Wavelength,gold\nnm,mAU", "gold")],
)
def test_thousandths_become_absorbances(tmp_path, header, name):
    (file := tmp_path / "a.csv").write_text(f"{header}\n" + rows(points=[(x, 1000 * y) for x, y in POINTS]))
    (spectrum,) = read_spectra(Keys.of(SpectrumFile(file=str(file))))
    assert spectrum.name == name
    assert spectrum.absorbance == pytest.approx([y for _, y in POINTS])


def test_a_column_has_one_heading(tmp_path):
    with pytest.raises((NanoalloyError, ValueError), match="column 1 two headings"):
        read(tmp_path, CLEAN, columns="1=wavelength_nm,1=a")
