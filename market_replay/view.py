"""The market as a strategy sees it: up to the latest close, and no further."""

import math
from collections.abc import Callable
from datetime import date

import numpy as np

from instruments.arrays import Floats
from instruments.conventions import Calendar
from instruments.errors import InputError, suggestion
from instruments.instrument import Instrument
from instruments.market import Market, S, Study
from instruments.marks import Marks, Quotes, Source


class View:
    """Every answer is a number or a copy, so nothing in it leads on to a later day."""

    def __init__(self, market: Market, row: Callable[[], int]) -> None:
        self.__market, self.__row = market, row
        self.__pasts: dict[str, Floats] = {}

    @property
    def today(self) -> date:
        """The day of the latest close."""
        return self.__market.dates[self.__row()]

    @property
    def calendar(self) -> Calendar:
        return self.__market.calendar

    def instrument(self, code: str) -> Instrument:
        """The terms behind a code."""
        return self.__market.instrument(code)

    def front(self, family: str, roll_days: int = 0) -> str:
        """The code of the nearest future with more than `roll_days` business days to run."""
        market = self.__market
        return market.front(family, market.settlement(roll_days)[self.__row()].item()).code

    def has_futures(self, family: str) -> bool:
        return self.__market.has_futures(family)

    def has(self, code: str) -> bool:
        """Whether a series or instrument has a value today."""
        return not math.isnan(self.__today(code)[0])

    def quote(self, code: str) -> float:
        """Today's yield, rate or price. Where there is none the run stops, saying why."""
        value, found = self.__today(code)
        if math.isnan(value):
            raise InputError(found.why(self.__row()))
        return value

    def source(self, code: str) -> str:
        """quoted, stale, modelled or missing."""
        return Source(self.__today(code)[1].source[self.__row()]).name.lower()

    def history(self, code: str, days: int) -> Floats:
        """The values of the last `days` business days, oldest first and today's last.

        It reaches back before the run. A day with no value, stale ones aside, is NaN.
        """
        if days < 1:
            raise InputError(f"history needs at least one day, not {days}")
        market, row = self.__market, self.__row()
        past = self.__pasts.get(code)
        if past is None or len(past) - len(market.days) + row + 1 < days:
            reach = 0 if days <= row + 1 else 1 << (days - 1).bit_length()
            self.__today(code)
            before = market.earlier(reach) if reach else market
            past = self.__pasts[code] = _values(_look_up(before, code))
        end = len(past) - len(market.days) + row + 1
        return past[end - days : end].copy()

    def study(self, study: Study) -> Floats:
        """Today's row of figures that are worked out for all days at once."""
        market, row = self.__market, self.__row()
        figures = np.array(market.keep(study, lambda: study.over(market))[row])
        if np.isnan(figures).any() and (why := study.why(market, row)):
            raise InputError(why)
        return figures

    def settings_of(self, kind: type[S]) -> list[S]:
        """The run's settings of one kind."""
        return self.__market.settings_of(kind)

    def __today(self, code: str) -> tuple[float, Marks | Quotes]:
        found = _look_up(self.__market, code)
        return float(_values(found)[self.__row()]), found


def _look_up(market: Market, code: str) -> Marks | Quotes:
    def find() -> Marks | Quotes:
        instrument = market.find(code)
        if instrument is not None:
            return market.marks(instrument)
        if code not in market.names:
            raise InputError(f"{code} is not in the data{suggestion(code, market.names)}")
        return market.quotes(code)

    return market.keep(("view", code), find)


def _values(found: Marks | Quotes) -> Floats:
    return found.quote if isinstance(found, Marks) else found.values
