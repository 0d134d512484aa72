"""An American bond option beside QuantLib, and paths from the three-factor model, in one run.

    python benchmarks/models.py

The option is a one-year call on R2030, struck on yield, that may be exercised on any business
day that it is cum, at that day's strike. QuantLib has no such contract, so it prices the bond with
and without an issuer's call on those days, on its Hull-White tree of 500 steps. Both sides have the
same flows, strikes, curve and parameters, and exercise is settled on the day. Each one's error is
measured against zarsim's tree of 8,000 steps. QuantLib's of 1,500 steps is printed to show that
both tend to the same value. Times are CPU time, the best of five, with the contract built already.
"""

from collections.abc import Callable
from datetime import date

import numpy as np
import QuantLib as ql  # noqa: N813
from measuring import allocated_megabytes, least_time

from instruments.arrays import years_between
from instruments.bonds import Bond
from instruments.conventions import Calendar
from instruments.curves import Curve
from instruments.models import HullWhite, ThreeFactor
from instruments.models.hull_white import TREE_STEPS
from instruments.models.payoffs import AmericanOption

DAY, EXPIRY, STRIKE = date(2024, 1, 15), date(2025, 1, 15), 0.1
REVERSION, SIGMA = 0.05, 0.012
TENORS, ZEROS = np.array([1.0, 2, 5, 10]), np.array([0.083, 0.086, 0.095, 0.105])
BOND, CURVE = Bond.government("R2030"), Curve.from_zeros(DAY, TENORS, ZEROS)
COUPONS = BOND.schedule.coupons[BOND.schedule.coupons > np.datetime64(DAY)]
# QuantLib's tree moves a call in the week before a coupon onto the coupon's date, so both sides
# leave out the days when the bond is ex.
DAYS = Calendar().business_days(DAY, EXPIRY)[1:]
DAYS = DAYS[BOND.period(DAYS).cum & ~np.isin(DAYS, COUPONS)]
STRIKES = BOND.price(STRIKE, DAYS).all_in


def with_zarsim() -> Callable[[int], float]:
    exercise, amounts = years_between(DAY, DAYS)[None], np.full(len(COUPONS), 50 * BOND.coupon)
    amounts[-1] += 100
    flows = years_between(DAY, COUPONS)[None], amounts[None], DAYS[:, None] < COUPONS
    option = AmericanOption(True, exercise, exercise, STRIKES, *flows)
    model = HullWhite(reversion=REVERSION, sigma=SIGMA)
    return lambda steps: float(model.tree(option, CURVE, steps)[0])


def with_quantlib() -> Callable[[int], float]:
    today = ql.Settings.instance().evaluationDate = ql.Date.from_date(DAY)
    nodes = [today, *(today + round(365 * tenor) for tenor in TENORS)]
    factors = [1.0, *np.exp(-TENORS * ZEROS)]
    curve = ql.YieldTermStructureHandle(ql.DiscountCurve(nodes, factors, ql.Actual365Fixed()))
    dates = [ql.Date.from_date(day) for day in BOND.schedule.coupons[-len(COUPONS) - 1 :].tolist()]
    calls = ql.CallabilitySchedule()
    for day, strike in zip(DAYS.tolist(), STRIKES.tolist(), strict=True):
        price = ql.BondPrice(strike, ql.BondPrice.Dirty)
        calls.append(ql.Callability(price, ql.Callability.Call, ql.Date.from_date(day)))
    terms = 0, 100, ql.Schedule(dates), [BOND.coupon], ql.Thirty360(ql.Thirty360.BondBasis)
    straight = ql.FixedRateBond(*terms, ql.Unadjusted)
    straight.setPricingEngine(ql.DiscountingBondEngine(curve))
    callable_bond = ql.CallableFixedRateBond(*terms, ql.Unadjusted, 100, dates[0], calls)
    model = ql.HullWhite(curve, REVERSION, SIGMA)

    def price(steps: int) -> float:
        callable_bond.setPricingEngine(ql.TreeCallableFixedRateBondEngine(model, steps))
        return float(straight.NPV() - callable_bond.NPV())

    return price


def american_option() -> None:
    ours, theirs = with_zarsim(), with_quantlib()
    truth = ours(8000)
    print(f"American call per R100: {truth:.5f}; QuantLib at 1,500 steps {theirs(1500):.5f}")
    allowed, their_time = abs(theirs(500) - truth), least_time(lambda: theirs(500), 5)
    print(f"  QuantLib,  500 steps  error {allowed:.5f}  {1e3 * their_time:7.1f} ms")
    steps = next(n for n in (TREE_STEPS, 500, 1000, 2000, 4000) if abs(ours(n) - truth) <= allowed)
    for count in sorted({TREE_STEPS, steps}):
        seconds = least_time(lambda count=count: ours(count), 5)
        remark = "at least as accurate; the target is 5" if count == steps else "the default"
        print(
            f"  zarsim,   {count:>4} steps  error {abs(ours(count) - truth):.5f}  "
            f"{1e3 * seconds:7.1f} ms  {their_time / seconds:.0f} times its rate ({remark})"
        )


def three_factor_paths() -> None:
    diffusion = [[0.011, 0, 0], [-0.006, 0.012, 0], [0.002, -0.008, 0.006]]
    model = ThreeFactor(np.diag([-0.02, -0.3, -1.2]), np.array(diffusion), np.ones(3))
    times, tenors = np.arange(1, 251) / 250, [0.25, 1, 2, 3, 5, 10, 20, 30]

    def simulate() -> None:
        model.simulate(CURVE, times, tenors, paths=10_000)

    seconds, peak = least_time(simulate, 3), allocated_megabytes(simulate)
    print("10,000 paths of 250 days from the three-factor model, each day's curve at 8 tenors:")
    print(f"  {seconds:.2f} s and {peak:.0f} MB of arrays at the peak (targets: 2 s and 500 MB)")


if __name__ == "__main__":
    american_option()
    three_factor_paths()
