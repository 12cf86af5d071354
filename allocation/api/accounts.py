"""Users, and one's own tokens."""

from typing import Any

from django.contrib.auth.models import User
from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from allocation.api.access import IsSiteAdministrator, Views
from allocation.api.fields import StrictModel
from allocation.domain import accounts
from allocation.models import ApiToken


class UserSerializer(StrictModel):
    username = serializers.CharField(max_length=150)
    may_create_terms = serializers.BooleanField(source="is_staff", required=False)
    is_site_administrator = serializers.BooleanField(source="is_superuser", required=False)

    class Meta:
        model = User
        fields = (
            "id",
            "username",
            "first_name",
            "last_name",
            "email",
            "is_active",
            "may_create_terms",
            "is_site_administrator",
        )

    def save(self, **kwargs: Any) -> User:
        user = self.instance = self.instance or User()
        for name, value in self.validated_data.items():
            setattr(user, name, value)
        accounts.save_user(user, by=self.context["request"].user)
        return user


class LinkSerializer(serializers.Serializer):
    link = serializers.CharField()


class Users(mixins.ListModelMixin, mixins.CreateModelMixin, mixins.RetrieveModelMixin, mixins.UpdateModelMixin, Views):
    """For site administrators. A user is switched off rather than deleted, so that history keeps their name."""

    queryset, serializer_class = User.objects.order_by("username"), UserSerializer
    permission_classes, search_fields = [IsSiteAdministrator], ("username", "first_name", "last_name", "email")

    @extend_schema(request=None, responses=LinkSerializer)
    @action(detail=True, methods=["post"], url_path="password-link")
    def password_link(self, request: Request, pk: int) -> Response:
        """A link with which the user chooses a password. It works once, within three days."""
        return Response({"link": request.build_absolute_uri(accounts.password_link(self.get_object()))})


class TokenSerializer(StrictModel):
    class Meta:
        model = ApiToken
        fields = ("id", "name", "created_at", "last_used_at")
        read_only_fields = ("last_used_at",)


class NewTokenSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    secret = serializers.CharField(help_text="It cannot be shown again.")


class Tokens(mixins.ListModelMixin, mixins.DestroyModelMixin, Views):
    """Your own API tokens. Deleting one revokes it."""

    queryset, serializer_class = ApiToken.objects.all(), TokenSerializer

    def get_queryset(self) -> QuerySet[ApiToken]:
        return ApiToken.objects.filter(user=self.request.user.pk or 0)

    @extend_schema(responses={201: NewTokenSerializer})
    def create(self, request: Request) -> Response:
        token, secret = accounts.create_token(self.user, self.given(TokenSerializer)["name"])
        return Response({"id": token.pk, "secret": secret}, 201)
