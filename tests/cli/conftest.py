from types import SimpleNamespace

import pytest

from rhythmlab.cli.main import main


@pytest.fixture
def command(capsys):
    """Run `rhythmlab` in this process, and return its exit code and what it printed."""

    def run(*arguments):
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        printed = capsys.readouterr()
        return SimpleNamespace(code=stop.value.code, out=printed.out, err=printed.err)

    return run


@pytest.fixture
def no_pictures(monkeypatch):
    """Skip the rendering of a scan's figures, which is most of a short scan's time."""
    blank = SimpleNamespace(png=b"")
    monkeypatch.setattr("rhythmlab.holter.report.axes.picture_of", lambda figure, simulated: blank)
