"""The rows or the columns of a block, each with the days, hours and name that its labels give it."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import groupby, pairwise

from allocation.formats.errors import Unreadable, quoted
from allocation.formats.sheets.grids.finding import filled, is_shift_slot, mostly
from allocation.formats.sheets.grids.labels import Label, days_by_initials, is_break, read_label
from allocation.formats.sheets.grids.names import ROLE_OF_CONCEPT, Name, read_name
from allocation.formats.sheets.languages.locales import WORD
from allocation.formats.sheets.languages.vocabulary import meaning
from allocation.formats.sheets.languages.words import plain
from allocation.formats.sheets.times.alphabets import reading
from allocation.formats.sheets.times.clocks import NOON, Clock, time_range
from allocation.formats.sheets.times.days import ALPHABETS, LETTER_M
from allocation.formats.sheets.times.schedule import Habits, read_schedule
from allocation.formats.sheets.values import is_number
from solvers.text import gettext as _
from solvers.times import MINUTES_PER_DAY

_FIRST_HOUR = 7 * 60
_SEATS = ("capacity", "room_capacity")


@dataclass(frozen=True, slots=True, order=True)
class Hours:
    """With SIGAA's `slots`, the minutes are the usual ones, and serve only to put them in order."""

    start: int
    end: int
    slots: str = ""


@dataclass(slots=True)
class Line:
    """Neighbouring rows or columns under the same labels. `fault` is a label that should give a time and does not."""

    indexes: list[int]
    days: tuple[int, ...] = ()
    clocks: tuple[Clock, ...] = ()
    hours: Hours | None = None
    name: Name = Name()  # noqa: RUF009  It is frozen.
    is_break: bool = False
    dated: bool = False
    fault: str = ""


def read_axis(indexes: list[int], levels: list[tuple[str, list[str]]], is_afternoon: Callable[[], bool]) -> list[Line]:
    """Each level has a caption, and a cell for each index. An empty cell goes on from the one before it."""
    lines = [Line([index]) for index in indexes]
    labelled = [(caption, cells, _labels(cells)) for caption, cells in levels]
    if not any(label.has_hours for _caption, _cells, labels in labelled for label in labels or ()):
        labelled = [(caption, cells, labels or _plain_hours(cells)) for caption, cells, labels in labelled]
    for _caption, cells, labels in labelled:
        if labels:
            _add_times(lines, cells, labels)
    for caption, cells, labels in labelled:
        if not labels:
            _add_names(lines, caption, cells)
    joined: list[Line] = []
    for line in lines:
        if joined and replace(joined[-1], indexes=line.indexes) == line:
            joined[-1].indexes += line.indexes
        else:
            joined.append(line)
    for _key, run in groupby(joined, lambda line: (line.days, line.name)):
        _settle_hours([line for line in run if line.clocks], is_afternoon)
    return joined


def _labels(cells: list[str]) -> list[Label] | None:
    """None for a level that is not of times."""
    if initials := days_by_initials(cells):
        return [Label((initials[at],)) if at in initials else Label() for at in range(len(cells))]
    given = [cell for cell in filled(cells) if not is_break(cell) or read_label(cell)]
    labels = [label for label in map(read_label, given) if label]
    if 2 * len(labels) <= len(given) or (labels[0].bare and labels[0].clocks[0].minutes < _FIRST_HOUR):
        return None
    if len({cell.casefold() for cell in given if len(cell) == 1}) > len({read_label(c) for c in given if len(c) == 1}):
        raise Unreadable(_("its days are letters that could mean several days. Write their names."))
    return _in_one_alphabet(cells, _as_ranges(cells, list(map(read_label, cells))))


def _as_ranges(cells: list[str], labels: list[Label]) -> list[Label]:
    """Among ranges, one time with more figures beside it is a mistyped range, and no start."""
    if 2 * sum(len(label.clocks) == 2 for label in labels) <= len(filled(cells)):
        return labels
    return [Label() if len(one.clocks) == 1 and any(map(str.isdigit, one.rest)) else one for one in labels]


def _in_one_alphabet(cells: list[str], labels: list[Label]) -> list[Label]:
    """Alone, "Di" and "Do" could be Sunday. The alphabet in which most days follow one another is meant."""
    words = {
        at: WORD.findall(plain(cells[at]))[:1]
        for at, label in enumerate(labels)
        if len(label.days) == 1 and not label.slots
    }
    readings = [{at: labels[at].days[0] for at in words}]
    for alphabet in ALPHABETS:
        read = {at: reading(alphabet, word[0]) if word else None for at, word in words.items()}
        days = {at: own[0] for at, own in read.items() if own and len(own) == 1 and own[0] != LETTER_M}
        readings += [days] if len(days) == len(words) else []
    best = max(readings, key=lambda days: sum((day + 1) % 7 == later for day, later in pairwise(days.values())))
    return [replace(label, days=(best[at],)) if at in best else label for at, label in enumerate(labels)]


def _plain_hours(cells: list[str]) -> list[Label] | None:
    """Hours written as 8, 9, 10 or M1, M2 count only where nothing else gives any."""
    given = filled(cells)
    if mostly(is_shift_slot, given):
        return [Label(slots=cell.lower() if is_shift_slot(cell) else "") for cell in cells]
    if len(given) > 1 and all(re.fullmatch("[01]?[0-9]|2[0-3]", cell) for cell in given) and int(given[0]) in (7, 8, 9):
        return [Label(clocks=(Clock(int(cell) * 60, "", False),)) if cell else Label() for cell in cells]
    return None


def _add_times(lines: list[Line], cells: list[str], labels: list[Label]) -> None:
    text, label = "", Label()
    for line, cell, own in zip(lines, cells, labels, strict=True):
        if cell:
            text, label = cell, own
        line.days, line.dated = label.days or line.days, label.dated or line.dated
        # Two levels of single times are the starts and the ends.
        line.clocks = (
            line.clocks + label.clocks if len(line.clocks) == len(label.clocks) == 1 else label.clocks or line.clocks
        )
        if label.slots:
            parts = read_schedule(f"2{label.slots}", Habits())
            times = [minute for part in parts for minute in part.time or ()]
            line.hours = Hours(min(times), max(times), label.slots)
        if is_break(text):
            line.is_break = True
        elif text and not label:
            line.fault = text


def _add_names(lines: list[Line], caption: str, cells: list[str]) -> None:
    concept = meaning(caption).concept
    spread, text = [], ""
    for line, cell in zip(lines, cells, strict=True):
        line.is_break |= is_break(cell)
        text = cell if cell and not is_break(cell) else text
        spread.append(text)
    if concept in _SEATS or (any(line.name.text for line in lines) and mostly(is_number, filled(cells))):
        for line, cell in zip(lines, cells, strict=True):
            line.name = replace(line.name, seats=cell)
        return
    times = [(line.clocks, line.hours) if line.clocks or line.hours else line.days for line in lines]
    # A level that follows from the time, as the periods' numbers and the shifts do, tells no rooms or groups apart.
    follows = any(times) and len(set(zip(times, spread, strict=True))) == len(set(times))
    if follows and concept not in ROLE_OF_CONCEPT and not all(read_name(cell).role for cell in filled(cells)):
        return
    for line, text in zip(lines, spread, strict=True):
        name = read_name(text)
        name = replace(name, role=ROLE_OF_CONCEPT.get(concept, name.role), text=name.text or text)
        if line.name.text and name.text:
            name = replace(name, text=f"{line.name.text} {name.text}", role=name.role or line.name.role)
        line.name = replace(name, seats=name.seats or line.name.seats) if text else line.name


def _settle_hours(lines: list[Line], is_afternoon: Callable[[], bool]) -> None:
    """The hours of one day go forwards, which tells 1:00 in the afternoon from 1:00 at night."""
    starts: list[int] = []
    for line in lines:
        first = line.clocks[0]
        start = first.minutes % NOON + NOON * (first.half == "p") if first.half else first.minutes
        if len(line.clocks) == 2 and any(clock.half for clock in line.clocks):
            start = time_range(*line.clocks, lambda: True)[0]
        elif not first.half and not first.padded and start < NOON:
            if starts:
                start += NOON * (start < starts[-1] < start + NOON <= starts[-1] + 4 * 60)
            elif start < _FIRST_HOUR and all(one.clocks[0].minutes < NOON for one in lines) and is_afternoon():
                start += NOON
        if starts and start < starts[-1]:
            raise Unreadable(_("its hours start again with no new day, room or title. Give each part its own."))
        starts.append(start)
    steps = [later - start for start, later in pairwise(starts) if later > start]
    usual = min(Counter(steps).items(), key=lambda step: (-step[1], step[0]))[0] if steps else 0
    for line, start in zip(lines, starts, strict=True):
        if len(line.clocks) == 2:
            last = line.clocks[1]
            end = last.minutes % NOON + NOON * (last.half == "p") if last.half else last.minutes
            end = (end + NOON * (end <= start and not last.half and 0 < end < NOON)) or MINUTES_PER_DAY
            if not start < end <= min(start + NOON - 120, MINUTES_PER_DAY):
                line.fault = "-".join(f"{one.minutes // 60}:{one.minutes % 60:02}" for one in line.clocks)
                continue
        elif usual:
            step = next((later - start for later in starts if later > start), usual)
            # A much longer step holds a break that is not drawn.
            end = min(start + (step if step <= 1.5 * usual else usual), MINUTES_PER_DAY)
        else:
            raise Unreadable(
                _("it does not say when its classes end. Write its hours as in %(example)s.")
                % {"example": quoted("8:00-9:40")}
            )
        line.hours = Hours(start, end)
