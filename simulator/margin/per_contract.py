"""Initial margin for each contract on its own, with no offsets."""

from collections.abc import Hashable

from instruments.instrument import Instrument
from simulator.margin.scenario import ScenarioMargin


class PerContract(ScenarioMargin):
    """A future needs its IMR, long or short, and an option its own worst scenario loss."""

    def part(self, contract: Instrument) -> Hashable:
        return contract.code
