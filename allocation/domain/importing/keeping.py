"""The files of a term's imports, kept so that the rooms can be written back into them."""

from collections.abc import Sequence
from dataclasses import replace

from django.db.models import QuerySet

from allocation.domain.importing import uploads
from allocation.domain.locking import locked
from allocation.formats.reading import Mapping, Reading, Source
from allocation.formats.sheets.columns.mapping import rule_of
from allocation.formats.sheets.columns.table import Kind
from allocation.formats.write_back.writing import files_of_classes
from allocation.models import KeptFile, Term
from allocation.models.limits import CODE_LENGTH

MOST_KEPT = 12


def kept_files(term: Term) -> QuerySet[KeptFile]:
    """Those of classes, the newest first."""
    return KeptFile.objects.filter(term=term, has_classes=True).defer("content")


def list_of_rooms(term: Term) -> KeptFile | None:
    """It may have other names for the rooms, which a file of classes uses."""
    return KeptFile.objects.filter(term=term, has_classes=False).first()


def keep_imported(term: Term, sources: Sequence[Source], mapping: Mapping, reading: Reading) -> None:
    """A timetable of ours is no file of the office's."""
    if reading.patch.timetable:
        return
    answers = mapping.answers | {question.key: question.answer for question in reading.questions if question.answer}
    of_classes = files_of_classes(reading)
    for source in sources:
        tables = [table for table in reading.tables if table.grid.file == source.name]
        has_rooms = any(table.kind == Kind.ROOMS for table in tables)
        if has_rooms or source.name in of_classes:
            rules = [rule_of(table) for table in tables if not table.grid.is_ours]
            own = replace(mapping, tables=rules, answers=answers)
            keep(term, source, own, has_classes=source.name in of_classes)


def keep(term: Term, source: Source, mapping: Mapping, *, has_classes: bool) -> KeptFile:
    """It replaces one of the same name."""
    name = storable_name(source.name)
    rules = [replace(rule, file=name) if rule.file == source.name else rule for rule in mapping.tables]
    with locked(term):
        files = KeptFile.objects.filter(term=term)
        files.filter(name=name).delete()
        kept = files.create(
            term=term,
            name=name,
            content=source.data,
            mapping=uploads.dump(replace(mapping, tables=rules)),
            has_classes=has_classes,
        )
        alike = list(files.filter(has_classes=has_classes).values_list("pk", flat=True))
        files.filter(pk__in=alike[MOST_KEPT if has_classes else 1 :]).delete()
    return kept


def storable_name(name: str) -> str:
    return "".join(filter(str.isprintable, name))[-CODE_LENGTH:] or "?"
