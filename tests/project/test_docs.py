"""The manual says what the code does, and its examples run."""

import os
import re
import shutil
import sys

import pytest
import yaml
from pydantic import BaseModel
from pydantic_core import to_jsonable_python

from nanoalloy import load
from nanoalloy.inversion import check_inverse
from nanoalloy.model.checks import checked_cases
from nanoalloy.results.definitions import COLUMNS
from nanoalloy.study.design_keys import Design
from nanoalloy.study.fields import with_numbers
from nanoalloy.study.fit_keys import Fit
from nanoalloy.study.loading import load_study
from nanoalloy.study.optical import Application
from nanoalloy.study.particle import Ageing, Particle
from nanoalloy.study.protocol import Protocol
from nanoalloy.study.recipe import Reactor
from nanoalloy.study.schema import Study
from nanoalloy.versions import VERSION
from support import ROOT, nanoalloy, run, snakemake

PAGES = [
    *sorted(ROOT.glob("*.md"), reverse=True),
    *sorted(ROOT.glob("docs/**/*.md")),
    *sorted(ROOT.glob("[!.]*/README.md")),
]


def blocks(language):
    """The tutorial's depend on each other, and have a test of their own."""
    pages = (page.read_text("utf-8") for page in PAGES if page.name != "tutorial.md")
    return [code for text in pages for code in re.findall(rf"```{language}\n(.*?)```", text, re.S)]


def table_rows(page, heading):
    section = (ROOT / "docs" / page).read_text("utf-8").split(f"## {heading}\n")[1].split("\n## ")[0]
    return [line.split("|")[1:3] for line in section.splitlines() if line.startswith("| `")]


def defaults(block, prefix=""):
    for name, field in block.model_fields.items():
        if isinstance(field.annotation, type) and issubclass(field.annotation, BaseModel):
            yield from defaults(field.annotation, f"{prefix}{name}.")
        else:
            default = "required" if field.is_required() else field.get_default(call_default_factory=True)
            yield prefix + name, to_jsonable_python(default)


@pytest.mark.parametrize(
    ("page", "heading", "block", "prefix"),
    [
        ("study.md", "Keys", Study, ""),
        ("study.md", "Protocol", Protocol, "protocol."),
        ("study.md", "Reactor", Reactor, "reactor."),
        ("study.md", "Particle", Particle, "particle."),
        ("study.md", "Application", Application, "application."),
        ("study.md", "Ageing", Ageing, "ageing."),
        ("fit_and_design.md", "The keys of a fit", Fit, "fit."),
        ("design.md", "Keys", Design, "design."),
    ],
)
def test_the_reference_has_every_key_with_its_default(page, heading, block, prefix):
    written = {
        key: with_numbers(yaml.safe_load(default.strip(" `")))
        for keys, default in table_rows(page, heading)
        for key in re.findall("`(.*?)`", keys)
    }
    assert written == {key: value for key, value in defaults(block, prefix) if not key.startswith("precursors.Ag")}


def test_the_results_page_has_every_column():
    rows = table_rows("results.md", "Tables")
    assert {name.strip(" `"): tuple(re.findall("`(.*?)`", columns)) for name, columns in rows} == COLUMNS


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text("utf-8"))
            assert anchor in [heading.lower().replace(",", "").replace(" ", "-") for heading in headings]


def test_messages_and_studies_name_only_pages_that_an_installed_copy_can_print(tmp_path):
    shipped = [
        *ROOT.glob("workflow/nanoalloy/**/*.yaml"),
        *ROOT.glob("examples/*/*.yaml"),
        *ROOT.glob("workflow/**/*.py"),
    ]
    texts = {path: path.read_text("utf-8") for path in shipped}
    assert not [path for path, text in texts.items() if path.suffix == ".yaml" and "docs/" in text]
    listed = nanoalloy(tmp_path, "manual").split()
    named = {page for text in texts.values() for page in re.findall(r"nanoalloy manual ([a-z_/]+)", text)}
    assert {"study", "tutorial"} <= named <= set(listed)
    assert nanoalloy(tmp_path, "manual", "page").startswith("# Work in the browser")


def test_the_architecture_names_files_that_exist():
    named = re.findall(r"`([\w/]+\.(?:py|smk|sh|csv|md))`", (ROOT / "docs/architecture.md").read_text("utf-8"))
    assert named
    assert not [name for name in named if not ((ROOT / name).exists() or (ROOT / "workflow/nanoalloy" / name).exists())]


def test_the_citation_names_this_version():
    assert yaml.safe_load((ROOT / "CITATION.cff").read_bytes())["version"] == VERSION


@pytest.mark.parametrize("text", blocks("yaml"), ids=range(len(blocks("yaml"))))
def test_studies_are_sound(text, monkeypatch):
    monkeypatch.chdir(ROOT)
    study = load_study([], yaml.safe_load(text))
    assert not any(checked.refusal for checked in checked_cases(study))
    if study.fit or study.design:
        check_inverse(study, "fit" if study.fit else "design")


def test_the_recipes_are_sound(tmp_path):
    (tmp_path / "recipes.csv").write_text(*blocks("csv"))
    assert len(checked_cases(load_study([], {"sweep": {"recipes": tmp_path / "recipes.csv"}}))) == 2


@pytest.mark.slow
@pytest.mark.parametrize("code", blocks("python"), ids=range(len(blocks("python"))))
def test_python_runs(code, tmp_path, results):
    shutil.copytree(ROOT / "examples", tmp_path / "examples", ignore=shutil.ignore_patterns("results"))
    assert re.search(r"\d", run([sys.executable, "-c", code], tmp_path))


@pytest.mark.slow
def test_the_module_runs(tmp_path):
    (tmp_path / "Snakefile").write_text(*blocks("snakemake"))
    snakemake(tmp_path, snakefile="Snakefile")
    assert len((tmp_path / "peaks.csv").read_text().splitlines()) == 3


# These would run the tests inside the tests, time something, need a cluster or never end; so they stop short.
SHORTENED = {"run.py test": "--collect-only", "run.py benchmark": "--help", "--profile": "--dry-run", " open": "--help"}


@pytest.mark.install
def test_commands_run_in_a_fresh_clone(tmp_path):
    run(["git", "clone", ROOT, tmp_path], ROOT)
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    environment["PATH"] = f"{tmp_path}/.venv/bin:{environment['PATH']}"
    first, *others = (line.partition("  #")[0].strip() for code in blocks("sh") for line in code.splitlines())

    run(["bash", "-c", first], tmp_path, env=environment)
    assert len(load(tmp_path / "results").summary) == 5
    for command in others:
        options = [option for part, option in SHORTENED.items() if part in command]
        run(["bash", "-c", " ".join([command, *options])], tmp_path, env=environment)
