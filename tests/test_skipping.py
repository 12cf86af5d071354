"""In CI the only skip allowed is for want of ../shared, so that a plain clone passes and nothing else goes untested."""

import os
import shutil
import subprocess
import sys
from xml.etree import ElementTree

import pytest

from tests.needs import ROOT

HOOKS = "from tests.conftest import pytest_make_collect_report, pytest_runtest_makereport"
TESTS = """
import pytest
from tests import needs

def test_plain(): pass
def test_reads_shared(): needs.shared_file("data")
def test_claims_shared_is_absent(): pytest.skip(needs.NO_SHARED)
def test_missing(): needs.missing("a program")
def test_skip(): pytest.skip("no")
def test_importorskip(): pytest.importorskip("no_such_module")

@pytest.mark.skipif(True, reason="no")
def test_skipif(): pass
"""
OTHER_SKIPS = ("test_missing", "test_skip", "test_importorskip", "test_skipif", "test_whole_module")


def outcomes(folder, ci):
    """Runs the tests above in a project of their own, whose ../shared is in `folder`."""
    tests = folder / "clone/tests"
    tests.mkdir(parents=True)
    shutil.copy(ROOT / "tests/needs.py", tests)
    (tests / "__init__.py").write_text(f"__path__.append({str(ROOT / 'tests')!r})")
    (tests.parent / "conftest.py").write_text(HOOKS)
    (tests.parent / "test_ways.py").write_text(TESTS)
    (tests.parent / "test_whole_module.py").write_text("import pytest; pytest.importorskip('no_such_module')")
    command = [sys.executable, "-m", "pytest", "--continue-on-collection-errors", "--junitxml=report.xml"]
    environment = {name: value for name, value in os.environ.items() if not name.startswith("PYTEST_")}
    environment |= {"CI": ci, "PYTHONPATH": str(ROOT), "DJANGO_SETTINGS_MODULE": "tests.settings"}
    run = subprocess.run(command, cwd=tests.parent, env=environment, capture_output=True, text=True, check=False)
    assert run.returncode == (1 if ci else 0), run.stdout + run.stderr
    return {
        case.get("name"): "skipped" if case.find("skipped") is not None else "failed" if len(case) else "passed"
        for case in ElementTree.parse(tests.parent / "report.xml").iter("testcase")
    }


@pytest.mark.parametrize(
    ("ci", "has_shared", "reader", "claimant", "others"),
    [
        ("true", False, "skipped", "skipped", "failed"),
        ("true", True, "passed", "failed", "failed"),
        ("", False, "skipped", "skipped", "skipped"),
    ],
    ids=["CI in a plain clone", "CI with the reference data", "outside CI"],
)
def test_which_skips_are_allowed(tmp_path, ci, has_shared, reader, claimant, others):
    if has_shared:
        (tmp_path / "shared").mkdir()
    assert outcomes(tmp_path, ci) == {
        "test_plain": "passed",
        "test_reads_shared": reader,
        "test_claims_shared_is_absent": claimant,
        **dict.fromkeys(OTHER_SKIPS, others),
    }
