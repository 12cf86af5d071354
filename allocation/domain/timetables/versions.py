"""Reading published versions."""

from datetime import datetime
from weakref import WeakValueDictionary

from allocation.domain.data.snapshot import Snapshot
from allocation.domain.lru import Recent
from allocation.domain.timetables.timetable import Timetable
from allocation.models import Publication, Term

_thawed: Recent[Timetable] = Recent(8, weigh=lambda timetable: timetable.snapshot.weight)
# Feeds hold on to every version that has days of the term, and these may be more than the above keeps.
_in_use: WeakValueDictionary[tuple[int, datetime], Timetable] = WeakValueDictionary()


def latest_publication(term: Term) -> Publication | None:
    return term.publication_set.defer("snapshot", "assignment").first()


def published_timetable(publication: Publication) -> Timetable:
    key = publication.pk, publication.at
    if found := _thawed.get(key) or _in_use.get(key):
        return found
    # From a fresh row if they were deferred, or whoever holds this one would hold its snapshot too.
    row = Publication.objects.get(pk=publication.pk) if publication.get_deferred_fields() else publication
    found = _in_use[key] = Timetable(Snapshot.thaw(row.snapshot), tuple(row.assignment))
    return _thawed.put(key, found)
