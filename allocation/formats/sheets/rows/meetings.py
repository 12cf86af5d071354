"""From the times in rows to weekly meetings, with their needs and rooms."""

from collections import Counter, defaultdict
from dataclasses import replace
from functools import cache

from allocation.formats import limits
from allocation.formats.errors import BadInput, Issue, Unreadable, quoted, some
from allocation.formats.patch import Meetings, Unread, hour_of
from allocation.formats.sheets import values
from allocation.formats.sheets.columns.describing import is_our_timetable
from allocation.formats.sheets.columns.table import TIME_ROLES, Table
from allocation.formats.sheets.languages.vocabulary import meaning
from allocation.formats.sheets.languages.words import ANY_ROOM, fold, is_blank
from allocation.formats.sheets.rows.class_rows import Draft
from allocation.formats.sheets.rows.context import Context
from allocation.formats.sheets.rows.elsewhere import Places
from allocation.formats.sheets.rows.entries import Entry
from allocation.formats.sheets.rows.origins import Origin
from allocation.formats.sheets.rows.term_dates import TermDates
from solvers.problem import Meeting
from solvers.text import gettext as _
from solvers.text import ngettext
from solvers.times import WeeklyTime

_MOST_QUESTIONS_ON_NEEDS = 30
_RARE = 0.05
_NO_ROOMS: frozenset[str] = frozenset()

Weeks = frozenset[int] | None


class MeetingBuilder:
    def __init__(self, context: Context, drafts: list[Draft], calendar: TermDates) -> None:
        self.context, self.report, self.calendar = context, context.report, calendar
        self.entries = [entry for draft in drafts for entry in draft.entries]
        self.is_timetable = context.patch.is_ours and not context.exact
        if not context.rooms.codes:
            self._rooms_from_classes()
        self.find_room = cache(context.rooms.find)
        self.room_column = self._room_column()
        self.tells_places = cache(self._tells_places)
        self.places = self._places()
        self.find_room = cache(lambda name: self.places.meant.get(name) or context.rooms.find(name))
        self.has_pins = any(entry.pin for entry in self.entries)
        self.meant_by = self._settle_needs()
        self.needs = cache(self._needs)
        self.unknown_rooms: Counter[str] = Counter()
        self.united = cache(lambda times: calendar.united(list(times)))
        rows = Counter((entry.cells.table, calendar.is_one_day(entry.session.dates)) for entry in self.entries)
        self.by_date = {
            table for table, _one_day in rows if rows[table, True] > rows[table, False] and not context.exact
        }
        self._ask_about_single_dates(drafts)
        self.total = 0
        self.in_two_rooms: dict[Table, int] = {}
        self.origins: list[Origin] = []

    def _is_single_date(self, entry: Entry) -> bool:
        return entry.cells.table not in self.by_date and self.calendar.is_one_day(entry.session.dates)

    def _ask_about_single_dates(self, drafts: list[Draft]) -> None:
        """Beside a class's weekly times, one on a single date is most often its exam."""
        listed = (draft for draft in drafts if draft.first.table not in self.by_date)
        mixed = [draft for draft in listed if len(set(map(self._is_single_date, draft.entries))) > 1]
        if self.context.patch.is_ours or len(mixed) < max(1, _RARE * len(drafts)):
            return
        text = _("Besides their weekly times, some classes have one on a single date, as an exam is: %(classes)s.")
        text += " " + _("Should those be given rooms too?")
        choices = {"held": _("Yes, they need rooms"), "no_room": _("No, leave them out")}
        answer = self.report.ask("single_dates", text % {"classes": some([one.code for one in mixed], 4)}, choices)
        for draft in mixed if answer == "no_room" else ():
            for entry in filter(self._is_single_date, draft.entries):
                entry.cells.leave_out(_("it is for a single date. The class is kept."), entry.date_column)
            draft.entries = [entry for entry in draft.entries if not self._is_single_date(entry)]

    def _rooms_from_classes(self) -> None:
        """With no list of rooms, a timetable that gives each room's seats is one."""
        patch, context = self.context.patch, self.context
        for entry in self.entries:
            table, cells = entry.cells.table, entry.cells
            if entry.room and (seats := cells.get(table.one("room_capacity"), values.count, None)) is not None:
                building = cells.get(table.one("building"), context.code, "")
                code = context.rooms.same(entry.room) or entry.room[: limits.ID_LENGTH]
                if cells.sound:
                    room = patch.rooms.setdefault(code, {"capacity": seats, "resources": frozenset()})
                    room["building"] = building and context.buildings(building)
                    room["resources"] |= frozenset(context.resources.each(entry.needs))
                    context.rooms.add(code)
        if len(patch.rooms) > limits.ROOMS:
            raise BadInput(Issue(limits.too_many("rooms"), self.entries[0].cells.table.grid.file))
        if patch.rooms:
            message = _("There is no list of rooms, so the rooms are those in which the classes now meet.")
            self.report.notes.append(Issue(message))

    def _room_column(self) -> str:
        filled = {entry.cells for entry in self.entries if entry.room}
        tables = {table for table in {entry.cells.table for entry in self.entries} if table.one("room")}
        tables |= {cells.table for cells in filled}
        rows = {entry.cells for entry in self.entries if entry.cells.table in tables}
        if not filled:
            return "pins"
        example = next(entry.cells.table for entry in self.entries if entry.room)
        if self.context.exact or (self.is_timetable and self.context.base.problem.classes):
            return "current"
        column = (example.all("room") or example.all(*TIME_ROLES))[0]
        most = (
            len(filled) * 2 > len(rows) or example.one("pinned", "pin") or meaning(column.header).concept == "assigned"
        )
        text = _("The column %(column)s names a room in %(filled)s of %(rows)s rows. What are these rooms?")
        choices = {
            "current": _("The office's current allocation, to compare with or repair"),
            "pins": _("Pins, which every allocation must keep"),
            "ignore": _("Nothing that should be imported"),
        }
        facts = {"column": quoted(column.label), "filled": len(filled), "rows": len(rows)}
        return self.report.ask("room_column", text % facts, choices, "current" if most else "pins") or "ignore"

    def _tells_places(self, table: Table) -> bool:
        """Our own files have a column for other places. An unlisted room in one of them has only been deleted since."""
        return not (self.context.exact or is_our_timetable(table))

    def _rooms_named(self, entry: Entry) -> list[str]:
        return [name for name in (entry.pin, "" if self.room_column == "ignore" else entry.room) if name]

    def _places(self) -> Places:
        unlisted: Counter[str] = Counter()
        listed: Counter[str] = Counter()
        for entry in self.entries:
            names = self._rooms_named(entry)
            if room := next(filter(None, map(self.find_room, names)), None):
                listed[room] += 1
            elif self.tells_places(entry.cells.table):
                unlisted.update(dict.fromkeys(names, 1))
        return Places(self.context, unlisted, listed.total(), len(self.entries), listed)

    def _elsewhere(self, entry: Entry) -> str:
        if self.context.exact or not (entry.elsewhere or self.places.elsewhere):
            return entry.elsewhere
        names = self._rooms_named(entry)
        if any(map(self.find_room, names)):
            return ""
        if not is_blank(entry.elsewhere):
            return entry.elsewhere
        return next((name[: limits.ID_LENGTH].strip() for name in names if name in self.places.elsewhere), "")

    def _settle_needs(self) -> dict[str, str]:
        """For each need that no room meets, the resource that is meant, or nothing to drop it."""
        context, resources = self.context, self.context.resources
        held = {room.id: room.resources for room in context.base.problem.rooms}
        held |= {code: room["resources"] for code, room in context.patch.rooms.items() if "resources" in room}
        offered = sorted({name for names in held.values() for name in names})
        rows: dict[str, list[bool]] = defaultdict(list)
        for (needs, roomed), count in Counter((entry.needs, bool(entry.room)) for entry in self.entries).items():
            for need in resources.each(needs):
                rows[need] += [roomed] * count
        accepted = {need for meeting in context.base.problem.meetings for need in meeting.needs}
        unmet = sorted(rows.keys() - set(offered), key=lambda need: (-len(rows[need]), need))
        if context.exact or not context.rooms.codes:
            return {}
        meant = {}
        for need in unmet[:_MOST_QUESTIONS_ON_NEEDS]:
            # If the office gives these meetings rooms all the same, the word is a label and not a resource.
            roomed_anyway = self.room_column == "current" and sum(rows[need]) * 2 > len(rows[need])
            is_label = need not in accepted and (fold(need) in ANY_ROOM or roomed_anyway)
            choices = {"ignore": _("Ignore the need"), "keep": _("Keep it; they stay without a room until one has it")}
            choices |= {f"as:{name}": _("It means %(resource)s") % {"resource": quoted(name)} for name in offered[:200]}
            text = ngettext(
                "No room has %(need)s, which is needed %(count)s time. What should be done?",
                "No room has %(need)s, which is needed %(count)s times. What should be done?",
                len(rows[need]),
            ) % {"need": quoted(need), "count": len(rows[need])}
            answer = self.report.ask(f"need:{need}", text, choices, "ignore" if is_label else "keep") or "keep"
            meant[need] = {"ignore": "", "keep": need}.get(answer, answer.removeprefix("as:"))
        return meant

    def _needs(self, names: tuple[str, ...]) -> frozenset[str]:
        return frozenset(self.meant_by.get(need, need) for need in self.context.resources.each(names)) - {""}

    def _room(self, name: str) -> str | None:
        room = self.find_room(name) if name else None
        if name and room is None and name not in self.places.elsewhere:
            self.unknown_rooms[name] += 1
        return room

    def build(self, draft: Draft) -> Meetings:
        """Rows that differ only in their dates become one meeting with all their weeks."""
        found: dict[tuple[object, ...], tuple[Meeting, str | None]] = {}
        weeks: dict[tuple[object, ...], Weeks] = {}
        parts: dict[tuple[object, ...], list[WeeklyTime]] = defaultdict(list)
        booked: dict[tuple[int, ...], list[tuple[object, ...]]] = defaultdict(list)
        read_in: dict[tuple[object, ...], list[tuple[Entry, WeeklyTime]]] = defaultdict(list)
        numbered = all(entry.number is not None for entry in draft.entries)
        entries = sorted(draft.entries, key=lambda entry: entry.number or 0) if numbered else draft.entries
        at_once: dict[tuple[object, ...], dict[str, Entry]] = defaultdict(dict)
        for entry in entries:
            times = self._times(entry)
            if not entry.cells.sound:
                self.context.patch.unread.append(Unread(draft.code))
            for time in times:
                meeting, room = self._meeting(entry, time)
                if self.is_timetable:
                    rows = self.context.patch.timetable.setdefault(draft.code, {})
                    rows.setdefault(hour_of(time), entry.cells.table.issue("", entry.cells.number))
                if "pinned" in draft.stated and not (entry.room or entry.pin or meeting.elsewhere):
                    meeting = replace(meeting, pinned_room=self._held_pin(draft.code, time))
                hour = (time.day, time.start, time.end)
                nth = self._nth_room(entry, at_once[hour, time.weeks])
                key = (
                    hour,
                    nth,
                    meeting.needs,
                    meeting.pinned_room,
                    meeting.forbidden_rooms,
                    room or meeting.elsewhere,
                    entry.number,
                )
                twin = None
                if key in found:
                    weeks[key] = _weeks_of_both(weeks[key], time.weeks)
                elif not numbered and (
                    twin := next((key for key in booked[(*hour, nth)] if _covers(weeks[key], time.weeks)), None)
                ):
                    earlier, earlier_room = found[twin]
                    room = earlier_room or room
                    pin = earlier.pinned_room or (meeting.pinned_room if earlier.elsewhere else None)
                    place = "" if room or pin else earlier.elsewhere or meeting.elsewhere
                    needs = earlier.needs | meeting.needs
                    found[twin] = replace(earlier, needs=needs, pinned_room=pin, elsewhere=place), room
                    entry.cells.leave_out(_("the class already meets at this time, and a meeting has only one room."))
                else:
                    found[key], weeks[key] = (meeting, room), time.weeks
                    booked[(*hour, nth)].append(key)
                read_in[twin or key].append((entry, time))
                if not twin:
                    parts[key].append(time)
        for kept, (meeting, room) in found.items():
            if len(parts[kept]) > 1:
                found[kept] = replace(meeting, time=self.united(tuple(parts[kept]))), room
        keys = list(found)
        if not numbered and entries and entries[0].cells.table in self.by_date:
            keys.sort(key=lambda key: _in_the_week(found[key][0].time))
        pairs = [found[key] for key in keys]
        for position, kept in enumerate(keys):
            self.origins += [Origin(draft.code, *read, position, found[kept][0].time) for read in read_in[kept]]
        self.total += len(pairs)
        if self.total > limits.MEETINGS:
            raise BadInput(draft.first.table.issue(limits.too_many("meetings")))
        return Meetings([pair[0] for pair in pairs], self._stated(draft), [pair[1] for pair in pairs])

    def _nth_room(self, entry: Entry, rooms: dict[str, Entry]) -> int:
        """A class that is in two rooms at once has a meeting in each. `rooms` are those met so far at this time."""
        room = self.find_room(name) if (name := entry.pin or entry.room) else None
        if room:
            rooms.setdefault(room, entry)
        if room and (nth := list(rooms).index(room)) and self._needs_both(next(iter(rooms.values())), entry):
            self.in_two_rooms.setdefault(entry.cells.table, entry.cells.number)
            return nth
        return 0

    def _needs_both(self, first: Entry, second: Entry) -> bool:
        """One instructor is not in two rooms, so they may be the halves of one, or a choice. So they may with none."""
        table = second.cells.table
        teachers = [
            [one.cells.row[column.index] for column in one.cells.table.all("instructors")] for one in (first, second)
        ]
        if self.context.patch.is_ours or teachers[0] != teachers[1]:
            return True
        text = _(
            "%(place)s: a class is in two rooms at once with one instructor, %(first)s and %(second)s. "
            "What do such classes need?"
        )
        if not any(map(fold, teachers[0])):
            text = _("%(place)s: a class is in two rooms at once, %(first)s and %(second)s. What do such classes need?")
        facts = {
            "place": table.issue("", second.cells.number).place,
            "first": quoted(first.pin or first.room),
            "second": quoted(second.pin or second.room),
        }
        choices = {"each": _("A room for each that is listed"), "one": _("One room")}
        # Each was booked on purpose if it meets a need of its own, or a booking system lists it for each date.
        is_meant = not any(map(fold, teachers[0])) and (first.needs != second.needs or table in self.by_date)
        return self.report.ask("two_rooms", text % facts, choices, "each" if is_meant else None) != "one"

    def _times(self, entry: Entry) -> list[WeeklyTime]:
        if not entry.session.dates and entry.cells.table in self.by_date:
            entry.cells.leave_out(_("it has no date yet. The class is kept."), entry.date_column)
            return []
        try:
            times = self.calendar.times(entry.session)
        except Unreadable as error:
            entry.cells.fail(str(error), entry.date_column)
            return []
        if not times:
            entry.cells.leave_out(_("its day of the week never falls within its dates."), entry.date_column)
        return times

    def _meeting(self, entry: Entry, time: WeeklyTime) -> tuple[Meeting, str | None]:
        room = None if self.room_column == "ignore" else self._room(entry.room)
        pin = None
        if entry.pin:
            pin = room if entry.pin == entry.room else self._room(entry.pin)
        if self.room_column == "pins":
            pin, room = pin or room, None
        forbidden = frozenset(filter(None, map(self._room, entry.forbidden))) if entry.forbidden else _NO_ROOMS
        return Meeting(time, self.needs(entry.needs), pin, forbidden, entry.exception, self._elsewhere(entry)), room

    def _held_pin(self, code: str, time: WeeklyTime) -> str | None:
        """A timetable ticks the rooms that are pinned, so it says nothing of an unplaced meeting's pin."""
        problem = self.context.base.problem
        held = problem.classes[problem.class_index[code]].meetings if code in problem.class_index else ()
        return next((meeting.pinned_room for meeting in held if meeting.time.undated == time.undated), None)

    def _stated(self, draft: Draft) -> frozenset[str]:
        columns = {
            "needs": {"needs", "need"},
            "pinned_room": {"pin", "pinned", "room"} if self.room_column == "pins" else {"pin", "pinned"},
            "forbidden_rooms": {"forbidden"},
            "exception": {"exception"},
            "elsewhere": {"elsewhere"},
        }
        if self.places.is_settled and self.tells_places(draft.first.table):
            columns["elsewhere"] |= set() if self.room_column == "ignore" else {"room"}
            columns["elsewhere"] |= {"pin"} if self.has_pins else set()
        return frozenset(name for name, roles in columns.items() if roles & draft.stated)

    def report_unknown_rooms(self) -> None:
        for table, row in self.in_two_rooms.items() if not self.context.patch.is_ours else ():
            message = _("here and in rows like it, a class is in two rooms at once. It has a meeting for each.")
            self.report.notes.append(table.issue(message, row))
        if self.unknown_rooms:
            message = ngettext(
                "%(count)s room that the classes name is not in the list of rooms, and was left out: %(rooms)s.",
                "%(count)s rooms that the classes name are not in the list of rooms, and were left out: %(rooms)s.",
                len(self.unknown_rooms),
            )
            rooms = some((quoted(name) for name, _count in self.unknown_rooms.most_common()), 60)
            self.report.notes.append(Issue(message % {"count": len(self.unknown_rooms), "rooms": rooms}))


def _in_the_week(time: WeeklyTime) -> tuple[int, int, int]:
    return time.day, time.start, min(time.weeks or [0])


def _weeks_of_both(earlier: Weeks, weeks: Weeks) -> Weeks:
    return None if earlier is None or weeks is None else earlier | weeks


def _covers(earlier: Weeks, weeks: Weeks) -> bool:
    return earlier is None or (weeks is not None and weeks <= earlier)
