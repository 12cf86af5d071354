"""An import hook for the names in the table. Nothing old is loaded or wrapped until a program asks for it."""

import inspect
import sys
from collections.abc import Callable, Mapping, Sequence
from functools import wraps
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder
from operator import attrgetter
from pkgutil import iter_modules, resolve_name
from types import ModuleType
from typing import Any

from paas_compat.table import ARGUMENTS, MODULES, NAMES


def install() -> None:
    if not any(isinstance(finder, _Finder) for finder in sys.meta_path):
        sys.meta_path.insert(0, _Finder())


class _Finder(MetaPathFinder):
    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        if name not in MODULES and name not in NAMES and name not in ARGUMENTS:
            return None
        spec = PathFinder.find_spec(name, path)
        # A folder without __init__.py is only what an upgrade left behind.
        if spec is None or spec.loader is None:
            return ModuleSpec(name, _Moved())
        spec.loader = _Stayed(spec.loader)
        return spec


class _Moved(Loader):
    def exec_module(self, module: ModuleType) -> None:
        old_name = module.__name__
        if old_name in ARGUMENTS:
            _answer_old_names(module, old_name)
        else:
            # The very same module, so that patching it under either name has the same effect.
            sys.modules[old_name] = import_module(MODULES[old_name])
            if old_name in NAMES:
                _answer_old_names(sys.modules[old_name], old_name)


class _Stayed(Loader):
    def __init__(self, loader: Loader) -> None:
        self._loader = loader

    def __getattr__(self, name: str) -> Any:
        return getattr(self._loader, name)

    def exec_module(self, module: ModuleType) -> None:
        self._loader.exec_module(module)
        _answer_old_names(module, module.__name__)
        for thing in list(vars(module).values()):
            if inspect.isclass(thing) and thing.__module__ == module.__name__:
                _with_old_arguments(thing, ARGUMENTS.get(module.__name__, {}))


def _answer_old_names(module: ModuleType, old_name: str) -> None:
    renamed, home = NAMES.get(old_name, {}), MODULES.get(old_name, old_name)
    # A package must not import its modules just because the import system asks whether it has one yet.
    submodules = {found.name for found in iter_modules(vars(module).get("__path__", []))}

    def find(name: str) -> Any:
        if name in renamed:
            found = resolve_name(renamed[name])
        elif home == module.__name__ or name in submodules or name.startswith("__"):
            raise AttributeError(f"module {module.__name__!r} has no attribute {name!r}")
        else:
            found = getattr(import_module(home), name)
        return _with_old_arguments(found, ARGUMENTS.get(old_name, {}))

    vars(module)["__getattr__"] = find


def _with_old_arguments(thing: Any, renamed: Mapping[str, str]) -> Any:
    if not renamed or not callable(thing):
        return thing
    if not inspect.isclass(thing):
        return _taking_old_keywords(thing, renamed)
    if thing.__module__.partition(".")[0] in ("solvers", "allocation") and not hasattr(thing, next(iter(renamed))):
        for old, new in renamed.items():
            setattr(thing, old, property(attrgetter(new)))
        if issubclass(thing, tuple):
            setattr(thing, "__new__", _taking_old_keywords(thing.__new__, renamed))  # noqa: B010
    return thing


def _taking_old_keywords(function: Callable[..., Any], renamed: Mapping[str, str]) -> Callable[..., Any]:
    signature = inspect.signature(function)
    old_of = {new: old for old, new in renamed.items() if new in signature.parameters}
    if not old_of:
        return function

    @wraps(function, updated=())
    def call(*arguments: Any, **keywords: Any) -> Any:
        return function(*arguments, **{renamed.get(name, name): value for name, value in keywords.items()})

    as_released = [one.replace(name=old_of.get(one.name, one.name)) for one in signature.parameters.values()]
    vars(call)["__signature__"] = signature.replace(parameters=as_released)
    return call
