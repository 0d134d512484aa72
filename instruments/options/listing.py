"""Options' codes and strikes, and what they need to know of their futures."""

import re

import numpy as np

from instruments.bonds import Bond
from instruments.errors import InputError
from instruments.future import Future
from instruments.market import Market
from instruments.rates.bond_future import BondFuture
from instruments.settings import from_percent

_OPTION = re.compile(r"(.+-[A-Z]{3}\d\d)-([CP])(\d+(?:\.\d+)?)")
_BASE_CONTRACTS = {"ALMI": "ALSI"}


def split_option(code: str) -> tuple[str, bool, float] | None:
    """``ALSI-MAR20-P45000`` as its future's code, whether it is a call, and the strike as typed."""
    match = _OPTION.fullmatch(code)
    return None if match is None else (match[1], match[2] == "C", float(match[3]))


def option_code(future: str, call: bool, typed_strike: float) -> str:
    strike = np.format_float_positional(typed_strike, precision=8, trim="-")
    return f"{future}-{'C' if call else 'P'}{strike}"


def strike_quote(future: Future, typed_strike: float) -> float:
    """A code's strike in the unit of the future's quote: a code gives a yield in percent."""
    return from_percent(typed_strike) if future.quoted_as_rate else typed_strike


def contract_value(future: Future, quote: float, market: Market) -> float:
    """Rand for one contract at this quote, which is the same on every day."""
    return float(future.unit_price(market, np.array([quote]), slice(0, 1))[0])


def contract_size(future: Future) -> float:
    """Rand for each unit of price: R10 for an ALSI point, R1,000 for a bond's R1 per R100."""
    # On an inflation-linked bond, a strike's price would move with the index ratio.
    if isinstance(future, BondFuture) and not isinstance(future.bond, Bond):
        raise InputError(f"there are no options on {future.family} futures")
    return future.size


def base_family(family: str) -> str:
    """The family whose volatility and margin class a mini shares."""
    return _BASE_CONTRACTS.get(family, family)


def base_contract(future: Future, market: Market) -> Future:
    base = market.instrument(future.code.replace(future.family, base_family(future.family), 1))
    assert isinstance(base, Future)
    return base
