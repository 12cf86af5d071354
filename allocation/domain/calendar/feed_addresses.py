"""Calendar programs cannot sign in, so each of a private timetable's people may have a secret that opens its feeds."""

from django.contrib.auth.models import User
from django.db.models import F, Q, QuerySet

from allocation.domain.locking import locked, note
from allocation.models import DataChange, FeedAddress, Term


def working_addresses() -> QuerySet[FeedAddress]:
    """Those whose user could sign in and read the timetable, however that may have ended."""
    members = FeedAddress.objects.filter(term__membership__user=F("user"))
    return FeedAddress.objects.filter(Q(user__is_superuser=True) | Q(pk__in=members), user__is_active=True)


def address_of(term: Term, user: User) -> FeedAddress | None:
    return FeedAddress.objects.filter(term=term, user=user).first()


def give_address(term: Term, user: User) -> tuple[FeedAddress, bool]:
    """The user's address, and whether it is new."""
    with locked(term):
        address, is_new = FeedAddress.objects.get_or_create(term=term, user=user)
        if is_new:
            note(term, user, DataChange.Action.ADDED, address)
    return address, is_new


def revoke(address: FeedAddress, *, by: User) -> None:
    with locked(address.term):
        if FeedAddress.objects.filter(pk=address.pk).delete()[0]:
            note(address.term, by, DataChange.Action.DELETED, address)


def end_lapsed(user: User) -> None:
    """After taking access away, so that giving it back does not revive an address that others may have by then."""
    FeedAddress.objects.filter(user=user).exclude(pk__in=working_addresses()).delete()
