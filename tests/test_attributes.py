"""Every attribute of a room or class reaches every place. These tests follow the declarations, so none is forgotten."""

from dataclasses import fields, replace

import pytest

from allocation import models
from allocation.domain.data.extraction import extract
from allocation.domain.data.terms import copy_term
from allocation.domain.importing.applying import apply_import
from allocation.domain.importing.planning import plan_import
from allocation.formats.attributes import CLASS_ATTRIBUTES, PLAIN_OF_CLASS, PLAIN_OF_ROOM, ROOM_ATTRIBUTES, Type
from allocation.formats.instance import write_instance
from allocation.formats.reading import Source, read_files
from allocation.formats.records import TermRecord
from allocation.formats.workbook import write_workbook
from solvers.problem import Class, Member, Room, join_classes
from tests import sample
from tests.api.conftest import TermClient
from tests.web.pages import form_values, submit, url

VALUES = {Type.LABEL: "Ébano 2", Type.TEXT: "Some, longer text", Type.COUNT: 77, Type.FLAG: True}
PLAIN = [("rooms", one) for one in PLAIN_OF_ROOM] + [("classes", one) for one in PLAIN_OF_CLASS]
each_attribute = pytest.mark.parametrize(
    ("kind", "attribute"), PLAIN, ids=[f"{kind}-{one.name}" for kind, one in PLAIN]
)


def names(things):
    return {thing.name for thing in things}


def test_the_dataclasses_the_declarations_and_the_tables_agree():
    assert names(fields(Room)) == names(ROOM_ATTRIBUTES) | {"id", "unavailable"}
    assert names(fields(Member)) == names(CLASS_ATTRIBUTES) | {"id"} == names(fields(Class)) - {"meetings", "members"}
    for model, declared in ((models.Room, ROOM_ATTRIBUTES), (models.CourseClass, CLASS_ATTRIBUTES)):
        stored = names([*model._meta.fields, *model._meta.many_to_many]) - {"id", "term", "code", "joined_to"}
        assert stored == names(declared)


@each_attribute
def test_its_default_is_blank_everywhere(kind, attribute):
    """Files leave a blank value out, so with any other default an older file would read differently."""
    for holder in (Room,) if kind == "rooms" else (Member, Class):
        [default] = [one.default for one in fields(holder) if one.name == attribute.name]
        assert attribute.required or default == attribute.blank
    model = models.Room if kind == "rooms" else models.CourseClass
    assert attribute.required or model._meta.get_field(attribute.name).get_default() == attribute.blank


def changed(kind, attribute):
    """The sample term, with a new value in its first room or class."""
    first, *others = getattr(sample.PROBLEM, kind)
    assert getattr(first, attribute.name) != VALUES[attribute.type]
    return replace(sample.PROBLEM, **{kind: (replace(first, **{attribute.name: VALUES[attribute.type]}), *others)})


def holds(problem, kind, attribute):
    return getattr(problem, kind) == getattr(changed(kind, attribute), kind)


def first_row(term, kind):
    return (term.room_set if kind == "rooms" else term.courseclass_set).order_by("id").first()


@each_attribute
@pytest.mark.parametrize(("name", "write"), [("term.json", write_instance), ("term.xlsx", write_workbook)])
def test_our_files_carry_it_and_importing_one_updates_the_term(term, kind, attribute, name, write):
    sources = [Source(name, write(TermRecord(changed(kind, attribute))))]
    assert holds(read_files(sources).record().problem, kind, attribute)
    plan = plan_import(term, sources)
    [difference] = plan.differences
    assert [detail.partition(":")[0] for detail in difference.details] == [attribute.label]
    apply_import(plan, by=None)
    assert holds(extract(term).problem, kind, attribute)


@each_attribute
def test_a_column_with_our_header_is_read(term, kind, attribute):
    cells = {"Room": "Hall", "Capacity": 100} if kind == "rooms" else {"Class": "CALC", "Enrolled": 38}
    cells |= {} if kind == "rooms" else {"Schedule": "MW 8:10-9:50"}
    cells[attribute.header] = "yes" if attribute.type is Type.FLAG else VALUES[attribute.type]
    text = "\n".join("\t".join(map(str, row)) for row in (cells, cells.values()))
    apply_import(plan_import(term, [Source("some.tsv", text.encode())]), by=None)
    assert getattr(first_row(term, kind), attribute.name) == VALUES[attribute.type]


@each_attribute
def test_it_is_stored_and_copied(user, kind, attribute):
    term = sample.store(changed(kind, attribute), by=user)
    assert holds(extract(copy_term(term, "Next", by=user, with_classes=True)).problem, kind, attribute)


@each_attribute
def test_its_form_shows_and_saves_it(signed_in, term, kind, attribute):
    address = url(f"{kind}-edit", term, first_row(term, kind))
    submit(signed_in, address, {attribute.name: VALUES[attribute.type]})
    assert holds(extract(term).problem, kind, attribute)
    shown = "on" if attribute.type is Type.FLAG else str(VALUES[attribute.type])
    assert form_values(signed_in.get(address))[attribute.name] == [shown]


@each_attribute
def test_the_api_shows_and_saves_it(user, term, kind, attribute):
    api, path = TermClient(user, term), f"{kind}/{first_row(term, kind).pk}/"
    api.send("patch", path, {attribute.name: VALUES[attribute.type]}, expect=200)
    assert holds(extract(term).problem, kind, attribute)
    assert api.get(path)[attribute.name] == VALUES[attribute.type]


@pytest.mark.parametrize("attribute", PLAIN_OF_CLASS, ids=lambda one: one.name)
def test_a_joined_class_keeps_its_own_value(user, attribute):
    members = [Member("A", 1), replace(Member("B", 2), **{attribute.name: VALUES[attribute.type]})]
    problem = replace(sample.PROBLEM, classes=(join_classes(members, sample.PROBLEM.classes[0].meetings),))
    record = extract(sample.store(problem, by=user)).record
    for name, write in (("term.json", write_instance), ("term.xlsx", write_workbook)):
        assert read_files([Source(name, write(record))]).record().problem.classes == problem.classes
