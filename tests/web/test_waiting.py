import base64
import io
import threading
import weakref
from contextlib import contextmanager

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import OperationalError, connection

from allocation.domain.accounts import create_token
from allocation.domain.data import extraction
from allocation.domain.data.extraction import extract
from allocation.domain.locking import at_one_moment, changing
from allocation.domain.restoring.points import Reason, keep_point
from allocation.domain.timetables.timetable import timetable_of
from allocation.domain.waiting import waiting_up_to
from allocation.models import Room
from allocation.web import waiting
from paas_site.archive import write_backup
from paas_site.request_queues import kind_of
from tests.web.pages import form_values, soup, text, url


@contextmanager
def another_writer(term):
    """In the middle of a change."""
    has_begun, may_end = threading.Event(), threading.Event()

    def write():
        with changing(term):
            Room.objects.update(capacity=1)
            has_begun.set()
            may_end.wait(30)
        connection.close()

    (writer := threading.Thread(target=write)).start()
    has_begun.wait(30)
    try:
        yield
        assert writer.is_alive()
    finally:
        may_end.set()
        writer.join()


@pytest.mark.django_db(transaction=True)
def test_beside_another_writer_reads_go_on_and_a_form_is_kept(signed_in, client, term, user, monkeypatch):
    monkeypatch.setattr(waiting, "PATIENCE", 0.05)
    point, secret = keep_point(term, user, Reason.IMPORT, "x"), create_token(user, "x")[1]
    typed = form_values(signed_in.get(address := url("buildings-add", term))) | {"name": ['New "<wing>"']}
    with another_writer(term):
        assert extract(term).problem.rooms[0].capacity > 1
        assert write_backup(io.BytesIO())["allocation.term"] == 1
        assert signed_in.get(url("restore-point", term, point)).status_code == 200
        assert client.get("/api/v1/terms/", HTTP_AUTHORIZATION=f"Bearer {secret}").status_code == 200
        page = signed_in.post(address, typed)
        assert page.status_code == 503 and "it keeps your change" in text(page)
        if connection.vendor == "sqlite":
            kept = signed_in.post(
                url("import", term), {"mapping": "", "files": SimpleUploadedFile("a.csv", b"Room\n\xe9")}
            )
            assert base64.b64decode(soup(kept).select_one("[data-content]")["data-content"]) == b"Room\n\xe9"
            typed = {"name": "A token", "new_password1": "never shown"}
            assert "never shown" not in signed_in.post(url("account"), typed).text
    assert 'Saved New "<wing>".' in text(signed_in.post(address, form_values(page), follow=True))


@pytest.mark.django_db(transaction=True)
def test_a_slow_reader_holds_up_no_writer_and_an_outdated_term_is_let_go(term, allocation, monkeypatch):
    monkeypatch.setattr(extraction, "_LARGE", 0)
    outdated = weakref.ref(timetable_of(allocation).problem.distances)
    with at_one_moment():
        seats = list(Room.objects.values_list("capacity"))
        with another_writer(term):
            pass
        assert list(Room.objects.values_list("capacity")) == seats
    assert extract(term).problem.rooms[0].capacity == 1
    assert outdated() is None


@pytest.mark.django_db(transaction=True)
def test_work_in_the_background_says_that_it_waits_and_for_as_long_as_it_was_told(term):
    said = []

    @contextmanager
    def saying():
        said.append("waits")
        yield
        said.append("goes on")

    with waiting_up_to(0.05, saying):
        with another_writer(term), pytest.raises(OperationalError), changing(term):
            pass
        assert said == ["waits"]
        with changing(term):
            assert said[-1] == "goes on"


def test_neither_the_public_nor_waiting_writers_take_the_threads_of_readers():
    requests = [("GET", "/public/x/"), ("POST", "/terms/1/rooms/add/"), ("PUT", "/api/v1/terms/1/"), ("GET", "/terms/")]
    assert len({kind_of(*request) for request in requests}) == 4
    assert kind_of("POST", url("sign-in")) == kind_of("GET", "/terms/")
