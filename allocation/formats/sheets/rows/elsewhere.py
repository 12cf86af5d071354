"""Rooms that the classes name and the list of rooms lacks: places that this office does not allocate, or mistakes."""

import re
from collections import Counter, defaultdict
from collections.abc import Container, Iterable
from difflib import get_close_matches
from functools import cached_property
from itertools import islice

from allocation.formats.errors import quoted, some
from allocation.formats.lazy_pattern import lazy_pattern
from allocation.formats.sheets.languages.patterns import LIST_WORD, any_of
from allocation.formats.sheets.languages.words import (
    ANY_ROOM,
    LAB,
    NOT_GIVEN,
    ROOM_WORDS,
    code_key,
    fold,
    is_blank,
    known,
)
from allocation.formats.sheets.rows.context import Context
from allocation.formats.sheets.times.gleaning import ranges_in
from solvers.text import gettext as _
from solvers.text import ngettext

_NOT_YET = any_of(NOT_GIVEN - {""})
_PLACEHOLDER = lazy_pattern(rf"(?:.* )?{_NOT_YET}|{_NOT_YET} \d+|[0x ]+")
_AWAITED = lazy_pattern(rf"\b{any_of(known(lambda language: language.awaited))}\b")
_OFF_SITE = lazy_pattern(rf"\b{any_of(known(lambda language: language.off_site))}\b")
_DUMMY = lazy_pattern(r"9{3,}")
_BETWEEN_ROOMS = lazy_pattern(rf"[;,:/|+&()]| {LIST_WORD} ")
_NEARLY_ALL = 0.8
_MANY_PLACES = 5
_MOST_COMPARED = 300
_MOST_ASKED = 20
_MOST_OFFERED = 3


class Places:
    """`named` counts the times that each unlisted room is given; `listed` those with a listed room, of `total`.

    `used` has the listed rooms that are given.
    `elsewhere` then holds the names to keep as places, and `meant` the listed room for each that is a misspelling.
    Unless `is_settled`, the term's places are left as they are.
    """

    def __init__(
        self, context: Context, named: Counter[str], listed: int, total: int, used: Container[str] = ()
    ) -> None:
        self.context, self.used = context, used
        self.elsewhere: set[str] = set()
        self.meant: dict[str, str] = {}
        self.is_settled = bool(context.rooms.codes)
        halves = self._halves() if named else set()
        places = Counter({name: times for name, times in named.items() if self._is_place(name, halves)})
        for name in [name for name in places if _DUMMY.fullmatch(name)]:
            # Systems that must store some room use one like this for online classes, and for those not yet placed.
            times = places.pop(name)
            if self.is_settled and self._ask_about(name, times, [], None) == "elsewhere":
                self.elsewhere.add(name)
        if places and self.is_settled:
            self._settle(places, self._ask(places, listed, total))

    @cached_property
    def _words_of_rooms(self) -> list[set[str]]:
        """Of those with a building of several words, since "A 1" is in too many names."""
        codes = islice(self.context.rooms.codes, _MOST_COMPARED)
        return [set(words) for code in codes if len(words := fold(code).split()) > 2]

    def _halves(self) -> set[str]:
        """The buildings, and the rooms' numbers without them."""
        context = self.context
        names = [*context.buildings.by_key.values(), *context.building_codes]
        names += [re.split(r"\d", code)[0] for code in context.rooms.codes]
        names += [half for code in context.rooms.codes if " " in code for half in code.rsplit(" ", 1)]
        return set(map(_without_room_words, names)) | {""}

    def _is_place(self, name: str, halves: set[str]) -> bool:
        """Not "SCI TBA", half of a listed room's name, or our own rooms with something more."""
        rooms, words = self.context.rooms, fold(name)
        if is_blank(name) or _PLACEHOLDER.fullmatch(words) or words in ANY_ROOM | LAB or _AWAITED.search(words):
            return False
        if ranges_in(name):
            return False
        if _without_room_words(name) in halves or rooms.fits_several(name):
            return False
        own = set(words.split())
        if any(room <= own for room in self._words_of_rooms):
            return False
        starts = (name[: space.start()] for space in re.finditer(" ", name))
        pieces = (
            *_BETWEEN_ROOMS.split(name),
            *re.split("[()]", name),
            *(start for start in starts if not start.isdigit()),
        )
        return not any(rooms.same(piece.strip()) for piece in pieces if piece.strip())

    def _ask(self, places: Counter[str], listed: int, total: int) -> str:
        meetings = self.context.base.problem.meetings
        accepted = {meeting.elsewhere for meeting in meetings}
        new = [times for name, times in places.items() if name not in accepted]
        widespread = sum(new) * 2 > max(total, len(meetings)) or len(new) >= _MANY_PLACES
        mismatch = widespread and sum(new) >= _NEARLY_ALL * (listed + places.total())
        text = ngettext(
            "%(count)s place where classes meet is not in the list of rooms: %(places)s.",
            "%(count)s places where classes meet are not in the list of rooms: %(places)s.",
            len(places),
        ) % {"count": len(places), "places": some((quoted(name) for name, _times in places.most_common()), 20)}
        if mismatch:
            warning = _(
                "That is nearly all that the classes name, so the list may spell them differently, as %(room)s."
            )
            text += " " + warning % {"room": quoted(next(iter(self.context.rooms.codes)))}
        text += " " + _("What about the meetings there?")
        choices = {
            "elsewhere": _("They are held there, and need no room from this office"),
            "need_room": _("They need a room from the list"),
            "each": _("It differs: ask about each place"),
        }
        # A key of its own, so that an answer saved for a few places never sends a whole term away.
        key, assumed = ("most_rooms_unknown", "need_room") if mismatch else ("unknown_rooms", "elsewhere")
        doubtful = sum(name not in accepted and self._is_doubtful(name) for name in places)
        is_asked = not mismatch and doubtful * 2 >= len(places)
        answer = self.context.report.ask(key, text, choices, None if is_asked else assumed) or assumed
        self.is_settled = not (mismatch and self.context.report.questions[key].assumed)
        return answer

    @cached_property
    def _idle_numbers(self) -> set[str]:
        return {_number_and_letters(code)[0] for code in self.context.rooms.codes if code not in self.used}

    def _is_doubtful(self, name: str) -> bool:
        """Words alone may mean any room or none. A number may be that of a listed room in which nobody meets."""
        if _OFF_SITE.search(fold(name)):
            return False
        number = _number_and_letters(name)[0]
        return not number or (number.isdigit() and len(number) > 2 and number in self._idle_numbers)

    def _settle(self, places: Counter[str], answer: str) -> None:
        """A place gets a question of its own if it is like a listed room, or if the user wants one."""
        report, usual = self.context.report, "elsewhere" if answer == "each" else answer
        likes, asked = _Likes(self.context.rooms.codes), 0
        for rank, (name, times) in enumerate(places.most_common()):
            like = likes.of(name) if rank < _MOST_COMPARED else []
            own = usual
            wanted = answer == "each" or (like and asked < _MOST_ASKED)
            if usual and (wanted or f"place:{name}" in report.mapping.answers):
                own, asked = self._ask_about(name, times, like, usual), asked + 1
            if own == "elsewhere":
                self.elsewhere.add(name)
            elif own.startswith("as:"):
                self.meant[name] = own.removeprefix("as:")

    def _ask_about(self, name: str, times: int, like: list[str], assumed: str | None) -> str:
        report, key = self.context.report, f"place:{name}"
        text = ngettext(
            "%(place)s is named %(count)s time, and is not in the list of rooms.",
            "%(place)s is named %(count)s times, and is not in the list of rooms.",
            times,
        ) % {"place": quoted(name), "count": times}
        if like:
            text += " " + _("It may be a misspelling of %(room)s.") % {"room": quoted(like[0])}
        given = report.mapping.answers.get(key, "").removeprefix("as:")
        rooms = [*like, given] if given in self.context.rooms.codes else like or self.context.rooms.codes
        rooms = rooms if assumed else []
        choices = {f"as:{code}": _("It is %(room)s") % {"room": quoted(code)} for code in islice(rooms, _MOST_COMPARED)}
        others = {"elsewhere": _("It is another place"), "need_room": _("Its meetings need a room from the list")}
        return report.ask(key, text, others | choices, assumed) or ""


class _Likes:
    """Another number is another room, so only the letters may differ: mistyped, cut short or added to."""

    def __init__(self, codes: Iterable[str]) -> None:
        self.by_number: dict[str, dict[str, str]] = defaultdict(dict)
        for code in codes:
            number, letters = _number_and_letters(code)
            self.by_number[number].setdefault(letters, code)

    def of(self, name: str) -> list[str]:
        number, letters = _number_and_letters(name)
        codes = self.by_number[number]
        listed = list(islice(codes, _MOST_COMPARED))
        close = get_close_matches(letters, listed, _MOST_OFFERED, 0.66 if number else 0.8)
        shortest = 2 if number else 5
        for other in listed:
            short, long = sorted((letters, other), key=len)
            if len(short) >= shortest and long.startswith(short):
                close.append(other)
        return [codes[one] for one in dict.fromkeys(close)][:_MOST_OFFERED]


def _without_room_words(name: str) -> str:
    return " ".join(word for word in fold(name).split() if word not in ROOM_WORDS)


def _number_and_letters(name: str) -> tuple[str, str]:
    runs = code_key(re.sub(r"(?<=\d)[oO]|[oO](?=\d\d)(?<![^\W\d][oO])", "0", name)).split()
    return " ".join(filter(str.isdigit, runs)), "".join(run for run in runs if not run.isdigit())
