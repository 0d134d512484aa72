"""A run in a few plain sentences and key figures, for the report, a notebook and the terminal."""

import numpy as np

from reports.attribution import part_name
from reports.drawdowns import falls
from reports.hedging import Hedge
from reports.page import Figure, count, day, listed, number, percent, short_rand
from reports.run import Run

_UNFILLED = ("order_refused", "order_cut")


def sentences(run: Run) -> list[str]:
    hedges = [hedge_sentence(hedge) for hedge in run.hedges[:2]]
    said = [*_funding(run), _outcome(run), _against(run), *alarms(run), _deepest_fall(run)]
    said += [*hedges, _causes(run)]
    return [sentence for sentence in said if sentence]


def alarms(run: Run) -> list[str]:
    """What went wrong, worst first."""
    found = []
    if len(days := run.events("ruin")["date"]):
        found.append(f"The account was ruined on {day(days[0])}: its value fell below zero.")
    if len(days := run.events("margin_call")["date"]):
        first = "on" if len(days) == 1 else "the first on"
        closed = run.events("close_out")["date"]
        end = f", and was closed out on {day(closed[0])}" if len(closed) else ""
        who = "It" if found else "The account"
        found.append(f"{who} faced {count(len(days), 'margin call')}, {first} {day(days[0])}{end}.")
    elif len(days := run.events("credit_line_exceeded")["date"]):
        found.append(f"Cash went beyond the credit line on {day(days[0])}.")
    if unfilled := len(run.events(*_UNFILLED)["date"]):
        found.append(f"{count(unfilled, 'order was', 'orders were')} refused or cut.")
    return found


def key_figures(run: Run) -> list[Figure]:
    own, profit = run.metrics, float(run.profit.sum())
    name, other = next(iter(run.yardstick_metrics.items()))
    if run.years >= 1:
        label, figure, beside = "Annual return", own.annual_return, other.annual_return
    else:
        label, figure, beside = "Return", own.total_return, other.total_return
    whole = (
        f"{percent(own.total_return)} in all" if run.years >= 1 and run.growth is not None else ""
    )
    deepest = falls(run.growth, most=1) if run.growth is not None else []
    lowest, cash = int(run.daily["cash"].argmin()), run.daily["cash"] / 100
    if own.var is not None:
        tail = Figure("Value at risk", percent(own.var), "One day, 99%")
    else:
        worst = int(run.profit.argmin())
        tail = Figure("Worst day", short_rand(run.profit[worst]), day(run.days[worst]))
    figures = [
        Figure(
            "Final value",
            short_rand(run.nav[-1]),
            f"From {short_rand(run.opening)}",
            run.nav[-1] < 0,
        ),
        Figure("Profit", short_rand(profit), whole, bad=profit < 0),
        Figure(label, percent(figure), f"{name}: {percent(beside)}", bad=(figure or 0) < 0),
        Figure(
            "Deepest drawdown",
            percent(own.max_drawdown),
            day(run.days[deepest[0].trough]) if deepest else "",
        ),
        Figure("Volatility", percent(own.volatility), "A year"),
        Figure("Sharpe ratio", number(own.sharpe), "Over cash"),
        tail,
        Figure("Lowest cash", short_rand(cash[lowest]), day(run.days[lowest]), cash[lowest] < 0),
    ]
    if run.funding is None:
        return figures
    ratios, low = run.funding["value"], int(run.funding["value"].argmin())
    return [
        Figure("Funding ratio", percent(ratios[-1]), f"From {percent(ratios[0])}", ratios[-1] < 1),
        Figure(
            "Lowest funding ratio",
            percent(ratios[low]),
            day(run.funding["date"][low]),
            ratios[low] < 1,
        ),
        *(one for one in figures if one.label not in ("Volatility", "Sharpe ratio")),
    ]


def hedge_sentence(hedge: Hedge) -> str:
    subject = "The hedge" if len(hedge.hedged_by) == 1 else "The hedges"
    books, removed = listed(f"“{book}”" for book in hedge.books), hedge.variance_removed
    if not hedge.offset.any():
        return f"{subject} of {books} made no profit or loss, and so removed no risk."
    if removed is None:
        return ""
    alone = {name: one.variance_removed or 0.0 for name, one in hedge.alone.items()}
    if removed < 0 < min(alone.values()):
        best = max(alone, key=alone.__getitem__)
        return (
            f"Together the {len(alone)} hedges of {books} overshoot. Taken alone, “{best}” removed "
            f"the most of the variance of its daily profit, {percent(alone[best], 1)}."
        )
    if removed >= 0:
        effect = f"removed {percent(removed, 2 if removed > 0.999 else 1)} of"
    elif removed > -1:
        effect = f"added {percent(-removed, 1)} to"
    else:
        effect = f"multiplied by {number(1 - removed, 1)}"
    cost = f"{'cost' if hedge.cost >= 0 else 'earned'} {short_rand(abs(hedge.cost))}"
    moves = hedge.market_moves.variance_removed
    differs = moves is not None and min(moves, removed) >= 0 and abs(moves - removed) > 0.02
    aside = f" ({percent(moves, 1)} on market moves alone)" if differs else ""
    return (
        f"{subject} {effect} the variance of the daily profit of {books}{aside}, and {cost} in "
        "carry and dealing."
    )


def _funding(run: Run) -> list[str]:
    if run.funding is None:
        return []
    ratios = run.funding["value"]
    return [
        f"The funding ratio went from {percent(ratios[0])} to {percent(ratios[-1])}, and at its "
        f"lowest was {percent(ratios.min())}.",
        "Value and returns are those of the surplus over the liabilities, which swings far more "
        "than the assets do.",
    ]


def _outcome(run: Run) -> str:
    own, profit, net = run.metrics, float(run.profit.sum()), float(run.transfers.sum())
    subject = "portfolio" if run.funding is None else "surplus"
    text = f"The {subject} {'made' if profit >= 0 else 'lost'} {short_rand(abs(profit))}"
    if run.transfers.any():
        text += f" (apart from a net {short_rand(abs(net))} paid {'in' if net >= 0 else 'out'})"
    elif run.opening > 0:
        text += f" on {short_rand(run.opening)}"
    if own.total_return is None:
        return f"{text}. With no capital behind it, its return is not defined."
    text += f", a return of {percent(own.total_return)}"
    if run.years >= 1 and own.annual_return is not None:
        return f"{text}, or {percent(own.annual_return)} a year."
    return f"{text} in {count(round(run.years * 365), 'day')}." if run.years else f"{text}."


def _against(run: Run) -> str:
    yearly = run.years >= 1 and run.metrics.annual_return is not None
    said = [
        f"{'cash' if name == 'Cash' else f'the benchmark ({name})'} returned "
        + (f"{percent(one.annual_return)} a year" if yearly else percent(one.total_return))
        for name, one in run.yardstick_metrics.items()
        if name != "Cash" or one.total_return
    ]
    return f"Over the same time {' and '.join(said)}." if said and run.growth is not None else ""


def _deepest_fall(run: Run) -> str:
    if run.growth is None or not (deepest := falls(run.growth, most=1)):
        return ""
    fall = deepest[0]
    if fall.recovery is None:
        ending = "had not been made good by the end"
    else:
        ending = f"was made good by {day(run.days[fall.recovery])}"
    low = day(run.days[fall.trough])
    return f"The deepest fall was {percent(-fall.depth)}, to a low on {low}, and {ending}."


def _causes(run: Run) -> str:
    if not run.attribution:
        return ""
    names, amounts = zip(*run.attribution.totals().items(), strict=True)
    said = [
        f"largest {kind} came from {part_name(names[place]).lower()} "
        f"({short_rand(abs(amounts[place]))})"
        for kind, place, sign in (("gain", np.argmax(amounts), 1), ("loss", np.argmin(amounts), -1))
        if sign * amounts[place] >= 1 and names[place] != "unexplained"
    ]
    if len(said) == 2:
        said[1] = said[1].replace(" came", "", 1)
    return f"The {', and the '.join(said)}." if said else ""
