"""Names, units and phrases: what each stands for, and what is refused."""

import csv
import re

import pytest

import optics
from nanoalloy import NanoalloyError
from nanoalloy.errors import collected_warnings
from nanoalloy.model.checks import checked_cases
from nanoalloy.model.understood import understood
from nanoalloy.study.actions import additions, unrolled
from nanoalloy.study.dotted import first_case
from nanoalloy.study.loading import load_study
from nanoalloy.study.quantities import in_unit
from nanoalloy.study.reagents import find_reagent, reagent, usual_reagents
from nanoalloy.study.sweep import expand

SOL = {"particles": {"diameter": "15 nm", "gold_fraction": 1, "metal": "0.25 mM"}}


def study_of(*phrases, stocks=None, **blocks):
    protocol = {"volume": "10 mL", "steps": [{"add": phrase} for phrase in phrases]}
    return load_study([], {"format": 2, "seeds": SOL["particles"], "stocks": stocks, "protocol": protocol} | blocks)


def added(phrase, stocks=None):
    (addition,) = additions(first_case(study_of(phrase, stocks=stocks)))
    return addition


def test_no_two_rows_of_the_table_share_a_name():
    with (optics.DATA_FOLDER / "reagents.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    assert [usual.name for usual in usual_reagents()] == [row["name"] for row in rows]
    for row in rows:
        for name in filter(None, [row["name"], *row["other_names"].split(";")]):
            assert find_reagent(name).name == row["name"]
        gold, silver = find_reagent(row["name"]).metal_atoms
        assert (gold > 0, silver > 0) == (row["role"] == "gold", row["role"] == "silver")


@pytest.mark.parametrize(
    ("name", "g_per_mol"),  # as on the bottles
    [
        ("chloroauric acid", 393.83),
        ("Gold (III) chloride trihydrate", 393.83),
        ("hydrogen tetrachloroaurate(III) tetrahydrate", 411.85),
        ("chloroauric acid (HAuCl4·4H2O)", 411.85),
        ("haucl4", 339.79),
        ("Au(III)", 196.97),
        ("Ag(I)", 107.87),
        ("silver nitrate (AgNO3)", 169.87),
        ("AgOAc", 166.91),
        ("trisodium citrate", 294.10),
        ("anhydrous sodium citrate", 258.07),
        ("L-ascorbic acid", 176.12),
        ("sodium ascorbate", 198.11),
        ("HQ", 110.11),
        ("tannic acid", 1701.2),
        ("NH2OH·HCl", 69.49),
        ("THPC", 190.56),
        ("HEPES", 238.30),
        ("SDS", 288.38),
        ("CTAB", 364.45),
        ("CTAC", 320.00),
        ("BSPP", 534.62),
        ("CuSO4·5H2O", 249.69),
        ("AgI", 234.77),
    ],
)
def test_molar_masses(name, g_per_mol):
    assert reagent(name).molar_mass_g_per_mol == pytest.approx(g_per_mol, rel=1e-4)


@pytest.mark.parametrize(
    "name", ["PVP", "PVP K30", "PVP40", "PVP (Mw 55,000)", "PSS", "SDBS", "CHES", "P123", "Fe(III)"]
)
def test_a_polymer_or_an_abbreviation_is_no_formula(name):
    assert reagent(name).molar_mass_g_per_mol is None
    assert reagent(name).is_known == name.startswith(("PVP", "PSS"))


@pytest.mark.parametrize(
    ("text", "unit", "value"),
    [
        *((f"3e11 {unit}", "1/mL", 3e11) for unit in ("particles mL-1", "NPs·mL⁻¹", "particles/mL", "mL^-1", "cm-3")),
        ("3 × 10¹¹ particles per mL", "1/mL", 3e11),
        ("2.5 x 10-4 M", "mM", 0.25),
        ("10^-3 mol dm-3", "mM", 1),
        *((f"1 {unit}", "mg/mL", 10) for unit in ("wt%", "wt. %", "% w/w", "% (w/v)", "%")),
        ("0.17 g", "mg", 170),
        ("2 hrs", "s", 7200),
        ("5 cc", "mL", 5),
        *((f"60 {unit}", "1/mL/s", 1) for unit in ("/(mL min)", "1/(min cm^3)", "per mL per Min", "/mL min-1")),
    ],
)
def test_units_of_the_bench(text, unit, value):
    assert in_unit(text, unit) == pytest.approx(value)


@pytest.mark.parametrize(
    ("text", "unit", "words"),
    [
        ("0.17 gr", "mg", "unknown unit"),
        ("2 hs", "s", "unknown unit"),
        ("2 ds", "s", "decisecond"),
        ("1 pt", "mL", "unknown unit"),
        ("5 mL/a", "mL/min", "unknown unit"),
        ("2.5 g0", "mg", "not one number with one unit"),
        ("1 cM", "mM", "centimolar"),
        ("10-30 mL", "mL", "not a number"),
        ("30 wt%", "mg/mL", "density"),
        ("1 % v/v", "mg/mL", "density"),
    ],
)
def test_units_that_no_chemist_means_are_refused(text, unit, words):
    key = {"mg": "mass", "s": "over", "mL": "volume", "mL/min": "rate"}.get(unit, "concentration")
    with pytest.raises(NanoalloyError, match=words):
        study_of({"compound": "AgNO3", key: text})


@pytest.mark.parametrize(
    ("phrase", "gold_umol", "silver_umol", "volume_mL", "duration_s"),
    [
        ("AgNO3 (1 mL, 10 mM)", 0, 10, 1, 0),
        ("silver nitrate solution (AgNO3; 10 mM; 1 mL; 10 µmol)", 0, 10, 1, 0),
        ("1 mL of 1 wt% chloroauric acid", 10_000 / 393.83, 0, 1, 0),
        ("HAuCl4 (1 % (w/v), 1 mL)", 10_000 / 339.79, 0, 1, 0),
        ("1 mL of 1 mg/mL Au(III)", 1000 / 196.97, 0, 1, 0),
        ("1 mL of 1 mg mL−1 Ag(I)", 0, 1000 / 107.87, 1, 0),
        ("1 mL of 10 mM HAuCl4·xH2O", 10, 0, 1, 0),
        ("AgNO3 (17 mg in 10 mL)", 0, 17_000 / 169.87, 10, 0),
        ("1 mL of AgNO3 (17 mg in 10 mL)", 0, 1700 / 169.87, 1, 0),
        ("5 mg AgNO3 (99.9 %)", 0, 5000 / 169.87, 0, 0),
        ("3 mL of 0.5 mM AgNO3, added dropwise at a rate of 1 mL min-1", 0, 1.5, 3, 180),
        ("5 cm3 of 1 mmol dm-3 HAuCl4 in 0.1 M CTAB under vigorous stirring", 5, 0, 5, 0),
        ("100 mL of 0.25 mM HAuCl4 at 90 °C", 25, 0, 100, 0),
        ("1 mL AgNO3 10 mM", 0, 10, 1, 0),
        ("20 mL of a solution containing 0.25 mM HAuCl4 and 0.25 mM citrate", 5, 0, 20, 0),
        ("20 mL of 0.1 M CTAB, 0.5 mM HAuCl4 and 1 % PVP", 10, 0, 20, 0),
        ("10 mL containing 0.3 mM HAuCl4 and 0.1 mM Ag2SO4", 3, 2, 10, 0),
        ("95 mL of water containing 5 mg Au", 5000 / 196.97, 0, 95, 0),
        ("2 mL of 1000 ppm Au", 2000 / 196.97, 0, 2, 0),
        ("1 mL of AgNO3 (1 g/100 mL) was injected", 0, 10_000 / 169.87, 1, 0),
        ("ca. 1 mL of 1 % HAuCl4-3H2O (w/v)", 10_000 / 393.83, 0, 1, 0),
        ("1 mL of 10 mM HAuCl4 3H2O (99.9 %)", 10, 0, 1, 0),
        ("50 mg sodium citrate", 0, 0, 0, 0),
        ("100 mg PVP", 0, 0, 0, 0),
        ("H2O2 (60 µL, 30 wt%)", 0, 0, 0.06, 0),
        ("5 mL ethylene glycol", 0, 0, 5, 0),
    ],
)
def test_what_a_phrase_adds(phrase, gold_umol, silver_umol, volume_mL, duration_s):
    case = first_case(study_of(phrase))
    (action,) = unrolled(case)
    as_printed = re.sub("^(Add|Pump in) ", "", action.description)
    for found in (*action.additions, added(as_printed)):
        assert (found.Au_umol, found.Ag_umol, found.volume_mL, found.duration_s) == pytest.approx(
            (gold_umol, silver_umol, volume_mL, duration_s), rel=5e-4
        )


@pytest.mark.parametrize("stock", ["10 mM AgNO3", "AgNO3 (10 mM)", "AgNO3, 10 mM", "silver nitrate (16.99 mg, 10 mL)"])
def test_a_stock_in_each_order(stock):
    assert added("1 mL s", {"s": stock}).Ag_umol == pytest.approx(10, rel=5e-4)


@pytest.mark.parametrize(
    ("phrase", "stocks", "words"),
    [
        ("0.17 gr AgNO3", {}, "Use a unit such as"),
        ("HAuCl4 (39.4 mg, 0.1 mmol)", {}, "both 100 and 116 µmol.*water of hydration"),
        ("AgNO3 (1 mL, 2 mL, 10 mM)", {}, "both 1 mL and 2 mL"),
        ("1 mL of 25 mM HAuCl4 in 99 mL water", {}, "two additions"),
        ("20 mL of 1 mM HAuCl4, 1 mM AgNO3 and 1 mM citrate", {}, "two metal salts"),
        ("20 mL of 1 % HAuCl4 and 1 % AgNO3", {}, "molarities"),
        ("citrate (1 mL, 10 mM) and NaOH (1 mL, 10 mM)", {}, "two substances"),
        ("1 mL AgNO3 (10 mM) in water (9 mL)", {}, "both 9 mL and 1 mL"),
        ("1 mL of 0.1 M citrate, then 5 mL water", {}, "what 5 mL is"),
        ("1 mL of 0.1 M AA within 5 min", {}, "what 5 min is"),
        ("1 mL of 100 ppm AgNO3", {}, "the salt, or only its metal"),
        ("1 mL s", {"s": "100 ppm AuBr3"}, "the salt, or only its metal"),
        ("1 mL of 0.1 N AgNO3", {}, "write it as 10 mM"),
        ("10 mL of 1 mM NaBH4 was added to 90 mL water", {}, "two substances"),
        ("AgNO3 (1 mL", {}, "a phrase with a comma needs quotes"),
        ("1 mL gold", {"gold": 25}, "check its unit"),
        ("1 mL gold (diluted to 10 %)", {"gold": "25 mM"}, "no stock"),
        ("5 mL water in 5 min", {}, "what 5 min is"),
        ("1 mL of 30 wt% HAuCl4", {}, "density"),
        ("1 mL of 1 mM silver nitrte", {}, "Did you mean silver nitrate"),
        ("1 mL of 1 mM S1", {"S1": SOL}, "the stock 'S1' has another concentration"),
        ("5 mg S1", {"S1": "10 mM AgNO3"}, "the stock 'S1' is a liquid"),
        ("1 mL gold", {"gold": "25 mMol"}, "stocks.gold.compound.*no substance"),
        ("1 mL gold", {"gold": "25 mM HACl"}, "stocks.gold.compound.*would add no metal"),
    ],
)
def test_a_phrase_that_is_in_doubt_is_refused(phrase, stocks, words):
    with pytest.raises(NanoalloyError, match=words):
        checked_cases(study_of(phrase, stocks=stocks))


@pytest.mark.parametrize("name", ["gold", "Au15", "gold seeds"])
def test_a_sol_with_its_concentration_is_that_sol(name):
    found = added(f"5 mL of 0.25 mM {name}", {name: SOL})
    assert (found.particles.metal_mM, found.Au_umol) == (0.25, 0)


def test_a_stock_whose_name_reads_as_a_formula_is_that_stock():
    assert added("1 mL of 2 mM S1", {"S1": "2 mM AgNO3"}).Ag_umol == 2


@pytest.mark.parametrize(
    "name", ["mix (fresh)", "mix (5 mL)", "mix in 5 mL", "mix with stirring", "mix added", "mix A"]
)
def test_every_word_of_a_name_tells_stocks_apart(name):
    assert added(f"1 mL {name} over 1 min", {"mix": "1 mM AgNO3", name: "2 mM AgNO3"}).Ag_umol == 2


def test_a_stock_whose_name_reads_as_a_unit_is_that_stock():
    assert added("1 mL of 2 mM mix-1", {"mix-1": "2 mM AgNO3"}).Ag_umol == 2


def test_the_compound_of_a_phrase_can_be_swept():
    study = study_of("1 mL of 1 mM gold", sweep={"protocol.steps.0.add.compound": ["gold", "Ag2SO4"]})
    assert [(one.Au_umol, one.Ag_umol) for _, case in expand(study) for one in additions(case)] == [(1, 0), (0, 2)]


def told(*phrases, stocks=None):
    with collected_warnings() as warnings:
        study = study_of(*phrases, stocks=stocks)
        account = understood(study, checked_cases(study))
    return "\n".join(account), warnings


def test_every_unknown_name_is_listed():
    names = ["buffer", "ligand", "SDBS", "capping agent", "acid mix"]
    account, warnings = told(*(f"1 mL of 1 mM {name}" for name in names), "1 mL dye", "1 mg KBr", stocks={"dye": {}})
    assert f"taken to hold no gold or silver: {', '.join(names)}, dye." in account
    assert not warnings


@pytest.mark.parametrize(
    ("phrase", "stocks", "key", "meant"),
    [
        ("1 mL of 10 mM sliver nitrate", {}, "protocol.steps.0.add", "silver nitrate"),
        ("1 mL sliver nitrate", {"sliver nitrate": "10 mM"}, "stocks.sliver nitrate", "silver nitrate"),
        ("5 mg AqNO3", {}, "protocol.steps.0.add", "AgNO3"),
        ("1 mL of 1 mM glod salt", {}, "protocol.steps.0.add", "gold"),
        ("1 mL of 0.1 M ascobic acid", {}, "protocol.steps.0.add", "ascorbic acid"),
        ("1 mL of 2 mM shel mix", {"shell mix": "2 mM AgNO3"}, "protocol.steps.0.add", "shell mix"),
    ],
)
def test_a_near_miss_is_warned_of(phrase, stocks, key, meant):
    assert any(
        text.startswith(f"{key}: ") and f"Did you mean {meant}?" in text for text in told(phrase, stocks=stocks)[1]
    )


@pytest.mark.parametrize(
    ("phrase", "stocks", "words"),
    [
        ("1 mL of 25 mM gold", {"gold": SOL}, "adds the substance gold, and not what the stock 'gold' holds"),
        ("1 mL of 0.1 M CTAB", {"CTAB": {"Au_mM": 1}}, "adds the substance CTAB"),
        ("1 mL of 25 mmol HAuCl4", {}, "25 mol of metal per litre"),
    ],
)
def test_a_phrase_that_may_be_a_slip_is_warned_of(phrase, stocks, words):
    assert any(words in text for text in told(phrase, stocks=stocks)[1])


def test_dropwise_without_a_time_is_warned_of():
    assert "added at once" in told("1 mL of 1 mM AgNO3 dropwise")[1][0]


@pytest.mark.parametrize(
    ("phrase", "words"),
    [
        ("10 mg chloroauric acid", "weighed is HAuCl4·3H2O (393.8 g/mol)"),
        ("1 mL of 1 % HAuCl4", "weighed is free of water, and not the usual HAuCl4·3H2O (339.8 g/mol)"),
        ("1 mL of 25 mM chloroauric acid", None),
        ("10 mg HAuCl4·4H2O", None),
        ("10 mg AgNO3", None),
    ],
)
def test_the_account_names_the_hydrate_where_it_decides_the_amount(phrase, words):
    account = told(phrase)[0]
    assert words in account if words else "weighed" not in account


def test_a_swept_ratio_is_no_assumption():
    def account(**blocks):
        study = study_of("1 µmol gold", "1 µmol silver", **blocks)
        return " ".join(understood(study, checked_cases(study)))

    assert "as fast as gold" in account()
    assert "as fast as gold" not in account(sweep={"growth.ratio": [1, 3]})
