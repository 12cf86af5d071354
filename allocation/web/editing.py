"""Selecting a meeting, moving it, undo and redo."""

from django.contrib import messages
from django.http import Http404, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.gzip import gzip_page
from django.views.decorators.http import require_POST

from allocation.domain.calendar.firm_advice import FirmAdvice
from allocation.domain.errors import Refused
from allocation.domain.timetables import adopting, carrying, editing, history, move_options
from allocation.domain.timetables.timetable import Timetable, timetable_of
from allocation.domain.timetables.wording import signed
from allocation.models import Allocation, Role
from allocation.web.forms.workbench import MoveForm
from allocation.web.guards import TermRequest, go_back, number, term_page
from allocation.web.panel import panel_context, written
from allocation.web.workbench import Bench, find_allocation
from solvers.manual.moves import Way


def _selection(request: TermRequest, key: int, meeting_key: int) -> tuple[Allocation, Timetable, int]:
    timetable = timetable_of(allocation := find_allocation(request, key))
    if meeting_key not in timetable.snapshot.meeting_at:
        raise Http404
    return allocation, timetable, timetable.snapshot.meeting_at[meeting_key]


@term_page()
@gzip_page
def panel(request: TermRequest, key: int, meeting_key: int) -> HttpResponse:
    allocation, timetable, meeting = _selection(request, key, meeting_key)
    return render(
        request,
        "workbench/panel.html",
        {"allocation": allocation, "panel": panel_context(timetable, meeting, request.term)},
    )


def _remarks(option: move_options.Option) -> list[str]:
    return list(filter(None, (*option.displaces, option.breaks, *map(str, option.passed_on), option.meets)))


@term_page()
def fit(request: TermRequest, key: int, meeting_key: int) -> HttpResponse:
    """How each room stands for a meeting that is being dragged. Rooms that fit come first, cheapest first."""
    _allocation, timetable, meeting = _selection(request, key, meeting_key)
    options = FirmAdvice(request.term, timetable).marked(move_options.options(timetable, meeting))
    alone, together = ({one.room.id: one for one in options if one.way is way} for way in (Way.FREE, Way.WHOLE_CLASS))
    problem = timetable.problem
    siblings_rooms = {
        timetable.room_of(one)
        for one in problem.meetings_of[problem.class_of[meeting]]
        if one != meeting and problem.needs_room(one)
    }
    rank = {name: place for place, name in enumerate(alone)}
    rooms = []
    for verdict in sorted(move_options.verdicts(timetable, meeting), key=lambda one: rank.get(one.room.id, len(rank))):
        name = verdict.room.id
        state = "current" if verdict.is_current else "fits" if name in alone else "unfit"
        room: dict[str, object] = {"key": verdict.key, "name": name, "state": state, "note": " ".join(verdict.reasons)}
        if state == "fits":
            facts = {"seats": verdict.room.capacity, "change": signed(alone[name].cost)}
            room |= {"note": _("%(seats)s seats, cost %(change)s") % facts, "moves": written(alone[name])}
            room["wishes"] = _remarks(alone[name])
            if whole := together.get(name):
                hint = _("Hold Shift to move the whole class: cost %(change)s") % {"change": signed(whole.cost)}
                room |= {"classNote": hint, "classMoves": written(whole)}
                room["classWishes"] = _remarks(whole)
            elif siblings_rooms - {verdict.room}:
                room |= {"classNote": _("Its class's other meetings cannot all go there."), "classMoves": None}
        rooms.append(room)
    time = timetable.problem.meetings[meeting].time
    return JsonResponse({"rooms": rooms, "when": str(time), "day": time.day, "start": time.start, "end": time.end})


@term_page(Role.SCHEDULER)
@require_POST
def move(request: TermRequest, key: int) -> HttpResponse:
    allocation, form = find_allocation(request, key), MoveForm(request.POST)
    if not form.is_valid():
        raise Refused(*(str(text) for texts in form.errors.values() for text in texts))
    given, rooms = form.cleaned_data, form.cleaned_data["moves"]
    # The tick box is about the chosen class, not about whoever makes way for it.
    chosen = editing.whole_class(allocation, next(iter(rooms)), None).keys() & rooms.keys()
    change = editing.move(
        allocation,
        rooms,
        by=request.user,
        seen_version=given["version"],
        pin=chosen if given["pin"] == "yes" else (),
        unpin=chosen if given["pin"] == "no" else (),
        exception=given["exception"],
    )
    messages.success(request, history.describe(change))
    return _back(request, allocation)


@term_page(Role.SCHEDULER)
@require_POST
def replay(request: TermRequest, key: int, undoing: bool) -> HttpResponse:
    allocation, seen = find_allocation(request, key), number(request.POST.get("version")) or 0
    change = (editing.undo if undoing else editing.redo)(allocation, by=request.user, seen_version=seen)
    messages.success(request, f"{change.get_kind_display()}: {history.describe(change)}")
    return _back(request, allocation)


@term_page(Role.SCHEDULER)
@require_POST
def carry(request: TermRequest, key: int) -> HttpResponse:
    """Take over the changes by hand that this allocation lacks of one that it was made from, or leave them behind."""
    result, source = find_allocation(request, key), find_allocation(request, number(request.POST.get("source")))
    seen = number(request.POST.get("version")) or 0
    if "leave" in request.POST:
        carrying.leave_behind(result, source, seen_version=seen)
    else:
        change = carrying.carry_over(result, source, by=request.user, seen_version=seen)
        messages.success(request, f"{result.name}: {history.describe(change)}")
    return _back(request, result)


@term_page()
def own_pins(request: TermRequest, key: int) -> HttpResponse:
    if request.method != "POST":
        return Bench(request, key, "pins").render("own_pins")
    allocation = find_allocation(request, key)
    adopting.adopt_pins(allocation, by=request.user, seen_version=number(request.POST.get("version")) or 0)
    messages.success(request, _("These pins are now the term's."))
    return redirect("allocation", request.term.pk, key)


def _back(request: TermRequest, allocation: Allocation) -> HttpResponse:
    return go_back(request, reverse("allocation", args=[request.term.pk, allocation.pk]))
