"""Real servers for all tests.

With FLOWSHOP_TEST_REDIS=system they run on the redis-server on PATH, over TCP with a password, and the
service is `flowshop api` with two `flowshop worker` processes instead of `flowshop serve`.
"""

from contextlib import ExitStack, closing

import pytest

from tests.support.redis_server import RedisServer
from tests.support.service import Service
from workers.settings import Settings
from workers.store import JobStore


@pytest.fixture(scope="session")
def redis_server():
    with closing(RedisServer()) as server:
        yield server


@pytest.fixture
def settings(redis_server):
    """An empty store that no worker serves."""
    redis_server.client.flushall()
    return Settings(redis_url=redis_server.url)


@pytest.fixture
def store(settings):
    return JobStore(settings)


@pytest.fixture(scope="session")
def service(tmp_path_factory):
    """One running service with default settings and no keys. Tests share it, and leave no job running."""
    with closing(Service(tmp_path_factory.mktemp("service"))) as shared:
        yield shared.start()


@pytest.fixture
def new_service(tmp_path_factory):
    """Makes services that are not started yet, and ends them after the test."""
    with ExitStack() as stack:
        yield lambda **settings: stack.enter_context(
            closing(Service(tmp_path_factory.mktemp("service"), **settings))
        )


@pytest.fixture
def start_service(new_service):
    """A service of the test's own, such as start_service(API_KEYS="name:key")."""
    return lambda **settings: new_service(**settings).start()
