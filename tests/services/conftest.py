import shutil

import pytest

from tests.services.api import Api
from tests.services.servers import Database, Redis
from tests.site import Site

# Shorter than the default, so that tests of recovery need not wait half a minute.
QUICK = {"PAAS_SILENCE_SECONDS": "6", "PAAS_SOLVER_THREADS": "1", "PAAS_API_REQUESTS_PER_MINUTE": "1000000"}


@pytest.fixture
def postgres():
    database = Database()
    yield database
    database.drop()


@pytest.fixture
def redis(tmp_path):
    server = Redis(tmp_path)
    yield server
    server.kill()


@pytest.fixture(scope="session")
def prepared_folder(tmp_path_factory):
    """Migrating takes seconds, so each test starts from a copy of this site's data."""
    return Api(Site(tmp_path_factory.mktemp("prepared")))


@pytest.fixture(scope="session")
def prepared_database(tmp_path_factory):
    database = Database()
    yield database, Api(Site(tmp_path_factory.mktemp("prepared"), DATABASE_URL=database.url)).token
    database.drop()


@pytest.fixture
def postgres_with_demo(prepared_database):
    database = Database(copy_of=prepared_database[0])
    yield database
    database.drop()


@pytest.fixture
def local(new_site, prepared_folder):
    """SQLite and the broker that needs no server. Nothing is running yet."""
    site = new_site(**QUICK)
    shutil.copytree(prepared_folder.site.folder / "data", site.folder / "data")
    return Api(site, prepared_folder.token)


@pytest.fixture
def university(postgres_with_demo, prepared_database, redis, new_site):
    """PostgreSQL and Redis. Nothing else is running yet."""
    redis.start()
    return Api(new_site(DATABASE_URL=postgres_with_demo.url, REDIS_URL=redis.url, **QUICK), prepared_database[1])


@pytest.fixture(params=["local", "university"])
def api(request):
    return request.getfixturevalue(request.param)
