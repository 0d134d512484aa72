"""Finds the class that a scenario's ``use`` names: a ready one, or one in the user's file."""

import sys
from pathlib import Path

from instruments.discovery import subclasses
from instruments.errors import InputError, suggestion
from simulator import Strategy
from zarsim.scenario.modules import load


def ready_strategies() -> dict[str, type[Strategy]]:
    """Those that the strategies package, or one of its sub-packages, exports."""
    found = {}
    for kind in subclasses(Strategy, "strategies"):
        package, _, module = kind.__module__.partition(".")
        homes = (sys.modules.get(name) for name in (package, f"{package}.{module.split('.')[0]}"))
        exported = any(kind.__name__ in getattr(home, "__all__", ()) for home in homes)
        if package == "strategies" and exported:
            found[kind.default_name()] = kind
    return found


def ready_strategy(name: str) -> type[Strategy]:
    ready = ready_strategies()
    if name not in ready:
        hint = suggestion(name, ready) or f"; the ready ones are {', '.join(sorted(ready))}"
        raise InputError(f'{name} is not a ready strategy, nor like "my_file.py:MyClass"{hint}')
    return ready[name]


def users_strategy(path: Path, name: str) -> type[Strategy]:
    classes = {
        key: kind
        for key, kind in vars(load(path)).items()
        if isinstance(kind, type) and issubclass(kind, Strategy) and kind is not Strategy
    }
    if name not in classes:
        raise InputError(f"{path} has no Strategy named {name}{suggestion(name, classes)}")
    return classes[name]
