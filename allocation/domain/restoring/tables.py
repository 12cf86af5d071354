"""Which of a term's tables a restore point holds. Their columns and many-to-many tables follow from the models."""

from collections.abc import Iterator
from functools import cache
from typing import Any

from django.db.models import QuerySet

from allocation import models

KEPT: tuple[Any, ...] = (
    models.Term,
    models.Building,
    models.Resource,
    models.Room,
    models.Closure,
    models.DatedClosure,
    models.BuildingDistance,
    models.RoomDistance,
    models.PackedDistances,
    models.Profile,
    models.RoomPreference,
    models.Instructor,
    models.CourseClass,
    models.Meeting,
    models.Rule,
    models.WaivedBreach,
    models.WeightSet,
    models.Allocation,
    models.Placement,
    models.OwnPin,
    models.Change,
    models.ImportMemory,
    models.KeptFile,
)
LEFT_OUT: tuple[Any, ...] = (
    # Who may see the term, and what they have been told.
    models.Membership,
    models.FeedAddress,
    models.Publication,
    models.Booking,
    models.BookedRoom,
    models.DatedChange,
    # The record of what happened.
    models.DataChange,
    models.Job,
    models.RestorePoint,
    # A user's tools, which are no part of the term's state.
    models.Upload,
    models.UploadedFile,
    models.SavedMapping,
    # Held by digest, and erased when no point or kept file has it.
    models.FileContent,
)
_NOT_SETTINGS = (
    "is_public",
    "public_key",
    "uid",
    "revision",
    "agenda_revision",
    "created_at",
    "deleted_at",
    "deleted_by",
)


@cache
def kept_tables() -> tuple[Any, ...]:
    return (*KEPT, *(field.remote_field.through for model in KEPT for field in model._meta.many_to_many))


@cache
def kept_fields(model: Any) -> tuple[Any, ...]:
    """The key comes first."""
    left_out = _NOT_SETTINGS if model is models.Term else ()
    others = (field for field in model._meta.concrete_fields if not field.primary_key and field.name not in left_out)
    return (model._meta.pk, *others)


@cache
def path_to_term(model: Any) -> str | None:
    """The lookup from a row to its term, or None for a model that belongs to none."""
    if model is models.Term:
        return "pk"
    owners = (field for field in references(model) if not field.null and field.related_model is not model)
    paths = [f"{field.name}__{rest}" for field in owners if (rest := path_to_term(field.related_model))]
    return min(paths, key=lambda path: path.count("__"), default=None)


def rows_of(model: Any, term: models.Term) -> QuerySet[Any]:
    return model._base_manager.filter(**{str(path_to_term(model)): term.pk})


def references(model: Any) -> list[Any]:
    return [field for field in model._meta.concrete_fields if field.is_relation]


def links_inward() -> Iterator[Any]:
    """The fields by which rows that a restore leaves alone point to rows that it can remove or bring back."""
    for model in LEFT_OUT:
        for field in references(model):
            if field.related_model in KEPT and field.related_model is not models.Term:
                yield field
