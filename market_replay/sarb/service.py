"""The SARB's web service, asked a year at a time."""

import http.client
import math
import re
import time
import urllib.error
import urllib.request
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

from instruments.errors import InputError, suggestion
from market_replay.readers.dates import parse_date
from market_replay.readers.faults import shown
from market_replay.readers.files import sarb_reply
from market_replay.readers.names import code_of

ADDRESS = "https://custom.resbank.co.za/SarbWebApi/WebIndicators/Shared/GetTimeseriesObservations"
CODES = {
    "REPO": "MMRD002A",
    "PRIME": "MMRD000A",
    "JIBAR3M": "MMRD403A",
    "ZARONIA": "MMRD855A",
    "R2030": "MMRD708A",
    "R209": "MMRD709A",
}
_REPLY_BYTES = 10_000_000
"""A year of daily values is about 100 kB."""
_PASSING = (408, 425, 429, 500, 502, 503, 504)
"""The HTTP statuses after which it is worth asking again."""


def sarb_code(request: str) -> tuple[str, str]:
    """Our code and the SARB's, from ``REPO`` or from ``USDZAR=EXCX135D``."""
    name, equals, code = request.partition("=")
    name = code_of(name)
    if name == "CPI":
        raise InputError(
            "the SARB's CPI is seasonally adjusted, and would misprice inflation-linked bonds; "
            "use Stats SA's table of the headline index, which zarsim reads as it is"
        )
    if not equals and name in CODES:
        return name, CODES[name]
    if not re.fullmatch(r"[A-Z]\w*", name, re.ASCII) or not re.fullmatch(r"[A-Za-z0-9]+", code):
        raise InputError(
            f"{request} is not one of {', '.join(CODES)}; "
            f"for another series write NAME=CODE, with the SARB's code{suggestion(name, CODES)}"
        )
    return name, code.upper()


@dataclass(frozen=True)
class Service:
    url: str = ADDRESS
    timeout: float = 30
    """Seconds for one reply."""
    retries: int = 3
    pause: float = 1
    """Seconds before the first retry; each later one waits twice as long."""

    def __post_init__(self) -> None:
        if not re.fullmatch(
            r"https?://[\w-]+(?:\.[\w-]+)*(?::\d{1,5})?(?:/[!-~]*)?", self.url, re.A
        ):
            raise InputError(f"{self.url!r} is not an address like https://host/path")
        if not 0 < self.timeout <= 3600 or self.retries < 0:
            raise InputError("the time-out must be up to 3600 seconds, and retries 0 or more")

    def observations(self, code: str, start: date, end: date) -> dict[date, float]:
        """One page. A null is a day with no value."""
        url = f"{self.url.rstrip('/')}/{code}/{start}/{end}"
        found: dict[date, float] = {}
        for period, value in sarb_reply(url, self._get(url)).rows[1:]:
            day = parse_date(period)
            if not isinstance(day, date):
                raise InputError(f"{url}: the reply has {shown(period)} for a date")
            if value == "" or not start <= day <= end:
                continue
            if not isinstance(value, float) or not math.isfinite(value):
                raise InputError(f"{url}: the reply has {shown(value)} for the value on {day}")
            if found.setdefault(day, value) != value:
                raise InputError(f"{url}: the reply has both {found[day]} and {value} on {day}")
        return found

    def _get(self, url: str) -> bytes:
        for attempt in range(self.retries + 1):
            if attempt:
                time.sleep(min(self.pause * 2 ** min(attempt - 1, 10), 60))
            try:
                return self._get_once(url)
            except urllib.error.HTTPError as error:
                error.close()
                cause = f"HTTP status {error.code}"
                if error.code not in _PASSING:
                    break
            except (OSError, http.client.HTTPException) as error:
                reason = error.reason if isinstance(error, urllib.error.URLError) else error
                late = isinstance(reason, TimeoutError)
                cause = f"no reply within {self.timeout:g} seconds" if late else str(reason)
        tries = f", after {attempt + 1} tries" if attempt else ""
        raise ConnectionError(f"{url}: {cause}{tries}")

    def _get_once(self, url: str) -> bytes:
        deadline = time.monotonic() + self.timeout
        headers = {"Accept": "application/json", "User-Agent": "zarsim"}
        content = bytearray()
        request = urllib.request.Request(url, headers=headers)
        with urllib.request.urlopen(request, timeout=self.timeout) as reply:
            # The socket's own time-out never fires on a reply that trickles.
            while part := reply.read1(65_536):
                content += part
                if time.monotonic() > deadline:
                    raise TimeoutError
                if len(content) > _REPLY_BYTES:
                    raise InputError(f"{url}: the reply is over {_REPLY_BYTES / 1e6:g} MB")
            if reply.length:
                raise ConnectionError("the reply was cut short")
        return bytes(content)


def pages(start: date, end: date) -> Iterator[tuple[date, date]]:
    for year in range(start.year, end.year + 1):
        yield max(start, date(year, 1, 1)), min(end, date(year, 12, 31))
