"""Closing rooms on some dates. What a closure displaces is not refused, but left to be settled."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import asdict, dataclass
from datetime import date

from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from allocation.domain.calendar.days_off import closure_in_words
from allocation.domain.data.extraction import extract
from allocation.domain.errors import Stale
from allocation.domain.locking import changing, locked, note
from allocation.domain.names import natural, some_of
from allocation.domain.restoring.points import Reason, keep_point
from allocation.formats import limits
from allocation.formats.closures import RoomClosure, as_closures, hours_closed, is_brief
from allocation.models import Closure, DataChange, DatedClosure, Room, Term
from solvers.times import MINUTES_PER_DAY, WeeklyTime

_KIND = "datedclosure"


@dataclass(frozen=True)
class Period:
    """When and why, without the rooms."""

    first: date
    last: date
    start: int = 0
    end: int = MINUTES_PER_DAY
    reason: str = ""

    @classmethod
    def of(cls, closure: DatedClosure | RoomClosure) -> "Period":
        return cls(closure.first, closure.last, closure.start, closure.end, closure.reason)

    @property
    def hours(self) -> str:
        return hours_closed(self.start, self.end)


def by_period(term: Term) -> dict[Period, list[DatedClosure]]:
    """Rooms that are closed together are shown and edited together."""
    found: dict[Period, list[DatedClosure]] = {}
    for closure in DatedClosure.objects.filter(term=term).select_related("room"):
        found.setdefault(Period.of(closure), []).append(closure)
    return {period: sorted(rows, key=lambda row: natural(row.room.code)) for period, rows in found.items()}


def close_rooms(
    term: Term, rooms: Collection[int], period: Period, *, by: User | None, replacing: Sequence[DatedClosure] = ()
) -> list[DatedClosure]:
    """One closure for each room, by key. None is made twice, and one that is replaced keeps its key."""
    _check(period)
    if not rooms:
        raise ValidationError({"rooms": _("Choose at least one room, or a building that has rooms.")})
    with changing(term):
        if Room.objects.filter(term=term, pk__in=rooms).count() != len(set(rooms)):
            raise Stale(_("Someone else changed this while you were editing, so nothing was saved."))
        stored = DatedClosure.objects.filter(term=term)
        alike = stored.filter(room__in=rooms, **asdict(period))
        replaced = stored.filter(pk__in=[one.pk for one in replacing]).exclude(pk__in=alike)
        if len(rooms) == len(replacing) == 1 and not alike.exists():
            replaced.update(room=min(rooms))
        lacking = set(rooms) - set(alike.values_list("room", flat=True))
        replaced.exclude(room__in=lacking).delete()
        replaced.update(**asdict(period))
        lacking -= set(alike.values_list("room", flat=True))
        stored.bulk_create(DatedClosure(term=term, room_id=room, **asdict(period)) for room in sorted(lacking))
        closures = list(alike.select_related("room"))
        note(term, by, DataChange.Action.EDITED if replacing else DataChange.Action.ADDED, in_words(closures), _KIND)
    return closures


def reopen(term: Term, closures: Sequence[DatedClosure], *, by: User | None) -> None:
    """Classes that were moved out of the way stay where they were moved."""
    with changing(term):
        keep_point(term, by, Reason.DELETION, in_words(closures), _KIND)
        note(term, by, DataChange.Action.DELETED, in_words(closures), _KIND)
        DatedClosure.objects.filter(term=term, pk__in=[one.pk for one in closures]).delete()


def in_words(closures: Sequence[DatedClosure]) -> str:
    """Of one period."""
    return f"{some_of([one.room.code for one in closures])}: {closure_in_words(closures[0])}"


def brief_times(term: Term) -> list[Closure]:
    """The rooms' unavailable times that last only a few weeks, and yet keep a class out for the whole term."""
    calendar = extract(term).record.calendar
    rows = Closure.objects.filter(room__term=term).select_related("room")
    return [row for row in rows if is_brief(row.time, calendar)]


def meant_as_closures(room: Room, times: Iterable[WeeklyTime]) -> list[WeeklyTime]:
    """The brief ones among those just given. One that the room already has stays as it is."""
    if not (limited := [time for time in times if time.weeks or time.dates]):
        return []
    calendar = extract(room.term).record.calendar
    stored = {one.time for one in room.closures.all()} if room.pk else set()
    return [time for time in limited if (placed := calendar.placed(time)) not in stored and is_brief(placed, calendar)]


def convert_brief_times(term: Term, *, by: User | None) -> list[DatedClosure]:
    with locked(term):
        if not (brief := brief_times(term)):
            return []
        by_room: dict[Room, list[WeeklyTime]] = {}
        for row in brief:
            by_room.setdefault(row.room, []).append(row.time)
        keep_point(term, by, Reason.BULK_CHANGE, _("Unavailable times of a few weeks"))
        made = [one for room, times in by_room.items() for one in close_for_weeks(room, times, by=by)]
        with changing(term):
            Closure.objects.filter(pk__in=[row.pk for row in brief]).delete()
    return made


def close_for_weeks(room: Room, times: Iterable[WeeklyTime], *, by: User | None) -> list[DatedClosure]:
    closures = as_closures(room.code, times, extract(room.term).record.calendar)
    return [row for one in closures for row in close_rooms(room.term, [room.pk], Period.of(one), by=by)]


def _check(period: Period) -> None:
    if fault := limits.fault_in_dates(period.first, period.last):
        raise ValidationError({"last": fault})
    if not 0 <= period.start < period.end <= MINUTES_PER_DAY:
        raise ValidationError({"end": _("The end must come after the start.")})
