"""The classes in a grid's cells. What a line means is judged by all the cells of the file."""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from functools import cache

from allocation.formats.errors import quoted
from allocation.formats.lazy_pattern import lazy_pattern
from allocation.formats.sheets.grids.finding import is_only_time
from allocation.formats.sheets.grids.labels import read_label
from allocation.formats.sheets.grids.names import ROLE_OF_CONCEPT, ROOM, is_room_code, names_a_person, names_a_room
from allocation.formats.sheets.languages.patterns import LIST_WORD, any_of
from allocation.formats.sheets.languages.vocabulary import meaning
from allocation.formats.sheets.languages.words import CANCELLED, fold, is_blank, known
from allocation.formats.sheets.rows.report import Report
from allocation.formats.sheets.spellings import Codes
from allocation.formats.sheets.statuses import Status, is_plainly_online, read_status
from allocation.formats.sheets.times.days import is_day_name
from solvers.text import gettext as _

_CODE = r"(?:[A-Z]{1,6}[-. ]?\d{2,7}|[^\W\d_]{1,6}\d{1,7}|\d{3,9})[A-Z]{0,2}(?:[-.](?:[A-Z]?\d{1,3}|[A-Z]{1,2}))?"
_LEADING_CODE = lazy_pattern(rf"({_CODE}(?: [A-Z]$)?)(?:$|:? +)")
_CLOCK_RANGE = lazy_pattern(r"\d\d?[:h]\d\d(?: ?[ap]m)? ?[-–] ?\d\d?[:h]\d\d(?: ?[ap]m)?", re.IGNORECASE)
_APART = lazy_pattern(r"\n\s*\n|\n[-_=]{2,}\n")
_PIECES = lazy_pattern(rf"\n| [-–—|@/+] |; |(?<=\d) {LIST_WORD} (?={_CODE}\b)|[/,] ?(?={_CODE}\b)|(\([^()]*\))")
_SECTION = lazy_pattern(r"T\d\d?|0\d\d?|\d\d")
_STUDENTS = lazy_pattern(rf"(\d{{1,4}}) ?{any_of(known(lambda language: language.people_units))}", re.IGNORECASE)
_BEFORE_PERSON = lazy_pattern(
    rf"(?<!\S)(\S+) (?={any_of(known(lambda language: language.person_titles))}\. )", re.IGNORECASE
)
_COUNT = lazy_pattern(r"[1-9]\d{1,2}")
_LONGEST = 2000


@dataclass(slots=True)
class Lesson:
    """`hours` are those that the cell gives itself. `remarks` are not understood."""

    code: str = ""
    words: list[str] = field(default_factory=list)
    people: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    room: str = ""
    hours: str = ""
    section: str = ""
    students: str = ""
    status: str = ""


def starts_with_code(text: str) -> bool:
    return bool(_LEADING_CODE.match(text.partition("\n")[0]))


def _shape(code: str) -> str:
    return re.sub(r"[^\W\d]+", lambda word: "a" * min(len(word[0]), 2), re.sub(r"\d", "0", code))[:5]


def _line_before_person(match: re.Match[str]) -> str:
    """Not between the titles of "Prof. Dr. Lima"."""
    return match[0] if names_a_person(f"{match[1]} x") else f"{match[1]}\n"


def _pieces(text: str) -> list[str]:
    text = (
        _CLOCK_RANGE.sub(lambda match: f"\n{match[0].replace(' ', '')}\n", text)
        .replace("(\n", "\n")
        .replace("\n)", "\n")
    )
    found = []
    for piece in filter(None, _PIECES.split(_BEFORE_PERSON.sub(_line_before_person, text))):
        rest = piece.strip(" -–—:,")
        while (match := _LEADING_CODE.match(rest)) and not names_a_room(rest):
            found.append(match[1])
            rest = rest[match.end() :]
        found.append(rest)
    return [piece for piece in found if not is_blank(piece)]


def _is_status(piece: str, lesson: Lesson) -> bool:
    """Straight after a code, "Internet" is rather a title."""
    status = read_status(piece)
    if status == Status.NO_ROOM:
        return piece[0] == "(" or bool(lesson.words) or is_plainly_online(piece)
    return status == Status.CANCELLED and fold(piece) in CANCELLED


class Contents:
    def __init__(self, texts: list[str], rooms: Codes, report: Report) -> None:
        self.rooms, self.report = rooms, report
        self.parts = {text: [_pieces(part) for part in _APART.split(text[:_LONGEST])] for text in dict.fromkeys(texts)}
        firsts = (
            next((one for one in own if not is_only_time(one)), "") for parts in self.parts.values() for own in parts
        )
        self.openers = set(firsts)
        self.shapes = {_shape(code) for code in self.openers if _LEADING_CODE.fullmatch(code)}
        self.courses_of: dict[str, set[str]] = defaultdict(set)
        for own in (own for parts in self.parts.values() for own in parts):
            if len(own) > 1 and _LEADING_CODE.fullmatch(own[0]):
                self.courses_of[own[1]].add(re.split(r"(?<=\d)[-. ]", own[0])[0])
        self.lessons = cache(self._lessons)

    def is_only_words(self, text: str) -> bool:
        pieces = [piece for own in self.parts[text] for piece in own]
        return len(pieces) == 1 and not starts_with_code(pieces[0]) and read_status(text) == Status.HELD

    def _lessons(self, text: str, has_room: bool) -> list[Lesson]:
        """`has_room` says that the grid gives the room, so that a second code is another class."""
        lessons: list[Lesson] = []
        for pieces in self.parts[text]:
            lessons.append(Lesson())
            for piece in pieces:
                for own in self._with_room_apart(piece, has_room):
                    self._add(lessons, own, text, has_room)
        found: list[Lesson] = []
        for lesson in lessons:
            if lesson.code or lesson.words:
                found.append(lesson)
            elif found:  # "Calculus / Room 2" is one class.
                found[-1].room, found[-1].hours = found[-1].room or lesson.room, found[-1].hours or lesson.hours
                found[-1].people += lesson.people
                found[-1].status = found[-1].status or lesson.status
            elif lesson.status:  # The word stands in place of a class.
                found.append(Lesson(words=[lesson.status], status=lesson.status))
        return found

    def _add(self, lessons: list[Lesson], piece: str, text: str, has_room: bool) -> None:
        lesson, bare = lessons[-1], piece.removeprefix("(").removesuffix(")").strip() if piece[0] == "(" else piece
        caption, _colon, value = bare.partition(": ")
        role = ROLE_OF_CONCEPT.get(meaning(caption).concept, "") if value else ""
        is_named = bool(lesson.code or lesson.words)
        if len(read_label(bare).clocks) == 2 and _CLOCK_RANGE.fullmatch(bare):
            if lesson.hours:
                lessons.append(Lesson())
            lessons[-1].hours = bare
        elif _is_status(piece, lesson) and not self.rooms.find(bare):
            lesson.status = bare
        elif is_named and (students := _STUDENTS.fullmatch(bare)):
            lesson.students = students[1]
        elif is_named and piece[0] == "(" and _COUNT.fullmatch(bare) and not self._is_listed(bare, has_room):
            self._add_number(lesson, bare, text)
        elif (
            role == ROOM
            or (names_a_room(bare) and (is_named or not has_room))
            or (is_named and self._is_listed(bare, has_room))
        ):
            lesson.room = "; ".join(filter(None, (lesson.room, value if role else bare)))
        elif role == "instructors" or names_a_person(bare):
            lesson.people.append(value if role else bare)
        elif is_named and piece[0] == "(" and meaning(bare.partition(" ")[0]).concept in ("weeks", "date"):
            lesson.remarks.append(bare)
        elif _LEADING_CODE.fullmatch(bare) or (is_named and is_room_code(bare)):
            self._add_code(lessons, bare, text, has_room)
        elif is_named and self._is_section(bare):
            lesson.section = " ".join(filter(None, (lesson.section, bare)))
        elif piece[0] == "(" and lesson.words and " " not in bare:
            lesson.words[-1] += f" {piece}"
        elif lesson.code and (lesson.words or len(self.courses_of[piece]) > 1):
            is_name = bare[:1].isupper() and not any(map(str.isdigit, bare))
            (lesson.people if is_name else lesson.remarks).append(bare)
        elif lesson.code or not is_named:
            lesson.words.append(bare)
        else:
            self._add_to_title(lessons, bare, text)

    def _add_number(self, lesson: Lesson, number: str, text: str) -> None:
        question = _("In the grid's cell %(cell)s, what is %(value)s? Like cells are read the same way.")
        choices = {"students": _("Students enrolled"), "section": _("Section"), "room": _("A room")}
        answer = self.report.ask("grid_numbers", question % {"cell": quoted(text), "value": quoted(number)}, choices)
        if answer == "section":
            lesson.section = " ".join(filter(None, (lesson.section, number)))
        elif answer == "room":
            lesson.room = number
        else:
            lesson.students = number

    def _with_room_apart(self, piece: str, has_room: bool) -> list[str]:
        """The "A-1" of "Optics A-1", but not the 2 of "Optics 2"."""
        words = piece.split(" ")
        if not (has_room or piece[0] == "(" or names_a_room(piece) or self.rooms.find(piece)):
            for count in (2, 1):
                room = " ".join(words[-count:])
                if len(words) > count and not room.isdigit() and not room.isalpha() and self.rooms.same(room):
                    return [" ".join(words[:-count]), room]
        return [piece]

    def _is_listed(self, piece: str, has_room: bool) -> bool:
        return not has_room and len(piece) > 1 and piece not in self.openers and bool(self.rooms.find(piece))

    @staticmethod
    def _is_section(piece: str) -> bool:
        found = meaning(piece.rpartition(" ")[0]).concept
        return (len(piece) <= 2 and not is_day_name(piece)) or found in ("section", "class")

    def _add_code(self, lessons: list[Lesson], code: str, text: str, has_room: bool) -> None:
        lesson = lessons[-1]
        if not (lesson.code or lesson.words):
            lesson.code = code
        elif lesson.code and len(code) <= 3 and (has_room or self.rooms.codes or _SECTION.fullmatch(code)):
            lesson.section = code
        elif not (has_room or lesson.room or code in self.openers) and self._is_room(code, lesson, text):
            lesson.room = code
        elif lesson.code or code in self.openers:
            lessons.append(Lesson(code))
        else:
            lesson.code = code

    def _is_room(self, code: str, lesson: Lesson, text: str) -> bool:
        if lesson.code and _shape(code) not in self.shapes:
            return True
        question = _("In the grid's cell %(cell)s, what is %(value)s? Like cells are read the same way.")
        choices = {"room": _("A room"), "class": _("A class's code")}
        facts = {"cell": quoted(text), "value": quoted(code)}
        # Were it a room, the list of rooms would most likely have it.
        assumed = "class" if self.rooms.codes and lesson.code else None
        return self.report.ask("grid_codes", question % facts, choices, assumed) == ROOM

    def _add_to_title(self, lessons: list[Lesson], piece: str, text: str) -> None:
        """Words after a title that has no code."""
        answer: str | None = "class"
        if piece not in self.openers:
            question = _("In the grid's cell %(cell)s, what is %(value)s? Like cells are read the same way.")
            choices = {
                "instructor": _("An instructor"),
                "class": _("Another class"),
                "title": _("More of the class's name"),
            }
            answer = self.report.ask("grid_words", question % {"cell": quoted(text), "value": quoted(piece)}, choices)
        if answer == "class":
            lessons.append(Lesson(words=[piece]))
        elif answer == "title":
            lessons[-1].words.append(piece)
        else:
            lessons[-1].people.append(piece)
