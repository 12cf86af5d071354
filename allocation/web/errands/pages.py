"""The page on which a user waits for an errand, and from which they are taken to its result."""

import uuid

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache

from allocation.domain.errands import queue, running
from allocation.models import Errand, Role
from allocation.web.errands.replaying import READY, answer_in, asked_in, replay, say
from allocation.web.guards import TermRequest, term_page


@term_page(to_write=Role.VIEWER)
@never_cache
def errand_page(request: TermRequest, key: uuid.UUID) -> HttpResponse:
    errand = get_object_or_404(queue.errands(), pk=key, term_key=request.term.pk, user_key=request.user.pk)
    if request.method == "POST":
        return _steer(request, errand)
    context = {"errand": errand, "asked": asked_in(errand)}
    if errand.is_active:
        context |= {"is_stranded": queue.is_stranded(errand), "ahead": queue.ahead_of(errand)}
    if "progress" in request.GET:
        return render(request, "errands/progress.html", context)
    queue.note_seen(errand)
    if errand.state == Errand.State.SHOWN:
        return redirect(asked_in(errand).address)
    if errand.state == Errand.State.DONE:
        return _result(request, errand)
    return render(request, "errands/errand.html", context)


def worth_returning_to(request: TermRequest) -> list[Errand]:
    """Not a page or file that failed: that lost nothing, and beside an import that was saved it would only alarm."""
    left = queue.left_by(request.term.pk, request.user.pk)
    return [errand for errand in left if errand.state != Errand.State.FAILED or asked_in(errand).method == "POST"]


def _result(request: TermRequest, errand: Errand) -> HttpResponse:
    asked, answer = asked_in(errand), answer_in(errand)
    if "file" in request.GET:
        return answer.response(errand.content)
    say(request, answer.said)
    if "Location" in answer.headers:
        return redirect(answer.headers["Location"])
    if "Content-Disposition" not in answer.headers:
        # At its own address, where its forms and links expect to be.
        return redirect(f"{asked.address}{'&' if asked.query else '?'}{READY}={errand.pk}")
    response = render(request, "errands/errand.html", {"errand": errand, "asked": asked})
    response["Refresh"] = "0; url=?file"
    return response


def _steer(request: TermRequest, errand: Errand) -> HttpResponse:
    if "cancel" in request.POST:
        if queue.cancel(errand):
            return redirect("term", request.term.pk)
        messages.warning(request, _("It has already begun, and can no longer be cancelled."))
    elif "again" in request.POST and errand.state == Errand.State.FAILED:
        errand = queue.try_again(errand)
    elif "here" in request.POST and queue.is_stranded(errand) and (taken := queue.take(uuid.uuid4(), errand)):
        running.carry_out(taken, replay)
    return redirect("errand", request.term.pk, errand.pk)
