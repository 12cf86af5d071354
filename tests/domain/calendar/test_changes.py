import random
import uuid
from contextlib import suppress
from dataclasses import replace
from datetime import date, timedelta

import pytest

from allocation import models
from allocation.domain.calendar import change_list, changes
from allocation.domain.calendar.agenda import Agenda
from allocation.domain.calendar.clashes import clashes
from allocation.domain.calendar.options import choices_for, rooms_for
from allocation.domain.calendar.spans import Span, class_keys, held_in
from allocation.domain.data import deletion, rules
from allocation.domain.errors import Refused, Stale
from allocation.domain.locking import changing
from allocation.domain.timetables import editing
from allocation.domain.timetables.publishing import publish
from allocation.domain.timetables.timetable import timetable_of
from allocation.formats.records import Calendar
from solvers.policy.rule import Effect, OfficeRule
from tests import sample
from tests.clock import set_today
from tests.domain.calendar.test_agenda import book

MONDAYS = [date(2027, 3, 8) + timedelta(weeks=week) for week in range(5)]
ALWAYS = Span(date.min, None)


@pytest.fixture(autouse=True)
def first_day(monkeypatch):
    set_today(monkeypatch, sample.CALENDAR.starts_on)


def on(week):
    return Span(MONDAYS[week], MONDAYS[week])


def onwards(week):
    return Span(MONDAYS[week], None)


def key(term, code, number=1):
    return sample.meeting(term, code, number).pk


def move(term, user, code, room, span, **more):
    return changes.move(term, {key(term, code): sample.room(term, room).pk}, span, by=user, **more)[0]


def weeks(term, code="CALC", number=1):
    uses = held_in(Agenda(term), key(term, code, number), ALWAYS)
    return " ".join("-" if use.is_cancelled else use.place or "?" for use in uses)


def offered(term, code, span):
    return choices_for(Agenda(term), [key(term, code)], span).options(span)


def test_a_change_holds_on_one_date_between_two_or_onwards(published, user):
    move(published, user, "CALC", "Hall", onwards(1), note="Works")
    changes.cancel(published, [key(published, "CALC")], on(4), by=user)
    changes.put_back(published, [key(published, "CALC")], Span(MONDAYS[2], MONDAYS[3]), by=user)
    assert weeks(published) == "N1 Hall N1 N1 -"
    assert published.datachange_set.filter(kind="datedchange").last().subject == (
        "CALC (Monday 08:10–09:50): Moved to Hall from 15 Mar 2027 onwards"
    )


def test_a_move_leaves_cancelled_dates_cancelled_unless_it_is_for_those_alone(published, user):
    changes.cancel(published, [key(published, "CALC")], on(2), by=user)
    move(published, user, "CALC", "Hall", onwards(1))
    assert weeks(published) == "N1 Hall - Hall Hall"
    move(published, user, "CALC", "Hall", on(2))
    assert weeks(published) == "N1 Hall Hall Hall Hall"


def test_a_whole_class_is_changed_in_one_step(published, user):
    keys = class_keys(Agenda(published), key(published, "CALC"))
    rows = changes.cancel(published, keys, Span(MONDAYS[0], MONDAYS[1]), by=user)
    assert (weeks(published), weeks(published, number=2)) == ("- - N1 N1 N1", "N1 - N1 N1 N1 N1")
    changes.undo(published, rows[0].step, by=user)
    assert "-" not in weeks(published) + weeks(published, number=2)


def test_what_is_put_back_follows_later_versions(published, allocation, user):
    move(published, user, "CALC", "Hall", onwards(0))
    changes.put_back(published, [key(published, "CALC")], onwards(3), by=user)
    editing.move(allocation, {key(published, "CALC"): None}, by=user, seen_version=sample.current(allocation))
    publish(allocation, by=user, seen_version=sample.current(allocation))
    assert weeks(published) == "Hall Hall Hall ? ?"


@pytest.mark.parametrize(
    ("room", "span", "reason"),
    [
        ("S1", on(0), "S1 is taken by PHYS on 8 Mar 2027"),
        ("Hall", onwards(0), "Hall is booked for Defence on 22 Mar 2027"),
        ("N2", on(0), "N2 seats 20 and the class has 38"),
        ("N1", on(0), "would change nothing"),
        ("Hall", Span(date(2027, 3, 9), date(2027, 3, 11)), "does not meet from 9 Mar.*nearest date is 8 Mar"),
        ("Hall", Span(MONDAYS[1], MONDAYS[0]), "last day is before the first"),
        ("Hall", Span(date(2027, 3, 1), None), "the past keeps its rooms"),
    ],
)
def test_a_move_is_refused_with_the_reason(published, user, room, span, reason):
    book(published, "Hall", MONDAYS[2], 500, 520)
    with pytest.raises(Refused, match=reason):
        move(published, user, "CALC", room, span, note="")
    assert not published.datedchange_set.exists()


def test_only_a_published_meeting_of_a_term_with_dates_can_be_changed(allocation, user):
    term = allocation.term
    with pytest.raises(Refused, match="Nothing is published yet"):
        move(term, user, "CALC", "Hall", on(0))
    publish(allocation, by=user, seen_version=sample.current(allocation))
    with pytest.raises(Refused, match=r"THESIS .* is not in the published timetable"):
        move(term, user, "THESIS", "Hall", onwards(0))
    with pytest.raises(Refused, match="no dates yet"):
        move(sample.store(replace(sample.PROBLEM, name="B"), by=user, calendar=Calendar()), user, "CALC", "Hall", on(0))


def test_a_room_that_falls_short_takes_an_exception_and_not_just_a_note(published, user):
    with pytest.raises(Refused, match="seats 20"):
        move(published, user, "CALC", "N2", on(0), note="Works")
    with pytest.raises(Refused, match="reserved"):
        move(published, user, "CALC", "L1", on(0), exception="Half are away")
    assert move(published, user, "CALC", "N2", on(0), exception="Half are away").exception == "Half are away"


def test_a_change_made_unseen_is_not_overwritten(published, user):
    seen = change_list.fingerprint(Agenda(published), key(published, "CALC"))
    move(published, user, "CALC", "Hall", on(0), seen=seen)
    with pytest.raises(Stale):
        changes.cancel(published, [key(published, "CALC")], on(0), by=user, seen=seen)


def test_suggestions_are_free_on_every_date_and_include_swaps(published, user):
    assert {(one.way, one.room.id) for one in offered(published, "CALC", onwards(0))} == {
        ("free", "Hall"),
        ("swap", "S1"),
    }
    book(published, "Hall", MONDAYS[2], 500, 520)
    (swap,) = offered(published, "CALC", onwards(1))
    assert swap.others == ["PHYS goes to N1"]
    changes.move(published, swap.rooms, onwards(1), by=user)
    assert (weeks(published), weeks(published, "PHYS")) == ("N1 S1 S1 S1 S1", "S1 N1 N1 N1 N1")


def test_rooms_are_ranked_by_the_present_rules_and_data(published, allocation, user):
    def ranked(draft=None):
        agenda = Agenda(published, draft)
        meeting = agenda.timetable.snapshot.meeting_at[even]
        return [agenda.rooms.all[room].id for room in rooms_for(agenda, meeting, [date(2027, 3, 11)])]

    even = key(published, "EVEN")
    best = ranked()
    assert sorted(best) == ["Hall", "N1", "N2", "S1"]
    assert best[-1] != "N1"
    rules.add_rule(published, OfficeRule(Effect.FILL, at_least=0, at_most=20, cost=9000), by=user)
    assert ranked()[0] == ranked(timetable_of(allocation))[0] == "Hall"
    assert offered(published, "EVEN", onwards(0))[0].meets.startswith("Meets")
    with changing(published):
        published.courseclass_set.filter(code="EVEN").update(enrolled=41)
    assert sorted(ranked()) == ["Hall", "S1"]
    deletion.delete(published.courseclass_set.get(code="EVEN"), by=user)
    assert sorted(ranked()) == sorted(best)


def test_undo_and_redo_are_refused_when_the_room_has_been_given_away(published, user):
    step = move(published, user, "CALC", "Hall", onwards(0)).step
    book(published, "N1", MONDAYS[3], 500, 520)
    with pytest.raises(Refused, match="N1 is booked for Defence on 29 Mar"):
        changes.undo(published, step, by=user)
    assert weeks(published) == "Hall Hall Hall Hall Hall"
    models.Booking.objects.all().delete()
    changes.undo(published, step, by=user)
    move(published, user, "PHYS", "Hall", on(1))
    with pytest.raises(Refused, match="Hall is taken by PHYS on 15 Mar"):
        changes.redo(published, step, by=user)


def test_a_substitute_can_be_undone_and_is_then_left_to_settle(published, user):
    published.datedclosure_set.create(room=sample.room(published, "N1"), first=MONDAYS[0], last=MONDAYS[0])
    step = move(published, user, "CALC", "Hall", on(0)).step
    assert "N1 is closed on 8 Mar" in changes.undo(published, step, by=user)[0]
    assert len(clashes(Agenda(published))) == 1


def test_undo_and_redo_leave_the_past_as_it_was(published, user, monkeypatch):
    step, once = (
        move(published, user, "CALC", "Hall", onwards(0)).step,
        changes.cancel(published, [key(published, "PHYS")], on(0), by=user),
    )
    set_today(monkeypatch, MONDAYS[2])
    changes.undo(published, step, by=user)
    assert weeks(published) == "Hall Hall N1 N1 N1"
    set_today(monkeypatch, MONDAYS[3])
    changes.redo(published, step, by=user)
    assert weeks(published) == "Hall Hall N1 Hall Hall"
    with pytest.raises(Refused, match="gone by"):
        changes.undo(published, once[0].step, by=user)
    assert change_list.newest_steps(change_list.listed(published)) == [once[0].step, step]
    with pytest.raises(Refused, match="nothing to undo"):
        changes.undo(published, published.datedchange_set.filter(keeps_the_past=True)[0].step, by=user)


def test_publishing_warns_of_the_changes_that_would_lapse(published, allocation, user):
    move(published, user, "CALC", "Hall", on(0))
    move(published, user, "CALC", "Hall", onwards(2))
    changes.cancel(published, [key(published, "PHYS")], on(0), by=user)
    assert change_list.lapsing(published, timetable_of(allocation)) == []
    deletion.delete(published.courseclass_set.get(code="PHYS"), by=user)
    with changing(published):
        models.Meeting.objects.filter(pk=key(published, "CALC")).update(day=1)
    assert [why for _line, why in change_list.lapsing(published, timetable_of(allocation))] == [
        "It lapses: in the draft (Tuesday 08:10–09:50) it does not meet then.",
        "It would hold on other dates, as the meeting moves to Tuesday 08:10–09:50.",
        "It lapses: the draft no longer has this meeting.",
    ]


def test_no_run_of_changes_double_books_or_alters_the_past(published, user, monkeypatch):
    chance, steps, made = random.Random(4), [uuid.uuid4()], 0
    keys = [key(published, "CALC"), key(published, "PHYS")]
    rooms = [sample.room(published, code).pk for code in ("Hall", "N1", "S1")]
    for week in range(4):
        set_today(monkeypatch, MONDAYS[week])
        past = [weeks(published, code).split()[:week] for code in ("CALC", "PHYS")]
        for _turn in range(12):
            first, one = chance.randrange(week, 5), chance.choice(keys)
            span, action = chance.choice([on(first), onwards(first)]), chance.choice("mmmcpuur")
            with suppress(Refused):
                if action in "ur":
                    (changes.undo if action == "u" else changes.redo)(published, chance.choice(steps), by=user)
                elif action == "m":
                    steps.append(changes.move(published, {one: chance.choice(rooms)}, span, by=user)[0].step)
                else:
                    write = changes.cancel if action == "c" else changes.put_back
                    steps.append(write(published, [one], span, by=user)[0].step)
                made += 1
                calc, phys = weeks(published).split(), weeks(published, "PHYS").split()
                assert all(ours != theirs or ours == "-" for ours, theirs in zip(calc, phys, strict=True))
                assert [calc[:week], phys[:week]] == past
    assert made > 20
