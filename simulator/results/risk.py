"""Each book's risk at each close, in arrays after the loop."""

from dataclasses import fields
from typing import TYPE_CHECKING

import numpy as np

from instruments.risk import KEY_NAMES, Risk
from simulator.results.tables import Table, cents, make

if TYPE_CHECKING:
    from simulator.results.record import Record

_MEASURES = [field.name for field in fields(Risk)]
_NAMES = ["value", *_MEASURES, *(f"key_{key}" for key in KEY_NAMES)]


def risk_table(record: "Record") -> Table:
    market, held = record.market, record.held
    books = [desk.book for _, desk in record.floor.seats]
    totals = np.zeros((len(market.days), len(books), len(_NAMES)))
    for holding, places in record.by_holding(held["holding"]):
        rows, units = held["row"][places], held["quantity"][places]
        instrument, figures = holding.line.instrument, np.zeros((len(rows), len(_NAMES)))
        risk = market.risk(instrument)
        figures[:, 0] = held["value"][places] / 100
        for column, measure in enumerate(_MEASURES, start=1):
            if (by_day := getattr(risk, measure)) is not None:
                figures[:, column] = units * by_day[rows]
        if risk.rand_per_point is not None:
            figures[:, -len(KEY_NAMES) :] = units[:, None] * market.key_rates(instrument)[rows]
        if np.isnan(figures).any():
            market.note(f"Some risk of {instrument.code} could not be worked out, and is left out.")
        totals[rows, books.index(holding.book)] += np.nan_to_num(figures)
    columns = dict(zip(_NAMES, cents(totals.reshape(-1, len(_NAMES))).T, strict=True))
    dates = np.repeat(market.days, len(books))
    return make("risk", {"date": dates, "strategy": books * len(market.days), **columns})
