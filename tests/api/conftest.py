import pytest
from rest_framework.test import APIClient

from allocation.domain.accounts import create_token


class TermClient:
    """Paths are below the sample term."""

    def __init__(self, user, term):
        self.client, self.root = APIClient(), f"/api/v1/terms/{term.pk}/"
        self.client.credentials(HTTP_AUTHORIZATION=f"Bearer {create_token(user, 'tests')[1]}")

    def send(self, method, path, body=None, *, expect, format="json", **headers):
        address = path if path.startswith("/") else self.root + path
        response = getattr(self.client, method)(address, body, format=format, headers=headers)
        assert response.status_code == expect, response.content
        return response

    def get(self, path, **query):
        return self.send("get", path, query, expect=200).json()

    def post(self, path, body=None, expect=200):
        return self.send("post", path, body, expect=expect).json()


@pytest.fixture
def api(user, term):
    return TermClient(user, term)
