"""The office's rules."""

from django.http import HttpResponse
from django.shortcuts import render

from allocation.models import Rule
from allocation.web.guards import TermRequest, term_page
from allocation.web.listing import page_of


@term_page()
def rule_list(request: TermRequest, key: int | None = None) -> HttpResponse:
    return render(request, "rules/list.html", {"page": page_of(request, Rule.objects.filter(term=request.term))})
