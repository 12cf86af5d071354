"""Learning rules from timetables."""

from dataclasses import replace
from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from allocation.api.access import TermViews
from allocation.api.fields import InTerm, Strict
from allocation.domain import learning
from allocation.formats import limits
from allocation.formats.rules_file import rule_to_json
from allocation.models import Allocation, Role
from solvers.policy.learning.renewing import Outcome, Proposal
from solvers.policy.learning.wording import evidence_sentence, why_dropped
from solvers.policy.rule import HABITS
from solvers.policy.wording import sentence


class Readable(InTerm):
    """The id of an allocation in any term on which the user has a role."""

    def get_queryset(self) -> QuerySet[Allocation]:
        return learning.readable_allocations(self.context["request"].user)


class SourceSerializer(serializers.ModelSerializer):
    term_name = serializers.CharField(source="term.name")

    class Meta:
        model = Allocation
        fields = ("id", "name", "term", "term_name")


class LessonRequestSerializer(Strict):
    allocations = serializers.ListField(
        child=Readable(),
        max_length=learning.MOST_SOURCES,
        help_text="To learn from, one from each term. With none, the starter rules are proposed.",
    )


class HabitChoiceSerializer(Strict):
    active = serializers.BooleanField(required=False)
    strength = serializers.FloatField(min_value=1, max_value=limits.AMOUNT, required=False)


class HabitChoicesSerializer(Strict):
    """What is left out stays as in the preview."""

    def get_fields(self) -> dict[str, Any]:
        return {group: HabitChoiceSerializer(required=False) for group in HABITS}


class LessonChoiceSerializer(LessonRequestSerializer):
    fingerprint = serializers.CharField(help_text="The preview's.")
    refused = serializers.ListField(
        child=serializers.CharField(trim_whitespace=False),
        required=False,
        help_text="The `learnt` of each proposal to turn down.",
    )
    habits = HabitChoicesSerializer(required=False)


class ProposalSerializer(serializers.Serializer):
    learnt = serializers.CharField(source="rule.learnt")
    outcome = serializers.CharField(help_text=f"One of: {', '.join(Outcome)}.")
    sentence = serializers.SerializerMethodField()
    evidence = serializers.SerializerMethodField()
    reason = serializers.SerializerMethodField(help_text="Why it is dropped, if it is.")
    rule = serializers.SerializerMethodField(help_text="As in `paas-rules/1`.")

    def get_sentence(self, proposal: Proposal) -> str:
        return sentence(proposal.rule)

    def get_evidence(self, proposal: Proposal) -> str:
        return evidence_sentence(proposal.rule)

    def get_reason(self, proposal: Proposal) -> str:
        return why_dropped(proposal)

    def get_rule(self, proposal: Proposal) -> dict[str, Any]:
        return rule_to_json(proposal.rule)


class ProposedHabitsSerializer(serializers.Serializer):
    group = serializers.CharField()
    count = serializers.IntegerField()
    active = serializers.BooleanField()
    strength = serializers.FloatField()


class LessonSerializer(serializers.Serializer):
    fingerprint = serializers.CharField()
    meetings = serializers.IntegerField(help_text="How many were learnt from.")
    in_other_rooms = serializers.IntegerField(help_text="Those of them in rooms that this term lacks.")
    cautions = serializers.ListField(child=serializers.CharField(), help_text="What to check before trusting these.")
    habits = serializers.SerializerMethodField()
    proposals = ProposalSerializer(many=True)

    @extend_schema_field(ProposedHabitsSerializer(many=True))
    def get_habits(self, lesson: learning.Lesson) -> Any:
        return ProposedHabitsSerializer(lesson.groups.values(), many=True).data


class LearntSerializer(serializers.Serializer):
    summary = serializers.CharField()


class Learning(TermViews):
    queryset = Allocation.objects.all()
    filter_backends = ()
    roles = {"sources": Role.SCHEDULER}

    @extend_schema(responses=SourceSerializer(many=True))
    @action(detail=False)
    def sources(self, request: Request, **route: Any) -> Response:
        """The imported and published allocations that the user can see, and each other term's last."""
        return self.page_of(learning.sources_for(self.term, self.user), SourceSerializer)

    @extend_schema(request=LessonRequestSerializer, responses=LessonSerializer)
    @action(detail=False, methods=["post"])
    def preview(self, request: Request, **route: Any) -> Response:
        """The proposals with their evidence, and what becomes of the rules learnt before. Nothing is saved."""
        sources = self.given(LessonRequestSerializer)["allocations"]
        return Response(LessonSerializer(learning.prepare_lesson(self.term, sources)).data)

    @extend_schema(request=LessonChoiceSerializer, responses=LearntSerializer)
    @action(detail=False, methods=["post"])
    def apply(self, request: Request, **route: Any) -> Response:
        """Save a preview, all or nothing. It is refused with 409 when it would now be different."""
        given = self.given(LessonChoiceSerializer)
        lesson = learning.prepare_lesson(self.term, given["allocations"])
        chosen = given.get("habits", {})
        groups = {name: replace(group, **chosen.get(name, {})) for name, group in lesson.groups.items()}
        summary = learning.apply_lesson(
            lesson, by=self.user, seen=given["fingerprint"], refused=given.get("refused", ()), groups=groups
        )
        return Response({"summary": summary})
