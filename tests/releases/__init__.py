"""What each release stored: a database, a backup, and what both must be found to hold. Never edit a release's files."""

from pathlib import Path

RELEASES = sorted(
    (path.parent for path in Path(__file__).parent.glob("*/backup.paas")),
    key=lambda folder: [int(part) for part in folder.name.split(".")],
)
