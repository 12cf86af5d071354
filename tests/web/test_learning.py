"""Learning through its pages and its API."""

from dataclasses import replace

import pytest
from django.contrib.auth.models import User

from allocation.domain.data import rules
from allocation.domain.data.extraction import extract
from allocation.domain.data.terms import copy_term
from allocation.domain.learning import apply_lesson, prepare_lesson
from allocation.domain.timetables.allocations import create_allocation
from allocation.models import Allocation, Membership, Role
from benchmarks.planted_office import College, at_random, with_habits
from solvers.policy.rule import Effect, OfficeRule, Review
from tests import sample
from tests.api.conftest import TermClient
from tests.web.pages import form_values, soup, submit, text, url


def imported(by, name, liking=with_habits, seed=0):
    problem, rooms = College(departments=3, seed=seed).allocated(liking)
    term = sample.store(replace(problem, name=name), by=by)
    return create_allocation(term, "Ours", extract(term).by_key(rooms), by=by, origin=Allocation.Origin.IMPORTED)


@pytest.fixture
def autumn(user):
    return imported(user, "Autumn")


def preview_of(term, *sources):
    return url("rules-learn", term) + "?" + "&".join(f"source={source.pk}" for source in sources)


def held(term):
    return {rule.learnt: rule for rule in extract(term).problem.rules}


def row(term, learnt):
    return term.rule_set.get(definition__learnt=learnt)


def without(page, words):
    """The ticks that are left when those beside these words are taken off."""
    return [box["value"] for box in soup(page).select('[name="keep"]') if words not in box.parent.get_text()]


def test_the_overview_offers_learning_until_it_is_done(signed_in, autumn):
    term = autumn.term
    address = soup(signed_in.get(url("term", term))).select_one("#next-step .primary")["href"]
    after_import = soup(signed_in.get(url("import-allocation", term, autumn)))
    assert address == after_import.select_one("main .primary")["href"] == preview_of(term, autumn)
    page = signed_in.get(address)
    assert "D0 meetings were in B0" in text(page) and not held(term)
    done = submit(signed_in, address, keep=without(page, "D1 prefer building B1,"))
    assert "Learnt from Autumn." in text(done, "#messages") and "Refused: 1." in term.datachange_set.first().subject
    assert held(term)["home:D0"].active
    assert (held(term)["home:D1"].active, held(term)["home:D1"].review) == (False, Review.REFUSED)
    assert "Learn" not in text(signed_in.get(url("term", term)), "#next-step")
    assert "Nothing was changed" in text(submit(signed_in, address), "#messages")


def test_after_learning_the_next_step_is_to_allocate_not_to_update(signed_in, autumn):
    term = autumn.term
    submit(signed_in, preview_of(term, autumn))
    autumn.placements.update(room=term.room_set.first())
    page = soup(signed_in.get(url("term", term)))
    assert page.select_one("#next-step h2").text == "Allocate the rooms by your rules"
    assert [link["href"] for link in page.select("#next-step a")][1:] == [
        f"{url('job-new', term)}?from={autumn.pk}",
        url("job-new", term),
    ]


def test_after_a_later_import_the_draft_comes_before_learning(signed_in, user, autumn):
    address = url("import-allocation", autumn.term, autumn)
    assert "Learn from this timetable" in text(signed_in.get(address), "#next-step")
    draft = sample.allocate(autumn.term, {}, by=user, name="Mine")
    draft.placements.all().delete()
    page = signed_in.get(address)
    assert text(page, "h1") == "“Mine” is still your draft" and "Learn" not in text(page, "main")
    assert soup(page).select_one("#next-step .primary")["href"] == f"{url('job-new', autumn.term)}?from={draft.pk}"


def test_learning_again_keeps_what_the_scheduler_decided(signed_in, user, autumn):
    submit(signed_in, preview_of(autumn.term, autumn), {"course-strength": 30, "instructor-active": []})
    term = copy_term(autumn.term, "Next autumn", by=user, with_classes=False)
    rules.add_rule(term, OfficeRule(Effect.USE, {"department": ("D2",)}, {"building": ("B2",)}), by=user)
    rules.add_rule(term, OfficeRule(Effect.USE, {"department": ("Gone",)}, cost=50, learnt="home:Gone"), by=user)
    rules.edit_rule(row(term, "home:D0"), replace(held(term)["home:D0"], cost=7), by=user)
    rules.delete_rule(row(term, "home:D1"), by=user)
    before, address = held(term), preview_of(term, autumn, imported(user, "Spring", seed=1))
    outcome = text(signed_in.get(address), "#outcome")
    assert all(words in outcome for words in ("To change", "To drop", "Kept as you edited them 1", "Still refused 1"))
    submit(signed_in, address)
    after = held(term)
    assert [after[key] for key in ("", "home:D0", "home:D1")] == [before[key] for key in ("", "home:D0", "home:D1")]
    assert not {"home:Gone", "home:D2"} & after.keys()
    assert after["kind:LAB"].evidence[1] > before["kind:LAB"].evidence[1]
    groups = [rules.habit_group(after.values(), name) for name in ("course", "instructor")]
    assert [(group.active, group.count > 10) for group in groups] == [(True, True), (False, True)]
    assert groups[0].strength == 30 and len(after) == term.rule_set.count()


@pytest.mark.parametrize("change", ["rules", "timetable"])
def test_a_stale_preview_is_refused(signed_in, user, autumn, change):
    term, address = autumn.term, preview_of(autumn.term, autumn)
    values = form_values(signed_in.get(address))
    if change == "rules":
        rules.add_rule(term, OfficeRule(Effect.FIRST), by=user)
    else:
        autumn.placements.first().delete()
    assert "changed since this preview" in text(signed_in.post(address, values, follow=True), "#messages")
    assert set(held(term)) <= {""}


def test_a_bad_strength_keeps_the_ticks_and_saves_nothing(signed_in, autumn):
    address = preview_of(autumn.term, autumn)
    keep = without(signed_in.get(address), "D1 prefer building B1,")
    page = submit(signed_in, address, {"course-cost": "0"}, keep=keep)
    assert soup(page).select(".field-error") and form_values(page)["keep"] == keep and not held(autumn.term)


def test_only_terms_with_a_role_can_be_learnt_from(signed_in, user, term):
    theirs = imported(User.objects.create_user("other"), "Their term")
    api = TermClient(user, term)
    for address in (url("rules-learn", term), preview_of(term, theirs)):
        page = text(signed_in.get(address, follow=True))
        assert "Their term" not in page and "D0" not in page
    assert api.get("learning/sources/")["results"] == []
    api.post("learning/preview/", {"allocations": [theirs.pk]}, expect=400)
    Membership.objects.create(term=theirs.term, user=user, role=Role.VIEWER)
    assert [one["term_name"] for one in api.get("learning/sources/")["results"]] == ["Their term"]
    assert form_values(signed_in.get(url("rules-learn", term)), "main form")["source"] == [str(theirs.pk)]
    assert "in rooms that this term does not have" in text(signed_in.get(preview_of(term, theirs)))


def test_one_term_is_not_counted_twice(signed_in, user, autumn):
    again = sample.allocate(autumn.term, {}, by=user)
    assert "one timetable from each term" in text(signed_in.get(preview_of(autumn.term, autumn, again)), "#messages")
    assert "No meeting has a room" in text(signed_in.get(preview_of(autumn.term, again)), "#messages")


def test_starters_are_offered_without_history_and_give_way_to_learning(signed_in, user):
    term = sample.store(College(departments=3).term(), by=user)
    page = signed_in.get(url("rules-learn", term))
    assert text(page, "h1") == "Starter rules"
    submit(signed_in, url("rules-learn", term), keep=without(page, "of the seats"))
    assert set(held(term)) == {"back-to-back:building", "kind:LAB", "kind-kept:lab"}
    submit(signed_in, preview_of(term, imported(user, "Autumn", at_random)))
    assert set(held(term)) == {"spare-seats:"}


def test_the_api_previews_and_applies(user, autumn):
    api, asked = TermClient(user, autumn.term), {"allocations": [autumn.pk]}
    preview = api.post("learning/preview/", asked)
    home = next(one for one in preview["proposals"] if one["learnt"] == "home:D0")
    assert (home["outcome"], home["rule"]["rooms"]) == ("added", {"building": ["B0"]}) and "B0" in home["evidence"]
    assert [group["group"] for group in preview["habits"]] == ["course", "instructor"]
    choice = {**asked, "fingerprint": preview["fingerprint"], "habits": {"course": {"strength": 60}}}
    api.post("learning/apply/", {**choice, "refused": ["home:Nobody"]}, expect=400)
    assert not held(autumn.term)
    api.post("learning/apply/", {**choice, "refused": ["home:D0"]})
    assert held(autumn.term)["home:D0"].review == Review.REFUSED
    assert api.get("habit-groups/course/")["strength"] == 60
    api.post("learning/apply/", choice, expect=409)
    assert {one["outcome"] for one in api.post("learning/preview/", asked)["proposals"]} == {"unchanged", "refused"}


@pytest.mark.parametrize("copied", [True, False])
def test_a_renamed_room_and_building_keep_their_rules(signed_in, user, autumn, copied):
    submit(signed_in, preview_of(autumn.term, autumn))
    term = copy_term(autumn.term, "Spring", by=user, with_classes=False) if copied else autumn.term
    api = TermClient(user, term)
    api.send("patch", f"rooms/{term.room_set.get(code='B0-lab').pk}/", {"code": "Wet lab", "capacity": 31}, expect=200)
    api.send("patch", f"buildings/{term.building_set.get(name='B0').pk}/", {"name": "Hill"}, expect=200)
    assert "Wet lab" in held(term)["own-rooms:D0"].rooms["id"]
    assert ("B0-lab → Wet lab" in text(signed_in.get(preview_of(term, autumn)))) == copied
    lesson = api.post("learning/preview/", {"allocations": [autumn.pk]}, expect=200)
    assert not lesson["in_other_rooms"] and "dropped" not in {one["outcome"] for one in lesson["proposals"]}


def test_an_edited_home_overrules_the_wishes_for_the_former_one(signed_in, user, autumn):
    term, address = autumn.term, preview_of(autumn.term, autumn)
    submit(signed_in, address)
    before = held(term)
    rules.edit_rule(row(term, "home:D0"), replace(before["home:D0"], rooms={"building": ("B1",)}), by=user)
    assert "still count until you learn again" in text(signed_in.get(url("rules", term)))
    assert "It pulls against a rule that you edited" in text(signed_in.get(address))
    submit(signed_in, address)
    gone = before.keys() - held(term).keys()
    assert {"favourite-rooms:D0", "course-building:D0-101"} <= gone and not [key for key in gone if "D1" in key]
    assert "Nothing was changed" in text(submit(signed_in, address), "#messages")


@pytest.mark.parametrize("how", ["unticked", "deleted"])
def test_a_refused_favourite_does_not_return_in_a_wider_circle(user, autumn, how):
    term = autumn.term
    lesson = prepare_lesson(term, [autumn])
    wider = next(one.rule.learnt for one in lesson.proposals if one.rule.topic == "usual-rooms")
    favourite = wider.replace("usual", "favourite")
    apply_lesson(lesson, by=user, seen=lesson.fingerprint, refused=[favourite] if how == "unticked" else [])
    if how == "deleted":
        rules.delete_rule(row(term, favourite), by=user)
        lesson = prepare_lesson(term, [autumn])
        apply_lesson(lesson, by=user, seen=lesson.fingerprint)
    assert not {wider, favourite} & {key for key, rule in held(term).items() if rule.active}
    assert wider not in {one.rule.learnt for one in prepare_lesson(term, [autumn]).proposals if one.is_offered}
