"""Loading and storing what a term's files last said."""

import json
import zlib

from allocation.domain.data.snapshot import Snapshot
from allocation.formats.identity.memory import Keys, Memory, for_a_copy, up_to_date, with_new_name
from allocation.models import CourseClass, ImportMemory, Term


def keys_of(term: Term, snapshot: Snapshot) -> Keys:
    """A snapshot lacks the keys of joined classes, so those are fetched."""
    classes = dict(zip(snapshot.problem.class_index, snapshot.class_keys, strict=True))
    if any(klass.members for klass in snapshot.problem.classes):
        joined = dict(CourseClass.objects.filter(term=term, joined_to__isnull=False).values_list("code", "id"))
        members = (one.id for klass in snapshot.problem.classes for one in klass.members[1:])
        classes |= {code: joined[code] for code in members if code in joined}
    return Keys(dict(zip(snapshot.problem.room_index, snapshot.room_keys, strict=True)), classes, snapshot.meeting_keys)


def recall(term: Term, snapshot: Snapshot, keys: Keys) -> Memory:
    """With the codes that the snapshot has."""
    said = ImportMemory.objects.filter(term=term).values_list("said", flat=True).first()
    return up_to_date(json.loads(zlib.decompress(said)), snapshot.problem, keys) if said else {}


def remember(term: Term, memory: Memory, mapping: str) -> None:
    said = zlib.compress(json.dumps(memory).encode())
    ImportMemory.objects.update_or_create(term=term, defaults={"said": said, "mapping": mapping})


def remember_name(term: Term, what: str, old: str, new: str) -> None:
    for row in ImportMemory.objects.filter(term=term):
        remember(term, with_new_name(json.loads(zlib.decompress(row.said)), what, old, new), row.mapping)


def pass_on(source: Term, before: Snapshot, copy: Term, after: Snapshot) -> None:
    """A copy's rooms and classes count as imported, under the names that the source's files have for them."""
    memory = recall(source, before, keys_of(source, before))
    remember(copy, for_a_copy(memory, keys_of(copy, after)), "{}")
