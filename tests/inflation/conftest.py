import json

import pytest

from zarsim.cli import main


@pytest.fixture
def answer(capsys):
    """Runs a command, and gives its JSON."""

    def run(line, *more):
        with pytest.raises(SystemExit) as stop:
            main([*line.split(), *map(str, more), "--json"])
        out, err = capsys.readouterr()
        assert stop.value.code == 0, err
        return json.loads(out)

    return run


@pytest.fixture
def refusal(capsys):
    """Runs a command that must refuse its input, and gives its message."""

    def run(line, *more):
        with pytest.raises(SystemExit) as stop:
            main([*line.split(), *map(str, more)])
        assert stop.value.code == 2
        return capsys.readouterr().err

    return run


@pytest.fixture
def cpi_file(tmp_path):
    """Writes rows of 'month,index' as a CPI file."""

    def write(*rows):
        path = tmp_path / "cpi.csv"
        path.write_text("\n".join(["date,CPI", *rows]))
        return path

    return write
