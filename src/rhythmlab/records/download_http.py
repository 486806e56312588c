"""The source that is a web server: time-outs, back-off, and resuming a cut transfer."""

import re
import threading
from http import HTTPStatus
from pathlib import Path
from urllib.parse import quote

import requests
import tenacity

from rhythmlab.records.download_source import NotOnMirror, unreachable

CONNECT_S = 4.0
FIRST_REPLY_S = 10.0
STALL_S = 30.0
FIRST_WAIT_S = 1.0
LONGEST_WAIT_S = 60.0
ATTEMPTS = 6
_CHUNK_BYTES = 1 << 16
_PASSING_STATUSES = {408, 429, 500, 502, 503, 504}
_CAUSES = (
    (requests.exceptions.SSLError, "the secure connection failed"),
    (requests.exceptions.ProxyError, "the proxy does not connect"),
    (requests.Timeout, "the server does not answer"),
    (requests.exceptions.ChunkedEncodingError, "the connection was cut"),
    (requests.ConnectionError, "the connection failed or stalled"),
)


class HttpSource:
    def __init__(self, mirror: str, folder: str) -> None:
        self._url = f"{mirror.rstrip('/')}/{quote(folder)}/"
        self._session = requests.Session()
        # Ranges count the bytes on the wire, which must therefore be the file's own.
        self._session.headers["Accept-Encoding"] = "identity"
        self._has_answered = threading.Event()

    def address(self, name: str) -> str:
        """Leave out a user name and password."""
        return re.sub(r"//[^/]*@", "//", self._url, count=1) + quote(name)

    def copy(self, name: str, destination: Path) -> None:
        destination.write_bytes(b"")
        retrying = tenacity.Retrying(
            retry=tenacity.retry_if_exception(_may_pass),
            stop=self._gives_up,
            wait=_back_off_s,
            reraise=True,
        )
        try:
            retrying(self._get_rest, name, destination)
        except requests.RequestException as error:
            raise unreachable(self.address(name), _cause(error)) from error

    def close(self) -> None:
        self._session.close()

    def _gives_up(self, state: tenacity.RetryCallState) -> bool:
        """Be patient with a server that is there, and quick about one that never answered."""
        if self._has_answered.is_set():
            return state.attempt_number >= ATTEMPTS
        return state.attempt_number >= 2 or (state.seconds_since_start or 0) >= CONNECT_S

    def _get_rest(self, name: str, destination: Path) -> None:
        have = destination.stat().st_size
        with self._session.get(
            self._url + quote(name),
            headers={"Range": f"bytes={have}-"} if have else {},
            timeout=(CONNECT_S, STALL_S if self._has_answered.is_set() else FIRST_REPLY_S),
            stream=True,
        ) as response:
            self._has_answered.set()
            if response.status_code in (HTTPStatus.NOT_FOUND, HTTPStatus.GONE):
                raise NotOnMirror(self.address(name))
            response.raise_for_status()
            resumes = response.status_code == HTTPStatus.PARTIAL_CONTENT
            with destination.open("ab" if resumes else "wb") as file:
                file.writelines(response.iter_content(_CHUNK_BYTES))


def _may_pass(error: BaseException) -> bool:
    if isinstance(error, requests.HTTPError) and error.response is not None:
        return error.response.status_code in _PASSING_STATUSES
    return isinstance(error, tuple(kind for kind, _ in _CAUSES))


def _back_off_s(state: tenacity.RetryCallState) -> float:
    """Double the wait each time, or wait as long as the server asks if that is longer."""
    response = getattr(state.outcome and state.outcome.exception(), "response", None)
    asked = "" if response is None else response.headers.get("Retry-After", "")
    doubled_s = FIRST_WAIT_S * 2 ** (state.attempt_number - 1)
    return min(max(doubled_s, int(asked) if asked.isdecimal() else 0), LONGEST_WAIT_S)


def _cause(error: requests.RequestException) -> str:
    if isinstance(error, requests.HTTPError) and error.response is not None:
        return f"the server answers {error.response.status_code} {error.response.reason}"
    known = (cause for kind, cause in _CAUSES if isinstance(error, kind))
    return next(known, f"the request failed ({type(error).__name__})")
