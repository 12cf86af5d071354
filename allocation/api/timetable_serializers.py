"""Allocations, the meetings in them and changes to them."""

from datetime import date
from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from allocation.api.fields import ClockField, DayField, InTerm, Strict, TimeSerializer, WeeksField, WeightsSerializer
from allocation.api.settling import replacements_field
from allocation.domain.timetables import carrying, history
from allocation.domain.timetables.bearing import Standing
from allocation.domain.timetables.filters import STATES
from allocation.domain.timetables.timetable import timetable_of
from allocation.domain.timetables.wishes import wishes_have_changed
from allocation.domain.timetables.wording import cost_lines
from allocation.formats.errors import Unreadable
from allocation.formats.sheets.times.dates import read_full_dates
from allocation.models import Allocation, Change, Publication
from allocation.models.limits import CODE_LENGTH, MAX_SEATS, TEXT_LENGTH
from solvers.facts import CONSECUTIVE_MINUTES, NEARLY_FULL_PERCENT
from solvers.manual.moves import Way
from solvers.measures import unmeasured
from solvers.policy.rule import HABITS
from solvers.policy.wording import sentence
from solvers.problem import Room


def _texts(**options: Any) -> serializers.ListField:
    return serializers.ListField(child=serializers.CharField(), **options)


class CountField(serializers.IntegerField):
    def to_representation(self, value: Any) -> int:
        return len(value)


class CostLineSerializer(serializers.Serializer):
    term = serializers.CharField()
    value = serializers.FloatField()
    cost = serializers.FloatField()
    sentence = serializers.CharField()
    is_measured = serializers.BooleanField(help_text="False when the term has no data behind it, and so is always 0.")


class MissedSerializer(serializers.Serializer):
    own = serializers.IntegerField(help_text="The meetings that miss a wish which the office wrote or edited.")
    only_learnt = serializers.IntegerField()


class StandingSerializer(serializers.Serializer):
    """Judged on the term's data as it is now."""

    cost = serializers.FloatField(source="score.cost")
    terms = serializers.SerializerMethodField()
    placed = CountField()
    unplaced = CountField(source="score.unplaced")
    broken = CountField()
    new = CountField()
    elsewhere = CountField(source="problem.held_elsewhere")
    unmet_wishes = serializers.IntegerField(
        source="unmet_count", help_text="Breaches, of which a meeting may have many."
    )
    meetings_missing = MissedSerializer(source="missed")
    not_measured = serializers.SerializerMethodField(help_text="Each term with no data behind it, and what it lacks.")

    @extend_schema_field(CostLineSerializer(many=True))
    def get_terms(self, timetable: Any) -> Any:
        scored = [line for line in cost_lines(timetable) if line.term in timetable.score.terms]
        return CostLineSerializer(scored, many=True).data

    def get_not_measured(self, timetable: Any) -> dict[str, list[str]]:
        return {term: [lack.value for lack in lacks] for term, lacks in unmeasured(timetable.problem).items()}


class AllocationSerializer(serializers.ModelSerializer):
    weights = WeightsSerializer(read_only=True)
    created_by = serializers.CharField(allow_null=True, read_only=True)

    class Meta:
        model = Allocation
        fields: tuple[str, ...] = (
            "id",
            "name",
            "origin",
            "source",
            "has_own_pins",
            "version",
            "weights",
            "created_by",
            "created_at",
            "updated_at",
        )


class MissingSerializer(serializers.Serializer):
    meeting = serializers.IntegerField()
    name = serializers.CharField(source="label")
    in_source = serializers.CharField()
    in_result = serializers.CharField()
    reasons = _texts(help_text="Why it cannot be carried over. With none, it can.")


class GapSerializer(serializers.Serializer):
    """Changes made by hand in `source` since `result` was made from it, which `result` lacks."""

    source = serializers.IntegerField(source="source.pk")  # type: ignore[assignment]
    result = serializers.IntegerField(source="result.pk")
    missing = MissingSerializer(many=True)


class PinDifferenceSerializer(serializers.Serializer):
    meeting = serializers.IntegerField()
    name = serializers.CharField(source="label")
    term_room = serializers.CharField(help_text="A room's code, or empty for no pin.")
    term_exception = serializers.CharField()
    own_room = serializers.CharField()
    own_exception = serializers.CharField()


class AllocationDetailSerializer(AllocationSerializer):
    lacks = serializers.SerializerMethodField(help_text="Changes by hand in those that it was made from.")
    not_passed_on = serializers.SerializerMethodField(help_text="Its own, which the latest solved from it lack.")
    standing = serializers.SerializerMethodField()
    wishes_changed = serializers.SerializerMethodField(
        help_text="It leaves wishes unmet, and was made under other wishes. A job without `keep_close` applies them."
    )

    class Meta(AllocationSerializer.Meta):
        fields = (*AllocationSerializer.Meta.fields, "standing", "wishes_changed", "lacks", "not_passed_on")

    @extend_schema_field(GapSerializer(many=True))
    def get_lacks(self, allocation: Allocation) -> Any:
        return GapSerializer(carrying.lacking_in(allocation, copies_too=True), many=True).data

    @extend_schema_field(GapSerializer(many=True))
    def get_not_passed_on(self, allocation: Allocation) -> Any:
        return GapSerializer(carrying.not_passed_on(allocation), many=True).data

    def get_wishes_changed(self, allocation: Allocation) -> bool:
        return wishes_have_changed(allocation, timetable_of(allocation))

    @extend_schema_field(StandingSerializer)
    def get_standing(self, allocation: Allocation) -> Any:
        return StandingSerializer(timetable_of(allocation)).data


class NameSerializer(Strict):
    name = serializers.CharField(max_length=CODE_LENGTH, required=False)


class FilterSerializer(serializers.Serializer):
    building = serializers.CharField(required=False)
    room = serializers.CharField(required=False)
    resource = serializers.CharField(required=False)
    profile = serializers.CharField(required=False)
    instructor = serializers.CharField(required=False)
    department = serializers.CharField(required=False)
    no_department = serializers.BooleanField(required=False)
    rule = serializers.IntegerField(required=False, help_text="Only the meetings that leave this wish unmet.")
    habit = serializers.ChoiceField(HABITS, required=False, help_text="The same, for any learnt habit of this group.")
    min_seats = serializers.IntegerField(required=False)
    max_seats = serializers.IntegerField(required=False)
    day = DayField(required=False)
    state = serializers.ChoiceField(list(STATES), required=False)
    search = serializers.CharField(source="text", required=False, allow_blank=True)


class CsvFilterSerializer(FilterSerializer):
    separator = serializers.ChoiceField(["comma", "semicolon"], default="comma")


class NamedRuleSerializer(serializers.Serializer):
    rule = serializers.IntegerField(source="key")
    sentence = serializers.CharField()


class PlacedMeetingSerializer(serializers.Serializer):
    id = serializers.IntegerField(source="key")
    class_id = serializers.IntegerField(source="class_key")
    class_code = serializers.CharField(source="code")
    class_name = serializers.CharField(source="klass.name")
    class_reference = serializers.CharField(source="klass.reference")
    department = serializers.CharField(source="klass.department")
    kind = serializers.CharField(source="klass.kind")
    enrolled = serializers.IntegerField(source="klass.enrolled")
    day = DayField(source="time.day")
    start = ClockField(source="time.start")
    end = ClockField(source="time.end")
    weeks = WeeksField(source="time.weeks", allow_null=True)
    falls_on = serializers.ListField(
        child=serializers.DateField(), allow_null=True, help_text="The dates of its weeks. Null for every week."
    )
    room = serializers.IntegerField(source="room_key", allow_null=True)
    room_code = serializers.CharField(source="room.id", allow_null=True)
    elsewhere = serializers.CharField(help_text="Where it is held, if not in a room that this office allocates.")
    pinned_room_code = serializers.CharField(source="pinned", allow_null=True)
    exception = serializers.CharField()
    is_new = serializers.BooleanField()
    problems = _texts()
    unmet_wishes = NamedRuleSerializer(many=True)


class TallySerializer(serializers.Serializer):
    count = serializers.IntegerField(source="tally.count", help_text="How many times a wish is unmet.")
    cost = serializers.FloatField(source="tally.cost")
    meetings = serializers.ListField(child=serializers.IntegerField(), source="tally.meetings")


class UnmetRuleSerializer(TallySerializer):
    rule = serializers.IntegerField(source="key", allow_null=True, help_text="Null for a group of learnt habits.")
    habit = serializers.CharField(help_text="The group, `course` or `instructor`. Empty for a single rule.")
    sentence = serializers.CharField()


class UnmetInDepartmentSerializer(TallySerializer):
    department = serializers.CharField()
    placed = serializers.IntegerField(help_text="All its meetings that have a room.")


class UnmetWishesSerializer(serializers.Serializer):
    by_rule = UnmetRuleSerializer(many=True)
    by_department = UnmetInDepartmentSerializer(many=True)


class UnplacedSerializer(serializers.Serializer):
    meeting = serializers.IntegerField()
    reason = serializers.CharField()
    remedy = serializers.CharField()


class MoveSerializer(Strict):
    meeting = serializers.IntegerField()
    room = serializers.IntegerField(allow_null=True, help_text="Null takes the meeting out of its room.")
    pin = serializers.BooleanField(required=False, help_text="Left out, a pin goes along with its meeting.")


class VersionSerializer(Strict):
    version = serializers.IntegerField(help_text="The allocation's version as you last saw it.")


class CarrySerializer(VersionSerializer):
    source = InTerm(queryset=Allocation.objects.all())  # type: ignore[assignment]


class MovesSerializer(VersionSerializer):
    moves = MoveSerializer(many=True, min_length=1, max_length=1000)  # type: ignore[call-arg]
    exception = serializers.CharField(
        max_length=TEXT_LENGTH,
        required=False,
        help_text="Accept a room that is too small, lacks a resource or is against a hard rule, and say why.",
    )


class WishChangeSerializer(NamedRuleSerializer):
    change = serializers.IntegerField(help_text="How many more times it would be unmet; if negative, how many fewer.")


class PassedOnSerializer(NamedRuleSerializer):
    classes = _texts(help_text="The codes of the classes that would bear its breach in another's stead.")


class BearingSerializer(NamedRuleSerializer):
    is_wish = serializers.BooleanField()
    standing = serializers.ChoiceField([standing.value for standing in Standing])
    others = _texts(help_text="The meetings to which the rule ties this one.")


class SuggestionSerializer(serializers.Serializer):
    way = serializers.ChoiceField([way.value for way in Way])
    moves = serializers.SerializerMethodField(help_text="Send these as they are to `moves`.")
    cost = serializers.FloatField(help_text="The change in cost.")
    terms = serializers.DictField(child=serializers.FloatField(), help_text="The change in each term.")
    wishes = WishChangeSerializer(many=True)
    passed_on = PassedOnSerializer(many=True)
    displaces = _texts(help_text="A sentence for each firm booking whose room it would take.")

    @extend_schema_field(MoveSerializer(many=True))
    def get_moves(self, option: Any) -> list[dict[str, int]]:
        return [{"meeting": meeting, "room": room} for meeting, room in option.rooms.items()]


class VerdictSerializer(serializers.Serializer):
    room = serializers.IntegerField(source="key")
    room_code = serializers.CharField(source="room.id")
    reasons = _texts(help_text="Empty for a room that fits and is free.")
    waivable = serializers.BooleanField()


class SuggestionsSerializer(serializers.Serializer):
    version = serializers.IntegerField()
    suggestions = SuggestionSerializer(many=True)
    rooms = VerdictSerializer(many=True)
    rules = BearingSerializer(many=True, help_text="Those that bear on the meeting where it is now.")


class ChangeSerializer(serializers.ModelSerializer):
    by = serializers.CharField(allow_null=True, read_only=True)
    description = serializers.SerializerMethodField()

    class Meta:
        model = Change
        fields = ("id", "at", "by", "kind", "description")

    def get_description(self, change: Change) -> str:
        return history.describe(change)


class EditSerializer(serializers.Serializer):
    version = serializers.IntegerField(help_text="The version to send with the next change.")
    change = ChangeSerializer()


class BookingSerializer(serializers.Serializer):
    class_code = serializers.CharField()
    time = TimeSerializer()
    falls_on = serializers.ListField(source="days", child=serializers.DateField())
    room_code = serializers.CharField(source="room")
    elsewhere = serializers.CharField()


class DifferenceSerializer(serializers.Serializer):
    meeting = serializers.IntegerField(source="meeting_key")
    before = BookingSerializer(allow_null=True)
    after = BookingSerializer(allow_null=True)


class CompareWithSerializer(serializers.Serializer):
    other = InTerm(queryset=Allocation.objects.all())


class FactsSerializer(serializers.Serializer):
    placed = serializers.IntegerField()
    fill_percent = serializers.IntegerField(help_text="Seats filled, on average.")
    nearly_full = serializers.IntegerField(help_text=f"Meetings over {NEARLY_FULL_PERCENT}% full.")
    building_changes = serializers.IntegerField(
        allow_null=True, help_text=f"Times that an instructor changes building within {CONSECUTIVE_MINUTES} minutes."
    )


class LikenessSerializer(serializers.Serializer):
    placed_in_both = serializers.IntegerField()
    same_room = serializers.IntegerField()
    same_building = serializers.IntegerField(allow_null=True)


class ComparisonSerializer(serializers.Serializer):
    """`other` comes first and this allocation second. Both are scored with this one's weights."""

    first = StandingSerializer()
    second = StandingSerializer()
    cautions = _texts(help_text="Why the costs do not say which is better. With none, they do.")
    first_facts = FactsSerializer()
    second_facts = FactsSerializer()
    likeness = LikenessSerializer()
    differences = DifferenceSerializer(many=True)


class FreeRoomQuerySerializer(TimeSerializer):
    dates: Any = serializers.CharField(required=False, help_text="Instead of weeks, as in `2027-03-01 to 2027-04-23`.")
    seats = serializers.IntegerField(min_value=0, max_value=MAX_SEATS, default=0)
    resource = _texts(required=False)

    def validate_dates(self, text: str) -> list[dict[str, date]]:
        try:
            return [{"from": first, "to": last} for first, last in read_full_dates(text)]
        except Unreadable as error:
            raise serializers.ValidationError(str(error)) from error


class FreeRoomSerializer(serializers.Serializer):
    code = serializers.CharField(source="id")
    building = serializers.CharField()
    capacity = serializers.IntegerField()
    keep_empty = serializers.BooleanField()
    reserved_for = _texts()
    rules = serializers.SerializerMethodField(help_text="The rules that reserve it at that time.")

    def get_rules(self, room: Room) -> list[str]:
        return [sentence(rule) for rule in self.context.get("reservations", {}).get(room.id, ())]


class PublishSerializer(VersionSerializer):
    allocation = InTerm(queryset=Allocation.objects.all())
    note = serializers.CharField(max_length=TEXT_LENGTH, default="", allow_blank=True)
    replacements = replacements_field(default=dict)


class PublicationSerializer(serializers.ModelSerializer):
    by = serializers.CharField(allow_null=True, read_only=True)

    class Meta:
        model = Publication
        fields = ("number", "name", "note", "allocation", "by", "at")
