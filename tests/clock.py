"""Tests of what lies in the past set the day, so that they hold in any year."""

from datetime import UTC, datetime, time

from django.utils import timezone


def set_today(monkeypatch, day):
    shift = datetime.combine(day, time(15), UTC) - datetime.now(UTC)
    monkeypatch.setattr(timezone, "now", lambda: datetime.now(UTC) + shift)
