"""An import hook for the modules in the table. Nothing old is loaded or wrapped until a program asks for it."""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder
from types import CodeType, ModuleType
from typing import Any

from paas_compat.arguments import take_old_fields
from paas_compat.modules import StandIn, WithOldNames
from paas_compat.table import ARGUMENTS, MODULES, NAMES

_CHANGED = {*MODULES, *NAMES, *ARGUMENTS, *(name.rpartition(".")[0] for name in MODULES)}


def install(package: str) -> None:
    """For a top-level package to call as it is imported."""
    if not any(isinstance(finder, _Finder) for finder in sys.meta_path):
        sys.meta_path.insert(0, _Finder())
    sys.modules[package].__class__ = WithOldNames


class _Finder(MetaPathFinder):
    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        if name not in _CHANGED:
            return None
        spec = PathFinder.find_spec(name, path)
        # A folder without __init__.py is only what an upgrade left behind.
        if spec is None or spec.loader is None:
            return ModuleSpec(name, _Moved()) if name in MODULES else None
        spec.loader = _Stayed(spec.loader)
        return spec


class _Moved(Loader):
    def exec_module(self, module: ModuleType) -> None:
        old_name = module.__name__
        if old_name in ARGUMENTS or old_name in NAMES:
            module.__class__ = StandIn
        else:
            sys.modules[old_name] = import_module(MODULES[old_name])

    def get_code(self, name: str) -> CodeType:
        """For `python -m`."""
        return compile(f"import runpy; runpy.run_module({MODULES[name]!r}, run_name='__main__')", name, "exec")


class _Stayed(Loader):
    def __init__(self, loader: Loader) -> None:
        self._loader = loader

    def __getattr__(self, name: str) -> Any:
        return getattr(self._loader, name)

    def exec_module(self, module: ModuleType) -> None:
        self._loader.exec_module(module)
        for thing in vars(module).values():
            if isinstance(thing, type) and thing.__module__ == module.__name__:
                take_old_fields(thing, ARGUMENTS.get(module.__name__, {}))
        module.__class__ = StandIn if module.__name__ in MODULES else WithOldNames
