"""What the loop left behind, turned into tables when they are first asked for."""

from datetime import date
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from instruments.arrays import Ints
from instruments.conventions import months_on
from instruments.marks import Source
from market_replay.replay import Replay
from simulator import journal
from simulator.account import Trade
from simulator.floor import Floor
from simulator.holdings import Holding
from simulator.results.attribution import attribution_table
from simulator.results.benchmark import Benchmark
from simulator.results.risk import risk_table
from simulator.results.summary import summarise
from simulator.results.suspects import suspects_table
from simulator.results.tables import Table, cents, from_rows, make
from simulator.venues import Venues

if TYPE_CHECKING:
    from simulator.backtest import Backtest

_SOURCES = np.array([source.name.lower() for source in Source], dtype=object)
_NOT_DEALS = ("opening", "expiry", "exercise")


class Record:
    has_analysis = True

    def __init__(self, backtest: "Backtest", venues: Venues, floor: Floor, opening: int) -> None:
        self.backtest, self.venues, self.floor, self.opening = backtest, venues, floor, opening
        self.account, self.market = venues.account, venues.account.market
        self.benchmark: str | None = None
        self._growth = np.full(len(self.market.days), np.nan)
        if self.market.settings_of(Benchmark):
            benchmark = self.market.setting(Benchmark)
            self.benchmark, self._growth = benchmark.label, benchmark.growth(self.market)
        history = backtest.history
        used = self.market.used if isinstance(self.market, Replay) else history
        self.series = {name: one for name, one in history.items() if name in used}
        """Those that the run itself read."""

    def summary(self, daily: Table) -> dict[str, Any]:
        return summarise(self, daily)

    def table(self, name: str) -> Table:
        table: Table = getattr(self, f"_{name}")()
        return table

    # The loop's lists as arrays

    @cached_property
    def entries(self) -> Table:
        names = ("row", "kind", "book", "code", "debit", "credit", "amount")
        return _columns(names, self.account.journal.entries, texts=("kind", "book", "code"))

    @cached_property
    def held(self) -> Table:
        """A row for each position at each close."""
        books = self.venues.books
        return {
            "row": np.repeat(np.arange(len(books.counts)), books.counts),
            "holding": np.array(books.holdings, dtype=np.int64),
            "quantity": np.array(books.quantities, dtype=np.int64),
            "value": np.array(books.values, dtype=np.int64),
        }

    @cached_property
    def deals(self) -> Table:
        return _columns(Trade._fields, self.account.trades, ("settle", "reason"), ("quote",))

    def by_holding(self, holdings: Ints) -> list[tuple[Holding, Ints]]:
        """Each holding that appears in a column, with the places where it does."""
        order = np.argsort(holdings, kind="stable")
        found, starts = np.unique(holdings[order], return_index=True)
        groups = np.split(order, starts[1:]) if len(found) else []
        return [(self.account.holdings[i], group) for i, group in zip(found, groups, strict=True)]

    # The tables

    def _daily(self) -> Table:
        nav, cash, required, deposit, positions = np.array(self.venues.books.closes).T
        return make(
            "daily",
            {
                "date": self.market.days,
                "nav": nav,
                "cash": cash,
                "initial_margin": required,
                "margin_deposit": deposit,
                "owed": nav - cash - deposit - positions,
                "positions": positions,
                "transfers": self.venues.bank.transfers,
                "credit_line": self.venues.bank.credit_lines,
                "cash_rate": self.venues.bank.cash_rates,
                "benchmark": self._growth,
            },
        )

    def _cashflows(self) -> Table:
        entries = self.entries  # cash is always the account debited, by a signed amount
        moved = (entries["debit"] == journal.CASH) & (entries["kind"] != "capital")
        names = {"kind": "kind", "instrument": "code", "amount": "amount", "strategy": "book"}
        columns = {name: entries[key][moved] for name, key in names.items()}
        return make("cashflows", {"date": self.market.days[entries["row"][moved]], **columns})

    def _journal(self) -> Table:
        entries, accounts = self.entries, np.array(journal.ACCOUNTS, dtype=object)
        amount, debit, credit = entries["amount"], entries["debit"], entries["credit"]
        scrip = debit == journal.SCRIP
        return make(
            "journal",
            {
                "date": self.market.days[entries["row"]],
                "kind": entries["kind"],
                "strategy": entries["book"],
                "instrument": entries["code"],
                "debit": accounts[np.where(amount > 0, debit, credit)],
                "credit": accounts[np.where(amount > 0, credit, debit)],
                "amount": np.where(scrip, 0, np.abs(amount)),
                "units": np.where(scrip, np.abs(amount), 0),
            },
        )

    def _events(self) -> Table:
        dates = self.market.dates
        return from_rows("events", [(dates[row], *rest) for row, *rest in self.account.events])

    def _measures(self) -> Table:
        dates = self.market.dates
        return from_rows("measures", [(dates[row], *rest) for row, *rest in self.account.measures])

    def _positions(self) -> Table:
        held = self.held
        return make("positions", {**held, **self._describe(held["row"], held["holding"])})

    def _trades(self) -> Table:
        dealt = ~np.isin(self.deals["reason"], _NOT_DEALS)
        deals = {name: column[dealt] for name, column in self.deals.items()}
        exposure = np.zeros(len(deals["row"]))
        for holding, places in self.by_holding(deals["holding"]):
            exposure[places] = holding.line.instrument.exposure(self.market)[deals["row"][places]]
        ordinals = np.fromiter(map(date.toordinal, deals["settle"].tolist()), np.int64)
        return make(
            "trades",
            {
                **self._describe(deals["row"], deals["holding"]),
                **deals,
                "settle": np.datetime64("0001-01-01") + (ordinals - 1),
                "exposure": cents(exposure * np.abs(deals["quantity"])),
                "spread": deals["slippage"] * deals["at_market"],
            },
        )

    def _carries(self) -> Table:
        rows = [
            (
                self.market.dates[carry.row],
                carry.holding.line.code,
                carry.quantity,
                *carry.terms[:5],
                carry.first_cash,
                carry.second_cash,
                carry.reason,
                carry.holding.book,
            )
            for carry in self.venues.carries.all
        ]
        return from_rows("carries", rows)

    def _pending(self) -> Table:
        """All that is dealt or earned, and moves after the last day."""
        venues, calendar = self.venues, self.market.calendar
        noon = calendar.add_business_days(self.market.dates[-1], 1)
        rows = [
            (settle, kind, holding.book, holding.line.code, quantity, cash)
            for holding, settle, kind, quantity, cash in venues.settlement.pending()
        ]
        for payment in venues.income.unpaid:
            day, kind = calendar.following(payment.flow.pay), payment.flow.kind
            rows += [(day, kind, h.book, h.line.code, 0, due) for h, due in payment.accrued.items()]
        for holding, gain in venues.safex.variation:
            rows.append((noon, "variation_margin", holding.book, holding.line.code, 0, gain))
        balances = self.account.journal.balances
        released = balances[journal.MARGIN_DEPOSIT] - venues.safex.required
        rows.append((noon, "initial_margin", journal.SHARED_BOOK, "", 0, released))
        month = calendar.following(months_on(self.market.dates[-1].replace(day=1), 1))
        rows.append((month, "interest", journal.SHARED_BOOK, "", 0, balances[journal.INTEREST_DUE]))
        return from_rows("pending", sorted((r for r in rows if r[4] or r[5]), key=lambda r: r[0]))

    def _instruments(self) -> Table:
        held = [line.instrument for line in self.account.lines.values() if line.holdings]
        return from_rows("instruments", [(i.code, i.kind, i.family, i.venue) for i in held])

    def _suspects(self) -> Table:
        return suspects_table(self)

    def _risk(self) -> Table:
        return risk_table(self)

    def _attribution(self) -> Table:
        return attribution_table(self)

    def _describe(self, rows: Ints, holdings: Ints) -> Table:
        """The columns that say whose each row is, and how it was marked."""
        quote, source = np.empty(len(rows)), np.empty(len(rows), dtype=np.int8)
        for holding, places in self.by_holding(holdings):
            quote[places] = holding.line.marks.quote[rows[places]]
            source[places] = holding.line.marks.source[rows[places]]
        every = self.account.holdings
        quoted_as = ["rate" if one.line.instrument.quoted_as_rate else "price" for one in every]
        return {
            "date": self.market.days[rows],
            "strategy": np.array([one.book for one in every], dtype=object)[holdings],
            "instrument": np.array([one.line.code for one in every], dtype=object)[holdings],
            "quote": quote,
            "quoted_as": np.array(quoted_as, dtype=object)[holdings],
            "source": _SOURCES[source],
        }


def _columns(
    names: tuple[str, ...], rows: list[Any], texts: tuple[str, ...], floats: tuple[str, ...] = ()
) -> dict[str, NDArray[Any]]:
    types = [(n, object if n in texts else np.float64 if n in floats else np.int64) for n in names]
    table = np.fromiter(rows, types, len(rows))
    return {name: table[name] for name in names}
