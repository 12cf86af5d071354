"""What a state holds, in the words of the pages: each room, class and so on, with its facts by label."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.utils.text import capfirst
from django.utils.translation import gettext as _

from allocation import models
from allocation.domain.calendar.days_off import closure_in_words, holiday_in_words
from allocation.domain.data.date_wording import as_given
from allocation.domain.names import natural
from allocation.domain.reporting.targets import Targets
from allocation.domain.restoring.state import State
from allocation.domain.restoring.tables import kept_fields
from allocation.formats.calendar import Holiday
from allocation.formats.closures import RoomClosure
from allocation.models.times import weekly_time
from solvers.clock_face import span_shown
from solvers.cost import tidy
from solvers.times import day_name

Values = dict[str, Any]
_TIME = ("day", "start", "end", "weeks", "dates")
_PIN = ("pinned_room", "exception")


@dataclass(frozen=True)
class Item:
    """A fact that is empty is "" and reads as "none"."""

    name: str
    facts: dict[str, str]


class Contents:
    """Every column with a label of its own is a fact, so a new one shows without a change here."""

    def __init__(self, state: State) -> None:
        self.state = state
        self._rows: dict[Any, dict[int, Values]] = {}

    def rows(self, model: Any) -> dict[int, Values]:
        if model not in self._rows:
            names = [field.name for field in kept_fields(model)]
            self._rows[model] = {row[0]: dict(zip(names, row, strict=True)) for row in self.state[model]}
        return self._rows[model]

    def name(self, model: Any, key: int | None) -> str:
        row = self.rows(model).get(key or 0, {})
        return row.get("code") or row.get("name", "")

    def items(self, model: Any, leaving: tuple[str, ...] = ("code",)) -> dict[int, Item]:
        fields = [field for field in kept_fields(model)[1:] if _has_label(field) and field.name not in leaving]
        labels = [str(capfirst(field.verbose_name)) for field in fields]
        lists = {str(capfirst(field.verbose_name)): self._linked(field) for field in model._meta.many_to_many}
        return {
            key: Item(
                self.name(model, key),
                {label: self._shown(field, row[field.name]) for label, field in zip(labels, fields, strict=True)}
                | {label: _listed(names[key]) for label, names in lists.items()},
            )
            for key, row in self.rows(model).items()
        }

    def named(self, model: Any) -> dict[int, Item]:
        return self.items(model, leaving=("name",))

    def settings(self) -> dict[int, Item]:
        items = self.items(models.Term, leaving=("name", "days", "slots", "holidays"))
        for key, row in self.rows(models.Term).items():
            items[key].facts[_("Days")] = ", ".join(day_name(day) for day in row["days"])
            items[key].facts[_("Slots")] = ", ".join(span_shown(start, end) for start, end in row["slots"])
            items[key].facts.update(Targets.of(row["report_targets"]).facts())
        return items

    def holidays(self) -> dict[Holiday, Item]:
        held = (Holiday.from_json(one) for row in self.rows(models.Term).values() for one in row["holidays"])
        return {holiday: Item(holiday_in_words(holiday), {}) for holiday in held}

    def closures(self) -> dict[int, Item]:
        found = {}
        for key, row in self.rows(models.DatedClosure).items():
            room = self.name(models.Room, row["room"])
            closure = RoomClosure(room, row["first"], row["last"], row["start"], row["end"], row["reason"])
            found[key] = Item(room, {_("Closed"): closure_in_words(closure)})
        return found

    def rooms(self) -> dict[int, Item]:
        closed = defaultdict(list)
        for row in self.rows(models.Closure).values():
            closed[row["room"]].append(_when(row))
        return _with(self.items(models.Room), _("Unavailable"), closed)

    def profiles(self) -> dict[int, Item]:
        penalties = defaultdict(list)
        for row in self.rows(models.RoomPreference).values():
            penalties[row["profile"]].append(f"{self.name(models.Room, row['room'])} ({tidy(row['penalty'])})")
        return _with(self.named(models.Profile), _("Room penalties"), penalties)

    def classes(self) -> dict[int, Item]:
        rows = self.rows(models.CourseClass)
        leads = {key: [self.name(models.CourseClass, row["joined_to"])] for key, row in rows.items()}
        return _with(self.items(models.CourseClass), _("Joined to"), leads)

    @cached_property
    def meetings(self) -> dict[int, dict[int, Item]]:
        """By the key of their class. A meeting's name is its time."""
        found: dict[int, dict[int, Item]] = defaultdict(dict)
        rows = self.rows(models.Meeting)
        for key, item in self.items(models.Meeting, leaving=_TIME + _PIN).items():
            found[rows[key]["course_class"]][key] = Item(_when(rows[key]), item.facts)
        return found

    def meeting_name(self, key: int) -> str:
        row = self.rows(models.Meeting)[key]
        return f"{self.name(models.CourseClass, row['course_class'])}, {_when(row)}"

    def pins(self) -> dict[int, Item]:
        return {
            key: self._pin(self.meeting_name(key), row["pinned_room"], row["exception"])
            for key, row in self.rows(models.Meeting).items()
            if row["pinned_room"]
        }

    def own_pins(self, other: "Contents") -> dict[int, Item]:
        """Of the copies that are in both. Any other comes or goes whole."""
        found = {}
        for key, row in self.rows(models.OwnPin).items():
            if row["allocation"] not in other.rows(models.Allocation):
                continue
            name = f"{self.meeting_name(row['meeting'])} ({self.name(models.Allocation, row['allocation'])})"
            found[key] = self._pin(name, row["room"], row["exception"])
        return found

    def _pin(self, name: str, room: int | None, exception: str) -> Item:
        return Item(name, {_("Pinned room"): self.name(models.Room, room), _("Exception"): exception})

    def by_allocation(self, model: Any) -> dict[int, list[Values]]:
        found = defaultdict(list)
        for row in self.rows(model).values():
            found[row["allocation"]].append(row)
        return found

    def _linked(self, field: Any) -> dict[int, list[str]]:
        found, owner, target = defaultdict(list), field.m2m_field_name(), field.m2m_reverse_field_name()
        for row in self.rows(field.remote_field.through).values():
            found[row[owner]].append(self.name(field.related_model, row[target]))
        return found

    def _shown(self, field: Any, value: Any) -> str:
        if field.is_relation:
            return self.name(field.related_model, value) if field.related_model in self.state else ""
        if isinstance(value, bool):
            return _("yes") if value else _("no")
        if field.choices:
            return str(dict(field.flatchoices).get(value, value))
        return "" if value is None else str(tidy(value) if isinstance(value, float) else value)


def _has_label(field: Any) -> bool:
    """Django makes up a plain text for a field without one. Ours are lazy translations."""
    return not isinstance(field.verbose_name, str)


def _when(row: Values) -> str:
    return as_given(weekly_time(*(row[name] for name in _TIME)))


def _listed(names: list[str]) -> str:
    return ", ".join(sorted(names, key=natural))


def _with(items: dict[int, Item], label: str, names: dict[int, list[str]]) -> dict[int, Item]:
    for key, item in items.items():
        item.facts[label] = _listed(names[key])
    return items
