"""A scenario's ``[[curve]]`` tables."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import ClassVar

from instruments.arrays import BASIS_POINT
from instruments.curves.fitting import check_method
from instruments.errors import InputError, suggestion
from instruments.instrument import Instrument
from instruments.market import Market, MarkModel
from instruments.marks import Quotes
from instruments.settings import Percent

STANDARD = ("swap", "zaronia", "bond")
"""The curves that every run has, whether or not its scenario names them."""


@dataclass(frozen=True)
class CurveSettings(MarkModel):
    """A named curve: which quotes it is built from, how, and which bonds it marks."""

    table: ClassVar[str] = "curve"
    repeats: ClassVar[bool] = True

    name: str
    quotes: tuple[str, ...] = ()
    """Codes. A standard curve with none takes all those of its kind in the data."""
    method: str = "raw"
    interpolator: str = "minimalist"
    """For ``perfect_fit`` and ``best_decency``."""
    tolerance: Percent = 2 * BASIS_POINT
    """The most by which ``best_decency`` may miss a quote."""
    weights: Mapping[str, float] = field(default_factory=dict, hash=False)
    """For ``nss``, by code; 1 where not given."""
    discount: str = ""
    """The curve on which JIBAR swaps are discounted, if not on this one."""
    extrapolate_years: float | None = None
    """How far beyond its longest quote it may be used; by default, as far again."""
    marks: tuple[str, ...] | bool = ()
    """The bonds that it marks on days with no quote, or true for all."""
    spreads: Mapping[str, Percent] = field(default_factory=dict, hash=False)
    """A bond's spread over the curve, continuous, until it is first quoted."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "quotes", tuple(self.quotes))
        object.__setattr__(self, "method", self.method.replace("-", "_"))
        codes = self.quotes or tuple(self.weights)
        check_method(self.method, self.interpolator, self.tolerance, self.weights, codes)
        if faults := self._faults():
            raise InputError(*faults)

    def _faults(self) -> list[str]:
        faults = []
        if not self.quotes and self.name not in STANDARD:
            faults.append(
                f"name is {self.name}, so list its quotes; "
                f"only {', '.join(STANDARD)} find their own" + suggestion(self.name, STANDARD)
            )
        twice = sorted({code for code in self.quotes if self.quotes.count(code) > 1})
        faults += [f"quotes lists {code} twice" for code in twice]
        if self.weights and self.method != "nss":
            faults.append(f'weights are for method = "nss", and do nothing for {self.method}')
        if self.extrapolate_years is not None and not self.extrapolate_years >= 0:
            faults.append("extrapolate_years must be zero or more")
        faults += [
            f"spreads: {code} is {spread:.0%}; a scenario gives it in percent (1.25)"
            for code, spread in self.spreads.items()
            if not abs(spread) < 0.5
        ]
        return faults

    def check(self, market: Market) -> None:
        from instruments.curves.selection import check_quotes  # which needs this class

        for name in (self.name, self.discount or self.name):
            curve_settings(market, name)
        check_quotes(market, self)

    def fill(self, instrument: Instrument, market: Market, quotes: Quotes) -> Quotes:
        from instruments.curves.marking import mark_from_curve  # which needs this class

        return mark_from_curve(self, instrument, market, quotes)


def curve_settings(market: Market, name: str) -> CurveSettings:
    """The scenario's table of that name, or a standard curve's defaults."""
    given = market.settings_of(CurveSettings)
    named = [settings for settings in given if settings.name == name]
    if len(named) > 1:
        raise InputError(f"{len(named)} [[curve]] tables are named {name}; give each its own name")
    if not named and name not in STANDARD:
        hint = suggestion(name, [*STANDARD, *(settings.name for settings in given)])
        raise InputError(f"there is no curve named {name}{hint or '; add a [[curve]] table'}")
    return named[0] if named else CurveSettings(name)
