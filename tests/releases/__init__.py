"""What each release stored and exported, and what those files must be found to hold. Never edit them."""

from pathlib import Path

RELEASES = sorted(
    (path.parent for path in Path(__file__).parent.glob("*/backup.paas")),
    key=lambda folder: [int(part) for part in folder.name.split(".")],
)
