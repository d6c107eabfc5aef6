"""What the page's server lets in, and which files it touches."""

import json
import os
import re
import shlex
import stat
import subprocess
import sys
import time
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import urlsplit
from urllib.request import url2pathname

import pytest

from benchmarks.browser import served
from nanoalloy import NanoalloyError, limits
from nanoalloy.page import tasks
from nanoalloy.page.folder import Folder
from nanoalloy.page.server import page_app
from nanoalloy.page.worker import Worker
from nanoalloy.reading.text import CONFINING_VARIABLE
from support import ENVIRONMENT

TOKEN = {"token": "the token"}
PARTICLE = "format: 2\nparticle: {core: {diameter: 20 nm}}  # mine\n"


@pytest.fixture
def folder(tmp_path, monkeypatch):
    (own := tmp_path.resolve() / "own").mkdir()
    (own / "study.yaml").write_text(PARTICLE)
    (tmp_path / "other.yaml").write_text(PARTICLE)
    monkeypatch.chdir(own)
    monkeypatch.setenv(CONFINING_VARIABLE, str(own))  # as in a worker
    return own


@pytest.fixture
def client(folder):
    return page_app(Folder(folder), "study.yaml", TOKEN["token"], None, None).test_client()


def post(client, path, **body):
    return client.post(path, query_string=TOKEN, json=body)


def test_every_address_needs_the_token(client):
    parts = {"document": "study", "task": "preview", "token": "another", "package": "page", "name": "main.js"}
    for rule in client.application.url_map.iter_rules():
        path = rule.build(parts, append_unknown=False)[1]
        for query in ({}, {"token": "the toke"}, {"token": "é"}):
            assert (
                client.open(path, method="POST" if "POST" in rule.methods else "GET", query_string=query).status_code
                == 403
            )
    assert client.get("/", query_string=TOKEN).status_code == 200
    assert client.get("/the token/page/assets/main.js").status_code == 200


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"Host": "localhost:9000", "Origin": "http://localhost:9000"}, 200),  # the near end of a tunnel
        ({"Host": "[::1]:9000"}, 200),
        ({"Host": "elsewhere.example"}, 403),
        ({"Host": "localhost.elsewhere.example"}, 403),
        ({"Origin": "http://elsewhere.example"}, 403),
        ({"Origin": "http://localhost:1"}, 403),
        ({"Origin": "null"}, 403),
    ],
)
def test_host_and_origin_are_checked(client, headers, status):
    assert client.post("/files", query_string=TOKEN, headers=headers).status_code == status


def test_a_newer_or_unknown_file_is_never_replaced(client, folder):
    opened = post(client, "/open", file="study.yaml").json
    saved = post(client, "/save", file="study.yaml", text=PARTICLE + "# more\n", fingerprint=opened["fingerprint"])
    assert saved.status_code == 200
    for fingerprint, words in [(opened["fingerprint"], "has changed"), (None, "exists already")]:
        assert (
            words in post(client, "/save", file="study.yaml", text="format: 2\n", fingerprint=fingerprint).json["error"]
        )
    assert (folder / "study.yaml").read_text() == PARTICLE + "# more\n"


@pytest.mark.parametrize("name", ["../other.yaml", "..\\other.yaml", "link.yaml", "Snakefile"])
def test_studies_are_read_and_saved_in_the_folder_alone(client, folder, name):
    (folder / "link.yaml").symlink_to(folder.parent / "other.yaml")
    assert post(client, "/open", file=name).status_code == 422
    assert post(client, "/save", file=name, text="format: 2\n").status_code == 422
    assert (folder.parent / "other.yaml").read_text() == PARTICLE


def test_dropped_files_replace_nothing_and_keep_the_limit(client, folder):
    def dropped(name, content):
        return client.post("/upload", query_string=TOKEN | {"name": name}, data=content)

    kept = [dropped("a b.csv", content).json["file"] for content in (b"1", b"2", b"1")]
    assert kept == ["measured/a b.csv", "measured/a b_2.csv", "measured/a b.csv"]
    assert dropped("../a.csv", b"1").status_code == 422
    assert "limit" in dropped("large.csv", bytes(limits.TABLE_BYTES + 1)).json["error"]
    assert len(list((folder / "measured").iterdir())) == 2


def test_a_report_outside_the_folder_is_not_served(client, folder):
    (folder.parent / "report.html").write_text("private")
    assert client.get("/report", query_string=TOKEN | {"output": ".."}).status_code == 422


def test_aliases_keep_their_limit(client):
    levels = "".join(f"k{n + 1}: &k{n + 1} [{', '.join([f'*k{n}'] * 9)}]\n" for n in range(9))
    changes = [{"do": "set", "path": ["format"], "value": 2}]
    assert "limit" in post(client, "/edit/study", text=f"k0: &k0 1\n{levels}", changes=changes).json["error"]


@pytest.fixture
def outside(folder):
    """Good files beside the page's folder, and a table and a link within it that lead there."""
    (folder.parent / "sizes.csv").write_text("diameter (nm)\n" + "12\n13\n" * 10)
    (folder.parent / "a.csv").write_text("nm,A\n" + "".join(f"{nm},0.5\n" for nm in range(300, 800)))
    (folder / "recipes.csv").write_text("name,seeds.file\na,../sizes.csv\n")
    (folder / "link.csv").symlink_to(folder.parent / "sizes.csv")


@pytest.mark.parametrize(
    "more",
    [
        "seeds: {gold_fraction: 1, metal: 1 mM, file: ../sizes.csv}",
        "seeds: {gold_fraction: 1, metal: 1 mM, file: link.csv}",
        "seeds: {gold_fraction: 1, spectrum: ../a.csv}",
        *(
            f"seeds: {{gold_fraction: 1, metal: 1 mM}}\nsweep: {{{swept}}}"
            for swept in ("seeds.File: [../sizes.csv]", "'seeds.file ': [../sizes.csv]", "recipes: recipes.csv")
        ),
    ],
)
def test_a_study_cannot_read_a_file_outside_the_folder(folder, outside, more):
    (folder / "study.yaml").write_text(text := f"format: 2\n{more}")
    for task, argument in [(tasks.preview, text), (tasks.run, "study.yaml")]:
        with pytest.raises(NanoalloyError, match="is outside"):
            task(argument)


def test_nor_can_a_fit_or_a_blank(folder, outside):
    (folder / "own.csv").write_bytes((folder.parent / "a.csv").read_bytes())
    for task, text in [
        (tasks.fit, PARTICLE + "fit: {spectra: [../a.csv]}"),
        (tasks.measured, "{file: own.csv, blank: ../a.csv}"),
    ]:
        with pytest.raises(NanoalloyError, match="is outside"):
            task(text)


def test_a_study_is_run_neither_from_outside_the_folder_nor_into_it(folder):
    (folder / "out.yaml").write_text(PARTICLE + "output: ../results\n")
    for name in (str(folder.parent / "other.yaml"), "../other.yaml", "out.yaml"):
        with pytest.raises(NanoalloyError, match=r"no folder|is outside"):
            tasks.run(name)
    assert not (folder.parent / "results").exists()


def test_a_worker_is_confined_by_itself(folder, outside, monkeypatch):
    monkeypatch.delenv(CONFINING_VARIABLE)
    worker = Worker(folder)
    try:
        with pytest.raises(NanoalloyError, match="is outside"):
            worker.do("measured", {"text": "file: ../a.csv"})
    finally:
        worker.stop()


@pytest.mark.slow
@pytest.mark.skipif(os.name == "nt", reason="the stand-in for a browser is a script with a #! line")
def test_the_browser_gets_a_private_file_and_a_large_upload_gets_an_answer(tmp_path, monkeypatch):
    browser, given = tmp_path / "browser", tmp_path / "arguments"
    browser.write_text(f'#!/bin/sh\nprintf %s "$1" > {shlex.quote(str(given))}\n')
    browser.chmod(0o700)
    monkeypatch.setenv("BROWSER", str(browser))
    with served(tmp_path, in_browser=True) as address:
        deadline = time.monotonic() + 60
        while not (given.exists() and given.read_text()) and time.monotonic() < deadline:
            time.sleep(0.1)
        assert address.partition("token=")[2] not in given.read_text()
        redirect = Path(url2pathname(urlsplit(given.read_text()).path))
        assert re.search(r'url=([^"]+)', redirect.read_text())[1] == address
        assert stat.S_IMODE(redirect.parent.stat().st_mode) == 0o700

        for content in (bytes(3 * limits.TABLE_BYTES), iter([bytes(limits.TABLE_BYTES), b"in chunks"])):
            connection = HTTPConnection(urlsplit(address).netloc)
            connection.request("POST", f"/upload?{urlsplit(address).query}&name=large.csv", content)
            assert "over the limit" in json.load(connection.getresponse())["error"]
            connection.close()
    assert not redirect.exists()
    assert not (tmp_path / "measured").exists()


def test_a_large_sweep_is_shown_at_its_first_values_and_says_so(folder):
    shown = tasks.preview(PARTICLE + "sweep: {particle.core.diameter: {start: 10 nm, stop: 90 nm, count: 5000}}\n")
    assert [case["card"]["diameter"] for case in shown["cases"]] == ["10.0 nm"]
    assert "first value" in shown["warnings"][0]


def test_the_first_curve_does_not_wait_for_pandas():
    script = f"import sys, nanoalloy.page.tasks as tasks; tasks.preview({PARTICLE!r}); print('pandas' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", script], env=ENVIRONMENT, text=True) == "False\n"
