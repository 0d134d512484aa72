"""The Bond Exchange's pricing formula, on one value or arrays. Prices are per R100 nominal."""

from dataclasses import dataclass

import numpy as np

from instruments.arrays import BASIS_POINT, DAYS_IN_YEAR, Bools, Days, Floats, Ints, span_of
from instruments.bonds.schedule import Schedule
from instruments.conventions import round_half_away

PRICE_DECIMALS = 5
YIELD_DECIMALS = 7  # five decimals of a percent


@dataclass(frozen=True)
class BondPrice:
    """Rounded as the exchange rounds them: the all-in price is the sum of the other two."""

    all_in: Floats
    clean: Floats
    accrued: Floats
    """Negative while the bond is ex."""


@dataclass(frozen=True)
class Sensitivities:
    """How the unrounded all-in price per R100 moves with the yield, taken as a fraction."""

    delta: Floats
    gamma: Floats
    speed: Floats
    duration: Floats
    """Macaulay's, in years."""
    modified_duration: Floats
    convexity: Floats
    rand_per_point: Floats
    """Rand gained on R1m nominal when the yield falls by one basis point."""


@dataclass(frozen=True)
class Period:
    """Where settlement dates fall in a bond's schedule. From maturity on, prices are NaN."""

    payment: float
    """Each half-yearly coupon."""
    cum: Bools
    later_coupons: Ints
    """How many follow the next one."""
    broken: Floats
    """Half-years to the next coupon."""
    accrued: Floats

    @classmethod
    def of(cls, dates: Schedule, coupon: float, settle: Days) -> "Period":
        if span := span_of(np.asarray(settle)):
            each, places = cls.of(dates, coupon, span[0]), span[1]
            columns = (each.cum, each.later_coupons, each.broken, each.accrued)
            return cls(each.payment, *(column.take(places) for column in columns))  # type: ignore[arg-type]
        final = len(dates.coupons) - 1
        following = np.searchsorted(dates.coupons, settle, side="right")
        alive = (following <= final) & (following > 0)
        following = np.clip(following, 1, final)
        to_next = np.where(alive, (dates.coupons[following] - settle).astype(np.float64), np.nan)
        length = (dates.coupons[following] - dates.coupons[following - 1]).astype(np.float64)
        cum = settle < dates.books_closed[following]  # ex from the books-closed date itself
        broken = to_next / np.where(following == final, DAYS_IN_YEAR / 2, length)
        accrued = 100 * coupon * (cum * length - to_next) / DAYS_IN_YEAR
        return cls(50 * coupon, cum, final - following, broken, accrued)

    def unrounded(self, yields: Floats) -> Floats:
        """The all-in price before rounding."""
        half = np.where(yields == 0, 1e-200, yields / 2)  # the annuity's limit, with no branch
        log_growth = np.log1p(half)
        shrink = np.expm1(-self.later_coupons * log_growth)
        at_next = self.payment * (self.cum - shrink / half) + 100 * (1 + shrink)
        # In its last period a bond is a money-market instrument, with simple interest.
        last = self.later_coupons == 0
        growth = np.where(last, 1 + self.broken * half, np.exp(self.broken * log_growth))
        price: Floats = at_next / growth
        return price

    def price(self, yields: Floats) -> BondPrice:
        clean = round_half_away(self.unrounded(yields) - self.accrued, PRICE_DECIMALS)
        accrued = round_half_away(self.accrued, PRICE_DECIMALS)
        return BondPrice(round_half_away(clean + accrued, PRICE_DECIMALS), clean, accrued)

    def solve(self, all_in: Floats) -> Floats:
        """The unrounded yield of an all-in price; NaN where there is none."""
        with np.errstate(all="ignore"):
            # The price's logarithm is convex and almost straight in the continuous rate, so
            # Newton's method closes in from anywhere. Each answer stops on its own, which
            # keeps it the same in any batch.
            target = np.log(all_in)
            rate = np.zeros(np.broadcast(all_in, self.broken).shape)
            moving = np.ones(rate.shape, dtype=bool)
            for _ in range(60):
                here = np.log(self.unrounded(2 * np.expm1(rate)))
                slope = (np.log(self.unrounded(2 * np.expm1(rate + 1e-6))) - here) / 1e-6
                step = np.clip((target - here) / slope, -1, 1)
                rate = np.where(moving, rate + step, rate)
                moving &= np.abs(step) > 1e-11
                if not moving.any():
                    break
            return np.where(moving, np.nan, 2 * np.expm1(rate))[()]

    def discounted_flows(self, yields: Floats) -> tuple[Floats, Floats]:
        """Each remaining flow's time in half-years and its present value, along a last axis."""
        count = np.arange(int(np.max(self.later_coupons, initial=0)) + 1)
        later = np.asarray(self.later_coupons)[..., None]
        paid = np.where(count == 0, np.asarray(self.cum)[..., None], count <= later)
        flows = self.payment * paid + 100.0 * (count == later)
        halves = np.asarray(self.broken)[..., None] + count
        half = np.asarray(yields)[..., None] / 2
        growth = np.where(later == 0, 1 + halves * half, np.exp(halves * np.log1p(half)))
        return halves, np.divide(flows, growth, out=0 * growth, where=flows != 0)

    def sensitivities(self, yields: Floats) -> Sensitivities:
        halves, term = self.discounted_flows(yields)
        last = self.later_coupons == 0
        price = self.unrounded(yields)
        simple = self.broken / (2 + self.broken * yields)
        derivatives = []
        for order, factorial in enumerate((1, 2, 6)):
            term = term * (halves + order)
            # A running sum, since NumPy's pairwise one varies with the longest bond of a batch.
            compound = np.cumsum(term, axis=-1)[..., -1] / (2 + yields) ** (order + 1)
            size = np.where(last, factorial * price * simple ** (order + 1), compound)[()]
            derivatives.append(size * (-1) ** (order + 1))
        delta, gamma, speed = derivatives
        return Sensitivities(
            delta=delta,
            gamma=gamma,
            speed=speed,
            duration=-(1 + yields / 2) * delta / price,
            modified_duration=-delta / price,
            convexity=gamma / price,
            rand_per_point=-delta / 100 * 1e6 * BASIS_POINT,
        )
