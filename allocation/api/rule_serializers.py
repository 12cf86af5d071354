"""A rule in the shape that `paas-rules/1` gives it, whose reader has the last word on what is valid."""

from typing import Any

from rest_framework import serializers

from allocation.api.fields import InTerm, Strict, TimeSerializer, time_of
from allocation.domain.data import rule_groups, rules
from allocation.formats import limits
from allocation.formats.json_times import write_time
from allocation.formats.rules_file import rule_to_json
from allocation.models import Rule
from solvers.policy.rule import CLASS_KEYS, HABITS, ROOM_KEYS, SAME, Effect, OfficeRule, Review
from solvers.policy.wording import sentence
from solvers.times import MINUTES_PER_DAY


def _names() -> serializers.ListField:
    name = serializers.CharField(max_length=limits.ID_LENGTH, trim_whitespace=False)
    return serializers.ListField(child=name, required=False)


class ChosenClassesSerializer(Strict):
    """Every key given must match, by any of its names. With no key, all classes are chosen."""

    def get_fields(self) -> dict[str, Any]:
        return {key: _names() for key in CLASS_KEYS}


class ChosenRoomsSerializer(Strict):
    """Every key given must match, by any of its names. With no key, all rooms are chosen."""

    def get_fields(self) -> dict[str, Any]:
        return {key: _names() for key in ROOM_KEYS}


_OPTIONAL: dict[str, Any] = {"required": False, "allow_null": True}
_TEXT: dict[str, Any] = {"allow_blank": True, "trim_whitespace": False, "max_length": limits.NAME_LENGTH, **_OPTIONAL}


class RuleSerializer(Strict):
    """Keys that have their default are left out. Null gives a key its default."""

    id = serializers.IntegerField(read_only=True)
    sentence = serializers.CharField(read_only=True)
    effect = serializers.ChoiceField([effect.value for effect in Effect])
    classes = ChosenClassesSerializer(**_OPTIONAL)
    rooms = ChosenRoomsSerializer(**_OPTIONAL)
    cost = serializers.FloatField(
        min_value=0, max_value=limits.AMOUNT, help_text="Of each breach. Without one the rule is hard.", **_OPTIONAL
    )
    during = TimeSerializer(many=True, **_OPTIONAL)
    at_least = serializers.FloatField(min_value=0, max_value=100, **_OPTIONAL)
    at_most = serializers.FloatField(min_value=0, max_value=100, **_OPTIONAL)
    minutes = serializers.IntegerField(min_value=0, max_value=MINUTES_PER_DAY, **_OPTIONAL)
    same = serializers.ChoiceField(SAME, **_OPTIONAL)
    active = serializers.BooleanField(**_OPTIONAL)
    note = serializers.CharField(**_TEXT)
    learnt = serializers.CharField(help_text="Like `evidence` and `review`, it is taken only from a new rule.", **_TEXT)
    evidence = serializers.ListField(
        child=serializers.IntegerField(min_value=0, max_value=limits.AMOUNT), min_length=2, max_length=2, **_OPTIONAL
    )
    review = serializers.ChoiceField([Review.EDITED.value, Review.REFUSED.value], **_OPTIONAL)

    def to_representation(self, instance: Rule) -> dict[str, Any]:
        rule = instance.rule
        return {"id": instance.pk, "sentence": sentence(rule), **rule_to_json(rule)}

    def save(self, **kwargs: Any) -> Any:
        by = self.context["request"].user
        if self.instance is None:
            self.instance = rules.add_rule(self.context["term"], rule_of(self.validated_data), by=by)
        else:
            kept = self.instance.definition if self.partial else {}
            rules.edit_rule(self.instance, rule_of(self.validated_data, kept), by=by)
        return self.instance


def rule_of(given: dict[str, Any], kept: dict[str, Any] | None = None) -> OfficeRule:
    values = {**(kept or {}), **given}
    if given.get("during"):
        values["during"] = [write_time(time_of(time)) for time in given["during"]]
    return rules.checked({key: value for key, value in values.items() if value is not None})


class RuleDraftSerializer(RuleSerializer):
    replacing = InTerm(queryset=Rule.objects.all(), help_text="The rule that this one would replace.", **_OPTIONAL)


class RuleWarningSerializer(serializers.Serializer):
    code = serializers.CharField(help_text="Such as `no_classes`, `no_rooms` or `no_room_left`.")
    message = serializers.CharField()


class RulePreviewSerializer(serializers.Serializer):
    sentence = serializers.CharField()
    classes = serializers.ListField(child=serializers.CharField())
    meetings = serializers.IntegerField(help_text="How many of those that it chooses need a room.")
    rooms = serializers.ListField(
        child=serializers.CharField(), allow_null=True, help_text="Null for an effect that chooses no rooms."
    )
    warnings = RuleWarningSerializer(many=True)


class RenameGroupSerializer(Strict):
    what = serializers.ChoiceField(list(rule_groups.GROUPS))
    old = serializers.CharField(max_length=limits.ID_LENGTH, trim_whitespace=False)
    new = serializers.CharField(max_length=limits.ID_LENGTH)
    merge = serializers.BooleanField(default=False, help_text="Allow a name in use. The rules of each then bind both.")


class RenamedSerializer(serializers.Serializer):
    name = serializers.CharField()
    items = serializers.IntegerField(help_text="How many classes, or rooms, took it.")
    rules = serializers.IntegerField(help_text="How many followed.")


class HabitGroupSerializer(Strict):
    group = serializers.ChoiceField(HABITS, read_only=True)
    count = serializers.IntegerField(read_only=True, help_text="The habits that follow this switch and strength.")
    edited = serializers.IntegerField(read_only=True, help_text="The habits that keep their own.")
    active = serializers.BooleanField()
    strength = serializers.FloatField(min_value=0, max_value=limits.AMOUNT, help_text="The highest of their costs.")


class RuleFilterSerializer(serializers.Serializer):
    search = serializers.CharField(required=False, allow_blank=True, max_length=200)
    effect = serializers.ChoiceField([effect.value for effect in Effect], required=False)
    department = serializers.CharField(required=False, help_text="One that the rule gives.")
    habit = serializers.ChoiceField([*HABITS, "none"], required=False)
    hard = serializers.BooleanField(required=False)
    active = serializers.BooleanField(required=False)
    learnt = serializers.BooleanField(required=False)
    chooses_nothing = serializers.BooleanField(required=False)
    refused = serializers.BooleanField(default=False, help_text="True lists the refused rules, and only those.")
