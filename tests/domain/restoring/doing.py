"""What an office does to a term, and the term's rows as read without the code under test."""

import json

from django.apps import apps

from allocation import models
from allocation.domain.data.extraction import extract
from allocation.domain.importing.applying import apply_import
from allocation.domain.importing.planning import plan_import
from allocation.domain.restoring import points
from allocation.domain.restoring.tables import LEFT_OUT
from allocation.domain.timetables import editing
from allocation.formats.instance import write_instance
from allocation.formats.reading import Mapping, Source
from tests import sample

WRONG_FILE = "Class,Students,Day,Start,End\nCALC,90,Tue,08:00,09:00\nLAW,12,Fri,10:00,11:00\n"


def imported(term, user, text=WRONG_FILE, **answers):
    """The point before the import."""
    apply_import(plan_import(term, [Source("wrong.csv", text.encode())], Mapping(answers=answers)), by=user)
    return latest(term)


def latest(term):
    return points.points_of(term)[0]


def keep(term, user=None):
    return points.keep_point(term, user, points.Reason.BULK_CHANGE, "by a test")


def move(allocation, user, code, room, pin=False, **options):
    rooms = {sample.meeting(allocation.term, code).pk: sample.room(allocation.term, room).pk}
    editing.move(
        allocation, rooms, by=user, seen_version=sample.current(allocation), pin=rooms if pin else (), **options
    )


def everything(term):
    """Every row of every term, but for what a restore is not meant to take back; and the term as solvers see it."""
    rows = {
        model.__name__: list(model.objects.order_by("pk").values())
        for model in apps.get_app_config("allocation").get_models(include_auto_created=True)
        if model not in (*LEFT_OUT, models.ApiToken)
    }
    for table, column in (("Term", "revision"), ("Term", "agenda_revision"), ("Allocation", "version")):
        for row in rows[table]:
            del row[column]
    return rows, json.loads(write_instance(extract(models.Term.objects.get(pk=term.pk)).record))
