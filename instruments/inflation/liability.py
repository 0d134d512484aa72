"""What a pension fund owes. A unit is the whole schedule, so the book that owes it holds -1."""

from dataclasses import dataclass
from datetime import date
from typing import ClassVar

import numpy as np

from instruments.arrays import Days, Floats, Ints, as_days, years_between
from instruments.conventions import months_on
from instruments.curves.named import NamedCurve
from instruments.errors import InputError
from instruments.inflation.contract import Indexed
from instruments.inflation.indexation import FEWEST_PATHS, Indexation, Rule, Scenarios
from instruments.inflation.outlook import Outlook
from instruments.inflation.published import published_cpi
from instruments.inflation.real_rates import real_curve
from instruments.market import Market
from instruments.marks import Marks
from instruments.rates.legs import note_if_fraction
from instruments.rates.liability import Liability
from instruments.rates.moves import Curves
from instruments.settings import Percent
from instruments.terms import Flow

_MOST_PATHS = 200_000
_CELLS = 1_000_000  # days times paths at a time, which bounds the memory


@dataclass(frozen=True)
class IndexedLiability(Indexed):
    """Payments that follow the reference CPI. Like a linker, it needs only the real curve."""

    kind: ClassVar[str] = "liability"
    table: ClassVar[str] = "indexed_liability"

    code: str
    base_date: date
    """The date in whose rand the amounts are stated."""
    dates: tuple[date, ...]
    """Each is paid on that day or the next business day, and indexed to the day it is paid."""
    amounts: tuple[float, ...]
    spread: Percent = 0.0
    """Over the real curve, continuous."""

    def __post_init__(self) -> None:
        real = self._real
        object.__setattr__(self, "dates", real.dates)
        object.__setattr__(self, "amounts", real.amounts)

    @property
    def _real(self) -> Liability:
        return Liability(self.code, self.dates, self.amounts, "real", self.spread)

    def curves(self, market: Market) -> dict[str, NamedCurve]:
        return {"real": real_curve(market)}

    def last_date(self, market: Market) -> date:
        return self._real.last_date(market)

    def fixing_dates(self, market: Market, row: int) -> Days:
        return np.append(as_days(self.base_date), market.days[row + 1 : row + 2])

    def worth(self, market: Market, curves: Curves, rows: Ints, outlook: Outlook) -> Floats:
        base = outlook.cpi.known(np.full(len(rows), as_days(self.base_date)), outlook.rows)
        ratio: Floats = outlook.spot[:, 0] / base * np.exp(outlook.surprise)
        return ratio * self._real.value(market, curves, rows)

    def why_unknown(self, market: Market, row: int) -> str:
        if as_days(self.base_date) > published_cpi(market).known_until[row]:
            return (
                f"{self.code} is stated in the rand of {self.base_date}, whose CPI is not out on "
                f"{market.dates[row]}; state it at an earlier base_date"
            )
        return super().why_unknown(market, row)

    def flows(self, market: Market) -> list[Flow]:
        cpi, pays = published_cpi(market), market.calendar.following(as_days(self.dates))
        amounts = cpi.fixing(pays) / cpi.fixing(self.base_date) * self.amounts
        return self.payments(market, pays, amounts, "liability_payment")


@dataclass(frozen=True)
class Annuity(Indexed):
    """Payments in arrears that rise once a year, by the reference CPI of each anniversary."""

    kind: ClassVar[str] = "liability"
    table: ClassVar[str] = "annuity"

    code: str
    start: date
    years: int
    amount: float
    """Rand in each payment of the first year."""
    payments_a_year: int = 12
    indexation: Rule = "full"
    floor: Percent | None = None
    cap: Percent | None = None
    paths: int = 2000
    """Every day is marked on the same random numbers, so their noise does not show as profit."""
    seed: int = 0

    def __post_init__(self) -> None:
        faults: list[str] = []
        try:
            Indexation(self.indexation, self.floor, self.cap)
        except InputError as error:
            faults += error.faults
        if not (self.years >= 1 and self.start.year + self.years <= 2099):
            faults.append("years must be at least 1, and end it by 2099")
        if self.payments_a_year not in (1, 2, 4, 12):
            faults.append("payments_a_year must be 1, 2, 4 or 12")
        if not 0 < self.amount < np.inf:
            faults.append("amount must be above zero; the book that owes it then holds -1")
        if not FEWEST_PATHS <= self.paths <= _MOST_PATHS or self.seed < 0:
            faults.append(
                f"paths must be from {FEWEST_PATHS} to {_MOST_PATHS:,}, and seed 0 or more"
            )
        if faults:
            raise InputError(*(f"{self.code}: {fault}" for fault in faults))

    @property
    def _rule(self) -> Indexation:
        return Indexation(self.indexation, self.floor, self.cap)

    @property
    def _increases(self) -> Ints:
        return np.arange(self.years * self.payments_a_year) // self.payments_a_year

    def pays(self, market: Market) -> Days:
        months = (1 + np.arange(len(self._increases))) * (12 // self.payments_a_year)
        return market.calendar.following(months_on(as_days(self.start), months))

    def last_date(self, market: Market) -> Days:
        return self.pays(market)[..., -1]

    def life(self, market: Market) -> Ints:
        rows = super().life(market)
        return rows[market.days[rows] >= as_days(self.start)]

    def fixing_dates(self, market: Market, row: int = 0) -> Days:
        return months_on(as_days(self.start), 12 * np.arange(self.years))

    def worth(self, market: Market, curves: Curves, rows: Ints, outlook: Outlook) -> Floats:
        value: Floats = self.simulated(market, rows, outlook)[0]
        return value

    def simulated(self, market: Market, rows: Ints, outlook: Outlook) -> Floats:
        """(2, days): the value, and its standard error."""
        pays, anniversaries = self.pays(market), self.fixing_dates(market)
        forwards = outlook.forward_cpi(anniversaries)
        worth = self.amount * outlook.nominal.discount_to(pays) * (pays > market.days[rows, None])
        known_until, found = outlook.cpi.known_until[outlook.rows], np.empty((2, len(rows)))
        # What is uncertain changes only at a release, so a month of days share their paths.
        for last in np.unique(known_until):
            fixed, paid = years_between(last, anniversaries), years_between(last, pays)
            scenarios = Scenarios.draw(
                self.model(market), fixed, paid, self._increases, self.paths, self.seed
            )
            month = np.flatnonzero(known_until == last)
            for some in np.array_split(month, 1 + len(month) * self.paths // _CELLS):
                found[:, some] = scenarios.value(self._rule, forwards[some], worth[some])
        return found

    def standard_error(self, market: Market, row: int) -> float:
        """That of its mark on one day, in rand."""
        rows = np.array([row])
        outlook = self.outlook(market, self.curves_on(market, rows), rows)
        return float(self.simulated(market, rows, outlook)[1, 0])

    def marks(self, market: Market) -> Marks:
        note_if_fraction(market, self.code, floor=self.floor, cap=self.cap)
        marks, first = super().marks(market), self.life(market)[:1]
        if len(first) and self.indexation != "full":
            market.note(
                f"{self.code} is marked by simulation on {self.paths:,} paths, with a standard "
                f"error of R{self.standard_error(market, first[0]):,.2f} on its first day."
            )
        return marks

    def flows(self, market: Market) -> list[Flow]:
        levels = self._rule.levels(published_cpi(market).fixing(self.fixing_dates(market)))
        amounts = self.amount * levels[self._increases]
        return self.payments(market, self.pays(market), amounts, "liability_payment")
