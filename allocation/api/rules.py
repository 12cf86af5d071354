"""The office's rules."""

from typing import Any

from django.http import Http404, HttpResponse
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from allocation.api import rule_serializers as shapes
from allocation.api.access import TermViews
from allocation.api.catalog import Editable
from allocation.api.conventions import Tagged
from allocation.api.schema import file_of
from allocation.domain.data import rule_groups, rules
from allocation.domain.data.extraction import extract
from allocation.domain.data.rule_listing import ListedRule, listed_rules
from allocation.domain.data.rule_preview import preview
from allocation.formats.rules_file import rule_to_json
from allocation.models import Rule
from solvers.policy.rule import HABITS


class Rules(Editable):
    queryset, serializer_class = Rule.objects.all(), shapes.RuleSerializer
    filter_backends = ()

    @extend_schema(parameters=[shapes.RuleFilterSerializer])
    def list(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        asked = self.given(shapes.RuleFilterSerializer, request.query_params.dict())
        found = [one for one in listed_rules(extract(self.term)) if _passes(one, asked)]
        page = self.paginate_queryset(found) or ()
        rows = [Rule(pk=one.key, definition=rule_to_json(one.rule)) for one in page]
        return self.get_paginated_response(self.get_serializer(rows, many=True).data)

    @extend_schema(responses={204: None})
    def destroy(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        """A learnt rule is kept as refused. Making it active brings it back."""
        with self.writing():
            self.refuse_if_stale()
            rules.delete_rule(self.get_object(), by=self.user)
        return Response(status=204)

    @extend_schema(request=shapes.RuleDraftSerializer, responses=shapes.RulePreviewSerializer)
    @action(detail=False, methods=["post"])
    def preview(self, request: Request, **route: Any) -> Response:
        """What a rule would choose, with warnings. Nothing is saved."""
        given = self.given(shapes.RuleDraftSerializer)
        replaced = given.pop("replacing", None)
        found = preview(extract(self.term), shapes.rule_of(given), replaced and replaced.pk)
        return Response(shapes.RulePreviewSerializer(found).data)

    @extend_schema(request=shapes.RenameGroupSerializer, responses=shapes.RenamedSerializer)
    @action(detail=False, methods=["post"])
    def rename(self, request: Request, **route: Any) -> Response:
        """Rename a department, a course or a kind in every class or room, and in the rules."""
        given = self.given(shapes.RenameGroupSerializer)
        renamed = rule_groups.rename_group(self.term, given.pop("what"), by=self.user, **given)
        return Response(shapes.RenamedSerializer(renamed).data)

    @extend_schema(responses=file_of("json"))
    @action(detail=False)
    def file(self, request: Request, **route: Any) -> HttpResponse:
        """All of them as `paas-rules/1`."""
        return rules.rules_file(self.term).response()


def _passes(one: ListedRule, asked: dict[str, Any]) -> bool:
    facts = {
        "effect": one.rule.effect,
        "habit": one.rule.habit or "none",
        "hard": not one.rule.is_wish,
        "active": one.rule.active,
        "learnt": bool(one.rule.learnt),
        "chooses_nothing": one.chooses_nothing,
        "refused": one.is_refused,
    }
    return (
        all(asked.get(name, fact) == fact for name, fact in facts.items())
        and ("department" not in asked or asked["department"] in one.departments)
        and (not asked.get("search") or one.matches(asked["search"]))
    )


_GROUP = [OpenApiParameter("group", str, "path", enum=HABITS)]


class HabitGroups(Tagged, TermViews):
    """The learnt habits of courses and of instructors, each under one switch and one strength."""

    queryset, serializer_class = Rule.objects.all(), shapes.HabitGroupSerializer
    lookup_url_kwarg, lookup_value_converter = "group", "slug"
    filter_backends = ()

    def get_object(self) -> Any:
        if self.kwargs["group"] not in HABITS:
            raise Http404
        return rules.habit_group(extract(self.term).problem.rules, self.kwargs["group"])

    def list(self, request: Request, **route: Any) -> Response:
        held = extract(self.term).problem.rules
        return self.page_of([rules.habit_group(held, group) for group in HABITS], self.serializer_class)

    @extend_schema(parameters=_GROUP)
    def retrieve(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        return super().retrieve(request)

    @extend_schema(parameters=_GROUP)
    def partial_update(self, request: Request, **route: Any) -> Response:
        """A new strength scales every habit's cost in proportion."""
        with self.writing():
            self.refuse_if_stale()
            held = self.get_object()
            given = self.get_serializer(data=request.data, partial=True)
            given.is_valid(raise_exception=True)
            wanted = {"active": held.active, "strength": held.strength, **given.validated_data}
            rules.set_habits(self.term, held.group, by=self.user, **wanted)
        return self.retrieve(request)
