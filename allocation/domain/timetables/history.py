"""What an edit did to each meeting, as stored in `Change.steps`, and in words."""

from dataclasses import asdict, dataclass, replace
from typing import Any

from django.utils.translation import gettext as _

from allocation.models import Change
from solvers.times import WeeklyTime


@dataclass(frozen=True)
class Seat:
    """Where a meeting is and what holds it there, by room key."""

    room: int | None
    pinned: int | None
    exception: str


@dataclass(frozen=True)
class Step:
    """Names are copied, so that history reads the same after a rename or a deletion.

    `clashed` marks a meeting that was double-booked before, as in an office's own allocation. Undo may put it back.
    """

    meeting: int
    before: Seat
    after: Seat
    class_code: str
    time: list[int]
    from_code: str
    to_code: str
    clashed: bool = False

    def reversed(self) -> "Step":
        return replace(self, before=self.after, after=self.before, from_code=self.to_code, to_code=self.from_code)

    def __str__(self) -> str:
        day, start, end = self.time
        facts = {
            "meeting": f"{self.class_code} ({WeeklyTime(day, start, end)})",
            "old": self.from_code,
            "new": self.to_code,
        }
        sentences = []
        if self.before.room != self.after.room:
            if self.after.room is None:
                sentences.append(_("Took %(meeting)s out of %(old)s.") % facts)
            elif self.before.room is None:
                sentences.append(_("Put %(meeting)s in %(new)s.") % facts)
            else:
                sentences.append(_("Moved %(meeting)s from %(old)s to %(new)s.") % facts)
        if bool(self.before.pinned) != bool(self.after.pinned) or not sentences:
            sentences.append((_("Pinned %(meeting)s.") if self.after.pinned else _("Unpinned %(meeting)s.")) % facts)
        if self.before.exception and self.before.exception != self.after.exception:
            sentences.append(_("That ended the exception “%(note)s”.") % {"note": self.before.exception})
        if self.after.exception and self.after != self.before:
            sentences.append(_("Accepted as an exception: “%(note)s”") % {"note": self.after.exception})
        return " ".join(sentences)


def stored(steps: list[Step]) -> list[dict[str, Any]]:
    return [asdict(step) for step in steps]


def steps_of(change: Change) -> list[Step]:
    return [Step(**{**step, "before": Seat(**step["before"]), "after": Seat(**step["after"])}) for step in change.steps]


def describe(change: Change) -> str:
    return " ".join(str(step) for step in steps_of(change))
