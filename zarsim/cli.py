"""The ``zarsim`` command. Only the sub-command that is asked for is imported."""

import importlib
import pkgutil
import sys
from collections.abc import Sequence

import typer

from instruments.errors import InputError

_ABOUT = "Replay South African market history through the exchanges' own mechanics."


def main(arguments: Sequence[str] | None = None) -> None:
    """Run a command. Bad input ends with its faults on standard error, and exit status 2."""
    words = list(sys.argv[1:] if arguments is None else arguments)
    try:
        _group("zarsim.commands", words, _ABOUT)(args=words, prog_name="zarsim")
    except InputError as error:
        _fail(error.faults)
    except OSError as error:
        _fail([f"{error.filename}: {error.strerror}" if error.filename else str(error)])


def _group(package: str, words: Sequence[str], about: str | None = None) -> typer.Typer:
    """A package as a group: each module is a command, and each sub-package a group."""
    home = importlib.import_module(package)
    group = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
    group.callback(help=about or home.__doc__)(lambda: None)
    found = {m.name.replace("_", "-"): m for m in pkgutil.iter_modules(home.__path__)}
    # A model is hull_white in a scenario, so the command line takes that spelling too.
    if words and (asked := found.get(words[0].replace("_", "-"))):
        found = {words[0]: asked}
    for name in found:
        module = f"{package}.{found[name].name}"
        if found[name].ispkg:
            group.add_typer(_group(module, words[1:]), name=name)
        elif command := getattr(importlib.import_module(module), "command", None):
            group.command(name)(command)
    return group


def _fail(faults: Sequence[str]) -> None:
    for fault in faults:
        print(f"error: {fault}", file=sys.stderr)
    sys.exit(2)
