"""South African business days."""

from dataclasses import dataclass
from datetime import date
from functools import cache
from typing import Any, ClassVar, Literal, TypeVar

import numpy as np

from instruments.arrays import ONE_DAY, ONE_MONTH, Bools, Days, Ints, as_days, span_of
from instruments.errors import InputError
from instruments.settings import Settings

When = TypeVar("When", date, Days)

YEARS = range(1980, 2101)
# The market shut for the local elections, a day that the holidays package lacks.
_ALSO_SHUT = (date(2000, 12, 5),)


@dataclass(frozen=True)
class Calendar(Settings):
    """Weekdays less public holidays, with a user's own changes.

    Each method takes one ``date`` or an array of dates, and answers in kind.
    """

    table: ClassVar[str] = "calendar"

    add_holidays: tuple[date, ...] = ()
    remove_holidays: tuple[date, ...] = ()

    def __post_init__(self) -> None:
        for name in ("add_holidays", "remove_holidays"):
            object.__setattr__(self, name, tuple(as_days(getattr(self, name)).tolist()))
        for day in self.remove_holidays:
            if day in self.add_holidays:
                raise InputError(f"{day} is in both add_holidays and remove_holidays")
            if day not in _public_holidays() or day.weekday() > 4:
                raise InputError(f"remove_holidays: {day} is not a weekday holiday")

    @property
    def busdays(self) -> np.busdaycalendar:
        """This calendar for NumPy's ``busday`` functions."""
        return _busdays(self.add_holidays, self.remove_holidays)

    def is_business_day(self, day: date | Days) -> Bools:
        return np.is_busday(as_days(day), busdaycal=self.busdays)

    def why_shut(self, day: date) -> str:
        """'a Saturday' or 'a holiday (Youth Day)', for a message."""
        if day.weekday() > 4:
            return "a Saturday" if day.weekday() == 5 else "a Sunday"
        name = _public_holidays().get(day)
        return f"a holiday ({name})" if name else "a holiday"

    def business_days(self, start: date, end: date) -> Days:
        """Every business day from `start` to `end`, both included."""
        days = as_days(start) + np.arange((end - start).days + 1) * ONE_DAY
        return days[self.is_business_day(days)]

    def following(self, day: When) -> When:
        return self._offset(day, 0, "following")

    def preceding(self, day: When) -> When:
        return self._offset(day, 0, "preceding")

    def modified_following(self, day: When) -> When:
        """The next business day, unless that is in the next month: then the one before."""
        return self._offset(day, 0, "modifiedfollowing")

    def add_business_days(self, day: When, count: int | Ints) -> When:
        """t+`count`. From a day when the market is shut, t+1 is the next business day."""
        backwards = np.all(np.asarray(count) <= 0)
        return self._offset(day, count, "following" if backwards else "preceding")

    def add_months(self, day: When, months: int | Ints) -> When:
        """The market's "n months on": modified following."""
        return self.modified_following(months_on(day, months))

    def _offset(
        self,
        day: When,
        count: int | Ints,
        roll: Literal["following", "preceding", "modifiedfollowing"],
    ) -> When:
        days = as_days(day)
        days, places = (span_of(days) if isinstance(count, int) else None) or (days, None)
        moved = np.busday_offset(days, count, roll=roll, busdaycal=self.busdays)
        return _in_kind(day, moved if places is None else moved.take(places))


def months_on(day: When, months: int | Ints) -> When:
    """The same day of the month, or the month's last, with no regard for holidays."""
    days = as_days(day)
    month = days.astype("datetime64[M]")
    target = month + np.asarray(months).astype("timedelta64[M]")
    last = as_days(target + ONE_MONTH) - ONE_DAY
    return _in_kind(day, np.minimum(as_days(target) + (days - as_days(month)), last))


def _in_kind(given: When, result: Any) -> When:
    answer: When = result.item() if isinstance(given, date) and result.ndim == 0 else result
    return answer


@cache
def _public_holidays() -> dict[date, str]:
    import holidays

    published = holidays.country_holidays("ZA", years=YEARS)
    return dict.fromkeys(_ALSO_SHUT, "Local government elections") | dict(published)


@cache
def _busdays(add: tuple[date, ...], remove: tuple[date, ...]) -> np.busdaycalendar:
    shut = (_public_holidays().keys() | add) - set(remove)
    return np.busdaycalendar(holidays=as_days(sorted(shut)))
