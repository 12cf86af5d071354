"""Starting a solve and watching it."""

from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from allocation.domain.calendar.displacing import count_displaced_by
from allocation.domain.calendar.firm import firm_titles
from allocation.domain.data.extraction import extract
from allocation.domain.errors import Refused
from allocation.domain.jobs import lifecycle, recovery, workers
from allocation.domain.jobs.job_result import carried_into, moved_outside_part, outcome_of
from allocation.domain.names import some_of
from allocation.domain.overview import findings_of
from allocation.domain.timetables.carrying import lacking_in
from allocation.domain.timetables.timetable import timetable_of
from allocation.domain.timetables.wishes import wishes_have_changed
from allocation.models import Allocation, Job, Role
from allocation.web.charts import cost_chart
from allocation.web.forms.jobs import JobForm
from allocation.web.guards import TermRequest, number, term_page
from allocation.web.listing import page_of, searched
from solvers.measures import unmeasured

_BULKY = ("snapshot", "best", "start", "movable")


@term_page()
def job_list(request: TermRequest) -> HttpResponse:
    rows = request.term.job_set.select_related("created_by").defer(*_BULKY, "trace")
    return render(request, "jobs/list.html", {"page": page_of(request, searched(request, rows, ["name"]))})


@term_page(Role.SCHEDULER)
def job_new(request: TermRequest) -> HttpResponse:
    base = request.term.allocation_set.filter(pk=number(request.GET.get("from")) or 0).first()
    form = JobForm(request.POST if request.method == "POST" else None, term=request.term, base=base)
    if "part" in request.GET or "again" in request.GET:
        form.initial["keep_close"] = False
    if form.is_valid():
        try:
            job = lifecycle.start_job(request.term, form.job_request(), by=request.user)
        except Refused as refusal:
            form.add_error(None, str(refusal))
        else:
            return redirect("job", request.term.pk, job.pk)
    problem = extract(request.term).problem
    is_first = not request.term.allocation_set.filter(origin=Allocation.Origin.SOLVED).exists()
    context = {
        "form": form,
        "base": base,
        "findings": findings_of(request.term),
        "lacks_rules": is_first and not problem.policy.active,
        "lacks_walking": "distance" in unmeasured(problem),
        "wishes_changed": base and wishes_have_changed(base, timetable_of(base)),
    }
    return render(request, "jobs/new.html", context)


@term_page()
@never_cache
def job_page(request: TermRequest, key: int) -> HttpResponse:
    context = _progress(request, key)
    if not (job := context["job"]).is_active:
        context |= {"outcome": outcome_of(job), "carried": carried_into(job), "outside": moved_outside_part(job)}
        context["gaps"] = lacking_in(job.allocation) if job.allocation else []
        context["displacing"] = job.allocation and count_displaced_by(request.term, timetable_of(job.allocation))
        context["kept_clear"] = some_of(firm_titles(request.term))
    return render(request, "jobs/job.html", context)


@term_page()
@never_cache
def job_progress(request: TermRequest, key: int) -> HttpResponse:
    return render(request, "jobs/progress.html", _progress(request, key))


def _progress(request: TermRequest, key: int) -> dict[str, Any]:
    # With every worker gone, nobody else would notice that a running job has gone silent.
    recovery.recover_silent_jobs()
    job = get_object_or_404(Job.objects.defer(*_BULKY), term=request.term, pk=key)
    return {"job": job, "waiting": workers.waiting_reason(job), "chart": cost_chart(job)}


@term_page(Role.SCHEDULER)
@require_POST
def job_stop(request: TermRequest, key: int) -> HttpResponse:
    lifecycle.stop_job(get_object_or_404(Job, term=request.term, pk=key))
    return redirect("job", request.term.pk, key)
