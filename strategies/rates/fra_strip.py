"""Fixes the coming resets of floating debt with FRAs."""

from collections import defaultdict
from datetime import date
from functools import cache

from instruments.conventions import Calendar, months_on
from instruments.errors import InputError
from instruments.rates.fra import Fra, NewFra
from instruments.rates.legs import periods_between
from instruments.rates.notes import Floater
from simulator import Desk
from strategies.steps import Hedge, at_least, nearest_lots


class FraStrip(Hedge):
    """One FRA for each JIBAR reset of the books' notes and debt, dated to match it.

    A borrower pays the fixed rate, and a lender receives it.
    """

    months: int = 24
    """How far ahead resets are covered. A later one is dealt once it comes that near."""
    lot: int = 1

    def on_start(self, desk: Desk) -> None:
        at_least(1, months=self.months, lot=self.lot)
        self._found = False

    def on_close(self, desk: Desk) -> None:
        exposed = self._resets(desk)
        if desk.today == desk.end and not self._found:
            raise InputError("there is no [[debt]] or [[note]] on JIBAR3M in the books to hedge")
        if not self.is_due(desk):
            return
        covered: defaultdict[date, int] = defaultdict(int)
        for code, held in desk.positions(ordered=True).items():
            fra = desk.market.instrument(code)
            if isinstance(fra, Fra | NewFra) and isinstance(fra.start, date):
                covered[fra.start] += held
        # An order may fill tomorrow, and a FRA must be dealt before the day of its fixing.
        soonest = desk.market.calendar.add_business_days(desk.today, 2)
        for reset in sorted(exposed.keys() | covered.keys()):
            if soonest <= reset <= months_on(desk.today, self.months):
                wanted = nearest_lots(-self.ratio * exposed.get(reset, 0), self.lot)
                if self.strays(covered[reset], wanted):
                    desk.order(f"FRA-{reset}", wanted - covered[reset])

    def _resets(self, desk: Desk) -> dict[date, float]:
        """Rand lent for three months from each reset date; negative if owed."""
        lent: defaultdict[date, float] = defaultdict(float)
        for code, held in desk.positions(self.books(desk), ordered=True).items():
            loan = desk.market.instrument(code)
            if isinstance(loan, Floater) and loan.index == "JIBAR3M":
                self._found = True
                for reset, share in _shares(desk.market.calendar, loan.start, loan.maturity):
                    lent[reset] += held * share
        return lent


@cache
def _shares(calendar: Calendar, start: date, maturity: date) -> list[tuple[date, float]]:
    """Each reset, with its period's length over that of a FRA from the same day."""
    periods = periods_between(calendar, start, maturity, 3)
    shares = (periods.ends - periods.starts) / (
        calendar.add_months(periods.starts, 3) - periods.starts
    )
    return list(zip(periods.starts.tolist(), shares.tolist(), strict=True))
