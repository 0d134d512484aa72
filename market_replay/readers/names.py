"""From what Excel, a vendor or a desk calls a series to its code."""

import re
from functools import lru_cache

from market_replay.readers.faults import shown
from market_replay.readers.sheet import Cell, text_of

SKIP = "skip"
_LONGEST = 100

# Excel takes R186 for an amount in rand, and shows 186, R 186, R186.00 or R 2 030,00.
_RAND_AMOUNT = re.compile(r"R? ?(\d{3}|[12][ ,.']?\d{3}|10)(?:[.,]00?)?")
_BLOOMBERG_SECTOR = re.compile(r" (?:INDEX|CURNCY|GOVT|CORP|COMDTY)$")
_VENDOR_NAMES = {
    re.compile(pattern): code
    for pattern, code in {
        r"(?:SASW|SWAPS?)(\d\d?)(?:Y|YR|YEARS?)?": r"SWAP\1Y",
        r"(\d\d?)(?:Y|YR|YEARS?)SWAPS?": r"SWAP\1Y",
        r"OIS(\d\d?[WMY])": r"OIS\1",
        r"FRA(\d\d?)X(\d\d?)": r"FRA\1X\2",
        r"(?:FRA)?(\d\d?)X(\d\d?)FRA": r"FRA\1X\2",
        r"JIBAR?(\d\d?)M(?:ONTHS?)?": r"JIBAR\1M",
        r"(\d\d?)M(?:ONTHS?)?JIBAR": r"JIBAR\1M",
        r"(?:SOUTHAFRICA|FTSEJSE|JSE)?TOP40(?:INDEX)?|JSET40|JTOPI|J200": "TOP40",
        r"(?:HEADLINE)?CPI(?:HEADLINE)?(?:INDEX)?": "CPI",
        r"(?:SARB)?(REPO|PRIME|ZARONIA)(?:RATE)?": r"\1",
        r"(I\d{4})": r"\1",
    }.items()
}
_LEVEL = re.compile(r"(?:TOP40|CPI|AL[SM]I(?:-[^:]*)?)(?::bid|:offer)?|.*:imr")
_FIELD_WORDS = {"BID": "bid", "OFFER": "offer", "ASK": "offer", "VOL": "vol", "IMR": "imr"}
_QUOTE_WORDS = ("MID", "YIELD", "YTM", "MTM", "CLOSE", "%")


def known_code(name: Cell) -> str | None:
    """The code, if this is a name for a bond, a benchmark rate, the Top 40 or CPI."""
    text = _BLOOMBERG_SECTOR.sub("", text_of(name).upper())
    if amount := _RAND_AMOUNT.fullmatch(text):
        return "R" + re.sub(r"\D", "", amount[1]).zfill(3)
    bare = re.sub(r"[ _/-]", "", text)
    for pattern, code in _VENDOR_NAMES.items():
        if found := pattern.fullmatch(bare):
            return found.expand(code)
    return None


def is_level(code: str) -> bool:
    """Whether the code itself says that a series is in points or rand, and so no rate."""
    return _LEVEL.fullmatch(code) is not None


def unfit_name(code: str) -> str | None:
    """Why this cannot be the name of a series, if it cannot."""
    if "\ufffd" in code:
        return "a name is in an unknown code page; save the file as CSV UTF-8"
    if len(code) > _LONGEST or not code.isprintable() or re.search(r"[<>]|\*\*", code):
        return f"{shown(code)} is not a code; write the code alone"
    return None


@lru_cache(maxsize=4096)
def code_of(name: Cell) -> str:
    """The code in capitals, and the field after any colon in small letters."""
    if len(text_of(name)) > _LONGEST:
        return text_of(name)
    text = re.sub(r" ?[(\[](?:%|PERCENT|PCT)[)\]]", "", text_of(name).upper())
    head, _, field = (part.strip() for part in text.partition(":"))
    if not field and (found := re.fullmatch(r"(.+?)[ _]+\(?([A-Z%]+)\)?", head)):
        if found[2] in _FIELD_WORDS:
            head, field = found.groups()
        elif found[2] in _QUOTE_WORDS:
            head = found[1]
    underlying, dash, contract = (part.strip() for part in head.partition("-"))
    if re.match(r"[A-Z]{3}\d\d", contract):
        code = (known_code(underlying) or underlying) + dash + _plain_strike(contract)
    else:
        code = known_code(head) or head
    return f"{code}:{_FIELD_WORDS.get(field, field.lower())}" if field else code


def _plain_strike(contract: str) -> str:
    """C9.150 and C9,15 are both C9.15."""
    found = re.fullmatch(r"(.+-[CP]\d+)[.,](\d*?)0*", contract)
    if not found or re.search(r",\d{3}$", contract):
        return contract
    return f"{found[1]}.{found[2]}".rstrip(".")
