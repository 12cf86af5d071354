"""Imports, edits on both sides, joins, copies and solves in any order, against the model in `office`.

PAAS_FUZZ_DEPTH=50 runs it for longer.
"""

from itertools import count

import pytest
from django.db import transaction
from hypothesis import Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, precondition, rule, run_state_machine_as_test

from allocation import models
from allocation.domain.data import deletion, joining
from allocation.domain.data.extraction import extract
from allocation.domain.data.terms import copy_term, create_term
from allocation.domain.importing.applying import apply_import
from allocation.domain.locking import changing
from allocation.domain.timetables.allocations import create_allocation
from allocation.domain.timetables.exports import term_file
from allocation.formats.timetable import write_timetable
from solvers.problem import NO_ROOM
from solvers.solve import Options, solve
from tests.domain.importing.office import Listed, ModelTerm, Registrar, Session
from tests.domain.importing.test_importing import answering, edit, plan
from tests.formats.test_properties import seeded

ANY = st.integers(0, 11)
HOURS = st.sampled_from([8, 10, 14])
SATURDAY = 5


def pick(items, number):
    items = list(items)
    return items[number % len(items)] if items else None


class Office(RuleBasedStateMachine):
    """Between imports the registrar changes a room or a class's meetings only once, so there is one right answer."""

    def __init__(self, user):
        super().__init__()
        self.undoing = transaction.atomic()
        self.undoing.__enter__()
        self.user, self.term, self.model = user, create_term("Term", by=user), ModelTerm()
        self.numbers = count(100)
        rooms = {number: {"code": f"Hall{number}", "seats": 500 + number} for number in range(3)}
        classes = {
            crn: Listed(f"BIO {crn}-A", 10, {next(self.numbers): (day, 8) for day in (0, 2)}) for crn in (11, 12, 13)
        }
        self.registrar, self.touched, self.allocation, self.old_files = Registrar(rooms, classes), set(), None, []
        self.imports(False)

    def teardown(self):
        transaction.set_rollback(True)
        self.undoing.__exit__(None, None, None)

    def bring(self, files, **answers):
        planned = plan(self.term, answering(**answers), **files)
        apply_import(planned, by=None)
        return planned

    @rule(keep_conflicts=st.booleans())
    def imports(self, keep_conflicts):
        before, booked = self.at_stake(), self.booked()
        planned = self.bring(self.registrar.files(), conflicts="keep" if keep_conflicts else "overwrite")
        self.model.take(self.registrar, keep_conflicts=keep_conflicts)
        self.touched.clear()
        listed = {loss.kind: len(loss.items) for loss in planned.losses}
        # A class that parts from a booking gives up the rooms that the booking keeps.
        left = [key for key, now in self.booked().items() if booked.get(key, now) & self.model.classes.keys() - now]
        for kind, keys in self.at_stake().items():
            assert listed.get(kind, 0) == len(before[kind] - keys) + (len(left) if kind == "rooms" else 0), kind
        assert not plan(self.term, **self.registrar.files()).differences

    def booked(self):
        """The classes in each meeting that has a room."""
        return {
            meeting.key: set(self.model.booking_of(crn))
            for crn, held in self.model.classes.items()
            for meeting in held.meetings.values()
            if meeting.room is not None
        }

    def at_stake(self):
        meetings = [meeting for held in self.model.classes.values() for meeting in held.meetings.values()]
        return {
            "meetings": {meeting.key for meeting in meetings if meeting.key},
            "pins": {meeting.key for meeting in meetings if meeting.pin is not None},
            "rooms": {meeting.key for meeting in meetings if meeting.room is not None},
        }

    @precondition(lambda self: self.registrar == self.model.said)
    @rule(which=ANY, cell=st.sampled_from(["code", "students", "time"]))
    def imports_with_a_typo(self, which, cell):
        meetings = [identity for listed in self.registrar.classes.values() for identity in listed.in_rooms]
        files = self.registrar.files((pick(meetings, which), cell))
        assert not self.bring(files, bad_rows="skip", absent_classes="remove").differences

    @rule(which=ANY, change=st.sampled_from(["students", "code", "Cancelled", "Online", "Active"]), now=st.booleans())
    def registrar_changes_a_class(self, which, change, now):
        listed = pick(self.registrar.classes.values(), which)
        if change == "students":
            listed.students += 1
        elif change == "code":
            listed.code = f"BIO {next(self.numbers)}-B"
        else:
            listed.status = change
        if now:
            self.imports(False)

    @rule(
        which=ANY,
        meeting=ANY,
        day=ANY,
        hour=HOURS,
        change=st.sampled_from(["hour", "day", "add", "drop"]),
        together=st.booleans(),
        now=st.booleans(),
    )
    def registrar_changes_a_meeting(self, which, meeting, day, hour, change, together, now):
        crn = pick(self.registrar.classes, which)
        times = sorted(self.registrar.classes[crn].meetings.values())
        old, free = pick(times, meeting), pick(sorted({0, 1, 2, 3, 4} - {time[0] for time in times}), day)
        for one in self.model.booking_of(crn) if together else [crn]:
            meetings = self.registrar.classes[one].meetings
            if one in self.touched or sorted(meetings.values()) != times or free is None:
                continue
            self.touched.add(one)
            identity = next(identity for identity, time in meetings.items() if time == old)
            if change == "drop" and len(meetings) > 1:
                del meetings[identity]
            elif change == "add":
                meetings[next(self.numbers)] = free, hour
            else:
                meetings[identity] = old[0] if change == "hour" else free, hour
        if now:
            self.imports(False)

    @rule(which=ANY, renames=st.booleans())
    def registrar_changes_a_room(self, which, renames):
        if ("room", identity := pick(self.registrar.rooms, which)) not in self.touched:
            self.touched.add(("room", identity))
            number = next(self.numbers)
            self.registrar.rooms[identity] |= {"code": f"Aula{number}"} if renames else {"seats": 500 + number}

    @rule(which=ANY, renames=st.booleans())
    def edits_a_room(self, which, renames):
        room, number = pick(self.model.rooms.values(), which), next(self.numbers)
        room |= {"code": f"Mine{number}"} if renames else {"seats": 500 + number}
        edit(self.term, models.Room.objects.filter(pk=room["key"]), code=room["code"], capacity=room["seats"])

    @precondition(lambda self: self.model.classes)
    @rule(which=ANY, change=st.sampled_from(["students", "code", "delete"]))
    def edits_a_class(self, which, change):
        crn = pick(self.model.classes, which)
        held, number = self.model.classes[crn], next(self.numbers)
        rows = models.CourseClass.objects.filter(pk=held.key)
        if change == "delete":
            self.model.remove(crn)
            deletion.delete(rows.get(), by=self.user)
        else:
            held.code, held.students = (
                (f"Mine {number}", held.students) if change == "code" else (held.code, number % 50 + 1)
            )
            edit(self.term, rows, code=held.code, enrolled=held.students)

    @precondition(lambda self: self.model.classes)
    @rule(which=ANY, meeting=ANY, hour=HOURS, change=st.sampled_from(["hour", "weeks", "pin", "delete", "add"]))
    def edits_a_meeting(self, which, meeting, hour, change):
        booking = [self.model.classes[crn] for crn in self.model.booking_of(pick(self.model.classes, which))]
        if change == "add" and all(time[0] != SATURDAY for time in booking[0].times):
            for held in booking:
                held.meetings[next(self.numbers)] = Session(SATURDAY, hour)
            with changing(self.term):
                time = {"day": SATURDAY, "start": hour * 60, "end": hour * 60 + 60}
                models.Meeting.objects.create(course_class_id=booking[0].key, position=9, **time)
        elif change != "add" and (own := pick(booking[0].meetings.values(), meeting)):
            rows, time = models.Meeting.objects.filter(pk=own.key), own.time
            for held in booking:
                identity, twin = next(pair for pair in held.meetings.items() if pair[1].time == time)
                if change == "delete":
                    del held.meetings[identity]
                twin.hour = hour if change == "hour" else twin.hour
                twin.weeks = [1, hour] if change == "weeks" else twin.weeks
            own.pin = pick(self.model.rooms, meeting) if change == "pin" else own.pin
            pin = None if own.pin is None else self.model.rooms[own.pin]["key"]
            edit(self.term, rows, start=own.hour * 60, end=own.hour * 60 + 60, weeks=own.weeks, pinned_room=pin)
            if change == "delete":
                with changing(self.term):
                    rows.delete()

    @rule(which=ANY)
    def joins(self, which):
        classes = self.model.classes
        pairs = [
            (lead, other)
            for lead in classes
            for other in classes
            if lead != other
            and self.model.booking_of(lead)[0] == lead
            and self.model.booking_of(other) == [other]
            and classes[lead].times == classes[other].times != []
            and all(meeting.pin is None for meeting in classes[other].meetings.values())
        ]
        if not pairs:
            return
        lead, other = pick(pairs, which)
        joining.join(*(models.CourseClass.objects.get(pk=classes[crn].key) for crn in (lead, other)), by=self.user)
        booking = [lead, *sorted([*self.model.booking_of(lead)[1:], other], key=lambda crn: classes[crn].key)]
        self.model.bookings = [*(one for one in self.model.bookings if lead not in one), booking]
        twins = {meeting.time: meeting for meeting in classes[other].meetings.values()}
        for meeting in classes[lead].meetings.values():
            twin = twins[meeting.time]
            meeting.room = twin.room if meeting.room is None and meeting.key in self.solved else meeting.room
            twin.key = twin.room = None

    @precondition(lambda self: self.model.bookings)
    @rule(which=ANY)
    def separates(self, which):
        crn = pick((crn for booking in self.model.bookings for crn in booking[1:]), which)
        joining.separate(models.CourseClass.objects.get(pk=self.model.classes[crn].key), by=self.user)
        self.model.leave(crn)

    solved = ()

    @rule()
    def solves(self):
        snapshot = extract(self.term)
        rooms = snapshot.by_key(solve(snapshot.problem, options=Options(iterations=1)).assignment)
        self.allocation = create_allocation(self.term, "Solved", rooms, by=None, origin=models.Allocation.Origin.SOLVED)
        self.solved, identities = rooms, {room["key"]: identity for identity, room in self.model.rooms.items()}
        for held in self.model.classes.values():
            for meeting in held.meetings.values():
                meeting.room = identities.get(rooms.get(meeting.key))

    @precondition(lambda self: self.model.classes)
    @rule(whole=st.booleans(), day=ANY)
    def downloads(self, whole, day):
        problem = extract(self.term).problem
        chosen = [index for index, one in enumerate(problem.meetings) if one.time.day == day % 5 or day > 5]
        if whole:
            self.old_files.append(term_file(self.term, "json").content)
        elif chosen:
            self.old_files.append(write_timetable(problem, [NO_ROOM, *[0] * len(problem.meetings)], meetings=chosen))

    @precondition(lambda self: self.old_files and self.model.classes)
    @rule(which=ANY)
    def imports_a_file_of_ours(self, which):
        assert not self.bring({"old": pick(self.old_files, which)}, export="keep", timetable_classes="skip").differences
        self.term.allocation_set.filter(origin=models.Allocation.Origin.IMPORTED).delete()

    @precondition(lambda self: self.registrar == self.model.said and not self.model.bookings)
    @rule()
    def copies_the_term(self):
        """The new term's files then decide everything but the names. Pins are cleared, as they may pass either way."""
        self.term = copy_term(self.term, "Next", by=self.user, with_classes=True)
        with changing(self.term):
            models.Meeting.objects.filter(course_class__term=self.term).update(pinned_room=None)
        listed = self.registrar.classes
        codes = {crn: held.code for crn, held in self.model.classes.items()}
        names = {identity: room["code"] for identity, room in self.model.rooms.items()}
        self.bring(self.registrar.files(), absent_classes="remove")
        self.model, self.allocation, self.solved, self.old_files = ModelTerm(), None, (), []
        self.model.take(self.registrar, keep_conflicts=False)
        for identity, room in self.model.rooms.items():
            room["code"] = names[identity]
        for crn, held in self.model.classes.items():
            held.code = codes.get(crn, listed[crn].code)

    @invariant()
    def term_is_as_the_model_says(self):
        rooms = {row.code: row for row in self.term.room_set.all()}
        assert {code: row.capacity for code, row in rooms.items()} == {
            room["code"]: room["seats"] for room in self.model.rooms.values()
        }
        for room in self.model.rooms.values():
            assert room["key"] in (None, rooms[room["code"]].pk)
            room["key"] = rooms[room["code"]].pk
        classes = {row.code: row for row in self.term.courseclass_set.prefetch_related("meetings")}
        assert {code: row.enrolled for code, row in classes.items()} == {
            held.code: held.students for held in self.model.classes.values()
        }
        placed = dict(self.allocation.placements.values_list("meeting", "room")) if self.allocation else {}
        for crn, held in self.model.classes.items():
            row, lead = classes[held.code], self.model.classes[self.model.booking_of(crn)[0]]
            assert held.key in (None, row.pk)
            held.key = row.pk
            assert row.joined_to_id == (None if lead is held else classes[lead.code].pk)
            if lead is held:
                self.check_meetings(held, row.meetings.all(), placed)

    def check_meetings(self, held, rows, placed):
        timed = [((row.day, row.start // 60, tuple(row.weeks or ())), row) for row in rows]
        assert sorted(time for time, _row in timed) == held.times
        for meeting in held.meetings.values():
            row = dict(timed)[meeting.time]
            assert meeting.key in (None, row.pk)
            meeting.key = row.pk
            expected = [None if one is None else self.model.rooms[one]["key"] for one in (meeting.pin, meeting.room)]
            assert [row.pinned_room_id, placed.get(row.pk)] == expected


@pytest.mark.usefixtures("terms_read_once")
def test_the_term_is_always_as_the_model_says(user):
    # Shrinking takes minutes with a database, and the steps are printed either way.
    options = settings(seeded(12), stateful_step_count=30, phases=[Phase.generate])
    run_state_machine_as_test(lambda: Office(user), settings=options)
