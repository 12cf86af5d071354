"""Rooms, classes and the rest of a term's data."""

from typing import Any

from django import forms
from django_filters import rest_framework as filters
from drf_spectacular.utils import extend_schema
from rest_framework import mixins
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from allocation import models
from allocation.api import catalog_serializers as shapes
from allocation.api.access import TermViews
from allocation.api.conventions import Tagged
from allocation.domain.data import catalog, deletion, joining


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


class Buildings(Editable):
    queryset, serializer_class = models.Building.objects.all(), shapes.BuildingSerializer


class Resources(Editable):
    queryset, serializer_class = models.Resource.objects.all(), shapes.ResourceSerializer


class Instructors(Editable):
    queryset, serializer_class = models.Instructor.objects.all(), shapes.InstructorSerializer


class WeightSets(Editable):
    queryset, serializer_class = models.WeightSet.objects.all(), shapes.WeightSetSerializer


class Profiles(Editable):
    queryset, serializer_class = models.Profile.objects.prefetch_related("preferences"), shapes.ProfileSerializer


class BuildingDistances(Editable):
    queryset, serializer_class = models.BuildingDistance.objects.all(), shapes.BuildingDistanceSerializer
    search_fields = ("first__name", "second__name")


class RoomDistances(Editable):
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


class RoomFilter(filters.FilterSet):
    code = filters.CharFilter()
    building = filters.CharFilter("building__name", help_text="The building's name.")
    resource = filters.CharFilter("resources__name", help_text="A resource's name.")
    kind = filters.CharFilter()
    min_seats = WholeNumberFilter("capacity", "gte")
    max_seats = WholeNumberFilter("capacity", "lte")


class Rooms(Editable):
    queryset = models.Room.objects.prefetch_related("resources", "reserved_for", "parts", "closures")
    serializer_class, filterset_class = shapes.RoomSerializer, RoomFilter
    search_fields = ("code", "building__name", "kind")


class ClassFilter(filters.FilterSet):
    code = filters.CharFilter()
    reference = filters.CharFilter()
    department = filters.CharFilter()
    course = filters.CharFilter()
    kind = filters.CharFilter()
    profile = filters.CharFilter("profiles__name", help_text="A profile's name.")
    instructor = filters.CharFilter("instructors__name", help_text="An instructor's name.")


class Classes(Editable):
    queryset = models.CourseClass.objects.prefetch_related(
        "profiles", "instructors", "meetings__needs", "meetings__forbidden_rooms"
    )
    serializer_class, filterset_class = shapes.ClassSerializer, ClassFilter
    search_fields = ("code", "name", "reference", "department", "course", "kind")

    @extend_schema(request=shapes.JoinSerializer)
    @action(detail=True, methods=["post"])
    def join(self, request: Request, **route: Any) -> Response:
        """Make another class with the same times share this one's booking."""
        with self.writing():
            joining.join(self.get_object(), self.given(shapes.JoinSerializer)["other"], by=self.user)
            return self.retrieve(request)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def separate(self, request: Request, **route: Any) -> Response:
        """Take this class out of the booking that it was joined to."""
        with self.writing():
            joining.separate(self.get_object(), by=self.user)
            return self.retrieve(request)
