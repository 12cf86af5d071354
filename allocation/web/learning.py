"""Learn from a timetable: choose the allocations, then tick what to keep."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from allocation.domain import learning
from allocation.domain.errors import Refused, Stale
from allocation.domain.learning import Lesson
from allocation.domain.names import natural
from allocation.models import Allocation, Role
from allocation.web.forms.learning import ProposedHabitsForm
from allocation.web.guards import TermRequest, number, show, term_page
from solvers.policy.learning.renewing import Outcome, Proposal
from solvers.policy.learning.topics import OF_A_DEPARTMENT, WIDER
from solvers.policy.learning.wording import evidence_sentence, why_dropped
from solvers.policy.rule import HABITS, Effect
from solvers.policy.wording import sentence, strength_name

_EXAMPLES = 3


@term_page(Role.SCHEDULER)
def learn(request: TermRequest) -> HttpResponse:
    offered = learning.sources_for(request.term, request.user)
    if offered and not {"source", "starters"} & request.GET.keys():
        if "chosen" in request.GET:
            messages.error(request, _("Tick at least one timetable."))
        return _choose(request, offered, _likeliest(offered))
    keys = {number(key) or 0 for key in request.GET.getlist("source")}
    sources = list(learning.readable_allocations(request.user).filter(pk__in=keys))
    try:
        if len(sources) < len(keys):
            raise Refused(_("One of those timetables is no longer there. Choose again."))
        lesson = learning.prepare_lesson(request.term, sources)
    except Refused as refusal:
        show(request, refusal)
        return _choose(request, offered, sources) if offered else redirect("rules", request.term.pk)
    if request.method != "POST":
        return _preview(request, lesson, _habit_forms(lesson, None), set(), has_history=bool(offered))
    return _confirm(request, lesson)


def _likeliest(offered: list[Allocation]) -> list[Allocation]:
    """What an office made itself, rather than what a solver did."""
    return ([one for one in offered if one.origin == Allocation.Origin.IMPORTED] or offered)[:1]


def _choose(request: TermRequest, offered: list[Allocation], ticked: list[Allocation]) -> HttpResponse:
    return render(request, "learning/choose.html", {"offered": offered, "ticked": ticked})


def _habit_forms(lesson: Lesson, data: Any) -> list[ProposedHabitsForm]:
    return [ProposedHabitsForm(data, group) for group in lesson.groups.values()]


def _confirm(request: TermRequest, lesson: Lesson) -> HttpResponse:
    kept, habits = set(request.POST.getlist("keep")), _habit_forms(lesson, request.POST)
    refused = {one.rule.learnt for place, one in enumerate(lesson.listed) if one.is_offered and str(place) not in kept}
    seen = request.POST.get("seen", "")
    # A stale preview is refused whatever its forms hold: they may be for other groups.
    if seen == lesson.fingerprint and not all(form.is_valid() for form in habits):
        return _preview(request, lesson, habits, refused, has_history=True)
    groups = {form.group.group: form.chosen() for form in habits if form.is_valid()}
    try:
        messages.success(
            request, learning.apply_lesson(lesson, by=request.user, seen=seen, refused=refused, groups=groups)
        )
    except Stale as refusal:
        show(request, refusal)
        return redirect(request.get_full_path())
    return redirect("rules", request.term.pk)


@dataclass(frozen=True)
class Line:
    """A proposal as the page shows it. `was` is the rule that it replaces, when that differs."""

    place: int
    proposal: Proposal
    ticked: bool
    sentence: str
    evidence: str
    strength: str
    was: str

    @property
    def is_news(self) -> bool:
        return self.proposal.outcome is not Outcome.UNCHANGED

    @property
    def reason(self) -> str:
        return why_dropped(self.proposal)

    @property
    def is_wider_circle(self) -> bool:
        return self.proposal.rule.topic in WIDER.values()

    @property
    def names(self) -> list[str]:
        """Those of any list too long for the sentence to give whole, unless that is nearly every instructor."""
        if self.proposal.rule.effect is Effect.BACK_TO_BACK:
            return []
        lists = (*self.proposal.rule.classes.values(), *self.proposal.rule.rooms.values())
        return [name for names in lists if not all(one in self.sentence for one in names) for name in names]


def _line(lesson: Lesson, place: int, proposal: Proposal, refused: set[str]) -> Line:
    rule, was = proposal.rule, ""
    if proposal.outcome is Outcome.CHANGED:
        old = lesson.before.problem.rules[proposal.old or 0]
        was = f"{sentence(old)} ({old.cost:g})" if old.is_wish else sentence(old)
    strength = "" if rule.cost is None else strength_name(rule.cost)
    return Line(place, proposal, rule.learnt not in refused, sentence(rule), evidence_sentence(rule), strength, was)


def _preview(
    request: TermRequest, lesson: Lesson, habits: list[ProposedHabitsForm], refused: set[str], *, has_history: bool
) -> HttpResponse:
    general, departments, others = [], defaultdict(list), defaultdict(list)
    for place, proposal in enumerate(lesson.listed):
        line = _line(lesson, place, proposal, refused)
        if not proposal.is_offered:
            others[proposal.outcome.value].append(line)
        elif proposal.rule.topic in OF_A_DEPARTMENT:
            departments[proposal.rule.classes["department"][0]].append(line)
        else:
            general.append(line)
    for lines in departments.values():
        lines.sort(key=lambda line: OF_A_DEPARTMENT.index(line.proposal.rule.topic))
    context = {
        "lesson": lesson,
        "has_history": has_history,
        "general": general,
        "departments": [
            (name, departments[name], any(line.is_news for line in departments[name]))
            for name in sorted(departments, key=natural)
        ],
        "others": dict(others),
        "dropped_habits": sum(lesson.counts(group)[Outcome.DROPPED] for group in HABITS),
        "counts": dict(Counter(one.outcome.value for one in lesson.proposals)),
        "habits": [(form, dict(lesson.counts(form.group.group)), _examples(lesson, form)) for form in habits],
        "saves": any(one.is_offered or one.outcome is Outcome.DROPPED for one in lesson.proposals),
    }
    return render(request, "learning/preview.html", context)


def _examples(lesson: Lesson, form: ProposedHabitsForm) -> list[str]:
    """The strongest habits, each of another course or instructor."""
    rules = [one.rule for one in lesson.proposals if one.is_offered and one.rule.habit == form.group.group]
    strongest: dict[str, str] = {}
    for rule in sorted(rules, key=lambda rule: -(rule.cost or 0)):
        if len(strongest) < _EXAMPLES:
            strongest.setdefault(rule.learnt.partition(":")[2], evidence_sentence(rule))
    return list(strongest.values())
