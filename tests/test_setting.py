import pytest
from django.core.exceptions import ImproperlyConfigured

from paas_site import setting


@pytest.mark.parametrize(
    ("read", "text"),
    [
        *(
            (setting.hosts, text)
            for text in ("https://a.edu", "a.edu, b.edu:8000", "[::1]:80", "a.edu b.edu", "*.a.edu")
        ),
        *((setting.origins, text) for text in ("a.edu", "https://a.edu/rooms")),
    ],
)
def test_what_no_request_could_match_is_refused_by_name(monkeypatch, read, text):
    monkeypatch.setenv("SOME", text)
    with pytest.raises(ImproperlyConfigured, match="SOME"):
        read("SOME")


def test_host_names_and_origins_that_can_match(monkeypatch):
    monkeypatch.setenv("HOSTS", "a.edu, .b.edu,[::1],192.0.2.1,*")
    monkeypatch.setenv("ORIGINS", "https://a.edu/, http://*.b.edu:8000")
    assert setting.hosts("HOSTS") == ["a.edu", ".b.edu", "[::1]", "192.0.2.1", "*"]
    assert setting.origins("ORIGINS") == ["https://a.edu", "http://*.b.edu:8000"]
