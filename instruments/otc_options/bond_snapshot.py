"""The mathematics of a bond option that is struck on yield (West 11.1)."""

from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

import numpy as np

from instruments.arrays import Days, Floats, as_days, years_between
from instruments.bonds import Bond
from instruments.bonds.carry import forward_price
from instruments.bonds.terms import BondTerms
from instruments.conventions import Calendar, Compounding
from instruments.curves import Curve
from instruments.curves.pillar import solve_exponent
from instruments.errors import InputError
from instruments.models import FlowOption, OptionQuote
from instruments.models.hull_white import TREE_STEPS
from instruments.models.model import Model
from instruments.models.payoffs import AmericanOption
from instruments.models.tree import roll_back
from instruments.options import black
from instruments.otc_options.snapshot import Snapshot


@dataclass(frozen=True)
class BondOptionTerms:
    """Exercise on any day deals the bond at the strike yield, for that day's own t+3."""

    bond: BondTerms
    expiry: date
    strike_yield: float
    call: bool
    """A call is the right to buy the bond, and gains when its yield falls."""
    american: bool = False

    def delivery(self, calendar: Calendar) -> date:
        return calendar.add_business_days(calendar.following(self.expiry), Bond.settlement_days)

    def on(
        self,
        days: object,
        yields: Floats | float,
        carry_rate: Floats | float,
        *,
        compounding: Compounding = "simple",
        discount: Floats | float | None = None,
        calendar: Calendar | None = None,
    ) -> "BondSnapshot":
        """The option on days up to its expiry, given the bond's yield and its carry rate.

        ``discount`` is the factor from delivery. Without it, the premium is for settlement at t+3
        and is discounted at the carry rate.
        """
        calendar, dates = calendar or Calendar(), np.atleast_1d(as_days(days))
        if (dates > as_days(self.expiry)).any():
            raise InputError(f"the option expired on {self.expiry}, before {dates.max()}")
        if self.delivery(calendar) >= self.bond.maturity:
            raise InputError(
                f"{self.bond.code} matures on {self.bond.maturity}, so an option that expires on"
                f" {self.expiry} has nothing to deliver"
            )
        spot, carry = (np.broadcast_to(each, dates.shape) for each in (yields, carry_rate))
        return BondSnapshot(self, calendar, dates, spot, carry, compounding, discount)


@dataclass(frozen=True, eq=False)
class BondSnapshot(Snapshot):
    """Prices are per R100 nominal."""

    terms: BondOptionTerms
    calendar: Calendar
    days: Days
    yields: Floats
    carry_rate: Floats
    compounding: Compounding
    given_discount: Floats | float | None

    @cached_property
    def delivery(self) -> Days:
        return as_days(self.terms.delivery(self.calendar))

    @cached_property
    def settles(self) -> Days:
        return self.calendar.add_business_days(self.days, Bond.settlement_days)

    @cached_property
    def spot(self) -> Floats:
        return self.terms.bond.period(self.settles).price(self.yields).all_in

    @cached_property
    def forward(self) -> Floats:
        """The all-in price, carried to delivery."""
        bond, legs = self.terms.bond, (self.spot, self.settles, self.delivery)
        return forward_price(
            bond.schedule, lambda _: 50 * bond.coupon, *legs, self.carry_rate, self.compounding
        )

    @cached_property
    def forward_yield(self) -> Floats:
        return self.terms.bond.period(self.delivery).solve(self.forward)

    @property
    def strike_price(self) -> float:
        """All-in, for exercise at expiry."""
        return float(self._strikes(self.delivery))

    @property
    def intrinsic(self) -> Floats:
        """What exercise on the day itself would gain, were it allowed."""
        gain = self.spot - self._strikes(self.settles)
        return np.maximum(gain if self.terms.call else -gain, 0.0)

    @property
    def discount(self) -> Floats:
        if self.given_discount is not None:
            return np.broadcast_to(self.given_discount, self.days.shape)
        return self._discount_to(self.delivery) / self._discount_to(self.settles)

    @cached_property
    def curve(self) -> Curve:
        """One flat forward rate until delivery and one after, which give both of its prices.

        So every model sees the bond at its own quote and carry, whatever its spread to a curve.
        """
        dates, amounts, closes = self._flows
        times, kept = self._years(dates), closes > self.delivery
        start, end = (self._years(day[..., None]) for day in (self.settles, self.delivery))
        coupons = amounts * (~kept & (closes > self.settles[:, None]))
        until = np.column_stack([coupons, self.forward]), np.hstack([times, end]) - start
        near = np.where(
            end > start, solve_exponent(*until, -self.spot)[:, None], self.carry_rate[:, None]
        )
        after = np.broadcast_to(amounts * kept, times.shape)
        far = solve_exponent(after, times - end, -self.forward)[:, None]
        # A coupon that is paid just after delivery, to the seller, is discounted as if before it.
        last = times[:, -1:]
        zeros = np.hstack([near, (near * end + far * (last - end)) / last])
        return Curve.from_zeros(self.days, np.hstack([end, last]), zeros)

    def by_formula(self, formula: str, volatility: Floats | float) -> Floats:
        """Black on all-in prices, or on clean ones.

        Early exercise is then valued on the Hull-White tree with no mean reversion, at the rate
        volatility that gives the forward price this volatility.
        """
        less, years = self._left_out(formula), years_between(self.days, self.terms.expiry)
        prices = self.forward - less, self.strike_price - less
        european = black(*prices, volatility, years, call=self.terms.call, discount=self.discount)
        if not self.terms.american:
            return european
        claim = self._american
        values = claim.amounts * claim.delivered[-1] * self.curve.discount(claim.times)
        duration = (values * (claim.times - claim.settle[:, -1:])).sum(axis=1) / values.sum(axis=1)
        sigma = volatility * prices[0] / self.forward / duration
        early = roll_back(claim, self.curve, 0.0, sigma[:, None], TREE_STEPS)
        return self._with_early_exercise(european, early)

    def by_model(self, model: Model) -> Floats:
        european = model.price(self._european, self.curve) * self._rebasing
        if not self.terms.american:
            return european
        return self._with_early_exercise(european, model.price(self._american, self.curve))

    def european(self) -> "BondSnapshot":
        return replace(self, terms=replace(self.terms, american=False))

    def per_rate_volatility(self, formula: str) -> Floats:
        slope = self.terms.bond.period(self.delivery).sensitivities(self.forward_yield).delta
        return -slope / (self.forward - self._left_out(formula))

    def volatilities(self, **one: Floats | float) -> dict[str, Floats]:
        """The forward's ``all_in``, ``clean`` and ``of_yield`` volatilities, from any one."""
        scales = {
            "all_in": self.per_rate_volatility("black"),
            "clean": self.per_rate_volatility("black_clean"),
            "of_yield": 1 / self.forward_yield,
        }
        if len(one) != 1 or not set(one) <= set(scales):
            raise InputError(f"give one volatility: {', '.join(scales)}")
        ((basis, given),) = one.items()
        return {name: given * scale / scales[basis] for name, scale in scales.items()}

    def quote(self, label: str, premium: float) -> OptionQuote:
        if self.terms.american:
            today = premium * float(self._discount_to(self.settles)[0])
            return OptionQuote(label, self._american, today, self.curve)
        return OptionQuote(label, self._european, premium / float(self._rebasing[0]), self.curve)

    def _left_out(self, formula: str) -> float:
        """What the formula takes off both prices."""
        if formula not in ("black", "black_clean"):
            raise InputError(f"a bond option's formula is black or black_clean, not {formula}")
        accrued = self.terms.bond.period(self.delivery).price(np.zeros(())).accrued
        return float(accrued) if formula == "black_clean" else 0.0

    def _with_early_exercise(self, european: Floats, today: Floats) -> Floats:
        early = today / self._discount_to(self.settles)
        return np.maximum(np.maximum(european, early), self.intrinsic)

    @property
    def _rebasing(self) -> Floats:
        return self.discount / self._discount_to(self.delivery)

    @cached_property
    def _flows(self) -> tuple[Days, Floats, Days]:
        """When each of the bond's remaining flows is paid, how much, and when its books close."""
        dates = self.terms.bond.schedule
        left = dates.coupons > self.settles.min()
        paid = np.append(dates.coupons[left], dates.coupons[-1])
        amounts = np.append(np.full(left.sum(), 50 * self.terms.bond.coupon), 100.0)
        closes = np.append(dates.books_closed[left], dates.coupons[-1])
        return self.calendar.following(paid), amounts, closes

    @cached_property
    def _european(self) -> FlowOption:
        return self._exercisable(np.atleast_1d(as_days(self.terms.expiry))).european()

    @cached_property
    def _american(self) -> AmericanOption:
        days = self.calendar.business_days(self.days.min().item(), self.terms.expiry)
        return self._exercisable(np.union1d(days, as_days(self.terms.expiry)))

    def _exercisable(self, days: Days) -> AmericanOption:
        settles = self.calendar.add_business_days(
            self.calendar.following(days), Bond.settlement_days
        )
        dates, amounts, closes = self._flows
        times = self._years(dates)
        return AmericanOption(
            self.terms.call,
            self._years(days),
            self._years(settles),
            self._strikes(settles),
            times,
            np.broadcast_to(amounts, times.shape),
            closes > settles[:, None],
        )

    def _strikes(self, settles: Days) -> Floats:
        return self.terms.bond.period(settles).price(np.asarray(self.terms.strike_yield)).all_in

    def _years(self, dates: Days) -> Floats:
        return years_between(self.days[:, None], dates)

    def _discount_to(self, dates: Days) -> Floats:
        return self.curve.discount_to(dates[..., None])[:, 0]


def from_benchmark(
    volatility: Floats | float, benchmark: BondSnapshot, other: BondSnapshot
) -> Floats:
    """The market's conversion of an all-in volatility: both forward yields are as volatile."""
    return other.volatilities(of_yield=benchmark.volatilities(all_in=volatility)["of_yield"])[
        "all_in"
    ]
