import gc
from datetime import timedelta

import pytest
from django.contrib.auth.models import User
from django.core.cache import cache
from django.utils import translation

from tests import needs, sample
from tests.booking import asker, bookable, set_day  # noqa: F401  (fixtures)
from tests.clock import set_today
from tests.lengthy import is_lengthy
from tests.site import Site
from tests.snapshots import terms_read_once  # noqa: F401  (a fixture)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in filter(is_lengthy, items):
        item.add_marker("lengthy")
    # What is loaded by now stays to the end, so the collector need not look at it again.
    gc.freeze()
    gc.set_threshold(50_000)


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_runtest_makereport():
    return needs.refuse_skip((yield))


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_make_collect_report():
    return needs.refuse_skip((yield))


@pytest.fixture(autouse=True)
def default_language():
    """A request leaves its language active in the thread."""
    translation.deactivate()


@pytest.fixture(autouse=True)
def unthrottled():
    """The API counts requests by the user's key, which the next test's users get again."""
    cache.clear()


@pytest.fixture(autouse=True)
def before_the_sample_term(monkeypatch):
    """Days gone by cannot be changed, so no test may depend on whether the sample term has really begun."""
    set_today(monkeypatch, sample.CALENDAR.starts_on - timedelta(weeks=8))


@pytest.fixture
def user(db):
    return User.objects.create_user("scheduler", is_staff=True)


@pytest.fixture
def term(user):
    """The small term of `tests.sample`, administered by `user`."""
    return sample.store(sample.PROBLEM, by=user)


@pytest.fixture
def allocation(term, user):
    return sample.allocate(term, sample.ROOMS, by=user)


@pytest.fixture
def signed_in(client, user):
    client.force_login(user)
    return client


@pytest.fixture
def new_site(tmp_path_factory):
    """Makes sites, each with a data folder of its own, and stops their processes afterwards."""
    sites = []

    def make(**environment):
        sites.append(Site(tmp_path_factory.mktemp("site"), **environment))
        return sites[-1]

    yield make
    for site in sites:
        site.close()
