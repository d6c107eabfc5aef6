"""What the figures of each kind of study say, and that all of it lies on the page."""

import re

import matplotlib as mpl
import numpy as np
import pandas as pd
import pytest
from matplotlib.backends.backend_agg import RendererAgg

from finished import APPLIED, GIVEN, GOLD, HOLLOW, NOTEBOOK, PROTOCOL, REACTORS, finished
from nanoalloy import load
from nanoalloy.figures.cases import Cases
from nanoalloy.figures.design import design_figure
from nanoalloy.figures.fit import fit_figure
from nanoalloy.figures.plotting import plot
from nanoalloy.figures.style import save
from nanoalloy.figures.wanted import caption_file
from nanoalloy.inverse.design_answer import solve_design
from nanoalloy.results.stored import StoredRun
from nanoalloy.simulation import prepared, simulate
from support import COARSE

SILVER_RGB, GOLD_RGB = (tuple(np.round(255 * np.array(mpl.colormaps["cividis"](end)[:3]))) for end in (0.0, 1.0))


@pytest.fixture
def written(monkeypatch):
    """Each piece of text that goes into a PNG. None may be cut off, or stand for something missing."""
    texts, cut_off, draw_text = [], [], RendererAgg.draw_text

    def noted(renderer, gc, x, y, text, *arguments, mtext=None, **options):
        texts.append(text.replace("\N{NO-BREAK SPACE}", " "))
        if mtext is not None:
            box = mtext.get_window_extent(renderer)
            if min(box.x0, box.y0, renderer.width - box.x1, renderer.height - box.y1) < -1:
                cut_off.append(text)
        draw_text(renderer, gc, x, y, text, *arguments, mtext=mtext, **options)

    monkeypatch.setattr(RendererAgg, "draw_text", noted)
    yield texts
    assert not cut_off
    assert not [text for text in texts if re.search(r"\b(nan|None)\b", text)]


def everything(name):
    return True


def colours_along_the_cut(drawing, shares):
    """As they are rendered, at these shares of the way from the particle's centre to its outside."""
    (discs,) = drawing.findobj(mpl.collections.PathCollection)
    box = discs.get_paths()[0].get_extents(discs.get_transform())
    drawing.canvas.draw()
    row = np.asarray(drawing.canvas.buffer_rgba())[::-1][round(box.intervaly.mean())]
    return [tuple(row[round(box.x0 + box.width * (1 + share) / 2), :3]) for share in shares]


def test_given_particles_have_no_ratio_and_show_their_coating(tmp_path, written):
    figures = finished(tmp_path, GIVEN, everything) / "figures"
    names = {"composition_extinction", "spectrum_case_1", "spectrum_case_2", "sweep_particle_shells_0_thickness_nm"}
    assert {path.name for path in figures.iterdir()} == {f"{name}.{kind}" for name in names for kind in ("png", "pdf")}
    assert all(map(caption_file, names))
    assert {"Shell 1 thickness = 4 nm", "38 nm across,", "in 10 nm of silica", "Half-width (nm)"} < set(written)
    assert not [text for text in written if "k(Ag)" in text or "grown" in text]

    # Gold reaches to 15 nm, silver to 19 nm, and the coating to 29 nm.
    gold, silver, coating = colours_along_the_cut(plot(load(tmp_path), case=2), np.array([14, 17, 20]) / 29)
    assert (gold, silver) == (GOLD_RGB, SILVER_RGB)
    assert min(coating) > 200


def test_a_protocol_lists_its_steps_and_names_its_samples(tmp_path, written):
    finished(tmp_path, PROTOCOL, lambda name: name.startswith(("protocol", "kinetics")))
    panels = {"Volume (mL)", "Dissolved (mM)", "Diameter (nm)", "Bands (nm)", "Time (min)"}
    assert panels | {"Add 700 µL of 10 mM Au", "Take out 5 mL", "3–5", "$gold <b>only, 30 min"} < set(written)
    assert "no band in range" not in written


def test_without_a_rate_a_protocol_is_drawn_step_by_step(tmp_path, written):
    figures = finished(tmp_path, NOTEBOOK, everything) / "figures"
    assert not (figures / "concentrations.png").exists()
    assert {"After step", "shell", "titration 1", "titration 3"} < set(written)
    assert any("heat to 90 °C" in text for text in written)
    assert not [text for text in written if text.startswith("Time")]


def test_a_swept_step_has_the_name_or_number_that_the_table_gives_it(tmp_path, written):
    sweep = {"protocol.shell.volume_mL": [0.1, 0.2], "protocol.steps.8.add.volume_mL": [1, 2]}
    run = StoredRun(finished(tmp_path, NOTEBOOK | {"sweep": sweep}, "sweep_map".__eq__))
    assert run.columns("protocol", [1])["label"][-3:-1].tolist() == ["shell", "step 14"]
    assert {"Shell volume (mL)", "Step 14 volume (mL)"} < set(written)


def test_a_peak_has_its_error_or_is_said_to_have_none(tmp_path, written):
    (row,) = StoredRun(finished(tmp_path / "gold", GOLD, "spectrum_case_1".__eq__)).rows
    assert any(
        text.startswith(f"{row['dipole_peak_nm']:.0f} ± {row['peak_error_nm']:.0f} nm (A = ") for text in written
    )
    assert not any("No particle like" in text or "homogeneous" in text for text in written)

    finished(tmp_path / "hollow", HOLLOW, everything)
    assert any("No particle like this has been compared" in text for text in written)
    assert {"clear core", "50 nm across, hollow core"} < set(written)
    inside, wall = colours_along_the_cut(plot(load(tmp_path / "hollow")), np.array([19, 21]) / 25)
    assert min(inside) > 230
    assert wall == GOLD_RGB


def test_along_a_sweep_no_line_jumps_from_one_band_to_another():
    """At 2.1 nm of silver, the gold core's peak turns into a shoulder, and the reddest peak is then the silver's."""
    particle = {"core": {"diameter_nm": 13}, "shells": [{"thickness_nm": 2, "gold_fraction": 0}]}
    sweep = {"particle.shells.0.thickness_nm": [1, 1.5, 2, 2.5, 3]}
    results = simulate({"particle": particle, "optics": {"preset": "colloid"}, "sweep": sweep})
    assert np.ptp(results.summary["dipole_peak_nm"]) > 100
    _, bands, _, _ = plot(results).axes
    assert max(np.nanmax(abs(np.diff(line.get_ydata()))) for line in bands.lines) < 20
    drawn = {tuple(point) for line in bands.lines for point in line.get_xydata() if not np.isnan(point[1])}
    assert drawn == set(results.bands[[*sweep, "wavelength_nm"]].itertuples(index=False))
    assert [text.get_text() for text in bands.get_legend().get_texts()] == ["peak", "shoulder"]


def test_a_map_keeps_the_bands_of_core_and_shell_apart():
    sweep = {"particle.shells.0.thickness_nm": [0, 2, 4, 8], "particle.core.diameter_nm": [10, 20]}
    particle = {"core": {"gold_fraction": 1}, "shells": [{"thickness_nm": 2, "gold_fraction": 0}]}
    results = simulate({"format": 2, "particle": particle, "sweep": sweep})
    gold_nm, silver_nm = (ax.collections[0].get_array() for ax in plot(results, "sweep_map").axes[:2])
    assert gold_nm.min() > 460 > silver_nm.max()
    assert gold_nm.count() + silver_nm.count() == len(results.bands)
    assert gold_nm.mask[0, -1]  # under thick silver
    assert silver_nm.mask[:, 0].all()


def test_an_application_adds_the_near_field_and_its_numbers_across_the_sweep(tmp_path, written):
    figures = finished(tmp_path, APPLIED, lambda name: "uses" in name or "field" in name) / "figures"
    names = {"near_field", "sweep_uses", "sweep_uses_map"}
    assert {path.stem for path in figures.iterdir()} == names
    assert all(map(caption_file, names))
    assert {"laser, 532 nm", "Sensitivity (nm/RIU)", "Dark-field colour", "Metal in particles (mg/mL)"} < set(written)
    assert sum("ideal spheres" in text for text in written) == len(names)


def test_reactors_are_told_from_a_batch(tmp_path, written):
    finished(tmp_path, REACTORS, lambda name: name.startswith(("spectrum", "sweep")))
    assert [text.split(",")[0] for text in written if text.startswith(("as ", "outflow"))] == ["as grown", "outflow"]
    assert {"batch", "stirred", "Reactor"} < set(written)


def test_maps_over_a_name_and_a_number(tmp_path, written):
    sweep = {"optics.medium": ["water", "ethylene glycol"], "ratio": [0.1, 1, 10]}
    finished(tmp_path, {"optics": COARSE, "sweep": sweep}, lambda name: name == "sweep_map")
    assert {"Colour of 1 cm", "ethylene glycol", "Rate ratio k(Ag)/k(Au)"} < set(written)


@pytest.mark.parametrize(("free", "verdict"), [(0, "was not tuned on these data"), (2, "was tuned on these data")])
def test_a_fit_of_sixty_spectra_says_whether_it_was_tuned(tmp_path, written, free, verdict):
    curve = {"wavelength_nm": [400, 500, 600], "measured": [0.1, 0.5, 0.1], "model": [0.1, 0.4, 0.1]}
    spectra = pd.concat(pd.DataFrame({"spectrum": f"scan {number}"} | curve) for number in range(60))
    fit = pd.DataFrame({"parameter": ["a", "b"][:free]})
    fit.attrs = {"spectra": spectra, "profiles": {"flask": ["", ""], "radius_nm": [0, 5], "gold_fraction": [1, 0]}}
    save(fit_figure(fit), tmp_path, "fit")
    assert any(verdict in text for text in written)
    assert {"8 of 60 spectra", "scan 0", "scan 59"} < set(written)


def test_a_design_draws_each_target(tmp_path, written):
    target = {"dipole_peak_nm": 500, "half_width_nm": 40, "mean_diameter_nm": 36, "shell_thickness_nm": 3}
    design = {"free": {"particle.shells.0.thickness_nm": [1, 5]}, "target": target, "starts": 1}
    save(
        design_figure(
            solve_design(prepared({"particle": GIVEN["particle"], "optics": COARSE, "design": design})).table()
        ),
        tmp_path,
        "design",
    )
    drawn = ["peak, 500 nm", "half-width, 40 nm", "diameter, 36 nm", "shell, 3 nm"]
    assert [text.removeprefix("target ") for text in written if text.startswith("target ")] == drawn


def test_some_cases_of_a_large_sweep_are_read_as_they_are_in_the_whole(tmp_path, monkeypatch):
    monkeypatch.setattr("nanoalloy.results.layout._MOST_CASES_AS_CSV", 2)
    monkeypatch.setattr("nanoalloy.results.writing._VALUES_PER_PORTION", 50)
    run = StoredRun(finished(tmp_path, {"optics": COARSE}))
    whole = pd.read_parquet(tmp_path / "spectra.parquet")
    for cases in ([2, 5], []):
        wanted = whole[whole["case"].isin(cases)]
        np.testing.assert_array_equal(run.columns("spectra", cases)["extinction_nm2"], wanted["extinction_nm2"])


def test_a_time_is_shown_after_the_sample_that_is_taken_at_that_time(tmp_path):
    steps = [
        {"add": {"volume_mL": 1, "Ag_mM": 1}},
        {"wait_s": 60},
        {"measure": "before"},
        {"wash_mL": 2},
        {"wait_s": 9},
    ]
    study = {
        "format": 2,
        "seeds": {"diameter_nm": 12, "gold_fraction": 1, "metal_mM": 0.1},
        "growth": {"rate_nm_per_s": 1},
        "protocol": {"volume_mL": 9, "steps": steps},
        "optics": COARSE | {"times_s": [30, 60]},
    }
    run = StoredRun(finished(tmp_path, study))
    moments = Cases(run, [1]).moments(run.rows[0])
    assert [(moment["time_s"], moment["sample"]) for moment in moments] == [(30, None), (60, "before"), (60, None)]
    assert moments[2]["number_per_mL"] == pytest.approx(5 * moments[1]["number_per_mL"])
