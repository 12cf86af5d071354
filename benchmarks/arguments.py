"""What the benchmarks' command lines have in common."""

from argparse import ArgumentTypeError
from pathlib import Path


def existing_path(name: str) -> Path:
    if not Path(name).exists():
        raise ArgumentTypeError(
            f"{name} does not exist. The reference data in ../shared is optional and not part of a clone; "
            "name no files to use generated data."
        )
    return Path(name)
