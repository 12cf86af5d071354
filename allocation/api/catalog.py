"""Rooms, classes and the rest of a term's data."""

from typing import Any

from django import forms
from django.db.models import QuerySet
from django_filters import rest_framework as filters
from drf_spectacular.utils import extend_schema
from rest_framework import mixins
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from allocation import models
from allocation.api import bulk
from allocation.api import catalog_serializers as shapes
from allocation.api.access import TermViews
from allocation.api.conventions import Tagged
from allocation.domain.data import catalog, deletion, joining
from allocation.domain.lists.narrowing import STATES, narrowed


class Deletable(Tagged, mixins.ListModelMixin, TermViews):
    @extend_schema(responses={204: None})
    def destroy(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        """Refused, with what uses it, while it is in use."""
        with self.writing():
            self.refuse_if_stale()
            deletion.delete(self.get_object(), by=self.user)
        return Response(status=204)


class Editable(mixins.CreateModelMixin, mixins.UpdateModelMixin, Deletable):
    search_fields: tuple[str, ...] = ("name",)

    def create(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        with self.writing():
            return super().create(request, *args, **kwargs)

    def update(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        with self.writing():
            self.refuse_if_stale()
            return super().update(request, *args, **kwargs)


class Buildings(Editable, bulk.BulkDeletable):
    queryset, serializer_class = models.Building.objects.all(), shapes.BuildingSerializer


class Resources(Editable, bulk.BulkDeletable):
    queryset, serializer_class = models.Resource.objects.all(), shapes.ResourceSerializer


class Instructors(Editable, bulk.BulkDeletable):
    queryset, serializer_class = models.Instructor.objects.all(), shapes.InstructorSerializer


class WeightSets(Editable, bulk.BulkDeletable):
    queryset, serializer_class = models.WeightSet.objects.all(), shapes.WeightSetSerializer


class Profiles(Editable, bulk.BulkDeletable):
    queryset, serializer_class = models.Profile.objects.prefetch_related("preferences"), shapes.ProfileSerializer


class BuildingDistances(Editable, bulk.BulkDeletable):
    queryset, serializer_class = models.BuildingDistance.objects.all(), shapes.BuildingDistanceSerializer
    search_fields = ("first__name", "second__name")


class RoomDistances(Editable, bulk.BulkDeletable):
    queryset, serializer_class = models.RoomDistance.objects.all(), shapes.RoomDistanceSerializer
    search_fields = ("first__code", "second__code")

    @extend_schema(methods=["GET"], responses=shapes.PackedDistancesSerializer)
    @extend_schema(methods=["DELETE"], responses={204: None})
    @action(detail=False, methods=["get", "delete"], filter_backends=[], pagination_class=None)
    def packed(self, request: Request, **route: Any) -> Response:
        """The pairs of an import that gave too many to list. They are in the term's files."""
        if request.method == "DELETE":
            catalog.drop_packed_distances(self.term, by=self.user)
            return Response(status=204)
        return Response({"rooms": self.term.packeddistances_set.count()})


class WholeNumberFilter(filters.NumberFilter):
    field_class = forms.IntegerField


class AsOnPages(filters.FilterSet):
    def facet(self, rows: QuerySet[Any], name: str, value: str) -> QuerySet[Any]:
        return narrowed(rows, self.request.parser_context["view"].term, {name: value})


def _facet(help_text: str | None = None) -> filters.Filter:
    return filters.CharFilter(method="facet", help_text=help_text)


def _state(model: type) -> filters.Filter:
    return filters.ChoiceFilter(method="facet", choices=[(name, name) for name in STATES[model]])


class RoomFilter(AsOnPages):
    code = filters.CharFilter()
    building = _facet("The building's name.")
    resource = _facet("A resource's name.")
    kind = _facet()
    state = _state(models.Room)
    min_seats = WholeNumberFilter("capacity", "gte")
    max_seats = WholeNumberFilter("capacity", "lte")


@bulk.documented
class Rooms(Editable, bulk.BulkChangeable):
    change_serializer = bulk.change_serializer("Room", models.Room)
    queryset = models.Room.objects.prefetch_related("resources", "reserved_for", "parts", "closures")
    serializer_class, filterset_class = shapes.RoomSerializer, RoomFilter
    search_fields = ("code", "building__name", "kind")


class ClassFilter(AsOnPages):
    code = filters.CharFilter()
    reference = filters.CharFilter()
    department = _facet()
    course = filters.CharFilter()
    kind = _facet()
    building = _facet("The name of a building in which it meets, in the allocation last made or edited.")
    need = _facet("The name of a resource that one of its meetings needs.")
    state = _state(models.CourseClass)
    profile = _facet("A profile's name.")
    instructor = filters.CharFilter("instructors__name", help_text="An instructor's name.")


@bulk.documented
class Classes(Editable, bulk.BulkChangeable):
    change_serializer = bulk.change_serializer("Class", models.CourseClass)
    queryset = models.CourseClass.objects.prefetch_related(
        "profiles", "instructors", "meetings__needs", "meetings__forbidden_rooms"
    )
    serializer_class, filterset_class = shapes.ClassSerializer, ClassFilter
    search_fields = ("code", "name", "reference", "department", "course", "kind")

    @extend_schema(request=shapes.JoinSerializer)
    @action(detail=True, methods=["post"])
    def join(self, request: Request, **route: Any) -> Response:
        """Make another class with the same times share this one's meetings and rooms."""
        with self.writing():
            joining.join(self.get_object(), self.given(shapes.JoinSerializer)["other"], by=self.user)
            return self.retrieve(request)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def separate(self, request: Request, **route: Any) -> Response:
        """Separate this class from the one that it was joined to."""
        with self.writing():
            joining.separate(self.get_object(), by=self.user)
            return self.retrieve(request)
