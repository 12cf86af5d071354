"""Functions and classes that also take their released keywords."""

import inspect
from collections.abc import Callable, Mapping
from functools import wraps
from operator import attrgetter
from typing import Any


def with_old_arguments(thing: Any, renamed: Mapping[str, str]) -> Any:
    if isinstance(thing, type):
        take_old_fields(thing, renamed)
        return thing
    if not renamed or not inspect.isfunction(getattr(thing, "py_func", thing)):
        return thing
    signature = inspect.signature(thing)
    return _taking_old_keywords(thing, renamed) if set(renamed.values()) & set(signature.parameters) else thing


def take_old_fields(kind: Any, renamed: Mapping[str, str]) -> None:
    """The class itself is changed, as its instances come from code that knows only the new names."""
    is_ours = kind.__module__.partition(".")[0] in ("solvers", "allocation")
    if not is_ours or all(hasattr(kind, old) for old in renamed):
        return
    for old, new in renamed.items():
        setattr(kind, old, property(attrgetter(new)))
    if issubclass(kind, tuple):
        for method in ("__new__", "_replace"):
            setattr(kind, method, _taking_old_keywords(getattr(kind, method), renamed))


def _taking_old_keywords(function: Callable[..., Any], renamed: Mapping[str, str]) -> Callable[..., Any]:
    @wraps(function, updated=())
    def call(*arguments: Any, **keywords: Any) -> Any:
        return function(*arguments, **{renamed.get(name, name): value for name, value in keywords.items()})

    signature, old_of = inspect.signature(function), {new: old for old, new in renamed.items()}
    as_released = [one.replace(name=old_of.get(one.name, one.name)) for one in signature.parameters.values()]
    vars(call)["__signature__"] = signature.replace(parameters=as_released)
    # With these, compiled code can call it as it would the kernel itself.
    vars(call).update(
        {name: getattr(function, name) for name in ("_numba_type_", "py_func") if hasattr(function, name)}
    )
    return call
