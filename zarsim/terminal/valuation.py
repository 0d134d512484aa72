"""What the commands that value a contract on a day's curves share."""

import math
from typing import Annotated, Any

import typer

from instruments.conventions.rounding import to_cents
from instruments.curves import CurveSettings
from instruments.errors import InputError
from instruments.instrument import Instrument
from instruments.marks import Source
from instruments.rates import Swap
from instruments.rates.dealing import NewDeal
from instruments.rates.fra import Fra
from instruments.rates.legs import FloatingLeg
from instruments.rates.revaluation import CurveValued
from instruments.risk import KEY_NAMES
from market_replay.replay import Replay
from zarsim.terminal.arguments import rate_argument
from zarsim.terminal.markets import caveats

Nominal = Annotated[int, typer.Option("--nominal", help="In rand; negative for the other side.")]
Discount = Annotated[
    str | None, typer.Option(help="The curve that discounts JIBAR contracts, such as zaronia.")
]


def discounting(curve: str | None) -> list[CurveSettings]:
    """The settings that ``--discount`` stands for."""
    return [CurveSettings("swap", discount=curve)] if curve else []


def contract_of(market: Replay, code: str, kind: str, example: str) -> Instrument:
    found = market.defined.get(code) or market.instrument(code.upper())
    if found.kind != kind:
        raise InputError(f"{found.code} is a {found.kind}; this command takes one like {example}")
    return found


def _dealt(market: Replay, contract: Instrument, rate: float | None) -> Instrument:
    """The contract itself, or the one that a deal in its code strikes at `rate` or the mark."""
    last = contract.last_trade(market)
    if isinstance(contract, NewDeal):
        if last and market.dates[0] > last:
            raise InputError(
                f"{contract.code} has started, so it needs its rate, as in {contract.code}@8.5"
            )
        return contract.strike(market, 0, quote_of(market, contract) if rate is None else rate)
    if rate is not None:
        raise InputError(f"{contract.code} has its own rate, so leave out --rate")
    return contract


def quote_of(market: Replay, instrument: Instrument) -> float:
    marks = market.marks(instrument)
    if isinstance(instrument, CurveValued) and not len(instrument.life(market)):
        raise InputError(f"{instrument.code} has made its last payment by {market.dates[0]}")
    if math.isnan(marks.price[0]):
        raise InputError(marks.why(0) + ("" if market.names else "; give quotes with --data"))
    return float(marks.quote[0])


def valuation(market: Replay, contract: Instrument, quantity: int, quote: str) -> dict[str, Any]:
    """Its value and risk in rand, with its quote in percent under the key `quote`, if any."""
    marked, marks = quote_of(market, contract), market.marks(contract)
    figures: dict[str, Any] = {"code": contract.code, "date": market.dates[0]}
    figures |= {quote: 100 * marked, "price": 100 * marks.price[0]} if quote else {}
    key_rates = quantity * market.key_rates(contract)[0]
    figures |= {"nominal": quantity} if quote else {}
    figures |= {
        "value": rand(quantity * marks.price[0]),
        "rand_per_point": rand(key_rates.sum()),
        "source": Source(marks.source[0]).name.lower(),
    }
    figures |= caveats(market)
    figures["key_rates"] = [
        {"tenor": name, "rand_per_point": rand(risk)}
        for name, risk in zip(KEY_NAMES, key_rates, strict=True)
    ]
    if isinstance(contract, FloatingLeg):
        figures["periods"] = _periods(market, contract)
    return figures


def fixed_for_floating(
    market: Replay, contract: Instrument, percent: float | None, nominal: int, quote: str
) -> dict[str, Any]:
    """A FRA or swap, struck at `percent` or the mark if its code gives no rate."""
    struck = _dealt(market, contract, None if percent is None else rate_argument("--rate", percent))
    assert isinstance(struck, Fra | Swap)
    terms = {"code": struck.code, "fixed_rate": 100 * struck.rate}
    return terms | valuation(market, struck, nominal, quote)


def rand(amount: float) -> float:
    return to_cents(float(amount)) / 100


def _periods(market: Replay, contract: FloatingLeg) -> list[dict[str, Any]]:
    """Those still to be paid, each with its floating rate: fixed already, or forecast."""
    periods, rates = contract.periods(market), 100 * contract.floating_rates(market, 0)
    return [
        {"start": start, "end": end, "pay": pay, "floating_rate": rate}
        for start, end, pay, rate in zip(
            periods.starts, periods.ends, periods.pays, rates, strict=True
        )
        if pay > market.days[0]
    ]
