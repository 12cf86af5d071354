"""Rooms that the classes name and the list of rooms lacks: places that this office does not allocate, or mistakes."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import replace
from difflib import get_close_matches

from allocation.formats.errors import Issue, quoted, some
from allocation.formats.sheets.languages.patterns import LIST_WORD, any_of
from allocation.formats.sheets.languages.words import ANY_ROOM, LAB, NOT_GIVEN, ROOM_WORDS, code_key, fold, is_blank
from allocation.formats.sheets.rows.context import Context
from solvers.text import gettext as _
from solvers.text import ngettext

_NOT_YET = any_of(NOT_GIVEN - {""})
_PLACEHOLDER = re.compile(rf"(?:.* )?{_NOT_YET}|{_NOT_YET} \d+|[0x ]+|9{{3,}}")
_BETWEEN_ROOMS = re.compile(rf"[;,/|+&()]| {LIST_WORD} ")
_NEARLY_ALL = 0.8
_MANY_PLACES = 5
_MOST_COMPARED = 300


class Places:
    """`named` counts the times that each unlisted room is given; `listed` those with a listed room, of `total`.

    `elsewhere` then holds the names to keep as places. Unless `is_settled`, the term's places are left as they are.
    """

    def __init__(self, context: Context, named: Counter[str], listed: int, total: int) -> None:
        self.context = context
        self.elsewhere: set[str] = set()
        self.is_settled = bool(context.rooms.codes)
        halves = self._halves() if named else set()
        places = Counter({name: times for name, times in named.items() if self._is_place(name, halves)})
        if places and self.is_settled:
            if self._ask(places, listed, total):
                self.elsewhere = set(places)
            self._mention_misspellings(name for name, _times in places.most_common(_MOST_COMPARED))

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
        if is_blank(name) or _PLACEHOLDER.fullmatch(words) or words in ANY_ROOM | LAB:
            return False
        if _without_room_words(name) in halves or rooms.fits_several(name):
            return False
        starts = (name[: space.start()] for space in re.finditer(" ", name))
        pieces = (*_BETWEEN_ROOMS.split(name), *(start for start in starts if not start.isdigit()))
        return not any(rooms.same(piece.strip()) for piece in pieces if piece.strip())

    def _ask(self, places: Counter[str], listed: int, total: int) -> bool:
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
        }
        # A key of its own, so that an answer saved for a few places never sends a whole term away.
        key, assumed = ("most_rooms_unknown", "need_room") if mismatch else ("unknown_rooms", "elsewhere")
        answer = self.context.report.ask(key, text, choices, assumed)
        self.is_settled = not (mismatch and self.context.report.questions[key].assumed)
        return answer == "elsewhere"

    def _mention_misspellings(self, names: Iterable[str]) -> None:
        """Another number is another room, so only the letters may differ."""
        by_number: dict[str, dict[str, str]] = defaultdict(dict)
        for code in self.context.rooms.codes:
            number, letters = _number_and_letters(code)
            by_number[number].setdefault(letters, code)
        pairs = []
        for name in names:
            number, letters = _number_and_letters(name)
            for close in get_close_matches(
                letters, list(by_number[number])[:_MOST_COMPARED], 1, 0.66 if number else 0.8
            ):
                pairs.append(f"{quoted(name)} → {quoted(by_number[number][close])}")
        if pairs:
            message = _("These may be misspellings of listed rooms. If so, mend them in the file: %(pairs)s.")
            report, message = self.context.report, message % {"pairs": some(pairs, 20)}
            report.notes.append(Issue(message))
            for key in report.questions.keys() & {"unknown_rooms", "most_rooms_unknown"}:
                report.questions[key] = replace(report.questions[key], detail=message)


def _without_room_words(name: str) -> str:
    return " ".join(word for word in fold(name).split() if word not in ROOM_WORDS)


def _number_and_letters(name: str) -> tuple[str, str]:
    runs = code_key(re.sub(r"(?<=\d)[oO]|[oO](?=\d\d)(?<![^\W\d][oO])", "0", name)).split()
    return " ".join(filter(str.isdigit, runs)), "".join(run for run in runs if not run.isdigit())
