"""Terms and timetables as files."""

from dataclasses import replace

from allocation.domain.data.extraction import extract
from allocation.domain.data.options import options_of
from allocation.domain.downloads import Download
from allocation.domain.errors import Refused
from allocation.domain.timetables.filters import Filter
from allocation.domain.timetables.grid import frame_of
from allocation.domain.timetables.timetable import Timetable
from allocation.formats.errors import BadInput
from allocation.formats.grid_workbook import write_grid_workbook
from allocation.formats.ical import write_calendar
from allocation.formats.identity.age import digest_of
from allocation.formats.instance import write_instance
from allocation.formats.timetable import write_timetable
from allocation.formats.workbook import write_workbook
from allocation.models import Publication, Term


def term_file(term: Term, extension: str) -> Download:
    write = write_workbook if extension == "xlsx" else write_instance
    record = replace(extract(term).record, options=options_of(term))
    try:
        return Download(term.name, extension, write(replace(record, exported_from=digest_of(record.problem))))
    except BadInput as error:
        raise Refused(str(error)) from error


def timetable_csv(title: str, timetable: Timetable, wanted: Filter, separator: str = ",") -> Download:
    meetings = wanted.meetings(timetable)
    return Download(
        title, "csv", write_timetable(timetable.problem, timetable.assignment, meetings=meetings, separator=separator)
    )


def timetable_workbook(title: str, timetable: Timetable, wanted: Filter) -> Download:
    frame = frame_of(timetable, ())
    content = write_grid_workbook(
        timetable.problem,
        timetable.assignment,
        meetings=wanted.meetings(timetable),
        rooms=replace(wanted, day=None).rooms(timetable),
        days=frame.days,
        slots=frame.slots,
    )
    return Download(title, "xlsx", content)


def calendar_feed(title: str, publication: Publication, timetable: Timetable, meetings: list[int]) -> Download:
    """A version as it was frozen. What subscribers get, with all that has happened since, is in `calendar.feeds`."""
    snapshot = timetable.snapshot
    content = write_calendar(
        title,
        snapshot.record,
        timetable.assignment,
        {meeting: f"{snapshot.meeting_keys[meeting]}-{publication.term.uid}@paas" for meeting in meetings},
        sequence=publication.number,
        stamp=publication.at,
    )
    return Download(title, "ics", content)
