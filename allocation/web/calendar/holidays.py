"""Listing, typing and importing a term's holidays."""

from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import path
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from allocation.domain.calendar import holiday_offers, holidays
from allocation.domain.calendar.agenda import Agenda
from allocation.domain.calendar.clashes import clashes
from allocation.domain.calendar.days_off import holiday_in_words, is_outside
from allocation.domain.calendar.holiday_effects import meetings_lost, repeats_on_holidays
from allocation.domain.data.extraction import extract
from allocation.domain.errors import Refused
from allocation.formats import limits
from allocation.formats.calendar import Holiday
from allocation.formats.errors import BadInput
from allocation.formats.national_holidays import country_of
from allocation.formats.reading import Source
from allocation.models import Role
from allocation.web.forms.days_off import CountryForm, HolidayFileForm, HolidayForm, as_value, from_values
from allocation.web.guards import TermRequest, term_page
from allocation.web.submitting import submit
from solvers.times import day_name


@term_page()
def holiday_list(request: TermRequest) -> HttpResponse:
    if request.method == "POST":
        for holiday in from_values(request.POST.getlist("remove")):
            holidays.replace_holiday(request.term, holiday, None, by=request.user)
            messages.success(request, _("Deleted %(name)s.") % {"name": holiday_in_words(holiday)})
        return redirect("holidays", request.term.pk)
    calendar = extract(request.term).record.calendar
    rows = [
        _row(holiday) | {"number": number, "is_outside": is_outside(holiday, calendar)}
        for number, holiday in sorted(enumerate(calendar.holidays, 1), key=lambda pair: pair[1].first)
    ]
    effects = {"lost": meetings_lost(request.term), "repeats": list(repeats_on_holidays(request.term).items())}
    return render(request, "calendar/holidays.html", {"rows": rows, **effects})


@term_page(Role.SCHEDULER)
def holiday_form(request: TermRequest, key: int | None = None) -> HttpResponse:
    """`key` counts the term's holidays from 1. The form's fingerprint tells if another has since taken that place."""

    def stored() -> Holiday | None:
        held = holidays.holidays_of(request.term)
        if key is not None and not 1 <= key <= len(held):
            raise Http404
        return None if key is None else held[key - 1]

    lost = meetings_lost(request.term)
    submission = submit(request, lambda data: HolidayForm(data, term=request.term, holiday=stored()))
    if not submission.saved:
        return render(request, "calendar/holiday_form.html", {"submission": submission, "form": submission.form})
    messages.success(request, _("Saved %(name)s.") % {"name": holiday_in_words(submission.form.saved)})
    _warn_of_losses(request, lost)
    if submission.form.saved.follows is not None and clashes(Agenda(request.term)):
        return redirect("to-settle", request.term.pk)
    return redirect("holidays-add" if "another" in request.POST else "holidays", request.term.pk)


@term_page(Role.SCHEDULER)
def from_file(request: TermRequest) -> HttpResponse:
    if "add" in request.POST:
        return _add_ticked(request)
    form = HolidayFileForm(request.POST, request.FILES) if request.method == "POST" else HolidayFileForm()
    answers = {
        key.removeprefix("answer-"): request.POST.get(key, "") for key in request.POST if key.startswith("answer-")
    }
    context: dict[str, Any] = {"form": form}
    if form.is_valid():
        file = form.cleaned_data["file"]
        try:
            source = Source(file.name, file.read(limits.FILE_BYTES + 1))
            offers = holiday_offers.offered_by_file(request.term, source, answers)
            context |= _shown(offers) | {"filename": file.name, "answers": answers if offers.questions else {}}
        except BadInput as error:
            form.add_error("file", ValidationError([str(issue) for issue in error.issues[:10]]))
    return render(request, "calendar/holidays_from_file.html", context)


@term_page(Role.SCHEDULER)
def from_country(request: TermRequest) -> HttpResponse:
    if request.method == "POST":
        return _add_ticked(request)
    form = CountryForm(request.GET.get("country", country_of(request.term.time_zone)), request.GET.get("region", ""))
    context: dict[str, Any] = {"form": form}
    try:
        if form.chosen_country:
            context |= _shown(holiday_offers.offered_by_country(request.term, form.chosen_country, form.chosen_region))
    except BadInput as error:
        context["obstacles"] = error.issues
    return render(request, "calendar/holidays_from_country.html", context)


def _add_ticked(request: TermRequest) -> HttpResponse:
    lost = meetings_lost(request.term)
    try:
        added = holidays.add_holidays(request.term, from_values(request.POST.getlist("ticked")), by=request.user)
    except ValidationError as error:
        raise Refused(*error.messages) from error
    if added:
        text = ngettext("Added %(count)s holiday.", "Added %(count)s holidays.", len(added))
        messages.success(request, text % {"count": len(added)})
        _warn_of_losses(request, lost)
    else:
        messages.info(request, _("No holiday was added."))
    return redirect("holidays", request.term.pk)


def _warn_of_losses(request: TermRequest, known: list[str]) -> None:
    if count := len(set(meetings_lost(request.term)).difference(known)):
        text = ngettext(
            "%(count)s meeting has lost a date of its own, or all of its dates. It is listed under Holidays.",
            "%(count)s meetings have lost a date of their own, or all of their dates. They are listed under Holidays.",
            count,
        )
        messages.warning(request, text % {"count": count})


def _shown(offers: holiday_offers.Offers) -> dict[str, Any]:
    outside = [holiday_in_words(holiday) for holiday in offers.outside]
    return {"found": offers, "outside": outside, "rows": [_row(one.holiday) | {"offer": one} for one in offers.offers]}


def _row(holiday: Holiday) -> dict[str, Any]:
    follows = "" if holiday.follows is None else _("As on a %(day)s") % {"day": day_name(holiday.follows)}
    days = (holiday.last - holiday.first).days + 1
    label = holiday_in_words(holiday)
    return {"holiday": holiday, "value": as_value(holiday), "follows": follows, "days": days, "label": label}


urlpatterns = [
    path("", holiday_list, name="holidays"),
    path("add/", holiday_form, name="holidays-add"),
    path("<int:key>/", holiday_form, name="holidays-edit"),
    path("import/", from_file, name="holidays-import"),
    path("country/", from_country, name="holidays-country"),
]
