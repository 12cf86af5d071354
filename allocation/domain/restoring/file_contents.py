"""The bytes of kept files. They are stored by digest, so that restore points share them."""

import hashlib

from django.utils.translation import gettext as _

from allocation.domain.errors import Stale
from allocation.models import FileContent, KeptFile, RestorePoint, Term


def store_content(term: Term, data: bytes) -> str:
    """Returns its digest. The caller holds the term's lock."""
    digest = hashlib.sha256(data).hexdigest()
    if not FileContent.objects.filter(term=term, digest=digest).exists():
        FileContent.objects.create(term=term, digest=digest, data=data)
    return digest


def content_of(kept: KeptFile) -> bytes:
    data = FileContent.objects.filter(term=kept.term_id, digest=kept.digest).values_list("data", flat=True).first()
    if data is None:
        raise Stale(_("That file has been replaced or removed. Choose again."))
    return bytes(data)


def digests_in_use(term: Term) -> list[str]:
    return list(KeptFile.objects.filter(term=term).values_list("digest", flat=True))


def erase_unused(term: Term) -> None:
    """The caller holds the term's lock."""
    in_points = RestorePoint.objects.filter(term=term).values_list("files", flat=True)
    FileContent.objects.filter(term=term).exclude(digest__in=set(digests_in_use(term)).union(*in_points)).delete()
