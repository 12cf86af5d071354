import gzip
import json
import shutil
import sqlite3
from contextlib import closing

import pytest

from tests.releases import RELEASES, contents

LATEST = RELEASES[-1]


def restored(site, backup):
    done = site.run("restore", str(backup))
    assert done.returncode == 0, done.stderr
    return site


def backed_up(site):
    done = site.run("backup", "out.paas")
    assert done.returncode == 0, done.stderr
    return site.folder / "out.paas"


def lines_of(backup):
    return [json.loads(line) for line in gzip.decompress(backup.read_bytes()).splitlines()]


@pytest.mark.parametrize("release", RELEASES, ids=lambda release: release.name)
@pytest.mark.parametrize("kept_as", ["database", "backup"])
def test_what_every_release_stored_opens_whole(new_site, release, kept_as):
    site = new_site()
    if kept_as == "backup":
        restored(site, release / "backup.paas")
    else:
        (site.folder / "data").mkdir()
        (site.folder / "data/paas.sqlite3").write_bytes(gzip.decompress((release / "paas.sqlite3.gz").read_bytes()))
    contents.assert_holds(site, release)


def test_everything_goes_from_sqlite_to_postgresql_and_back(postgres, new_site):
    first = backed_up(restored(new_site(), LATEST / "backup.paas"))
    on_postgres = restored(new_site(DATABASE_URL=postgres.url), first)
    second = backed_up(on_postgres)
    assert lines_of(first) == lines_of(second) == lines_of(backed_up(restored(new_site(), second)))
    assert second.stat().st_mode & 0o077 == 0
    contents.assert_holds(on_postgres, LATEST)
    assert (
        on_postgres.python("from allocation.domain.terms import create_term; print(create_term('Next', by=None).pk)")
        == "2"
    )


_ADD_A_RULE = """
from allocation.domain.data import rules
from allocation.models import Term
rules.add_rule(Term.objects.get(), rules.checked({rule!r}), by=None)
"""


def test_rules_are_in_a_backup(new_site):
    rule = {"effect": "use", "classes": {"department": ["Química"]}, "cost": 2.5, "learnt": "home:Química"}
    site = restored(new_site(), LATEST / "backup.paas")
    site.python(_ADD_A_RULE.format(rule=rule))
    (term,) = contents.of(restored(new_site(), backed_up(site)))["terms"].values()
    assert term["instance"]["rules"][-1] == rule


_DELETE_THE_NEWEST_ROWS = """
from allocation.domain.data import deletion, terms
from allocation.models import Term
from tests import sample
terms.delete_term(Term.objects.get())
term = sample.store(sample.PROBLEM, by=None)
deletion.delete(sample.allocate(term, sample.ROOMS, by=None), by=None)
deletion.delete(term.courseclass_set.get(code="THESIS"), by=None)
"""
_ADD_ROWS_THEN_RESTORE = """
from allocation.domain.restoring import deleted_terms, points
from allocation.models import Term
from tests import sample
term, other = Term.objects.get(), sample.store(sample.PROBLEM, by=None)
sample.allocate(other, sample.ROOMS, by=None)
points.restore(points.points_of(term).last(), by=None)
print([sample.rooms_of(one.allocation_set.get()) == sample.ROOMS for one in (term, other)])
print(deleted_terms.recoverable_terms().count())
"""


def test_restore_points_and_deleted_terms_are_in_a_backup_and_keep_their_keys(postgres, new_site):
    site = restored(new_site(), LATEST / "backup.paas")
    site.python(_DELETE_THE_NEWEST_ROWS)
    backup = backed_up(site)
    for other in (new_site(), new_site(DATABASE_URL=postgres.url)):
        assert restored(other, backup).python(_ADD_ROWS_THEN_RESTORE).splitlines() == ["[True, True]", "1"]


def test_a_restore_that_is_refused_changes_nothing(local):
    site = local.site
    good = shutil.copy(backed_up(site), site.folder / "good.paas")
    header, *rest = lines_of(good)
    newer = [{**header, "migrations": {**header["migrations"], "allocation": "9999_future"}}, *rest]
    (site.folder / "newer.paas").write_bytes(gzip.compress("\n".join(map(json.dumps, newer)).encode()))
    (site.folder / "cut.paas").write_bytes(good.read_bytes()[:-20])
    for arguments, reason in (
        (["good.paas"], "already holds data"),
        (["newer.paas", "--replace"], "newer release"),
        (["cut.paas", "--replace"], "cut short"),
    ):
        done = site.run("restore", *arguments)
        assert (done.returncode, reason in done.stderr) == (2, True), done.stderr
    assert lines_of(backed_up(site)) == lines_of(good)
    assert site.run("restore", "good.paas", "--replace").returncode == 0


def test_a_backup_from_older_migrations_is_migrated_forward(new_site):
    header, *rest = lines_of(LATEST / "backup.paas")
    header["migrations"]["auth"] = "0011_update_proxy_permissions"
    site = new_site()
    (site.folder / "old.paas").write_bytes(gzip.compress("\n".join(map(json.dumps, [header, *rest])).encode()))
    contents.assert_holds(restored(site, "old.paas"), LATEST)


def test_an_upgrade_first_copies_a_sqlite_database(local):
    site = local.site
    site.python("from django.core.management import call_command; call_command('migrate', 'sessions', 'zero')")
    site.serve("--no-worker")
    (copy,) = (site.folder / "data").glob("paas-before-upgrade-*.sqlite3")
    for path, has_sessions in ((copy, 0), (site.folder / "data/paas.sqlite3", 1)):
        with closing(sqlite3.connect(path)) as database:
            assert database.execute("SELECT name FROM allocation_term").fetchall() == [("Demo term",)]
            assert (
                database.execute("SELECT count(*) FROM sqlite_master WHERE name = 'django_session'").fetchone()[0]
                == has_sessions
            )
    assert str(copy) in site.log


_UPGRADE_FROM_THE_FIRST_RELEASE = """
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from paas_site import database, tables
tables.create_tables(MigrationExecutor(connection), [("allocation", "0001_initial")])
database.upgrade(print)
executor = MigrationExecutor(connection)
print(executor.migration_plan(executor.loader.graph.leaf_nodes()))
"""


def test_postgresql_takes_every_migration_in_one_upgrade(postgres, new_site):
    assert new_site(DATABASE_URL=postgres.url).python(_UPGRADE_FROM_THE_FIRST_RELEASE) == "[]"
