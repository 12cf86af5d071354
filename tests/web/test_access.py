"""Every route, as every role and as a stranger. A route that is not listed here fails."""

from enum import IntEnum

import pytest
from django.contrib.auth.models import User
from django.db import transaction
from django.test import Client

from allocation.models import Membership, Role
from allocation.web.kinds import KINDS
from tests.web.pages import url
from tests.web.world import World, routes


class Who(IntEnum):
    ANYONE = 0
    SIGNED_IN = 1
    REQUESTER = 2
    VIEWER = 3
    SCHEDULER = 4
    ADMINISTRATOR = 5
    CREATOR = 6
    SITE_ADMINISTRATOR = 7


def each(*patterns, of):
    return " ".join(pattern.format(name) for name in of.split() for pattern in patterns)


DATA = " ".join(kind.slug for kind in KINDS)

# (who may read, who may write): the routes.
ACCESS = {
    (Who.ANYONE, Who.ANYONE): """
        home scales language clock welcome sign-in sign-out oidc oidc-callback choose-password
        api api-schema api-docs api-unknown
    """,
    (Who.SIGNED_IN, Who.SIGNED_IN): "terms account revoke-token api-tokens-list api-tokens-detail",
    (Who.SIGNED_IN, Who.CREATOR): "api-terms-list",
    (Who.REQUESTER, Who.REQUESTER): f"""
        public {each("public-{}", of="timetable calendar today changes")} own-feed-address
        api-feed-addresses-list api-feed-addresses-detail api-published-today api-published-room-changes
    """,
    (Who.REQUESTER, Who.SCHEDULER): "api-terms-detail",
    (Who.VIEWER, Who.VIEWER): "errand",
    (Who.VIEWER, Who.SCHEDULER): f"""
        {DATA} term-json term-xlsx history distances jobs job job-progress allocations compare
        publish version version-csv version-xlsx allocation by-room by-profile by-instructor table panel fit
        reports unmet-wishes free-rooms changes export-csv export-xlsx door-sheets
        rules rules-edit rules-habits rules-json {each("api-rules-{}", of="list detail preview file")}
        api-habit-groups-list api-habit-groups-detail when
        api-room-distances-packed
        api-classes-join api-classes-separate api-imports-list api-imports-preview api-jobs-stop
        {each("api-terms-{}", of="checks history instance-file workbook")}
        {each("api-{}-list", "api-{}-detail", of=f"{DATA} building-distances jobs allocations publications")}
        {each("api-allocations-{}", "api-publications-{}", of="meetings changes csv xlsx")}
        {each("api-allocations-{}", of="duplicate moves undo redo suggestions unplaced compare reports free-rooms")}
        api-allocations-unmet-wishes api-walks-list
        report report-csv report-xlsx reports-xlsx api-terms-targets
        {each("api-allocations-report-{}", "api-publications-report-{}", of="table csv xlsx")}
        to-settle api-to-settle-list api-to-settle-accept
        own-pins {each("api-allocations-{}", of="carry leave-behind own-pins adopt-pins")}
        holidays closures {each("api-closures-{}", of="list detail brief-times convert")}
        dated-changes api-agenda-list {each("api-dated-changes-{}", of="list detail suggestions lapsing undo redo")}
        restore-point {each("api-restore-points-{}", of="list detail preview restore")}
    """,
    (Who.SCHEDULER, Who.SCHEDULER): f"""
        {each("{}-add", "{}-edit", "{}-delete", "{}-bulk-delete", "api-{}-bulk-delete", of=DATA)}
        {each("{}-bulk-change", "api-{}-bulk-change", of="rooms classes")} api-building-distances-bulk-delete
        write-back version-write-back api-kept-files-list api-kept-files-detail
        {each("api-allocations-{}", "api-publications-{}", of="write-back write-back-preview")}
        targets carry rules-add rules-preview rules-switch rules-delete rules-rename api-rules-rename
        {each("holidays-{}", of="add edit import country")} {each("closures-{}", of="add edit delete convert")}
        api-holiday-offers-file api-holiday-offers-country
        {each("dated-changes-{}", of="add meeting fit undo redo")}
        rules-learn {each("api-learning-{}", of="sources preview apply")}
        term-settings join separate job-new job-stop jobs-delete allocations-delete move undo redo rename duplicate
        import {each("import-{}", of="template template-csv mapping-delete files cancel mapping rows")}
        {each("import-{}", of="columns values questions preview allocation")}
    """,
    (Who.ADMINISTRATOR, Who.ADMINISTRATOR): """
        term-delete members feed-addresses visibility api-terms-visibility api-members-list api-members-detail
    """,
    (Who.CREATOR, Who.CREATOR): "term-new api-terms-copy",
    (Who.SITE_ADMINISTRATOR, Who.SITE_ADMINISTRATOR): """
        users user-add user-edit user-password api-users-list api-users-detail api-users-password-link
        deleted-terms term-recover term-purge api-deleted-terms-list api-deleted-terms-detail api-deleted-terms-recover
    """,
}
BOOKINGS = {
    (Who.REQUESTER, Who.REQUESTER): f"""
        bookings-add {each("booking-{}", of="edit cancel put-back")}
        {each("api-bookings-{}", of="list detail cancel free-rooms exam-offers")}
    """,
    (Who.REQUESTER, Who.SCHEDULER): "term bookings bookings-find booking",
    (Who.SCHEDULER, Who.SCHEDULER): f"""
        requests booking-approve booking-decline {each("api-bookings-{}", of="requests approve decline")}
    """,
}
NEEDS = {name: needs for needs, names in (*ACCESS.items(), *BOOKINGS.items()) for name in names.split()}
EXCEPTIONS = {("api-terms-detail", "delete"): Who.ADMINISTRATOR}


def test_every_route_is_known():
    assert sorted(route.name for route in routes()) == sorted(NEEDS)


def client_for(who, world):
    client = Client(raise_request_exception=True)
    if who > Who.ANYONE:
        user = User.objects.create_user(
            "visitor", is_staff=who >= Who.CREATOR, is_superuser=who == Who.SITE_ADMINISTRATOR
        )
        if Who.REQUESTER <= who <= Who.CREATOR:
            Membership.objects.create(term=world.term, user=user, role=min(who - Who.REQUESTER, Role.ADMINISTRATOR))
        world.belong_to(user)
        client.force_login(user)
    return client


def is_turned_away(response):
    to_sign_in = response.status_code == 302 and response.url.startswith(f"{url('sign-in')}?next=")
    return to_sign_in or response.status_code in (401, 403, 404)


def is_beyond_a_scheduler(route):
    return max(NEEDS[route.name]) > Who.SCHEDULER or any(name == route.name for name, _method in EXCEPTIONS)


@pytest.mark.parametrize("who", Who, ids=lambda who: who.name)
@pytest.mark.usefixtures("terms_read_once")
def test_each_route_lets_in_exactly_those_it_should(allocation, user, who):
    assert not wrong_answers(routes(), who, World(allocation, user), allocation)


@pytest.mark.parametrize("who", [Who.ADMINISTRATOR, Who.CREATOR], ids=lambda who: who.name)
@pytest.mark.usefixtures("terms_read_once")
def test_the_routes_beyond_a_scheduler_let_in_exactly_those_they_should(allocation, user, who):
    """The quick part of the test above, which for these two is lengthy."""
    assert not wrong_answers(filter(is_beyond_a_scheduler, routes()), who, World(allocation, user), allocation)


def wrong_answers(tried, who, world, allocation):
    client, wrong = client_for(who, world), []
    for route in tried:
        reads, writes = NEEDS[route.name]
        if writes == Who.ANYONE:
            continue
        address = world.address(route) + "?room=N1" * route.name.startswith("public")
        methods = getattr(route.view, "actions", None) or (
            ["get"] if route.name.startswith("public") else ["get", "post"]
        )
        for method in list(methods):
            with transaction.atomic():
                body = (
                    {"other": world.keys["classes"], "allocation": allocation.pk, "source": allocation.pk}
                    if method == "post"
                    else {}
                )
                response = getattr(client, method)(address, body or None)
                transaction.set_rollback(True)
            needed = EXCEPTIONS.get((route.name, method), reads if method in ("get", "head") else writes)
            if response.status_code >= 500 or is_turned_away(response) != (who < needed):
                wrong.append((route.name, method, response.status_code))
    return wrong


def test_a_post_without_its_csrf_token_is_refused_everywhere(allocation, user):
    world, client = World(allocation, user), Client(enforce_csrf_checks=True)
    client.force_login(user)
    accepted = [route.name for route in routes() if client.post(world.address(route)).status_code != 403]
    assert accepted == []


def test_every_page_carries_the_strict_policy(signed_in, allocation):
    for address in (url("allocation", allocation.term, allocation), url("api-docs"), "/nowhere/"):
        policy = signed_in.get(address)["Content-Security-Policy"]
        assert "default-src 'none'" in policy
        assert "unsafe" not in policy
