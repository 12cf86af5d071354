"""The term files that each release exported."""

import json

import pytest

from allocation.formats.instance_writer import write_instance
from allocation.formats.reading import Source, read_files
from tests.formats.reading import ready
from tests.releases import RELEASES
from tests.releases.contents import only_what_is_in

EXPORTS = [path for release in RELEASES for path in sorted(release.glob("term.*"))]


@pytest.mark.parametrize("path", EXPORTS, ids=lambda path: f"{path.parent.name}/{path.name}")
def test_an_export_of_any_release_is_read_whole(path):
    expected = json.loads(path.with_suffix(".json").read_bytes())
    expected.pop("exported_from")
    record = ready(read_files([Source(path.name, path.read_bytes())], dated_closures=True))
    assert only_what_is_in(expected, json.loads(write_instance(record))) == expected
