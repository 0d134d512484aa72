"""The market's conventions for dates, rates and rounding."""

from instruments.conventions.calendar import Calendar, months_on
from instruments.conventions.compounding import Compounding, convert_rate, growth, implied_rate
from instruments.conventions.rounding import round_half_away

__all__ = [
    "Calendar",
    "Compounding",
    "convert_rate",
    "growth",
    "implied_rate",
    "months_on",
    "round_half_away",
]
