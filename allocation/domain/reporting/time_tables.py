"""When classes meet: prime time, the standard patterns, and who is in two places at once."""

from collections import defaultdict
from collections.abc import Sequence

from django.utils.translation import gettext as _

from allocation.domain.data.date_wording import days_in_words
from allocation.domain.names import natural
from allocation.domain.reporting.class_times import ClassTimes, Source
from allocation.domain.reporting.study import Study
from allocation.domain.reporting.table import Column, Kind, Row, Table, percent
from allocation.domain.reporting.two_places import People, TwoPlaces, in_two_places, place_of
from allocation.domain.reporting.use_tables import department_column, left_out, without_students
from allocation.domain.timetables.wishes import departments_of
from allocation.domain.timetables.wording import weeks_label


def by_department(study: Study) -> Table:
    groups = defaultdict(list)
    for one in study.times:
        for department in departments_of(study.problem.classes[one.klass]):
            groups[department].append(one)

    def row(name: str, classes: Sequence[ClassTimes]) -> Row:
        prime, off = sum(one.is_in_prime_time for one in classes), sum(bool(one.off_pattern) for one in classes)
        counts = {"department": name, "classes": len(classes), "prime": prime, "off_pattern": off}
        return counts | {"prime_share": percent(prime, len(classes)), "off_pattern_share": percent(off, len(classes))}

    counted = _("Those that need a room. Joined classes count for each of their departments, and once in the total.")
    prime = _("Classes with at least half of their hours in %(time)s.") % {"time": study.targets.prime_time}
    columns = [
        department_column(),
        Column("classes", _("Classes"), Kind.COUNT, counted),
        Column("prime", _("In prime time"), Kind.COUNT, prime),
        Column("prime_share", _("Share in prime time"), Kind.PERCENT),
        Column("off_pattern", _("Off the patterns"), Kind.COUNT, _off_definition(study)),
        Column("off_pattern_share", _("Share off the patterns"), Kind.PERCENT),
    ]
    rows = [row(name, groups[name]) for name in sorted(groups, key=natural)]
    total = row(_("All departments"), study.times)
    return Table(_("Prime time and standard patterns by department"), columns, rows, total, _standard_notes(study))


def off_pattern(study: Study) -> Table:
    rows = []
    for one in study.times:
        klass = study.problem.classes[one.klass]
        departments = sorted(departments_of(klass) - {""}, key=natural)
        facts = {"class": klass.codes, "name": klass.name, "departments": departments, "students": klass.enrolled}
        rows += [facts | {"days": list(off.days), "start": off.start, "end": off.end} for off in one.off_pattern]
    columns = [
        Column("class", _("Class"), definition=_off_definition(study)),
        Column("name", _("Name")),
        Column("departments", _("Department"), Kind.LIST),
        Column("students", _("Students"), Kind.COUNT),
        *_when_columns(_("Only the meetings that are off the patterns.")),
    ]
    table = Table(_("Classes off the standard patterns"), columns, rows, notes=_standard_notes(study))
    return table.sorted_by("class")


def instructors(study: Study) -> Table:
    return _two_places(
        study, "instructors", _("Instructors in two places at once"), Column("instructor", _("Instructor"))
    )


def profiles(study: Study) -> Table:
    definition = _(
        "Taken to be students who attend all of its classes, but only one section of a course and kind. "
        "For a whole degree, or with electives, overlaps may be meant."
    )
    first = Column("profile", _("Profile"), definition=definition)
    return _two_places(study, "profiles", _("Profiles in two places at once"), first)


def _two_places(study: Study, people: People, title: str, first: Column) -> Table:
    rows = [{first.key: clash.who, **_clash(study, clash)} for clash in in_two_places(study.timetable, people)]
    rows.sort(key=lambda row: (natural(row[first.key]), row["days"], row["start"]))
    definition = _(
        "Different classes that run at once in some week. Joined classes, and classes in one room, are one place."
    )
    columns = [
        first,
        *_when_columns(_("The days and hours at which all of a row's classes are running.")),
        Column("weeks", _("Weeks"), blank=_("All")),
        Column("classes", _("Classes"), Kind.LIST, definition),
    ]
    notes = [_("Meetings without a room or held elsewhere count too."), *without_students(study)]
    if not any(getattr(klass, people) for klass in study.problem.classes):
        notes = [
            _("No class has a profile, so nothing was checked.")
            if people == "profiles"
            else _("No class has an instructor, so nothing was checked.")
        ]
    return Table(title, columns, rows, notes=notes)


def _clash(study: Study, clash: TwoPlaces) -> Row:
    time, calendar = clash.times[0], study.timetable.snapshot.record.calendar
    weeks = weeks_label(time.weeks)
    if weeks and (dates := days_in_words(sorted(day for one in clash.times for day in calendar.days_of(one)))):
        weeks = f"{weeks}: {dates}"
    classes = set()
    for meeting in clash.meetings:
        klass = study.problem.owner(meeting)
        place = place_of(study.timetable, meeting) or _("No room")
        classes.add(f"{klass.codes} ({place})")
    when = {"days": sorted({one.day for one in clash.times}), "start": time.start, "end": time.end, "weeks": weeks}
    return when | {"classes": sorted(classes, key=natural)}


def _when_columns(definition: str) -> list[Column]:
    return [
        Column("days", _("Days"), Kind.DAYS, definition),
        Column("start", _("Start"), Kind.CLOCK),
        Column("end", _("End"), Kind.CLOCK),
    ]


def _off_definition(study: Study) -> str:
    match study.standard.source:
        case Source.SLOTS:
            return _("Classes with a meeting off the term's days and slots, which stand in until you list patterns.")
        case Source.COMMONEST:
            return _("Classes with a meeting at none of the commonest times, which stand in until you list patterns.")
    return _("Classes with a meeting whose day, start and end are in no standard pattern.")


def _standard_notes(study: Study) -> list[str]:
    if patterns := "; ".join(map(str, study.standard.patterns)):
        return [_("Taken as standard: %(patterns)s.") % {"patterns": patterns}, *left_out(study)]
    return [_("Taken as standard: any meeting that starts with a slot and ends with one."), *left_out(study)]
