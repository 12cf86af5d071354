"""Modules that also answer to released names."""

from importlib import import_module
from pkgutil import iter_modules, resolve_name
from types import ModuleType
from typing import Any

from paas_compat.arguments import with_old_arguments
from paas_compat.table import ARGUMENTS, MODULES, NAMES


class WithOldNames(ModuleType):
    """A module that is where it was, but has lost some of its names or submodules."""

    def __getattr__(self, name: str) -> Any:
        if name in NAMES.get(self.__name__, {}):
            return with_old_arguments(resolve_name(NAMES[self.__name__][name]), ARGUMENTS.get(self.__name__, {}))
        if f"{self.__name__}.{name}" in MODULES:
            return import_module(f"{self.__name__}.{name}")
        raise AttributeError(f"module {self.__name__!r} has no attribute {name!r}")


class StandIn(WithOldNames):
    """For a module that moved, where the old name cannot simply be the new module. Reads and patches go through."""

    def _home(self) -> ModuleType:
        return import_module(MODULES[self.__name__])

    def _is_own(self, name: str) -> bool:
        """A package's modules are its own: the import system asks for each before it has loaded it."""
        return name.startswith("__") or any(
            found.name == name for found in iter_modules(vars(self).get("__path__", []))
        )

    def __getattr__(self, name: str) -> Any:
        if name == "__all__":
            return [one for one in dir(self) if not one.startswith("_")]
        if name in NAMES.get(self.__name__, {}) or self._is_own(name):
            return super().__getattr__(name)
        return with_old_arguments(getattr(self._home(), name), ARGUMENTS.get(self.__name__, {}))

    def __setattr__(self, name: str, value: Any) -> None:
        if self._is_own(name) or name in NAMES.get(self.__name__, {}):
            super().__setattr__(name, value)
        else:
            setattr(self._home(), name, value)

    def __delattr__(self, name: str) -> None:
        if name in vars(self):
            super().__delattr__(name)
        else:
            delattr(self._home(), name)

    def __dir__(self) -> list[str]:
        return sorted({*vars(self), *dir(self._home()), *NAMES.get(self.__name__, {})})
