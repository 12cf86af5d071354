"""Ways to sign in. Secrets are stored only as SHA-256 digests."""

from django.conf import settings
from django.db import models
from django.utils.translation import gettext_lazy as _

from allocation.models.limits import CODE_LENGTH


class WelcomeLink(models.Model):
    """The one-time link that creates the first account."""

    digest = models.CharField(max_length=64, unique=True)

    def __str__(self) -> str:
        return f"welcome link {self.pk}"


class ApiToken(models.Model):
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="api_tokens")
    name = models.CharField(_("name"), max_length=CODE_LENGTH)
    digest = models.CharField(max_length=64, unique=True)
    created_at = models.DateTimeField(auto_now_add=True)
    last_used_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.name


class ExternalIdentity(models.Model):
    """Who a user is at an OpenID Connect provider."""

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="identities")
    issuer = models.CharField(max_length=500)
    subject = models.CharField(max_length=255)

    class Meta:
        constraints = [models.UniqueConstraint(name="identity_once", fields=["issuer", "subject"])]

    def __str__(self) -> str:
        return self.subject
