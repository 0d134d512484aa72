"""Where volatility comes from when the data does not quote it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import ClassVar

from instruments.arrays import Floats
from instruments.errors import InputError
from instruments.future import Future
from instruments.market import Market
from instruments.settings import Percent, Settings

MOST_VOLATILITY = 3.0


@dataclass(frozen=True)
class Volatility(Settings):
    """The volatility of options on futures. A key is a family, ALSI, or an expiry, ALSI-MAR20."""

    table: ClassVar[str] = "volatility"

    at_the_money: Mapping[str, Percent] = field(default_factory=dict)
    """Used on days with no quoted volatility, in place of the estimate from history."""
    skew: Mapping[str, Percent] = field(default_factory=dict)
    """Added at a strike 10% below the future, and taken off at 10% above."""
    smile: Mapping[str, Percent] = field(default_factory=dict)
    """Added at strikes 10% either side of the future."""
    skew_from: date | None = None
    """Before this day the exchange marks every strike at the at-the-money volatility."""
    decay: float = 0.94
    """In the estimate from history, the weight of each day relative to the day after it."""
    implied_ratio: float = 1.0
    """Implied volatility as a multiple of that estimate."""
    model_gaps: bool = False
    """Whether the estimate also fills a gap in quoted volatility, which otherwise stops a run."""

    def __post_init__(self) -> None:
        faults = [
            fault
            for name, level in self.at_the_money.items()
            if (fault := volatility_fault(f"at_the_money for {name}", level))
        ]
        for table in ("skew", "smile"):
            faults += [
                f"{table} for {name} is {value:.0%}; a scenario gives it in volatility points (3), "
                "and Python as a fraction (0.03)"
                for name, value in getattr(self, table).items()
                if not abs(value) < 0.5
            ]
        if not 0 < self.decay < 1:
            faults.append(f"decay is {self.decay:g}; it must lie between 0 and 1, such as 0.94")
        if not 0 < self.implied_ratio <= 10:
            faults.append(f"implied_ratio is {self.implied_ratio:g}; give a multiple such as 1.2")
        if faults:
            raise InputError(*faults)


class VolatilityModel(Settings):
    """Settings that name a model of volatility, to use in place of the built-in estimate."""

    def at_the_money(self, future: Future, market: Market) -> Floats | None:
        """A volatility for each day, from data up to that day; None for a future it leaves out."""
        return None


def volatility_fault(what: str, level: float, least: float = 0.003) -> str:
    """What is wrong with a volatility, which is most often its unit; empty if nothing is."""
    if least <= level <= MOST_VOLATILITY:
        return ""
    return (
        f"{what} is {level * 100:g}%, outside {least:.1%} to {MOST_VOLATILITY:.0%}; files and the "
        "command line give volatility in percent (22.5), and Python as a fraction (0.225)"
    )
