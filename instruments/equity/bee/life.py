"""A scheme's life along the share's real path: its state at each close, and what it has paid."""

from dataclasses import dataclass, field
from datetime import date

import numpy as np

from instruments.arrays import Days, Floats
from instruments.equity.bee.rollup import Rollup
from instruments.equity.bee.terms import Terms
from instruments.equity.bee.vehicle import Vehicle
from instruments.equity.share import Share
from instruments.market import Market


@dataclass
class Life:
    """Rows are the run's."""

    states: dict[int, Vehicle] = field(default_factory=dict)
    """At each close at which it is still running."""
    payments: list[tuple[date, date, bool, Floats]] = field(default_factory=list)
    """The day, the pay day, whether it came from a dividend, and each party's rand."""
    end: tuple[int, Floats] | None = None
    """The row on which it was wound up, below zero if before the run, and each party's rand."""
    fault: str = ""
    """Why the states stop short, if it was not wound up."""


def live(market: Market, terms: Terms, share: Share, rollups: list[Rollup], dates: Days) -> Life:
    """`dates` are the start, each test of the covenants, and the maturity."""
    start, *tests, maturity = dates.tolist()
    reach = max(len(market.calendar.business_days(start, market.dates[0])) - 1, 0)
    past = market.earlier(reach) if reach else market
    marks, ratios, paid = past.marks(share), share.ratios_by_day(past), share.paid_by_day(past)
    pay_days = {ex: max(one.pay, ex) for ex, one in share.paid(past)}
    life, vehicle, levels = Life(), Vehicle.new(terms), None

    for at in range(past.row(start), min(past.row(maturity) + 1, len(past.days))):
        day, row, price = past.dates[at], at - reach, marks.price[at : at + 1]
        now = np.array([one.seen_from(max(row, 0), past.days[at : at + 1]) for one in rollups])
        busy = paid[at] or ratios[at] != 1 or day in tests or day == maturity
        if np.isnan(now).any():
            if row > 0 and life.states and not busy:
                continue  # nothing happens today, so a later day can still be marked
            life.fault = rollups[int(np.isnan(now).argmax())].why(max(row, 0))
            break
        if levels is not None:
            if np.isnan(ratios[at]) or (busy and np.isnan(price[0])):
                life.fault = marks.why(at - int(np.isnan(ratios[at])))
                break
            vehicle.debts *= now / levels
            vehicle.shares *= ratios[at]
        ends = np.array([day == maturity])
        if paid[at] and levels is not None:
            dividend = vehicle.receive(paid[at : at + 1] / ratios[at], price)
            life.payments.append((day, pay_days[day], True, dividend[:, 0]))
            ends |= vehicle.cleared()
        if day in tests and not ends[0]:
            sold, ends = vehicle.test(price)
            life.payments.append((day, share.settles(past)[at].item(), False, sold[:, 0]))
        if ends[0]:
            life.end = row, vehicle.wind_up(price, ends)[:, 0]
            break
        levels = now
        if row >= 0:
            life.states[row] = vehicle.on(1)
    return life
