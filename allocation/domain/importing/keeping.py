"""The files of a term's imports, kept so that the rooms can be written back into them."""

import re
from collections.abc import Sequence
from dataclasses import replace

from django.db.models import QuerySet

from allocation.domain.importing import uploads
from allocation.domain.importing.slots import SLOTS_QUESTION
from allocation.domain.locking import locked
from allocation.domain.restoring.file_contents import content_of, erase_unused, store_content
from allocation.formats.reading import Mapping, Reading, Source
from allocation.formats.sheets.columns.mapping import rule_of
from allocation.formats.sheets.columns.table import Kind
from allocation.formats.write_back.writing import files_of_classes
from allocation.models import KeptFile, Term
from allocation.models.limits import CODE_LENGTH

MOST_KEPT = 12
# A newer file of the whole term may lack a few classes that the term still has.
_NEARLY_ALL = 0.8
_CHANGED_ROWS = re.compile(r"-since-v\d+")


def kept_files(term: Term) -> QuerySet[KeptFile]:
    """Those of classes, the newest first and the partial ones last. The first is filled in by default."""
    return KeptFile.objects.filter(term=term, has_classes=True)


def list_of_rooms(term: Term) -> KeptFile | None:
    """It may have other names for the rooms, which a file of classes uses."""
    return KeptFile.objects.filter(term=term, has_classes=False).first()


def source_of(kept: KeptFile) -> Source:
    return Source(kept.name, content_of(kept))


def classes_in(reading: Reading, source: Source) -> int:
    return len({origin.code for origin in reading.origins if origin.entry.cells.table.grid.file == source.name})


def keep_imported(term: Term, sources: Sequence[Source], mapping: Mapping, reading: Reading) -> None:
    """A timetable of ours is no file of the office's."""
    if reading.patch.timetable:
        return
    answers = mapping.answers | {question.key: question.answer for question in reading.questions if question.answer}
    answers.pop(SLOTS_QUESTION, None)  # It is asked only once, and has no part in reading a file.
    of_classes = files_of_classes(reading)
    for source in sources:
        tables = [table for table in reading.tables if table.grid.file == source.name]
        has_rooms = any(table.kind == Kind.ROOMS for table in tables)
        if has_rooms or source.name in of_classes:
            rules = [rule_of(table) for table in tables if not table.grid.is_ours]
            own = replace(mapping, tables=rules, answers=answers)
            keep(term, source, own, has_classes=source.name in of_classes, class_count=classes_in(reading, source))


def keep(term: Term, source: Source, mapping: Mapping, *, has_classes: bool, class_count: int = 0) -> KeptFile:
    """It replaces those of the same name and becomes the default, but never displaces one that it is only a part of."""
    name = storable_name(source.name)
    rules = [replace(rule, file=name) if rule.file == source.name else rule for rule in mapping.tables]
    with locked(term):
        files = KeptFile.objects.filter(term=term)
        facts = {
            "name": name,
            "digest": store_content(term, source.data),
            "mapping": uploads.dump(replace(mapping, tables=rules)),
            "class_count": class_count,
        }
        default = files.filter(has_classes=has_classes).first()
        if default and all(getattr(default, key) == value for key, value in facts.items()):
            return default
        share = 1 if _CHANGED_ROWS.search(name) else _NEARLY_ALL
        in_term = term.courseclass_set.exclude(meetings=None).count()
        fuller = [one.pk for one in files if class_count < share * min(one.class_count, in_term)]
        files.filter(name=name).exclude(pk__in=fuller).delete()
        is_partial = default is not None and default.pk in fuller
        kept = files.create(term=term, has_classes=has_classes, is_partial=is_partial, **facts)
        _default, *others = files.filter(has_classes=has_classes).values_list("pk", flat=True)
        files.filter(pk__in=sorted(others, reverse=True)[MOST_KEPT - 1 if has_classes else 0 :]).delete()
        erase_unused(term)
    return kept


def stop_keeping(kept: KeptFile) -> None:
    with locked(kept.term):
        KeptFile.objects.filter(pk=kept.pk).delete()
        erase_unused(kept.term)


def storable_name(name: str) -> str:
    return "".join(filter(str.isprintable, name))[-CODE_LENGTH:] or "?"
