"""Finds the class that a scenario's ``use`` names: a ready one, or one in the user's file."""

import hashlib
import sys
import traceback
from pathlib import Path
from types import ModuleType

from instruments.discovery import subclasses
from instruments.errors import InputError, suggestion
from simulator import Strategy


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
        for key, kind in vars(_load(path)).items()
        if isinstance(kind, type) and issubclass(kind, Strategy) and kind is not Strategy
    }
    if name not in classes:
        raise InputError(f"{path} has no Strategy named {name}{suggestion(name, classes)}")
    return classes[name]


def _load(path: Path) -> ModuleType:
    """Run the file as a module. It can import the modules that stand beside it."""
    if not path.is_file():
        raise InputError(f"there is no file {path}")
    source = path.read_bytes()
    name = f"zarsim_user_{hashlib.sha256(bytes(path.resolve()) + source).hexdigest()[:16]}"
    if name in sys.modules:
        return sys.modules[name]
    module = sys.modules[name] = ModuleType(name)
    module.__file__ = str(path)
    sys.path.append(str(path.parent))
    try:
        exec(compile(source, str(path), "exec"), vars(module))
    except Exception as error:
        del sys.modules[name]
        lines = [
            f.lineno for f in traceback.extract_tb(error.__traceback__) if f.filename == str(path)
        ]
        line = lines[-1] if lines else getattr(error, "lineno", 1)
        cause = error.msg if isinstance(error, SyntaxError) else error
        raise InputError(f"{path}, line {line}: {type(error).__name__}: {cause}") from error
    finally:
        sys.path.remove(str(path.parent))
    return module
