"""What every contract on CPI that is valued on curves shares."""

from abc import abstractmethod
from dataclasses import replace
from datetime import date

import numpy as np

from instruments.arrays import Days, Floats, Ints, as_days
from instruments.curves.named import NamedCurve
from instruments.curves.pillar import add_up
from instruments.errors import InputError
from instruments.inflation.model import JarrowYildirim
from instruments.inflation.outlook import Outlook, nominal_curve
from instruments.inflation.published import published_cpi
from instruments.inflation.real_rates import real_curve
from instruments.instrument import EVERY_DAY, Rows
from instruments.market import Market
from instruments.rates.moves import Curves
from instruments.rates.revaluation import CurveValued
from instruments.terms import Flow

_SURPRISE = 1e-6


class Indexed(CurveValued):
    """By default it is quoted at its value: rand for one unit."""

    @abstractmethod
    def worth(self, market: Market, curves: Curves, rows: Ints, outlook: Outlook) -> Floats:
        """Rand for one unit's flows after the days `rows`, with CPI as `outlook` has it."""

    @abstractmethod
    def fixing_dates(self, market: Market, row: int) -> Days:
        """The dates whose reference CPI it needs on that day."""

    def curves(self, market: Market) -> dict[str, NamedCurve]:
        return {"nominal": nominal_curve(market), "real": real_curve(market)}

    def outlook(self, market: Market, curves: Curves, rows: Ints) -> Outlook:
        return Outlook(curves["discount"], curves["real"], published_cpi(market), rows)

    def value(self, market: Market, curves: Curves, rows: Ints) -> Floats:
        return self.worth(market, curves, rows, self.outlook(market, curves, rows))

    def last_trade(self, market: Market) -> date | None:
        last: date = as_days(self.last_date(market)).max().item()
        return market.calendar.add_business_days(last, -1)

    def unit_price(
        self, market: Market, quotes: Floats, rows: Rows = EVERY_DAY, settle: Days | None = None
    ) -> Floats:
        return quotes

    def model(self, market: Market) -> JarrowYildirim:
        if not market.settings_of(JarrowYildirim):
            raise InputError(
                f"{self.code} is valued by the Jarrow-Yildirim model; add a [jarrow_yildirim] "
                "table, whose figures `zarsim calibrate jarrow-yildirim` estimates"
            )
        return market.setting(JarrowYildirim)

    def expected_ratio(self, market: Market, outlook: Outlook, starts: Days, ends: Days) -> Floats:
        """What CPI(end) / CPI(start), paid at its end, is worth then."""
        ratio = outlook.forward_cpi(ends) / outlook.forward_cpi(starts)
        until_start = outlook.horizon(starts)
        if not until_start.any():  # with its start fixed, no model is needed
            return ratio
        return ratio * self.model(market).convexity(until_start, outlook.horizon(ends))

    def cpi_delta(self, market: Market) -> Floats:
        """Rand that would move as CPI does, on each day."""
        rows, delta = self.life(market), np.zeros(len(market.days))
        if len(rows):
            curves = self.curves_on(market, rows)
            outlook = self.outlook(market, curves, rows)
            higher = self.worth(market, curves, rows, replace(outlook, surprise=_SURPRISE))
            delta[rows] = (higher - self.worth(market, curves, rows, outlook)) / _SURPRISE
        return delta

    def explain(self, market: Market) -> dict[str, Floats]:
        """The curves move with CPI held at yesterday's; inflation is what today's then adds."""
        parts = super().explain(market)
        if parts:
            rows = self.life(market)
            rows = rows[rows + 1 < len(market.days)]
            curves = self.curves_on(market, rows + 1)
            today = self.worth(market, curves, rows, self.outlook(market, curves, rows + 1))
            parts["inflation"] = np.zeros(len(market.days))
            parts["inflation"][rows + 1] = today - self.value(market, curves, rows)
        return parts

    def why_unknown(self, market: Market, row: int) -> str:
        cpi = published_cpi(market)
        dates = np.append(self.fixing_dates(market, row), [cpi.days[row], cpi.known_until[row]])
        missing = dates[(dates <= cpi.known_until[row]) & np.isnan(cpi.fixing(dates))]
        if not len(missing):
            return super().why_unknown(market, row)
        cause = cpi.index.why_missing(missing[0])
        return f"{self.code} cannot be valued on {market.dates[row]}: {cause}"

    def payments(self, market: Market, pays: Days, amounts: Floats, kind: str) -> list[Flow]:
        """Those that fall in the run. The last of all retires the position."""
        flows = []
        for at in np.flatnonzero((pays >= market.days[0]) & (pays <= market.days[-1])).tolist():
            pay, amount = pays[at].item(), float(amounts[at])
            why = self.why_unknown(market, max(market.row(pay) - 1, 0)) if np.isnan(amount) else ""
            flows.append(Flow(pay, pay, amount, kind, at == len(pays) - 1, why))
        return flows


def present_value(
    market: Market, curves: Curves, rows: Ints, pays: Days, amounts: Floats
) -> Floats:
    """Of the amounts that were still to be paid on the days `rows`."""
    unpaid = pays > market.days[rows, None]
    return add_up(np.where(unpaid, amounts * curves["discount"].discount_to(pays), 0.0))
