"""Every test starts some weeks before the sample term, and may set another day, so that it holds in any year.

A real server and the database keep the true time. Tests that use one count their dates from today.
"""

from datetime import UTC, datetime, time

from django.utils import timezone


def set_today(monkeypatch, day):
    shift = datetime.combine(day, time(15), UTC) - datetime.now(UTC)
    monkeypatch.setattr(timezone, "now", lambda: datetime.now(UTC) + shift)
