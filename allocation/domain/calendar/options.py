"""Where a meeting could go on some dates, and why it cannot go elsewhere."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date

from allocation.domain.calendar.agenda import Agenda
from allocation.domain.calendar.spans import Span, held_in, to_change, to_move
from allocation.domain.calendar.suiting import judged, objections_to
from allocation.domain.calendar.uses import Kind, Use, why_in_the_way
from allocation.domain.timetables.filters import rooms_in_order
from allocation.domain.timetables.move_options import Option, Verdict, worded
from solvers.cost import weighted
from solvers.manual.moves import Suggestion, Way
from solvers.manual.occupancy import Effects
from solvers.rules import WAIVABLE, Violation, explain

Plan = Mapping[int, int]
"""Room keys by meeting key."""


def rooms_for(agenda: Agenda, meeting: int, days: Collection[date]) -> list[int]:
    """The keys of the rooms that suit a meeting and are free on all of these days, best first.

    `meeting` is its position in the agenda's timetable. The room that it is in counts as free.
    """
    choices = Choices(agenda, [agenda.meeting_on(meeting, day) for day in days])
    key = agenda.timetable.snapshot.meeting_keys[meeting]
    return [plan[key] for plan, _suggestion in choices.ranked([(Way.FREE, plan) for plan in choices.free([key])])]


def obstacles(agenda: Agenda, wanted: Sequence[Use]) -> Iterator[tuple[Use, Use]]:
    """Each of the `wanted` uses with what would be in its way, were they all to take the place of the present ones."""
    leaving = {(use.key, use.date) for use in wanted}
    agenda.read_ahead(use.date for use in wanted)
    for index, use in enumerate(wanted):
        if use.room is None:
            continue
        times, floor = (use.start, use.end, use.held_until), agenda.rooms.sharing(use.room)
        present = agenda.in_the_way(use.room, use.date, *times)
        others = [one for one in present if one.kind is not Kind.CLASS or (one.key, one.date) not in leaving]
        others += [
            one for one in wanted[:index] if one.date == use.date and one.room in floor and one.is_in_the_way(*times)
        ]
        yield from ((use, other) for other in others if not is_usual_gap(use, other))


def is_usual_gap(use: Use, other: Use) -> bool:
    """A short turnover between two classes in their own rooms was accepted with the weekly timetable."""
    is_weekly = all(one.kind is Kind.CLASS and not one.is_moved for one in (use, other))
    return is_weekly and (use.start >= other.end or other.start >= use.end)


class Choices:
    """The rooms for these uses: a meeting, or several of one class, on some dates."""

    def __init__(self, agenda: Agenda, uses: list[Use]) -> None:
        self.agenda, self.uses, self.timetable = agenda, uses, judged(agenda)
        snapshot = self.timetable.snapshot
        self._rooms = [
            key
            for room in rooms_in_order(snapshot.problem)
            if (key := snapshot.room_keys[room]) in agenda.rooms.current
        ]

    def objections(self, plan: Plan) -> list[Violation]:
        snapshot = self.timetable.snapshot
        pairs = ((snapshot.meeting_at[meeting], snapshot.room_at[room]) for meeting, room in plan.items())
        return [one for meeting, room in pairs for one in objections_to(self.timetable, meeting, room)]

    def placed(self, plan: Plan, others: Sequence[Use] = ()) -> list[Use]:
        rooms = self.agenda.rooms.current
        return [replace(use, room=plan[use.key], place=rooms[plan[use.key]].id) for use in (*self.uses, *others)]

    def free(self, meeting_keys: Sequence[int]) -> Iterator[Plan]:
        for plan in (dict.fromkeys(meeting_keys, room) for room in self._rooms):
            if not self.objections(plan) and not any(obstacles(self.agenda, self.placed(plan))):
                yield plan

    def swaps(self, span: Span) -> Iterator[Plan]:
        """With the one meeting that is in the way, if it is in that room on all of its dates. Pinned ones stay."""
        places, snapshot = {(use.key, use.room) for use in self.uses}, self.timetable.snapshot
        key, here = places.pop()
        if places or here not in self.agenda.rooms.current:
            return
        for room in self._rooms:
            if room == here or self.objections({key: room}):
                continue
            found = {(one.kind, one.key) for _use, one in obstacles(self.agenda, self.placed({key: room}))}
            if [kind for kind, _key in found] != [Kind.CLASS]:
                continue
            other = found.pop()[1]
            plan, theirs = {key: room, other: here}, to_move(held_in(self.agenda, other, span))
            if (
                all(use.room == room for use in theirs)
                and not snapshot.problem.meetings[snapshot.meeting_at[other]].pinned_room
                and not self.objections(plan)
                and not any(obstacles(self.agenda, self.placed(plan, theirs)))
            ):
                yield plan

    def ranked(self, plans: list[tuple[Way, Plan]]) -> list[tuple[Plan, Suggestion]]:
        """By what each would add to the cost of the usual week. Of equals, one in the usual building comes first."""
        timetable, snapshot, rooms = self.timetable, self.timetable.snapshot, self.agenda.rooms.all
        effects = Effects(timetable.problem, timetable.assignment, timetable.weights)
        buildings = {rooms[use.usual_room].building for use in self.uses if use.usual_room}
        found = []
        for way, plan in plans:
            moves = {snapshot.meeting_at[meeting]: snapshot.room_at[room] for meeting, room in plan.items()}
            terms = effects.of(moves)
            found.append(
                (plan, Suggestion(way, moves, terms, weighted(terms, timetable.weights), *effects.on_wishes(moves)))
            )
        return sorted(
            found,
            key=lambda one: (one[1].cost, len(one[0]), rooms[next(iter(one[0].values()))].building not in buildings),
        )

    def verdict(self, room: int) -> Verdict:
        plan = dict.fromkeys((use.key for use in self.uses), room)
        unfit, taken = self.objections(plan), next(obstacles(self.agenda, self.placed(plan)), None)
        reasons = list(dict.fromkeys(explain(self.timetable.problem, one) for one in unfit))
        if taken:
            reasons.append(why_in_the_way(taken[1], taken[0].start, taken[0].end))
        waivable = bool(unfit) and not taken and all(one.rule in WAIVABLE for one in unfit)
        return Verdict(
            room, self.agenda.rooms.current[room], all(use.room == room for use in self.uses), reasons, waivable
        )

    def verdicts(self) -> list[Verdict]:
        return [self.verdict(room) for room in self._rooms]

    def options(self, span: Span) -> list[Option]:
        """Cheapest first. Each one's `rooms` goes straight to `changes.move`."""
        keys = list(dict.fromkeys(use.key for use in self.uses))
        if not keys:
            return []
        way = Way.FREE if len(keys) == 1 else Way.WHOLE_CLASS
        plans = [(way, plan) for plan in self.free(keys) if any(use.room != plan[use.key] for use in self.uses)]
        plans += [(Way.SWAP, plan) for plan in self.swaps(span)]
        suggestions = [suggestion for _plan, suggestion in self.ranked(plans)]
        return worded(self.timetable, self.timetable.snapshot.meeting_at[keys[0]], suggestions)


def choices_for(agenda: Agenda, meeting_keys: Sequence[int], span: Span) -> Choices:
    """Those of the meetings that are held elsewhere stay there."""
    meetings = agenda.timetable.problem.meetings
    uses = to_change(agenda, meeting_keys, span)
    return Choices(
        agenda, to_move([use for use in uses if use.meeting is not None and not meetings[use.meeting].elsewhere])
    )
