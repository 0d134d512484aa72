"""A bond's coupon dates and books-closed dates."""

import re
from dataclasses import dataclass
from datetime import date
from functools import cache

import numpy as np

from instruments.arrays import ONE_DAY, Days, as_days
from instruments.errors import InputError

_FIRST_YEAR = 1960
# Coupon dates are a fixed day and month, so February always ends on the 28th.
_MONTH_ENDS = (31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)
_SWITCH = np.datetime64("2003-12-31"), np.datetime64("2004-02-29")


@dataclass(frozen=True)
class Schedule:
    coupons: Days
    """Every coupon date, unadjusted, up to and including maturity."""
    books_closed: Days
    """The date from which the bond is ex each of those coupons."""


@cache
def schedule(maturity: date, coupon_dates: tuple[str, ...], books_close_days: int) -> Schedule:
    """The dates of a bond that pays on two days a year, each written ``MM-DD``."""
    days = _parse(maturity, coupon_dates) if coupon_dates else _from_maturity(maturity)
    years = range(_FIRST_YEAR, maturity.year + 1)
    pairs = [
        (date(year, month, day), _month_before(year, month, day))
        for year in years
        for month, day in sorted(days)
        if (year, month) < (maturity.year, maturity.month)
    ]
    pairs.append((maturity, _month_before(maturity.year, maturity.month, maturity.day)))
    coupons, month_before = as_days([p[0] for p in pairs]), as_days([p[1] for p in pairs])
    last = np.concatenate([coupons[:1], coupons[:-1]])
    new_rule = (last > _SWITCH[0]) & (coupons > _SWITCH[1])
    return Schedule(coupons, np.where(new_rule, coupons - books_close_days * ONE_DAY, month_before))


def _same_day(month: int, day: int, other_month: int) -> int:
    """The day in another month that matches this one: a month's end matches a month's end."""
    end = _MONTH_ENDS[other_month - 1]
    return end if day >= _MONTH_ENDS[month - 1] else min(day, end)


def _from_maturity(maturity: date) -> list[tuple[int, int]]:
    months = maturity.month, (maturity.month + 5) % 12 + 1
    return [(month, _same_day(maturity.month, maturity.day, month)) for month in months]


def _month_before(year: int, month: int, day: int) -> date:
    before = (month - 2) % 12 + 1
    return date(year - (month == 1), before, _same_day(month, day, before))


def _parse(maturity: date, coupon_dates: tuple[str, ...]) -> list[tuple[int, int]]:
    matches = [re.fullmatch(r"(0[1-9]|1[0-2])-(\d\d)", text) for text in coupon_dates]
    days = [(int(match[1]), int(match[2])) for match in matches if match]
    valid = (
        len(days) == len(coupon_dates) == 2
        and abs(days[0][0] - days[1][0]) == 6
        and all(1 <= day <= _MONTH_ENDS[month - 1] for month, day in days)
        and (maturity.month, maturity.day) in days
    )
    if not valid:
        raise InputError(
            "coupon_dates must be two days six months apart, one of them the day of maturity, "
            'such as ["02-28", "08-31"]'
        )
    return days
