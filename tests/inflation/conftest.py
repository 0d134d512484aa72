import json
from calendar import monthrange
from datetime import date

import numpy as np
import pytest

from instruments import Calendar
from market_replay import History, Series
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


@pytest.fixture(scope="session")
def make_market():
    """Quotes from 2021 to 2024, flat or wandering, and CPI on December 2021 = 100."""

    def make(monthly=0.004, noise=0.0, **quotes):
        random = np.random.default_rng(1)
        days = Calendar().business_days(date(2021, 1, 4), date(2024, 12, 31))
        series = {}
        for code, level in quotes.items():
            walk = np.cumsum(random.standard_normal(len(days))) * noise
            series[code] = Series(days, np.round(level + walk, 5))
        months = np.arange("2019-01", "2024-12", dtype="datetime64[M]")
        logs = np.cumsum(np.log1p(monthly) + 10 * noise * random.standard_normal(len(months)))
        cpi = np.round(100 * np.exp(logs - logs[months == np.datetime64("2021-12")]), 1)
        return History(series | {"CPI": Series(months, cpi, "cpi.csv")})

    return make


@pytest.fixture(scope="session")
def reference():
    """The reference CPI of a date, worked out afresh from a history."""

    def of(history, day):
        cpi = dict(zip(history["CPI"].days.tolist(), history["CPI"].values, strict=True))
        months = [12 * day.year + day.month - 1 - lag for lag in (4, 3)]
        start, end = (cpi[date(month // 12, month % 12 + 1, 1)] for month in months)
        return start + (end - start) * (day.day - 1) / monthrange(day.year, day.month)[1]

    return of
