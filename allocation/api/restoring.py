"""Restore points, and terms that were deleted."""

from datetime import datetime
from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from allocation.api.access import IsSiteAdministrator, TermViews, Views
from allocation.api.fields import Strict
from allocation.api.terms import TermSerializer
from allocation.api.uploads import ImportDifferenceSerializer
from allocation.domain.restoring import deleted_terms, points
from allocation.domain.restoring.preview import preview_restore
from allocation.models import RestorePoint, Term


class RestorePointSerializer(serializers.ModelSerializer):
    by = serializers.CharField(allow_null=True, read_only=True)

    class Meta:
        model = RestorePoint
        fields = ("id", "at", "by", "reason", "kind", "subject")


class RestorePreviewSerializer(serializers.Serializer):
    fingerprint = serializers.CharField()
    losses = serializers.ListField(child=serializers.CharField(), help_text="The work that restoring sets aside.")
    active_jobs = serializers.ListField(child=serializers.CharField(), help_text="They go on with today's data.")
    differences = ImportDifferenceSerializer(many=True, help_text="From the term as it is to the term as it was.")


class RestoreSerializer(Strict):
    seen = serializers.CharField(required=False, help_text="A preview's fingerprint, to restore only if it holds.")


class RestoredSerializer(serializers.Serializer):
    restore_point = serializers.IntegerField(help_text="The term just before this restore. Restore it to undo.")


class RestorePoints(mixins.ListModelMixin, mixins.RetrieveModelMixin, TermViews):
    """The term as it was before each import, bulk change, deletion and restore. The latest comes first."""

    queryset = RestorePoint.objects.select_related("by").defer("state", "links", "last_keys")
    serializer_class, search_fields = RestorePointSerializer, ("subject",)

    @extend_schema(responses=RestorePreviewSerializer)
    @action(detail=True)
    def preview(self, request: Request, **route: Any) -> Response:
        """What restoring would change. Nothing is saved."""
        return Response(RestorePreviewSerializer(preview_restore(self.get_object())).data)

    @extend_schema(request=RestoreSerializer, responses=RestoredSerializer)
    @action(detail=True, methods=["post"])
    def restore(self, request: Request, **route: Any) -> Response:
        """Bring this state back, in one transaction. Published versions, members and the public address stay."""
        undo = points.restore(self.get_object(), by=self.user, **self.given(RestoreSerializer))
        return Response({"restore_point": undo.pk})


class DeletedTermSerializer(serializers.ModelSerializer):
    deleted_by = serializers.CharField(allow_null=True, read_only=True)
    recoverable_until = serializers.SerializerMethodField()

    class Meta:
        model = Term
        fields = ("id", "name", "deleted_at", "deleted_by", "recoverable_until")

    def get_recoverable_until(self, term: Term) -> datetime | None:
        return deleted_terms.recoverable_until(term)


class DeletedTerms(mixins.ListModelMixin, mixins.RetrieveModelMixin, Views):
    """For site administrators: the terms deleted in the last 30 days."""

    queryset, serializer_class = Term.objects.none(), DeletedTermSerializer
    permission_classes, search_fields = [IsSiteAdministrator], ("name",)

    def get_queryset(self) -> QuerySet[Term]:
        return deleted_terms.recoverable_terms().select_related("deleted_by")

    def list(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        deleted_terms.purge_expired()
        return super().list(request, *args, **kwargs)

    @extend_schema(request=None, responses=TermSerializer)
    @action(detail=True, methods=["post"])
    def recover(self, request: Request, pk: int) -> Response:
        """Bring the term back whole, with its published versions, members and public address."""
        deleted_terms.recover_term(term := self.get_object(), by=self.user)
        return Response(TermSerializer(term).data)

    def destroy(self, request: Request, pk: int) -> Response:
        """Erase the term for good."""
        deleted_terms.purge_term(self.get_object())
        return Response(status=204)
