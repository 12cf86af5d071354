"""Files that wait while their user checks how they are read, and mappings saved for other terms."""

import json
from collections.abc import Sequence
from dataclasses import replace
from datetime import timedelta

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from allocation.domain.errors import Refused, Stale
from allocation.formats import limits
from allocation.formats.errors import BadInput, Issue
from allocation.formats.reading import Mapping, Source
from allocation.formats.sheets.columns.mapping import mapping_from_json
from allocation.formats.sheets.files.containers import check_size
from allocation.models import ImportMemory, Role, SavedMapping, Term, Upload, UploadedFile
from allocation.models.limits import CODE_LENGTH

LIFETIME = timedelta(days=1)


def dump(mapping: Mapping) -> str:
    return json.dumps(mapping.to_json())


def load(text: str) -> Mapping:
    return mapping_from_json(json.loads(text))


def usual_mapping(term: Term) -> Mapping:
    """The corrections and answers of the term's last import, so that an updated file is read as the first was."""
    return load(ImportMemory.objects.filter(term=term).values_list("mapping", flat=True).first() or "{}")


@transaction.atomic
def begin(term: Term, sources: Sequence[Source], *, by: User, mapping: Mapping | None = None) -> Upload:
    Upload.objects.filter(created_at__lt=timezone.now() - LIFETIME).delete()
    upload = Upload.objects.create(term=term, by=by, mapping=dump(usual_mapping(term) if mapping is None else mapping))
    add_files(upload, sources)
    return upload


@transaction.atomic
def add_files(upload: Upload, sources: Sequence[Source]) -> None:
    """A file replaces an earlier one of the same name, which is how a mended one comes back."""
    if not sources:
        raise Refused(_("Choose a file, or paste some rows."))
    if not Upload.objects.select_for_update().filter(pk=upload.pk).values_list("pk"):
        raise Stale(_("This import has already been finished or cancelled."))
    named: dict[str, bytes] = {}
    for source in sources:
        name = "".join(filter(str.isprintable, source.name))[-CODE_LENGTH + 5 :] or "?"
        name = f"({len(named) + 1}) {name}" if name in named else name
        try:
            check_size(replace(source, name=name))
        except BadInput as error:
            raise Refused(str(error)) from error
        named[name] = source.data
    if len(named.keys() | set(upload.files.values_list("name", flat=True))) > limits.FILES:
        raise Refused(str(Issue(limits.too_many("files"), next(reversed(named)))))
    upload.files.filter(name__in=named).delete()
    for name, content in named.items():
        UploadedFile.objects.create(upload=upload, name=name, content=content)


def sources_of(upload: Upload) -> list[Source]:
    return [Source(name, bytes(content)) for name, content in upload.files.values_list("name", "content")]


def set_mapping(upload: Upload, mapping: Mapping) -> None:
    upload.mapping = dump(mapping)
    try:
        load(upload.mapping)
    except BadInput as error:
        raise Refused(*(issue.message for issue in error.issues)) from error
    Upload.objects.filter(pk=upload.pk).update(mapping=upload.mapping)


def saved_mappings(user: User) -> QuerySet[SavedMapping]:
    mappings = SavedMapping.objects.filter(term__deleted_at=None).select_related("term").order_by("-term", "name")
    if user.is_superuser:
        return mappings
    return mappings.filter(term__membership__user=user, term__membership__role__gte=Role.SCHEDULER)


def save_mapping(term: Term, name: str, mapping: Mapping) -> None:
    SavedMapping.objects.update_or_create(term=term, name=name, defaults={"mapping": dump(mapping.for_another_term())})
