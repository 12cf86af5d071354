"""What a scheduler should know about the data before trusting the rules learnt from them."""

from collections.abc import Iterator, Sequence

from solvers.policy.learning.history import History
from solvers.policy.learning.seats import seemingly_idle
from solvers.policy.learning.topics import Topic
from solvers.policy.phrases import all_of
from solvers.policy.rule import Effect, OfficeRule
from solvers.text import gettext as _
from solvers.text import ngettext


def cautions(history: History, rules: Sequence[OfficeRule], placeholders: Sequence[str]) -> Iterator[str]:
    for room, places in seemingly_idle(history).items():
        message = _(
            "No meeting was in %(room)s, but some are given as held elsewhere, in %(places)s. So the room is not "
            "learnt as idle. If it is the same room, mend its name in the timetable and learn again."
        )
        yield message % {"room": room, "places": all_of(places)}
    for rule in rules:
        if rule.topic == Topic.NEVER_FULLER:
            names = rule.rooms["id"]
            message = _(
                "%(rooms)s are listed with %(seats)s seats each, and were never nearly full. If that is not their "
                "real size, correct their seats and then learn again."
            )
            seats = history.rooms[history.places("id")[names[0]][0]].capacity
            yield message % {"rooms": all_of(names), "seats": seats}
    yield from about_placeholders(rules, placeholders)


def about_placeholders(rules: Sequence[OfficeRule], placeholders: Sequence[str]) -> Iterator[str]:
    wishes = [rule for rule in rules if rule.effect is Effect.BACK_TO_BACK]
    if not wishes or not placeholders:
        return
    message = ngettext(
        "%(names)s may stand for several people: the name is like “Staff”, or has two classes at once.",
        "%(names)s may each stand for several people: each name is like “Staff”, or has two classes at once.",
        len(placeholders),
    )
    sentences = [message % {"names": all_of(placeholders)}]
    if any(rule.classes for rule in wishes):
        sentences.append(
            _("So the wishes against walking between classes list everyone else. Learn again when instructors join.")
        )
    if not all(rule.classes for rule in wishes):
        sentences.append(
            _(
                "A wish for all instructors still keeps such a name's consecutive classes close together. "
                "If you do not want that, take the name off those classes."
            )
        )
    yield " ".join(sentences)
