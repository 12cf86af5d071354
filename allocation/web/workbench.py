"""The pages on which an allocation is reviewed: the day board, the weekly grids and the table."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any
from urllib.parse import urlencode

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.gzip import gzip_page

from allocation.domain.calendar.agenda import today_in
from allocation.domain.calendar.displacing import count_displaced_by
from allocation.domain.names import natural
from allocation.domain.timetables import adopting, carrying, editing, grid, history, wishes
from allocation.domain.timetables.filters import STATES, Filter
from allocation.domain.timetables.grid import Card
from allocation.domain.timetables.timetable import Timetable, timetable_of
from allocation.domain.timetables.wording import cost_lines
from allocation.models import Allocation
from allocation.web.blocks import Painter, hour_width
from allocation.web.calendar.dated_view import DatedView, date_asked
from allocation.web.forms.workbench import filter_from, resource_names
from allocation.web.guards import TermRequest, number, term_page
from allocation.web.listing import page_of, sort_asked
from allocation.web.panel import panel_context, tray_context
from solvers.policy.unmet import habit_name
from solvers.policy.wording import sentence
from solvers.times import DAYS

_ROOMS_PER_BOARD = 100
_FILTER_KEYS = (
    "building",
    "min_seats",
    "max_seats",
    "resource",
    "q",
    "state",
    "department",
    "no_department",
    "rule",
    "habit",
)
_VIEWS = (
    ("board", "", _("Day board")),
    ("room", "by-room/", _("By room")),
    ("profile", "by-profile/", _("By profile")),
    ("instructor", "by-instructor/", _("By instructor")),
    ("table", "table/", _("Table")),
    ("wishes", "wishes/", _("Unmet wishes")),
    ("reports", "reports/", _("Reports")),
    ("free", "free-rooms/", _("Free rooms")),
    ("history", "history/", _("Changes")),
)
_TAKE_A_DATE = ("board", "room", "profile", "instructor")
_SORTS: dict[str, Callable[[Timetable, int], Any]] = {
    "class": lambda timetable, meeting: natural(timetable.problem.owner(meeting).id),
    "name": lambda timetable, meeting: natural(timetable.problem.owner(meeting).name),
    "time": lambda timetable, meeting: ((time := timetable.problem.meetings[meeting].time).day, time.start),
    "room": lambda timetable, meeting: natural(
        room.id if (room := timetable.room_of(meeting)) else timetable.problem.meetings[meeting].elsewhere
    ),
    "students": lambda timetable, meeting: timetable.problem.owner(meeting).enrolled,
    "fill": lambda timetable, meeting: (
        timetable.problem.owner(meeting).enrolled / max(room.capacity, 1) if (room := timetable.room_of(meeting)) else 0
    ),
}


def find_allocation(request: TermRequest, key: int | None) -> Allocation:
    allocation = get_object_or_404(Allocation, term=request.term, pk=key)
    allocation.term = request.term
    return allocation


class Bench:
    """What every page of an allocation shares."""

    def __init__(self, request: TermRequest, key: int, view: str) -> None:
        self.request, self.view = request, view
        self.allocation = find_allocation(request, key)
        self.timetable = timetable_of(self.allocation)
        self.filter = filter_from(request.GET)
        self.selected = number(request.GET.get("meeting"))
        self.kept = {name: request.GET[name] for name in _FILTER_KEYS if request.GET.get(name)}
        here = {name: value for name, value in request.GET.items() if name != "meeting" and value}
        self.select_link = f"?{urlencode({**here, 'meeting': ''})}"
        day = date_asked(request) if view in _TAKE_A_DATE else None
        self.dated = DatedView(request, self.timetable, day, is_week=view != "board") if day else None

    def painter(self, shown: Filter, *, name_rooms: bool = False) -> Painter:
        if self.dated:
            return self.dated.painter(shown if self.kept else None, self.selected, name_rooms=name_rooms)
        passing = set(shown.meetings(self.timetable)) if self.kept else None
        return Painter(self.select_link, selected=self.selected, passing=passing, name_rooms=name_rooms)

    def render(self, template: str, **context: Any) -> HttpResponse:
        timetable, allocation = self.timetable, self.allocation
        undo, redo = editing.next_to_undo(allocation), editing.next_to_redo(allocation)
        shared = {
            "allocation": allocation,
            "timetable": timetable,
            "view": self.view,
            "views": _VIEWS,
            "take_a_date": _TAKE_A_DATE,
            "lines": cost_lines(timetable),
            "wishes_changed": wishes.wishes_have_changed(allocation, timetable),
            "gaps": [*carrying.lacking_in(allocation), *carrying.not_passed_on(allocation)],
            "own_pins": adopting.pin_differences(allocation),
            # A grid on a date marks its own days' clashes instead.
            "displacing": 0 if self.dated else count_displaced_by(self.request.term, timetable),
            "undo": undo and history.describe(undo),
            "redo": redo and history.describe(redo),
            "kept": urlencode(self.kept),
            "export_query": urlencode(self.kept),
        }
        if self.dated:
            shared |= {"dated": self.dated, "date_query": urlencode(self.dated.query), **self.dated.undo_and_redo()}
        return render(self.request, f"workbench/{template}.html", {**shared, **context})

    def render_grid(self, template: str, subject: dict[str, str], **context: Any) -> HttpResponse:
        """`subject` is what this view narrows to beyond the filter bar: a day, room, profile or instructor."""
        timetable, problem = self.timetable, self.timetable.problem
        if self.dated:
            context["panel"] = self.selected and self.dated.panel(self.selected)
        elif self.selected in timetable.snapshot.meeting_at:
            context["panel"] = panel_context(timetable, timetable.snapshot.meeting_at[self.selected], self.request.term)
        return self.render(
            template,
            filter=self.filter,
            states=STATES.items(),
            subject=subject,
            export_query=urlencode({**self.kept, **subject}),
            is_narrowed=bool(self.kept or subject),
            select_link=self.select_link,
            buildings=sorted({room.building for room in problem.rooms} - {""}, key=natural),
            departments=sorted(problem.policy.class_chooser.known("department"), key=natural),
            narrowed_to=self._narrowed_to(),
            resources=resource_names(problem),
            tray=self.dated.tray() if self.dated else tray_context(timetable),
            today=today_in(self.request.term).isoformat(),
            date_form={**self.kept, **subject},
            **context,
        )

    def _narrowed_to(self) -> list[tuple[str, object, str]]:
        """The filters that only a link sets, each with its value and what the bar says of it."""
        wanted, snapshot = self.filter, self.timetable.snapshot
        found: list[tuple[str, object, str]] = []
        if wanted.no_department:
            found.append(("no_department", 1, gettext("No department")))
        if wanted.habit:
            found.append(("habit", wanted.habit, gettext("Not met: %(wish)s") % {"wish": habit_name(wanted.habit)}))
        if wanted.rule in snapshot.rule_keys:
            wish = sentence(snapshot.problem.rules[snapshot.rule_keys.index(wanted.rule)])
            found.append(("rule", wanted.rule, gettext("Not met: %(wish)s") % {"wish": wish}))
        return found


@term_page()
@gzip_page
def board(request: TermRequest, key: int) -> HttpResponse:
    bench = Bench(request, key, "board")
    if bench.dated:
        return _dated_board(bench, bench.dated)
    timetable, problem = bench.timetable, bench.timetable.problem
    frame = grid.frame_of(timetable, problem.to_place)
    counts = dict.fromkeys(frame.days, 0)
    for meeting in replace(bench.filter, day=None).meetings(timetable):
        if problem.needs_room(meeting):
            counts[problem.meetings[meeting].time.day] += 1
    day = bench.filter.day
    if day is None or day not in counts:
        day = next((day for day, count in counts.items() if count), frame.days[0])
    frame = grid.fitted_to(frame, grid.spans_taught(timetable, day) or grid.spans_taught(timetable))
    shown, blocks = replace(bench.filter, day=day), grid.RoomBlocks(timetable, day)
    page, painter = page_of(request, shown.rooms(timetable), _ROOMS_PER_BOARD), bench.painter(shown)
    rows = []
    for room in page:
        placed = grid.in_lanes(blocks.of(room), frame)
        rows.append((problem.rooms[room], timetable.snapshot.room_keys[room], placed, ""))
    days = [(other, DAYS[other], count) for other, count in counts.items()]
    return _board_page(bench, day, rows, frame=frame, days=days, page=page, painter=painter)


def _board_page(bench: Bench, day: int, rows: list[Any], **context: Any) -> HttpResponse:
    width = hour_width(block for _room, _key, blocks, _vacancies in rows for block in blocks)
    return bench.render_grid("board", {"day": DAYS[day]}, day=day, rows=rows, hour_width=width, **context)


def _dated_board(bench: Bench, dated: DatedView) -> HttpResponse:
    real, day = dated.grid, dated.date
    shown, frame = replace(bench.filter, day=dated.agenda.calendar.weekday_taught(day)), real.board_frame()
    page = page_of(bench.request, real.rooms(shown), _ROOMS_PER_BOARD)
    painter = dated.painter(shown if bench.kept else None, bench.selected, name_rooms=False)
    rows = [
        (
            real.timetable.problem.rooms[room],
            real.timetable.snapshot.room_keys[room],
            grid.in_lanes(real.of_room(room), frame),
            painter.vacancies(real.vacancies(room, day, frame)) if day >= dated.today else "",
        )
        for room in page
    ]
    return _board_page(bench, day.weekday(), rows, frame=frame, page=page, painter=painter)


@term_page()
@gzip_page
def by_room(request: TermRequest, key: int) -> HttpResponse:
    bench = Bench(request, key, "room")
    timetable, rooms = bench.timetable, bench.timetable.problem.rooms
    shown, real = replace(bench.filter, room="", day=None), bench.dated.grid if bench.dated else None
    blocks = real or grid.RoomBlocks(timetable)
    listed = real.rooms(shown) if real else shown.rooms(timetable)
    busy = [room for room in listed if blocks.count(room)]
    chosen = next((room for room in listed if rooms[room].id == bench.filter.room), next(iter(busy or listed), None))
    if chosen is None:
        return bench.render_grid("week", {})
    return bench.render_grid(
        "week",
        {"room": rooms[chosen].id},
        rail=[
            (rooms[room].id, blocks.count(room), timetable.snapshot.room_keys[room], rooms[room].building)
            for room in listed
        ],
        title=rooms[chosen].id,
        room=rooms[chosen],
        room_key=timetable.snapshot.room_keys[chosen],
        week=blocks.week_of_room(chosen),
        painter=bench.painter(shown),
    )


@term_page()
@gzip_page
def by_people(request: TermRequest, key: int, view: str) -> HttpResponse:
    """`view` is profile or instructor."""
    bench = Bench(request, key, view)
    real = bench.dated.grid if bench.dated else None
    timetable = real.as_moved if real else bench.timetable
    problem = timetable.problem
    shown = replace(bench.filter, profile="", instructor="", day=None)
    counts: dict[str, int] = {}
    for meeting in (passing := shown.meetings(timetable)):
        if (klass := problem.owner(meeting)).enrolled:
            for name in getattr(klass, f"{view}s"):
                counts[name] = counts.get(name, 0) + 1
    if not (names := sorted(counts, key=natural)):
        return bench.render_grid("week", {})
    chosen = asked if (asked := getattr(bench.filter, view)) in counts else names[0]
    meetings = (Filter(profile=chosen) if view == "profile" else Filter(instructor=chosen)).meetings(timetable)
    if bench.dated:
        counts = bench.dated.counts(f"{view}s", passing)
    week = (
        real.week(real.of_meetings(set(meetings)))
        if real
        else grid.week_of(timetable, grid.meeting_blocks(timetable, meetings))
    )
    return bench.render_grid(
        "week",
        {view: chosen},
        rail=[(name, counts[name], None, "") for name in names],
        title=chosen,
        week=week,
        painter=bench.painter(shown, name_rooms=True),
    )


@term_page()
@gzip_page
def table(request: TermRequest, key: int) -> HttpResponse:
    bench = Bench(request, key, "table")
    timetable, (column, downwards) = bench.timetable, sort_asked(request, _SORTS)
    meetings = [meeting for meeting in bench.filter.meetings(timetable) if timetable.problem.owner(meeting).enrolled]
    page = page_of(request, sorted(meetings, key=lambda meeting: _SORTS[column](timetable, meeting), reverse=downwards))
    cards = [Card(timetable, meeting) for meeting in page]
    wanted = bench.filter
    return bench.render_grid(
        "table",
        {},
        shows_wishes=wanted.state == "unmet" or wanted.picks_wish,
        page=page,
        cards=cards,
        sort=column,
        downwards=downwards,
        selected=bench.selected,
    )
