import io
import uuid
from dataclasses import replace
from datetime import timedelta
from types import SimpleNamespace

import openpyxl
import pytest
from django.contrib.auth.models import User
from django.db.models.functions import Now

from allocation.domain.data import catalog
from allocation.domain.data.terms import create_term
from allocation.domain.errands import queue, running, sizes
from allocation.domain.errands.recovery import recover_silent_errands
from allocation.domain.jobs import job_runner, recovery, workers
from allocation.domain.reporting.targets import set_targets, targets_of
from allocation.domain.timetables import exports
from allocation.models import Building, Errand, Membership, Role, Worker
from allocation.web.errands.replaying import replay
from tests.web.pages import form_values, soup, text, url
from tests.web.test_importing import upload


@pytest.fixture(autouse=True)
def all_is_large(db, monkeypatch):
    monkeypatch.setattr(sizes, "MANY_ROOMS", 0)
    # Its reports come from another connection, which cannot see a test's transaction.
    monkeypatch.setattr(running, "_SAVE_EVERY", 600)
    Worker.objects.create(name="worker", heard_at=Now())


def work():
    running.carry_out(queue.take(uuid.uuid4()), replay)


def address(page):
    return page.wsgi_request.get_full_path()


def awaited(client, page):
    while page.resolver_match.url_name == "errand" and queue.waiting().exists():
        work()
        page = client.get(address(page), follow=True)
    return page


def go_silent():
    for model in (Worker, Errand):
        model.objects.update(heard_at=Now() - timedelta(hours=1))


@pytest.fixture
def preview(signed_in, user):
    page = upload(signed_in, url("import", create_term("Spring", by=user)), rooms_csv="Room,Seats\nA,10")
    assert "Reading your files" in text(page)
    page = awaited(signed_in, page)
    page = signed_in.post(address(page), form_values(page, "main form[method=post]:not([action])"), follow=True)
    return awaited(signed_in, page)


def confirm(client, preview):
    return client.post(address(preview), form_values(preview, "form:has([name=seen])"), follow=True)


def test_an_import_goes_through_the_worker_once_however_often_it_is_confirmed(signed_in, preview):
    term = preview.wsgi_request.term
    first, second = confirm(signed_in, preview), confirm(signed_in, preview)
    assert address(first) == address(second) and "Importing your files" in text(first)
    assert not term.room_set.exists()
    assert "Imported rooms.csv. Undo this import" in text(awaited(signed_in, first))
    assert "already been finished" in text(confirm(signed_in, preview))
    assert "already been finished" in text(awaited(signed_in, signed_in.get(preview.wsgi_request.path, follow=True)))
    assert [room.code for room in term.room_set.all()] == ["A"]


def test_a_page_from_the_worker_has_its_readers_clock(signed_in, term):
    signed_in.cookies["paas_clock"] = "12"
    file = "Class,Enrolled,Schedule\nC9,5,Mon 14:00-15:30"
    columns = awaited(signed_in, upload(signed_in, url("import", term), classes_csv=file))
    page = signed_in.get(columns.wsgi_request.path.replace("columns", "preview"), follow=True)
    assert "2:00–3:30 PM" in text(awaited(signed_in, page))


def test_a_reloaded_page_is_made_anew(signed_in, preview):
    assert signed_in.get(address(preview), follow=True).resolver_match.url_name == "errand"
    assert signed_in.get(f"{preview.wsgi_request.path}?ready=junk").url == preview.wsgi_request.path


def test_a_worker_that_dies_after_saving_imports_nothing_twice(signed_in, preview):
    page = confirm(signed_in, preview)
    replay(queue.take(uuid.uuid4()))
    go_silent()
    recover_silent_errands()
    assert "already been finished" in text(awaited(signed_in, page))
    assert preview.wsgi_request.term.datachange_set.filter(action="imported").count() == 1


def test_an_export_is_in_its_users_language_and_theirs_alone(signed_in, allocation):
    page = signed_in.get(url("export-xlsx", allocation.term, allocation), follow=True, HTTP_ACCEPT_LANGUAGE="pt-br")
    assert soup(signed_in.get(f"{address(page)}?progress")).select_one("[data-poll] progress")
    assert awaited(signed_in, page)["Refresh"] == "0; url=?file"
    book = openpyxl.load_workbook(io.BytesIO(signed_in.get(f"{address(page)}?file").content))
    assert book["N1"]["B2"].value.lower().startswith("segunda")
    signed_in.force_login(User.objects.create_superuser("other"))
    assert signed_in.get(f"{address(page)}?file").status_code == 404


def test_an_export_after_a_change_is_not_the_one_from_before(signed_in, term, user):
    before = signed_in.get(url("term-json", term)).url
    assert signed_in.get(url("term-json", term)).url == before
    catalog.save_named(Building(term=term, name="New"), by=user)
    assert signed_in.get(url("term-json", term)).url != before


def test_a_report_after_new_targets_is_not_the_one_from_before(signed_in, allocation, user):
    reports = url("reports-xlsx", allocation.term, allocation)
    before = signed_in.get(reports).url
    set_targets(allocation.term, replace(targets_of(allocation.term), fill=99), by=user)
    assert signed_in.get(reports).url != before


def test_without_a_worker_and_in_the_api_the_file_comes_at_once(signed_in, term):
    assert signed_in.get(f"/api/v1/terms/{term.pk}/instance/").json()["rooms"]
    go_silent()
    assert signed_in.get(url("term-json", term)).json()["rooms"]
    assert not Errand.objects.exists()


def test_a_viewer_whose_worker_has_gone_can_cancel_or_go_on_without_it(client, term):
    client.force_login(viewer := User.objects.create_user("viewer"))
    Membership.objects.create(term=term, user=viewer, role=Role.VIEWER)
    first, second = (client.get(url(name, term)).url for name in ("term-json", "term-xlsx"))
    assert "Waiting behind 1 other" in text(client.get(second))
    go_silent()
    assert "No worker is running" in text(client.get(first))
    client.post(second, {"cancel": ""})
    assert "Your file is ready" in text(client.post(first, {"here": ""}, follow=True))
    assert Errand.objects.count() == 1


def test_one_that_is_lost_twice_fails_and_can_be_tried_again(signed_in, term):
    page = signed_in.get(url("term-json", term)).url
    queue.give_back(queue.take(uuid.uuid4()).claim, is_lost=False)
    presumed_dead = queue.take(uuid.uuid4())
    go_silent()
    recover_silent_errands()
    claim = queue.take(uuid.uuid4()).claim
    running.carry_out(presumed_dead, replay)
    assert "has started again" in text(signed_in.get(page))
    queue.give_back(claim, is_lost=True)
    assert queue.take(uuid.uuid4()) is None
    assert "cut short twice" in text(signed_in.get(page))
    assert "Your file is ready" in text(awaited(signed_in, signed_in.post(page, {"again": ""}, follow=True)))


@pytest.mark.parametrize(("back_for", "is_lost"), [(27, False), (36, True)])
def test_an_outage_takes_no_errand_from_its_worker(signed_in, term, monkeypatch, back_for, is_lost):
    signed_in.get(url("term-json", term))
    queue.take(uuid.uuid4())
    go_silent()
    times = [1e9 + second for second in (*range(0, 27, 3), *range(70, 70 + back_for, 3))]
    monkeypatch.setattr(recovery, "time", SimpleNamespace(time=lambda: times.pop(0)))
    monkeypatch.setattr(job_runner.shutting_down, "wait", lambda _seconds: not times)
    workers.keep_watch()
    assert bool(queue.take(uuid.uuid4())) == is_lost


def test_with_no_worker_left_its_user_takes_over_one_that_had_begun(signed_in, term):
    page = signed_in.get(url("term-json", term)).url
    queue.take(uuid.uuid4())
    go_silent()
    assert "Your file is ready" in text(signed_in.post(page, {"here": ""}, follow=True))


def test_a_failure_is_told_and_access_is_checked_again(signed_in, term, monkeypatch):
    def too_much(*arguments):
        raise MemoryError

    monkeypatch.setattr(exports, "term_file", too_much)
    assert "ran out of memory" in text(awaited(signed_in, signed_in.get(url("term-json", term), follow=True)))
    signed_in.get(url("term-json", term))
    term.membership_set.all().delete()
    work()
    assert Errand.objects.filter(state="failed", failure__contains="deleted meanwhile").count() == 1


def test_an_import_whose_page_was_closed_is_offered_until_its_end_has_been_seen(signed_in, preview):
    term = preview.wsgi_request.term
    assert "Return to it" not in text(signed_in.get(url("term", term)))
    page = confirm(signed_in, preview)
    assert "Importing your files. This is still under way" in text(signed_in.get(url("import", term)))
    for _run in range(queue.MAX_RUNS):
        queue.give_back(queue.take(uuid.uuid4()).claim, is_lost=True)
    queue.take(uuid.uuid4())
    overview = signed_in.get(url("term", term))
    assert "could not be finished" in text(overview) and soup(overview).find(href=address(page))
    again = signed_in.post(address(page), {"again": ""}).url
    work()
    assert text(signed_in.get(url("term", term))).count("Importing your files. This ended after") == 1
    result = text(signed_in.get(again, follow=True))
    assert "Undo this import" in result and "Return to it" not in result


def test_nobody_is_offered_a_colleagues_export_or_one_that_failed(signed_in, term):
    signed_in.get(url("term-json", term))
    Errand.objects.update(state="failed")
    assert "Return to it" not in text(signed_in.get(url("term", term)))
    signed_in.get(url("term-json", term))
    assert "Return to it" in text(signed_in.get(url("term", term)))
    signed_in.force_login(User.objects.create_superuser("other"))
    assert "Return to it" not in text(signed_in.get(url("term", term)))


def test_going_back_finds_no_redirect_in_the_browsers_cache(signed_in, preview):
    for page in (address(preview), preview.wsgi_request.path):
        answer = signed_in.get(page)
        assert answer.status_code == 302 and "no-store" in answer["Cache-Control"]
