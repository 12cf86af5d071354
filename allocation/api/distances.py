"""The distances between buildings as they count, whether typed or worked out."""

from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from allocation.api.access import TermViews
from allocation.domain.data.distance_sources import Source, walks_in
from allocation.models import BuildingDistance


class WalkSerializer(serializers.Serializer):
    first = serializers.IntegerField(source="first.pk", help_text="A building's id.")
    second = serializers.IntegerField(source="second.pk")
    distance = serializers.FloatField()
    comes_from = serializers.ChoiceField([source.value for source in Source], source="source")
    metres = serializers.IntegerField(allow_null=True, help_text="In a straight line, if both have coordinates.")


class Walks(TermViews):
    queryset, serializer_class, filter_backends = BuildingDistance.objects.none(), WalkSerializer, []

    def list(self, request: Request, term_id: int) -> Response:
        """For each pair of buildings. Those that are `typed` are the rows of `building-distances/`."""
        return self.page_of(walks_in(self.term), WalkSerializer)
