"""Clock times, durations, SIGAA codes and slot numbers."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from allocation.formats.errors import Unreadable, quoted
from allocation.formats.lazy_pattern import lazy_pattern
from allocation.formats.records import SlotGrid
from allocation.formats.sheets.languages.patterns import HALF_OF_DAY, any_of
from allocation.formats.sheets.languages.systems import SIGAA_SHIFTS
from allocation.formats.sheets.languages.words import AM, AM_PM_LETTERS, HOURS, MINUTES, fold, known, plain
from solvers.text import gettext as _
from solvers.times import MINUTES_PER_DAY, PAPER_SLOTS, WeeklyTime, clock

NOON = 12 * 60
PAPER_GRID = SlotGrid(tuple(range(5)), PAPER_SLOTS)
USUAL_SHIFTS = {
    **{f"m{slot + 1}": (420 + 60 * slot, 480 + 60 * slot) for slot in range(6)},
    **{f"t{slot + 1}": (780 + 60 * slot, 840 + 60 * slot) for slot in range(6)},
    **{f"n{slot + 1}": (1140 + 50 * slot, 1190 + 50 * slot) for slot in range(6)},
}

CLOCK = (
    r"(?:(?P<hour>\d\d?) ?[:h.] ?(?P<minute>\d\d)(?:(?::\d\d|\.00)(?:\.0+)?)?"
    r"|(?P<digits>\d{3,4})|(?P<bare>\d\d?))(?!\d)"
    rf"(?P<unit> ?{any_of(HOURS | MINUTES)}(?![a-z]))?"
    rf"(?: ?(?P<half>{HALF_OF_DAY})\b\.?|(?<=\d\d)(?P<letter>{any_of(AM_PM_LETTERS)})(?![a-z]| ?\d))?"
)
SHIFT_LETTER = any_of(SIGAA_SHIFTS)
SHIFT_CODE = rf"(?P<code_days>[1-7]{{1,7}})(?P<shifts>(?:{SHIFT_LETTER}[1-9]{{1,9}})+)(?![a-z\d])"
_SHIFT_SLOTS = lazy_pattern(rf"({SHIFT_LETTER})(\d+)")
_SHIFT_TIME = lazy_pattern(rf"({SHIFT_LETTER})([1-9])\W+(\d\d?)[:h]([0-5]\d)\W+(\d\d?)[:h]([0-5]\d)", re.ASCII)
_MINUTE_UNIT = any_of(MINUTES | {word[0] for word in MINUTES})
_HOURS_AND_MINUTES = lazy_pattern(rf"(\d\d?) ?(?::|h[a-z]*) ?(\d\d)(?::00| ?{_MINUTE_UNIT}[a-z]*)?", re.ASCII)
_AMOUNT_OF_TIME = lazy_pattern(
    r"(?P<number>\d{1,4}(?:[.,]\d{1,9})?(?:e[+-]0\d)?) ?"
    rf"(?:(?P<hours>{any_of(HOURS)})[a-z]*|(?P<minutes>{_MINUTE_UNIT})[a-z]*)?",
    re.ASCII,
)
_NOON_WORD = lazy_pattern(rf"(?:12(?::00)? ?)?{any_of(known(lambda language: language.noon))}|12:00 ?nn?\b")
_CLOCK_REMARK = lazy_pattern(rf"(?:(?<=\d)|(?<=\w )){any_of(known(lambda language: language.clock_remarks))}(?!\w)")
_PERIODS_AND_CLOCKS = lazy_pattern(
    r"第?(?<![\d:./-])\d\d?(?:[-~,] ?\d\d?){0,12}[^\x00-\x7f]{0,6} ?"
    r"[(\[](\d\d?:\d\d ?[-~\u2013\u301c] ?\d\d?:\d\d)[)\]]"
)
_COLON_BEFORE_HALF = lazy_pattern(rf"(?<=\d):(?={HALF_OF_DAY}\b)")
_WITH_COMMAS = lazy_pattern(r"(?<![\d,:.-])(\d\d?),([0-5][05]) ?- ?(\d\d?),([0-5][05])(?![\d:.-])")
_EARLIEST_MORNING = 7 * 60
_LONGEST_BREAK = 30


@dataclass(frozen=True, slots=True)
class Clock:
    """`half` is "a" or "p" when written. `padded` is a 24-hour habit: 06:30 rather than 6:30.

    A spreadsheet pads the 1:30 that someone typed, so the small hours, when nobody teaches, do not count as padded.
    """

    minutes: int
    half: str
    padded: bool


def with_noon(spelled: str) -> str:
    return _NOON_WORD.sub("12:00pm", spelled)


def without_periods(spelled: str) -> str:
    """Only the clock times of "1-2(09:00-10:50)" and of "10-12 c.t.", whose room is taken for the two hours."""
    spelled = _WITH_COMMAS.sub(r"\1:\2-\3:\4", spelled) if "," in spelled else spelled
    return _PERIODS_AND_CLOCKS.sub(r" \1 ", _CLOCK_REMARK.sub(" ", _COLON_BEFORE_HALF.sub(" ", spelled)))


def read_clock(match: re.Match[str]) -> Clock:
    if digits := match["digits"]:
        hour, minute = digits[:-2], digits[-2:]
    else:
        hour, minute = match["hour"] or match["bare"], match["minute"] or "0"
    minutes = int(hour) * 60 + int(minute)
    half = ""
    if written := match["half"] or match["letter"]:
        half = "a" if fold(written).replace(" ", "") in AM else "p"
    if int(minute) > 59 or minutes > MINUTES_PER_DAY or (half == "a" and int(hour) > 12):
        raise Unreadable(_("%(value)s is not a time of day.") % {"value": quoted(match[0])})
    return Clock(minutes, half, hour.startswith("0") and int(hour) >= 6)


def time_range(start: Clock, end: Clock, is_afternoon: Callable[[], bool]) -> tuple[int, int]:
    """Minutes from midnight. `is_afternoon` is asked about an early hour with no am or pm, such as 2:00."""
    first, last = _in_half(start.minutes, start.half), _in_half(end.minutes, end.half)
    if end.half and not start.half:
        if end.half == "p" and first + NOON < last:
            first += NOON
    elif start.half and not end.half:
        if last <= first and last < NOON:
            last += NOON
    elif not start.half:
        starts_early = 60 <= first < _EARLIEST_MORNING and not start.padded
        ends_early = 60 <= last < _EARLIEST_MORNING and not end.padded
        if starts_early and last < NOON and is_afternoon():
            first, last = first + NOON, last + NOON
        elif ends_early and _EARLIEST_MORNING <= first < last + NOON and is_afternoon():
            last += NOON
    last = last or MINUTES_PER_DAY
    if last <= first:
        message = _("it ends at %(end)s, which is not after its start at %(start)s.")
        raise Unreadable(message % {"start": clock(first), "end": clock(last)})
    return first, last


def _in_half(minutes: int, half: str) -> int:
    if not half:
        return minutes
    return minutes % NOON + (NOON if half == "p" else 0)


def read_duration(text: str) -> int:
    """Minutes. A bare number is hours up to 12, and minutes above."""
    minutes = 0
    if match := _HOURS_AND_MINUTES.fullmatch(plain(text)):
        minutes = int(match[1]) * 60 + int(match[2])
    elif match := _AMOUNT_OF_TIME.fullmatch(plain(text)):
        number = float(match["number"].replace(",", "."))
        in_hours = match["hours"] or (not match["minutes"] and number <= 12)
        minutes = round(number * 60 if in_hours else number)
    if not 0 < minutes <= MINUTES_PER_DAY:
        raise Unreadable(_('cannot read %(value)s as a duration. Write it as in "1:40".') % {"value": quoted(text)})
    return minutes


def shift_times(match: re.Match[str], shifts: dict[str, tuple[int, int]]) -> list[WeeklyTime]:
    """A SIGAA code such as 24T45: days counted from Sunday, then a shift and its slots."""
    times = []
    for letter, slots in _SHIFT_SLOTS.findall(match["shifts"]):
        for slot in slots:
            name = SIGAA_SHIFTS[letter] + slot
            if name not in shifts:
                message = _("the time of slot %(slot)s is not known. Give it among the times of the shifts' slots.")
                raise Unreadable(message % {"slot": name.upper()})
            times += [WeeklyTime((int(day) - 2) % 7, *shifts[name]) for day in match["code_days"]]
    return times


def write_shifts(shifts: dict[str, tuple[int, int]]) -> str:
    return ", ".join(f"{name.upper()} {clock(start)}-{clock(end)}" for name, (start, end) in shifts.items())


def read_shifts(text: str) -> dict[str, tuple[int, int]]:
    shifts = {}
    for letter, slot, start_hour, start_minute, end_hour, end_minute in _SHIFT_TIME.findall(plain(text)):
        start = int(start_hour) * 60 + int(start_minute)
        end = int(end_hour) * 60 + int(end_minute)
        shifts[SIGAA_SHIFTS[letter] + slot] = (start, end)
    sound = all(start < end <= MINUTES_PER_DAY for start, end in shifts.values())
    if not shifts or not sound or re.search(r"\w", _SHIFT_TIME.sub("", plain(text))):
        raise Unreadable(_('Write each slot with its start and end, as in "M1 07:00-07:50, M2 07:50-08:40".'))
    return shifts


def slot_times(numbers: Iterable[int], grid: SlotGrid, days: list[int]) -> list[WeeklyTime]:
    """Slots count through the week, as in the paper's Figure 1, or through each of `days` when those are given."""
    per_day = len(grid.slots)
    last = per_day if days else per_day * len(grid.days)
    times = []
    for number in numbers:
        if not 1 <= number <= last:
            raise Unreadable(
                _("there is no slot %(slot)s. Slots go from 1 to %(last)s.") % {"slot": number, "last": last}
            )
        day, slot = divmod(number - 1, per_day)
        times += [WeeklyTime(each, *grid.slots[slot]) for each in days or [grid.days[day]]]
    return joined_slots(times)


def joined_slots(slots: Iterable[WeeklyTime]) -> list[WeeklyTime]:
    """Slots that follow one another, with at most a short break between, are one meeting."""
    meetings: list[WeeklyTime] = []
    for slot in sorted(slots, key=lambda time: (time.day, time.start)):
        last = meetings[-1] if meetings else None
        if last and last.day == slot.day and slot.start - last.end <= _LONGEST_BREAK:
            meetings[-1] = WeeklyTime(slot.day, last.start, max(last.end, slot.end))
        else:
            meetings.append(slot)
    return meetings
