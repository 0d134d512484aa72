"""Dividends, splits and rights issues from a user's file."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any, ClassVar

from instruments.conventions import Calendar
from instruments.equity.actions import Action, ActionSource, Dividend, RightsIssue, Split
from instruments.equity.settings import Unit
from instruments.equity.share import share_of
from instruments.errors import InputError, suggestion
from instruments.market import Market
from market_replay.readers import Column, DataFile, Row, read_table

__all__ = ["CorporateActions"]

_COLUMNS = (
    Column("share", "code", aliases=("code", "instrument", "ticker")),
    Column("action", required=False, aliases=("kind", "type", "classification")),
    Column("last_day_to_trade", "date", required=False, aliases=("ldt", "ldt date")),
    Column("ex_date", "date", required=False, aliases=("ex", "ex dividend date")),
    Column("pay", "date", required=False, aliases=("pay date", "pay day", "payment date")),
    Column("declared", "date", required=False, aliases=("declaration date",)),
    Column("amount", "number", required=False, aliases=("dividend",)),
    Column("new", "number", required=False),
    Column("old", "number", required=False),
    Column("price", "number", required=False),
    Column("closes", "date", required=False),
    Column("letter", "code", required=False),
)
_DIVIDEND = ("pay", "amount"), ("declared",)
_KINDS: dict[str, tuple[type[Action], tuple[str, ...], tuple[str, ...]]] = {
    **dict.fromkeys(
        ("dividend", "interim", "final", "special", "forecast"), (Dividend, *_DIVIDEND)
    ),
    "split": (Split, ("new",), ("old",)),
    "rights": (RightsIssue, ("new", "price", "closes"), ("old", "letter")),
}
"""By the word in the file: the action, the columns that it needs, and those that it may have."""


@dataclass(frozen=True)
class CorporateActions(ActionSource):
    table: ClassVar[str] = "corporate_actions"
    repeats: ClassVar[bool] = True

    file: Path | DataFile
    amounts: Unit | None = None
    """The unit of its dividends and subscription prices; by default that of each share's prices."""

    def __post_init__(self) -> None:
        if self.amounts not in (None, "rand", "cents"):
            raise InputError(f'amounts is "{self.amounts}"; use "rand" or "cents"')
        if self.amounts == "cents" and getattr(self.file, "cents", None) == "to-rand":
            raise InputError('amounts is "cents", but its file is already read as rand')

    def by_share(self, market: Market) -> Mapping[str, Sequence[Action]]:
        return market.keep(("corporate actions", id(self)), lambda: self._for_shares(market))

    @cached_property
    def _read(self) -> dict[str, list[Action]]:
        actions: dict[str, list[Action]] = defaultdict(list)
        lines: dict[tuple[str, Action], int] = {}
        faults = []
        for row in read_table(self.file, *_COLUMNS, check=_objections):
            action = _action(row)
            first = lines.setdefault((row["share"], action), row.line)
            if first != row.line:
                faults.append(f"{row.where}: this repeats line {first}; remove one")
            actions[row["share"]].append(action)
        if faults:
            raise InputError(*faults)
        return dict(actions)

    def _for_shares(self, market: Market) -> dict[str, list[Action]]:
        actions = {}
        for code, listed in self._read.items():
            if share := share_of(market, code):
                scale = 1.0
                if self.amounts is not None:
                    scale = (0.01 if self.amounts == "cents" else 1) / share.rand_per_quote(market)
                actions[code] = [_scaled(action, scale) for action in listed]
        if unused := sorted(self._read.keys() - actions.keys()):
            market.note(
                f"The corporate actions of {', '.join(unused)} are not used: no share of the "
                "scenario has that code."
            )
        return actions


def _scaled(action: Action, scale: float) -> Action:
    if scale == 1 or isinstance(action, Split):
        return action
    if isinstance(action, Dividend):
        return replace(action, amount=round(action.amount * scale, 10))
    return replace(action, price=round(action.price * scale, 10))


def _objections(row: Row) -> Iterable[str]:
    try:
        _action(row)
    except InputError as error:
        return error.faults
    return ()


def _action(row: Row) -> Action:
    word = (row["action"] or "dividend").lower()
    if word not in _KINDS:
        hint = suggestion(word, _KINDS) or f"; use one of {', '.join(_KINDS)}"
        raise InputError(f"{word} is not a kind of action{hint}")
    kind, needed, optional = _KINDS[word]
    last, ex = row["last_day_to_trade"], row["ex_date"]
    if last is None and ex is None:
        raise InputError("it needs a last_day_to_trade or an ex_date")
    if last is None:
        last = Calendar().add_business_days(ex, -1)
    elif ex is not None and Calendar().add_business_days(last, 1) != ex:
        raise InputError(f"ex_date is {ex}, which is not the business day after {last}")
    if missing := [name for name in needed if row[name] is None]:
        raise InputError(f"a {word} row needs {' and '.join(missing)}")
    for name in ("amount", "new", "old", "price", "closes", "letter"):
        if row[name] is not None and name not in (*needed, *optional):
            raise InputError(f"a {word} row has no {name}; check its action, or leave that empty")
    terms: dict[str, Any] = {
        name: row[name] for name in (*needed, *optional) if row[name] is not None
    }
    if word in ("special", "forecast"):
        terms[word] = True
    return kind(last_day_to_trade=last, **terms)
