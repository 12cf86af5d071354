"""Where things go on a grid. Meetings are drawn at their true times; slots are only the backdrop."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

from allocation.domain.data.date_wording import when_in_brief, when_in_full
from allocation.domain.timetables.timetable import Timetable
from allocation.formats.calendar import Holiday
from solvers.clock_face import span_shown
from solvers.policy.wording import sentence
from solvers.problem import Class, Room
from solvers.rules import explain, shortcomings
from solvers.times import DAYS, MINUTES_PER_DAY, PAPER_SLOTS, WeeklyTime

MOST_LANES = 60
_LANES_IN_A_COLUMN = 2
_SHORTEST_BOARD = 6 * 60


@dataclass(frozen=True)
class NamedRule:
    key: int
    sentence: str
    habit: str


class Card:
    """What is shown of a meeting. `place` is its room's name, or where it is held `elsewhere`, or empty."""

    def __init__(self, timetable: Timetable, meeting: int) -> None:
        problem, wanted = timetable.problem, timetable.problem.meetings[meeting]
        self._timetable = timetable
        self.index, self.key = meeting, timetable.snapshot.meeting_keys[meeting]
        self.klass: Class = problem.owner(meeting)
        self.class_key = timetable.snapshot.class_keys[problem.class_of[meeting]]
        self.code = self.klass.codes
        self.room: Room | None = timetable.room_of(meeting)
        self.elsewhere, self.needs_room = wanted.elsewhere, problem.needs_room(meeting)
        self.place = self.room.id if self.room else wanted.elsewhere
        self.room_key = timetable.snapshot.room_key(timetable.assignment[meeting])
        self.time, self.needs, self.pinned = wanted.time, sorted(wanted.needs), wanted.pinned_room
        self.hours = span_shown(self.time.start, self.time.end)
        self.weeks = when_in_brief(self.time, timetable.snapshot.record.calendar)
        self.fill = round(100 * self.klass.enrolled / max(self.room.capacity, 1)) if self.room else 0
        self.is_new = meeting in timetable.new
        is_needed = wanted.exception and self.room and shortcomings(problem, meeting, timetable.assignment[meeting])
        self.exception = wanted.exception if is_needed or not self.room else ""

    @property
    def falls_on(self) -> list[date] | None:
        return None if self.time.weeks is None else self._timetable.snapshot.record.calendar.days_of(self.time)

    @property
    def dates(self) -> str:
        return when_in_full(self.time, self._timetable.snapshot.record.calendar)

    @cached_property
    def problems(self) -> list[str]:
        return [explain(self._timetable.problem, violation) for violation in self._timetable.broken.get(self.index, ())]

    @property
    def unmet_wishes(self) -> list[NamedRule]:
        rules, keys = self._timetable.problem.rules, self._timetable.snapshot.rule_keys
        unmet = sorted(self._timetable.unmet_by_meeting.get(self.index, ()), key=lambda rule: rules[rule].habit)
        return [NamedRule(keys[rule], sentence(rules[rule]), rules[rule].habit) for rule in unmet]

    @property
    def day_code(self) -> str:
        return DAYS[self.time.day]


@dataclass
class Block:
    """A meeting; or, with `elsewhere`, one that takes this room's floor from another; or, with no card, a closure."""

    time: WeeklyTime
    card: Card | None = None
    elsewhere: bool = False
    lane: int = 0
    lanes: int = 1


@dataclass(frozen=True)
class Frame:
    """The days and minutes that a grid spans."""

    days: list[int]
    slots: list[tuple[int, int]]
    first: int
    last: int

    @property
    def hours(self) -> range:
        return range(-(-self.first // 60) * 60, self.last - 20, 60)


def frame_of(timetable: Timetable, meetings: Iterable[int]) -> Frame:
    """The term's slot grid, widened to hold these meetings."""
    grid = timetable.snapshot.record.grid
    days, slots = (grid.days or range(5), grid.slots) if grid else (range(5), PAPER_SLOTS)
    times = {timetable.problem.meetings[meeting].time for meeting in meetings}
    spans = [*slots, *((time.start, time.end) for time in times)] or [(8 * 60, 18 * 60)]
    shown = sorted({*days, *(time.day for time in times)})
    return Frame(shown, list(slots), min(start for start, _ in spans), max(end for _, end in spans))


def fitted_to(frame: Frame, spans: Iterable[tuple[int, int]]) -> Frame:
    """The whole hours that hold these starts and ends. Without any, the frame stays as it is."""
    if not (held := set(spans)):
        return frame
    first, last = min(start for start, _ in held) // 60 * 60, -(-max(end for _, end in held) // 60) * 60
    last = min(max(last, first + _SHORTEST_BOARD), MINUTES_PER_DAY)
    return replace(frame, first=min(first, last - _SHORTEST_BOARD), last=last)


def spans_taught(timetable: Timetable, day: int | None = None) -> set[tuple[int, int]]:
    """Of the meetings that need a room, on one day or on all."""
    times = (timetable.problem.meetings[meeting].time for meeting in timetable.problem.to_place)
    return {(time.start, time.end) for time in times if day in (None, time.day)}


class RoomBlocks:
    """Everything that takes up each room, on all days or on one."""

    def __init__(self, timetable: Timetable, day: int | None = None) -> None:
        self._timetable, self._day = timetable, day
        self._meetings: dict[int, list[int]] = defaultdict(list)
        for meeting in timetable.placed:
            if day in (None, timetable.problem.meetings[meeting].time.day):
                self._meetings[timetable.assignment[meeting]].append(meeting)

    def count(self, room: int) -> int:
        return len(self._meetings[room])

    def of(self, room: int) -> list[Block]:
        problem = self._timetable.problem
        blocks = [
            Block(problem.meetings[meeting].time, Card(self._timetable, meeting), elsewhere=other != room)
            for other in problem.sharing[room]
            for meeting in self._meetings[other]
        ]
        return blocks + [
            Block(time)
            for time in dict.fromkeys(problem.closed_times[room])
            if self._day in (None, time.day) and time.weeks != frozenset()
        ]

    def week_of_room(self, room: int) -> "Week":
        return week_of(self._timetable, self.of(room))


def meeting_blocks(timetable: Timetable, meetings: Iterable[int]) -> list[Block]:
    cards = (Card(timetable, meeting) for meeting in meetings)
    return [Block(card.time, card) for card in cards if card.klass.enrolled]


@dataclass(frozen=True)
class RealDay:
    date: date
    holiday: Holiday | None


@dataclass(frozen=True)
class Week:
    frame: Frame
    days: list[tuple[int | RealDay, list[Block]]]

    @property
    def is_crowded(self) -> bool:
        """Too much at once to stand side by side in a day's column. It is then drawn with a row for each day."""
        return any(lanes_of(blocks) > _LANES_IN_A_COLUMN for _day, blocks in self.days)


def lanes_of(blocks: list[Block]) -> int:
    return max((block.lanes for block in blocks), default=1)


def week_of(timetable: Timetable, blocks: list[Block]) -> Week:
    frame = frame_of(timetable, (block.card.index for block in blocks if block.card))
    return Week(frame, [(day, in_lanes([one for one in blocks if one.time.day == day], frame)) for day in frame.days])


def in_lanes(blocks: Iterable[Block], frame: Frame) -> list[Block]:
    """One day's blocks in time order, set side by side where their hours overlap, as in alternate weeks."""
    shown = [block for block in blocks if block.time.end > frame.first and block.time.start < frame.last]
    shown.sort(key=lambda block: (block.time.start, block.time.end, min(block.time.weeks or [0])))
    cluster: list[Block] = []
    lane_ends: list[int] = []
    for block in shown:
        if block.time.start >= max(lane_ends, default=0):
            cluster, lane_ends = [], []
        lane = next((lane for lane, end in enumerate(lane_ends) if end <= block.time.start), len(lane_ends))
        lane_ends[lane : lane + 1] = [block.time.end]
        block.lane = min(lane, MOST_LANES - 1)
        cluster.append(block)
        for member in cluster:
            member.lanes = min(len(lane_ends), MOST_LANES)
    return shown
