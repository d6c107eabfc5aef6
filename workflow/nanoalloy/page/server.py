"""The page with its menus, the addresses that it asks, and the guard in front of all of them."""

import re
import secrets
from contextlib import suppress
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from flask import Flask, Response, abort, render_template_string, request, send_file, send_from_directory
from werkzeug.exceptions import HTTPException

from nanoalloy import limits, locations
from nanoalloy.columns import SUMMARY, SUMMARY_NUMBERS, USES
from nanoalloy.errors import NanoalloyError, describe
from nanoalloy.page.changes import Change, changed
from nanoalloy.page.editing import content_of
from nanoalloy.page.folder import Folder
from nanoalloy.page.form import form_of, label_of
from nanoalloy.page.wording import Wording
from nanoalloy.page.worker import Worker
from nanoalloy.results.layout import REPORT
from nanoalloy.study.design_keys import Target
from nanoalloy.study.fields import Block, keys_of
from nanoalloy.study.labels import capitalised
from nanoalloy.study.reagents import usual_reagents
from nanoalloy.study.schema import Study
from nanoalloy.study.seeds import SolSpectrum

_STARTS = Path(__file__).with_name("starts")
_QUESTIONS = ("bottle", "one_pot", "shell", "empty")
_END_OF_SENTENCE = re.compile(r"(?<=[a-z)]{4}[.?]) (?=[A-Z])")  # and not that of an abbreviation
_ROLES = {"gold": "Gold", "silver": "Silver", "reductant": "Reductants", "none": "Others"}
_NO_SUBSTANCES = ("gold", "silver", "Au(III)", "Au(I)", "Ag(I)")
_DOCUMENTS: dict[str, type[Block]] = {"study": Study, "measured": SolSpectrum}
_OF_MEASUREMENTS = ("measured", "size")
_QUICK_TASKS = ("preview", "ratios", "output_of")  # in a process of their own, so that curves follow during long work
_LOOPBACK = ("127.0.0.1", "localhost", "::1")
_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; "
    "img-src data: blob:; connect-src 'self'; frame-ancestors 'none'; base-uri 'none'; form-action 'none'",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}
# A report has scripts of its own. In a sandbox, they cannot speak to this server.
_REPORT_POLICY = {"Content-Security-Policy": "sandbox allow-scripts allow-downloads allow-modals"}


def page_app(folder: Folder, first_study: str | None, token: str, quick: Worker, slow: Worker) -> Flask:
    """The page of one `folder`. It opens `first_study`, a file's name there, or else asks what to start from."""
    app = Flask(__name__, static_folder=None)
    app.config["MAX_CONTENT_LENGTH"] = limits.TABLE_BYTES
    app.json.sort_keys = False  # type: ignore[attr-defined]
    _guard(app, token)

    def worker_for(task: str) -> Worker:
        return quick if task in _QUICK_TASKS else slow

    def implied(text: str, path: tuple[Any, ...]) -> Any:
        with suppress(NanoalloyError):  # nothing is known of a study that is wrong
            return quick.do("implied", {"text": text, "path": path})
        return None

    def saved_study(name: str) -> dict[str, str]:
        text, fingerprint = folder.read_study(name)
        return {"name": name, "text": text, "fingerprint": fingerprint}

    @app.get("/")
    def page() -> str:
        choices = _menus() | {"folder": str(folder.path), "mostBytes": limits.TABLE_BYTES}
        with suppress(NanoalloyError):  # if it has gone meanwhile, the page asks what to start from
            choices["first"] = first_study and saved_study(first_study)
        template = (Path(__file__).with_name("assets") / "page.html").read_text("utf-8")
        return render_template_string(template, token=token, choices=choices)

    # The token is part of these paths, since a script's imports do not pass a query on.
    @app.get("/<token>/<any(page, report):package>/assets/<name>")
    def asset(token: str, package: str, name: str) -> Response:
        kind = "text/css" if name.endswith(".css") else "text/javascript"  # Windows' own table may say otherwise
        return send_from_directory(locations.package_folder("nanoalloy") / package / "assets", name, mimetype=kind)

    @app.get("/<token>/plotly.js")
    def plotting_library(token: str) -> Response:
        return send_file(locations.plotly_script(), "text/javascript")

    @app.get("/report")
    def report() -> tuple[Response, dict[str, str]]:
        return send_file(folder.inside(Path(request.args["output"], REPORT)), "text/html"), _REPORT_POLICY

    @app.post("/files")
    def files() -> dict[str, Any]:
        return {"files": folder.studies()}

    @app.post("/open")
    def open_study() -> dict[str, str]:
        return saved_study(_asked("file", str))

    @app.post("/save")
    def save() -> dict[str, Any]:
        content_of(text := _asked("text", str))
        return {"fingerprint": folder.save_study(_asked("file", str), text, _asked("fingerprint", str | None))}

    @app.post("/edit/<any(study, measured):document>")
    def edit(document: str) -> dict[str, Any]:
        block, text = _DOCUMENTS[document], _asked("text", str)
        for change in map(Change.model_validate, _asked("changes", list)):
            text = changed(text, block, change, implied if block is Study else lambda *_: None)
        return {"text": text, "form": form_of(block, content_of(text))}

    @app.post("/upload")
    def upload() -> dict[str, Any]:
        return {"file": folder.keep_measured(request.args["name"], request.get_data())}

    @app.post("/task/<task>")
    def do(task: str) -> tuple[dict[str, Any], int]:
        try:
            return worker_for(task).do(task, _asked(None, dict)), 200
        except NanoalloyError as error:
            content = content_of(_asked("text", str | None) or "")
            wording = Wording(SolSpectrum if task in _OF_MEASUREMENTS else Study, content)
            return {"error": str(error), "faults": list(map(wording.of_fault, error.faults))}, 422

    @app.post("/progress/<task>")
    def progress(task: str) -> dict[str, Any]:
        return {"progress": worker_for(task).progress}

    @app.post("/stop/<task>")
    def stop(task: str) -> dict[str, Any]:
        worker_for(task).stop()
        return {}

    return app


def starts() -> dict[str, Path]:
    """Each study to start from, by its name. Of the examples, these are the ones that need no file beside them."""
    examples = sorted(locations.EXAMPLES.glob("*/study.yaml"))
    own = {name: _STARTS / f"{name}.yaml" for name in (*_QUESTIONS, "paper")}
    return own | {study.parent.name: study for study in examples if not any(study.parent.glob("*.csv"))}


def _menus() -> dict[str, Any]:
    """The entries of the page's menus, which are the same for every study."""
    described = [_described(name, path) for name, path in starts().items()]
    reagents = [reagent for reagent in usual_reagents() if reagent.name not in _NO_SUBSTANCES]
    numbers = sorted((name for name in SUMMARY_NUMBERS if SUMMARY[name].is_listed), key=lambda name: name not in USES)
    return {
        "questions": described[: len(_QUESTIONS)],
        "examples": described[len(_QUESTIONS) :],
        "reagents": {title: [one.name for one in reagents if one.role == role] for role, title in _ROLES.items()},
        "targets": {key: label_of(key) for key in keys_of(Target) if key != "gold_fraction"},
        "numbers": {name: SUMMARY[name].label for name in numbers},
    }


def _described(name: str, path: Path) -> dict[str, str]:
    """A start's tile, from the first sentence of its opening comment. In starts/, that begins with a title."""
    text = path.read_text("utf-8")
    opening = text.partition("\nformat:")[0]
    comment = " ".join(line.removeprefix("#").strip() for line in opening.splitlines())
    title, words = comment.split(": ", 1) if path.parent == _STARTS else (name.replace("_", " "), comment)
    first_sentence = _END_OF_SENTENCE.split(words)[0]
    return {"name": name, "text": text, "title": capitalised(title), "words": capitalised(first_sentence)}


def _asked(name: str | None, kind: Any) -> Any:
    """One entry of the request's JSON, or all of it."""
    body = request.get_json()
    value = body.get(name) if name and isinstance(body, dict) else body
    return value if isinstance(value, kind) else abort(400)


def _guard(app: Flask, token: str) -> None:
    """Any web site that is open in the browser can send requests to this machine, and so can its other users."""

    @app.before_request
    def admit() -> None:
        # Any port will do, since a tunnel may end at another one.
        if urlsplit(f"//{request.host}").hostname not in _LOOPBACK:
            abort(403, "Open this page as localhost or 127.0.0.1.")
        if request.headers.get("Origin", own := f"http://{request.host}") != own:
            abort(403, "Other web sites may not use this page.")
        given = (request.view_args or {}).get("token") or request.args.get("token", "")
        if not secrets.compare_digest(given.encode(), token.encode()):
            abort(403, "Open the whole address that `nanoalloy open` printed, with its token.")

    @app.after_request
    def with_headers(response: Response) -> Response:
        response.headers.update({name: value for name, value in _HEADERS.items() if name not in response.headers})
        return response

    @app.errorhandler(HTTPException)
    def not_admitted(error: HTTPException) -> tuple[dict[str, Any], int]:
        too_large = f"That is over the limit of {limits.TABLE_BYTES // 1_000_000} MB. Export fewer spectra."
        return {"error": too_large if error.code == 413 else error.description}, error.code or 400

    @app.errorhandler(OSError)
    @app.errorhandler(ValueError)
    def refused(error: NanoalloyError | OSError) -> tuple[dict[str, Any], int]:
        return {"error": describe(error)}, 422
