"""What ``price bond`` and ``price carry`` share: the bond, its CPI, its yield and its dates."""

import sys
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from instruments.arrays import Floats
from instruments.bonds import Bond
from instruments.bonds.government import listings
from instruments.conventions import Calendar
from instruments.conventions.rounding import to_cents
from instruments.errors import InputError, suggestion
from instruments.settings import from_percent
from zarsim.terminal.arguments import business_day, date_option, rate_argument

if TYPE_CHECKING:  # a fixed-coupon bond should not wait for these to load
    from instruments.inflation import Linker
    from instruments.inflation.cpi import CpiIndex
    from market_replay import History

Code = Annotated[str, typer.Argument(metavar="CODE", help="The bond, such as R186 or I2038.")]
Coupon = Annotated[
    float | None, typer.Option(help="The coupon in percent, for a bond that is not built in.")
]
Maturity = Annotated[date | None, date_option("--maturity", "For a bond that is not built in.")]
Nominal = Annotated[int, typer.Option(help="Rand of nominal, for the consideration.")]
CpiFile = Annotated[
    Path | None, typer.Option("--cpi", help="A file of CPI by month, for a linker.")
]
BaseYear = Annotated[
    int | None, typer.Option(help="The year whose December is 100, if the file does not show it.")
]
BaseCpi = Annotated[
    float | None, typer.Option(help="The linker's base CPI, on the file's base, if not built in.")
]


def fixed_bond(
    code: str, coupon: float | None, maturity: date | None, *for_linkers: float | None
) -> Bond:
    if any(option is not None for option in for_linkers):
        raise InputError("--base-cpi and --base-year are for a linker, which also needs --cpi")
    if coupon is None and maturity is None:
        if _kind(code) == "cpi":
            raise InputError(f"{code} is inflation-linked; give a file of CPI with --cpi")
        return Bond.government(code.upper())
    return Bond(code, *_own_terms(coupon, maturity))


def linked_bond(
    code: str, coupon: float | None, maturity: date | None, base_cpi: float | None
) -> "Linker":
    from instruments.inflation import Linker

    if coupon is None and maturity is None:
        if _kind(code) != "cpi":
            raise InputError(f"{code} is not inflation-linked; leave out --cpi")
        return replace(Linker.government(code.upper()), base_cpi=base_cpi)
    return Linker(code, *_own_terms(coupon, maturity), base_cpi=base_cpi)


def read_cpi(path: Path, base: int | None) -> "CpiIndex":
    from instruments.inflation.cpi import CpiIndex

    series = cpi_history(path)["CPI"]
    return CpiIndex.of(series.days, series.values, base, series.where)


def cpi_history(path: Path) -> "History":
    from market_replay.readers import DataFile, read_history

    try:
        history = read_history(path)
    except InputError as error:
        try:  # a lone column under a heading such as "index" can only be CPI here
            history = read_history(DataFile(path, series="CPI"))
        except InputError:
            raise error from None
    if "CPI" not in history:
        raise InputError(f"{path.name} has no series CPI; give it the columns date and CPI")
    return history


def real_yield_argument(option: str, percent: float) -> float:
    """Unlike a nominal yield, a real one can be near zero, so that gets only a warning."""
    if not 0 < percent < 0.25:
        return rate_argument(option, percent)
    print(f"warning: {option} is in percent, so it is taken as {percent:g}%", file=sys.stderr)
    return from_percent(percent)


def settlement(trade: date | None, settle: date | None, lag: int) -> date:
    """The date that is named, or else t+`lag`."""
    if trade is not None:
        business_day("--trade", trade)
    if settle is None:
        if trade is None:
            raise InputError("give --trade or --settle")
        return Calendar().add_business_days(trade, lag)
    if trade is not None and settle < trade:
        raise InputError(f"--settle {settle} is before --trade {trade}")
    return business_day("--settle", settle)


def consideration(all_in: Floats, nominal: int) -> float:
    return to_cents(float(all_in) / 100 * nominal) / 100


def _kind(code: str) -> str:
    if code.upper() not in listings():
        hint = suggestion(code, listings()) or "; give its --coupon and --maturity"
        raise InputError(f"{code} is not a built-in bond{hint}")
    return listings()[code.upper()].kind


def _own_terms(coupon: float | None, maturity: date | None) -> tuple[float, date]:
    if coupon is None or maturity is None:
        raise InputError("a bond that is not built in needs both --coupon and --maturity")
    return rate_argument("--coupon", coupon), maturity
