"""What some tests need. Without it they skip. In CI only the optional reference data in ../shared may be missing."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
SHARED = ROOT.parent / "shared"
NO_SHARED = "the optional reference data in ../shared is absent"


def missing(reason):
    if os.environ.get("CI"):
        pytest.fail(f"CI must not skip: {reason}")
    pytest.skip(reason)


def refuse_skip(report):
    """In CI, turns the report of a skipped test or module into a failure, however it came to be skipped."""
    if not os.environ.get("CI") or not report.skipped or hasattr(report, "wasxfail"):
        return report
    reason = report.longrepr[-1].removeprefix("Skipped: ")
    if reason != NO_SHARED or SHARED.is_dir():
        report.outcome, report.longrepr = "failed", f"CI must not skip: {reason}"
    return report


def shared_file(name):
    """A path in the reference data beside the checkout. Call it in a test or fixture, so that only that skips."""
    if not SHARED.is_dir():
        pytest.skip(NO_SHARED)
    return SHARED / name


def referee(instance, allocation, weights="1,5000,5,2000,500"):
    """The independent scorer's verdict on an allocation file."""
    command = [sys.executable, shared_file("referee.py"), instance, allocation, "--weights", weights]
    return json.loads(subprocess.run(command, capture_output=True, text=True, check=False).stdout)
