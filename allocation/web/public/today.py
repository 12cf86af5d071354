"""A day in a room or a building."""

from datetime import date, timedelta
from itertools import groupby

from django import forms
from django.http import HttpRequest, HttpResponse

from allocation.domain.calendar import lobby
from allocation.domain.calendar.published import published_as_of
from allocation.domain.timetables.timetable import Timetable
from allocation.models import Publication
from allocation.models.terms import validate_year
from allocation.web.public.serving import asked_for, published_page, show

_KINDS = ("room", "building")


class _DayForm(forms.Form):
    date = forms.DateField(required=False, input_formats=["%Y-%m-%d"], validators=[validate_year])


@published_page(by_minute=True)
def today_page(request: HttpRequest, publication: Publication, timetable: Timetable) -> HttpResponse:
    published = published_as_of(publication)
    if not any(kind in request.GET for kind in _KINDS):
        places = groupby(published.entries("room").values(), lambda entry: entry.detail)
        return show(request, "buildings", publication, {"places": [(name, list(rooms)) for name, rooms in places]})
    subject, now, form = asked_for(request, published, _KINDS), lobby.now_in(publication.term), _DayForm(request.GET)
    context: dict[str, object] = {"subject": subject, "is_screen": "screen" in request.GET, "now": now}
    if not form.is_valid():
        return show(request, "today", publication, context | {"bad_date": request.GET["date"][:40]}, status=400)
    day: date = form.cleaned_data["date"] or now.date()
    lines = lobby.lines_on(published, subject, day)
    context |= {
        "day": day,
        "day_before": (day - timedelta(days=1)).isoformat(),
        "day_after": (day + timedelta(days=1)).isoformat(),
        "holiday": published.calendar.holiday_on(day),
        "is_in_term": published.calendar.is_in_term(day),
        "lines": lines,
        "moment": lobby.at_minute(lines, now.hour * 60 + now.minute) if day == now.date() else None,
    }
    return show(request, "today", publication, context)
