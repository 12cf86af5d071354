from django.urls import include, path, re_path
from django.views.generic import RedirectView
from drf_spectacular.views import SpectacularJSONAPIView
from rest_framework.routers import SimpleRouter

from allocation.api import (
    accounts,
    agenda,
    bookings,
    catalog,
    closures,
    dated_changes,
    distances,
    errors,
    handing_back,
    holidays,
    jobs,
    learning,
    published,
    restoring,
    rules,
    schema,
    settling,
    terms,
    timetables,
    uploads,
)

SITE_ROUTES = {
    "terms": terms.Terms,
    "users": accounts.Users,
    "tokens": accounts.Tokens,
    "deleted-terms": restoring.DeletedTerms,
}
TERM_ROUTES = {
    "members": terms.Members,
    "feed-addresses": published.FeedAddresses,
    "published": published.PublishedViews,
    "buildings": catalog.Buildings,
    "resources": catalog.Resources,
    "rooms": catalog.Rooms,
    "building-distances": catalog.BuildingDistances,
    "walks": distances.Walks,
    "room-distances": catalog.RoomDistances,
    "profiles": catalog.Profiles,
    "instructors": catalog.Instructors,
    "classes": catalog.Classes,
    "closures": closures.Closures,
    "holiday-offers": holidays.HolidayOffers,
    "weight-sets": catalog.WeightSets,
    "rules": rules.Rules,
    "learning": learning.Learning,
    "habit-groups": rules.HabitGroups,
    "imports": uploads.Imports,
    "kept-files": handing_back.KeptFiles,
    "restore-points": restoring.RestorePoints,
    "dated-changes": dated_changes.DatedChanges,
    "agenda": agenda.Days,
    "jobs": jobs.Jobs,
    "to-settle": settling.ToSettle,
    "allocations": timetables.Allocations,
    "publications": timetables.Publications,
    "bookings": bookings.Bookings,
}

router = SimpleRouter(use_regex_path=False)
for prefix, routes in (("", SITE_ROUTES), ("terms/<int:term_id>/", TERM_ROUTES)):
    for name, views in routes.items():
        router.register(prefix + name, views, basename=f"api-{name}")

urlpatterns = [
    path("", RedirectView.as_view(pattern_name="api-docs"), name="api"),
    path("schema/", SpectacularJSONAPIView.as_view(), name="api-schema"),
    path("docs/", schema.docs, name="api-docs"),
    path("", include(router.urls)),
    re_path("", errors.unknown_route, name="api-unknown"),
]
