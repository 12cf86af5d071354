"""The tabs of a term, worked out from the address."""

from typing import Any

from django.conf import settings
from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext as _

from allocation.domain.calendar.queue import waiting_in
from allocation.domain.calendar.unsettled import count_to_settle
from allocation.models import Role, Term


def _sections() -> list[tuple[str, list[tuple[str, str, Role]]]]:
    viewer, scheduler, administrator = Role.VIEWER, Role.SCHEDULER, Role.ADMINISTRATOR
    return [
        (_("Overview"), [("", "", viewer)]),
        (
            _("Rooms"),
            [
                ("rooms", _("Rooms"), viewer),
                ("buildings", _("Buildings"), viewer),
                ("resources", _("Resources"), viewer),
                ("distances", _("Distances"), viewer),
                ("room-distances", _("Single pairs"), viewer),
            ],
        ),
        (
            _("Classes"),
            [
                ("classes", _("Classes"), viewer),
                ("profiles", _("Profiles"), viewer),
                ("instructors", _("Instructors"), viewer),
            ],
        ),
        (_("Rules"), [("rules", "", viewer)]),
        (_("Import"), [("import", "", scheduler)]),
        (
            _("Allocations"),
            [
                ("allocations", _("Allocations"), viewer),
                ("jobs", _("Jobs"), viewer),
                ("weight-sets", _("Weight sets"), viewer),
            ],
        ),
        (_("Publish"), [("publish", "", viewer)]),
        (
            _("Calendar"),
            [
                ("bookings", _("Bookings"), Role.REQUESTER),
                ("requests", _("Requests"), scheduler),
                ("dated-changes", _("Changes"), viewer),
                ("to-settle", _("To settle"), viewer),
                ("closures", _("Closures"), viewer),
                ("holidays", _("Holidays"), viewer),
            ],
        ),
        (_("History"), [("history", "", viewer)]),
        (
            _("Settings"),
            [
                ("settings", _("Term"), scheduler),
                ("targets", _("Report targets"), scheduler),
                ("members", _("People"), administrator),
                ("feed-addresses", _("Calendar addresses"), administrator),
            ],
        ),
    ]


def _requester_tabs(term: Term) -> list[dict[str, Any]]:
    tabs = [{"title": _("Bookings"), "url": reverse("bookings", args=[term.pk]), "current": True}]
    if term.publication_set.exists():
        tabs.append({"title": _("Published timetable"), "url": reverse("public", args=[term.public_key])})
    return tabs


def context(request: HttpRequest) -> dict[str, Any]:
    found: dict[str, Any] = {"languages": settings.LANGUAGES}
    if (term := getattr(request, "term", None)) is None:
        return found
    role, here = vars(request)["role"], request.path_info.split("/")[3]
    tabs, subtabs = [], []
    counts = {"requests": waiting_in(term).count()} if role >= Role.SCHEDULER else {}
    for title, pages in _sections():
        links: list[dict[str, Any]] = [
            {
                "title": name,
                "url": f"/terms/{term.pk}/{slug}/" if slug else f"/terms/{term.pk}/",
                "current": slug == here,
                "slug": slug,
                "count": counts.get(slug, 0),
            }
            for slug, name, needed in pages
            if role >= needed
        ]
        current = any(link["current"] for link in links)
        if links:
            count = sum(link["count"] for link in links)
            tabs.append({"title": title, "url": links[0]["url"], "current": current, "count": count})
        if current and len(links) > 1:
            subtabs = links
    for link in subtabs:
        if link["slug"] == "to-settle":  # Only where it shows, so that no other page waits for it.
            link["count"] = count_to_settle(term)
    if role == Role.REQUESTER:
        tabs = _requester_tabs(term)
    permissions = {"can_edit": role >= Role.SCHEDULER, "can_administer": role >= Role.ADMINISTRATOR}
    return {**found, **permissions, "term": term, "tabs": tabs, "subtabs": subtabs}
