"""Bond prices in arrays, beside QuantLib in the same run; and ``zarsim price bond``.

    python benchmarks/bond_prices.py

zarsim starts from trade dates, and its time includes t+3, the coupon period, books closing and
rounding. QuantLib is handed the settlement dates ready made. The target is 50 times its rate.
"""

import subprocess
import sys
import time
from datetime import date

import numpy as np
import QuantLib as ql  # noqa: N813
from measuring import least_times

from zarsim import Bond, Calendar

OURS, THEIRS = 1_000_000, 20_000


def quantlib_r186():
    dates = ql.MakeSchedule(ql.Date(21, 6, 2004), ql.Date(21, 12, 2026), ql.Period(ql.Semiannual))
    count = ql.ActualActual(ql.ActualActual.ISMA)
    ex_coupon = {"exCouponPeriod": ql.Period(10, ql.Days), "exCouponCalendar": ql.NullCalendar()}
    return ql.FixedRateBond(3, 100.0, dates, [0.105], count, ql.Unadjusted, **ex_coupon), count


def main():
    random, calendar, bond = np.random.default_rng(0), Calendar(), Bond.government("R186")
    trades = random.choice(calendar.business_days(date(2005, 1, 3), date(2026, 6, 1)), OURS)
    yields = random.uniform(0.06, 0.12, OURS)
    peer, count = quantlib_r186()
    settles = [
        ql.Date.from_date(day) for day in calendar.add_business_days(trades[:THEIRS], 3).tolist()
    ]
    pairs = list(zip(yields[:THEIRS].tolist(), settles, strict=True))

    def ours():
        return bond.price(yields, calendar.add_business_days(trades, 3)).all_in

    def theirs():
        return [peer.dirtyPrice(y, count, ql.Compounded, ql.Semiannual, day) for y, day in pairs]

    times = least_times({"zarsim": ours, "QuantLib": theirs}, 5)
    each = times["zarsim"] / OURS * 1e6, times["QuantLib"] / THEIRS * 1e6
    print(f"zarsim {each[0]:.3f} us a price, QuantLib {each[1]:.1f} us: {each[1] / each[0]:.0f} x")
    print(f"Largest difference per R100: {np.abs(ours()[:THEIRS] - theirs()).max():.6f}")

    waits = []
    for _ in range(5):
        began = time.perf_counter()
        words = ["price", "bond", "R186", "--yield", "7.5", "--trade", "2005-08-23"]
        subprocess.run([sys.executable, "-m", "zarsim", *words], check=True, capture_output=True)
        waits.append(time.perf_counter() - began)
    print(f"zarsim price bond, start to finish: {min(waits):.2f} s")


if __name__ == "__main__":
    main()
