"""What some tests need from the machine. Without it they skip, and in CI they fail."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
SHARED = ROOT.parent / "shared"


def missing(reason):
    if os.environ.get("CI"):
        pytest.fail(f"CI must not skip: {reason}")
    pytest.skip(reason)


def shared_file(name):
    """A path in the reference material beside the checkout."""
    if not SHARED.is_dir():
        missing("../shared is absent")
    return SHARED / name


def referee(instance, allocation, weights="1,5000,5,2000,500"):
    """The independent scorer's verdict on an allocation file."""
    command = [sys.executable, shared_file("referee.py"), instance, allocation, "--weights", weights]
    return json.loads(subprocess.run(command, capture_output=True, text=True, check=False).stdout)
