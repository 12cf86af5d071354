"""The page that hands the rooms back. The files may hold columns that were never imported, so viewers stay out."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from allocation.domain import handing_back
from allocation.domain.errors import Refused
from allocation.domain.importing.keeping import MOST_KEPT, kept_files, stop_keeping
from allocation.domain.timetables.publishing import published_timetable
from allocation.domain.timetables.timetable import Timetable, timetable_of
from allocation.formats import limits
from allocation.formats.reading import Source
from allocation.models import Publication, Role
from allocation.web import guards
from allocation.web.errands import titles
from allocation.web.errands.deferring import in_worker
from allocation.web.guards import TermRequest, term_page
from allocation.web.workbench import find_allocation

_ANSWER = "answer:"


@term_page(Role.SCHEDULER)
@in_worker(titles.handing_back)
def of_allocation(request: TermRequest, key: int) -> HttpResponse:
    allocation = find_allocation(request, key)
    return _page(request, timetable_of(allocation), allocation.name, None)


@term_page(Role.SCHEDULER)
@in_worker(titles.handing_back)
def of_version(request: TermRequest, number: int) -> HttpResponse:
    publication = get_object_or_404(Publication, term=request.term, number=number)
    return _page(request, published_timetable(publication), _("Version %(number)s") % {"number": number}, number)


def _page(request: TermRequest, timetable: Timetable, title: str, own_number: int | None) -> HttpResponse:
    if request.method == "POST":
        return _change(request, timetable)
    files, asked = kept_files(request.term), request.GET
    versions = request.term.publication_set.defer("snapshot", "assignment")
    if own_number:
        versions = versions.filter(number__lt=own_number)
    since = get_object_or_404(versions, number=guards.number(asked["since"]) or 0) if asked.get("since") else None
    kept = files.filter(pk=guards.number(asked["file"]) or 0).first() if asked.get("file") else files.first()
    if kept is None and asked.get("file"):
        guards.show(request, Refused(_("That file has been replaced or removed. Choose again.")))
        return redirect(request.path)
    result = handing_back.from_kept(kept, timetable, since) if kept else None
    if result and result.written and "download" in asked:
        return result.response()
    context = {"title": title, "files": files, "kept": kept, "versions": versions, "since": since, "result": result}
    return render(request, "handing_back/page.html", context | {"most": MOST_KEPT})


def _change(request: TermRequest, timetable: Timetable) -> HttpResponse:
    """Take a file, remove one, or answer the questions about one."""
    if file := request.FILES.get("upload"):
        source = Source(file.name or "", file.read(limits.FILE_BYTES + 1))
        return redirect(f"{request.path}?file={handing_back.keep_given(request.term, timetable, source).pk}")
    kept = kept_files(request.term).filter(pk=guards.number(request.POST.get("file")) or 0).first()
    if kept is None:
        raise Refused(_("Choose a file."))
    if "remove" in request.POST:
        stop_keeping(kept)
        return redirect(request.path)
    answers = {key.removeprefix(_ANSWER): text for key, text in request.POST.dict().items() if key.startswith(_ANSWER)}
    kept = handing_back.answer(kept, timetable, {key: str(text) for key, text in answers.items()})
    return redirect(f"{request.path}?file={kept.pk}")
