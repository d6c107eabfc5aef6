"""Made-up sizes in the layouts of image analysis, light scattering and spreadsheets."""

import numpy as np
import pytest

from nanoalloy import NanoalloyError
from nanoalloy.errors import collected_warnings
from nanoalloy.reading.sizes.radii import read_sizes
from nanoalloy.study.files import SizesFile

D = np.array([12.0, 13.49, 11.62, 10.61, 12.74, 13.2, 10.95, 11.07, 13.29, 12.6])
ROW = np.arange(1, 11)
GAPS = [1, 2, 3, 5, 6, 7, 9, 10, 14, 15]
AREA = np.round(np.pi * D**2 / 4, 2)
STATISTICS = {"Mean": D.mean(), "SD": D.std(ddof=1), "Min": D.min(), "Max": D.max()}
BINS = np.round(8 * 1.158 ** np.arange(6), 2)
COUNTS = np.array([3, 20, 41, 25, 9, 2])
MEAN = np.average(BINS, weights=COUNTS)
DIAMETER = {"sizes": "diameter"}


def table(header, *columns):
    rows = zip(*(np.broadcast_to(column, len(max(columns, key=np.size))) for column in columns), strict=True)
    return "".join(f"{line}\n" for line in [header, *(",".join(map(str, row)) for row in rows)] if line)


def by(power):
    return np.round(100 * COUNTS * BINS**power / (COUNTS * BINS**power).sum(), 4)


def statistics(pattern):
    return "".join(
        pattern.format(name=name, value=f"{value:.3f}", i=i) for i, (name, value) in enumerate(STATISTICS.items(), 11)
    )


def records(*names, **series):
    header = ["Sample Name", "Z-Average (d.nm)"] + [
        f"{s}[{i}] ({'d.nm' if s == 'Sizes' else 'Percent'})" for s in series for i in range(1, 7)
    ]
    return table(",".join(header), names, 15.2, *np.concatenate(list(series.values())))


def mean_diameter(tmp_path, text, **keys):
    (tmp_path / "sizes.csv").write_text(text, "utf-8")
    with collected_warnings() as warnings:
        radii, counts = read_sizes(SizesFile(file=str(tmp_path / "sizes.csv"), **keys))
    return 2 * np.average(radii, weights=counts), " ".join(warnings)


PARTICLES = {
    "areas": (table(" ,Area,Mean,Min,Max", ROW, AREA, 200, 100, 255), {}),
    "areas, as radii": (table("Area (nm²)", AREA), {"sizes": "radius"}),
    "areas and shapes": (
        table(" ,Label,Area,X,Y,Perim.,Circ.,%Area", ROW, "a.tif", AREA, 7 * D, D, 3 * D, 0.9, 100),
        {},
    ),
    "Feret": (table(" ,Area,Feret,FeretX,FeretY,FeretAngle", ROW, AREA + 9, D, ROW * 7, 5, 91.2), {}),
    "lines": (table(" ,Area,Mean,Angle,Length", ROW, 3.1, 120.5, -45.1, D), DIAMETER),
    "statistics in the first column": (
        table(" ,Angle,Length", ROW, 5.5, D) + statistics("{name},5.5,{value}\n"),
        DIAMETER,
    ),
    "statistics without labels": (table(" ,Diameter", ROW, D) + statistics("{i},{value}\n"), {}),
    "statistics labelled on the right": (table("Diameter,Note", D, "") + statistics("{value},{name}\n"), {}),
    "statistics under names": (
        table("Particle,Diameter", [f"p{i}" for i in ROW], D) + statistics("{name},{value}\n"),
        {},
    ),
    "statistics beside": (table("Diameter,,,", D, "", ["Mean", "SD"] + [""] * 8, ["12.16", "1.05"] + [""] * 8), {}),
    "statistics above": (statistics("{name},{value}\n") + "\n" + table("No.,Diameter", ROW, D), {}),
    "a mean under one column": (table("Diameter", D) + "\nMean\n12.157\n", {}),
    "a summary after": (
        table("No.,Diameter", ROW, D) + "\nSlice,Count,Total Area,Average Size\na.tif,10,1170.2,117.0\n",
        {},
    ),
    "numbered with gaps": (table("Number,Diameter", GAPS, D), {}),
    "numbered from 101": (table("Particle,Diameter", ROW + 100, D), {}),
    "numbered in the last column": (table("Diameter,N", D, GAPS), {}),
    "numbered as Count": (table("Count,Diameter", GAPS, D), {}),
    "numbered in each image": (table("Image,Number,Diameter", [1] * 5 + [2] * 5, [*range(1, 6)] * 2, D), {}),
    "numbered, then sorted": (table("Particle number,Diameter", D.argsort() + 1, np.sort(D)), {}),
    "numbered, without a header": (table("", GAPS, D), {"column": "2", **DIAMETER}),
    "beside the image's number": (table("Image number,Diameter", [1, 1, 1, 2, 2, 2, 2, 3, 3, 3], D), {}),
    "sorted, beside the image's number": (table("Diameter,Image No.", np.sort(D), [3, 1, 1, 2, 3, 1, 2, 2, 3, 1]), {}),
    "beside a number that never falls": (table("Diameter,Spot number", D, [1, 1, 1, 2, 2, 2, 2, 3, 3, 3]), {}),
    "beside something else": (table("Diameter,Contrast", D, D[::-1] / 20), {}),
    "a shorter list": (
        table("Diameter A,Diameter B", [*D, "NA", ""], [*2 * D, 20, 21]),
        {"column": "Diameter A"},
    ),
    "decimal commas, then statistics": (
        "Diameter\n" + "".join(f"{d:.3f}\n" for d in D).replace(".", ",") + "Mean;12,157\nSD;1,054\n",
        {},
    ),
    "semicolons, then statistics": (
        (table("Nr,Diameter", ROW, [f"{d:.3f}" for d in D]) + "Mean,12.157\nSD,1.054\nN,10\n").translate(
            {44: 59, 46: 44}
        ),
        {},
    ),
    "each with its volume": (table("Diameter,Volume,Mean intensity", D, np.round(D**3 / 2, 1), 9 * D), {}),
    "radius and diameter": (table("Radius,Diameter", D / 2, D), DIAMETER),
    "a unit in every cell": (table("No.,Diameter", ROW, [f"{d} nm" for d in D]), {}),
    "from a scanning microscope": (table("SEM diameter (nm)", D), {}),
    "statistics in another language": (table("Nr,Name,Diameter", ROW, "", D) + statistics("{i},Wert,{value}\n"), {}),
    "in a row": ("Diameter (nm)," + ",".join(map(str, D)), {}),
    "a header behind %": ("% TEM, grid 2\n" + table("% diameter (nm)", D), {}),
}
HISTOGRAMS = {
    "number": (table("Size (d.nm),Number (Percent)", BINS, by(0)), {}),
    "all three": (table("Size (r.nm),Intensity (%),Volume (%),Number (%)", BINS / 2, by(6), by(3), by(0)), {}),
    "three pairs": (table("d (nm),Intensity,d (nm),Number", BINS, by(6), BINS, by(0)), {}),
    "with deviations": (table("Size d.nm,Mean Number Percent,Std Dev Number Percent", BINS, by(0), 0.1), {}),
    "counts, shares and their sum": (
        table("Diameter,Count,Frequency (%),Cumulative (%)", BINS, COUNTS, by(0), by(0).cumsum()),
        {},
    ),
    "counts named Particle number": (table("Diameter,Particle number", BINS, COUNTS), {}),
    "numbered bins": (table("No.,Diameter,Number of particles", ROW[:6], BINS, COUNTS), {}),
    "stated": (table("Size (d.nm),Record 1 (Percent)", BINS, by(3)), {"weighting": "volume"}),
    "stated, no header": (table("", BINS, by(6)), {"weighting": "intensity", **DIAMETER}),
    "one of two": (table("Diameter,Number A,Number B", BINS, COUNTS[::-1], COUNTS), {"column": "number b"}),
    "in rows": (table("", ["Size (d.nm)", "Number (%)"], *zip(BINS, by(0), strict=True)), {}),
    "repeated records": (records("s", "s", Sizes=BINS, Intensities=by(6), Numbers=by(0)), {}),
    "one of two records": (records("s", "t", Sizes=BINS, Numbers=by(0)), {"column": "t"}),
    "ranges": (table("Diameter (nm),Count", [f"{d - 0.5:.2f}-{d + 0.5:.2f}" for d in BINS], COUNTS), {}),
    "repeats, and their average": (
        table("Diameter,Count,Count,Count average", BINS, 2 * COUNTS * (BINS < 11), 2 * COUNTS * (BINS > 11), COUNTS),
        {},
    ),
    "named repeats, and their average": (
        table("Diameter,Count 1,Count 2,Mean count", BINS, 2 * COUNTS * (BINS < 11), 2 * COUNTS * (BINS > 11), COUNTS),
        {},
    ),
    "the repeats of one sample": (
        table("d (nm),Number a,Number b,Number b", BINS, 1, COUNTS * (BINS < 11), COUNTS * (BINS > 11)),
        {"column": "Number b"},
    ),
    "tracked, in several weightings": (
        "NTA Experiment Summary File\n"
        + "".join(
            f"\nWeighting,{weighting}\nMean,11.2,11.2\nSD,2,2\nGraph Data\n"
            + table("Bin centre (nm),Concentration,Concentration", BINS, by(power), by(power))
            + table("\nPercentile,Size (nm),Size (nm)", ROW, np.sort(D), np.sort(D))
            for weighting, power in (("Volume", 3), ("Number", 0), ("Surface Area", 2))
        ),
        {},
    ),
    "a total": (table("Diameter,Count", BINS, COUNTS) + "Total,100\n", {}),
}
CONVERTED = {
    "intensity": table("Diameter (nm),Intensity", BINS, by(6)),
    "volume": table("Diameter (nm),% Volume", BINS, by(3)),
    "mass": table("Diameter (nm),Mass fraction", BINS, by(3) / 100),
    "in the title": "Size Distribution by Intensity\nMeasured by the lab\n" + table("Size (d.nm),Percent", BINS, by(6)),
    "in the units": table("Size,Amplitude\nd.nm,(% intensity)", BINS, by(6)),
    "a record": records("s", Sizes=BINS, Intensities=by(6), Volumes=by(3)),
}


@pytest.mark.parametrize("layout", PARTICLES | HISTOGRAMS)
def test_every_layout_gives_the_mean_by_number(tmp_path, layout):
    text, keys = (PARTICLES | HISTOGRAMS)[layout]
    expected = D.mean() if layout in PARTICLES else MEAN
    assert mean_diameter(tmp_path, text, **keys) == (pytest.approx(expected, abs=1e-3), "")


@pytest.mark.parametrize("layout", CONVERTED)
def test_other_weightings_are_converted_with_a_warning(tmp_path, layout):
    mean, warnings = mean_diameter(tmp_path, CONVERTED[layout])
    assert mean == pytest.approx(MEAN, abs=1e-3)
    assert "Prefer the distribution by number" in warnings


@pytest.mark.parametrize(
    ("text", "keys", "mean", "words"),
    [
        (table("Diameter", [60, *D]), {}, np.mean([60, *D]), "Line 2: 60 is far from all the other sizes"),
        (table("", [60, *D]), DIAMETER, D.mean(), "Line 1 ('60.0') is read as the header"),
        (table("", [60, *D]), {"header_line": 0, **DIAMETER}, np.mean([60, *D]), "Line 1: 60 is far"),
        (table("11,12,13", D, D + 1, D), {"column": "12", **DIAMETER}, D.mean() + 1, "is read as the header"),
        (table("d", D), {}, D.mean(), "Only the letter d"),
        (table("No.,Diameter", ROW, [*D[:4], "", *D[5:]]), {}, np.delete(D, 4).mean(), "no value on line 6"),
        (table("Diameter,x", np.sort(D), D), {"column": "Diameter"}, D.mean(), "without x"),
        (table("", 2 + np.sin(np.arange(60) * np.pi / 30)), DIAMETER, 2, "smooth curve"),
    ],
    ids=range(8),
)
def test_what_is_in_doubt_is_a_warning(tmp_path, text, keys, mean, words):
    found, warnings = mean_diameter(tmp_path, text, **keys)
    assert found == pytest.approx(mean)
    assert words in warnings


def test_sizes_that_may_have_another_unit_are_a_warning(tmp_path):
    assert "in nm" in mean_diameter(tmp_path, table("Diameter", D / 1000))[1]
    assert "pixels" in mean_diameter(tmp_path, table("Area", AREA.round()))[1]


@pytest.mark.parametrize(
    ("text", "keys", "words"),
    [
        (table("Size (d.nm),Record 1 (Percent)", BINS, by(6)), {}, "`weighting`"),
        (table("Diameter,Intensity", BINS, by(6)), {"weighting": "number"}, "`weighting` says"),
        (table("Diameter", D), {"weighting": "volume"}, "single particles"),
        (table("Diameter,Undersize (%)", BINS, by(0).cumsum()), {}, "cumulative"),
        (table("Diameter,G(d),C(d)", BINS, by(6), by(6).cumsum()), {}, "could be counts"),
        (table("Diameter,Count A,Count B", BINS, COUNTS, COUNTS[::-1]), {}, "`column`: Count A, Count B"),
        (records("s", "t", Sizes=BINS, Numbers=by(0)), {}, "`column`: s, t"),
        (table("", GAPS, D), DIAMETER, "`column`"),
        (table("", D, D - 1), DIAMETER, "column 1, column 2 could be sizes"),
        (table("Diameter,Diameter", D, D - 1), {"column": "Diameter"}, "position"),
        (table("No.,Diameter,N", ROW, D, [2, 1, 4, 1, 3, 1, 2, 1, 5, 1]), {}, "N could be counts"),
        (table("Feret,MinFeret", D, D - 1), {}, "Feret, MinFeret could be sizes"),
        (table("Area,Perim.", AREA, 3 * D), {"column": "Perim.", **DIAMETER}, "not a length"),
        (table("Area,Mean,Min,Max", AREA, 200, 1, 255), {"column": "Mean", **DIAMETER}, "not a length"),
        (table("Area (µm²)", AREA), {}, "another unit"),
        (table("Diameter", D[:5]) + "blurred\n" + table("", D[5:]), {}, "between lines 6 and 8"),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "",
)
def test_what_cannot_be_told_is_refused(tmp_path, text, keys, words):
    with pytest.raises(NanoalloyError, match=words):
        mean_diameter(tmp_path, text, **keys)
