from dataclasses import replace

import pytest
from django.contrib.auth.models import User

from allocation.domain.data import rules
from allocation.domain.data.extraction import extract
from allocation.domain.locking import changing
from allocation.formats.rules_file import read_rules, rule_to_json
from allocation.models import Membership, Role
from solvers.policy.rule import Effect, OfficeRule, Review
from solvers.times import WeeklyTime
from tests import sample
from tests.web.pages import form_values, soup, submit, text, url

NORTH = {"building": ("North",)}
WISH = OfficeRule(Effect.USE, {"profile": ("Year 1",)}, NORTH, 120)
HABIT = OfficeRule(Effect.USE, {"instructor": ("Instructor 1",)}, NORTH, 100, learnt="instructor-building:Instructor 1")


def stored(term):
    return list(extract(term).problem.rules)


def test_a_rule_is_written_without_scripts(signed_in, term):
    times = {"during-0-days": ["0", "2"], "during-0-end": "13:00"}
    page = submit(
        signed_in, url("rules-add", term), times, classes_id=["CALC", "PROG"], rooms_building="North", strength=""
    )
    mornings = (WeeklyTime(0, 0, 780), WeeklyTime(2, 0, 780))
    assert stored(term) == [OfficeRule(Effect.USE, {"id": ("CALC", "PROG")}, NORTH, during=mornings)]
    assert "CALC and PROG must use North on Mondays and Wednesdays from 00:00 to 13:00" in text(page, ".rule")


@pytest.mark.parametrize("effect", Effect)
def test_the_editor_writes_every_effect(signed_in, term, effect):
    submit(signed_in, url("rules-add", term), rooms_building="North", effect=effect)
    assert [rule.effect for rule in stored(term)] == [effect]


def test_what_an_effect_does_not_use_is_ignored(signed_in, term):
    submit(signed_in, url("rules-add", term), effect="turnover", rooms_building="North", at_least="900", minutes="10")
    assert stored(term) == [OfficeRule(Effect.TURNOVER, minutes=10)]


@pytest.mark.parametrize(
    ("typed", "fault"),
    [
        ({"effect": "same_room", "strength": ""}, "can only be a wish"),
        ({"effect": "fill", "at_least": "80", "at_most": "50"}, "no room could meet both"),
        ({"effect": "turnover", "minutes": ""}, "Minutes: This field is required"),
        ({"cost": "nan"}, "Cost of each breach"),
        ({"during-0-start": "10:00", "during-0-end": "9:00"}, "The end must come after the start"),
        ({"classes_id": "x" * 300}, "Shorten it"),
    ],
)
def test_a_fault_is_named_and_nothing_typed_is_lost(signed_in, term, typed, fault):
    page = submit(signed_in, url("rules-add", term), typed, rooms_id="N1", note="Mine")
    assert fault in text(page, "[role=alert]")
    assert (form_values(page)["rooms_id"], form_values(page)["note"], stored(term)) == (["N1"], ["Mine"], [])


@pytest.mark.parametrize(
    ("typed", "cost"), [({}, 120), ({"strength": "2000"}, 2000), ({"cost": "7.5"}, 7.5), ({"strength": ""}, None)]
)
def test_the_name_or_the_number_that_was_changed_sets_the_strength(signed_in, term, user, typed, cost):
    submit(signed_in, url("rules-edit", term, rules.add_rule(term, WISH, by=user)), typed)
    assert stored(term)[0].cost == cost


@pytest.mark.parametrize(
    "rule",
    [
        replace(HABIT, classes={"id": ("PHYS", "Gone ", "CALC")}, evidence=(3, 4), note=" spaced "),
        replace(HABIT, rooms={"id": ()}, during=(), cost=0, active=False),
        replace(WISH, during=(WeeklyTime(4, 0, 1440, sample.ODD), sample.WED_8, sample.FRI_14, sample.MON_8)),
        OfficeRule(Effect.FILL, at_least=12.5, at_most=95),
        OfficeRule(Effect.BACK_TO_BACK, minutes=0, same="room", cost=1e9),
    ],
)
def test_saving_without_a_change_changes_nothing(signed_in, term, user, rule):
    with changing(term):
        row = term.rule_set.create(definition=rule_to_json(rule))
    page = submit(signed_in, url("rules-edit", term, row))
    assert "Saved" in text(page, "#messages")
    assert stored(term) == [rule]


def test_a_stale_form_overwrites_nothing(signed_in, term, user):
    row = rules.add_rule(term, HABIT, by=user)
    pages = url("rules-edit", term, row), url("rules-habits", term, "instructor")
    opened = [form_values(signed_in.get(page), "form:has([name=seen])") for page in pages]
    rules.set_habits(term, "instructor", active=True, strength=30, by=user)
    for page, values in zip(pages, opened, strict=True):
        assert "Someone else changed this" in text(signed_in.post(page, values | {"cost": "999"}))
    assert stored(term) == [replace(HABIT, cost=30)]


def test_the_list_keeps_habits_and_refused_rules_apart_and_searches_them_all(signed_in, term, user):
    many = {"id": ("N1", "N2", "L1", "L2", "Hall")}
    for rule in (
        OfficeRule(Effect.USE, {"department": ("Law",)}, many, 30),
        WISH,
        HABIT,
        OfficeRule(Effect.FIRST),
        replace(WISH, learnt="home:x", review=Review.REFUSED, active=False),
    ):
        rules.add_rule(term, rule, by=user)
    page = signed_in.get(url("rules", term))
    assert text(page, ".rule-section h2") == "Hard rules Wishes across departments Law · wishes"
    assert text(page, ".rule-tools nav") == "Rules 3 Instructor habits 1 Choosing nothing 1 Refused 1"
    assert text(page, ".rule .warn") == "Chooses no class"
    assert text(signed_in.get(url("rules", term), {"q": "hall"}), ".rule a").startswith("Law prefers")
    assert text(signed_in.get(url("rules", term), {"department": "Law"}), ".rule-section h2") == "Law · wishes"
    page = signed_in.get(url("rules-habits", term, "instructor"), {"q": "north"})
    assert text(page, ".rule a") == "Classes taught by Instructor 1 prefer North, firmly"
    assert read_rules(signed_in.get(url("rules-json", term)).content) == tuple(stored(term))


def test_a_learnt_rule_is_deleted_and_brought_back(signed_in, term, user):
    row = rules.add_rule(term, replace(WISH, learnt="home:x"), by=user)
    assert not soup(submit(signed_in, url("rules-delete", term, row))).select(".rule")
    button = soup(signed_in.get(url("rules", term), {"show": "refused"})).select_one(".rule button")
    page = signed_in.post(button["formaction"], {button["name"]: ""}, follow=True)
    assert soup(page).select_one(".rule [role=switch]")["aria-checked"] == "true"


def test_a_viewer_reads_and_has_nothing_to_press(client, term, user):
    row = rules.add_rule(term, HABIT, by=user)
    viewer = User.objects.create_user("viewer")
    Membership.objects.create(term=term, user=viewer, role=Role.VIEWER)
    client.force_login(viewer)
    for address in (url("rules-habits", term, "instructor"), url("rules-edit", term, row)):
        page = client.get(address)
        assert "Instructor 1 prefer North" in text(page)
        assert not soup(page).select("main button")


def test_departments_and_kinds_are_suggested_listed_and_spelt_one_way(signed_in, term):
    calc, phys = (term.courseclass_set.get(code=code) for code in ("CALC", "PHYS"))
    submit(signed_in, url("classes-edit", term, calc), department="Ciências")
    form = soup(signed_in.get(url("classes-edit", term, phys)))
    assert [one["value"] for one in form.select(f"#{form.select_one('[name=department]')['list']} option")] == [
        "Ciências"
    ]
    submit(signed_in, url("classes-edit", term, phys), department="CIÊNCIAS")
    assert text(signed_in.get(url("classes", term), {"q": "ciencias"}), "tbody").count("Ciências") == 2
    submit(signed_in, url("rooms-edit", term, sample.room(term, "S1")), kind="studio")
    assert text(signed_in.get(url("rooms", term), {"q": "studio"}), "tbody").startswith("S1 South studio")
