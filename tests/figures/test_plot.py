"""`nanoalloy.plot`, which draws from Python what the workflow draws into files."""

import io

import numpy as np
import pandas as pd
import pytest
from PIL import Image

import nanoalloy
from finished import APPLIED, GIVEN, GOLD, PROTOCOL, finished
from nanoalloy import plot
from nanoalloy.cli import main
from support import COARSE, ROOT


def pixels(drawing):
    png = io.BytesIO()
    drawing.savefig(png, format="png")
    return np.array(Image.open(png).convert("RGB"), float)


@pytest.mark.parametrize(
    ("study", "arguments", "name"),
    [
        (PROTOCOL, {}, "spectrum_ratio_1"),
        (PROTOCOL, {"figure": "protocol"}, "protocol_ratio_1"),
        (GIVEN, {}, "sweep_particle_shells_0_thickness_nm"),
    ],
)
def test_results_get_the_workflows_own_figure(tmp_path, study, arguments, name):
    finished(tmp_path, study, name.__eq__)
    with Image.open(tmp_path / "figures" / f"{name}.png") as image:
        saved = np.array(image, float)
    for results in (nanoalloy.simulate(study), nanoalloy.load(tmp_path)):
        # Outside the workflow, letters are hinted as the user's own settings say. That moves a few pixels.
        assert np.mean(abs(pixels(plot(results, **arguments)) - saved) > 100) < 0.01


def test_a_figure_shows_itself_in_a_notebook():
    drawing = plot(nanoalloy.simulate(GIVEN), case=2)
    png, _ = drawing._repr_png_()
    assert Image.open(io.BytesIO(png)).size == drawing.canvas.get_width_height()


def test_the_figures_of_an_application_hold_its_numbers():
    results = nanoalloy.simulate(APPLIED)
    summary, spectrum = results.summary, results.spectra.query("case == 6")
    curve, dot, laser = plot(results, "near_field", case=6).axes[0].lines
    np.testing.assert_array_equal(curve.get_ydata(), results.near_field.query("case == 6")["field_enhancement"])
    assert dot.get_xydata()[0] == pytest.approx([532, summary["field_enhancement"][5]])
    assert list(laser.get_xdata()) == [532, 532]

    drawing = plot(results, case=6)
    lines = {line.get_label(): line.get_ydata() for line in drawing.axes[0].lines}
    for part in ("scattering", "absorption"):
        share = spectrum[f"{part}_nm2"] / spectrum["extinction_nm2"]
        np.testing.assert_allclose(lines[part], share * spectrum["absorbance_per_cm"])
    assert summary["scattering_colour_hex"][5].upper() in [text.get_text() for text in drawing.texts]

    (line,) = plot(results, column="absorbed_share").axes[0].lines
    np.testing.assert_array_equal(line.get_ydata(), summary["absorbed_share"][1::2])
    (cells,) = plot(results, "sweep_map", column="sensitivity_nm_per_RIU").axes[0].collections
    np.testing.assert_array_equal(cells.get_array().T.ravel(), summary["sensitivity_nm_per_RIU"])


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"figure": "kinetics"}, "Choose one of spectrum, composition_extinction, particle.shells.0.thickness_nm"),
        ({"figure": "spectrum"}, "there are 2. Add case=1"),
        ({"column": "field"}, "no column 'field'. Choose one of .*field_enhancement"),
        ({"column": "particles_nM", "case": 1}, "Only the figures of a sweep can"),
        ({"column": "field_enhancement"}, "field_enhancement is empty. It needs the block `application`"),
        ({"case": 3}, "there is no case 3"),
    ],
)
def test_what_cannot_be_drawn_is_refused_with_the_remedy(arguments, words):
    with pytest.raises(nanoalloy.NanoalloyError, match=words):
        plot(nanoalloy.simulate(GIVEN), **arguments)


def test_a_run_of_the_first_release_is_drawn():
    results = nanoalloy.load(ROOT / "tests" / "stored" / "format_1")
    assert "441 nm (A = 1.31)" in [text.get_text() for text in plot(results).texts]
    (point,) = plot(results, "kinetics").axes[1].lines[0].get_xydata()
    assert point == pytest.approx([50, 426.4], abs=0.1)


def test_a_plain_table_is_refused():
    with pytest.raises(nanoalloy.NanoalloyError, match="has lost its curves"):
        plot(pd.DataFrame({"parameter": ["ratio"]}))


def test_sizes_get_a_panel_each(tmp_path):
    spectra = nanoalloy.simulate(GOLD | {"sweep": {"particle.core.diameter_nm": [40, 80]}}).spectra
    sols = spectra.pivot(index="wavelength_nm", columns="case", values="absorbance_per_cm")
    sols.set_axis(["small", "$large"], axis=1).to_csv(tmp_path / "sols.csv")
    sizes = nanoalloy.size(tmp_path / "sols.csv", gold_fraction=1)
    assert len(plot(sizes).axes) == 2
    (large,) = plot(sizes[sizes["diameter_nm"] > 60]).axes
    assert large.get_title("left").startswith("\\$large\n" + sizes.attrs["words"][1][:20])


def test_a_fit_is_drawn_with_its_data(tmp_path):
    study = {"particle": GIVEN["particle"], "optics": COARSE}
    spectrum = nanoalloy.simulate(study).spectra[["wavelength_nm", "absorbance_per_cm"]]
    spectrum.to_csv(tmp_path / "sol.csv", index=False)
    fit = {"spectra": str(tmp_path / "sol.csv"), "range_nm": [380, 780]}
    top, _, _ = plot(nanoalloy.fit(study | {"fit": fit})).axes
    for line in top.lines:  # measured and model
        np.testing.assert_allclose(line.get_xydata(), spectrum, rtol=1e-4)


@pytest.mark.parametrize("command", [("size", "--gold-fraction", "1", "--figure"), ("inspect", "--plot")])
def test_commands_make_the_folder_of_a_picture_and_refuse_a_folder_in_its_place(tmp_path, capsys, command):
    nanoalloy.simulate(GOLD).spectra[["wavelength_nm", "absorbance_per_cm"]].to_csv(tmp_path / "sol.csv", index=False)
    arguments = [command[0], str(tmp_path / "sol.csv"), *command[1:]]
    assert main([*arguments, str(tmp_path / "new.png" / "sol.png")]) == 0
    with Image.open(tmp_path / "new.png" / "sol.png") as image:
        assert np.std(image) > 5
    with pytest.raises(SystemExit):
        main([*arguments, str(tmp_path / "new.png")])
    assert "new.png is a folder. Name a file." in capsys.readouterr().err
