"""What a block's title, a sheet's name or a column's label stands for: a room, a profile or an instructor."""

import re
from dataclasses import dataclass
from functools import lru_cache

from allocation.formats.lazy_pattern import lazy_pattern
from allocation.formats.sheets.grids.labels import read_label
from allocation.formats.sheets.languages.patterns import any_of
from allocation.formats.sheets.languages.vocabulary import meaning
from allocation.formats.sheets.languages.words import ANY_ROOM, LAB, ROOM_WORDS, fold, known

ROOM, PROFILE, INSTRUCTOR = "room", "profiles", "instructors"
ROLE_OF_CONCEPT = {
    **dict.fromkeys(("room", "room_id", "room_number", "location"), ROOM),
    **dict.fromkeys(("profiles", "curso", "section", "class"), PROFILE),
    "instructors": INSTRUCTOR,
}
_ROOM_WORDS = ROOM_WORDS | known(lambda language: language.room_abbreviations)
_PERSON_TITLES = known(lambda language: language.person_titles)
_UNITS = any_of(known(lambda language: language.people_units))
_SEATS = lazy_pattern(rf"(?<![\w.-])(\d{{1,4}}) ?{_UNITS}\b|\bcap[^\W\d]*[.:= ]+(\d{{1,4}})\b(?: ?{_UNITS}\b)?", re.I)
_SEATS_IN_BRACKETS = lazy_pattern(r"(?<=\S)\s+\((\d{1,3})\)$")
_PIECES = lazy_pattern(r"\s[-–—]\s|[,;|\n()]")
_ROOM_CODE = lazy_pattern(r"(?:[^\W\d]{1,5}[-. ]?)?(?!(?:19|20)\d\d)\d{1,2}[.-]?\d{1,2}[A-Za-z]?|[A-Z]-?\d")


@dataclass(frozen=True, slots=True)
class Name:
    """`role` is empty unless the words settle it."""

    text: str = ""
    role: str = ""
    seats: str = ""
    days: tuple[int, ...] = ()


def is_numbered(text: str) -> bool:
    return len(text) < 40 and any(map(str.isdigit, text))


def is_room_code(text: str) -> bool:
    return bool(_ROOM_CODE.fullmatch(text))


def names_a_room(text: str) -> bool:
    """As "Room 101", "Sala Azul" and "Lab 2" do, but not "Room type" or "Lab Safety"."""
    words = fold(text).split()
    if not 1 < len(words) <= 8 or fold(text) in ANY_ROOM:
        return False
    if words[0] in _ROOM_WORDS:
        return is_numbered(text) or not meaning(text).concept
    return words[0] in LAB and (is_numbered(words[1]) or len(words[1]) == 1)


def names_a_person(text: str) -> bool:
    words = fold(text).split()
    return len(words) > 1 and words[0] in _PERSON_TITLES


@lru_cache(maxsize=5000)
def read_name(title: str) -> Name:
    title, seats = title[:300], ""
    if match := _SEATS.search(title) or _SEATS_IN_BRACKETS.search(title):
        seats, title = match[match.lastindex or 1], f"{title[: match.start()]}|{title[match.end() :]}"
    pieces = filter(None, (piece.strip(" -–—:") for piece in _PIECES.split(title)))
    days: tuple[int, ...] = ()
    rest = []
    for piece in pieces:
        label = read_label(piece.rpartition(":")[2].strip())
        if label.days and not label.has_hours and len(piece) > 2:
            days = label.days
        else:
            rest.append(piece)
    for piece in rest:
        label_text, colon, value = piece.partition(":")
        if colon and value.strip() and (role := ROLE_OF_CONCEPT.get(meaning(label_text).concept)):
            return Name(value.strip(), role, seats if role == ROOM else "", days)
    if room := next(filter(names_a_room, rest), ""):
        return Name(room, ROOM, seats, days)
    if person := next(filter(names_a_person, rest), ""):
        return Name(person, INSTRUCTOR, "", days)
    if match and match.re is _SEATS and rest:
        return Name(next(filter(is_numbered, rest), rest[-1]), ROOM, seats, days)
    return Name(" - ".join(rest), "", seats, days)
