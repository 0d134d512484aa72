"""What was dealt, and what dealing cost."""

import numpy as np

from instruments.arrays import BASIS_POINT
from reports.page import (
    Figure,
    Figures,
    Fold,
    Section,
    Table,
    count,
    day,
    number,
    percent,
    rand,
    short_rand,
)
from reports.run import Run, select
from reports.sections.events import event_table, first_of
from reports.sections.liquidity import TROUBLE
from reports.sections.trust import UNFILLED
from reports.wording import quote_text

_MOST_GROUPS = 15
_MOST_TRADES = 25


def section(run: Run) -> Section:
    events = run.table("events")
    others = select(events, ~np.isin(events["kind"], (*TROUBLE, *UNFILLED)))
    dealt = len(run.table("trades")["date"])
    folds = {
        "The latest trades" if dealt > _MOST_TRADES else "Every trade": _latest(run),
        "Carries": _carries(run),
        "Other events": event_table("", others),
    }
    return Section(
        "Trades and costs",
        *([_figures(run), _by_instrument(run)] if dealt else []),
        *(Fold(name, table) for name, table in folds.items() if table),
    )


def _figures(run: Run) -> Figures:
    trades, turnover = run.table("trades"), run.metrics.turnover
    dealt, cost = trades["exposure"].sum() / 100, (trades["fees"] + trades["spread"]).sum() / 100
    share = f"{number(cost / dealt / BASIS_POINT, 1)} bp of the value dealt" if dealt else ""
    return Figures(
        [
            Figure(
                "Trades",
                number(len(trades["date"]), 0),
                f"On {count(len(set(trades['date'].tolist())), 'day')}",
            ),
            Figure("Value dealt", short_rand(dealt), "Bought and sold"),
            Figure("Turnover", percent(turnover, 0), "Of average value, a year"),
            Figure("Spreads and fees", short_rand(cost), share if cost else "None were charged"),
        ]
    )


def _by_instrument(run: Run) -> Table:
    trades = run.table("trades")
    names, places = run.grouped(trades)
    bought = trades["exposure"] * (trades["quantity"] > 0)
    columns = (bought, trades["exposure"] - bought, trades["spread"], trades["fees"])
    totals = np.column_stack(
        [np.bincount(places), *(np.bincount(places, c) / 100 for c in columns)]
    )
    order = np.argsort(-totals[:, 1:3].sum(axis=1), kind="stable")
    shown, rest = order[:_MOST_GROUPS], order[_MOST_GROUPS:]
    sums = [(names[place], totals[place]) for place in shown]
    if len(rest):
        sums.append((count(len(rest), "other"), totals[rest].sum(axis=0)))
    *rows, total = [
        [name, number(row[0], 0), *map(short_rand, row[1:3]), *map(rand, row[3:])]
        for name, row in (*sums, ("Total", totals.sum(axis=0)))
    ]
    header = ["Instrument", "Trades", "Bought", "Sold", "Spread", "Fees"]
    return Table(header, rows, "By instrument", total if len(rows) > 1 else ())


def _latest(run: Run) -> Table | None:
    trades = run.table("trades")
    last = select(trades, slice(-_MOST_TRADES, None))
    known = run.table("instruments")
    margined = set(known["instrument"][known["venue"] == "SAFEX"])  # no price changes hands
    rows = [
        [
            day(last["date"][row]),
            last["instrument"][row],
            last["strategy"][row],
            number(last["quantity"][row], 0),
            quote_text(last["quote"][row], last["quoted_as"][row]),
            last["source"][row],
            day(last["settle"][row]),
            ""
            if last["instrument"][row] in margined
            else rand(last["consideration"][row] / 100, 2),
        ]
        for row in range(len(last["date"]))
    ]
    header = [
        "Date",
        "Instrument",
        "Strategy",
        "Quantity",
        "Dealt at",
        "Mark",
        "Settles",
        "Consideration",
    ]
    note = first_of(_MOST_TRADES, len(trades["date"]), "trades.csv", "last")
    return Table(header, rows, note=note) if rows else None


def _carries(run: Run) -> Table | None:
    carries = run.table("carries")
    last = select(carries, slice(-_MOST_GROUPS, None))
    rows = [
        [
            last["instrument"][row],
            number(last["quantity"][row], 0),
            day(last["settle"][row]),
            day(last["until"][row]),
            percent(last["rate"][row]),
            *(rand(last[leg][row] / 100, 2) for leg in ("first_cash", "second_cash")),
        ]
        for row in range(len(last["date"]))
    ]
    header = ["Instrument", "Quantity", "From", "Until", "Rate", "First leg", "Second leg"]
    note = first_of(_MOST_GROUPS, len(carries["date"]), "carries.csv", "last")
    return Table(header, rows, note=note) if rows else None
