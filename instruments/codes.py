"""What a series' code says about its values."""

import re
from datetime import date

MONTHS = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")

_BOND = r"(?:R|I|RI)\d{3,4}"
_MONEY_MARKET = (
    r"REPO|PRIME|ZARONIA|OVERNIGHT|SABOR|JIBAR(?:\d+[MY])?|FRA\d+X\d+"
    r"|(?:SWAP|OIS|NCD|TB|TBILL)\d+[DWMY]?|(?:REALZC|REALSWAP|ZCIS|YOYIS)\d+Y"
)
_EXPIRY = rf"-({'|'.join(MONTHS)})(\d\d)"
_RATE = re.compile(rf"(?:{_BOND}|{_MONEY_MARKET})(?:{_EXPIRY})?")
_FUTURE = re.compile(rf"(.+){_EXPIRY}")


def is_rate(name: str) -> bool:
    """Whether the code itself says that a series is a yield, rate or volatility.

    Files give those in percent, and Python in fractions. A user's own code says nothing, so
    its values stay as typed until a run uses it as a rate.
    """
    code, _, field = name.partition(":")
    if field in ("", "bid", "offer"):
        return _RATE.fullmatch(code) is not None
    return field in ("yield", "rate", "vol", "skew", "smile", "vol_shift", "skew_shift")


def split_future(code: str) -> tuple[str, int, int] | None:
    """``ALSI-MAR20`` as ``("ALSI", 2020, 3)``; None if the code is not a future's."""
    match = _FUTURE.fullmatch(code)
    if match is None:
        return None
    year = int(match[3])
    return match[1], year + (1900 if year >= 80 else 2000), MONTHS.index(match[2]) + 1


def future_code(family: str, expiry: date) -> str:
    return f"{family}-{MONTHS[expiry.month - 1]}{expiry.year % 100:02d}"
