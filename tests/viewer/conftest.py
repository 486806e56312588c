import shutil

import pytest

from rhythmlab.viewer.server import create_app
from rhythmlab.viewer.session import Session
from rhythmlab.viewer.sources.opening import open_path
from rhythmlab.viewer.sources.recordings import Reading
from viewed_folders import write_records, write_study


@pytest.fixture(scope="session")
def shared_results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("results")
    write_records(folder / "records" / "ward")
    write_study(folder / "cheng2017")
    return folder


@pytest.fixture
def results(shared_results, tmp_path):
    """A copy, which a test may change."""
    return shutil.copytree(shared_results, tmp_path / "results")


@pytest.fixture
def client_of():
    """Open a path, and return a client that talks to its server with no socket."""
    sessions = []

    def open_client(path, recording=None, records=None, **flags):
        sessions.append(Session(lambda: open_path(path, Reading(**flags), recording, records)))
        return create_app(sessions[-1]).test_client()

    yield open_client
    for session in sessions:
        session.close()
