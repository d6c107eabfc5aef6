"""Seed sizes, optical constants and recipes."""

import numpy as np
import pytest

from nanoalloy import NanoalloyError
from nanoalloy.model.optical.constants import material_of
from nanoalloy.reading.sizes.radii import read_sizes
from nanoalloy.study.loading import load_study
from nanoalloy.study.sweep import expand


def sizes(tmp_path, text, **keys):
    (tmp_path / "tem.csv").write_text(text, "utf-8")
    seeds = {"distribution": "table", "file": tmp_path / "tem.csv", **keys}
    radii, counts = read_sizes(load_study([], {"seeds": seeds}).seeds)
    return sorted(np.repeat(radii, counts.astype(int)))


@pytest.mark.parametrize(
    ("text", "keys"),
    [
        ("radius_nm\n2.5\n4\n2.5\n", {}),
        ("Diameter (nm)\n5\n8\n5\n", {}),
        ("Radius\n2,5\n4\n2,5\n", {}),
        ("5\n8\n5\n", {"sizes": "diameter"}),
        ("diameter_nm,count\n5,2\n6,0\n8,1\n", {}),
        ("5,2\n8,1\n", {"sizes": "diameter", "decimal": "point"}),
        ("5,0\n8,0\n5,0\n", {"sizes": "diameter", "decimal": "comma"}),
        ("8\t1\n5\t2\n", {"sizes": "diameter"}),
        ("x,count\n5,2\n8,1\n", {"sizes": "diameter"}),
        ("1\ndiameter,count\n5,2\n8,1\n", {}),
        ("5\t2\n8\t1\n", {"sizes": "diameter"}),
        ("diameter from;diameter to;Count\n4,5;5,5;2\n7,5;8,5;1\n", {}),
        (" ,Area,Feret\n1,19.6,5\n2,50.3,8\n3,19.6,5\n", {}),
        (" ,Area,Length\n1,19.6,5\n2,50.3,8\n3,19.6,5\n", {"column": "Length", "sizes": "diameter"}),
    ],
)
def test_sizes(tmp_path, text, keys):
    assert sizes(tmp_path, text, **keys) == [2.5, 2.5, 4]


@pytest.mark.parametrize(
    ("text", "keys", "words"),
    [
        ("size\n5\n8\n", {}, "`sizes`"),
        ("5,2\n8,1\n", {"sizes": "diameter"}, "one number or two"),
        ("radius\n5\n8\n", {"sizes": "diameter"}, "`sizes` says"),
        ("radius\n5\n-8\n", {}, "line 3"),
        ("radius,count\n5,\n8,\n", {}, "line 2, column 2"),
        ("radius\nµm\n5\n8\n", {}, "to nm"),
        ("radius (µm)\n5\n8\n", {}, "to nm"),
        ("a,b,c\n5,1,2\n8,2,2\n", {"sizes": "radius"}, "`column`"),
    ],
)
def test_unclear_sizes(tmp_path, text, keys, words):
    with pytest.raises(NanoalloyError, match=f"tem.csv.*{words}"):
        sizes(tmp_path, text, **keys)


def constants(tmp_path, text, name="nk.csv"):
    (tmp_path / name).write_text(text, "utf-8")
    study = load_study([], {"optics": {"material": [{"gold_fraction": 1, "file": tmp_path / name}]}})
    return material_of(study.optics)[1].round(12).tolist()


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("wavelength_nm,n,k\n400,1.5,2\n800,0.2,5\n", "nk.csv"),
        ("k;n;Wavelength (µm)\n5;0,2;0,8\n2;1,5;0,4\n", "nk.csv"),
        ("400 1.5 2\n800 0.2 5\n", "nk.txt"),
        ("wl,n\n0.4,1.5\n0.8,0.2\n\nwl,k\n0.4,2\n0.8,5\n", "nk.csv"),
        ("DATA:\n  - type: tabulated nk\n    data: |\n        0.4 1.5 2\n        0.8 0.2 5\n", "nk.yml"),
        ("nm,eps1,eps2\n400,-1.75,6\n800,-24.96,2\n", "nk.csv"),
        ("nm,Im(ε),Re(ε)\n400,6,-1.75\n800,2,-24.96\n", "nk.csv"),
        ("nm,ε',ε''\n400,-1.75,6\n800,-24.96,2\n", "nk.csv"),
        ("nm,eps_real,eps_imag\n400,-1.75,6\n800,-24.96,2\n", "nk.csv"),
        ("nm,epsr,epsi\n400,-1.75,6\n800,-24.96,2\n", "nk.csv"),
        ("nm,epsilon_1,epsilon_2\n400,-1.75,6\n800,-24.96,2\n", "nk.csv"),
        ("Au film\nAngstroms\nnk\n4000\t1.5\t2\n8000\t0.2\t5\n", "nk.mat"),
        ("nm,e1,e2\n400,-1.75,6\n800,-24.96,2\n", "nk.csv"),
        ("nm,Re(n),Im(n)\n400,1.5,2\n800,0.2,5\n", "nk.csv"),
        ("eV,nm,e1,e2,n,n error,k\n3.1,400,-2,6,1.5,0.1,2\n1.5,800,-25,2,0.2,0.1,5\n", "nk.csv"),
        ("Au: wavelength (Å),Au: n,Au: k\n4000,1.5,2\n8000,0.2,5\n", "nk.csv"),
        ("; a metal\n; lambda(um) n k\n;\n0.4\t1.5\t2\n0.8\t0.2\t5\n", "nk.txt"),
        ("% Columns: wavelength (um), n, k\n% 2 rows\n0.4 1.5 2\n0.8 0.2 5\n", "nk.txt"),
        ("# wl n\n0.4 1.5\n0.8 0.2\n# wl k\n0.4 2\n0.8 5\n", "nk.txt"),
        ("2\n400 1.5 2\n800 0.2 5\n", "nk.txt"),
    ],
)
def test_constants(tmp_path, text, name):
    assert constants(tmp_path, text, name) == [[400, 800], [1.5, 0.2], [2, 5]]


def test_constants_with_the_other_sign(tmp_path):
    with pytest.raises(NanoalloyError, match=r"n \+ ik"):
        constants(tmp_path, "nm,n,k\n400,1.5,-2\n800,0.2,-5\n")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("nm,n,k\n400,1.5,2\n800,0.2,-5\n", "line 3 .* Mend"),
        ("nm,n,k\n400,-1.75,6\n800,-24.96,2\n", "looks like permittivity"),
        ("nm,eps1,eps2\n400,-1.75,-6\n800,-24.96,-2\n", r"n \+ ik"),
        ("% Dielectric function of a glass\n400 2.2 0\n800 2.1 0\n", "eps1 and eps2"),
        ("nm,n_Au,k_Au,n_Ag,k_Ag\n400,1.5,2,0.1,2\n800,0.2,5,0.1,5\n", "several materials"),
        ("nm,n,k\n400,1.5,2\n600,0.2,3\n600,2.2,3\n800,0.2,5\n", "600 nm, on lines 3 and 4"),
    ],
)
def test_constants_that_cannot_be_right(tmp_path, text, words):
    with pytest.raises(NanoalloyError, match=words):
        constants(tmp_path, text)


def test_a_fault_in_yaml_is_named_by_the_line_of_the_file(tmp_path):
    with pytest.raises(NanoalloyError, match="line 6 "):
        constants(
            tmp_path,
            "COMMENTS: x\nDATA:\n  - type: tabulated nk\n    data: |\n      0.4 1 2\n      0.8 0 5\n",
            "nk.yml",
        )


def recipes(tmp_path, text):
    (tmp_path / "recipes.csv").write_text(text, "utf-8")
    return [point.columns() for point, _ in expand(load_study([], {"sweep": {"recipes": tmp_path / "recipes.csv"}}))]


def test_recipes(tmp_path):
    text = "Monday\n\nname;ratio;precursors.gold.concentration_mM;optics.material;Notes\n"
    text += '007;0,5;0,2;Rioux;"two\nlines"\n=A;2;1;mcpeak;\n'
    assert [list(row.values()) for row in recipes(tmp_path, text)] == [
        [1, 0.5, "007", 0.2, "rioux"],
        [2, 2.0, "=A", 1.0, "mcpeak"],
    ]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("ratio,seeds.radius\n1,2\n", "Did you mean radius_nm"),
        ("ratio,seeds.radius_nm\n1,2\n3,\n", "line 3: seeds.radius_nm is empty"),
        ("ratio,seeds.radius_nm\n1,-2\n", "line 2: seeds.radius_nm"),
    ],
)
def test_bad_recipes(tmp_path, text, words):
    with pytest.raises(NanoalloyError, match=words):
        recipes(tmp_path, text)


def test_units_in_cells_and_under_the_header(tmp_path):
    text = "seeds.radius_nm;growth.end_time_s;precursors.Au.concentration_mM\n-;min;µM\n0,002 µm;2;250\n3;30 s;1,5\n"
    values = [list(row.values())[2:] for row in recipes(tmp_path, text)[::5]]
    assert np.array(values) == pytest.approx(np.array([[2, 120, 0.25], [3, 30, 0.0015]]))
