"""One instrument of a strategy, whether it is held, rolled or struck afresh."""

from collections.abc import Iterable, Sequence

from instruments.bonds.government import SPLITS
from instruments.errors import InputError
from instruments.rates.bond_future import NOMINAL, BondFuture
from instruments.rates.dealing import NewDeal
from simulator import Desk
from strategies.steps import Roll, at_least

OTC_LOT = 1_000_000
"""Rand of notional: the default lot of swaps, FRAs and paper."""


class Leg:
    """A code such as ``R2030``; ``R2030 futures``, which rolls; or ``SWAP5Y``, which strikes.

    A strategy sets the quantity of `code`. Swaps that were struck earlier stay in the book and
    count towards its risk, so a later deal is only the difference.
    """

    def __init__(
        self, desk: Desk, name: str, lot: int | None, roll_days: int, deliver: str = ""
    ) -> None:
        rolled = name.endswith(" futures")
        self._roll = Roll(name.removesuffix(" futures"), roll_days) if rolled else None
        self.name, self._deliver = name, deliver
        self.code = self._roll.front(desk) if self._roll else name
        instrument = desk.market.instrument(self.code)
        self.strikes, self.family = isinstance(instrument, NewDeal), instrument.family
        at_least(1, lot=1 if lot is None else lot)
        self.lot = 1 if instrument.venue == "SAFEX" else lot or (OTC_LOT if self.strikes else 1)
        if deliver:
            chosen = desk.market.instrument(deliver)
            if not rolled or not isinstance(chosen, BondFuture) or chosen.family != self.family:
                raise InputError(f"deliver is {deliver}, which is not one of the {name} contracts")
            self._deliver = chosen.code

    def roll(self, desk: Desk) -> bool:
        """Move on to the front future, selling the last. True if the leg must now be set again."""
        if self._roll is None or (front := self._roll.front(desk)) == self.code:
            return False
        if desk.today < desk.last_trade(self.code):
            if self.code == self._deliver:
                return True  # whatever the band, so that what is delivered is what is held
            desk.target(self.code, 0)
        self.code = front
        return True

    def follow_split(self, desk: Desk) -> bool:
        """On the day that a three-legged bond splits, move on to the leg of the same maturity."""
        split = SPLITS.get(self.code)
        if split is None or desk.today != split.day:
            return False
        desk.note(f"{self.code} split on {split.day}, so {split.legs[1]} is dealt from then on.")
        self.code = split.legs[1]
        return True

    def has_started(self, desk: Desk) -> bool:
        """Whether it is a swap from a named date, and is past being dealt."""
        return self.strikes and desk.today >= desk.last_trade(self.code)

    def risk(self, desk: Desk) -> float:
        """Rand per point on one unit of `code`."""
        try:
            desk.check(self.code, desk.today)
        except InputError as error:
            if self.has_started(desk):
                raise InputError(
                    f"{self.code} has started, so it cannot be struck on {desk.today}; name one "
                    f"that starts later, or give a running one its rate, like {self.code}@8.5"
                ) from None
            raise InputError(f"{error}; name another instrument, or end the run by then") from None
        each = desk.unit_risk(self.code)
        if self._roll and self._roll.front(desk) != self.code:  # it is about to become the bond
            each = desk.unit_risk(self.family) * NOMINAL
        if not each:
            raise InputError(f"{self.name} has no interest-rate risk to trade")
        return each

    def struck(self, desk: Desk) -> dict[str, int]:
        """The contracts that its earlier deals have left in the book."""
        held = desk.positions() if self.strikes else {}
        return {c: n for c, n in held.items() if desk.market.instrument(c).family == self.family}


def legs_of(desk: Desk, names: Sequence[str], lot: int | None, roll_days: int) -> list[Leg]:
    if not names or len(set(names)) < len(names):
        raise InputError("instruments must name at least one, and each once")
    return [Leg(desk, name, lot, roll_days) for name in names]


def roll_all(desk: Desk, legs: Iterable[Leg]) -> bool:
    rolled = [leg.roll(desk) for leg in legs]
    return any(rolled)


def left_to_hedge(
    desk: Desk, books: Sequence[str], ratio: float, legs: Iterable[Leg]
) -> dict[str, float]:
    """Units by code that the legs must offset: the books', and whatever else the hedge holds."""
    units = {code: ratio * held for code, held in desk.positions(books, ordered=True).items()}
    adjustable = {leg.code for leg in legs}
    for code, held in desk.positions(ordered=True).items():
        if code not in adjustable:
            units[code] = units.get(code, 0) + held
    return units
