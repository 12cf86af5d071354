"""Reading an allocation file back, perhaps after its term has changed."""

from functools import lru_cache
from itertools import chain

from allocation.formats.errors import BadInput, Issue, Unreadable, quoted, some
from allocation.formats.sheets import values
from allocation.formats.sheets.files.containers import read_grids
from allocation.formats.sheets.files.grid import Budget, Grid, Row, Source
from allocation.formats.sheets.languages.words import fold
from allocation.formats.sheets.spellings import Codes
from allocation.formats.sheets.times.schedule import Habits, read_schedule
from solvers.problem import NO_ROOM, Problem
from solvers.text import gettext as _

_REQUIRED = ("class", "meeting", "room")


def read_allocation(
    data: bytes, problem: Problem, filename: str = "", *, notes: list[Issue] | None = None
) -> tuple[int, ...]:
    """A room or NO_ROOM for each meeting. Classes, meetings and rooms that have gone are named in `notes`."""
    notes = [] if notes is None else notes
    grid, header_row = _find_header(read_grids(Source(filename, data), Budget(), notes), filename)
    reader = _Reader(problem, [fold(name) for name in grid.rows[header_row - 1]])
    errors = []
    for number, row in enumerate(grid.rows[header_row:], header_row + 1):
        try:
            reader.add(row)
        except Unreadable as error:
            errors.append(Issue(str(error), filename, grid.sheet, number, "meeting"))
    reader.settle()
    if not errors and problem.meetings and not reader.placed:
        errors.append(Issue(_("none of its meetings is in this term. Give an allocation of this term."), filename))
    if errors:
        raise BadInput(errors)
    for kind, message in (
        ("classes", _("these classes are no longer in the term: %(names)s.")),
        ("meetings", _("these meetings are no longer in the term: %(names)s.")),
        ("rooms", _("these rooms are no longer in the term, so their meetings need new ones: %(names)s.")),
    ):
        if reader.gone[kind]:
            notes.append(Issue(message % {"names": some(reader.gone[kind])}, filename))
    return reader.assignment()


def _find_header(grids: list[Grid], filename: str) -> tuple[Grid, int]:
    for grid in grids:
        for number, row in enumerate(grid.rows[:60], 1):
            if set(_REQUIRED) <= set(map(fold, row)):
                return grid, number
    raise BadInput(Issue(_('an allocation needs the columns "class", "meeting" and "room".'), filename))


class _Reader:
    def __init__(self, problem: Problem, header: list[str]) -> None:
        self.problem, self.header = problem, header
        self.classes, self.rooms = Codes(problem.class_index), Codes(problem.room_index)
        self.seen: dict[tuple[str, int], str] = {}
        self.placed: dict[int, int] = {}
        self.at_other_times: list[tuple[int, int, str]] = []
        self.gone: dict[str, dict[str, None]] = {"classes": {}, "meetings": {}, "rooms": {}}

    def add(self, row: Row) -> None:
        cells = dict(zip(self.header, row, strict=False))
        name, number, room = cells.get("class", ""), cells.get("meeting", ""), cells.get("room", "")
        if not number or fold(number) == "meeting":
            return
        position = values.count(number) or 0
        if self.seen.setdefault((name, position), room) != room:
            message = _("meeting %(number)s of %(class)s is listed twice, in different rooms. Keep one row.")
            raise Unreadable(message % {"number": position, "class": quoted(name)})
        if (code := self.classes.same(name)) is None:
            self.gone["classes"][quoted(name)] = None
            return
        found = self.rooms.same(room) if room else None
        if room and found is None:
            self.gone["rooms"][quoted(room)] = None
        index = NO_ROOM if found is None else self.problem.room_index[found]
        own = self.problem.meetings_of[self.problem.class_index[code]]
        numbered = list(own[position - 1 : position]) if position else []
        # Numbers shift when a class gains or loses a meeting, so the time is the surer guide.
        time = " ".join(cells.get(key, "") for key in ("day", "start", "end"))
        free = (meeting for meeting in chain(numbered, own) if meeting not in self.placed)
        same_time = next((meeting for meeting in free if self._is_at(meeting, time)), None) if time.strip() else None
        label = f"{quoted(name)} {position}"
        if same_time is not None:
            self.placed[same_time] = index
        elif not numbered:
            self.gone["meetings"][label] = None
        elif time.strip():
            self.at_other_times.append((numbered[0], index, label))
        else:
            self.placed[numbered[0]] = index

    def _is_at(self, meeting: int, written: str) -> bool:
        time = self.problem.meetings[meeting].time
        return (time.day, time.start, time.end) in _times(written)

    def assignment(self) -> tuple[int, ...]:
        return tuple(self.placed.get(meeting, NO_ROOM) for meeting in range(len(self.problem.meetings)))

    def settle(self) -> None:
        """A meeting whose time has changed keeps its room, unless another row has claimed its number."""
        for meeting, room, label in self.at_other_times:
            if meeting in self.placed:
                self.gone["meetings"][label] = None
            else:
                self.placed[meeting] = room


class _AsWritten(Habits):
    def is_afternoon(self) -> bool:
        return False


@lru_cache(maxsize=5000)
def _times(written: str) -> list[tuple[int, int, int]]:
    try:
        return [(day, *part.time) for part in read_schedule(written, _AsWritten()) if part.time for day in part.days]
    except Unreadable:
        return []
