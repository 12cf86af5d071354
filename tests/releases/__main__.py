"""`python -m tests.releases` stores this release's files, under the version in pyproject.toml."""

import gzip
import json
import sqlite3
import tempfile
from contextlib import closing
from importlib.metadata import version
from pathlib import Path

from tests.releases import contents
from tests.site import Site


def fill():
    """Runs inside the site, and leaves something in every table that a backup carries."""
    from django.contrib.auth.models import User

    from allocation import models
    from allocation.domain import access, accounts
    from allocation.domain.data import catalog, joining, rules
    from allocation.domain.importing import applying, planning, uploads
    from allocation.domain.jobs import lifecycle as jobs
    from allocation.domain.jobs.job_runner import run_job
    from allocation.domain.timetables import editing, publishing
    from allocation.formats.reading import Mapping, Source
    from solvers.policy.rule import Effect, OfficeRule
    from tests import sample

    user = User.objects.create_superuser("office", password=contents.PASSWORD)
    accounts.create_token(user, "Nightly export")
    viewer = accounts.user_from_provider("https://id.example.edu", "4711", username="reader", name="", email="")
    term = sample.store(sample.PROBLEM, by=user)
    access.set_role(term, viewer, models.Role.VIEWER, by=user)
    catalog.save_named(models.WeightSet(term=term, name="Roomy", crowding=250.5), by=user)
    pair = models.RoomDistance(term=term, first=sample.room(term, "Hall"), second=sample.room(term, "S1"), distance=2.5)
    catalog.save_distance(pair, by=user)
    rules.add_rule(term, OfficeRule(Effect.USE, {"profile": ("Year 1",)}, {"building": ("North",)}, 30), by=user)
    late = Source("late.csv", "Class,Name,Students,Time\nGRAD,Física avançada,4,Mon 09:00-11:00\n".encode())
    upload = uploads.begin(term, [late], by=user)
    plan = planning.plan_upload(upload)
    applying.confirm_upload(upload, plan, seen=plan.fingerprint)
    uploads.save_mapping(term, "Registry", Mapping(answers={"room_column": "pins"}))
    uploads.begin(term, [late], by=user)
    joining.join(*(term.courseclass_set.get(code=code) for code in ("PHYS", "GRAD")), by=user)
    allocation = sample.allocate(term, sample.ROOMS, by=user)
    publishing.publish(allocation, by=user, seen_version=1, note="First")
    publishing.set_public(term, True, by=user)
    for code, room, note in (("SAT", "N2", "Two attend online"), ("ODD", "S1", "")):
        rooms = {sample.meeting(term, code).pk: sample.room(term, room).pk}
        editing.move(allocation, rooms, by=user, seen_version=allocation.version, exception=note)
    editing.undo(allocation, by=user, seen_version=allocation.version)
    run_job(jobs.start_job(term, jobs.JobRequest(time_limit=1, based_on=allocation, keep_close=True), by=user).pk)


def main():
    target = Path(__file__).parent / version("paas")
    target.mkdir()
    with tempfile.TemporaryDirectory() as folder:
        site = Site(folder)
        site.python(
            "from paas_site.database import upgrade; upgrade(print); from tests.releases.__main__ import fill; fill()"
        )
        (target / "contents.json").write_text(json.dumps(contents.of(site), ensure_ascii=False) + "\n", "utf-8")
        site.run("backup", str(target / "backup.paas")).check_returncode()
        with closing(sqlite3.connect(site.folder / "data/paas.sqlite3")) as database:
            database.execute("VACUUM INTO ?", [str(site.folder / "copy")])
        (target / "paas.sqlite3.gz").write_bytes(gzip.compress((site.folder / "copy").read_bytes()))


if __name__ == "__main__":
    main()
