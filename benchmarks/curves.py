"""A history of swap curves, built by zarsim and by QuantLib in one run.

    python benchmarks/curves.py

Both start from the same synthetic quotes on the same calendar, work out every schedule, and end
with each day's zero rates. QuantLib reuses its helpers from day to day, and is timed on runs of
consecutive days from across the history. Times are CPU time.
"""

import time
from datetime import date
from functools import partial

import numpy as np
import QuantLib as ql  # noqa: N813
from measuring import allocated_megabytes, least_time, process_megabytes

from instruments.arrays import Days, Floats
from instruments.conventions import Calendar
from instruments.curves import fit_curve

DAYS = 5_000
SAMPLE = (np.arange(0, DAYS, 500)[:, None] + np.arange(20)).ravel()
YEARS = np.array([0.5, 1, 2, 5, 10, 20])
TERMS = (
    {"OVERNIGHT": 0.0, "JIBAR1M": 1 / 12, "JIBAR3M": 0.25}
    | {f"FRA{start}X{start + 3}": (start + 3) / 6 for start in range(3, 18, 3)}
    | {f"SWAP{years}Y": float(years) for years in (*range(2, 11), 15, 20, 25)}
)
"""Twenty quotes, each with its place along the generated par curve."""
PEERS = {"raw": ql.PiecewiseLogLinearDiscount, "monotone_convex": ql.PiecewiseConvexMonotoneForward}


def synthetic_quotes() -> tuple[Days, dict[str, Floats]]:
    rng = np.random.default_rng(1)
    days = Calendar().business_days(date(2004, 1, 1), date(2025, 12, 31))[:DAYS]
    level, slope = np.cumsum(rng.normal(0, 0.0003, (2, DAYS)), axis=1)
    return days, {
        code: 0.09 + level + (slope - 0.015) * np.exp(-term / 4) + rng.normal(0, 0.0001, DAYS)
        for code, term in TERMS.items()
    }


def with_zarsim(days: Days, quotes: dict[str, Floats], method: str) -> Floats:
    return fit_curve(days, quotes, method).checked().zero(YEARS)


def with_quantlib(days: Days, quotes: dict[str, Floats], method: str) -> tuple[Floats, float]:
    """The sample's zero rates, and the seconds that they took."""
    calendar, count = ql.BespokeCalendar("ZA"), ql.Actual365Fixed()
    for weekday in (ql.Saturday, ql.Sunday):
        calendar.addWeekend(weekday)
    for holiday in Calendar().busdays.holidays.tolist():
        calendar.addHoliday(ql.Date.from_date(holiday))
    ql.Settings.instance().evaluationDate = ql.Date.from_date(days[0].item())
    roll = ql.ModifiedFollowing
    jibar = ql.IborIndex(
        "JIBAR", ql.Period("3M"), 0, ql.ZARCurrency(), calendar, roll, False, count
    )
    live = {code: ql.SimpleQuote(0.08) for code in quotes}

    def helper(code: str) -> ql.RateHelper:
        rate = ql.QuoteHandle(live[code])
        if code.startswith("SWAP"):
            term = ql.Period(code[4:])
            return ql.SwapRateHelper(rate, term, calendar, ql.Quarterly, roll, count, jibar)
        if code.startswith("FRA"):
            return ql.FraRateHelper(rate, int(code[3:].split("X")[0]), jibar)
        if code == "OVERNIGHT":
            return ql.DepositRateHelper(
                rate, ql.Period("1D"), 0, ql.NullCalendar(), roll, False, count
            )
        return ql.DepositRateHelper(rate, ql.Period(code[5:]), 0, calendar, roll, False, count)

    curve = PEERS[method](0, calendar, [helper(code) for code in quotes], count)
    zeros = []
    began = time.process_time()
    for row in SAMPLE:
        ql.Settings.instance().evaluationDate = ql.Date.from_date(days[row].item())
        for code, quote in live.items():
            quote.setValue(quotes[code][row])
        zeros.append([-np.log(curve.discount(float(years))) / years for years in YEARS])
    return np.array(zeros), time.process_time() - began


def main() -> None:
    days, quotes = synthetic_quotes()
    print(f"{DAYS:,} days of {len(quotes)} quotes")
    print("method           zarsim s  ms a day  QuantLib ms a day  ratio  peak MB  most apart, bp")
    for method in PEERS:
        ours = partial(with_zarsim, days, quotes, method)
        seconds, peak = least_time(ours, 1), allocated_megabytes(ours)
        theirs, peer_seconds = with_quantlib(days, quotes, method)
        each, peer = 1e3 * seconds / DAYS, 1e3 * peer_seconds / len(SAMPLE)
        apart = 1e4 * np.abs(ours()[SAMPLE] - theirs).max()
        print(
            f"{method:<16} {seconds:8.2f} {each:9.3f} {peer:18.2f} {peer / each:6.0f} "
            f"{peak:8.0f} {apart:15.6f}"
        )
    print("QuantLib's monotone convex is blended with a quadratic, so that curve differs a little.")
    print(f"The whole process, QuantLib included, peaked at {process_megabytes():.0f} MB.")


if __name__ == "__main__":
    main()
