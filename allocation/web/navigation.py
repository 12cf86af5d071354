"""The tabs of a term, worked out from the address."""

from typing import Any

from django.conf import settings
from django.http import HttpRequest
from django.utils.translation import gettext as _

from allocation.models import Role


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
        (_("Settings"), [("settings", _("Term"), scheduler), ("members", _("People"), administrator)]),
    ]


def context(request: HttpRequest) -> dict[str, Any]:
    found: dict[str, Any] = {"languages": settings.LANGUAGES}
    if (term := getattr(request, "term", None)) is None:
        return found
    role, here = vars(request)["role"], request.path_info.split("/")[3]
    tabs, subtabs = [], []
    for title, pages in _sections():
        links = [
            {
                "title": name,
                "url": f"/terms/{term.pk}/{slug}/" if slug else f"/terms/{term.pk}/",
                "current": slug == here,
            }
            for slug, name, needed in pages
            if role >= needed
        ]
        current = any(link["current"] for link in links)
        if links:
            tabs.append({"title": title, "url": links[0]["url"], "current": current})
        if current and len(links) > 1:
            subtabs = links
    permissions = {"can_edit": role >= Role.SCHEDULER, "can_administer": role >= Role.ADMINISTRATOR}
    return {**found, **permissions, "term": term, "tabs": tabs, "subtabs": subtabs}
