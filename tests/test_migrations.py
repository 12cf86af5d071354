import json

from django.core.management import call_command
from django.db import connection

from tests import schema
from tests.services.servers import Database

DESCRIBE_A_NEW_DATABASE = """
import json
from paas_site.database import upgrade
from tests import schema
upgrade(print)
print(json.dumps(schema.describe()))
"""


def test_the_migrations_match_the_models(db, capsys):
    call_command("makemigrations", "--check", "--dry-run")
    assert "No changes detected" in capsys.readouterr().out


def test_a_new_database_is_what_replaying_every_migration_gives(db, new_site, request):
    """The tests' own database was made by replaying them."""
    site = new_site()
    if connection.vendor == "postgresql":
        request.addfinalizer((postgres := Database()).drop)
        site.environment["DATABASE_URL"] = postgres.url
    assert json.loads(site.python(DESCRIBE_A_NEW_DATABASE)) == schema.describe()
