"""The market as an instrument sees it: arrays over a run's days."""

from abc import ABC, abstractmethod
from bisect import bisect_left
from collections.abc import Callable, Hashable, Iterable
from datetime import date
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from instruments.arrays import Days, Floats
from instruments.conventions import Calendar
from instruments.discovery import subclasses
from instruments.errors import InputError, suggestion
from instruments.marks import Marks, Quotes
from instruments.risk import Risk
from instruments.settings import Rate, Settings

if TYPE_CHECKING:
    from instruments.instrument import Instrument

T = TypeVar("T")
S = TypeVar("S", bound=Settings)


class Market(ABC):
    """A run's days, settings and instruments. Whatever is worked out from them is kept."""

    def __init__(
        self,
        start: date,
        end: date,
        settings: Iterable[Settings] = (),
        instruments: Iterable["Instrument"] = (),
    ) -> None:
        self.settings = tuple(settings)
        self.defined = {instrument.code: instrument for instrument in instruments}
        """The user's own instruments, which take the place of built-in ones."""
        self.consulted: dict[type[Settings], Settings] = {}
        """The settings, given or default, that the run has used."""
        self.notes: dict[str, None] = {}
        """Warnings and assumptions for the report, in order, each once."""
        self.calendar = self.setting(Calendar)
        self.days: Days = self.calendar.business_days(start, end)
        self.dates: list[date] = self.days.tolist()
        self._instruments = dict(self.defined)
        self._fronts: dict[str, tuple[date, date, Instrument]] = {}
        self._kept: dict[Hashable, Any] = {}

    # Data. `rate=True` says that a series is a rate, even if its code does not.

    @property
    @abstractmethod
    def names(self) -> frozenset[str]:
        """The series in the data, with the mids of those that have only a bid and an offer."""

    @abstractmethod
    def observations(self, name: str, *, rate: bool = False) -> tuple[Days, Floats]:
        """A series as the data dates it, before and after the run too; empty if it is absent.

        The caller must see to it that no row uses a later day's value.
        """

    @abstractmethod
    def where(self, name: str, index: int) -> str:
        """The file and line of one of a series' `observations`, for a message."""

    @abstractmethod
    def quotes(self, name: str, *, rate: bool = False, stale_days: float | None = None) -> Quotes:
        """A series on the run's days, carried forward for the run's or the given `stale_days`."""

    @abstractmethod
    def earlier(self, days: int) -> "Market":
        """This market begun exactly `days` business days sooner, for estimates from the past."""

    def rate(self, rate: Rate) -> Floats:
        """A fixed rate or a named series of rates, which must cover every day."""
        if isinstance(rate, str):
            return self.quotes(rate, rate=True).required()
        return np.full(len(self.days), float(rate))

    # Days

    def row(self, day: date) -> int:
        """The row of `day` or the next business day; the number of days if that is past the end."""
        return bisect_left(self.dates, day)

    def settlement(self, lag: int) -> Days:
        """t+`lag` for each day."""
        return self.keep(("t+", lag), lambda: self.calendar.add_business_days(self.days, lag))

    # Settings

    def setting(self, kind: type[S]) -> S:
        """The settings of this kind that the run was given, or the defaults."""
        if kind not in self.consulted:
            given = self.settings_of(kind)
            if len(given) > 1:
                raise InputError(f"{kind.__name__} is given {len(given)} times; give it once")
            self.consulted[kind] = given[0] if given else kind()
        found = self.consulted[kind]
        assert isinstance(found, kind)
        return found

    def settings_of(self, kind: type[S]) -> list[S]:
        """All the given settings of this kind, for tables that repeat."""
        return [given for given in self.settings if isinstance(given, kind)]

    def note(self, text: str) -> None:
        """Put a warning or an assumption in the report."""
        self.notes[text] = None

    # Instruments

    def instrument(self, code: str) -> "Instrument":
        found = self.find(code)
        if found is None:
            known = [name for kind in _kinds() for name in kind.known_codes(self)]
            hint = suggestion(code, [*self.defined, *known])
            if code in self.names or not hint:
                hint = "; give a bond a [[bond]] table, or list a share under [equities] shares"
            raise InputError(f"{code} is not a known instrument{hint}")
        return found

    def find(self, code: str) -> "Instrument | None":
        if code not in self._instruments:
            parsed = (kind.parse(code, self) for kind in _kinds())
            found = next((instrument for instrument in parsed if instrument is not None), None)
            if found is None:
                return None
            self._instruments[code] = found
        return self._instruments[code]

    def front(self, family: str, day: date) -> "Instrument":
        """The first contract of a family of futures that expires after `day`."""
        if family in self._fronts:  # a rolled position asks every day
            since, until, known = self._fronts[family]
            if since <= day < until:
                return known
        for kind in _kinds():
            contract = kind.front(family, day, self)
            if contract is not None:
                self._fronts[family] = day, contract.expiry(self) or day, contract
                return contract
        raise InputError(f"there are no futures on {family}; name a family such as ALSI or R186")

    def has_futures(self, family: str) -> bool:
        return any(kind.front(family, self.dates[0], self) for kind in _kinds())

    def admit(self, contract: "Instrument") -> "Instrument":
        """Make a contract that a deal has struck known by its code."""
        return self._instruments.setdefault(contract.code, contract)

    def marks(self, instrument: "Instrument") -> Marks:
        return self.keep(("marks", instrument.code), lambda: instrument.marks(self))

    def risk(self, instrument: "Instrument") -> Risk:
        return self.keep(("risk", instrument.code), lambda: instrument.risk(self))

    def key_rates(self, instrument: "Instrument") -> Floats:
        return self.keep(("key rates", instrument.code), lambda: instrument.key_rates(self))

    def keep(self, key: Hashable, work: Callable[[], T]) -> T:
        """Do `work` the first time that `key` is asked for, and keep the answer."""
        if key not in self._kept:
            self._kept[key] = work()
        answer: T = self._kept[key]
        return answer


class MarkModel(Settings):
    """Settings that name a curve or model to mark instruments on days with no quote."""

    def fill(self, instrument: "Instrument", market: Market, quotes: Quotes) -> Quotes:
        """`quotes`, filled in if this instrument is one that these settings mark."""
        return quotes


class Release(Settings):
    """Settings for series, such as CPI, that become known after the date that they bear."""

    @classmethod
    def covers(cls, name: str) -> bool:
        return False

    def known_from(self, name: str, days: Days, market: Market) -> Days:
        """The day on which the observation of each of `days` was published."""
        return days


class Study(ABC):
    """Figures that are worked out for all days at once, and shown to a strategy a day at a time.

    A subclass is a frozen dataclass. Row i may depend only on data up to day i.
    """

    @abstractmethod
    def over(self, market: Market) -> Floats:
        """An array with a row for each of the market's days."""

    def why(self, market: Market, row: int) -> str:
        """A message that stops the run on a row that has a NaN; nothing lets the NaN through."""
        return ""


def _kinds() -> list[type["Instrument"]]:
    from instruments.instrument import Instrument

    return subclasses(Instrument, "instruments")  # type: ignore[type-abstract]
