"""Small markets and scripted strategies for the simulator's tests."""

from datetime import date

import pandas as pd

from zarsim import Calendar, Execution, Strategy, backtest

day = date.fromisoformat


def market(start, end, **series):
    """Each series is one value for every day, or {date: value}, which holds until it changes."""
    days = pd.DatetimeIndex(Calendar().business_days(day(start), day(end)), name="date")
    frame = pd.DataFrame(index=days)
    for name, values in series.items():
        steps = values if isinstance(values, dict) else {start: values}
        steps = pd.Series(steps.values(), pd.DatetimeIndex(steps.keys()), dtype=float)
        frame[name.replace("__", ":").replace("_", "-")] = steps.reindex(days, method="ffill")
    return frame


class Script(Strategy):
    """Calls steps[today](desk)."""

    steps: dict

    def on_close(self, desk):
        if step := self.steps.get(desk.today.isoformat()):
            step(desk)


def buy(code, quantity, **terms):
    return lambda desk: desk.order(code, quantity, **terms)


def play(data, steps, *others, capital=10_000_000, settings=(), **keys):
    """Run a script whose orders fill at the same close, unless the settings say otherwise."""
    if not any(isinstance(one, Execution) for one in settings):
        settings = [*settings, Execution(fill="same_close")]
    return backtest(data, Script(steps=steps), *others, capital=capital, settings=settings, **keys)


def flows(result, kind):
    """The cash of one kind, by day."""
    rows = result.cashflows[result.cashflows.kind == kind]
    return {
        str(when.date()): round(total, 2)
        for when, total in rows.groupby("date").amount.sum().items()
    }


def events(result, kind):
    rows = result.events[result.events.kind == kind]
    return [(str(row.date.date()), row.detail) for row in rows.itertuples()]


def held(result, when):
    rows = result.positions[result.positions.date == when]
    return rows.groupby("instrument").quantity.sum().to_dict()


def scrip(result):
    """The settled units left at the end, from the journal."""
    journal = result.journal
    sign = (journal.debit == "scrip").astype(int) - (journal.credit == "scrip").astype(int)
    totals = (journal.units * sign).groupby(journal.instrument).sum()
    return totals[totals != 0].to_dict()
