"""Files in the layouts of real exports, with made-up numbers; and each as other programs and locales would save it."""

import codecs
import csv
import io
import random
import re
import shutil
from pathlib import Path

import numpy as np
import pytest

from nanoalloy import NanoalloyError
from nanoalloy.errors import collected_warnings
from nanoalloy.reading.optical_constants import understand_constants
from nanoalloy.reading.residence_times import read_residence_times
from nanoalloy.reading.sizes.radii import read_sizes
from nanoalloy.reading.spectra.reader import read_spectra, read_spectrum
from nanoalloy.reading.times import time_in_name
from nanoalloy.study.files import ConstantsFile, SizesFile, SpectrumFile, TracerFile
from nanoalloy.study.loading import load_study

FILES = {int(path.name[:2]): path for path in Path(__file__).with_name("lab_files").glob("[0-9]*")}
WELLS = [f"{row}{column}" for row in "ABCDEFGH" for column in (1, 2, 3)]
# The samples, the range in nm, and the first and last sample's absorbance at 520 nm.
SPECTRA = {
    1: ([f"{60 * i} s" for i in range(1, 11)], 400, 640, 0.18, 0.9),
    2: (["S1", "S2", "S3"], 400, 640, 0.367, 0.9),
    8: (["A1", "A2"], 400, 640, 0.5, 0.9),
    9: (["absorbance"], 400, 640, 0.9, 0.9),
    10: (["A1", "A2", "A3"], 400, 640, 0.9, 1.7),
    11: (WELLS, 440, 600, 0.133, 0.9),
    12: (["sol"], 400, 640, 0.9, 0.9),
    13: (["PROCESSED SPECTRUM"], 400, 640, 0.9, 0.9),
    14: (["Sample 1", "Sample 2", "Sample 3"], 400, 640, 0.367, 0.9),
    15: (["Run 1", "Run 2"], 400, 640, 0.5, 0.9),
    16: (["sol"], 400, 640, 0.9, 0.9),
    27: (["15 s", "30 s", "45 s"], 380, 700, 0.341, 0.765),
    33: (["Au-PEG-cold", "Au-PEG-warm", "Au-PEG-hot"], 400, 700, 0.728, 0.7199),
    34: (["gold run 2"], 400, 700, 0.8248, 0.8248),
    38: (["gold"], 400, 640, 0.9, 0.9),
    39: (["gold lot 7"], 400, 700, 0.83, 0.83),
    40: (["A1", "B1", "C1", "A2"], 400, 700, 0.83, 0.5063),
    41: (["A2", "A3", "B2", "B3", "C2", "C3"], 400, 700, 0.83, 0.498),
    43: (["seeds", "first shell", "second shell"], 400, 700, 0.83, 1.2035),
    44: (["2:00:00", "12:00:00", "30:00:00", "54:00:00"], 400, 700, 0.83, 0.6806),
    45: (["seeds rep 1", "seeds rep 2", "coated rep 1", "coated rep 2"], 400, 700, 0.83, 1.2699),
    46: (["absorbance"], 400, 700, 0.83, 0.83),
    47: (["rods 1", "rods 2"], 400, 1000, 0.3641, 0.4359),
}
SIZES = {
    3: ({"column": "Area", "sizes": "diameter"}, 11.9925),
    4: ({"column": "Length", "sizes": "diameter"}, 11.9925),
    5: ({"sizes": "diameter"}, 11.8723),
    6: ({"sizes": "diameter"}, 11.8723),
    7: ({}, 11.9925),
    28: ({"column": "2"}, 29.729),
    29: ({"column": "3", "sizes": "radius"}, 8.443),
    30: ({}, 42.636),
    31: ({}, 20.064),
    37: ({}, 17.968),
    42: ({}, 28.22),
}
CONSTANTS = (17, 18, 19, 20)
SIX = {400 + i: 0.1 + 0.01 * i for i in range(6)}
JCAMP = {
    21: SIX,
    23: SIX,
    24: SIX,
    25: {400: 0.1} | {nm: value for nm, value in SIX.items() if nm > 401},
    26: {400 + i: 0.1 + 0.001 * i for i in range(12)},
}
WARNINGS = {5: "by intensity", 10: "A2.* 520 .*OVRFLW", 18: "permittivity", 20: "line 14", 25: "401"}
WARNINGS |= {29: "Line 1 .* header", 32: "Line 2: .* time of day"}
REFUSALS = {22: r"line \d+ starts at 403.*out of order", 36: "table of peaks.* holds no spectrum"}
REFUSALS |= {48: "optical constants .* not like spectra"}


def check(number, path):
    if number in SPECTRA:
        names, low, high, first, last = SPECTRA[number]
        spectra = read_spectra(SpectrumFile(file=str(path)))
        assert [s.name.lower() for s in spectra] == [name.lower() for name in names]
        assert {(s.wavelength_nm[0], s.wavelength_nm[-1]) for s in spectra} == {(low, high)}
        at_520 = [s.absorbance[s.wavelength_nm == 520].item() for s in (spectra[0], spectra[-1])]
        assert at_520 == pytest.approx([first, last], abs=1e-3)
    elif number in SIZES:
        keys, diameter_nm = SIZES[number]
        radii, counts = read_sizes(SizesFile(file=str(path), **keys))
        assert 2 * np.average(radii, weights=counts) == pytest.approx(diameter_nm, abs=0.01)
    elif number in CONSTANTS:
        (nm, n, k), _ = understand_constants(ConstantsFile(file=str(path), gold_fraction=1))
        assert [np.interp(500, nm, n), np.interp(500, nm, k)] == pytest.approx([0.6782, 2.8333], abs=1e-4)
        assert k.min() >= 0
    elif number in JCAMP:
        spectrum = read_spectrum(SpectrumFile(file=str(path)))
        assert dict(zip(spectrum.wavelength_nm, spectrum.absorbance, strict=True)) == pytest.approx(JCAMP[number])
    elif number == 32:
        time_s, signal = read_residence_times(TracerFile(file=str(path)))
        assert np.average(time_s, weights=signal) == pytest.approx(80, rel=0.01)
    elif number == 35:
        with pytest.raises(NanoalloyError, match=r"line 8: 0,5 mL .* decimal comma"):
            load_study([path], {})
    else:
        with pytest.raises(NanoalloyError, match=REFUSALS[number]):
            read_spectra(SpectrumFile(file=str(path)))


@pytest.mark.parametrize("number", sorted(FILES))
def test_the_right_values_and_warnings(number):
    for _ in ("parsed", "remembered"):
        with collected_warnings() as warnings:
            check(number, FILES[number])
        assert len(warnings) == (number in WARNINGS)
        assert all(re.search(WARNINGS[number], warning) for warning in warnings)


def saved_another_way(number, draw):
    text = FILES[number].read_bytes().removeprefix(codecs.BOM_UTF8).decode("cp1252").replace("\r\n", "\n")
    if FILES[number].suffix not in (".jdx", ".yml", ".yaml", ".dsp"):
        own = ";" if number in (12, 47) else "\t" if "\t" in text else ","
        separator, mark = draw.choice([(",", "."), ("\t", "."), (";", "."), (";", ","), ("\t", ","), (",", ",")])
        rows = [
            [cell.replace("\0", "") for cell in row]
            for row in csv.reader(text.replace("\0", "").split("\n"), delimiter=own)
        ]
        width = max(map(len, rows)) if draw.random() < 0.5 else 0  # spreadsheets fill every row
        saved = io.StringIO()
        quoting = draw.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
        csv.writer(saved, delimiter=separator, lineterminator="\n", quoting=quoting).writerows(
            [re.sub(r"^(-?\d+)\.(?=\d)", rf"\1{mark}", cell) for cell in row] + [""] * (width - len(row))
            for row in rows
        )
        # A capital T heads temperatures, not times.
        text = draw.choice([str] if number == 27 else [str, str.upper, str.lower])(saved.getvalue())
    elif number not in (17, 26, 34, 35):  # YAML's keys, JCAMP-DX's compressed digits and VISIONlite's marks have a case
        text = draw.choice([str, str.upper, str.lower])(text)
    text = text.replace("\n", draw.choice(["\n", "\r\n", "\r"]))
    return text.encode(draw.choice(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"]))


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize(
    "number", [number for number in sorted(FILES.keys() - {42}) if ".xls" not in FILES[number].suffix]
)
def test_encodings_separators_decimal_commas_and_letter_case_change_nothing(number, tmp_path):
    draw, path = random.Random(number), tmp_path / FILES[number].name
    for _ in range(12):
        path.write_bytes(saved_another_way(number, draw))
        check(number, path)


@pytest.mark.parametrize(
    ("number", "column", "value"),
    [
        (9, "ABS", 0.9),
        (9, "%T", 0.9),
        (16, "absorbance", 0.9),
        (16, "sol", 0.9),
        (10, "A1", 0.9),
        (1, "60", 0.18),
        (15, "Run 1: Absorbance", 0.5),
        (14, "sample 3", 0.9),
    ],
)
def test_a_sample_answers_to_its_header(number, column, value):
    with collected_warnings() as warnings:
        spectrum = read_spectrum(SpectrumFile(file=str(FILES[number]), column=column))
    assert spectrum.absorbance.max() == pytest.approx(value, abs=1e-3)
    assert not warnings


def test_rows_where_two_detectors_meet_are_averaged():
    rows, _ = understand_constants(ConstantsFile(file=str(FILES[17]), gold_fraction=1))
    assert rows[:, -2] == pytest.approx([850, 0.20075, 5.1717])


def test_an_overwritten_file_is_read_anew_though_its_size_and_times_stay(tmp_path):
    path, twin = tmp_path / "tem.csv", tmp_path / "twin.csv"
    twin.touch()
    for text, radii in (("2.9\n3.1", [2.9, 3.1]), ("1.0\n5.0", [1, 5]), ("2.9\n3.1", [2.9, 3.1])):
        path.write_text(f"radius_nm\n{text}\n")
        shutil.copystat(twin, path)
        read, _ = read_sizes(SizesFile(file=str(path)))
        assert list(read) == radii
        read[:] = 0  # which must not reach the next reader


def test_durations_keep_their_days():
    assert [s.time_s for s in read_spectra(SpectrumFile(file=str(FILES[44])))] == [7200, 43200, 108000, 194400]


@pytest.mark.parametrize("name", ["1 day, 6:00:00", "1 days 06:00:00", "Au 1d 6:00:00", "30:00:00", "1 d 6 h"])
def test_a_time_in_a_name_keeps_its_days_and_its_hours(name):
    assert time_in_name(name) == 30 * 3600


def test_an_empty_name_is_not_replaced_by_the_first_heading(tmp_path):
    (tmp_path / "scan.txt").write_bytes(FILES[39].read_bytes().replace(b":,gold lot 7", b""))
    assert read_spectrum(SpectrumFile(file=str(tmp_path / "scan.txt"))).name == "absorbance"


def test_the_transmittance_of_rods_is_still_suspected(tmp_path):
    rods = read_spectrum(SpectrumFile(file=str(FILES[47]), column="rods 1"))
    visible = rods.wavelength_nm <= 700
    np.savetxt(tmp_path / "t.txt", np.c_[rods.wavelength_nm, 10**-rods.absorbance][visible])
    with pytest.warns(UserWarning, match="look like transmittances"):
        read_spectra(SpectrumFile(file=str(tmp_path / "t.txt")))


def test_bins_that_a_spreadsheet_has_moved_from_under_their_names_are_refused(tmp_path):
    header, rows = FILES[42].read_text("cp1252").replace(",", "\t").split("\n", 1)
    (tmp_path / "saved.txt").write_text(f"{header}\t\t\n{rows}", "utf-8")
    with pytest.raises(NanoalloyError, match="date with commas"):
        read_sizes(SizesFile(file=str(tmp_path / "saved.txt")))
