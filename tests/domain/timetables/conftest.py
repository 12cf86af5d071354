import pytest

from allocation.domain.timetables import editing
from tests.sample import current, meeting, room


@pytest.fixture
def move(allocation, user):
    def move(*, target=allocation, pin=False, unpin=False, exception="", **rooms):
        """Moves the first meeting of each class named."""
        term = allocation.term
        keys = {meeting(term, code).pk: room(term, to).pk if to else None for code, to in rooms.items()}
        options = {"pin": keys if pin else (), "unpin": keys if unpin else (), "exception": exception}
        return editing.move(target, keys, by=user, seen_version=current(target), **options)

    return move


@pytest.fixture
def undo(allocation, user):
    return lambda target=allocation: editing.undo(target, by=user, seen_version=current(target))


@pytest.fixture
def redo(allocation, user):
    return lambda: editing.redo(allocation, by=user, seen_version=current(allocation))
