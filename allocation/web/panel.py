"""What stands beside the grid: the tray of meetings that need attention, and the selected meeting."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from django.utils.translation import gettext as _

from allocation.domain.calendar import change_list
from allocation.domain.calendar.agenda import Agenda
from allocation.domain.calendar.firm_advice import FirmAdvice
from allocation.domain.timetables import move_options
from allocation.domain.timetables.bearing import rules_bearing_on
from allocation.domain.timetables.grid import Card
from allocation.domain.timetables.timetable import Timetable
from allocation.domain.timetables.wishes import departments_of
from allocation.models import Term
from solvers.diagnosis.unplaced import explain_unplaced
from solvers.manual.moves import Way
from solvers.problem import Problem
from solvers.rules import Rule, Violation, explain

_TRAY_SIZE = 40
BEST_SHOWN = 6
_MOST_OF_A_WAY = 30


def written(option: move_options.Option) -> str:
    """As `MoveForm` reads it."""
    return ",".join(f"{meeting}:{room}" for meeting, room in option.rooms.items())


class TrayItem:
    """Meetings of one class that differ only in their days, with what is wrong on all of them."""

    def __init__(self, timetable: Timetable, meetings: list[int]) -> None:
        self.cards = [Card(timetable, meeting) for meeting in meetings]
        said = (_on_any_day(timetable.problem, one) for one in timetable.broken.get(meetings[0], ()))
        self.problems = list(dict.fromkeys(said))


def _on_any_day(problem: Problem, violation: Violation) -> str:
    if violation.rule is not Rule.DOUBLE_BOOKED or violation.other is None:
        return explain(problem, violation)
    facts = {"room": problem.rooms[violation.room].id, "other": problem.owner(violation.other).id}
    return _("%(room)s is taken by %(other)s.") % facts


def tray_context(timetable: Timetable) -> dict[str, Any]:
    unplaced, broken = (_alike(timetable, meetings) for meetings in (timetable.score.unplaced, timetable.broken))

    return {
        "unplaced": [TrayItem(timetable, group) for group in unplaced[:_TRAY_SIZE]],
        "broken": [TrayItem(timetable, group) for group in broken[:_TRAY_SIZE]],
        "more_unplaced": len(unplaced) > _TRAY_SIZE,
        "more_broken": len(broken) > _TRAY_SIZE,
    }


def _alike(timetable: Timetable, meetings: Iterable[int]) -> list[list[int]]:
    """A class's meetings stand together when only their days differ, and the same is wrong with each."""
    problem, groups = timetable.problem, defaultdict(list)
    for meeting in sorted(meetings):
        wanted, violations = problem.meetings[meeting], timetable.broken.get(meeting, ())
        faults = frozenset(
            (one.rule, one.room, None if one.other is None else problem.class_of[one.other]) for one in violations
        )
        hours = wanted.time.start, wanted.time.end, wanted.time.weeks
        groups[problem.class_of[meeting], hours, wanted.needs, faults, meeting in timetable.new].append(meeting)
    return [sorted(group, key=lambda one: problem.meetings[one].time.day) for group in groups.values()]


def _dated_changes(term: Term | None, meeting_key: int) -> list[change_list.Line]:
    if term and change_list.listed(term).filter(meeting_key=meeting_key, undone_at=None).exists():
        return change_list.lines_of(Agenda(term), meeting_key)
    return []


def panel_context(timetable: Timetable, meeting: int, term: Term | None = None) -> dict[str, Any]:
    problem, card = timetable.problem, Card(timetable, meeting)
    options, counts = [], dict.fromkeys(Way, 0)
    firm, ways = term and FirmAdvice(term, timetable), move_options.options(timetable, meeting)
    for option in firm.marked(ways) if firm else ways:
        counts[option.way] += 1
        # Every free room is listed, since the scheduler may have a particular one in mind.
        if option.way in (Way.FREE, Way.WHOLE_CLASS) or counts[option.way] <= _MOST_OF_A_WAY:
            options.append((option, written(option)))
    verdicts = move_options.verdicts(timetable, meeting) if card.needs_room else []
    unplaced = []
    if card.needs_room and not card.room:
        unplaced = firm.unplaced() if firm else explain_unplaced(problem, timetable.assignment)
    stuck = [one for one in unplaced if one.meeting == meeting]
    bearing = rules_bearing_on(timetable, meeting)
    return {
        "card": card,
        "can_change_dates": bool(term and card.klass.enrolled and term.publication_set.exists()),
        "lines": _dated_changes(term, card.key),
        "siblings": [
            Card(timetable, other) for other in problem.meetings_of[problem.class_of[meeting]] if other != meeting
        ],
        "departments": sorted(departments_of(card.klass) - {""}),
        "rules_not_met": [rule for rule in bearing if rule.needs_attention],
        "other_rules": [rule for rule in bearing if not rule.needs_attention],
        "stuck": stuck[0] if stuck else None,
        "best": options[:BEST_SHOWN],
        "rest": options[BEST_SHOWN:],
        "unfit": [verdict for verdict in verdicts if verdict.reasons and not verdict.is_current],
        "waivable": sorted(
            (one for one in verdicts if one.waivable), key=lambda one: (not one.is_current, -one.room.capacity)
        ),
    }
