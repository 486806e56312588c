import re
import signal
import socket
import subprocess
import sys
from urllib.request import ProxyHandler, build_opener

import pytest

from rhythmlab.cli.main import main
from rhythmlab.store.content import file_digest, files_under
from rhythmlab.viewer import server
from rhythmlab.viewer.session import Session
from rhythmlab.workflow.study_state import StudyState
from workflow_runs import CHECKOUT

STRETCH = {"study": "cheng2017", "model": "A+B, records", "record": "ward/sim01", "bins": 100}


@pytest.fixture
def client(client_of, shared_results):
    return client_of(shared_results / "cheng2017")


@pytest.mark.parametrize("path", ["/", "/api/contents", "/static/main.js"])
@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"Host": "localhost:9000"}, 200),
        ({"Host": "127.0.0.1:9000", "Origin": "http://127.0.0.1:9000"}, 200),
        ({"Host": "site.example"}, 400),
        ({"Host": "localhost.site.example"}, 400),
        ({"Origin": "http://site.example"}, 403),
        ({"Origin": "null"}, 403),
        ({"Host": "localhost:9000", "Origin": "http://localhost:9001"}, 403),
        ({"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "script"}, 403),
        ({"Sec-Fetch-Site": "same-site", "Sec-Fetch-Dest": "iframe"}, 403),
    ],
)
def test_other_hosts_and_origins_are_refused(client, path, headers, status):
    with client.get(path, headers=headers) as response:
        assert response.status_code == status
        assert (
            "default-src 'none'; script-src 'self';" in response.headers["Content-Security-Policy"]
        )


def test_another_site_may_link_to_the_page_but_not_to_the_data(client):
    link = {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "document"}
    assert client.get("/", headers=link).status_code == 200
    assert client.get("/api/contents", headers=link).status_code == 403


@pytest.mark.parametrize("method", ["POST", "PUT", "DELETE", "PATCH"])
def test_it_only_reads(client, method):
    assert client.open("/api/contents", method=method).status_code == 405


@pytest.mark.parametrize(
    "path", ["/segments.parquet", "/static/../server.py", "/static/..%2fserver.py"]
)
def test_no_file_is_served_but_the_pages_own(client, path):
    assert client.get(path).status_code == 404


@pytest.mark.parametrize(
    "fields",
    [
        {"record": "ward/../ward/sim01"},
        {"record": "ward/sim03"},
        {"study": "../cheng2017"},
        {"model": "A"},
        {"bins": 10**9},
        {"start_s": "nan", "end_s": 1},
        {"start_s": 5, "end_s": 4},
        {"start_s": 0, "end_s": "inf"},
    ],
)
def test_a_name_that_was_not_offered_or_a_senseless_number_gets_a_message(client, fields):
    assert client.get("/api/stretch", query_string=STRETCH).status_code == 200
    response = client.get("/api/stretch", query_string=STRETCH | fields)
    assert (response.status_code, list(response.json)) == (422, ["error"])


def test_it_listens_on_loopback_and_gives_way_unless_the_port_was_asked_for(
    shared_results, monkeypatch, capsys
):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        monkeypatch.setattr(server, "USUAL_PORT", port)
        listening = server.listen(Session(list), None)
        assert listening.socket.getsockname() == ("127.0.0.1", listening.port)
        assert listening.port != port
        listening.server_close()
        with pytest.raises(SystemExit, match="1"):
            main(["view", str(shared_results), "--port", str(port), "--no-browser"])
    assert f"Cannot listen on port {port}" in capsys.readouterr().err


def test_the_command_prints_its_url_first_warns_writes_nothing_and_stops_quietly(results):
    def digests():
        return {name: file_digest(file) for name, file in files_under(results).items()}

    StudyState({}, ["report.html"]).write(results / "cheng2017")
    before = digests()
    command = [sys.executable, "-m", "rhythmlab", "view", results, "--port", "0", "--no-browser"]
    with subprocess.Popen(
        command,
        cwd=CHECKOUT / "src",
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        # Tests that run in the background of a shell inherit its deafness to Ctrl+C.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as viewer:
        try:
            (url,) = re.findall(r"http://127\.0\.0\.1:\d+/$", viewer.stdout.readline())
            with build_opener(ProxyHandler({})).open(f"{url}api/contents") as response:
                assert b"ward/sim01" in response.read()
        finally:
            viewer.send_signal(signal.SIGINT)
        (warning,) = viewer.communicate(timeout=60)[1].splitlines()
    assert warning.startswith("Warning: cheng2017 is not whole and current. report.html:")
    assert (viewer.returncode, digests()) == (0, before)
