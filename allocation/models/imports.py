from django.conf import settings
from django.db import models
from django.utils.translation import gettext_lazy as _

from allocation.models.limits import CODE_LENGTH
from allocation.models.terms import NamedItem, Term, TermItem


class Upload(TermItem):
    """Files on their way into a term. They are kept here, as web processes share no disk."""

    by = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)
    # JSON as text: a column's name can hold characters that PostgreSQL's own JSON refuses.
    mapping = models.TextField(default="{}")

    def __str__(self) -> str:
        return ", ".join(self.files.values_list("name", flat=True))


class UploadedFile(models.Model):
    upload = models.ForeignKey(Upload, models.CASCADE, related_name="files")
    name = models.CharField(max_length=CODE_LENGTH)
    content = models.BinaryField()

    class Meta:
        ordering = ["name"]
        constraints = [models.UniqueConstraint(name="file_name_once", fields=["upload", "name"])]

    def __str__(self) -> str:
        return self.name


class SavedMapping(NamedItem):
    """Offered in every term to those who may schedule this one."""

    mapping = models.TextField()

    class Meta(NamedItem.Meta):
        verbose_name = _("saved mapping")


class ImportMemory(models.Model):
    """What earlier imports said, by which a new one tells a changed file from an edit made by hand."""

    term = models.OneToOneField(Term, models.CASCADE, primary_key=True, related_name="+")
    said = models.BinaryField()
    mapping = models.TextField()

    def __str__(self) -> str:
        return str(self.term)


class FileContent(TermItem):
    """A kept file's bytes, stored once however many restore points have it."""

    digest = models.CharField(max_length=64)
    data = models.BinaryField()

    class Meta:
        constraints = [models.UniqueConstraint(name="file_content_once", fields=["term", "digest"])]

    def __str__(self) -> str:
        return self.digest


class KeptFile(TermItem):
    """A file, and how it was read, for writing the rooms back into. `digest` names its `FileContent`."""

    name = models.CharField(max_length=CODE_LENGTH)
    digest = models.CharField(max_length=64, default="")
    mapping = models.TextField()
    has_classes = models.BooleanField()
    class_count = models.PositiveIntegerField(default=0)
    # It came with only a part of the classes of the file in use, and so is filled in only when chosen.
    is_partial = models.BooleanField(default=False)
    at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["is_partial", "-id"]

    def __str__(self) -> str:
        return self.name
