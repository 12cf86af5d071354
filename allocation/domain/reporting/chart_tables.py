"""The overview's charts as tables, to sort and download."""

from django.utils.translation import gettext as _

from allocation.domain.reporting.study import Study
from allocation.domain.reporting.table import Column, Kind, Table
from allocation.domain.timetables import reports
from solvers.measures import Lack, unmeasured


def by_hour(study: Study) -> Table:
    rows = [
        {"days": [day.day], "start": 60 * hour, "booked": percent}
        for day in reports.room_use(study.timetable)
        for hour, percent in zip(day.hours, day.percents, strict=True)
    ]
    definition = _("The share of all rooms' time in that hour that a class has in some week.")
    columns = [
        Column("days", _("Day"), Kind.DAYS),
        Column("start", _("Start"), Kind.CLOCK),
        Column("booked", _("Booked"), Kind.PERCENT, definition),
    ]
    return Table(_("Room use by hour and day"), columns, rows)


def peak_demand(study: Study) -> Table:
    rows = [
        {"students": band.seats, "demand": band.demand, "supply": band.supply, "days": [band.day], "start": band.minute}
        for band in reports.peak_demand(study.problem)
    ]
    columns = [
        Column("students", _("Students, at least"), Kind.COUNT),
        Column("demand", _("Meetings"), Kind.COUNT, _("The most meetings of that size that run at once.")),
        Column(
            "supply", _("Rooms"), Kind.COUNT, _("The rooms large enough for them."), target=lambda row: row["demand"]
        ),
        Column("days", _("Day"), Kind.DAYS),
        Column("start", _("Peak"), Kind.CLOCK),
    ]
    return Table(_("Peak demand against supply"), columns, rows)


def room_changers(study: Study) -> Table:
    rows = [
        {"class": card.code, "days": [card.time.day], "start": card.time.start, "end": card.time.end}
        | {"weeks": card.weeks, "place": card.place, "needs": card.needs}
        for cards in reports.room_changers(study.timetable)
        for card in cards
    ]
    columns = [
        Column("class", _("Class"), definition=_("Classes whose meetings are in more than one room.")),
        Column("days", _("Day"), Kind.DAYS),
        Column("start", _("Start"), Kind.CLOCK),
        Column("end", _("End"), Kind.CLOCK),
        Column("weeks", _("Weeks"), blank=_("All")),
        Column("place", _("Room"), blank=_("No room")),
        Column("needs", _("Needs"), Kind.LIST),
    ]
    return Table(_("Classes that change rooms"), columns, rows)


def has_distances(study: Study) -> bool:
    return Lack.DISTANCES not in unmeasured(study.problem).get("distance", ())


def profile_rooms(study: Study) -> Table:
    is_measured = has_distances(study)
    rows = [
        {"profile": row.profile, "rooms": row.rooms, "distance": row.distance if is_measured else None}
        for row in reports.profile_rooms(study.timetable)
    ]
    definition = _("The distance adds up every pair of rooms that the profile uses.")
    columns = [
        Column("profile", _("Profile")),
        Column("rooms", _("Rooms"), Kind.LIST),
        Column("distance", _("Distance"), Kind.DECIMAL, definition),
    ]
    return Table(_("Each profile's rooms and distance"), columns, rows)
