"""Dates and rates from the command line."""

import math
from datetime import date
from typing import Any

import typer

from instruments.conventions import Calendar
from instruments.errors import InputError
from instruments.settings import from_percent


def date_option(name: str, help_text: str) -> Any:
    """An option that takes a date: ``Annotated[date, date_option("--trade", "...")]``."""
    return typer.Option(name, parser=_parse_date, metavar="YYYY-MM-DD", help=help_text)


def _parse_date(text: str) -> date:
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise typer.BadParameter(f"{text} is not a date; write it like 2024-06-21") from None


def rate_argument(option: str, percent: float) -> float:
    """A nominal yield or rate from the command line, as a fraction."""
    if not math.isfinite(percent) or abs(percent) >= 100:
        raise InputError(f"{option} is {percent:g}; give a rate in percent, such as 9.85")
    if 0 < percent < 0.25:
        raise InputError(
            f"{option} is {percent:g}; rates are in percent, so write {percent * 100:g}"
        )
    return from_percent(percent)


def business_day(option: str, day: date) -> date:
    calendar = Calendar()
    if not calendar.is_business_day(day):
        raise InputError(
            f"{option} {day} is {calendar.why_shut(day)}; "
            f"the next business day is {calendar.following(day)}"
        )
    return day
