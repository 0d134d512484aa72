import json
from dataclasses import dataclass

import pandas as pd
import pytest

from strategies import Hold
from zarsim import Calendar, Execution, Strategy, backtest
from zarsim.cli import main


@pytest.fixture(scope="session")
def prices():
    """A table of series over the business days from `start`."""

    def table(start, **series):
        count, first = len(next(iter(series.values()))), pd.Timestamp(start).date()
        days = Calendar().business_days(first, Calendar().add_business_days(first, count - 1))
        return pd.DataFrame({"date": days.tolist(), **series})

    return table


class Script(Strategy):
    """Orders by day of the run, and studies read at every close."""

    orders: dict
    studies: tuple

    def on_start(self, desk):
        self.seen = []

    def on_close(self, desk):
        for code, quantity in self.orders.get(desk.day, {}).items():
            desk.order(code, quantity)
        self.seen.append([desk.market.study(one).tolist() for one in self.studies])


@pytest.fixture(scope="session")
def run():
    """A backtest that fills at the same close. What it studied is in `seen`, by day."""

    def go(data, *given, hold=None, orders=None, studies=(), fill="same_close", **options):
        script = Script(orders=orders or {}, studies=studies)
        strategies = [Hold(positions=hold or {}), script]
        strategies += [one for one in given if isinstance(one, Strategy)]
        instruments = [one for one in given if hasattr(one, "venue")]
        settings = [one for one in given if one not in strategies and one not in instruments]
        result = backtest(
            data,
            *strategies,
            settings=[Execution(fill=fill), *settings],
            instruments=instruments,
            **{"capital": 1_000_000, **options},
        )
        result.seen = script.seen
        return result

    return go


@pytest.fixture
def cash():
    def flows(result, kind):
        rows = result.cashflows[result.cashflows.kind == kind]
        return [(str(row.date)[:10], row.amount) for row in rows.itertuples()]

    return flows


@pytest.fixture
def held():
    def on_the_last_day(result):
        rows = result.positions[result.positions.date == result.daily.index[-1]]
        return rows.groupby("instrument").quantity.sum().to_dict()

    return on_the_last_day


@dataclass
class Outcome:
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out)


@pytest.fixture
def zarsim(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def command(line):
        with pytest.raises(SystemExit) as stop:
            main(line.split())
        return Outcome(stop.value.code, *capsys.readouterr())

    return command
