import pytest

from tests import sample

RULE = {
    "effect": "reserve",
    "classes": {"profile": ["Year 1"]},
    "rooms": {"id": ["N1"]},
    "cost": 300,
    "during": [{"day": "mon", "start": "08:00", "end": "13:00"}],
}
HABIT = {"effect": "use", "classes": {"course": ["X"]}, "rooms": {"id": ["S1"]}, "cost": 80, "learnt": "course-room:X"}


def test_a_rule_is_created_read_changed_and_deleted(api, term):
    made = api.post("rules/", RULE, expect=201)
    words = "Classes taken by Year 1 have first call on room N1 on Mondays from 08:00 to 13:00, firmly"
    assert made == {"id": made["id"], "sentence": words, **RULE}
    path = f"rules/{made['id']}/"
    seen = {"If-Match": api.send("get", path, expect=200)["ETag"]}
    api.send("patch", f"rooms/{sample.room(term, 'N1').pk}/", {"code": "N9"}, expect=200)
    api.send("put", path, made, expect=409, **seen)
    hard = api.send("patch", path, {"cost": None, "during": None}, expect=200).json()
    assert hard["sentence"] == "Only classes taken by Year 1 may use room N9"
    assert api.send("put", path, hard, expect=200).json() == hard
    assert api.get("rules/file/")["rules"] == [
        {"effect": "reserve", "classes": RULE["classes"], "rooms": {"id": ["N9"]}}
    ]
    assert api.send("put", path, {"effect": "first"}, expect=200).json().keys() == {"id", "sentence", "effect"}
    api.send("delete", path, expect=204)
    api.send("get", path, expect=404)


@pytest.mark.parametrize(
    ("body", "field"),
    [
        ({}, "effect"),
        ({"effect": "same_room"}, "cost"),
        ({"effect": "first", "cost": 3}, "cost"),
        ({"effect": "use", "cots": 3}, "cots"),
        ({"effect": "use", "classes": {"dept": ["A"]}}, "classes.dept"),
        ({"effect": "use", "classes": {"id": "A"}}, "classes.id"),
        ({"effect": "use", "during": [{"day": "mon", "start": "09:00", "end": "08:00"}]}, "during.0.end"),
    ],
)
def test_a_faulty_rule_is_refused_by_field(api, body, field):
    assert [detail["field"] for detail in api.post("rules/", body, expect=400)["details"]] == [field]


def test_the_list_is_filtered_and_hides_refused_rules(api):
    wish, habit, hard = (api.post("rules/", body, expect=201)["id"] for body in (RULE, HABIT, {"effect": "first"}))

    def found(**query):
        return [rule["id"] for rule in api.get("rules/", **query)["results"]]

    assert found() == [wish, habit, hard]
    assert found(hard="true") == found(effect="first") == [hard]
    assert found(habit="course") == found(learnt="true") == found(chooses_nothing="true") == [habit]
    assert found(search="year first") == found(hard="false", habit="none") == [wish]
    api.send("delete", f"rules/{habit}/", expect=204)
    assert (found(), found(refused="true")) == ([wish, hard], [habit])
    assert api.send("patch", f"rules/{habit}/", {"active": True}, expect=200).json()["review"] == "edited"


def test_a_preview_saves_nothing(api):
    found = api.post("rules/preview/", {"effect": "use", "classes": {"id": ["CALC"]}, "rooms": {"id": ["N2"]}})
    assert (found["classes"], found["meetings"], found["rooms"]) == (["CALC"], 2, ["N2"])
    assert found["warnings"] == [{"code": "no_room_left", "message": "It leaves 1 class no room: CALC."}]
    assert api.get("rules/")["count"] == 0


def test_a_habit_group_has_a_switch_and_a_strength(api):
    habit = api.post("rules/", HABIT, expect=201)["id"]
    api.send("patch", "habit-groups/course/", {"strength": 30}, expect=200)
    group = api.send("patch", "habit-groups/course/", {"active": False}, expect=200).json()
    assert group == {"group": "course", "count": 1, "edited": 0, "active": False, "strength": 30}
    assert api.get("habit-groups/")["results"][0] == group
    assert api.get(f"rules/{habit}/")["cost"] == 30
    api.send("patch", "habit-groups/instructor/", {"active": True}, expect=409)
    api.send("get", "habit-groups/other/", expect=404)


def test_classes_and_rooms_are_filtered_by_department_course_and_kind(api, term):
    texts = {"department": "Maths", "course": "MAT1", "kind": "lecture"}
    api.send("patch", f"classes/{term.courseclass_set.get(code='CALC').pk}/", texts, expect=200)
    api.send("patch", f"rooms/{sample.room(term, 'S1').pk}/", {"kind": "studio"}, expect=200)
    for name, value in texts.items():
        assert [one["code"] for one in api.get("classes/", **{name: value})["results"]] == ["CALC"]
    assert [one["code"] for one in api.get("rooms/", kind="studio")["results"]] == ["S1"]
