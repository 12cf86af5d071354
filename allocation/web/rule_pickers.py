"""The names that the rule editor offers: those that the term has, and those that the rule gives."""

from dataclasses import dataclass

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from allocation.domain.names import natural
from allocation.web.forms.rules import KEY_LABELS, RuleForm
from solvers.problem import Problem
from solvers.text import grouped


@dataclass(frozen=True, slots=True)
class Option:
    name: str
    detail: str
    ticked: bool


@dataclass(frozen=True)
class Picker:
    field: str
    label: str
    ticked: list[str]
    options: list[Option]


def pickers(form: RuleForm, problem: Problem, side: str) -> list[Picker]:
    """One for each key that has something to offer, with the ticked names first."""
    found = []
    for key, label in KEY_LABELS[side].items():
        ticked, details = list(form[f"{side}_{key}"].value() or ()), _details(problem, side, key)
        options = [Option(name, details.get(name, _("not in this term")), True) for name in ticked]
        options += [Option(name, details[name], False) for name in sorted(details.keys() - ticked, key=natural)]
        if options:
            found.append(Picker(f"{side}_{key}", str(label), ticked, options))
    return found


def _details(problem: Problem, side: str, key: str) -> dict[str, str]:
    """A few words on each name that chooses something."""
    if (side, key) == ("classes", "id"):
        return {one.id: one.name for klass in problem.classes for one in klass.members or (klass,)}
    if (side, key) == ("rooms", "id"):
        return {room.id: _seats(room.capacity) for room in problem.rooms}
    chooser = problem.policy.class_chooser if side == "classes" else problem.policy.room_chooser
    return {name: _counted(side, len(chooser.codes({key: (name,)}))) for name in chooser.known(key)}


def _seats(count: int) -> str:
    return ngettext("%(count)s seat", "%(count)s seats", count) % {"count": grouped(count)}


def _counted(side: str, count: int) -> str:
    if side == "classes":
        return ngettext("%(count)s class", "%(count)s classes", count) % {"count": grouped(count)}
    return ngettext("%(count)s room", "%(count)s rooms", count) % {"count": grouped(count)}
