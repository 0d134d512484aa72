"""Finds the kinds of instrument, settings and strategy, so that nothing has to list them."""

import importlib
import pkgutil
from functools import cache
from typing import TypeVar

T = TypeVar("T")


def subclasses(base: type[T], *packages: str) -> list[type[T]]:
    """Every subclass of `base`, once the modules directly under `packages` are imported."""
    for package in packages:
        _import_all(package)
    found: dict[type[T], None] = {}
    waiting = [base]
    while waiting:
        for kind in waiting.pop().__subclasses__():
            found[kind] = None
            waiting.append(kind)
    # The order of imports varies from one program to the next; the result must not.
    return sorted(found, key=lambda kind: (kind.__module__, kind.__qualname__))


@cache
def _import_all(package: str) -> None:
    for module in pkgutil.iter_modules(importlib.import_module(package).__path__):
        importlib.import_module(f"{package}.{module.name}")
