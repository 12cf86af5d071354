"""A status or a mode, read by its words: "Cancelled by the department", "Online lab", "Partly online"."""

from enum import StrEnum
from functools import lru_cache

from allocation.formats.lazy_pattern import lazy_pattern
from allocation.formats.sheets.languages.patterns import any_of
from allocation.formats.sheets.languages.words import CANCELLED, LINKS, NO_ROOM_NEEDED, fold, known

_CANCELLED = lazy_pattern(rf"\b{any_of(CANCELLED)}\b")
_NO_ROOM = lazy_pattern(rf"\b{any_of(NO_ROOM_NEEDED)}\b")
_IN_A_ROOM = lazy_pattern(rf"\b{any_of(known(lambda language: language.teaching_modes))}\b")
OFF_SITE = known(lambda language: language.off_site)
_HELD = known(lambda language: language.held)
_HEDGES = known(lambda language: language.hedges)
_BESIDE_MODES = known(lambda language: f"{language.mode_words}, {language.teaching_kinds}, {language.class_kinds}")
_PLAINLY_ONLINE = known(lambda language: language.online_places)
_MARKED = lazy_pattern(r"[\[(*]+([^\])*]+)[\])*]|^([^:–-]+)[:–-]|[:–-]([^:–-]+)$")
_MOST_WORDS = 5


class Status(StrEnum):
    HELD = "held"
    CANCELLED = "cancelled"
    NO_ROOM = "no_room"


@lru_cache(maxsize=2000)
def read_status(text: str) -> Status | None:
    """None if it has a telling word among others that may turn its sense."""
    words = fold(text)
    if words in CANCELLED:
        return Status.CANCELLED
    if words in NO_ROOM_NEEDED or words in OFF_SITE:
        return Status.NO_ROOM
    if _CANCELLED.search(words):
        plainly = len(words.split()) <= _MOST_WORDS and _HEDGES.isdisjoint(words.split())
        return Status.CANCELLED if plainly else None
    rest, found = _NO_ROOM.subn(" ", words)
    if not found or _IN_A_ROOM.search(rest):
        return Status.HELD
    others = set(rest.split())
    # "Online lecture engagement" is a kind of online class, but "Web enhanced" is no kind of web class.
    leads = words.partition(" ")[0] in _PLAINLY_ONLINE and not others.isdisjoint(_BESIDE_MODES)
    is_plain = others <= _BESIDE_MODES | LINKS or leads
    return Status.NO_ROOM if is_plain and others.isdisjoint(_HEDGES) else None


def is_known(text: str) -> bool:
    """Whether anything in it says that the class is held."""
    words = fold(text)
    return not (_HELD | _BESIDE_MODES).isdisjoint(words.split()) or bool(_IN_A_ROOM.search(words))


def is_in_a_room(text: str) -> bool:
    words = fold(text)
    return not _HELD.isdisjoint(words.split()) or bool(_IN_A_ROOM.search(words))


def is_plainly_online(text: str) -> bool:
    return fold(text).partition(" ")[0] in _PLAINLY_ONLINE


def online_mark(title: str) -> str:
    """The "online" of "Optics (online)" and of "Optics - online"."""
    marks = (mark.strip() for match in _MARKED.findall(title) for mark in match) if _NO_ROOM.search(fold(title)) else ()
    return next((mark for mark in marks if mark and read_status(mark) == Status.NO_ROOM), "")


def marks_as_cancelled(title: str) -> bool:
    """As "CANCELLED: Optics" and "Optics (cancelled)" do, but not "Cancelled culture"."""
    if not _CANCELLED.search(words := fold(title)):
        return False
    marks = (fold(mark) for match in _MARKED.findall(title) for mark in match)
    return words in CANCELLED or not CANCELLED.isdisjoint(marks)
