"""The figures by which a sweep compares its runs."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np

from instruments.arrays import as_days
from reports.metrics import measure, metrics
from reports.page import number, percent, short_rand
from simulator import Result
from simulator.results.benchmark import call_account
from simulator.results.returns import unit_values


@dataclass(frozen=True)
class Measure:
    name: str
    """As it reads within a sentence."""
    text: Callable[[float | None], str]
    sign: int = 1
    """1 where more is better, and -1 where less is."""

    @property
    def title(self) -> str:
        return self.name[0].upper() + self.name[1:]

    @property
    def in_rand(self) -> bool:
        return self.text is short_rand


MEASURES = {
    "final_nav": Measure("final value", short_rand),
    "profit": Measure("profit", short_rand),
    "total_return": Measure("total return", percent),
    "annual_return": Measure("annual return", percent),
    "volatility": Measure("volatility", percent, -1),
    "sharpe": Measure("Sharpe ratio", number),
    "sortino": Measure("Sortino ratio", number),
    "max_drawdown": Measure("worst drawdown", percent),
    "var": Measure("value at risk", percent, -1),
    "expected_shortfall": Measure("expected shortfall", percent, -1),
    "tracking_error": Measure("tracking error", percent, -1),
    "information_ratio": Measure("information ratio", number),
    "turnover": Measure("turnover", number, -1),
    "profit_volatility": Measure("daily swing in profit", short_rand, -1),
    "costs": Measure("cost of dealing", short_rand, -1),
    "peak_margin": Measure("peak margin", short_rand, -1),
    "lowest_cash": Measure("lowest cash", short_rand),
}
FIGURES = (*MEASURES, "trades", "refused_orders", "margin_calls", "ruin")
_JOINED = ("total_return", "annual_return", "volatility", "sharpe", "sortino", "max_drawdown")


def figures_of(result: Result, since: date | None = None) -> dict[str, Any]:
    """`FIGURES`, from the run's opening or from the close before `since`. None is not defined."""
    daily, trades, events = (result.table(name) for name in ("daily", "trades", "events"))
    first = daily["date"][0] if since is None else as_days(since)
    inside, dealt = daily["date"] >= first, trades["date"] >= first
    opening = round(result.summary["opening_nav"] * 100)
    profits = (np.diff(daily["nav"], prepend=opening) - daily["transfers"])[inside]
    # The opening day has costs but no move in the market, so it is no sample of a day's swing.
    swings = profits[1:] if inside[0] else profits
    kinds = Counter(events["kind"][events["date"] >= first].tolist())
    ruin = events["date"][events["kind"] == "ruin"]
    found = {
        **vars(metrics(result, since)),
        "final_nav": result.final_nav,
        "profit": int(profits.sum()) / 100,
        "profit_volatility": round(float(swings.std(ddof=1))) / 100 if len(swings) > 1 else None,
        "costs": int((trades["fees"] + trades["spread"])[dealt].sum()) / 100,
        "peak_margin": int(daily["initial_margin"][inside].max()) / 100,
        "lowest_cash": int(daily["cash"][inside].min()) / 100,
        "trades": int(dealt.sum()),
        "refused_orders": kinds["order_refused"],
        "margin_calls": kinds["margin_call"],
        "ruin": str(ruin[0]) if len(ruin) else None,
    }
    return {name: found[name] for name in FIGURES}


def growth_of(result: Result, since: date | None = None) -> dict[str, Any]:
    """What one rand has become at each close, in the run and in its call account.

    With `since`, from the close before it. The run's growth is None if it had no capital.
    """
    daily = result.table("daily")
    row = 0 if since is None else max(int(np.searchsorted(daily["date"], as_days(since))) - 1, 0)
    growth = unit_values(daily, result.summary["opening_nav"])
    if growth is not None and since is not None:
        growth = growth[row:] / growth[row] if growth[row] > 0 else None
    cash = call_account(daily["date"], daily["cash_rate"])[row:]
    return {
        "date": daily["date"][row:].astype(str).tolist(),
        "growth": None if growth is None else growth.tolist(),
        "cash": (cash / cash[0]).tolist(),
    }


def joined(parts: Sequence[Mapping[str, Any]]) -> dict[str, Any]:
    """Periods from `growth_of`, each opening at the last one's end, compounded as one investment.

    What a period costs to open counts in its first day's return. Nothing compounds after ruin.
    """
    days, growth, cash = [parts[0]["date"][0]], [1.0], [1.0]
    for part in parts:
        if min(growth) <= 0:
            break
        days += part["date"][1:]
        growth += (growth[-1] * np.array(part["growth"][1:])).tolist()
        cash += (cash[-1] * np.array(part["cash"][1:])).tolist()
    figures = vars(measure(days, growth, cash=cash))
    return {
        **{name: figures[name] for name in _JOINED},
        "date": days,
        "growth": growth,
        "cash": cash,
    }
