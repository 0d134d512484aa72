"""Each kind of quote as a pillar."""

from collections.abc import Iterable, Mapping

import numpy as np
from numpy.typing import ArrayLike

from instruments.arrays import ONE_DAY, Days, Floats, as_days, years_between
from instruments.bonds import Bond
from instruments.bonds.terms import BondTerms
from instruments.conventions import Calendar
from instruments.curves.codes import EXAMPLES, Tenor, tenor_of
from instruments.curves.curve import Curve
from instruments.curves.pillar import Pillar, add_up
from instruments.curves.schedules import (
    OIS_PAYMENT_LAG,
    Periods,
    deposit_periods,
    fra_periods,
    ois_periods,
    swap_periods,
)
from instruments.errors import InputError, suggestion


def quote_pillars(
    days: object,
    quotes: Mapping[str, ArrayLike],
    calendar: Calendar | None = None,
    bonds: Iterable[BondTerms] = (),
    discount: Curve | None = None,
) -> list[Pillar]:
    """Pillars from rates and yields by code, each a number or one for each day (NaN if none).

    ``bonds`` gives the terms of any that are not built in. With ``discount``, JIBAR swaps are
    discounted on that curve, and the curve to be fitted only forecasts their fixings.
    """
    deals, calendar = np.atleast_1d(as_days(days)), calendar or Calendar()
    terms = {bond.code: bond for bond in bonds}
    tenors = {code: tenor_of(code) for code in quotes}

    def swap_times(months: int) -> Floats:
        return _after(
            0.0, years_between(deals[:, None], swap_periods(calendar, deals, months).ends)
        )

    # The swaps' dates are all on one quarterly grid, which is worked out once.
    longest = max((t.months for t in tenors.values() if t and t.kind == "swap"), default=0)
    grid = swap_times(longest - longest % 3)
    pillars = []
    for code, tenor in tenors.items():
        if np.size(quotes[code]) not in (1, len(deals)):
            raise InputError(f"{code} has {np.size(quotes[code])} quotes for {len(deals)} days")
        rates = np.broadcast_to(np.asarray(quotes[code], float).reshape(-1), deals.shape)
        if tenor is None:
            pillar = bond_pillar(terms.get(code) or _government(code), deals, rates, calendar)
        elif tenor.kind == "swap":
            on_grid = tenor.months % 3 == 0
            times = grid[:, : tenor.months // 3 + 1] if on_grid else swap_times(tenor.months)
            pillar = _swap(code, times, rates, discount)
        else:
            periods = _periods(tenor, deals, calendar)
            if tenor.kind == "ois":
                pillar = _ois(code, deals, periods, rates)
            else:
                pillar = _loan(code, deals, periods, rates, discounted=tenor.kind == "bill")
        pillars.append(pillar)
    return pillars


def bond_pillar(bond: BondTerms, days: Days, yields: Floats, calendar: Calendar) -> Pillar:
    """A bond bought for t+3 at the unrounded price of its yield, per R100."""
    settle = calendar.add_business_days(days, Bond.settlement_days)
    with np.errstate(all="ignore"):
        price = bond.period(settle).unrounded(yields)
    dates = bond.schedule
    last = len(dates.coupons) - 1
    following = np.searchsorted(dates.coupons, settle, side="right")
    most = last - following[np.isfinite(price)].min(initial=last)
    number = following[:, None] + np.arange(most + 1)
    coupon = np.minimum(number, last)
    cum = (number <= last) & (settle[:, None] < dates.books_closed[coupon])
    amounts = 50 * bond.coupon * cum + 100.0 * (number == last)
    paid = calendar.following(dates.coupons)[coupon]
    return Pillar.from_flows(bond.code, days, paid, amounts, price, settle)


def not_a_quote(code: str, bonds: Iterable[str] = ()) -> InputError:
    hint = suggestion(code, [*EXAMPLES, *bonds])
    return InputError(
        f"{code} cannot be a curve's quote, which is a fixed-coupon bond or has a code like "
        f"{', '.join(EXAMPLES)}{hint}"
    )


def _government(code: str) -> BondTerms:
    try:
        return Bond.government(code)
    except InputError:
        raise not_a_quote(code) from None


def _periods(tenor: Tenor, deals: Days, calendar: Calendar) -> Periods:
    if tenor.days:
        # An overnight rate runs for one day, whether or not the next is a business day.
        ends = deals[:, None] + tenor.days * ONE_DAY
        ends = ends if tenor.kind == "overnight" else calendar.following(ends)
        return Periods(deals[:, None], ends, calendar.add_business_days(ends, OIS_PAYMENT_LAG))
    if tenor.kind == "fra":
        return fra_periods(calendar, deals, tenor.start, tenor.months)
    return (ois_periods if tenor.kind == "ois" else deposit_periods)(calendar, deals, tenor.months)


def _loan(code: str, deals: Days, periods: Periods, rates: Floats, discounted: bool) -> Pillar:
    """One period of simple interest; a Treasury bill's is taken off at the start."""
    interest = rates[:, None] * periods.years
    par = np.ones_like(interest)
    amounts = [interest - par, par] if discounted else [-par, par + interest]
    years = years_between(deals[:, None], np.hstack([periods.starts, periods.ends]))
    return Pillar(code, years, np.hstack(amounts))


def _swap(code: str, times: Floats, rates: Floats, discount: Curve | None) -> Pillar:
    fixed = rates[:, None] * np.diff(times)
    if discount is None:
        # On its own curve the floating leg is worth par, which leaves a bond priced at par.
        fixed[:, -1] += 1
        return Pillar(code, times, _after(-1.0, fixed))
    factors = discount.discount(times[:, 1:])
    amounts = _after(add_up(factors * (1 + fixed)), -factors)
    return Pillar(code, np.zeros_like(times), amounts, (_after(0.0, times[:, :-1]), times))


def _ois(code: str, deals: Days, periods: Periods, rates: Floats) -> Pillar:
    """Each period swaps a rand grown at the fixed rate for a rand grown at the overnight rate."""
    starts, ends, pays = (
        years_between(deals[:, None], dates)
        for dates in (periods.starts, periods.ends, periods.pays)
    )
    fixed, never = 1 + rates[:, None] * periods.years, np.zeros_like(starts)
    accrual = np.hstack([never, starts]), np.hstack([never, ends])
    return Pillar(code, np.hstack([pays, pays]), np.hstack([fixed, never - 1]), accrual)


def _after(first: Floats | float, rest: Floats) -> Floats:
    return np.column_stack([np.broadcast_to(first, len(rest)), rest])
