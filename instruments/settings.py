"""Settings: frozen dataclasses that a scenario's tables fill in, field by field."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, TypeAlias

if TYPE_CHECKING:
    from pydantic import GetCoreSchemaHandler
    from pydantic_core import CoreSchema

    from instruments.market import Market


class Settings:
    """The base of every table of a scenario. Defining a subclass is enough to add the table.

    A subclass is a frozen dataclass. It checks its values in ``__post_init__``. The report
    lists, as the run's assumptions, the fields of all the settings that the run consulted.
    """

    table: ClassVar[str] = ""
    """The table's name in a scenario; empty in a base class."""
    repeats: ClassVar[bool] = False
    """Whether it is written ``[[table]]``, any number of times."""
    for_a_batch: ClassVar[bool] = False
    """Whether it says which runs to make, and so is none of any one run's assumptions."""

    def check(self, market: "Market") -> None:
        """Before a run begins, refuse what does not fit its data, such as an unknown code."""


@dataclass(frozen=True)
class _InPercent:
    """Tells the scenario reader that a file gives this field in percent."""

    interest: bool = False
    """Whether it is a rate of interest, for which 0.075 is surely a slip for 7.5."""

    def convert(self, percent: float) -> float:
        if self.interest and 0.02 < percent < 0.25:
            raise ValueError(f"rates are in percent, so write {percent * 100:g}")
        return from_percent(percent)

    def __get_pydantic_core_schema__(
        self, source: Any, handler: "GetCoreSchemaHandler"
    ) -> "CoreSchema":
        from pydantic_core import core_schema

        return core_schema.no_info_after_validator_function(self.convert, handler(source))


def from_percent(percent: float) -> float:
    """9.85 as 0.0985: the very float that Python gives for that fraction as typed."""
    return float(f"{percent / 100:.15g}")


Percent: TypeAlias = Annotated[float, _InPercent()]
"""A fraction in Python, and percent in a scenario."""

Interest: TypeAlias = Annotated[float, _InPercent(interest=True)]
"""A `Percent` that is a coupon or a rate of interest."""

Rate: TypeAlias = Interest | str
"""A fixed rate, or the name of a series of rates."""
