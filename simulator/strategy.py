"""The base of every strategy, ready-made or a user's own."""

import copy
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import TYPE_CHECKING, Any, dataclass_transform

if TYPE_CHECKING:
    from simulator.desk import Desk


@dataclass_transform(kw_only_default=True, field_specifiers=(field,))
class _HasParameters:
    """Makes each subclass a dataclass, so that annotated attributes are its parameters."""

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        for name in cls.__annotations__:
            default: Any = vars(cls).get(name)
            shared = "ClassVar" in str(cls.__annotations__[name])
            if isinstance(default, list | dict | set) and not shared:
                setattr(cls, name, field(default_factory=partial(copy.deepcopy, default)))
        dataclass(kw_only=True, eq=False, init="__init__" not in vars(cls))(cls)


class Strategy(_HasParameters):
    """Annotate its parameters as attributes, and write `on_close`.

    A scenario sets the parameters by name. Set up any running state in `on_start`, so that one
    object can run more than once.
    """

    name: str = ""
    """Its book's name in the reports; by default its class's, as in ``buy_the_dip``."""

    @classmethod
    def default_name(cls) -> str:
        return re.sub(r"(?<=[a-z0-9])(?=[A-Z])", "_", cls.__name__).lower()

    def on_start(self, desk: "Desk") -> None:
        """Once, before the first day. The first close is visible."""

    def on_close(self, desk: "Desk") -> None:
        """Every business day, once the day's quotes are in and earlier orders have filled."""

    def on_margin_call(self, desk: "Desk", shortfall: float) -> None:
        """At noon, when margin has taken the account `shortfall` rand beyond its credit line.

        The market shows the last close. The cash must be there by the next noon.
        """

    def hedged_books(self, others: Sequence[str]) -> Sequence[str]:
        """Which of the other books this one hedges, for the report to compare."""
        return ()
