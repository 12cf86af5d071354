"""The API against its schema and its documentation, on a real server."""

import csv
import re
import shutil
import subprocess
import sys

from tests.needs import ROOT, missing

# Real rows to work on, so that requests get past "not found". Other rows take the deletions.
CONFIG = """
[parameters]
"path.term_id" = 1
"path.id" = 1
"path.meeting_id" = 1
"path.number" = 1

[[operations]]
include-method = "DELETE"
parameters = { "path.term_id" = 1, "path.id" = 2 }

# A schema cannot say that an id must exist, or that an end must follow its start.
[checks.positive_data_acceptance]
enabled = false
"""


def test_schemathesis_finds_no_server_error_and_no_departure_from_the_schema(api):
    site = api.site.serve("--no-worker")
    api.call("POST", "copy/", {"name": "Expendable", "with_classes": True})
    api.call("POST", "publications/", {"allocation": 1, "version": 1})
    api.call("POST", "weight-sets/", {"name": "Ours"})
    api.call("POST", "room-distances/", {"first": 1, "second": 3, "distance": 2})
    api.call("POST", "rules/", {"effect": "first"})
    api.call("POST", "rules/", {"effect": "same_room", "cost": 1, "learnt": "course-room:CS101"})
    api.start_job()
    (site.folder / "schemathesis.toml").write_text(CONFIG)
    command = [sys.executable, "-m", "schemathesis.cli", "run", f"{site.url}/api/v1/schema/"]
    options = [
        "--header",
        f"Authorization: Bearer {api.token}",
        "--phases",
        "fuzzing",
        "--seed",
        "1",
        "--max-examples",
        "4",
    ]
    done = subprocess.run(
        [*command, *options, "--suppress-health-check", "all"], cwd=site.folder, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout + done.stderr
    assert int(re.search(r"(\d+) generated", done.stdout)[1]) > 500
    assert "Traceback" not in site.log


def test_the_documented_walk_through_reaches_a_csv(local):
    if not shutil.which("curl"):
        missing("curl is not on PATH")
    site = local.site.serve()
    script = re.search(r"```sh\n(.*?)```", (ROOT / "docs/api.md").read_text(), re.S)[1]
    environment = {**site.environment, "PAAS": site.url, "TOKEN": site.run("token", "office").stdout.strip()}
    subprocess.run(["sh", "-ec", script], cwd=site.folder, env=environment, check=True, timeout=300)
    rows = csv.DictReader((site.folder / "timetable.csv").read_text("utf-8-sig").splitlines())
    assert [(row["class"], row["room"]) for row in rows] == [("MAT101", "A101"), ("MAT101", "A101"), ("PHY201", "A102")]
