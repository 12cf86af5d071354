"""Reading JSON that people may have edited: each value is checked, and each fault is kept with its place."""

import json
import math
import re
from collections.abc import Callable, Collection, Iterator
from difflib import get_close_matches
from typing import Any, TypeVar

from allocation.formats import limits
from allocation.formats.errors import BadInput, Issue, Unreadable, quoted
from solvers.text import gettext as _

T = TypeVar("T")
Default = TypeVar("Default")
_PLAIN_NUMBER = re.compile(r"\s*[0-9]{1,12}(\.[0-9]{1,2})?\s*")


def parse_json(text: str, filename: str) -> Any:
    try:
        return json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        message = _("this is not valid JSON (%(cause)s). Mend it there, or export the file again.")
        item = _("line %(line)s, character %(character)s") % {"line": error.lineno, "character": error.colno}
        raise BadInput(Issue(message % {"cause": error.msg}, filename, item=item)) from error
    except RecursionError as error:
        raise BadInput(Issue(_("its lists are nested too deeply to be a term."), filename)) from error
    except Unreadable as error:
        raise BadInput(Issue(str(error), filename)) from error
    except ValueError as error:
        raise BadInput(Issue(_("it holds a number that is too long to read."), filename)) from error


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in pairs:
        if found.setdefault(key, value) is not value and found[key] != value:
            message = _("the key %(key)s is given twice in one place, as %(first)s and %(second)s. Keep one.")
            raise Unreadable(message % {"key": quoted(key), "first": shown(found[key]), "second": shown(value)})
    return found


class Findings:
    """The errors and notes of one file."""

    def __init__(self, filename: str, notes: list[Issue]) -> None:
        self.filename, self.notes = filename, notes
        self.errors: list[Issue] = []
        self.unknown_keys: set[str] = set()


class Entry:
    """A JSON object at a known place. A faulty value is recorded and its default returned, so reading goes on."""

    def __init__(self, values: dict[str, Any], item: str, keys: Collection[str], findings: Findings) -> None:
        self.values, self.item, self.findings = values, item, findings
        for key in [key for key in values if key not in keys]:
            tidied = key.strip().lower()
            if tidied in keys and tidied not in values:
                values[tidied] = values[key]
            elif key not in findings.unknown_keys and len(findings.unknown_keys) < 100:
                findings.unknown_keys.add(key)
                message = _("this key is not known and was ignored.")
                if close := get_close_matches(tidied[:50], keys, 1):
                    message += " " + _("Did you mean %(name)s?") % {"name": quoted(close[0])}
                self.note(key, message)

    def probably_meant(self, key: str, keys: Collection[str]) -> str:
        """The known key, itself not given, of which this one looks like a misspelling."""
        tidied = key.strip().lower()
        unused = [known for known in keys if known not in self.values] if tidied not in keys else []
        return "".join(get_close_matches(tidied[:50], unused, 1, cutoff=0.75)) if unused else ""

    def fail(self, key: str, message: str) -> None:
        self.findings.errors.append(Issue(message, self.findings.filename, item=self.item, column=key))

    def note(self, key: str, message: str) -> None:
        self.findings.notes.append(Issue(message, self.findings.filename, item=self.item, column=key))

    def get(self, key: str, read: Callable[[Any], T], default: Default, *, required: bool = False) -> T | Default:
        value = self.values.get(key)
        if value is None:
            if required:
                self.fail(key, _("this is missing. Add it."))
            return default
        try:
            return read(value)
        except Unreadable as error:
            self.fail(key, str(error))
            return default

    def each(self, key: str, read: Callable[[Any], T]) -> tuple[T, ...]:
        """A list's values, in order and without repeats."""
        return self.get(key, lambda value: tuple(dict.fromkeys(map(read, as_list(value)))), ())

    def entries(self, key: str, label: str, keys: Collection[str], *, required: bool = False) -> Iterator["Entry"]:
        """The objects of a list. `label` names one of them, by its %(name)s or else its number."""
        listed = self.get(key, as_list, None, required=required)
        for number, value in enumerate(listed or (), 1):
            name = value.get("id") if isinstance(value, dict) else None
            item = label % {"name": quoted(name) if isinstance(name, str) and name else number}
            item = f"{self.item}, {item}" if self.item else item
            if isinstance(value, dict):
                yield Entry(value, item, keys, self.findings)
            else:
                Entry({}, item, keys, self.findings).fail("", _not_an_object(value))

    def entry(self, key: str, keys: Collection[str]) -> "Entry":
        return Entry(self.get(key, as_object, {}), quoted(key), keys, self.findings)


def shown(value: Any) -> str:
    if isinstance(value, list | dict):
        return "[…]" if isinstance(value, list) else "{…}"
    return quoted(value) if isinstance(value, str) else json.dumps(value)[:40]


def _not_an_object(value: Any) -> str:
    return _("found %(value)s where keys and values in braces are expected.") % {"value": shown(value)}


def as_object(value: Any) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise Unreadable(_not_an_object(value))
    return value


def as_list(value: Any) -> list[Any]:
    if not isinstance(value, list):
        raise Unreadable(_("found %(value)s where a list in square brackets is expected.") % {"value": shown(value)})
    return value


def as_text(value: Any, longest: int = limits.NAME_LENGTH) -> str:
    if not isinstance(value, str) and type(value) is not int:
        raise Unreadable(_("found %(value)s where text in quotes is expected.") % {"value": shown(value)})
    return limits.storable(str(value), longest)


def as_label(value: Any) -> str:
    return as_text(value, limits.ID_LENGTH)


def as_id(value: Any) -> str:
    text = as_label(value)
    if not text.strip():
        raise Unreadable(_("this is empty. Give it a name."))
    return text


def as_flag(value: Any) -> bool:
    if value not in (True, False):
        raise Unreadable(_("found %(value)s where true or false is expected.") % {"value": shown(value)})
    return bool(value)


def as_amount(value: Any, most: int = limits.AMOUNT) -> float:
    number = float(value) if isinstance(value, str) and _PLAIN_NUMBER.fullmatch(value) else value
    if type(number) not in (int, float) or not 0 <= number <= most:
        message = _("found %(value)s where a number from 0 to %(most)s is expected.")
        raise Unreadable(message % {"value": shown(value), "most": f"{most:,}"})
    return int(number) if number == math.floor(number) else number


def as_count(value: Any, most: int = limits.PEOPLE) -> int:
    number = as_amount(value, most)
    if not isinstance(number, int):
        raise Unreadable(_("found %(value)s where a whole number is expected.") % {"value": shown(value)})
    return number
