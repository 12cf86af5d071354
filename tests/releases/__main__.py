"""`python -m tests.releases` stores this release's files, under the version in pyproject.toml."""

import gzip
import json
import sqlite3
import tempfile
import tomllib
from contextlib import closing
from pathlib import Path

from tests.needs import ROOT
from tests.releases import contents
from tests.site import Site


def main():
    target = Path(__file__).parent / tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"]
    target.mkdir()
    with tempfile.TemporaryDirectory() as folder:
        site = Site(folder)
        site.python(
            "from paas_site.database import upgrade; upgrade(print); from tests.releases.filling import fill; fill()"
        )
        (target / "contents.json").write_text(json.dumps(contents.of(site), ensure_ascii=False) + "\n", "utf-8")
        site.python(f"from tests.releases.filling import export; export({str(target)!r})")
        site.run("backup", str(target / "backup.paas")).check_returncode()
        with closing(sqlite3.connect(site.folder / "data/paas.sqlite3")) as database:
            database.execute("VACUUM INTO ?", [str(site.folder / "copy")])
        (target / "paas.sqlite3.gz").write_bytes(gzip.compress((site.folder / "copy").read_bytes()))


if __name__ == "__main__":
    main()
