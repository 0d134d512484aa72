"""History laid on a run's business days."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import date

import numpy as np

from instruments.arrays import Days, Floats, as_days
from instruments.codes import is_rate
from instruments.discovery import subclasses
from instruments.errors import InputError, suggestion
from instruments.instrument import Instrument
from instruments.market import Market, Release
from instruments.marks import Quotes, Source
from instruments.settings import Settings
from market_replay.history import History, Series

STALE_DAYS = 5


class Replay(Market):
    """The market of a run. Rows on holidays are left out, and a quote lasts a limited time."""

    def __init__(
        self,
        history: History,
        start: date,
        end: date,
        settings: Iterable[Settings] = (),
        instruments: Iterable[Instrument] = (),
        stale_days: int | Mapping[str, int] = STALE_DAYS,
    ) -> None:
        super().__init__(start, end, settings, instruments)
        self.history = history
        self.used: set[str] = set()
        """The series of the data that the run has read."""
        by_name = stale_days if isinstance(stale_days, Mapping) else {"default": stale_days}
        self.stale_days = {"default": STALE_DAYS, **by_name}
        bids = (name.removesuffix(":bid") for name in history if name.endswith(":bid"))
        self._names = frozenset(history) | {code for code in bids if f"{code}:offer" in history}

    @property
    def names(self) -> frozenset[str]:
        return self._names

    def observations(self, name: str, *, rate: bool = False) -> tuple[Days, Floats]:
        series = self._series(name, rate)
        return series.days, series.values

    def where(self, name: str, index: int) -> str:
        return self._series(name, False).where(index)

    def quotes(self, name: str, *, rate: bool = False, stale_days: float | None = None) -> Quotes:
        if stale_days is None:
            stale_days = self.stale_days.get(name, self.stale_days["default"])
        key = ("quotes", name, rate, stale_days)
        return self.keep(key, lambda: self._lay_out(name, self._series(name, rate), stale_days))

    def earlier(self, days: int) -> "Replay":
        def begin_sooner() -> Replay:
            start = self.calendar.add_business_days(self.dates[0], -days)
            end, defined = self.dates[-1], self.defined.values()
            past = _Past(self.history, start, end, self.settings, defined, self.stale_days)
            past.used = self.used
            return past

        return self.keep(("earlier", days), begin_sooner)

    def _series(self, name: str, rate: bool) -> Series:
        """The series of that name, with the mid of the bid and offer where it has no value."""

        def read(field: str) -> Series:
            series = self.history.get(name + field, _NOTHING)
            return _as_rate(name + field, series) if rate and not is_rate(name) else series

        def with_mids() -> Series:
            own, bid, offer = read(""), read(":bid"), read(":offer")
            if not (len(bid.days) and len(offer.days)):
                return own
            both, in_bid, in_offer = np.intersect1d(bid.days, offer.days, return_indices=True)
            mids = np.round((bid.values[in_bid] + offer.values[in_offer]) / 2, 12)
            days, first = np.unique(np.concatenate([own.days, both]), return_index=True)
            values = np.concatenate([own.values, mids])[first]
            if len(own.days) or bid.lines is None:
                return Series(days, values, own.origin or bid.origin)
            return Series(days, values, bid.origin, lines=bid.lines[in_bid])

        if name not in self._names:
            return _NOTHING
        self.used |= {name, f"{name}:bid", f"{name}:offer"} & self.history.keys()
        return self.keep(("series", name, rate), with_mids)

    def _lay_out(self, name: str, series: Series, limit: float) -> Quotes:
        releases = [kind for kind in self._releases() if kind.covers(name)]
        if releases and len(series.days):
            known = self.setting(releases[0]).known_from(name, series.days, self)
            usable, limit = np.arange(len(known)), math.inf
        else:
            usable = np.flatnonzero(self.calendar.is_business_day(series.days))
            known = series.days[usable]
        latest = np.searchsorted(known, self.days, side="right") - 1
        values = np.full(len(self.days), np.nan)
        source = np.full(len(self.days), Source.MISSING, dtype=np.int8)
        if len(known):
            # A day's age is the count of business days since its quote.
            place = np.searchsorted(self.days, known)
            last_before = int(np.searchsorted(known, self.days[0])) - 1
            if last_before >= 0:
                busdays = self.calendar.busdays
                place[last_before] = np.busday_count(
                    self.days[0], known[last_before], busdaycal=busdays
                )
            age = np.arange(len(self.days)) - place[latest]
            found = (latest >= 0) & (age <= limit)
            values[found] = series.values[usable[latest[found]]]
            source[found] = np.where((age[found] > 0) & (not releases), Source.STALE, Source.QUOTED)
        values.flags.writeable = False

        def why(row: int) -> str:
            day = self.dates[row]
            if not len(known):
                hint = suggestion(name, self._names - {name})
                return f"the data has no series {name}, which is needed on {day}{hint}"
            if latest[row] < 0:
                where = series.where(usable[0])
                return f"{where}: {name} begins on {known[0]}, but is needed on {day}"
            where, last = series.where(usable[latest[row]]), known[latest[row]]
            state = "ends" if latest[row] == len(known) - 1 else "has a gap after its quote"
            return (
                f"{where}: {name} {state} on {last}, but is needed on {day}, more than "
                f"{limit:g} business days later; add the data, end the run sooner or raise "
                "stale_days"
            )

        return Quotes(values, source, why)

    def _releases(self) -> list[type[Release]]:
        return self.keep("releases", lambda: subclasses(Release, "instruments"))


class _Past(Replay):
    """A market that reaches back before a run, perhaps to before a funding rate begins."""

    def rate(self, rate: float | str) -> Floats:
        return self.quotes(rate, rate=True).values if isinstance(rate, str) else super().rate(rate)


_NOTHING = Series(as_days([]), np.empty(0))


def _as_rate(name: str, series: Series) -> Series:
    """A series that is used as a rate, though its code does not say that it is one."""
    if series.as_typed:
        if np.all((series.values > 0.02) & (series.values < 0.25)):
            value = series.values[0]
            raise InputError(
                f"{series.where(0)}: {name} is {value:g}; rates are in percent, "
                f"so write {value * 100:g}"
            )
        series = replace(series, values=np.round(series.values / 100, 14), as_typed=False)
    for index in np.flatnonzero(np.abs(series.values) >= 1)[:1]:
        raise InputError(
            f"{series.where(index)}: {name} is {series.values[index]:.0%} on {series.days[index]}; "
            "rates are in percent in a file, and fractions in a DataFrame"
        )
    return series
