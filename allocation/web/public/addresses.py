"""Getting and revoking the secret addresses of a private timetable's feeds."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from allocation.domain.calendar import feed_addresses
from allocation.models import Role
from allocation.web.guards import TermRequest, go_back, number, term_page


@term_page(Role.REQUESTER, Role.REQUESTER)
@require_POST
def own_address(request: TermRequest) -> HttpResponse:
    if "revoke" not in request.POST:
        feed_addresses.give_address(request.term, request.user)
    elif address := feed_addresses.address_of(request.term, request.user):
        feed_addresses.revoke(address, by=request.user)
    return go_back(request, reverse("public", args=[request.term.public_key]))


@term_page(Role.ADMINISTRATOR)
def address_list(request: TermRequest) -> HttpResponse:
    addresses = feed_addresses.working_addresses().filter(term=request.term).select_related("user")
    if request.method != "POST":
        return render(request, "public/addresses.html", {"addresses": addresses})
    if address := addresses.filter(pk=number(request.POST.get("address")) or 0).first():
        feed_addresses.revoke(address, by=request.user)
        messages.success(request, _("Revoked the calendar address of %(name)s.") % {"name": address.user})
    return redirect("feed-addresses", request.term.pk)
