"""The office's rules: their list, their habit groups and their editor."""

from dataclasses import asdict
from itertools import groupby
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from allocation.domain.data import rule_groups, rules
from allocation.domain.data.extraction import extract
from allocation.domain.data.rule_listing import ListedRule, in_reading_order, listed_rules
from allocation.domain.data.rule_preview import preview
from allocation.domain.names import natural
from allocation.models import Role, Rule
from allocation.web.forms.rule_groups import RenameGroupForm
from allocation.web.forms.rules import HabitsForm, RuleForm
from allocation.web.guards import TermRequest, go_back, number, term_page
from allocation.web.listing import page_of
from allocation.web.rule_pickers import pickers
from allocation.web.submitting import submit
from solvers.policy.rule import HABITS

_PAGE_SIZE = 200


@term_page()
def rule_list(request: TermRequest) -> HttpResponse:
    shelf = request.GET.get("show", "")
    return _list_page(request, shelf if shelf in ("refused", "idle") else "")


@term_page()
def habits(request: TermRequest, group: str) -> HttpResponse:
    if group not in HABITS:
        raise Http404
    submission = submit(request, lambda data: _habits_form(request, group, data))
    if submission.saved:
        messages.success(request, _("Saved %(name)s.") % {"name": submission.form.group.title})
        return go_back(request, request.path)
    return _list_page(request, group, submission=submission, habits=[submission.form])


def _habits_form(request: TermRequest, group: str, data: Any = None) -> HabitsForm:
    return HabitsForm(data, term=request.term, group=rules.habit_group(extract(request.term).problem.rules, group))


def _on(shelf: str, listed: list[ListedRule]) -> list[ListedRule]:
    if shelf == "idle":
        return [one for one in listed if one.chooses_nothing and not one.shelf]
    return [one for one in listed if one.shelf == shelf]


def _list_page(request: TermRequest, shelf: str, **more: Any) -> HttpResponse:
    everything, query = listed_rules(extract(request.term)), request.GET.get("q", "")[:200].strip()
    found = [one for one in everything if one.matches(query)] if query else everything
    department = request.GET.get("department", "")
    shown = [one for one in _on(shelf, found) if not department or department in one.departments]
    page = page_of(request, in_reading_order(shown), _PAGE_SIZE)
    forms = [_habits_form(request, group) for group in HABITS]
    address = reverse("rules", args=[request.term.pk])
    shelves = [
        ("", _("Rules"), address),
        *((form.group.group, form.group.title, f"{address}habits/{form.group.group}/") for form in forms),
        ("idle", _("Choosing nothing"), address),
        ("refused", _("Refused"), address),
    ]
    context = {
        "has_rules": bool(everything),
        "shelf": shelf,
        "shelves": [
            {
                "name": name,
                "title": title,
                "url": url,
                "show": name if name and url == address else None,
                "count": len(_on(name, found)),
            }
            for name, title, url in shelves
            if name in ("", shelf) or _on(name, everything)
        ],
        "departments": sorted({name for one in _on(shelf, found) for name in one.departments}, key=natural),
        "page": page,
        "sections": [
            {"rank": rank, "title": title, "rules": list(section)}
            for (rank, title), section in groupby(page, lambda one: one.heading)
        ],
        "habits": [form for form in forms if form.group.count and not shelf and not query],
    }
    return render(request, "rules/list.html", context | more)


def _row(request: TermRequest, key: int | None) -> Rule | None:
    return None if key is None else get_object_or_404(Rule, term=request.term, pk=key)


@term_page(Role.SCHEDULER)
def rule_add(request: TermRequest) -> HttpResponse:
    return _editor(request, None)


@term_page()
def rule_edit(request: TermRequest, key: int) -> HttpResponse:
    return _editor(request, key)


def _editor(request: TermRequest, key: int | None) -> HttpResponse:
    submission = submit(request, lambda data: RuleForm(data, term=request.term, row=_row(request, key)))
    form, snapshot = submission.form, extract(request.term)
    listing = reverse("rules", args=[request.term.pk])
    if "back" in request.GET:
        listing = go_back(request, listing)["Location"]
    if submission.saved:
        messages.success(request, _("Saved “%(rule)s”.") % {"rule": form.row})
        if form.rule.active and (warnings := preview(snapshot, form.row.rule, form.row.pk).warnings):
            messages.warning(request, "\n".join(warning.message for warning in warnings))
        if "another" in request.POST:
            return redirect("rules-add", request.term.pk)
        return redirect(listing)
    context = {
        "submission": submission,
        "form": form,
        "listed": next((one for one in listed_rules(snapshot) if one.key == key), None) if key else None,
        "preview": None if form.is_bound else preview(snapshot, form.stored, key),
        "class_pickers": pickers(form, snapshot.problem, "classes"),
        "room_pickers": pickers(form, snapshot.problem, "rooms"),
        "listing": listing,
    }
    return render(request, "rules/form.html" if request.role >= Role.SCHEDULER else "rules/rule.html", context)


@term_page(Role.SCHEDULER)
@require_POST
def rule_preview(request: TermRequest) -> HttpResponse:
    """For the editor as it stands: the words on its controls, and what the rule would do."""
    key = number(request.GET.get("rule"))
    form = RuleForm(request.POST, term=request.term, row=_row(request, key))
    found = preview(extract(request.term), form.rule, key) if form.is_valid() else None
    html = render_to_string("rules/preview.html", {"preview": found, "form": form})
    return JsonResponse({"phrases": asdict(form.phrases()), "preview": html})


@term_page(Role.SCHEDULER)
@require_POST
def rule_switch(request: TermRequest, key: int) -> HttpResponse:
    rules.switch_rule(get_object_or_404(Rule, term=request.term, pk=key), "on" in request.POST, by=request.user)
    response = go_back(request, reverse("rules", args=[request.term.pk]))
    response["Location"] += f"#switch-{key}"
    return response


@term_page(Role.SCHEDULER)
def rule_delete(request: TermRequest, key: int) -> HttpResponse:
    row = get_object_or_404(Rule, term=request.term, pk=key)
    if request.method != "POST":
        return render(request, "rules/delete.html", {"row": row})
    rules.delete_rule(row, by=request.user)
    messages.success(request, _("Deleted “%(rule)s”.") % {"rule": row})
    return redirect("rules", request.term.pk)


@term_page(Role.SCHEDULER)
def rename_group(request: TermRequest) -> HttpResponse:
    if (group := request.GET.get("what", "department")) not in rule_groups.GROUPS:
        raise Http404
    submission = submit(request, lambda data: RenameGroupForm(data, term=request.term, group=group))
    form = submission.form
    if submission.saved:
        facts = {"old": form.cleaned_data["old"], "new": form.renamed.name, "rules": form.renamed.rules}
        messages.success(request, _("Renamed “%(old)s” to “%(new)s”. Rules that followed: %(rules)s.") % facts)
        return redirect("rules", request.term.pk)
    groups = {name: rule_groups.label_of(name) for name in rule_groups.GROUPS}
    return render(request, "rules/rename.html", {"submission": submission, "form": form, "groups": groups})


@term_page()
def download(request: TermRequest) -> HttpResponse:
    return rules.rules_file(request.term).response()
