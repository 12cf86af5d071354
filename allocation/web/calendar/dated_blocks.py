"""The HTML of a grid's blocks on real days."""

from collections.abc import Collection, Iterable, Mapping
from datetime import date
from html import escape
from urllib.parse import urlencode

from django.urls import reverse
from django.utils.formats import date_format
from django.utils.safestring import SafeString, mark_safe
from django.utils.translation import gettext as _

from allocation.domain.calendar.day_grid import DatedBlock, DatedCard, DayGrid, Vacancy, troubles_of
from allocation.domain.calendar.uses import Kind
from allocation.domain.timetables.grid import Block, Card
from allocation.web.blocks import Painter, icon, place_of
from solvers.clock_face import span_shown
from solvers.times import clock


class DatedPainter(Painter):
    """`query` is the page's. A meeting's link adds its key, and the date on which it is drawn."""

    def __init__(
        self,
        grid: DayGrid,
        query: Mapping[str, str],
        *,
        selected: tuple[int | None, date],
        passing: Collection[int] | None,
        name_rooms: bool,
    ) -> None:
        link = f"?{urlencode({**query, 'date': ''})}"
        super().__init__(link, passing=passing, name_rooms=name_rooms)
        self._grid, self._chosen, self._term = grid, selected, grid.agenda.term.pk
        self._dates = {day.date: date_format(day.date, "MONTH_DAY_FORMAT") for day in grid.days}
        self._booking, self._closed, self._cancelled = _("Booking"), _("Closed"), _("Cancelled")
        self._usually = _("Usually in %(room)s")
        self._book, self._book_at = _("Book %(room)s, %(hours)s"), reverse("bookings-add", args=[self._term])

    def vacancies(self, vacancies: Iterable[Vacancy]) -> SafeString:
        return mark_safe("".join(map(self._vacancy, vacancies)))

    def _vacancy(self, free: Vacancy) -> str:
        start, end = clock(free.start), clock(free.end)
        label = escape(self._book % {"room": free.name, "hours": span_shown(free.start, free.end)})
        address = f"{self._book_at}?room={free.room}&amp;date={free.date}&amp;start={start}&amp;end={end}"
        return f'<a class="vacant s{free.start} e{free.end}" href="{address}" aria-label="{label}"></a>'

    def _block(self, block: Block) -> str:
        assert isinstance(block, DatedBlock)
        use, place = block.use, place_of(block)
        if use.kind is Kind.CLOSURE and use.key:
            reason = escape(use.title or use.hours_in_words)
            title = escape(", ".join(filter(None, [self._closed, use.place, use.hours_in_words, use.title])))
            content = f"<b>{escape(self._closed)}</b><span>{reason}</span>"
            return f'<div class="{place} closed dated" title="{title}">{content}</div>'
        if use.kind is Kind.BOOKING:
            return self._booked(block, place)
        if isinstance(card := block.card, DatedCard) and block.is_left and not use.is_cancelled:
            where, code = f"→ {escape(use.place)}", escape(card.code)
            title = escape(self._description(card))
            return f'<div class="{place} left" title="{title}"><b>{code}</b><span>{where}</span></div>'
        return super()._block(block)

    def _booked(self, block: DatedBlock, place: str) -> str:
        use, troubles = block.use, troubles_of(self._grid.agenda, block.use)
        title = escape(
            ", ".join([f"{self._booking}: {use.title}", self._dates[use.date], use.hours, use.place, *troubles])
        )
        states = " elsewhere" if block.elsewhere else " booking" + " broken" * bool(troubles)
        below = escape(self._taken % {"room": use.place}) if block.elsewhere else use.hours
        return (
            f'<a class="{place}{states}" href="{reverse("booking", args=[self._term, use.key])}" title="{title}"'
            f' aria-label="{title}"><span class="head">{icon("alert" if troubles else "calendar")}'
            f"<b>{escape(use.title)}</b></span><span>{below}</span></a>"
        )

    def _anchor(self, card: Card) -> str:
        assert isinstance(card, DatedCard)
        day = card.use.date
        # On a day that follows another, a meeting may come twice in one week.
        name = f"{card.key}-{day}" if len(self._dates) > 1 else card.key
        current = ' aria-current="true"' * ((card.key, day) == self._chosen)
        return f'href="{self._link}{day}&amp;meeting={card.key}" id="meeting-{name}" data-date="{day}"{current}'

    def _states(self, card: Card) -> str:
        assert isinstance(card, DatedCard)
        if card.use.is_cancelled:
            return " cancelled"
        return super()._states(card) + " moved" * card.is_changed

    def _content(self, card: Card) -> str:
        assert isinstance(card, DatedCard)
        if card.use.is_cancelled:
            return f"<b>{escape(card.code)}</b><span>{escape(self._cancelled)}</span>"
        return super()._content(card)

    def _marks(self, card: Card) -> str:
        assert isinstance(card, DatedCard)
        return super()._marks(card) + icon("arrow") * card.is_changed

    def _when_and_where(self, card: Card) -> list[str]:
        assert isinstance(card, DatedCard)
        when = f"{self._days[card.use.date.weekday()]}, {self._dates[card.use.date]}, {card.hours}"
        usually = self._usually % {"room": card.usual} if card.is_changed and card.usual else ""
        return [when, *([self._cancelled] if card.use.is_cancelled else self._where(card)), usually, card.note]
