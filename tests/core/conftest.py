from textwrap import dedent

import pytest

from zarsim.cli import main


@pytest.fixture
def write(tmp_path, monkeypatch):
    """Writes files into a fresh working folder."""
    monkeypatch.chdir(tmp_path)

    def write_file(name, text):
        (tmp_path / name).write_text(dedent(text).lstrip("\n"), encoding="utf-8")

    return write_file


@pytest.fixture
def zarsim_command(capsys):
    """Runs a command line, and gives its exit status and all that it printed."""

    def call(line):
        with pytest.raises(SystemExit) as stop:
            main(line.split())
        printed = capsys.readouterr()
        return stop.value.code, printed.out + printed.err

    return call
