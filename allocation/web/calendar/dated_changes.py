"""The list of changes for some dates, and making, undoing and redoing one."""

from datetime import date
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from allocation.domain.calendar import change_list, changes
from allocation.domain.calendar.agenda import Agenda, today_in
from allocation.domain.calendar.options import choices_for
from allocation.domain.calendar.spans import Span, class_keys, held_in, label_of, why_not_changeable
from allocation.domain.calendar.suiting import judged
from allocation.domain.errors import Refused
from allocation.domain.names import finder, natural
from allocation.domain.timetables.allocations import working_allocation
from allocation.domain.timetables.filters import Filter
from allocation.domain.timetables.grid import Card
from allocation.domain.timetables.wording import signed
from allocation.models import DatedChange, Role
from allocation.web.calendar.dated_view import read_date
from allocation.web.calendar.offers import offers_for
from allocation.web.forms.dated_changes import DatedChangeForm
from allocation.web.guards import TermRequest, go_back, term_page
from allocation.web.listing import page_of
from allocation.web.panel import written
from solvers.manual.moves import Way

_STEPS_PER_PAGE = 50


@term_page()
def change_list_page(request: TermRequest) -> HttpResponse:
    agenda, rows = Agenda(request.term), change_list.listed(request.term)
    if query := request.GET.get("q", "")[:200].strip():
        lines = (change_list.Line(agenda, row) for row in rows)
        found = (line.change.step for line in lines if finder(query)(f"{line} {line.change.note}"))
        keys = list(dict.fromkeys(reversed(list(found))))
    else:
        keys = change_list.newest_steps(rows)
    page = page_of(request, keys, _STEPS_PER_PAGE)
    context = {
        "page": page,
        "steps": change_list.steps_of(agenda, list(page)),
        "obstacle": why_not_changeable(agenda),
        "allocation": working_allocation(request.term),
        "today": today_in(request.term),
    }
    return render(request, "calendar/dated_changes.html", context)


@term_page(Role.SCHEDULER)
def choose_meeting(request: TermRequest) -> HttpResponse:
    agenda = Agenda(request.term)
    timetable, problem = agenda.timetable, agenda.timetable.problem
    found = Filter(text=request.GET.get("q", "")[:200].strip()).meetings(timetable)
    found = sorted(
        (one for one in found if problem.owner(one).enrolled), key=lambda one: natural(problem.owner(one).id)
    )
    page = page_of(request, found)
    context = {"page": page, "cards": [Card(timetable, one) for one in page], "obstacle": why_not_changeable(agenda)}
    return render(request, "calendar/choose_meeting.html", context)


@term_page(Role.SCHEDULER)
def change_meeting(request: TermRequest, meeting_key: int) -> HttpResponse:
    """The board posts here too, and is told of a refusal where it is."""
    refusals: tuple[str, ...] = ()
    if request.method == "POST":
        form = DatedChangeForm(request.POST)
        try:
            if form.is_valid() and (rows := _make(request, form, meeting_key)):
                messages.success(request, change_list.describe(Agenda(request.term), rows))
                listing = reverse("dated-changes", args=[request.term.pk])
                return go_back(request, listing) if request.POST.get("back") else redirect(listing)
        except Refused as refusal:
            refusals = refusal.reasons
        if "on_board" in request.POST:
            raise Refused(*refusals, *(str(text) for texts in form.errors.values() for text in texts))
    return _meeting_page(request, meeting_key, refusals)


def _make(request: TermRequest, form: DatedChangeForm, meeting_key: int) -> list[DatedChange]:
    given, span = form.cleaned_data, form.span()
    if span is None or not (given["rooms"] or given["action"]):
        return []
    if given["offered"] not in ("", form.chosen()):
        raise Refused(_("You have changed the dates or meetings since this was offered. Check them, and choose again."))
    keys = class_keys(Agenda(request.term), meeting_key) if given["whole_class"] else [meeting_key]
    how = {"by": request.user, "note": given["note"], "seen": given["seen"]}
    if not (rooms := given["rooms"]):
        return (changes.cancel if given["action"] == "cancel" else changes.put_back)(request.term, keys, span, **how)
    return changes.move(request.term, rooms, span, exception=given["exception"], **how)


def _meeting_page(request: TermRequest, meeting_key: int, refusals: tuple[str, ...]) -> HttpResponse:
    agenda, today = Agenda(request.term), today_in(request.term)
    if meeting_key not in agenda.now.meeting_at and meeting_key not in agenda.timetable.snapshot.meeting_at:
        raise Http404
    context: dict[str, Any] = {
        "label": label_of(agenda, meeting_key),
        "obstacle": why_not_changeable(agenda, meeting_key),
    }
    if context["obstacle"]:
        return render(request, "calendar/change_meeting.html", context)
    held, siblings = held_in(agenda, meeting_key, Span(date.min, None)), class_keys(agenda, meeting_key)
    coming = next((use.date for use in held if use.date >= today), today)
    asked = {name: request.GET[name] for name in ("extent", "first", "last", "whole_class") if name in request.GET}
    form = DatedChangeForm(request.POST or {"extent": "once", "first": coming.isoformat(), **asked})
    if span := form.span():
        try:
            context["offers"] = offers_for(
                agenda, siblings if form.cleaned_data["whole_class"] else [meeting_key], span
            )
        except Refused as refusal:
            refusals = refusal.reasons
    timetable = judged(agenda)
    context |= {
        "form": form,
        "refusals": (*refusals, *form.non_field_errors()),
        "card": Card(timetable, timetable.snapshot.meeting_at[meeting_key]),
        "has_siblings": len(siblings) > 1,
        "dates": [(use, span is not None and use.date in span) for use in held],
        "today": today,
        "back": request.POST.get("back") or request.GET.get("back", ""),
    }
    return render(request, "calendar/change_meeting.html", context)


@term_page(Role.SCHEDULER)
def fit(request: TermRequest, meeting_key: int) -> HttpResponse:
    """How each room stands for a meeting that is being dragged on one date. Rooms that fit come first."""
    day = read_date(request.GET.get("date", "")) or today_in(request.term)
    span = Span(day, day)
    try:
        choices = choices_for(Agenda(request.term), [meeting_key], span)
    except Refused as refusal:
        return JsonResponse({"refusal": str(refusal)})
    if not choices.uses:
        return JsonResponse({"refusal": _("This office does not allocate that place.")})
    free = {one.rooms[meeting_key]: one for one in choices.options(span) if one.way is Way.FREE}
    rank, rooms = {key: place for place, key in enumerate(free)}, []
    for verdict in sorted(choices.verdicts(), key=lambda one: rank.get(one.key, len(rank))):
        state = "current" if verdict.is_current else "fits" if verdict.key in free else "unfit"
        room = {"key": verdict.key, "name": verdict.room.id, "state": state, "note": " ".join(verdict.reasons)}
        if option := free.get(verdict.key):
            facts = {"seats": verdict.room.capacity, "change": signed(option.cost)}
            room |= {"note": _("%(seats)s seats, cost %(change)s") % facts, "moves": written(option)}
            room["wishes"] = list(filter(None, (option.breaks, *map(str, option.passed_on), option.meets)))
        rooms.append(room)
    use, address = choices.uses[0], reverse("dated-changes-meeting", args=[request.term.pk, meeting_key])
    when = _("only %(dates)s") % {"dates": span}
    place = {"day": day.weekday(), "start": use.start, "end": use.end}
    return JsonResponse({"rooms": rooms, "when": when, **place, "date": day, "action": address})


@term_page(Role.SCHEDULER)
@require_POST
def replay(request: TermRequest, key: int, undoing: bool) -> HttpResponse:
    """Of the whole step that this change is part of."""
    term = request.term
    step = get_object_or_404(change_list.listed(term), pk=key).step
    if not undoing:
        changes.redo(term, step, by=request.user)
    elif left := changes.undo(term, step, by=request.user):
        messages.warning(request, "\n".join([_("This is now left to settle:"), *left]))
    (done,) = change_list.steps_of(Agenda(term), [step])
    messages.success(request, f"{_('Undo') if undoing else _('Redo')}: {done}")
    return go_back(request, reverse("dated-changes", args=[term.pk]))
