"""Changing or deleting many rows of a list. Each route previews, until it is given the preview's fingerprint."""

from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema, extend_schema_field, extend_schema_view
from rest_framework import exceptions, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from allocation import models
from allocation.api.access import TermViews
from allocation.api.fields import DayField, InTerm, Strict, StrictModel
from allocation.domain.lists import bulk_change, bulk_deletion
from allocation.domain.lists.edits import Edit, How, MeetingsMeant, changeable
from allocation.domain.names import some_of
from allocation.domain.searching import any_of
from solvers.times import MINUTES_PER_DAY


class SelectionSerializer(Strict):
    ids = serializers.ListField(child=serializers.IntegerField(min_value=1, max_value=2**63 - 1), required=False)
    all = serializers.BooleanField(required=False, help_text="Every row that the address's search and filters find.")
    seen = serializers.CharField(required=False, help_text="The preview's fingerprint. Without it, nothing is saved.")

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if ("ids" in attrs) == attrs.get("all", False):
            raise serializers.ValidationError(_("Give either “ids”, or “all” as true."))
        return attrs


class MeetingsMeantSerializer(Strict):
    days = serializers.ListField(child=DayField(), required=False, allow_empty=False)
    min_minutes = serializers.IntegerField(required=False, min_value=1, max_value=MINUTES_PER_DAY)
    needing = InTerm(queryset=models.Resource.objects.all(), required=False)


@extend_schema_field({"oneOf": [{"type": "integer"}, {"type": "string"}]})
class _IdOrName(serializers.Field):
    """The domain checks either, and adds a name that is new."""

    def to_internal_value(self, data: Any) -> Any:
        if type(data) is str:
            return serializers.CharField().run_validation(data)
        if type(data) is not int or data < 1:
            raise serializers.ValidationError(_("This value is of the wrong type."))
        return data


def _values_serializer(name: str, fields: dict[str, Any]) -> Any:
    """One optional value for each of these model fields."""
    declared: dict[str, Any] = {}
    for field_name, field in fields.items():
        if field.related_model is models.Instructor:
            declared[field_name] = serializers.ListField(child=_IdOrName(), required=False)
        elif field.is_relation:
            options = {"many": True} if field.many_to_many else {"allow_null": True}
            declared[field_name] = InTerm(queryset=field.related_model.objects.all(), required=False, **options)
        else:
            kind, options = StrictModel().build_standard_field(field_name, field)
            declared[field_name] = kind(**options | {"required": False})
    return type(f"{name}Serializer", (Strict,), declared)


def change_serializer(name: str, model: type) -> Any:
    fields = changeable(model)
    lists = _values_serializer(f"{name}Lists", {key: field for key, field in fields.items() if field.many_to_many})
    declared = {
        "set": _values_serializer(f"{name}Values", fields)(required=False),
        "add": lists(required=False),
        "remove": lists(required=False),
    }
    if model is models.CourseClass:
        declared["meetings"] = MeetingsMeantSerializer(required=False, help_text="To change only some meetings.")
    return type(f"{name}BulkChangeSerializer", (SelectionSerializer,), declared)


class _Names(serializers.ListField):
    child = serializers.CharField()


class BulkDifferenceSerializer(serializers.Serializer):
    field = serializers.CharField()
    old = serializers.CharField()
    new = serializers.CharField()
    names = _Names()


class BulkEffectSerializer(serializers.Serializer):
    code = serializers.CharField()
    what = serializers.CharField()
    lines = _Names()


class _Answer(serializers.Serializer):
    fingerprint = serializers.CharField()
    restore_point = serializers.IntegerField(allow_null=True, help_text="Null unless something was saved.")


class BulkChangedSerializer(_Answer):
    selected = serializers.IntegerField()
    changed = serializers.IntegerField()
    differences = BulkDifferenceSerializer(many=True)
    effects = BulkEffectSerializer(many=True)


class BulkUseSerializer(serializers.Serializer):
    what = serializers.CharField()
    names = _Names(source="users")


class BulkDeletedSerializer(_Answer):
    deleted = _Names()
    losses = BulkUseSerializer(many=True)
    kept = _Names(help_text="These are in use, and stay.")
    obstacles = BulkUseSerializer(many=True)


class BulkDeletable(TermViews):
    def selected(self, given: dict[str, Any]) -> QuerySet[Any]:
        # A list passes over a misspelt filter, but here that would select everything.
        known = {"search", *getattr(getattr(self, "filterset_class", None), "base_filters", ())}
        if unknown := sorted(self.request.query_params.keys() - known):
            raise exceptions.ValidationError(_("There is no such filter: %(names)s.") % {"names": some_of(unknown)})
        rows = self.get_queryset().prefetch_related(None)
        if "ids" in given:
            rows = rows.filter(pk__in=any_of(given["ids"]))
            if missing := sorted(set(given["ids"]).difference(rows.values_list("pk", flat=True))):
                names = some_of(list(map(str, missing)))
                raise exceptions.ValidationError({"ids": _("Not in this term: %(names)s.") % {"names": names}})
        return self.filter_queryset(rows)

    @extend_schema(request=SelectionSerializer, responses=BulkDeletedSerializer, filters=True)
    @action(detail=False, methods=["post"], url_path="bulk-delete")
    def bulk_delete(self, request: Request, **route: Any) -> Response:
        """Delete the selected rows, but for those in use. Without `seen`, only say what would be lost."""
        given = self.given(SelectionSerializer)
        if "seen" in given:
            deletion = bulk_deletion.delete_all(self.term, self.selected(given), by=self.user, seen=given["seen"])
        else:
            deletion = bulk_deletion.preview_deletion(self.term, self.selected(given))
        return Response(BulkDeletedSerializer(deletion).data)


class BulkChangeable(BulkDeletable):
    change_serializer: Any

    @action(detail=False, methods=["post"], url_path="bulk-change")
    def bulk_change(self, request: Request, **route: Any) -> Response:
        """Change the selected rows. Without `seen`, only say what would change."""
        given = self.given(self.change_serializer)
        edits = [Edit(name, how, _keyed(value)) for how in How for name, value in given.get(how, {}).items()]
        only = MeetingsMeant(**{name: _keyed(value) for name, value in given.get("meetings", {}).items()})
        asked = self.term, self.selected(given), edits, only
        if "seen" in given:
            outcome = bulk_change.change(*asked, by=self.user, seen=given["seen"])
        else:
            outcome = bulk_change.preview_change(*asked)
        return Response(BulkChangedSerializer(outcome).data)


def _keyed(value: Any) -> Any:
    return list(map(_keyed, value)) if isinstance(value, list) else getattr(value, "pk", value)


def documented(views: Any) -> Any:
    """A class decorator, since the body of a bulk change differs from list to list."""
    schema = extend_schema(request=views.change_serializer, responses=BulkChangedSerializer, filters=True)
    return extend_schema_view(bulk_change=schema)(views)
