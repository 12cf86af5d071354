"""What counts as long: about three seconds and more. Below that, starting a process would only add to the wait."""

from django.contrib.auth.models import User
from django.db.models import Sum
from django.db.models.functions import Length

from allocation.formats.limits import MEGABYTE
from allocation.models import FileContent, Meeting, Term, UploadedFile

MANY_MEETINGS = 15_000
MANY_ROOMS = 1500
MANY_BYTES = MEGABYTE


def is_large(term: Term) -> bool:
    meetings = Meeting.objects.filter(course_class__term=term)
    return term.room_set.count() >= MANY_ROOMS or meetings.count() >= MANY_MEETINGS


def is_long_import(term: Term, user: User, upload_key: int) -> bool:
    """A small file takes long too, when it is laid over a large term."""
    files = UploadedFile.objects.filter(upload=upload_key, upload__term=term, upload__by=user)
    size = files.aggregate(size=Sum(Length("content")))["size"]
    return size is not None and (size >= MANY_BYTES or is_large(term))


def is_long_to_hand_back(term: Term) -> bool:
    files = FileContent.objects.filter(term=term, digest__in=term.keptfile_set.values("digest"))
    return files.alias(size=Length("data")).filter(size__gte=MANY_BYTES).exists() or is_large(term)


def state_of(term: Term, user: User) -> object:
    """It differs whenever an import's or an export's result could."""
    return (
        term.revision,
        term.report_targets,
        list(term.allocation_set.order_by("pk").values_list("pk", "version", "name")),
        list(term.upload_set.filter(by=user).order_by("pk", "files").values_list("pk", "mapping", "files")),
        list(term.keptfile_set.values_list("pk", "mapping")),
    )
