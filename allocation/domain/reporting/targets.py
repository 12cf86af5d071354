"""What an office measures its term against."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from typing import Any

from django.contrib.auth.models import User
from django.utils.dates import WEEKDAYS_ABBR
from django.utils.translation import gettext as _

from allocation.domain.locking import locked, note
from allocation.models import DataChange, Term
from solvers.clock_face import span_shown


@dataclass(frozen=True, order=True)
class Pattern:
    """The same hours on some days of the week, 0 being Monday."""

    days: tuple[int, ...]
    start: int
    end: int

    @classmethod
    def of(cls, given: dict[str, Any]) -> "Pattern":
        return cls(tuple(sorted(set(given["days"]))), given["start"], given["end"])

    def __str__(self) -> str:
        return f"{days_in_brief(self.days)} {span_shown(self.start, self.end)}"


def days_in_brief(days: Iterable[int]) -> str:
    return " ".join(str(WEEKDAYS_ABBR[day]) for day in days)


def patterns_of(times: Iterable[tuple[int, int, int]]) -> list[Pattern]:
    """Days, starts and ends, with those that differ only in their day made one."""
    days = defaultdict(set)
    for day, start, end in times:
        days[start, end].add(day)
    return sorted(Pattern(tuple(sorted(some)), *hours) for hours, some in days.items())


@dataclass(frozen=True)
class Targets:
    """`hours` are a room's in a week, and `fill` is in per cent. Without `patterns`, see `class_times.standard_of`."""

    hours: float = 40
    fill: int = 60
    prime_time: Pattern = Pattern((0, 1, 2, 3, 4), 9 * 60, 15 * 60)
    patterns: tuple[Pattern, ...] = ()

    @classmethod
    def of(cls, given: dict[str, Any]) -> "Targets":
        """From a term's `report_targets`, or values of that shape. What is left out has its default."""
        found = dict(given)
        if "prime_time" in found:
            found["prime_time"] = Pattern.of(found["prime_time"])
        found["patterns"] = tuple(dict.fromkeys(map(Pattern.of, found.get("patterns", ()))))
        return cls(**found)

    def facts(self) -> dict[str, str]:
        """By label, for a restore point's preview."""
        return {
            _("Target hours a week"): f"{self.hours:g}",
            _("Target seat fill"): f"{self.fill}%",
            _("Prime time"): str(self.prime_time),
            _("Standard patterns"): ", ".join(map(str, self.patterns)),
        }


def targets_of(term: Term) -> Targets:
    return Targets.of(term.report_targets)


def set_targets(term: Term, targets: Targets, *, by: User) -> None:
    """No solver reads them, so allocations and published versions stay as they are."""
    with locked(term):
        term.report_targets = asdict(targets)
        term.save(update_fields=["report_targets"])
        note(term, by, DataChange.Action.EDITED, term)
