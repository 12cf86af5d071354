"""What going back to a restore point would change, in words. Nothing here writes."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, ngettext

from allocation import models
from allocation.domain.calendar.promised import promised_in
from allocation.domain.importing.differences import Action, Difference
from allocation.domain.locking import reading
from allocation.domain.names import natural, some_of
from allocation.domain.restoring.contents import Contents, Item, Values
from allocation.domain.restoring.points import fingerprint, state_at
from allocation.domain.restoring.state import read_state
from allocation.domain.restoring.stored import freeze
from allocation.domain.timetables.wording import amount
from allocation.formats.rules_file import rule_from_json
from solvers.policy.wording import sentence

KINDS: dict[str, Any] = {
    "allocation": gettext_lazy("Allocations"),
    "pin": gettext_lazy("Pins"),
    "term": gettext_lazy("Settings"),
    "holiday": gettext_lazy("Holidays"),
    "room": gettext_lazy("Rooms"),
    "closure": gettext_lazy("Closures"),
    "class": gettext_lazy("Classes"),
    "rule": gettext_lazy("Rules"),
    "weight_set": gettext_lazy("Weight sets"),
    "profile": gettext_lazy("Profiles"),
    "building": gettext_lazy("Buildings"),
    "resource": gettext_lazy("Resources"),
    "instructor": gettext_lazy("Instructors"),
    "file": gettext_lazy("Kept files"),
    "memory": gettext_lazy("Import"),
}
_NAMED = {
    "weight_set": models.WeightSet,
    "building": models.Building,
    "resource": models.Resource,
    "instructor": models.Instructor,
}
_MEETINGS_NAMED = 5


@dataclass(frozen=True)
class Preview:
    """What is "added" comes back. `losses` sums up the work done since the point, which restoring sets aside.

    `active_jobs` go on with the data that they started with.
    """

    point: models.RestorePoint
    fingerprint: str
    differences: list[Difference]
    losses: list[str]
    active_jobs: list[str]


def preview_restore(point: models.RestorePoint) -> Preview:
    then = Contents(state_at(point))
    with reading(point.term):
        now = Contents(read_state(point.term))
    edits = _edits_only_in(now, then)
    found = [
        *_compare("allocation", now.named(models.Allocation), then.named(models.Allocation), _moves(now, then), ()),
        *_pins(now.pins(), then.pins()),
        *_pins(now.own_pins(then), then.own_pins(now)),
        *_compare("term", now.settings(), then.settings(), _distance_notes(now, then)),
        *_compare("holiday", now.holidays(), then.holidays()),
        *_compare("closure", now.closures(), then.closures()),
        *_compare("room", now.rooms(), then.rooms()),
        *_compare("class", now.classes(), then.classes(), _meeting_changes(now, then)),
        *_rules(now, then),
        *_compare("profile", now.profiles(), then.profiles()),
        *(one for kind, model in _NAMED.items() for one in _compare(kind, now.named(model), then.named(model))),
        *_files(now, then),
    ]
    if now.state[models.ImportMemory] != then.state[models.ImportMemory]:
        meaning = _("The next import will be compared with the files that had been imported by then.")
        found.append(Difference("memory", _("What the imports remember"), Action.CHANGED, (meaning,)))
    found.sort(key=lambda one: (list(KINDS).index(one.kind), -list(Action).index(one.action), natural(one.name)))
    losses = [*_losses(found, edits.total()), *_data_losses(found), *_meeting_losses(now, then)]
    if promised := promised_in(point.term, _rooms_that_go(now, then)):
        what = _("Bookings and moved meetings that will need another room")
        losses.append(f"{what}: {some_of(promised, 20)}.")
    jobs = point.term.job_set.filter(state__in=(models.Job.State.QUEUED, models.Job.State.RUNNING))
    return Preview(point, fingerprint(freeze(now.state)), found, losses, list(jobs.values_list("name", flat=True)))


def _rooms_that_go(now: Contents, then: Contents) -> set[int]:
    """What is promised passes to a room of the same code."""
    kept = then.rows(models.Room)
    codes = {row["code"] for row in kept.values()}
    return {key for key, row in now.rows(models.Room).items() if key not in kept and row["code"] not in codes}


def _compare(
    kind: str,
    now: Mapping[Any, Item],
    then: Mapping[Any, Item],
    more: Mapping[int, list[str]] | None = None,
    introduction: tuple[str, ...] | None = None,
) -> Iterator[Difference]:
    """`more` gives further lines by key. What comes or goes is shown with its facts, or else with `introduction`."""
    for key in {**now, **then}:
        lines = (more or {}).get(key, [])
        if key in now and key in then:
            if details := (*_changes(now[key], then[key]), *lines):
                yield Difference(kind, now[key].name, Action.CHANGED, details)
        else:
            item, action = (now[key], Action.REMOVED) if key in now else (then[key], Action.ADDED)
            facts = (f"{label}: {text}" for label, text in item.facts.items() if text not in ("", _("no")))
            yield Difference(kind, item.name, action, (*(facts if introduction is None else introduction), *lines))


def _changes(now: Item, then: Item) -> list[str]:
    renamed = [f"{now.name} → {then.name}"] if now.name != then.name else []
    return renamed + [
        f"{label}: {text or _('none')} → {then.facts[label] or _('none')}"
        for label, text in now.facts.items()
        if text != then.facts[label]
    ]


def _pins(now: dict[int, Item], then: dict[int, Item]) -> Iterator[Difference]:
    """That a pinned meeting has another time or code is said of its class."""
    return _compare("pin", now, {key: Item(now.get(key, pin).name, pin.facts) for key, pin in then.items()})


def _meeting_changes(now: Contents, then: Contents) -> dict[int, list[str]]:
    found: dict[int, list[str]] = {}
    for klass in {*now.meetings, *then.meetings}:
        ours, theirs, lines = now.meetings[klass], then.meetings[klass], found.setdefault(klass, [])
        stays = klass in now.rows(models.CourseClass) and klass in then.rows(models.CourseClass)
        for key, meeting in (ours | theirs).items():
            if not stays:
                lines.append(meeting.name)
            elif key not in theirs:
                lines.append(_("Meeting removed: %(time)s") % {"time": meeting.name})
            elif key not in ours:
                lines.append(_("Meeting brought back: %(time)s") % {"time": meeting.name})
            elif ours[key] != meeting:
                retimed = _changes(Item(ours[key].name, {}), meeting)
                others = _changes(Item(meeting.name, ours[key].facts), meeting)
                lines += retimed + [f"{meeting.name}, {change}" for change in others]
    return found


def _distance_notes(now: Contents, then: Contents) -> dict[int, list[str]]:
    """Compared without their keys, as an import stores them all anew."""
    for model in (models.BuildingDistance, models.RoomDistance, models.PackedDistances):
        if {row[1:] for row in now.state[model]} != {row[1:] for row in then.state[model]}:
            return {key: [_("The distances go back to what they were.")] for key in now.rows(models.Term)}
    return {}


def _rules(now: Contents, then: Contents) -> Iterator[Difference]:
    def items(contents: Contents, other: Contents) -> dict[int, Item]:
        found = {}
        for key, row in contents.rows(models.Rule).items():
            if row != other.rows(models.Rule).get(key):
                rule = rule_from_json(row["definition"])
                facts = {
                    _("Switched off"): _("no") if rule.active else _("yes"),
                    _("Cost"): "" if rule.cost is None else amount(rule.cost),
                    _("Note"): rule.note,
                }
                found[key] = Item(sentence(rule), facts)
        return found

    ours, theirs = items(now, then), items(then, now)
    relearnt = {key: [_("What was learnt about it changes.")] for key in ours if ours[key] == theirs.get(key)}
    return _compare("rule", ours, theirs, relearnt)


def _files(now: Contents, then: Contents) -> Iterator[Difference]:
    """Compared by name and content, as an import keeps its files anew."""

    def by_name(contents: Contents) -> dict[str, set[str]]:
        found = defaultdict(set)
        for row in contents.rows(models.KeptFile).values():
            found[row["name"]].add(row["digest"])
        return found

    ours, theirs = by_name(now), by_name(then)
    for name in ours | theirs:
        if name not in theirs:
            yield Difference("file", name, Action.REMOVED, (_("Rooms can no longer be handed back in it."),))
        elif name not in ours:
            yield Difference("file", name, Action.ADDED, (_("Rooms can be handed back in it again."),))
        elif ours[name] != theirs[name]:
            yield Difference(
                "file", name, Action.CHANGED, (_("Rooms will be handed back in the file as it was then."),)
            )


def _edits_only_in(one: Contents, other: Contents) -> Counter[int]:
    """The number of hand moves in force in `one` and not in `other`, by allocation."""

    def in_force(row: Values | None) -> bool:
        return row is not None and row["state"] == models.Change.State.DONE

    theirs = other.rows(models.Change)
    rows = one.rows(models.Change).items()
    return Counter(row["allocation"] for key, row in rows if in_force(row) and not in_force(theirs.get(key)))


def _moves(now: Contents, then: Contents) -> dict[int, list[str]]:
    lost, regained = _edits_only_in(now, then), _edits_only_in(then, now)
    placed = now.by_allocation(models.Placement), then.by_allocation(models.Placement)
    found: dict[int, list[str]] = {}
    for key in {*now.rows(models.Allocation), *then.rows(models.Allocation)}:
        lines = found[key] = []
        if count := lost[key]:
            text = ngettext("%(count)s hand move is lost.", "%(count)s hand moves are lost.", count)
            lines.append(text % {"count": count})
        if count := regained[key]:
            text = ngettext("%(count)s hand move comes back.", "%(count)s hand moves come back.", count)
            lines.append(text % {"count": count})
        ours, theirs = ({row["meeting"]: row["room"] for row in rows[key] if row["room"]} for rows in placed)
        if key not in now.rows(models.Allocation) or key not in then.rows(models.Allocation):
            count = len(ours or theirs)
            text = ngettext("%(count)s meeting has a room.", "%(count)s meetings have a room.", count)
            lines.append(text % {"count": count})
        else:
            lines += _room_changes(now, then, ours, theirs)
    return found


def _room_changes(now: Contents, then: Contents, ours: dict[int, int], theirs: dict[int, int]) -> Iterator[str]:
    """`ours` and `theirs` give an allocation's rooms by meeting. A meeting that goes is listed with its class."""
    present, earlier = now.rows(models.Meeting), then.rows(models.Meeting)
    if count := len(theirs.keys() - present.keys()):
        text = ngettext(
            "%(count)s meeting comes back with its room.", "%(count)s meetings come back with their rooms.", count
        )
        yield text % {"count": count}
    if moved := [key for key in present if key in earlier and ours.get(key) != theirs.get(key)]:
        text = ngettext("%(count)s meeting changes room:", "%(count)s meetings change room:", len(moved))
        yield text % {"count": len(moved)}
        for key in moved[:_MEETINGS_NAMED]:
            old, new = now.name(models.Room, ours.get(key)), then.name(models.Room, theirs.get(key))
            yield f"{now.meeting_name(key)}: {old or _('none')} → {new or _('none')}"
        if len(moved) > _MEETINGS_NAMED:
            yield "…"


def _losses(differences: list[Difference], edits: int) -> Iterator[str]:
    if gone := [one.name for one in differences if (one.kind, one.action) == ("allocation", Action.REMOVED)]:
        text = ngettext("%(count)s allocation goes: %(names)s.", "%(count)s allocations go: %(names)s.", len(gone))
        yield text % {"count": len(gone), "names": some_of(gone)}
    if edits:
        yield ngettext("%(count)s hand move is lost.", "%(count)s hand moves are lost.", edits) % {"count": edits}
    if pins := sum(one.kind == "pin" and one.action is not Action.ADDED for one in differences):
        text = ngettext("%(count)s pin is removed or changed.", "%(count)s pins are removed or changed.", pins)
        yield text % {"count": pins}


def _data_losses(differences: list[Difference]) -> Iterator[str]:
    """Of every kind that `_losses` does not word itself."""
    names = defaultdict(list)
    for one in differences:
        if one.kind not in ("allocation", "pin", "memory") and one.action is not Action.ADDED:
            names[one.kind, one.action].append(one.name)
    for (kind, action), own in names.items():
        yield _tally(KINDS[kind], action, own)


def _meeting_losses(now: Contents, then: Contents) -> Iterator[str]:
    if gone := now.rows(models.Meeting).keys() - then.rows(models.Meeting).keys():
        names = sorted((f"“{now.meeting_name(key)}”" for key in gone), key=natural)
        yield _tally(_("Meetings"), Action.REMOVED, names)


def _tally(kind: str, action: Action, names: list[str]) -> str:
    count = len(names)
    if action is Action.REMOVED:
        text = ngettext("%(kind)s: %(count)s goes (%(names)s).", "%(kind)s: %(count)s go (%(names)s).", count)
    else:
        text = ngettext(
            "%(kind)s: %(count)s changes back (%(names)s).", "%(kind)s: %(count)s change back (%(names)s).", count
        )
    return text % {"kind": kind, "count": count, "names": some_of(names, 3)}
