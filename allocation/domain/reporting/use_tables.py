"""Room hours and seat fill against the targets: by room, by groups of rooms, and by department."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from allocation.domain.names import natural
from allocation.domain.reporting.room_hours import Use, department_shares
from allocation.domain.reporting.study import Study
from allocation.domain.reporting.table import Column, Kind, Row, Table, percent, tenths
from allocation.domain.timetables.filters import rooms_in_order
from allocation.domain.timetables.wording import amount
from solvers.problem import NO_ROOM, Room

_SIZE_LIMITS = (0, 20, 30, 50, 75, 100, 200)


def by_room(study: Study) -> Table:
    rows = []
    for index in rooms_in_order(study.problem):
        room, hours = study.problem.rooms[index], study.usage.rooms[index]
        row = {"room": room.id, "building": room.building, **_figures(study, [index])}
        row |= {"busiest_week": tenths(hours.busiest), "closed_hours": tenths(hours.closed), "note": _note(room)}
        rows.append(row | {"target_hours": None, "of_target": None} if room.parts else row)
    closed = _(
        "Hours a week in which the room is unavailable or closed, of the %(hours)s that the term's days and slots span."
    )
    columns = [
        Column("room", _("Room")),
        Column("building", _("Building")),
        Column("seats", _("Seats"), Kind.COUNT),
        Column("hours", _("Hours a week"), Kind.DECIMAL, _hours_definition(), target=_target_hours),
        _target_column(study),
        _fill_column(study),
        _of_target_column(),
        Column("busiest_week", _("Busiest week"), Kind.DECIMAL, _("The hours of the room's fullest week.")),
        Column(
            "closed_hours",
            _("Closed hours"),
            Kind.DECIMAL,
            closed % {"hours": amount(round(study.usage.teaching_hours, 1))},
        ),
        Column("note", _("Note")),
    ]
    total = {"room": _("Average room"), **_figures(study, floors := _floors(study))}
    total["seats"] = round(total["seats"] / max(len(floors), 1))
    return Table(_("Hours and seat fill by room"), columns, rows, total, _notes(study))


def by_building(study: Study) -> Table:
    first = Column("building", _("Building"), blank=_("No building"))
    return _grouped(study, _("Hours and seat fill by building"), first, lambda room: room.building)


def by_kind(study: Study) -> Table:
    first = Column("kind", _("Kind of room"), blank=_("No kind"))
    return _grouped(study, _("Hours and seat fill by kind of room"), first, lambda room: room.kind)


def by_size(study: Study) -> Table:
    first = Column("size", _("Seats in the room"), blank=_("Not known"))
    return _grouped(study, _("Hours and seat fill by size of room"), first, _size_band)


def by_department(study: Study) -> Table:
    uses: dict[str, Use] = defaultdict(Use)
    classes: Counter[str] = Counter()
    for klass, use in study.usage.by_class.items():
        for department, share in department_shares(study.problem.classes[klass]).items():
            uses[department] += use * share
            classes[department] += 1
    whole = sum(uses.values(), Use())

    def row(name: str, count: int, use: Use) -> Row:
        return {
            "department": name,
            "classes": count,
            "hours": tenths(use.hours),
            "share": percent(use.hours, whole.hours),
            "rooms_needed": tenths(use.hours / study.targets.hours),
            "student_hours": round(use.student_hours),
            "fill": tenths(use.fill),
        }

    hours = _("The room hours that its classes take in an average week. Joined classes share theirs by their students.")
    needed = _("The rooms that those hours would fill, at %(hours)s hours each.") % {
        "hours": amount(study.targets.hours)
    }
    columns = [
        department_column(),
        Column(
            "classes",
            _("Classes"),
            Kind.COUNT,
            _("Those with a room. Joined classes count for each of their departments, and once in the total."),
        ),
        Column("hours", _("Hours a week"), Kind.DECIMAL, hours),
        Column("share", _("Share of all hours"), Kind.PERCENT),
        Column("rooms_needed", _("Rooms at the target"), Kind.DECIMAL, needed),
        Column("student_hours", _("Student hours"), Kind.COUNT, _("Students times their hours in an average week.")),
        _fill_column(study),
    ]
    rows = [row(name, classes[name], uses[name]) for name in sorted(uses, key=natural)]
    total = row(_("All departments"), len(study.usage.by_class), whole)
    return Table(_("Hours and seat fill by department"), columns, rows, total, _notes(study))


def department_column() -> Column:
    return Column("department", _("Department"), blank=_("No department"))


def _grouped(study: Study, title: str, first: Column, name_of: Callable[[Room], str]) -> Table:
    groups = defaultdict(list)
    for room in _floors(study):
        groups[name_of(study.problem.rooms[room])].append(room)
    on_target = {room for room in _floors(study) if _meets_both(study, _figures(study, [room]))}

    def row(name: str, rooms: Sequence[int]) -> Row:
        counts = {"rooms": len(rooms), "rooms_on_target": len(on_target.intersection(rooms))}
        return {first.key: name, **counts, **_figures(study, rooms)}

    columns = [
        first,
        Column("rooms", _("Rooms"), Kind.COUNT),
        Column("seats", _("Seats"), Kind.COUNT),
        Column("hours", _("Hours a week per room"), Kind.DECIMAL, _hours_definition(), target=_target_hours),
        _target_column(study),
        _fill_column(study),
        _of_target_column(),
        Column(
            "rooms_on_target",
            _("Rooms on target"),
            Kind.COUNT,
            _("Rooms that reach both their target hours and the target seat fill."),
        ),
    ]
    rows = [row(name, groups[name]) for name in sorted(groups, key=natural)]
    return Table(title, columns, rows, row(_("All rooms"), _floors(study)), _notes(study))


def _floors(study: Study) -> list[int]:
    return [index for index, room in enumerate(study.problem.rooms) if not room.parts]


def _figures(study: Study, rooms: Sequence[int]) -> Row:
    measured = [study.usage.rooms[room] for room in rooms]
    seats = [study.problem.rooms[room].capacity for room in rooms]
    use, count = sum((one.use for one in measured), Use()), max(len(rooms), 1)
    target_hours = [study.targets.hours * one.open_share for one in measured]
    seat_hours = sum(hours * places for hours, places in zip(target_hours, seats, strict=True))
    return {
        "seats": sum(seats),
        "hours": tenths(use.hours / count),
        "target_hours": tenths(sum(target_hours) / count),
        "fill": tenths(use.fill),
        "of_target": percent(use.student_hours, seat_hours * study.targets.fill / 100),
    }


def _meets_both(study: Study, row: Row) -> bool:
    return bool(row["hours"] >= row["target_hours"] > 0 and (row["fill"] or 0) >= study.targets.fill)


def _size_band(room: Room) -> str:
    band = bisect_left(_SIZE_LIMITS, room.capacity)
    if band == len(_SIZE_LIMITS):
        return f"{_SIZE_LIMITS[-1] + 1}+"
    # Not a hyphen, with which a spreadsheet would take 1-20 for a date.
    return (
        _("%(least)s to %(most)s") % {"least": _SIZE_LIMITS[band - 1] + 1, "most": _SIZE_LIMITS[band]} if band else ""
    )


def _note(room: Room) -> str:
    if room.parts:
        return _("Also counted in %(rooms)s") % {"rooms": ", ".join(room.parts)}
    return _("Should stay empty") if room.keep_empty else ""


def _target_hours(row: Row) -> float | None:
    return row["target_hours"]


def _hours_definition() -> str:
    return _("Hours with a class in the room, in an average week: a class that meets for half of the term counts half.")


def _target_column(study: Study) -> Column:
    definition = _("%(hours)s hours a week, less in proportion to the time for which a room is closed.")
    return Column("target_hours", _("Target hours"), Kind.DECIMAL, definition % {"hours": amount(study.targets.hours)})


def _fill_column(study: Study) -> Column:
    definition = _(
        "Students over seats, in the hours of use. In a total, large rooms weigh more. The target is %(fill)s%%."
    )
    fill = study.targets.fill
    return Column("fill", _("Seat fill"), Kind.PERCENT, definition % {"fill": fill}, target=lambda _row: fill)


def _of_target_column() -> Column:
    definition = _(
        "Student hours, as a share of what the seats would hold at the target hours and the target seat fill."
    )
    return Column("of_target", _("Use against target"), Kind.PERCENT, definition, target=lambda _row: 100)


def _notes(study: Study) -> list[str]:
    problem, weeks = study.problem, study.weeks
    notes = [_("Only classes count: bookings and changes for some dates do not, nor do days off.")]
    if any(room.parts for room in problem.rooms):
        notes.append(
            _("A class in a combined room counts in each of its parts. Totals count the parts, not the whole.")
        )
    if study.targets.hours > (spanned := round(study.usage.teaching_hours, 1)):
        beyond = _("The target is more than the %(hours)s hours a week that the term's days and slots span.")
        notes.append(beyond % {"hours": amount(spanned)})
    if weeks.last_named and not weeks.has_dates:
        undated = _(
            "The term lacks its first or last day, so it is taken to end with week %(week)s. Give both under Settings."
        )
        notes.append(undated % {"week": weeks.last_named})
    if unplaced := [one for one in problem.to_place if study.timetable.assignment[one] == NO_ROOM]:
        hours = amount(round(sum(weeks.hours(problem.meetings[one].time) for one in unplaced), 1))
        message = ngettext(
            "Left out: %(count)s meeting without a room (hours a week: %(hours)s).",
            "Left out: %(count)s meetings without a room (hours a week: %(hours)s).",
            len(unplaced),
        )
        notes.append(message % {"count": amount(len(unplaced)), "hours": hours})
    return notes + left_out(study)


def left_out(study: Study) -> list[str]:
    """What needs no room."""
    count = len(study.problem.held_elsewhere)
    message = ngettext(
        "Left out: %(count)s meeting held elsewhere.", "Left out: %(count)s meetings held elsewhere.", count
    )
    return without_students(study) + ([message % {"count": amount(count)}] if count else [])


def without_students(study: Study) -> list[str]:
    count = sum(bool(klass.meetings) and not klass.enrolled for klass in study.problem.classes)
    message = ngettext(
        "Left out: %(count)s class with no students, or none known yet.",
        "Left out: %(count)s classes with no students, or none known yet.",
        count,
    )
    return [message % {"count": amount(count)}] if count else []
