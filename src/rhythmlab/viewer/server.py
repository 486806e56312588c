"""The web server: read-only, on loopback, and for its own page alone."""

import math
import os
import socket
import threading
from importlib.resources import files
from typing import Any

from flask import Flask, Response, abort, jsonify, request, send_file
from flask.typing import ResponseReturnValue
from werkzeug.serving import BaseWSGIServer, WSGIRequestHandler, make_server

from rhythmlab.errors import InputError, describe
from rhythmlab.records.stream import MAX_DAYS
from rhythmlab.viewer import answers
from rhythmlab.viewer.session import Session

LOOPBACK = "127.0.0.1"
# A fixed port keeps links good from one day to the next.
USUAL_PORT = 8642
_MOST_BINS = 10_000
_LATEST_S = 2 * MAX_DAYS * 86_400
_HEADERS = {
    # plotly.js writes its own style sheet into the page, and saves a picture through a blob.
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; connect-src 'self'; "
        "style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; "
        "base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
    ),
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
}


def create_app(session: Session) -> Flask:
    app = Flask(__name__)
    # Any other name may be a web site's, pointed at this machine to read the answers.
    app.config["TRUSTED_HOSTS"] = [LOOPBACK, "localhost"]
    app.before_request(_refuse_other_origins)
    app.after_request(_add_headers)
    for kind in (InputError, OSError):
        app.register_error_handler(kind, lambda error: (jsonify(error=describe(error)), 422))
    one_at_a_time = threading.Lock()

    @app.get("/")
    def page() -> ResponseReturnValue:
        return app.send_static_file("index.html")

    @app.get("/plotly.min.js")
    def plotly() -> ResponseReturnValue:
        return send_file(str(files("plotly") / "package_data" / "plotly.min.js"))

    @app.get("/api/contents")
    def contents() -> ResponseReturnValue:
        with one_at_a_time:
            session.refresh()
            return answers.contents(session.collections.values())

    @app.get("/api/findings")
    def findings() -> ResponseReturnValue:
        study, model, name = _asked_for()
        with one_at_a_time:
            if output := session.output(study, model):
                return answers.model_findings(output)
            return answers.annotated_findings(name, session.record(study, name))

    @app.get("/api/stretch")
    def stretch() -> ResponseReturnValue:
        study, model, name = _asked_for()
        bins = round(_number("bins", 1, _MOST_BINS))
        with one_at_a_time:
            record, tracks = session.record(study, name), session.tracks(study, model, name)
            start_s, end_s = 0.0, record.duration_s
            if "start_s" in request.args:
                start_s = _number("start_s", 0, _LATEST_S)
                end_s = _number("end_s", start_s + 0.01, _LATEST_S)
            return answers.stretch(record, tracks, start_s, end_s, bins)

    return app


def listen(session: Session, port: int | None) -> BaseWSGIServer:
    """Listen on `port`, of which 0 is any free one. None is the usual port if that is free."""
    try:
        listener = socket.create_server((LOOPBACK, USUAL_PORT if port is None else port))
    except OSError as error:
        if port is not None:
            cause = os.strerror(error.errno or 0)
            raise InputError(f"Cannot listen on port {port}: {cause}. Choose another.") from error
        listener = socket.create_server((LOOPBACK, 0))
    with listener:
        return make_server(
            LOOPBACK,
            listener.getsockname()[1],
            create_app(session),
            threaded=True,
            request_handler=_QuietHandler,
            fd=listener.fileno(),
        )


class _QuietHandler(WSGIRequestHandler):
    def log_request(self, *arguments: Any, **keywords: Any) -> None:
        """A line for each key press would bury the warnings."""


def _refuse_other_origins() -> None:
    """Another site may link to the page, which holds no data itself, and do nothing else."""
    own = request.host_url.removesuffix("/")
    is_own = request.headers.get("Sec-Fetch-Site", "none") in ("none", "same-origin")
    is_link = request.path == "/" and request.headers.get("Sec-Fetch-Dest") == "document"
    if request.headers.get("Origin", own) != own or not (is_own or is_link):
        abort(403)


def _add_headers(response: Response) -> Response:
    response.headers.update(_HEADERS)
    if request.path.startswith("/api/"):
        response.cache_control.no_store = True  # Patients' data stays out of the browser's cache.
    return response


def _asked_for() -> tuple[str, str, str]:
    return request.args["study"], request.args.get("model", ""), request.args.get("record", "")


def _number(name: str, least: float, most: float) -> float:
    number = request.args.get(name, math.nan, float)
    if not least <= number <= most:
        raise InputError(f"{name} must be a number from {least:,g} to {most:,.0f}.")
    return number
