"""Scenario margin (JSPAN): revalue each contract on a grid, and let related ones offset."""

from collections import defaultdict
from collections.abc import Hashable
from functools import reduce

import numpy as np

from instruments.arrays import Floats
from instruments.future import Future
from instruments.instrument import Instrument
from instruments.market import Market
from instruments.options.listing import base_contract, base_family, contract_size
from instruments.options.option import FutureOption
from simulator.margin.imr import Requirements, figure
from simulator.margin.jspan import Leg, offset, worst_loss
from simulator.margin.method import Method, Positions, future_of, option_gains, page_of
from simulator.margin.settings import Margin

_EQUITY_VSR, _RATE_VSR = 0.035, 0.01


class ScenarioMargin(Method):
    def __init__(self, market: Market, rules: Margin, imr: Requirements) -> None:
        self._market, self._rules, self._imr = market, rules, imr
        self._groups = {family: group for group in rules.groups.values() for family in group}
        self._pages: dict[tuple[str, int], tuple[Future, Floats, Floats]] = {}

    def part(self, contract: Instrument) -> Hashable:
        family = base_family(contract.family)
        return tuple(self._groups.get(family, [family]))

    def margin(self, positions: Positions, days: slice) -> Floats:
        page, within = page_of(days)
        expiries: dict[str, tuple[Future, Floats, Floats]] = {}
        for contract, held in positions:
            base, imr, each = self._revalued(contract, page, days.start)
            gains = each[within] * held[:, None, None]
            if base.code in expiries:
                gains += expiries[base.code][2]
            expiries[base.code] = base, imr[within], gains
        families = defaultdict(list)
        for base, imr, gains in expiries.values():
            families[base.family].append(Leg(gains, imr, figure(self._rules.csmr, base)))
        series = [
            Leg(
                offset(legs),
                reduce(np.minimum, (leg.imr for leg in legs)),
                self._rules.ssmr.get(family, np.nan),
            )
            for family, legs in families.items()
        ]
        return worst_loss(offset(series))

    def _revalued(
        self, contract: Instrument, page: slice, row: int
    ) -> tuple[Future, Floats, Floats]:
        """Its base future and that one's IMR, with one contract's gain in each scenario."""
        key = contract.code, page.start
        if key not in self._pages:
            market, rules, future = self._market, self._rules, future_of(contract)
            base, imr = base_contract(future, market), self._imr.of(future, row)[page]
            moves = np.linspace(-1, 1, 2 * rules.price_steps + 1)[:, None] * imr
            steps = np.array(rules.volatility_steps)[:, None, None]
            if isinstance(contract, FutureOption):
                vsr = figure(rules.vsr, base, _RATE_VSR if base.quoted_as_rate else _EQUITY_VSR)
                gains = option_gains(contract, market, rules, page, moves, steps * vsr)
            else:
                gains = moves + 0 * steps
            if base.code != future.code:
                imr = imr * contract_size(base) / contract_size(future)
            self._pages[key] = base, imr, np.ascontiguousarray(gains.transpose(2, 0, 1))
        return self._pages[key]
