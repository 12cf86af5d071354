"""Reading published versions."""

from allocation.domain.data.snapshot import Snapshot
from allocation.domain.lru import Recent
from allocation.domain.timetables.timetable import Timetable
from allocation.models import Publication, Term

_thawed: Recent[Timetable] = Recent(8)


def latest_publication(term: Term) -> Publication | None:
    return term.publication_set.defer("snapshot", "assignment").first()


def published_timetable(publication: Publication) -> Timetable:
    key = publication.pk, publication.at
    return _thawed.get(key) or _thawed.put(
        key, Timetable(Snapshot.thaw(publication.snapshot), tuple(publication.assignment))
    )
