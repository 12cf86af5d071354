"""From uploaded files to a changed term: columns, values, questions, preview."""

from collections import Counter
from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from allocation.domain.errors import Stale
from allocation.domain.importing import uploads
from allocation.domain.importing.applying import confirm_upload
from allocation.domain.importing.correcting import corrected, with_meanings
from allocation.domain.importing.planning import Plan, plan_upload
from allocation.domain.overview import overview_of
from allocation.domain.restoring.points import Reason
from allocation.domain.timetables.allocations import draft_made_here
from allocation.domain.timetables.timetable import timetable_of
from allocation.formats.reading import by_reason
from allocation.formats.sheets.columns import told
from allocation.formats.showing import samples, week_load
from allocation.formats.teaching.survey import Glossary, survey
from allocation.models import Allocation, Role, Upload
from allocation.models.limits import CODE_LENGTH
from allocation.web.errands import titles
from allocation.web.errands.deferring import in_worker
from allocation.web.guards import TermRequest, show, term_page
from allocation.web.importing import tables, values
from allocation.web.importing.answers import AnswersForm
from allocation.web.importing.files import own_upload, while_open
from allocation.web.restoring import offer_undo
from solvers.diagnosis.broken import double_booked

_LISTED = 200
_DIFFERENCES_PER_PAGE = 25


def _glossaries(plan: Plan) -> list[Glossary]:
    return survey(plan.reading.tables, plan.mapping, plan.before.record)


def _page(request: TermRequest, name: str, upload: Upload, plan: Plan, **context: Any) -> HttpResponse:
    step = ("columns", "values", "questions", "preview").index(name) + 2
    errors = plan.reading.errors
    untaught = [glossary for glossary in _glossaries(plan) if glossary.unread] if errors else []
    asks_the_way = any(one.key.partition(":")[0] in told.TOPICS for one in plan.reading.open_questions)
    shared = {
        "upload": upload,
        "plan": plan,
        "reading": plan.reading,
        "errors": errors[:_LISTED],
        "untaught": values.cards(untaught),
        # Rows that may yet be understood are folded away, behind what to do about them.
        "errors_may_pass": asks_the_way
        or (bool(untaught or plan.reading.open_questions) and any(issue.row for issue in errors)),
        "step": step,
    }
    return render(request, f"importing/{name}.html", shared | context)


@term_page(Role.SCHEDULER)
@in_worker(titles.reading)
@while_open
def columns(request: TermRequest, key: int) -> HttpResponse:
    upload = own_upload(request, key)
    plan = plan_upload(upload)
    if request.method != "POST":
        files = upload.files.values("pk", "name")
        return _page(request, "columns", upload, plan, cards=tables.cards(plan.reading.tables), files=files)
    corrections = tables.corrections(plan.reading.tables, request.POST)
    uploads.set_mapping(upload, corrected(plan.mapping, corrections))
    if any(correction.reshapes(table) for table, correction in corrections.items()):
        messages.success(request, _("The columns were guessed again. Check them before you continue."))
    elif "again" not in request.POST:
        return redirect(reverse("import-values", args=(request.term.pk, key), query={"onward": 1}))
    return redirect("import-columns", request.term.pk, key)


@term_page(Role.SCHEDULER)
@in_worker(titles.reading)
@while_open
def taught_values(request: TermRequest, key: int) -> HttpResponse:
    upload = own_upload(request, key)
    plan = plan_upload(upload)
    cards = values.cards(_glossaries(plan), request.POST if request.method == "POST" else None)
    is_faulty = any(card.is_faulty for card in cards)
    if request.method == "POST" and not is_faulty:
        meanings = {column: own for card in cards for column, own in card.taught().items()}
        uploads.set_mapping(upload, with_meanings(plan.mapping, plan.reading.tables, meanings))
    elif "onward" not in request.GET or any(card.is_open for card in cards):
        return _page(request, "values", upload, plan, cards=cards, is_faulty=is_faulty, errors=[])
    return redirect(reverse("import-questions", args=(request.term.pk, key), query={"onward": 1}))


@term_page(Role.SCHEDULER)
@in_worker(titles.reading)
@while_open
def questions(request: TermRequest, key: int) -> HttpResponse:
    upload = own_upload(request, key)
    plan = plan_upload(upload)
    form = AnswersForm(plan, request.POST if request.method == "POST" else None)
    if "onward" in request.GET and not form.fields:
        return redirect("import-preview", request.term.pk, key)
    if not form.is_valid():
        return _page(request, "questions", upload, plan, form=form)
    uploads.set_mapping(upload, form.answered())
    after = plan if form.answered() == plan.mapping else plan_upload(upload)
    # An answer can raise further questions, which must not pass unseen.
    unseen = {one.key for one in after.reading.questions} - {one.key for one in plan.reading.questions}
    if unseen:
        messages.success(request, _("Your answers were saved. They raise the further questions below."))
    elif after.reading.open_questions:
        messages.error(request, _("A question still needs an answer."))
    else:
        return redirect("import-preview", request.term.pk, key)
    return redirect("import-questions", request.term.pk, key)


@term_page(Role.SCHEDULER)
@in_worker(titles.confirming)
@while_open
def preview(request: TermRequest, key: int) -> HttpResponse:
    upload = own_upload(request, key)
    plan = plan_upload(upload)
    if request.method == "POST" and plan.merged:
        name = "".join(filter(str.isprintable, request.POST.get("save_as", ""))).strip()[:CODE_LENGTH]
        try:
            allocation = confirm_upload(upload, plan, seen=request.POST.get("seen", ""), save_as=name)
        except Stale as refusal:
            show(request, refusal)
            return redirect("import-preview", request.term.pk, key)
        if plan.changes_something:
            offer_undo(request, _("Imported %(files)s.") % {"files": plan.title}, _("Undo this import"), Reason.IMPORT)
        elif plan.keeps_edits:
            messages.success(request, _("These files bring nothing new. The edits made here were kept."))
        else:
            messages.success(request, _("The term already matches these files. Nothing was changed."))
        if not allocation and {one.kind for one in plan.differences} - {"holiday"} == {"closure"}:
            return redirect("to-settle", request.term.pk)
        return (
            redirect("import-allocation", request.term.pk, allocation.pk)
            if allocation
            else redirect("term", request.term.pk)
        )
    decided = {question.key for question in plan.decisions}
    # Changes and removals first: they are what could surprise.
    listed = sorted(plan.differences, key=lambda difference: difference.action == "added")
    return _page(
        request,
        "preview",
        upload,
        plan,
        counts=Counter(f"{one.kind}_{one.action}" for one in listed for _each in range(one.count)),
        elsewhere=len(plan.merged.record.problem.held_elsewhere) if plan.merged else 0,
        page=Paginator(listed, _DIFFERENCES_PER_PAGE).get_page(request.GET.get("page")),
        week=week_load(plan.reading),
        samples=samples(plan.reading) if plan.merged else [],
        left_out=by_reason(plan.reading.left_out)[:_LISTED],
        rows_left_out=len({(issue.file, issue.sheet, issue.row) for issue in plan.reading.left_out}),
        notes=plan.reading.notes[len(plan.remarks) :][:_LISTED],
        note_count=len(plan.reading.notes) - len(plan.remarks),
        other_questions=[question for question in plan.reading.questions if question.key not in decided],
    )


@term_page(Role.SCHEDULER)
def office_allocation(request: TermRequest, key: int) -> HttpResponse:
    """What to do with an allocation that came in the files."""
    allocation = get_object_or_404(Allocation, pk=key, term=request.term)
    timetable = timetable_of(allocation)
    ours = request.term.allocation_set.filter(origin=Allocation.Origin.SOLVED).first()
    draft = draft_made_here(request.term)
    context = {
        "allocation": allocation,
        "timetable": timetable,
        "clashes": double_booked(timetable.broken),
        "ours": ours,
        "draft": draft if draft != allocation else None,
        "overview": overview_of(request.term),
    }
    return render(request, "importing/allocation.html", context)
