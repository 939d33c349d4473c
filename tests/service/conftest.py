import dataclasses

import pytest

from service.app import create_app


@pytest.fixture
def client_with(settings):
    """A client of the app on a real, empty store. No worker runs, so jobs stay as the test leaves them."""
    return lambda **changes: create_app(dataclasses.replace(settings, **changes)).test_client()


@pytest.fixture
def client(client_with):
    return client_with()
