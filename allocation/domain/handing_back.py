"""The office's own file, with the rooms of an allocation or of a published version filled in."""

from dataclasses import dataclass, field, replace
from pathlib import PurePath

from django.http import HttpResponse
from django.utils.http import content_disposition_header
from django.utils.translation import gettext as _

from allocation.domain.data.remembering import keys_of, recall
from allocation.domain.downloads import CONTENT_TYPES, Download
from allocation.domain.errors import Refused
from allocation.domain.importing import keeping, uploads
from allocation.domain.timetables.publishing import published_timetable
from allocation.domain.timetables.timetable import Timetable
from allocation.formats.errors import BadInput, Issue
from allocation.formats.reading import Mapping, Reading, Source
from allocation.formats.sheets.columns.table import Kind
from allocation.formats.sheets.files.containers import is_instance
from allocation.formats.sheets.rows.report import Question
from allocation.formats.write_back.belonging import belonging
from allocation.formats.write_back.writing import Earlier, Files, Written, write_back
from allocation.models import KeptFile, Publication, Term

# Neither has a bearing on rooms.
_ANSWERS = {"bad_rows": "skip", "enrolment": "0"}
_OTHER_TERM = "other_term"


@dataclass
class HandedBack:
    """`written` is None while there are `problems` or `questions`."""

    written: Written | None = None
    problems: list[Issue] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    since: Publication | None = None

    @property
    def filename(self) -> str:
        if self.written is None:
            return ""
        path = PurePath(self.written.files[0].name)
        title = f"{path.stem} since v{self.since.number}" if self.since else path.stem
        return Download(title, path.suffix[1:] if path.suffix[1:].isalnum() else "txt", b"").filename

    def response(self) -> HttpResponse:
        if self.written is None:
            raise Refused(*map(str, self.problems[:100]), *(question.text for question in self.questions))
        data = self.written.files[0].data
        # No charset is named, as the file keeps its own.
        kind = CONTENT_TYPES["xlsx"] if data.startswith(b"PK\x03\x04") else "text/csv"
        headers = {"Content-Disposition": content_disposition_header(True, self.filename)}
        return HttpResponse(data, content_type=kind, headers=headers)


def from_kept(kept: KeptFile, timetable: Timetable, since: Publication | None = None) -> HandedBack:
    source, mapping = keeping.source_of(kept), uploads.load(kept.mapping)
    return _hand_back(*_read(kept.term, timetable, source, mapping), timetable, since)


def from_given(
    term: Term, timetable: Timetable, source: Source, mapping: Mapping | None, since: Publication | None = None
) -> HandedBack:
    """With no mapping, it is read as the term's last import was. Nothing is kept."""
    source = replace(source, name=keeping.storable_name(source.name))
    return _hand_back(*_read(term, timetable, source, mapping or uploads.usual_mapping(term)), timetable, since)


def keep_given(term: Term, timetable: Timetable, source: Source) -> KeptFile:
    """It is not imported. One that could never be filled in is refused."""
    source = replace(source, name=keeping.storable_name(source.name))
    return _keep(term, timetable, source, uploads.usual_mapping(term))


def answer(kept: KeptFile, timetable: Timetable, answers: dict[str, str]) -> KeptFile:
    """It is kept anew, since the answers decide which classes it has."""
    mapping = uploads.load(kept.mapping)
    try:
        mapping = uploads.load(uploads.dump(replace(mapping, answers=mapping.answers | answers)))
    except BadInput as error:
        raise Refused(*(issue.message for issue in error.issues)) from error
    anew = _keep(kept.term, timetable, keeping.source_of(kept), mapping)
    if anew != kept:
        keeping.stop_keeping(kept)
    return anew


def _keep(term: Term, timetable: Timetable, source: Source, mapping: Mapping) -> KeptFile:
    """While a question about it is open, it counts as having no classes, and so displaces no other file."""
    files, reading = _read(term, timetable, source, mapping)
    if problems := _problems(files, reading):
        raise Refused(*map(str, problems[:20]))
    is_settled = reading.is_ready and (_is_insisted(files) or not _doubt(files, reading, timetable))
    count = keeping.classes_in(reading, source) if is_settled else 0
    return keeping.keep(term, source, mapping, has_classes=True, class_count=count)


def _doubt(files: Files, reading: Reading, timetable: Timetable) -> str:
    return belonging(timetable.problem, reading.patch, files.memory, files.keys).doubt


def _is_insisted(files: Files) -> bool:
    return files.mapping.answers.get(_OTHER_TERM) == "fill"


def _as_earlier(publication: Publication) -> Earlier:
    term, timetable = publication.term, published_timetable(publication)
    keys = keys_of(term, timetable.snapshot)
    return Earlier(timetable.problem, timetable.assignment, recall(term, timetable.snapshot, keys), keys)


def _read(term: Term, timetable: Timetable, source: Source, mapping: Mapping) -> tuple[Files, Reading]:
    """Beside the kept list of rooms, unless the file has its own or they do not go together."""
    snapshot = timetable.snapshot
    keys = keys_of(term, snapshot)
    mapping = replace(mapping, answers=mapping.answers | _ANSWERS)
    alone = Files([source], mapping, snapshot.record, recall(term, snapshot, keys), keys)
    if (rooms := keeping.list_of_rooms(term)) and rooms.name != source.name:
        rules = [*mapping.tables, *uploads.load(rooms.mapping).tables]
        both = [source, keeping.source_of(rooms)]
        files = replace(alone, sources=both, mapping=replace(mapping, tables=rules))
        reading = files.read()
        if reading.is_ready and not _lists_rooms(reading, source):
            return files, reading
    return alone, alone.read()


def _lists_rooms(reading: Reading, source: Source) -> bool:
    return any(table.kind == Kind.ROOMS and table.grid.file == source.name for table in reading.tables)


def _problems(files: Files, reading: Reading) -> list[Issue]:
    source = files.sources[0]
    if not reading.errors and (is_instance(source) or not (reading.origins or reading.open_questions)):
        return [Issue(_("no classes with times were found. Give the file of classes."), source.name)]
    return reading.errors


def _hand_back(files: Files, reading: Reading, timetable: Timetable, since: Publication | None) -> HandedBack:
    if (problems := _problems(files, reading)) or reading.open_questions:
        return HandedBack(None, problems, reading.open_questions, since)
    if (doubt := _doubt(files, reading, timetable)) and not _is_insisted(files):
        choices = {"fill": _("Fill it in all the same")}
        return HandedBack(None, [], [Question(_OTHER_TERM, doubt, choices, None, False)], since)
    earlier = _as_earlier(since) if since else None
    try:
        written = write_back(files, reading, timetable.snapshot.record, timetable.assignment, earlier)
    except BadInput as error:
        return HandedBack(None, error.issues, [], since)
    if doubt:
        written.warnings.insert(0, Issue(doubt))
    if timetable.broken:
        message = _("This timetable breaks rules, and is written as it is. Check it for rooms that are booked twice.")
        written.warnings.insert(0, Issue(message))
    return HandedBack(written, since=since)
