"""Who may do what. A site administrator (Django's superuser) administers every term."""

from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from allocation.domain.calendar.feed_addresses import end_lapsed
from allocation.domain.errors import Refused
from allocation.domain.locking import locked, note
from allocation.models import DataChange, Membership, Role, Term


def visible_terms(user: User, role: Role = Role.VIEWER) -> QuerySet[Term]:
    """Those in which the user has at least this role."""
    everything = Term.objects.all()
    return everything if user.is_superuser else everything.filter(membership__user=user, membership__role__gte=role)


def role_in(term: Term, user: User) -> Role | None:
    if user.is_superuser:
        return Role.ADMINISTRATOR
    role = Membership.objects.filter(term=term, user=user).values_list("role", flat=True).first()
    return None if role is None else Role(role)


def may_create_terms(user: User) -> bool:
    return user.is_superuser or user.is_staff


def user_named(name: str) -> User:
    if user := User.objects.filter(username=name).first() or User.objects.filter(username__iexact=name).first():
        return user
    raise ValidationError(
        _("Nobody has the username “%(name)s”. A site administrator can add them."), params={"name": name}
    )


def set_role(term: Term, user: User, role: Role | None, *, by: User) -> None:
    """Give a user a role in the term, or with None take it away."""
    with locked(term):
        members = Membership.objects.filter(term=term)
        administrators = list(members.filter(role=Role.ADMINISTRATOR).values_list("user", flat=True))
        if administrators == [user.pk] and role != Role.ADMINISTRATOR and not by.is_superuser:
            raise Refused(_("A term needs an administrator. Make someone else one first."))
        if role is None:
            members.filter(user=user).delete()
            end_lapsed(user)
            action = DataChange.Action.DELETED
        else:
            created = members.update_or_create(term=term, user=user, defaults={"role": role})[1]
            action = DataChange.Action.ADDED if created else DataChange.Action.EDITED
        note(term, by, action, Membership(user=user))
