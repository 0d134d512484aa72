"""The codes of contracts that are dealt over the counter, such as ``SWAP5Y-2024-01-15@8.55``."""

import re
from dataclasses import dataclass
from datetime import date

from instruments.errors import InputError
from instruments.settings import from_percent

_CODE = re.compile(r"([A-Z]+[0-9A-Z]*)(?:-(\d{4}-\d\d-\d\d)(?:@(-?\d+(?:\.\d+)?))?)?")


@dataclass(frozen=True)
class Terms:
    """What a code says: its head, such as SWAP5Y, then perhaps a date, then perhaps a rate."""

    head: str
    day: date | None = None
    rate: float | None = None

    @staticmethod
    def read(code: str, heads: str) -> "Terms | None":
        """None unless the code's head matches the pattern `heads`."""
        match = _CODE.fullmatch(code)
        if match is None or not re.fullmatch(heads, match[1]):
            return None
        try:
            day = date.fromisoformat(match[2]) if match[2] else None
        except ValueError:
            raise InputError(f"{code}: {match[2]} is not a date") from None
        if day and not 1980 <= day.year <= 2099:
            raise InputError(f"{code} is dated in {day.year}; check the year")
        percent = float(match[3]) if match[3] else None
        if percent is not None and abs(percent) >= 100:
            raise InputError(f"{code} has a rate of {percent:g}%; give it in percent, like @8.55")
        return Terms(match[1], day, None if percent is None else from_percent(percent))

    @property
    def code(self) -> str:
        code = f"{self.head}-{self.day}" if self.day else self.head
        if self.rate is None:
            return code
        return code + f"@{round(self.rate * 100, 10) + 0.0:.10f}".rstrip("0").rstrip(".")
