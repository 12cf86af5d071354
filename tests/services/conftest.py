import pytest

from tests.services.api import Api
from tests.services.servers import Database, Redis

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


@pytest.fixture
def local(new_site):
    """SQLite and the broker that needs no server. Nothing is running yet."""
    return Api(new_site(**QUICK))


@pytest.fixture
def university(postgres, redis, new_site):
    """PostgreSQL and Redis. Nothing else is running yet."""
    redis.start()
    return Api(new_site(DATABASE_URL=postgres.url, REDIS_URL=redis.url, **QUICK))


@pytest.fixture(params=["local", "university"])
def api(request):
    return request.getfixturevalue(request.param)
