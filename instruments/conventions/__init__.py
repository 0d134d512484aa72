"""The market's conventions for dates, rates and rounding.

A user imports `Calendar` and `convert_rate` from `instruments`. The rest is not public.
"""

from instruments.conventions.calendar import Calendar as Calendar
from instruments.conventions.calendar import months_on as months_on
from instruments.conventions.compounding import Compounding as Compounding
from instruments.conventions.compounding import convert_rate as convert_rate
from instruments.conventions.compounding import growth as growth
from instruments.conventions.compounding import implied_rate as implied_rate
from instruments.conventions.rounding import round_half_away as round_half_away
