"""Where in the files each meeting was read."""

from dataclasses import dataclass

from allocation.formats.sheets.rows.entries import Entry
from solvers.times import WeeklyTime


@dataclass(frozen=True, slots=True)
class Origin:
    """`entry` has the row and the columns that give `time`, which may be only some of the meeting's weeks.

    The meeting is the class's at `position`, as it was before any joining, and meets at `whole_time`.
    """

    code: str
    entry: Entry
    time: WeeklyTime
    position: int
    whole_time: WeeklyTime
