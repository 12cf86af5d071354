"""Single cells: codes, numbers, yes or no, and lists."""

import json
import re
from collections.abc import Callable
from contextlib import suppress

from allocation.formats import limits
from allocation.formats.errors import Unreadable, quoted
from allocation.formats.lazy_pattern import lazy_pattern
from allocation.formats.sheets.files.grid import NOT_CALCULATED, Number
from allocation.formats.sheets.languages.patterns import RANGE_WORD, any_of
from allocation.formats.sheets.languages.words import NO, TICKS, YES, fold, is_blank, known
from solvers.text import gettext as _

_ERROR = lazy_pattern(r"#(?:N/[AD]|¡?[A-ZÚ]{3,8}(?:/0)?!|¿?[A-Z]{4,6}\?|#{2,})")
_AS_FLOAT = lazy_pattern(r"[0-9]{1,15}\.0|[0-9](?:[.,][0-9]{1,15})?[eE]\+[0-9]{1,2}")
_DECIMAL = lazy_pattern(r"\+?(?:[0-9]{1,15}(?:[.,][0-9]{0,20})?|[.,][0-9]{1,20})(?:[eE][+-][0-9]{1,3})?")
_ONE_GROUP = lazy_pattern(r"[1-9][0-9]{0,2}([.,])[0-9]{3}")
_GROUPED = lazy_pattern(r"([1-9][0-9]{0,2}([., '])[0-9]{3}(?:\2[0-9]{3}){0,3})(?:(?!\2)[.,]([0-9]{1,9}))?")
_PEOPLE = lazy_pattern(rf" ?{any_of(known(lambda language: language.people_units))}$", re.IGNORECASE)
_UNIT = lazy_pattern(rf" ?{any_of(known(lambda language: language.distance_units))}$")
_ITEM = r'\s*(?:"((?:[^"]|"")*)"\s*(?=[{0}]|$)|((?:\([^()]*\)|[^{0}])+))'
_LIST_ITEM = lazy_pattern(_ITEM.format(r",;|\n"))
_PERSON = lazy_pattern(_ITEM.format(r";|/\n"))
_VERBATIM_ITEM = lazy_pattern(r"""\s*"(?:[^"\\]|\\.)*"|[^;,]+""")
_INSTRUCTOR_MARK = any_of(known(lambda language: language.instructor_marks))
# SIGAA gives each instructor's hours, as in "(60h)". A line such as "* Additional Times *" names nobody.
_PERSON_REMARK = lazy_pattern(rf" ?\((?:{_INSTRUCTOR_MARK}|\d+ ?h)\)|^ ?\*+ [^*]+ \*+$", re.IGNORECASE)
_BETWEEN_PEOPLE = any_of(known(lambda language: language.between_people))
_BETWEEN_FULL_NAMES = any_of(known(lambda language: language.between_full_names))
_NAME_SEPARATOR = lazy_pattern(rf",| & | {_BETWEEN_PEOPLE} | {_BETWEEN_FULL_NAMES} (?=\w+ \w)")
_AND = lazy_pattern(rf" & | {_BETWEEN_PEOPLE} ")
_EVERY_WEEK = known(lambda language: language.every_week)
_RUN_MARK = lazy_pattern(rf" ?(?:[-–]|\b{RANGE_WORD}\b|\.\.) ?")
_WEEK_RUN = lazy_pattern(r"([0-9]{1,4})(?:-([0-9]{1,4}))?")


def checked(cell: str) -> str:
    """The cell, unless it shows a spreadsheet's error in place of a value."""
    if cell == NOT_CALCULATED:
        raise Unreadable(_("the formula here was never calculated. Open the workbook and save it again."))
    if cell.startswith("#") and _ERROR.fullmatch(cell):
        raise Unreadable(_("the cell shows the error %(value)s. Mend its formula.") % {"value": quoted(cell)})
    return cell


def code(cell: str) -> str:
    """An identifier. Zeros in front stay; the `.0` that a program added to a whole number goes."""
    if _AS_FLOAT.fullmatch(cell) and (number := float(cell.replace(",", "."))).is_integer():
        return str(int(number))
    return limits.storable(" ".join(checked(cell).split()))


def title(cell: str) -> str:
    return limits.storable(checked(cell).replace("\n", " "), limits.NAME_LENGTH)


def looks_like_code(cell: str) -> bool:
    words = cell.split()
    wordy = len(words) > 1 and any(len(word) > 4 and word.isalpha() for word in words)
    return len(cell) <= 32 and len(words) <= 4 and not wordy and any(letter.isdigit() for letter in cell)


def count(cell: str) -> int | None:
    """A number of people, or None when it is not given."""
    if is_blank(checked(cell)):
        return None

    def thousands(mark: str) -> bool:
        # 1.200 people can only be 1200, but 30.000 may be 30.
        if cell.endswith("000"):
            message = _("%(value)s could be %(small)s or %(small)s000. Write it without a point or comma.")
            raise Unreadable(message % {"value": quoted(cell), "small": cell.partition(mark)[0]})
        return True

    if isinstance(cell, Number) and cell.figure is not None and cell.figure >= 0:
        number: float | None = float(cell.figure)
    else:
        number = _number(cell if isinstance(cell, Number) else _PEOPLE.sub("", cell), thousands)
    if number is None or not number.is_integer() or number > limits.PEOPLE:
        message = _("cannot read %(value)s. Give a whole number from 0 to %(most)s.")
        raise Unreadable(message % {"value": quoted(cell), "most": f"{limits.PEOPLE:,}"})
    return int(number)


def amount(cell: str, groups_thousands: Callable[[str], bool]) -> float | None:
    """A distance or a penalty. `groups_thousands` is asked about the mark in a number like 1.250."""
    if is_blank(checked(cell)):
        return None
    if isinstance(cell, Number) and cell.value is not None and cell.value >= 0:
        number: float | None = float(cell.value)  # However few of its digits the sheet shows.
    else:
        number = _number(cell if isinstance(cell, Number) else _UNIT.sub("", cell), groups_thousands)
    if number is None or number > limits.AMOUNT:
        message = _("cannot read %(value)s. Give a number from 0 to %(most)s.")
        raise Unreadable(message % {"value": quoted(cell), "most": f"{limits.AMOUNT:,}"})
    return number


def _number(text: str, groups_thousands: Callable[[str], bool]) -> float | None:
    if not isinstance(text, Number) and (doubtful := _ONE_GROUP.fullmatch(text)) and groups_thousands(doubtful[1]):
        return float(text.replace(doubtful[1], ""))
    if _DECIMAL.fullmatch(text):
        return float(text.replace(",", "."))
    if grouped := _GROUPED.fullmatch(text):
        whole, mark, fraction = grouped.groups("0")
        return float(f"{whole.replace(mark, '')}.{fraction}")
    return None


def is_number(cell: str) -> bool:
    return _number(_PEOPLE.sub("", cell), bool) is not None


def is_flag(cell: str) -> bool:
    return cell.rstrip("\ufe0f") in TICKS or fold(cell) in YES or fold(cell) in NO


def flag(cell: str) -> bool:
    """Yes or no. A count, as of projectors, is yes unless it is 0."""
    if cell.rstrip("\ufe0f") in TICKS or fold(checked(cell)) in YES:
        return True
    if fold(cell) in NO or is_blank(cell):
        return False
    if (number := _number(cell, bool)) is not None:
        return number > 0
    raise Unreadable(_('cannot read %(value)s. Write "yes" or "no", or leave it empty.') % {"value": quoted(cell)})


def items(cell: str) -> tuple[str, ...]:
    """The names in a list. A separator inside brackets or quotes belongs to the name."""
    return tuple(dict.fromkeys(_split(_LIST_ITEM, cell, lambda text: [text])))


def people(cell: str, surname_first: bool = False) -> tuple[str, ...]:
    return tuple(dict.fromkeys(_split(_PERSON, cell, _surnames_first if surname_first else _names)))


def between_semicolons(cell: str) -> list[str]:
    """The parts of a list of people that could each be one name with a comma."""
    parts = (part for _literal, loose in _PERSON.findall(cell) for part in _AND.split(_PERSON_REMARK.sub("", loose)))
    return [part.strip() for part in parts if not is_blank(part.strip())]


def _surnames_first(text: str) -> list[str]:
    """Every other comma parts two people: "Lima, Ana, Dias, Rui"."""
    names = []
    for part in _AND.split(_PERSON_REMARK.sub("", text)):
        halves = part.split(",")
        paired = len(halves) % 2 == 0
        names += [",".join(halves[at : at + 2]) for at in range(0, len(halves), 2)] if paired else _names(part)
    return names


def _names(text: str) -> list[str]:
    """A comma separates whole names ("Ana Lima, Rui Dias") or the halves of one ("Lima, Ana")."""
    text = _PERSON_REMARK.sub("", text)
    pieces = [piece.strip() for piece in _NAME_SEPARATOR.split(text) if piece.strip()]
    return pieces if all(" " in piece for piece in pieces) else [text]


def _split(pattern: re.Pattern[str], cell: str, pieces: Callable[[str], list[str]]) -> list[str]:
    if is_blank(checked(cell)):
        return []
    found = []
    for literal, loose in pattern.findall(cell):
        if literal.strip():
            found.append(limits.storable(literal.replace('""', '"')))
        else:
            found += [code(piece.strip()) for piece in pieces(loose) if not is_blank(piece.strip())]
    return found


def numbers_in_runs(cell: str) -> list[int] | None:
    """The numbers of a list like `1-4, 7`, or None if the cell is something else."""
    found: list[int] = []
    text = _RUN_MARK.sub("-", cell.removesuffix(".0"))
    for piece in re.split(r"[,;\s]+", text.strip(",; ")):
        run = _WEEK_RUN.fullmatch(piece)
        if not run or len(found) > 10_000:
            return None
        first, last = int(run[1]), int(run[2] or run[1])
        if last < first:
            return None
        found += range(first, last + 1)
    return found


def _ticked_weeks(cell: str) -> list[int]:
    """Timetabling systems give a sign for each week, as in YYYNYYYY or 11101111."""
    is_mask = len(cell) > 7 and (set(cell) <= {"Y", "N"} or set(cell) <= {"1", "0"})
    return [week for week, sign in enumerate(cell, 1) if sign in "Y1"] if is_mask else []


def weeks(cell: str) -> frozenset[int] | None:
    if is_blank(checked(cell)) or fold(cell) in _EVERY_WEEK:
        return None
    numbers = _ticked_weeks(cell) or numbers_in_runs(cell)
    if not numbers or max(numbers) > limits.LAST_WEEK:
        message = _('cannot read %(value)s. Give week numbers from 0 to %(most)s, as in "1-7, 9".')
        raise Unreadable(message % {"value": quoted(cell), "most": limits.LAST_WEEK})
    return frozenset(numbers)


def verbatim(cell: str, longest: int = limits.NAME_LENGTH) -> str:
    """Text from our own workbook, where any that reading would alter is written as a JSON string."""
    text = cell
    if len(cell) > 1 and cell[0] == cell[-1] == '"':
        with suppress(ValueError):
            text = json.loads(cell)
    return limits.storable(text, longest)


def verbatim_items(cell: str) -> tuple[str, ...]:
    names = (verbatim(item.strip(), limits.ID_LENGTH) for item in _VERBATIM_ITEM.findall(cell))
    return tuple(dict.fromkeys(name for name in names if name.strip()))
