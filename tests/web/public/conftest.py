from datetime import datetime
from zoneinfo import ZoneInfo

import pytest
from django.utils import timezone

from allocation.domain.timetables import publishing
from tests import sample
from tests.web.public.office import Office


@pytest.fixture
def set_clock(monkeypatch):
    """To a time in São Paulo, from which it runs on."""
    real_now = timezone.now

    def set_to(text):
        ahead = datetime.fromisoformat(text).replace(tzinfo=ZoneInfo(sample.CALENDAR.time_zone)) - real_now()
        monkeypatch.setattr(timezone, "now", lambda: real_now() + ahead)

    return set_to


@pytest.fixture
def office(set_clock, user):
    """The sample term, published and open, on the Monday before it runs from Wednesday 3 March to 9 April 2027."""
    set_clock("2027-03-01 07:00")
    office = Office(sample.allocate(sample.store(sample.PROBLEM, by=user), sample.ROOMS, by=user), user)
    office.publish()
    publishing.set_public(office.term, True, by=user)
    return office
