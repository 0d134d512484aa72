"""The hedged book beside the unhedged one."""

import math

import numpy as np

from instruments.arrays import BUSINESS_DAYS_IN_YEAR, Floats
from reports.hedging import HOLDING, Effect, Hedge
from reports.metrics import tail_loss
from reports.page import (
    Block,
    Figure,
    Figures,
    Line,
    Row,
    Section,
    Table,
    Text,
    line_chart,
    listed,
    number,
    percent,
    rand,
    scatter_chart,
    short_rand,
)
from reports.run import Run


def section(run: Run) -> Section:
    blocks = [block for hedge in run.hedges for block in _blocks(run, hedge)]
    return Section("Hedge effectiveness", *blocks)


def _blocks(run: Run, hedge: Hedge) -> list[Block | None]:
    books, names = (listed(f"“{n}”" for n in one) for one in (hedge.books, hedge.hedged_by))
    if not hedge.offset.any():
        return [Text(f"{names} was to hedge {books}, but made no profit or loss on any day.")]
    hedged = hedge.unhedged + hedge.offset
    lines = [Line("Hedged", np.cumsum(hedged)), Line("Unhedged", np.cumsum(hedge.unhedged))]
    fit = None
    if (slope := hedge.daily.slope) is not None:
        fit = slope, float(hedge.offset.mean() - slope * hedge.unhedged.mean())
    return [
        Text(f"The profit of {books}, with and without {names}. Interest on cash is in neither."),
        _figures(hedge),
        line_chart("Profit to date", run.days, lines, zero=True),
        Row(
            scatter_chart(
                "The hedge's profit on each day",
                hedge.unhedged,
                hedge.offset,
                fit=fit,
                x_title="Unhedged profit on that day",
            ),
            _beside(hedge.unhedged, hedged),
        ),
        _bases(hedge),
        _alone(hedge),
        _costs(run, hedge),
    ]


def _figures(hedge: Hedge) -> Figures:
    effect, removed = hedge.daily, hedge.daily.variance_removed
    paid = "The hedge cost" if hedge.cost >= 0 else "The hedge earned"
    return Figures(
        [
            Figure("Variance removed", percent(removed, 1), "Of daily profit", (removed or 0) < 0),
            Figure("Dollar offset", percent(effect.dollar_offset, 1), "100% is a full hedge"),
            Figure("Regression slope", number(effect.slope, 3), "-1 is a full hedge"),
            Figure("R²", number(effect.r_squared, 3), "1 is a perfect fit"),
            Figure(paid, short_rand(abs(hedge.cost)), "In carry and dealing"),
        ]
    )


def _bases(hedge: Hedge) -> Table | None:
    bases = {
        "Daily profit": hedge.daily,
        "Daily market moves": hedge.market_moves,
        "Monthly profit": hedge.monthly,
    }
    note = (
        "Market moves leave out carry, funding and dealing. The dollar offset is what the hedge "
        "gave back of each period's gain or loss. The cumulative offset compares the two totals "
        "alone, so it means little when the unhedged total is small."
    )
    return _tests("The tests of effectiveness", "Measured on", bases, note)


def _alone(hedge: Hedge) -> Table | None:
    several = len(hedge.alone) > 1
    return _tests("Each hedge alone, on daily profit", "Hedge", hedge.alone) if several else None


def _tests(title: str, corner: str, effects: dict[str, Effect], note: str = "") -> Table | None:
    rows = []
    for name, one in effects.items():
        shares = (one.variance_removed, one.dollar_offset, one.cumulative_offset)
        fit = (number(one.slope, 3), number(one.r_squared, 3))
        if one.slope is not None:
            rows.append([name, *(percent(share, 1) for share in shares), *fit])
    header = [corner, "Variance removed", "Dollar offset", "Cumulative offset", "Slope", "R²"]
    return Table(header, rows, title, note=note) if rows else None


def _beside(*profits: Floats) -> Table:
    def figures(daily: Floats) -> list[float | None]:
        total = np.cumsum(daily)
        spread = daily.std(ddof=1) * math.sqrt(BUSINESS_DAYS_IN_YEAR) if len(daily) > 2 else None
        fall = (total - np.maximum(np.maximum.accumulate(total), 0)).min()
        return [total[-1], spread, tail_loss(daily)[0], daily.min(), daily.max(), fall]

    labels = ("Profit", "Volatility, a year", "Value at risk, 99%", "Worst day", "Best day")
    columns = ([rand(figure) for figure in figures(daily)] for daily in profits)
    rows = list(zip((*labels, "Deepest fall"), *columns, strict=True))
    return Table(["", "Unhedged", "Hedged"], rows, "With and without the hedge")


def _costs(run: Run, hedge: Hedge) -> Table:
    def row(label: str, books: tuple[str, ...]) -> list[str]:
        assert run.attribution
        parts = run.attribution.totals(books)
        dealing, holding = parts.get("costs", 0.0), sum(parts.get(part, 0.0) for part in HOLDING)
        whole, interest = sum(parts.values()), sum(hedge.interest[book] for book in books)
        moves, cost = whole - dealing - holding, -dealing - holding - interest
        return [label, *map(rand, (cost, dealing, holding, interest, moves, whole))]

    header = ["Cost", "Spreads and fees", "Carry and funding", "Interest on its cash"]
    return Table(
        ["Hedge", *header, "Market moves", "Its profit"],
        [row(name, (name,)) for name in hedge.hedged_by],
        "What the hedge cost and made",
        total=row("Total", hedge.hedged_by) if len(hedge.hedged_by) > 1 else (),
        note="The cost is what the next three columns lose together, as they would have had quotes "
        "stood still. Carry includes roll-down, theta and inflation accrued. Interest on the cash "
        "that a hedge raised or used is at the cash rate, and is not in its profit.",
    )
