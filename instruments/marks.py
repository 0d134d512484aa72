"""Quotes and marks over a run's days, each with where it came from."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from instruments.arrays import Floats
from instruments.errors import InputError


class Source(IntEnum):
    """Where a mark came from, from best to worst."""

    QUOTED = 0
    STALE = 1
    MODELLED = 2
    MISSING = 3


@dataclass(frozen=True)
class Quotes:
    """One value for each day of a run, in the market's own terms: a yield, a rate or a price."""

    values: Floats
    """NaN where there is none."""
    source: NDArray[np.int8]
    why: Callable[[int], str]
    """Given a row with no value, the message that names the series, the day and the remedy."""

    def required(self) -> Floats:
        """The values, for a use that needs every day's."""
        missing = np.flatnonzero(np.isnan(self.values))
        if missing.size:
            raise InputError(self.why(int(missing[0])))
        return self.values

    def filled(self, modelled: Floats, why: Callable[[int], str] | None = None) -> "Quotes":
        """These quotes, with a model's values, labelled as such, on the days that have none."""
        use = np.isnan(self.values) & ~np.isnan(modelled)
        source = np.where(use, Source.MODELLED, self.source).astype(np.int8)
        return Quotes(np.where(use, modelled, self.values), source, why or self.why)


@dataclass(frozen=True)
class Marks:
    """An instrument's closing marks. A day with none stops only a run that holds it then."""

    quote: Floats
    """In the market's own terms."""
    price: Floats
    """Rand for one unit (a rand of nominal, a contract, a share); NaN where there is no mark."""
    source: NDArray[np.int8]
    why: Callable[[int], str]
