"""The keys `lines`, `header_line` and `columns` settle a table of any kind, from a study, a command or Python."""

import math

import pytest

import nanoalloy
from nanoalloy import NanoalloyError
from nanoalloy.cli import main
from nanoalloy.reading.optical_constants import understand_constants
from nanoalloy.reading.residence_times import read_residence_times
from nanoalloy.reading.sizes.radii import read_sizes
from nanoalloy.study import files
from nanoalloy.study.axes import recipes_table
from nanoalloy.study.inputs import READERS
from nanoalloy.study.loading import load_study

pytestmark = pytest.mark.filterwarnings("error")
NM = list(range(400, 641, 40))
GOLD = [round(0.1 + 0.8 * math.exp(-(((nm - 520) / 60) ** 2)), 3) for nm in NM]
ROWS = "".join(f"{i},{y},{nm},{100 * 10**-y:.4f}\n" for i, (nm, y) in enumerate(zip(NM, GOLD, strict=True)))
# Its header, on line 2, says nothing. Lines 3 and 11 have the table's shape, and are not of it.
OBSCURE = f"Run 7\nk,p,q,r\n9,9.5,9,9\n{ROWS}1,2.5,3,4\n"


@pytest.fixture
def written(tmp_path):
    def write(text):
        (tmp_path / "table.txt").write_text(text, "utf-8")
        return str(tmp_path / "table.txt")

    return write


@pytest.mark.parametrize(
    ("text", "keys", "name"),
    [
        (OBSCURE, {"lines": "4-10", "columns": "3=wavelength_nm, 2=gold"}, "gold"),
        (OBSCURE, {"lines": (4, 10), "columns": {"q": "nm", "P": None}}, "p"),
        (OBSCURE, {"lines": "4-6, 7-10", "header_line": 2, "columns": ["3=nm", "4=gold %T"]}, "gold %T"),
        (OBSCURE, {"lines": "4-10", "header_line": 0, "columns": "2-3=x, 3=nm"}, "x"),
        ("0,1,2,3\n" + ROWS + "\nPeaks\n1,2,3,4\n", {"header_line": 1, "columns": "2, 3=nm"}, "1"),
        ("nm;A\n" + "1;2\n" * 40 + "n,gold,nm,T\n" + ROWS, {"header_line": 42, "columns": "nm, gold"}, "gold"),
        (
            f"x,ID,{str(NM)[1:-1]}\n7,old,{'1,' * 6}1\n8,gold,{str(GOLD)[1:-1]}",
            {"header_line": 1, "lines": "3"},
            "gold",
        ),
        (f"x,ID,{str(NM)[1:-1]}\nlab,gold,{str(GOLD)[1:-1]}", {"columns": "2-"}, "gold"),
    ],
    ids=range(8),
)
def test_spectra(written, text, keys, name):
    table = nanoalloy.read_spectra(written(text), **keys)
    assert list(table) == ["wavelength_nm", name]
    assert (list(table["wavelength_nm"]), list(table[name])) == (NM, pytest.approx(GOLD, abs=1e-5))


def test_the_header_over_the_chosen_lines_still_counts(written):
    text = "Wavelength (µm),%T\n" + "".join(f"{nm / 1000},10\n" for nm in NM)
    table = nanoalloy.read_spectra(written(text), lines="4-")
    assert table.to_numpy().tolist() == [[nm, 1] for nm in NM[2:]]


def test_sizes_constants_tracers_and_recipes(written):
    file = written("a,b,c\n9,9,9\n400,0,2\n500,3,4\n600,0,6\n")
    radii, counts = read_sizes(files.SizesFile(file=file, lines="3-", columns="c=diameter_nm, b=count"))
    assert (list(radii), list(counts)) == ([1, 2, 3], [0, 3, 0])
    rows, _ = understand_constants(
        files.ConstantsFile(file=file, gold_fraction=1, lines="3-", columns="1=nm, 2=k, 3=n")
    )
    assert rows.tolist() == [[400, 500, 600], [2, 4, 6], [0, 3, 0]]
    time_s, signal = read_residence_times(files.TracerFile(file=file, lines="3-", columns="3=time_min, 2=E"))
    assert (list(time_s), list(signal)) == ([120, 240, 360], [0, 3, 0])
    table = recipes_table(files.TableFile(file=file, lines="4-5", columns="c=seeds.diameter_nm"))
    assert (table.names, table.cells(2)) == (["", "", "seeds.diameter_nm"], ["4", "6"])


def test_a_study_has_the_keys(written, tmp_path):
    written("15,30,60\n2,3,40\n2,3,50\n")
    keys = "file: table.txt, header_line: 1, lines: 3, columns: {3: radius_nm}"
    (tmp_path / "study.yaml").write_text(f"seeds: {{distribution: table, gold_fraction: 1, {keys}}}")
    assert list(read_sizes(load_study([tmp_path / "study.yaml"], {}).seeds)[0]) == [50]


@pytest.mark.parametrize(
    ("command", "words"), [("inspect", "1 sample (gold), 400 to 640 nm"), ("spectrum", "520.0,0.9")]
)
def test_the_commands_have_the_keys(written, capsys, command, words):
    main([command, written(OBSCURE), "--lines", "4-10", "--header-line", "2", "--columns", "q=nm, p=gold"])
    assert words in capsys.readouterr().out


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"lines": "9-4"}, "lines: '9-4' names no lines"),
        ({"lines": "0-4"}, "Count them from 1"),
        ({"lines": "40-"}, "no table of numbers on the lines"),
        ({"header_line": 40}, "nothing on line 40"),
        ({"header_line": -1}, "header_line: .* too small"),
        ({"columns": "=gold"}, "columns: .* names no columns"),
        ({"columns": "3=nm, 9"}, "no column '9'"),
    ],
)
def test_keys_that_do_not_fit_are_refused(written, keys, words):
    with pytest.raises(NanoalloyError, match=words):
        nanoalloy.read_spectra(written(OBSCURE), **keys)


@pytest.mark.parametrize("kind", ["spectra", "sizes", "constants", "residence_times"])
def test_mistyped_numbers_alone_are_no_table(written, kind):
    with pytest.raises(NanoalloyError, match="holds no table of numbers"):
        READERS[kind](files.TableFile(file=written("values\n4O5\n")))


def test_a_mistyped_number_under_a_heading_does_not_keep_another_table_from_being_read(written):
    table = "".join(f"{nm},{y},{2 * y}\n" for nm, y in zip(NM, GOLD, strict=True))
    file = written(f"{table}\nwavelength\n4O5\n")
    constants, account = understand_constants(files.TableFile(file=file))
    assert constants[1].tolist() == GOLD
    assert account.left_out == ["the table on line 10"]
    assert nanoalloy.read_spectra(file)["sample 1"].tolist() == GOLD
