"""Files coming in and going out: uploads, blank templates, mappings and the list of rows left out."""

from functools import wraps

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import get_language
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from allocation.domain.downloads import Download
from allocation.domain.errors import Refused
from allocation.domain.importing import uploads
from allocation.domain.importing.applying import whole_mapping
from allocation.domain.importing.planning import plan_upload
from allocation.formats import limits
from allocation.formats.reading import Source, write_issues
from allocation.formats.sheets.columns.mapping import write_mapping
from allocation.formats.sheets.files.containers import is_instance
from allocation.formats.workbook import TEMPLATE_TABLES, write_csv_template, write_template
from allocation.models import Role, Upload
from allocation.web.errands import titles
from allocation.web.errands.deferring import in_worker
from allocation.web.guards import TermRequest, View, number, term_page

_LARGEST_UPLOAD = 2 * limits.INSTANCE_BYTES


def own_upload(request: TermRequest, key: int) -> Upload:
    return get_object_or_404(Upload.objects.select_related("term", "by"), pk=key, term=request.term, by=request.user)


def already_ended(request: TermRequest) -> HttpResponse:
    messages.warning(request, _("This import has already been finished or cancelled."))
    return redirect("history", request.term.pk)


def while_open(step: View) -> View:
    """For a button that was pressed twice, and for the browser's Back."""

    @wraps(step)
    def guarded(request: TermRequest, key: int) -> HttpResponse:
        return step(request, key=key) if Upload.objects.filter(pk=key).exists() else already_ended(request)

    return guarded


def _sources(request: TermRequest) -> list[Source]:
    files = request.FILES.getlist("files")
    if sum(min(file.size or 0, limits.INSTANCE_BYTES) for file in files) > _LARGEST_UPLOAD:
        message = _("Together the files are larger than %(most)s MB, which is the limit. Import them in turns.")
        raise Refused(message % {"most": _LARGEST_UPLOAD // limits.MEGABYTE})
    sources = [Source(file.name or "", file.read(limits.INSTANCE_BYTES + 1)) for file in files]
    if (pasted := request.POST.get("pasted", "")).strip():
        sources.append(Source(_("Pasted rows"), pasted.encode()))
    return sources


@term_page(Role.SCHEDULER)
def start(request: TermRequest) -> HttpResponse:
    saved = uploads.saved_mappings(request.user)
    reasons: tuple[str, ...] = ()
    if request.method == "POST":
        chosen = saved.filter(pk=number(request.POST.get("mapping")) or 0).first()
        try:
            sources = _sources(request)
            mapping = uploads.load(chosen.mapping) if chosen else None
            upload = uploads.begin(request.term, sources, by=request.user, mapping=mapping)
            return redirect(
                "import-preview" if all(map(is_instance, sources)) else "import-columns", request.term.pk, upload.pk
            )
        except Refused as refusal:
            reasons = refusal.reasons
    context = {"saved": saved, "reasons": reasons, "step": 1, "most_mb": limits.FILE_BYTES // limits.MEGABYTE}
    return render(request, "importing/start.html", context)


@term_page(Role.SCHEDULER)
@require_POST
@while_open
def change_files(request: TermRequest, key: int) -> HttpResponse:
    upload = own_upload(request, key)
    if removed := number(request.POST.get("remove")):
        upload.files.filter(pk=removed).delete()
    else:
        uploads.add_files(upload, _sources(request))
    if upload.files.exists():
        return redirect("import-columns", request.term.pk, key)
    upload.delete()
    return redirect("import", request.term.pk)


@term_page(Role.SCHEDULER)
@require_POST
def cancel(request: TermRequest, key: int) -> HttpResponse:
    if not Upload.objects.filter(pk=key).exists() or not own_upload(request, key).delete()[0]:
        return already_ended(request)
    messages.success(request, _("The import was cancelled. Nothing was changed."))
    return redirect("import", request.term.pk)


@term_page(Role.SCHEDULER)
def template(request: TermRequest, table: str = "") -> HttpResponse:
    language = get_language() or "en"
    if not table:
        return Download(_("template"), "xlsx", write_template(language)).response()
    if table not in TEMPLATE_TABLES:
        raise Http404
    return Download(table, "csv", write_csv_template(table, language)).response()


@term_page(Role.SCHEDULER)
@in_worker(titles.reading)
def mapping_file(request: TermRequest, key: int) -> HttpResponse:
    return Download("mapping", "json", write_mapping(whole_mapping(plan_upload(own_upload(request, key))))).response()


@term_page(Role.SCHEDULER)
@in_worker(titles.reading)
def row_report(request: TermRequest, key: int) -> HttpResponse:
    reading = plan_upload(own_upload(request, key)).reading
    return Download(_("rows left out"), "csv", write_issues(reading.errors + reading.left_out)).response()


@term_page(Role.SCHEDULER)
@require_POST
def forget_mapping(request: TermRequest, key: int) -> HttpResponse:
    get_object_or_404(uploads.saved_mappings(request.user), pk=key).delete()
    messages.success(request, _("The saved mapping was deleted."))
    return redirect("import", request.term.pk)
