"""What the board and the weekly grids show when their address has a date."""

from collections import Counter
from dataclasses import replace
from datetime import date, timedelta
from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from allocation.domain.calendar import change_list
from allocation.domain.calendar.agenda import Agenda, today_in
from allocation.domain.calendar.day_grid import DayGrid, count_unpublished, shows_as_changed, week_around
from allocation.domain.calendar.spans import Span, held_in
from allocation.domain.calendar.uses import Use
from allocation.domain.errors import Refused
from allocation.domain.timetables.filters import Filter
from allocation.domain.timetables.timetable import Timetable
from allocation.models.terms import validate_year
from allocation.web.calendar.dated_blocks import DatedPainter
from allocation.web.calendar.offers import offers_for
from allocation.web.guards import TermRequest

_TRAY_SIZE = 40


def read_date(text: str) -> date | None:
    try:
        validate_year(day := date.fromisoformat(text))
    except (ValueError, ValidationError):
        return None
    return day


def date_asked(request: TermRequest) -> date | None:
    text = request.GET.get("date", "")
    if (day := read_date(text)) is None and text:
        messages.warning(request, _("“%(text)s” is not a date, so this is the weekly timetable.") % {"text": text[:40]})
    return day


class DatedView:
    """The allocation with all that lies over it; or, with `published` in the address, the latest version."""

    def __init__(self, request: TermRequest, draft: Timetable, day: date, *, is_week: bool) -> None:
        self._request, self.date, self.is_week, self.today = request, day, is_week, today_in(request.term)
        self.actual = Agenda(request.term)
        self.publication = self.actual.publication
        self.unpublished = count_unpublished(self.actual.timetable, draft) if self.publication else 0
        self.shows_published = bool(self.publication and (request.GET.get("published") or not self.unpublished))
        self.agenda = self.actual if self.shows_published else Agenda(request.term, draft)
        calendar = self.agenda.calendar
        self.week = week_around(calendar, day)
        self.day = next(one for one in self.week if one.date == day)
        self.grid = DayGrid(self.agenda, self.week if is_week else [self.day])
        self.is_in_term = any(calendar.is_in_term(one.date) for one in self.grid.days)
        self.week_number = calendar.week_of(day) if calendar.starts_on and self.is_in_term else None
        self.query = {"date": day.isoformat(), **({"published": "1"} if request.GET.get("published") else {})}
        step = timedelta(days=7 if is_week else 1)
        self.previous, self.next = (day - step).isoformat(), (day + step).isoformat()

    def painter(self, passing: Filter | None, selected: int | None, *, name_rooms: bool) -> DatedPainter:
        query = {name: value for name, value in self._request.GET.dict().items() if name not in ("meeting", "date")}
        meetings = None if passing is None else set(replace(passing, day=None).meetings(self.grid.as_moved))
        return DatedPainter(self.grid, query, selected=(selected, self.date), passing=meetings, name_rooms=name_rooms)

    def counts(self, names: str, meetings: list[int]) -> Counter[str]:
        """How often each of these meetings' profiles or instructors meets on these days."""
        grid, wanted = self.grid, set(meetings)
        held = (one for use in grid.classes if not use.is_cancelled and (one := grid.position(use)) in wanted)
        return Counter(name for meeting in held for name in getattr(grid.timetable.problem.owner(meeting), names))

    def undo_and_redo(self) -> dict[str, change_list.Step | None]:
        undo, redo = change_list.next_to_replay(self.actual, self._request.user)
        return {"undo": undo, "redo": redo}

    def tray(self) -> list[tuple[str, int, list[Any]]]:
        def listing(title: str, uses: list[Use]) -> tuple[str, int, list[Any]]:
            uses.sort(key=lambda use: (use.date, use.start))
            return title, len(uses), [self.grid.card(use) for use in uses[:_TRAY_SIZE]]

        classes = self.grid.classes
        changed = [use for use in classes if shows_as_changed(use)]
        roomless = [use for use in classes if not use.place and not use.is_cancelled]
        return [listing(_("Moved or cancelled"), changed), listing(_("Without a room"), roomless)]

    def panel(self, meeting_key: int) -> dict[str, Any] | None:
        """None when the meeting is not held on this date. What is offered is always for the published timetable."""
        span = Span(self.date, self.date)
        if not (held := held_in(self.agenda, meeting_key, span)):
            return None
        found: dict[str, Any] = {
            "card": self.grid.card(held[0]),
            "lines": change_list.lines_of(self.actual, meeting_key),
        }
        try:
            offers = offers_for(self.actual, [meeting_key], span)
        except Refused as refusal:
            return {**found, "reasons": refusal.reasons}
        (actual,) = offers.uses
        differs = (actual.place, actual.hours) != (held[0].place, held[0].hours)
        return {**found, "offers": offers, "as_published": actual if differs else None}
