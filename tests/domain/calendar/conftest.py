import pytest

from allocation.domain.timetables.publishing import publish
from tests import sample


@pytest.fixture
def published(allocation, user):
    """The sample term, with its allocation published. It runs from Wednesday 3 March to Friday 9 April 2027."""
    publish(allocation, by=user, seen_version=sample.current(allocation))
    return allocation.term
