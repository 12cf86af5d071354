"""Finds the languages in this folder."""

from importlib import import_module
from pkgutil import iter_modules

from allocation.formats.sheets import languages
from allocation.formats.sheets.languages.language import Language

# These are built from the languages, so they cannot be imported until all are found.
_BUILT_FROM_LANGUAGES = ("discovery", "locales", "patterns", "vocabulary", "words")


def _find_languages() -> tuple[Language, ...]:
    found: dict[str, Language] = {}
    for name in sorted(module.name for module in iter_modules(languages.__path__)):
        if name in _BUILT_FROM_LANGUAGES:
            continue
        for thing in vars(import_module(f"{languages.__name__}.{name}")).values():
            if isinstance(thing, Language) and found.setdefault(thing.code, thing) is not thing:
                raise ValueError(f"{name}.py has the code {thing.code!r}, which another language has already.")
    return tuple(found.values())


LANGUAGES = _find_languages()
