from django.contrib.auth.views import LogoutView
from django.urls import URLPattern, URLResolver, include, path
from django.views.generic import RedirectView

from allocation.models import Allocation, Job
from allocation.web import (
    accounts,
    allocations,
    bulk,
    catalog,
    distances,
    editing,
    handing_back,
    jobs,
    language,
    learning,
    oidc,
    public,
    publishing,
    restoring,
    rules,
    scales,
    terms,
    when,
    workbench,
)
from allocation.web.calendar import dated_changes, settling
from allocation.web.errands.pages import errand_page
from allocation.web.kinds import KINDS, Kind
from allocation.web.public import addresses


def _delete_page(slug: str, model: type) -> URLPattern:
    return path(f"{slug}/<int:key>/delete/", catalog.item_delete, {"model": model, "listing": slug}, f"{slug}-delete")


def _pages_of(kind: Kind) -> list[URLPattern]:
    change = path(f"{kind.slug}/change/", bulk.change, {"kind": kind}, f"{kind.slug}-bulk-change")
    return [
        *([change] if kind.has_bulk_change else []),
        path(f"{kind.slug}/delete/", bulk.delete, {"kind": kind}, f"{kind.slug}-bulk-delete"),
        path(f"{kind.slug}/", catalog.item_list, {"kind": kind}, kind.slug),
        path(f"{kind.slug}/add/", catalog.item_form, {"kind": kind}, f"{kind.slug}-add"),
        path(f"{kind.slug}/<int:key>/", catalog.item_form, {"kind": kind}, f"{kind.slug}-edit"),
        _delete_page(kind.slug, kind.model),
    ]


allocation_pages = [
    path("", workbench.board, name="allocation"),
    path("by-room/", workbench.by_room, name="by-room"),
    path("by-profile/", workbench.by_people, {"view": "profile"}, "by-profile"),
    path("by-instructor/", workbench.by_people, {"view": "instructor"}, "by-instructor"),
    path("table/", workbench.table, name="table"),
    path("meetings/<int:meeting_key>/", editing.panel, name="panel"),
    path("meetings/<int:meeting_key>/fit/", editing.fit, name="fit"),
    path("move/", editing.move, name="move"),
    path("undo/", editing.replay, {"undoing": True}, "undo"),
    path("redo/", editing.replay, {"undoing": False}, "redo"),
    path("carry/", editing.carry, name="carry"),
    path("pins/", editing.own_pins, name="own-pins"),
    path("rename/", allocations.rename, name="rename"),
    path("duplicate/", allocations.duplicate, name="duplicate"),
    path("wishes/", allocations.unmet_wishes, name="unmet-wishes"),
    path("reports/", allocations.report, name="reports"),
    path("free-rooms/", allocations.free_rooms, name="free-rooms"),
    path("history/", allocations.change_list, name="changes"),
    path("timetable.csv", allocations.export, {"extension": "csv"}, "export-csv"),
    path("timetable.xlsx", allocations.export, {"extension": "xlsx"}, "export-xlsx"),
    path("write-back/", handing_back.of_allocation, name="write-back"),
    path("door-sheets/", allocations.door_sheets, name="door-sheets"),
]

term_pages: list[URLPattern | URLResolver] = [
    path("", terms.home, name="term"),
    path("progress/<uuid:key>/", errand_page, name="errand"),
    path("term.json", terms.download, {"extension": "json"}, "term-json"),
    path("term.xlsx", terms.download, {"extension": "xlsx"}, "term-xlsx"),
    path("when/", when.meaning, name="when"),
    path("settings/", terms.settings, name="term-settings"),
    path("settings/delete/", terms.delete, name="term-delete"),
    path("members/", terms.members, name="members"),
    path("history/", terms.history, name="history"),
    path("history/restore-points/<int:key>/", restoring.restore_point, name="restore-point"),
    *(page for kind in KINDS for page in _pages_of(kind)),
    path("rules/", rules.rule_list, name="rules"),
    path("rules/add/", rules.rule_add, name="rules-add"),
    path("rules/learn/", learning.learn, name="rules-learn"),
    path("rules/rename/", rules.rename_group, name="rules-rename"),
    path("rules/preview/", rules.rule_preview, name="rules-preview"),
    path("rules/habits/<slug:group>/", rules.habits, name="rules-habits"),
    path("rules/rules.json", rules.download, name="rules-json"),
    path("rules/<int:key>/", rules.rule_edit, name="rules-edit"),
    path("rules/<int:key>/switch/", rules.rule_switch, name="rules-switch"),
    path("rules/<int:key>/delete/", rules.rule_delete, name="rules-delete"),
    path("distances/", distances.table, name="distances"),
    path("classes/<int:key>/join/", catalog.join, name="join"),
    path("classes/<int:key>/separate/", catalog.separate, name="separate"),
    path("holidays/", include("allocation.web.calendar.holidays")),
    path("closures/", include("allocation.web.calendar.closures")),
    path("import/", include("allocation.web.importing.urls")),
    path("to-settle/", settling.to_settle, name="to-settle"),
    path("", include("allocation.web.calendar.booking_urls")),
    path("jobs/", jobs.job_list, name="jobs"),
    path("jobs/new/", jobs.job_new, name="job-new"),
    path("jobs/<int:key>/", jobs.job_page, name="job"),
    path("jobs/<int:key>/progress/", jobs.job_progress, name="job-progress"),
    path("jobs/<int:key>/stop/", jobs.job_stop, name="job-stop"),
    _delete_page("jobs", Job),
    path("allocations/", allocations.allocation_list, name="allocations"),
    path("allocations/compare/", allocations.compare, name="compare"),
    path("allocations/<int:key>/", include(allocation_pages)),
    _delete_page("allocations", Allocation),
    path("dated-changes/", dated_changes.change_list_page, name="dated-changes"),
    path("dated-changes/add/", dated_changes.choose_meeting, name="dated-changes-add"),
    path("dated-changes/meetings/<int:meeting_key>/", dated_changes.change_meeting, name="dated-changes-meeting"),
    path("dated-changes/meetings/<int:meeting_key>/fit/", dated_changes.fit, name="dated-changes-fit"),
    path("dated-changes/<int:key>/undo/", dated_changes.replay, {"undoing": True}, "dated-changes-undo"),
    path("dated-changes/<int:key>/redo/", dated_changes.replay, {"undoing": False}, "dated-changes-redo"),
    path("publish/", publishing.publish, name="publish"),
    path("publish/visibility/", publishing.visibility, name="visibility"),
    path("feed-addresses/", addresses.address_list, name="feed-addresses"),
    path("feed-addresses/mine/", addresses.own_address, name="own-feed-address"),
    path("publish/<int:number>/", publishing.version, name="version"),
    path("publish/<int:number>/write-back/", handing_back.of_version, name="version-write-back"),
    path("publish/<int:number>/timetable.csv", publishing.version_export, {"extension": "csv"}, "version-csv"),
    path("publish/<int:number>/timetable.xlsx", publishing.version_export, {"extension": "xlsx"}, "version-xlsx"),
]

urlpatterns = [
    path("", RedirectView.as_view(pattern_name="terms"), name="home"),
    path("scales.css", scales.stylesheet, name="scales"),
    path("language/<slug:code>/", language.choose, name="language"),
    path("clock/<slug:hours>/", language.choose_clock, name="clock"),
    path("welcome/<slug:secret>/", accounts.welcome, name="welcome"),
    path("sign-in/", accounts.SignIn.as_view(), name="sign-in"),
    path("sign-in/provider/", oidc.begin, name="oidc"),
    path("sign-in/provider/callback/", oidc.callback, name="oidc-callback"),
    path("sign-out/", LogoutView.as_view(), name="sign-out"),
    path("reset/<uidb64>/<token>/", accounts.ChoosePassword.as_view(), name="choose-password"),
    path("account/", accounts.account, name="account"),
    path("account/tokens/<int:key>/revoke/", accounts.revoke_token, name="revoke-token"),
    path("users/", accounts.user_list, name="users"),
    path("users/add/", accounts.user_form, name="user-add"),
    path("users/<int:key>/", accounts.user_form, name="user-edit"),
    path("users/<int:key>/password/", accounts.reset_password, name="user-password"),
    path("deleted-terms/", restoring.deleted_list, name="deleted-terms"),
    path("deleted-terms/<int:key>/recover/", restoring.recover, name="term-recover"),
    path("deleted-terms/<int:key>/erase/", restoring.purge, name="term-purge"),
    path("terms/", terms.term_list, name="terms"),
    path("terms/new/", terms.term_new, name="term-new"),
    path("terms/<int:term_id>/", include(term_pages)),
    path("public/<slug:public_key>/", public.index, name="public"),
    path("public/<slug:public_key>/timetable/", public.timetable_page, name="public-timetable"),
    path("public/<slug:public_key>/today/", public.today_page, name="public-today"),
    path("public/<slug:public_key>/changes/", public.room_changes, name="public-changes"),
    path("public/<slug:public_key>/calendar.ics", public.calendar, name="public-calendar"),
]
