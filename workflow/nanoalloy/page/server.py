"""The addresses that the page asks, and the guard in front of all of them."""

import secrets
from contextlib import suppress
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from flask import Flask, Response, abort, render_template_string, request, send_file, send_from_directory
from werkzeug.exceptions import HTTPException

from nanoalloy import limits
from nanoalloy.errors import NanoalloyError, describe
from nanoalloy.page import starting
from nanoalloy.page.changes import Change, changed
from nanoalloy.page.editing import content_of
from nanoalloy.page.folder import Folder
from nanoalloy.page.form import form_of
from nanoalloy.page.wording import Wording
from nanoalloy.page.worker import Worker
from nanoalloy.report import bundle
from nanoalloy.results.layout import REPORT
from nanoalloy.study.fields import Block
from nanoalloy.study.schema import Study
from nanoalloy.study.seeds import SolSpectrum

_ASSETS = {"page": Path(__file__).with_name("assets"), "report": bundle.ASSETS}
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
        choices = starting.choices() | {"folder": str(folder.path), "mostBytes": limits.TABLE_BYTES}
        with suppress(NanoalloyError):  # if it has gone meanwhile, the page asks what to start from
            choices["first"] = first_study and saved_study(first_study)
        template = (_ASSETS["page"] / "page.html").read_text("utf-8")
        return render_template_string(template, token=token, choices=choices)

    # The token is part of these paths, since a script's imports do not pass a query on.
    @app.get("/<token>/<any(page, report):package>/assets/<name>")
    def asset(token: str, package: str, name: str) -> Response:
        kind = "text/css" if name.endswith(".css") else "text/javascript"  # Windows' own table may say otherwise
        return send_from_directory(_ASSETS[package], name, mimetype=kind)

    @app.get("/<token>/plotly.js")
    def plotting_library(token: str) -> Response:
        return send_file(bundle.plotly_file(), "text/javascript")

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
            return {"error": str(error), "refusals": wording.refusals(str(error))}, 422

    @app.post("/progress/<task>")
    def progress(task: str) -> dict[str, Any]:
        return {"progress": worker_for(task).progress}

    @app.post("/stop/<task>")
    def stop(task: str) -> dict[str, Any]:
        worker_for(task).stop()
        return {}

    return app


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
