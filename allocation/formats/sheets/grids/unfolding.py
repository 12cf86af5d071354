"""From the grids of one file to a table for each sheet, with a row for each meeting."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from itertools import pairwise

from allocation.formats import limits
from allocation.formats.errors import BadInput, Issue, Unreadable, quoted, some
from allocation.formats.sheets.columns.describing import is_our_timetable
from allocation.formats.sheets.columns.mapping import TableRule
from allocation.formats.sheets.columns.roles import assign_roles
from allocation.formats.sheets.columns.table import Kind, Table
from allocation.formats.sheets.columns.table_finding import find_table, rule_for
from allocation.formats.sheets.columns.value_tests import CLOCKS
from allocation.formats.sheets.files.grid import Grid, Row
from allocation.formats.sheets.grids.axes import Hours
from allocation.formats.sheets.grids.blocks import Drawing, Spot, no_hours, read_drawing
from allocation.formats.sheets.grids.contents import Contents
from allocation.formats.sheets.grids.finding import Head, filled, is_no_class, mostly
from allocation.formats.sheets.grids.names import INSTRUCTOR, PROFILE, ROOM, Name, is_room_code, read_name
from allocation.formats.sheets.languages.words import fold
from allocation.formats.sheets.rows.report import Report
from allocation.formats.sheets.rows.struck import without_struck_cells
from allocation.formats.sheets.spellings import Codes, room_codes
from allocation.formats.sheets.times.schedule import Habits, read_schedule
from solvers.problem import Room
from solvers.text import gettext as _
from solvers.times import DAYS, clock

_LONGEST_BREAK = 30
_FEW_ODD, _MANY_DUTIES = 0.2, 0.5
_SHORT_SLOT, _FEW_CLASSES, _MOSTLY = 60, 5, 0.9
# Saved mappings name these, so they are the same in every language.
_ROLES = {
    "Class": "course",
    "Title": "name",
    "Schedule": "schedule",
    "Room": "room",
    "Room capacity": "room_capacity",
    "Profiles": "profiles",
    "Instructors": "instructors",
    "Students": "enrolled",
    "Status": "status",
}


@dataclass(slots=True)
class _Meeting:
    spot: Spot
    code: str
    title: str
    day: int
    hours: Hours
    room: str
    seats: str
    profile: str
    people: tuple[str, ...]
    students: str
    status: str

    @property
    def row(self) -> Row:
        start, end, slots = self.hours.start, self.hours.end, self.hours.slots
        when = (
            f"{(self.day + 1) % 7 + 1}{slots.upper()}"
            if slots
            else f"{DAYS[self.day].title()} {clock(start)}-{clock(end)}"
        )
        profile = '"{}"'.format(self.profile.replace('"', '""')) if set(self.profile) & set(",;|") else self.profile
        people = "; ".join(self.people)
        return self.code, self.title, when, self.room, self.seats, profile, people, self.students, self.status


def known_rooms(tables: list[Table], of_term: Iterable[Room]) -> Codes:
    """Enough of the rooms' names to tell a room from a class, before the tables of rooms are read."""
    rooms = room_codes(of_term)
    for table in (table for table in tables if table.kind == Kind.ROOMS):
        buildings = table.all("building", "building_code")
        for column in table.all("room_id", "room", "room_alias"):
            for row in table.rows[: limits.ROOMS]:
                if name := row[column.index]:
                    rooms.add(name, *(f"{row[building.index]} {name}" for building in buildings))
    return rooms


def unfold(drawn: list[tuple[Grid, Head]], lists: list[Table], rooms: Codes, report: Report) -> list[Table]:
    """`lists` are the file's other tables. A grid that cannot be unfolded is an error, and gives no table."""
    wanted = _are_wanted(drawn[0][0].file, lists, report)
    tables, drawings = [], []
    refusals: list[Issue] = []
    for sheet, head in drawn:
        rule = rule_for(sheet, report.mapping)
        hidden = sheet.hidden and len(drawn) + len(lists) > 1 and rule.kind is None
        if not wanted or hidden or rule.kind == Kind.IGNORE:
            tables.append(replace(find_table(sheet, TableRule()), is_unwanted=True))
            continue
        try:
            drawing = read_drawing(without_struck_cells(sheet, report), head, lambda: _is_afternoon(report))
            if not mostly(is_no_class, [spot.text for spot in drawing.spots]):
                drawings.append(drawing)
            elif len(drawn) + len(lists) > 1:
                tables.append(replace(find_table(sheet, TableRule()), is_unwanted=True))
            else:
                raise drawing.refusal(_("its cells hold ticks, numbers or times, and no classes."), None)
        except BadInput as error:
            refusals += error.issues
    _prefer_names_of_sheets(drawings)
    spots = [spot for drawing in drawings for spot in drawing.spots]
    contents = Contents([spot.text for spot in spots], rooms, report)
    roles = _roles_of_names(spots, drawn[0][0].file, rooms, report)
    if not (spots or lists or tables or refusals or any(drawing.faults for drawing in drawings)):
        report.errors.append(drawings[0].issue(_("it has no rows of data. Export it again.")))
    _ask_about_odd_cells(drawings, contents, report, roles)
    meetings = []
    for drawing in drawings:
        try:
            _ask_about_gaps(drawing, report)
            _restore_merged_cells(drawing, report)
            meetings.append((drawing, _joined(_meetings(drawing, contents, roles), drawing.slots)))
        except BadInput as error:
            refusals += error.issues
    # One sheet among others can be left out, as a faulty row can.
    (report.bad_rows if lists or meetings else report.errors).extend(refusals)
    _part_namesakes([meeting for _drawing, own in meetings for meeting in own], report)
    return tables + [_table(drawing, own, report) for drawing, own in meetings]


def _are_wanted(file: str, lists: list[Table], report: Report) -> bool:
    """Beside a list of the meetings, grids are most often pictures of it."""
    if any(table.grid.is_ours or is_our_timetable(table) for table in lists):
        return False
    if not any(
        table.kind == Kind.CLASSES and table.rows and table.one("schedule", "start", "slots", *DAYS) for table in lists
    ):
        return True
    text = _("%(file)s has a list of meetings, and also timetables drawn as grids. What should be read?")
    choices = {"list": _("Only the list"), "both": _("The list and the grids")}
    return report.ask("grid_and_list", text % {"file": file}, choices, "list") == "both"


def _is_afternoon(report: Report) -> bool:
    text = _("A grid starts at an early hour, such as 2:00, with no AM or PM. When is that?")
    choices = {"afternoon": _("In the afternoon"), "morning": _("In the morning")}
    return report.ask("early_hours", text, choices, "afternoon") == "afternoon"


def _prefer_names_of_sheets(drawings: list[Drawing]) -> None:
    """A title that every sheet has, such as the university's name, leaves the sheets' names to tell them apart."""
    titles = {spot.title.text for drawing in drawings for spot in drawing.spots}
    if len(drawings) > 1 and len(titles) == 1:
        for drawing in drawings:
            if (name := read_name(drawing.sheet.sheet)).text:
                drawing.spots = [spot if spot.title.role else replace(spot, title=name) for spot in drawing.spots]


def _roles_of_names(spots: list[Spot], file: str, rooms: Codes, report: Report) -> tuple[str, str]:
    """What the labels and the titles are, where their words do not say."""
    choices = {
        ROOM: _("Rooms"),
        PROFILE: _("Profiles"),
        INSTRUCTOR: _("Instructors"),
        "ignore": _("Nothing that should be imported"),
    }
    roles: list[str] = []
    for key, names in (
        ("grid_labels", [spot.label for spot in spots]),
        ("grid_titles", [spot.title for spot in spots]),
    ):
        names = [name for name in dict.fromkeys(names) if name.text]
        unsettled = list(dict.fromkeys(name.text for name in names if not name.role))
        settled = {name.role for name in names if name.role}
        if mostly(rooms.find, unsettled):
            roles.append(ROOM)
            continue
        assumed = None
        if len(settled) == 1:
            assumed = min(settled)
        elif mostly(is_room_code, unsettled) and ROOM not in roles and not rooms.codes:
            assumed = ROOM
        elif len(unsettled) == 1 and key == "grid_titles":
            assumed = "ignore"
        if unsettled:
            text = _("The grids of %(file)s are headed %(names)s. What are these?")
            text %= {"file": file, "names": some(map(quoted, unsettled), 4)}
            assumed = report.ask(f"{key}:{file}", text, choices, assumed)
        roles.append(assumed or "ignore")
    return roles[0], roles[1]


def _ask_about_odd_cells(drawings: list[Drawing], contents: Contents, report: Report, roles: tuple[str, str]) -> None:
    """Where most cells give a code or several things, one line of words may be a holiday or a reservation."""
    texts = [spot.text for drawing in drawings for spot in drawing.spots]
    odd = dict.fromkeys(text for text in texts if contents.is_only_words(text))
    most = _FEW_ODD
    spots = (spot for drawing in drawings for spot in drawing.spots)
    names = (one for spot in spots for one in zip((spot.label, spot.title), roles, strict=True) if one[0].text)
    of_instructors = any((name.role or role) == INSTRUCTOR for name, role in names)
    if len(odd) > most * len(set(texts)) and of_instructors:
        # Their grids have many duties beside the lessons, which name a group or a course by its number.
        odd, most = dict.fromkeys(text for text in texts if not any(map(str.isdigit, text))), _MANY_DUTIES
    if 0 < len(odd) <= most * len(set(texts)):
        _offer_to_leave_out("grid_remarks", odd, drawings, report)
    if of_instructors:
        # A duty may have a number too, but does not open as the lessons do.
        openings = {text: _opening(text) for text in texts if text not in odd and any(map(str.isdigit, text))}
        usual = max(counts := Counter(openings.values()), key=counts.__getitem__, default="")
        others = [text for text, opening in openings.items() if opening != usual]
        if 0 < len(others) <= _FEW_ODD * len(openings):
            _offer_to_leave_out("grid_duties", others, drawings, report)


def _opening(text: str) -> str:
    """Whether it opens as "2B", as "GEO101" or with a word."""
    first = "".join(text.split()[:1])
    return "number" if first[:1].isdigit() else "code" if any(map(str.isdigit, first)) else "word"


def _offer_to_leave_out(key: str, odd: Collection[str], drawings: list[Drawing], report: Report) -> None:
    text = _("These cells of the grid are unlike the others: %(values)s. Are they classes?")
    choices = {"classes": _("Yes, they need rooms"), "remarks": _("No, leave them out")}
    if report.ask(key, text % {"values": some(map(quoted, odd), 40)}, choices) == "remarks":
        message, unwanted = _("%(value)s was taken for a remark, and was not read."), set(odd)
        for drawing in drawings:
            left = [spot for spot in drawing.spots if spot.text in unwanted]
            drawing.passed_over += [
                drawing.issue(message % {"value": quoted(spot.text)}, spot.row, spot.column) for spot in left
            ]
            drawing.spots = [spot for spot in drawing.spots if spot.text not in unwanted]


def _ask_about_gaps(drawing: Drawing, report: Report) -> None:
    """Where only starts are given, a longer step from one to the next may hold a break."""
    lengths = Counter(hours.end - hours.start for hours in sorted(drawing.open_ended))
    usual = max(lengths, key=lambda length: (lengths[length], -length), default=0)
    cut = {one: replace(one, end=one.start + usual) for one in drawing.open_ended if one.end - one.start > usual}
    if not (first := next((spot.hours for spot in drawing.spots if spot.hours in cut), None)):
        return
    text = _("The grid gives only starting times. When does a class that starts at %(start)s end?")
    choices = {
        "next": _("At %(end)s, when the next starts") % {"end": clock(first.end)},
        "usual": _("At %(end)s: it is as long as the others, and a break follows") % {"end": clock(cut[first].end)},
    }
    if report.ask("grid_gaps", text % {"start": clock(first.start)}, choices) == "usual":
        drawing.slots = {cut.get(hours, hours) for hours in drawing.slots}
        drawing.spots = [replace(one, hours=cut[one.hours]) if one.hours in cut else one for one in drawing.spots]


def _restore_merged_cells(drawing: Drawing, report: Report) -> None:
    """A text file keeps only the first of merged cells, so that class after class seems to be followed by a gap."""
    following = dict(pairwise(sorted(drawing.slots)))
    drawn = {(spot.days, spot.label, spot.title, spot.hours): spot.text for spot in drawing.spots}
    short = [one for one in drawing.spots if one.hours in following and one.hours.end - one.hours.start <= _SHORT_SLOT]
    after = [drawn.get((one.days, one.label, one.title, following[one.hours])) for one in short if one.hours]
    is_repeated = any(text == spot.text for text, spot in zip(after, short, strict=True))
    if drawing.sheet.sheet or is_repeated or len(short) < _FEW_CLASSES or after.count(None) < _MOSTLY * len(short):
        return
    if any(CLOCKS.search(spot.text) for spot in short):
        return
    text = _("In %(file)s, an empty cell follows most classes, as if merged cells had been lost. How long is a class?")
    choices = {"1": _("Only its own cell")}
    choices |= {str(count): _("Up to %(count)s cells") % {"count": count} for count in range(2, 7)}
    length = int(report.ask("grid_lengths", text % {"file": drawing.sheet.file}, choices) or 1)
    for spot in short:
        hours = spot.hours
        for _step in range(length - 1):
            hours = following.get(hours) if hours else None
            if hours is None or (spot.days, spot.label, spot.title, hours) in drawn:
                break
            drawing.spots.append(replace(spot, hours=hours))


def _meetings(drawing: Drawing, contents: Contents, roles: tuple[str, str]) -> list[_Meeting]:
    meetings = []
    for spot in drawing.spots:
        named = {
            name.role or role: name for name, role in ((spot.title, roles[1]), (spot.label, roles[0])) if name.text
        }
        room, profile, person = (named.get(role, Name()) for role in (ROOM, PROFILE, INSTRUCTOR))
        if not (lessons := contents.lessons(spot.text, bool(room.text))):
            message = _("%(value)s names no class. Give it one, or empty the cell.") % {"value": quoted(spot.text)}
            drawing.faults.append(drawing.issue(message, spot.row, spot.column))
        for lesson in lessons:
            for remark in lesson.remarks:
                message = _("%(value)s was taken for a remark, and was not read.") % {"value": quoted(remark)}
                drawing.passed_over.append(drawing.issue(message, spot.row, spot.column))
            try:
                own = read_schedule(lesson.hours, Habits())
            except Unreadable as error:
                drawing.faults.append(drawing.issue(str(error), spot.row, spot.column))
                continue
            if not (hours := Hours(*own[0].time) if own and own[0].time else spot.hours):
                raise drawing.refusal(no_hours(), spot.row)
            words = " ".join(lesson.words)
            code, title = "-".join(filter(None, (lesson.code or words, lesson.section))), words if lesson.code else ""
            people = tuple(dict.fromkeys(filter(None, (*lesson.people, person.text))))
            place, seats = (lesson.room, "") if lesson.room else (room.text, room.seats)
            details = place, seats, profile.text, people, lesson.students, lesson.status
            meetings += [_Meeting(spot, code, title, day, hours, *details) for day in spot.days]
        if len(meetings) > limits.ROWS:
            raise BadInput(drawing.issue(limits.too_many("rows")))
    return meetings


def _joined(meetings: list[_Meeting], slots: set[Hours]) -> list[_Meeting]:
    """A class that fills one hour after another meets once, even across a short break."""
    joined = []
    last: dict[object, _Meeting] = {}
    for meeting in sorted(meetings, key=lambda meeting: meeting.hours):
        key = (fold(meeting.code), meeting.day, meeting.room, meeting.profile, meeting.people, meeting.status)
        before, hours = last.get(key), meeting.hours
        if before and _follows(before.hours, hours, slots):
            before.hours = Hours(before.hours.start, max(before.hours.end, hours.end), before.hours.slots + hours.slots)
        else:
            last[key] = meeting
            joined.append(meeting)
    return sorted(joined, key=lambda meeting: (meeting.spot.row, meeting.spot.column))


def _follows(before: Hours, after: Hours, slots: set[Hours]) -> bool:
    gap = after.start - before.end
    if gap > _LONGEST_BREAK or bool(before.slots) != bool(after.slots):
        return False
    return gap <= 0 or not any(before.end <= slot.start and slot.end <= after.start for slot in slots)


def _part_namesakes(meetings: list[_Meeting], report: Report) -> None:
    """Profiles that have a class at one time and place share it. Those that never do may each have their own."""
    by_code = defaultdict(list)
    for meeting in meetings:
        if meeting.profile:
            by_code[fold(meeting.code)].append(meeting)
    for own in by_code.values():
        at_once = defaultdict(set)
        for meeting in own:
            at_once[meeting.day, meeting.hours, fold(meeting.room)].add(meeting.profile)
        company = {meeting.profile: {meeting.profile} for meeting in own}
        for profiles in at_once.values():
            united = set().union(*(company[profile] for profile in profiles))
            company |= dict.fromkeys(united, united)
        if len(company[own[0].profile]) == len(company):
            continue
        text = _("%(class)s is in the grids of several profiles, at different times or places. What is such a class?")
        choices = {"apart": _("A class for each profile"), "together": _("One class, with all those meetings")}
        if report.ask("grid_namesakes", text % {"class": quoted(own[0].code)}, choices, "apart") == "apart":
            for meeting in own:
                meeting.code += f" ({min(company[meeting.profile])})"


def _table(drawing: Drawing, meetings: list[_Meeting], report: Report) -> Table:
    rows = [meeting.row for meeting in meetings]
    given = [
        at for at, role in enumerate(_ROLES.values()) if role in ("course", "schedule") or any(row[at] for row in rows)
    ]
    rows = [tuple(row[at] for at in given) for row in (tuple(_ROLES), *rows)]
    cells = [(meeting.spot.row, meeting.spot.column) for meeting in meetings]
    grid = Grid(drawing.sheet.file, drawing.sheet.sheet, rows, drawn_at=dict(enumerate(cells, 2)))
    rule = rule_for(grid, report.mapping)
    columns = {header: _ROLES[header] for header in rows[0]} | rule.columns
    rule = replace(rule, kind=rule.kind or Kind.CLASSES, header_row=1, columns=columns)
    table = find_table(grid, rule)
    assign_roles(table, rule, alone=False)
    table.passed_over += drawing.passed_over
    table.faults += drawing.faults
    if meetings:
        message = _("this grid was read as a list of meetings. This cell, for one, gave: %(meeting)s.")
        example = ", ".join(map(quoted, filled(rows[1])))
        table.notes += [table.issue(message % {"meeting": example}, 2), *drawing.notes]
    if hidden := [
        cell for cell in cells if cell[0] in drawing.sheet.hidden_rows or cell[1] in drawing.sheet.hidden_columns
    ]:
        table.notes.append(drawing.issue(_("the grid's hidden cells, such as this one, were read too."), *hidden[0]))
    return table
