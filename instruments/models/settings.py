"""A scenario's ``[[model]]`` tables."""

from dataclasses import dataclass
from fnmatch import fnmatchcase
from typing import ClassVar, Literal

from instruments.errors import InputError, suggestion
from instruments.instrument import Instrument
from instruments.market import Market, MarkModel
from instruments.marks import Quotes
from instruments.models.catalogue import MODELS
from instruments.models.model import Target
from instruments.models.moves import FEWEST_MOVES
from instruments.settings import Percent

FORMULAS = ("black", "black_clean", "normal", "smit", "smit_normal")
"""These take one volatility, where a term-structure model takes parameters."""
FILTERS = ("filtered", "three_factor")
_PARAMETERS = ("sigma", "reversion", "mean", "rate", "drift", "decay", "b", "scale")


@dataclass(frozen=True)
class ModelSettings(MarkModel):
    """A model, what it marks, and how it is kept calibrated."""

    table: ClassVar[str] = "model"
    repeats: ClassVar[bool] = True

    use: str
    name: str = ""
    """What a strategy or a stress calls it; by default, the same as `use`."""
    marks: tuple[str, ...] = ("*",)
    """Codes, in which * is any text. Alone, * is every option that the model can price; a bond
    must be named more closely. The first table that fits an instrument marks it."""
    curve: str = ""
    """The curve it is calibrated on; by default, bond for bonds and swap for the rest."""
    calibrate: Target = "history"
    every: int = 21
    """Business days between calibrations."""
    window: int = 250
    """Business days of history in each."""
    options: tuple[str, ...] = ()
    """The quoted options that it is calibrated to, under ``calibrate = "options"``."""
    liquid: tuple[str, ...] = ()
    """The bonds that the filter watches."""
    factors: int = 3
    on_failure: Literal["stop", "keep"] = "stop"
    """After a failed calibration: stop the run, or keep the last good one and report that."""
    volatility: Percent | None = None
    """A formula's volatility on days with no quoted one; by default, from history."""
    benchmark: str = ""
    """A bond whose quoted volatility is converted for options on other bonds."""
    # A parameter that is given is held fixed, and the others are calibrated.
    sigma: Percent | None = None
    reversion: float | None = None
    mean: Percent | None = None
    rate: Percent | None = None
    drift: Percent | None = None
    decay: float | None = None
    b: Percent | None = None
    scale: float | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "use", self.use.lower().replace("-", "_"))
        object.__setattr__(self, "name", self.name or self.use)
        for codes in ("marks", "options", "liquid"):
            given = getattr(self, codes)
            object.__setattr__(self, codes, (given,) if isinstance(given, str) else tuple(given))
        if self.use not in (known := (*FORMULAS, *MODELS)):
            hint = suggestion(self.use, known)
            raise InputError(f"{self.use!r} is not a model ({', '.join(known)}){hint}")
        faults = self._formula_faults() if self.use in FORMULAS else self._model_faults()
        if self.every < 1:
            faults.append("every must be at least 1 business day")
        if self.window <= FEWEST_MOVES:
            faults.append(f"window must be more than {FEWEST_MOVES} business days")
        if self.on_failure not in ("stop", "keep"):
            faults.append(f'on_failure is "stop" or "keep", not {self.on_failure!r}')
        if faults:
            raise InputError(*(f"model {self.name}: {fault}" for fault in faults))

    @property
    def fixed(self) -> dict[str, float]:
        return {name: value for name in _PARAMETERS if (value := getattr(self, name)) is not None}

    def names(self, code: str, market: Market, *, by_default: bool) -> bool:
        """Whether `marks` takes in this code. A lone * does so only ``by_default``."""
        market.keep(("model's codes", self), lambda: self._check_codes(market))
        return any(fnmatchcase(code, each) for each in self.marks if by_default or each != "*")

    def fill(self, instrument: Instrument, market: Market, quotes: Quotes) -> Quotes:
        # Both of these need this class.
        from instruments.models.filter_marks import mark_by_filter
        from instruments.models.smit_marks import mark_by_smit

        if self.use in FILTERS:
            return mark_by_filter(self, instrument, market, quotes)
        if self.use.startswith("smit"):
            return mark_by_smit(self, instrument, market, quotes)
        return quotes

    def _formula_faults(self) -> list[str]:
        unused = [*self.fixed, *(key for key in ("options", "liquid") if getattr(self, key))]
        unused += ["calibrate"] * (self.calibrate != "history")
        unused += ["benchmark"] * bool(self.benchmark and not self.use.startswith("black"))
        faults = [f"{self.use} takes a volatility, and has no use for {key}" for key in unused]
        most = 0.2 if self.use.endswith("normal") else 3.0
        if self.volatility is not None and not most / 1000 <= self.volatility <= most:
            faults.append(
                f"volatility is {100 * self.volatility:g}%, outside {most / 10:g}% to {most:.0%};"
                " a scenario gives it in percent, and Python as a fraction"
            )
        return faults

    def _model_faults(self) -> list[str]:
        kind = MODELS[self.use]
        faults = [
            f"{self.use} has no {key} (it has {', '.join(kind.ranges)})"
            for key in (*self.fixed, "volatility", "benchmark")
            if key not in kind.ranges and getattr(self, key) not in (None, "")
        ]
        faults += kind.range_faults({k: v for k, v in self.fixed.items() if k in kind.ranges})
        if self.calibrate not in kind.targets:
            faults.append(f"{self.use} is calibrated to {' or '.join(kind.targets)}")
        if (self.calibrate == "options") != bool(self.options):
            faults.append('calibrate = "options" and a list of options go together')
        if self.use == "filtered" and not self.liquid:
            faults.append('list the bonds that it watches, as liquid = ["R186", "R2030", "R2048"]')
        if self.use not in FILTERS and self.liquid:
            faults.append(f"liquid is for {' and '.join(FILTERS)}")
        if self.use == "three_factor" and len(self.liquid) > 3:
            faults.append("three factors can reprice three liquid bonds at most; use filtered")
        if self.factors < 1:
            faults.append("factors must be at least 1")
        return faults

    def _check_codes(self, market: Market) -> None:
        named = [code for code in self.marks if not set(code) & set("*?[")]
        for code in (*named, *self.options, *self.liquid, *filter(None, [self.benchmark])):
            try:
                market.instrument(code)
            except InputError as error:
                raise InputError(f"model {self.name}: {error}") from None


def model_settings(market: Market, name: str) -> ModelSettings:
    """The scenario's table of that name."""
    given = market.settings_of(ModelSettings)
    named = [settings for settings in given if settings.name == name]
    if len(named) > 1:
        raise InputError(f"{len(named)} [[model]] tables are named {name}; give each its own name")
    if not named:
        hint = suggestion(name, [settings.name for settings in given])
        raise InputError(f"there is no model named {name}{hint or '; add a [[model]] table'}")
    return named[0]
