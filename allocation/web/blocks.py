"""The HTML of a grid's blocks. A page holds hundreds, which is too many for the template engine."""

import re
from collections.abc import Collection, Iterable
from functools import lru_cache
from html import escape

from django.utils.safestring import SafeString, mark_safe
from django.utils.translation import gettext as _

from allocation.domain.data.date_wording import when_in_brief
from allocation.domain.timetables.grid import Block, Card
from allocation.formats.calendar import Calendar
from solvers.clock_face import span_shown
from solvers.times import day_name

HOUR_WIDTHS = range(48, 145)
"""In pixels, from the narrowest on which blocks can be told apart to the widest that is worth the scrolling."""
_LETTER, _MARGINS = 7, 10  # In pixels, as grid.css draws a block on the board.
_READABLE_SHARE = 0.98
_BREAK = re.compile(r"(?<=[-\s])")


def hour_width(blocks: Iterable[Block]) -> int:
    """The pixels that an hour of the board needs for nearly all of these blocks to show their class's code."""
    needed = sorted(
        (_LETTER * _letters_in_a_line(card.klass.id) + _MARGINS) * 60 / length
        for block in blocks
        if (card := block.card) and (length := block.time.end - block.time.start)
    )
    width = round(needed[int(_READABLE_SHARE * (len(needed) - 1))]) if needed else 0
    return min(max(width, HOUR_WIDTHS[0]), HOUR_WIDTHS[-1])


@lru_cache(maxsize=2**13)
def _letters_in_a_line(code: str) -> int:
    """When it is set in two lines, if it has a space or a hyphen to break at."""
    return min(
        max(len(code[:cut].strip()), len(code) - cut) for cut in (0, *(one.start() for one in _BREAK.finditer(code)))
    )


def icon(name: str) -> str:
    return f'<svg class="icon" aria-hidden="true"><use href="#i-{name}"/></svg>'


def place_of(block: Block) -> str:
    return f"block s{block.time.start} e{block.time.end} l{block.lane} n{block.lanes}"


def _codes(card: Card) -> str:
    """Where a joined class's other codes do not fit, grid.css shows their number instead."""
    if not (others := card.klass.members[1:]):
        return f"<b>{escape(card.code)}</b>"
    codes = escape("".join(f" + {member.id}" for member in others))
    return f'<b data-others="{len(others)}">{escape(card.klass.id)}<span>{codes}</span></b>'


class Painter:
    """`link` is the address that selects a meeting, less its key; without it, blocks are not links.

    Meetings outside `passing` are dimmed rather than hidden, so that a taken room never looks free.
    """

    def __init__(
        self,
        link: str = "",
        *,
        selected: int | None = None,
        passing: Collection[int] | None = None,
        name_rooms: bool = False,
    ) -> None:
        self._link, self._selected, self._passing, self._name_rooms = escape(link), selected, passing, name_rooms
        self._days = [day_name(day) for day in range(7)]
        self._unavailable, self._no_room, self._pinned = _("Unavailable"), _("No room"), _("Pinned")
        self._seats, self._taken = _("%(students)s of %(seats)s seats"), _("In %(room)s")
        self._held_in = _("Held elsewhere: %(place)s")
        self._exception = _("Accepted as an exception: “%(note)s”")

    def paint(self, blocks: Iterable[Block]) -> SafeString:
        return mark_safe("".join(self._block(block) for block in blocks))

    def _block(self, block: Block) -> str:
        time, card, place = block.time, block.card, place_of(block)
        if card is None:
            hours = escape(f"{span_shown(time.start, time.end)} {when_in_brief(time, Calendar())}")
            title = escape(self._unavailable)
            return f'<div class="{place} closed" title="{title} {hours}"><b>{title}</b><span>{hours}</span></div>'
        if block.elsewhere and card.room:
            where, code = escape(self._taken % {"room": card.room.id}), escape(card.code)
            title = f"{code}, {card.hours} {escape(card.weeks)}. {where}"
            return f'<div class="{place} elsewhere" title="{title}"><b>{code}</b><span>{where}</span></div>'
        classes, title = f"{place} meeting{self._states(card)}", escape(self._description(card))
        if not self._link:
            return f'<div class="{classes}">{self._content(card)}</div>'
        fixed = "" if card.needs_room else " data-fixed"
        return (
            f'<a class="{classes}" {self._anchor(card)} data-meeting="{card.key}"'
            f' title="{title}" aria-label="{title}"{fixed}>{self._content(card)}</a>'
        )

    def _anchor(self, card: Card) -> str:
        current = ' aria-current="true"' if card.key == self._selected else ""
        return f'href="{self._link}{card.key}" id="meeting-{card.key}"{current}'

    def _marks(self, card: Card) -> str:
        return icon("alert") * bool(card.problems) + (
            icon("flag") if card.exception else icon("pin") * bool(card.pinned)
        )

    def _states(self, card: Card) -> str:
        return (
            " broken" * bool(card.problems)
            + " exception" * bool(card.exception)
            + " roomless" * (not card.place)
            + " away" * bool(card.elsewhere)
            + " joined" * bool(card.klass.members)
            + " some-weeks" * bool(card.weeks)
            + " dimmed" * (self._passing is not None and card.index not in self._passing)
        )

    def _content(self, card: Card) -> str:
        seats = f"{card.klass.enrolled}/{card.room.capacity}" if card.room else str(card.klass.enrolled)
        where = escape(card.place or self._no_room)
        room = f'<span class="where">{where}</span>' if self._name_rooms else ""
        weeks = f'<span class="weeks">{escape(card.weeks)}</span>' if card.weeks else ""
        return (
            f'<span class="head">{self._marks(card)}{_codes(card)}</span>{room}'
            f'<span class="facts"><span class="hours">{card.hours}</span><span class="seats">{seats}</span></span>'
            f'{weeks}<span class="name">{escape(card.klass.name)}</span><i class="fill p{min(card.fill, 100)}"></i>'
        )

    def _where(self, card: Card) -> list[str]:
        return (
            [card.room.id, self._seats % {"students": card.klass.enrolled, "seats": card.room.capacity}]
            if card.room
            else [self._held_in % {"place": card.elsewhere} if card.elsewhere else self._no_room]
        )

    def _when_and_where(self, card: Card) -> list[str]:
        return [f"{self._days[card.time.day]} {card.hours}", card.weeks, *self._where(card)]

    def _description(self, card: Card) -> str:
        parts = [card.code, card.klass.name, *self._when_and_where(card)]
        parts += [
            self._pinned * bool(card.pinned),
            card.exception and self._exception % {"note": card.exception},
            *card.problems,
        ]
        return ", ".join(filter(None, parts))
