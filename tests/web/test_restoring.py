from datetime import timedelta

import pytest
from django.contrib.auth.models import User
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.utils import timezone

from allocation import models
from allocation.demo import load_demo
from allocation.domain.data import deletion, terms
from allocation.domain.errors import Stale
from allocation.domain.importing import uploads
from allocation.domain.jobs import job_runner, workers
from allocation.domain.jobs import lifecycle as jobs
from allocation.domain.restoring import deleted_terms
from allocation.domain.timetables import allocations, publishing
from tests import sample
from tests.domain.restoring.doing import WRONG_FILE, everything, imported, move
from tests.web.pages import form_values, soup, submit, text, url
from tests.web.world import World, routes


@pytest.fixture
def administrator(db):
    client = Client()
    client.force_login(User.objects.create_superuser("root"))
    return client


def offered(response):
    link = soup(response).select_one("#messages a")
    return link.get_text(), link["href"]


def test_an_import_is_undone_from_where_it_lands(signed_in, allocation, term):
    before = everything(term)
    signed_in.post(url("import", term), {"files": SimpleUploadedFile("wrong.csv", WRONG_FILE.encode())})
    preview = url("import-preview", term, models.Upload.objects.get())
    words, address = offered(signed_in.post(preview, form_values(signed_in.get(preview), "form.confirm"), follow=True))
    after = everything(term)
    assert words == "Undo this import"
    assert "Students: 90 → 38" in text(signed_in.get(address))
    words, address = offered(submit(signed_in, address))
    assert (words, everything(term)) == ("Undo this restore", before)
    submit(signed_in, address)
    assert everything(term) == after != before


def test_a_restore_from_a_stale_page_shows_what_would_now_be_lost(signed_in, allocation, term, user):
    address = url("restore-point", term, imported(term, user))
    values = form_values(signed_in.get(address))
    move(allocation, user, "SAT", "Hall")
    page = signed_in.post(address, values, follow=True)
    assert "has changed since this preview" in text(page, "#messages")
    assert "1 hand move is lost." in text(page, "#losses")
    assert sample.rooms_of(allocation)["SAT"] == ["Hall"]


def test_history_keeps_the_last_import_in_sight(signed_in, term, user):
    imported(term, user)
    for klass in term.courseclass_set.all():
        deletion.delete(klass, by=user)
    page = signed_in.get(url("history", term))
    assert "Before importing wrong.csv" in text(page, "#restore-points > .table-scroll")
    assert len(soup(page).select("#restore-points tbody tr")) == 10
    assert "The last 20 of each kind" in text(page)


def test_a_delete_page_says_what_can_be_undone(signed_in, allocation, term, user):
    job = World(allocation, user).keys["jobs"]
    assert "cannot be undone" in text(signed_in.get(url("jobs-delete", term, job)))
    assert "recover it for 30 days" in text(signed_in.get(url("term-delete", term)))
    address = url("allocations-delete", term, allocation)
    assert "A restore point is kept" in text(signed_in.get(address))
    assert offered(submit(signed_in, address))[0] == "Undo this deletion"


@pytest.mark.usefixtures("terms_read_once")
def test_a_deleted_term_is_gone_by_every_route_until_it_is_recovered(signed_in, administrator, allocation, term, user):
    term.name = "Vanishing"
    terms.save_settings(term, by=user)
    world, other = (
        World(allocation, user),
        World(sample.allocate(sample.store(sample.PROBLEM, by=user), sample.ROOMS, by=user), user),
    )
    publishing.set_public(term, True, by=user)
    feed = url("public-calendar", term.public_key) + "?room=N1"
    before, events = everything(term), Client().get(feed).content
    signed_in.post(url("term-delete", term), {"name": "Vanishing"}, follow=True)
    for client in (signed_in, administrator):
        for route in routes():
            if {"term_id", "public_key"} & {*route.arguments} or "/terms/<int:pk>" in route.pattern:
                assert client.get(world.address(route), {"room": "N1"}).status_code in (404, 405), route.name
            if "deleted-terms" not in route.pattern and "allocations/<" not in route.pattern:
                assert b"Vanishing" not in client.get(other.address(route)).content, route.name
    assert [mapping.term for mapping in uploads.saved_mappings(user)] == [other.term]
    signed_in.post(url("term-new"), {"name": "Next", "copy_of": term.pk, "time_zone": "UTC"})
    assert not models.Term.objects.filter(name="Next").exists()
    with pytest.raises(Stale):
        allocations.duplicate(allocation, by=user)
    assert "Vanishing" in text(administrator.get(url("deleted-terms")))
    administrator.post(url("term-recover", term))
    assert (everything(term), Client().get(feed).content) == (before, events)
    assert "Recovered" in text(signed_in.get(url("history", term)))


def test_deleting_a_term_ends_its_jobs(term, user):
    waiting, running = (jobs.start_job(term, jobs.JobRequest(), by=user) for _ in range(2))
    models.Job.objects.filter(pk=running.pk).update(state="running", claim=running.request_key)
    terms.delete_term(term)
    job_runner.run_job(waiting.pk)
    assert list(models.Job.objects.values_list("state", "claim")) == [("stopped", None)] * 2


def test_a_worker_erases_a_term_after_30_days_and_not_before(administrator, allocation, term, user, monkeypatch):
    World(allocation, user)
    recent = sample.store(sample.PROBLEM, by=user)
    for one in (term, recent):
        terms.delete_term(one)
    for one, days in ((term, 30.01), (recent, 29.99)):
        models.Term.with_deleted.filter(pk=one.pk).update(deleted_at=timezone.now() - timedelta(days=days))
    assert administrator.post(url("term-recover", term)).status_code == 404
    monkeypatch.setattr(job_runner.shutting_down, "wait", lambda seconds: True)
    workers.keep_watch()
    assert not models.Term.with_deleted.filter(pk=term.pk).exists()
    assert not models.RestorePoint.objects.exists()
    assert recent in deleted_terms.recoverable_terms()


def test_only_a_deleted_term_can_be_erased(administrator, term):
    assert administrator.post(url("term-purge", term)).status_code == 404
    with pytest.raises(Stale):
        deleted_terms.purge_term(term)
    terms.delete_term(term)
    assert "Erased Sample for good" in text(submit(administrator, url("term-purge", term)))
    assert not models.Term.with_deleted.exists()
    assert not models.Room.objects.exists()


def test_a_deleted_demo_is_not_loaded_again(db):
    load_demo()
    terms.delete_term(models.Term.objects.get())
    load_demo()
    assert (models.Term.objects.count(), models.Term.with_deleted.count()) == (0, 1)
