"""What the commands write: messages on standard error, and files that are never left half written."""

import os
import sys
import tempfile
from collections.abc import Callable, Iterable
from functools import wraps
from pathlib import Path
from typing import TypeVar

from allocation.formats.errors import BadInput, Issue
from solvers.text import gettext as _

T = TypeVar("T")
BAD_INPUT = 2


def say(message: object) -> None:
    # Names come from files, and must not be able to steer the terminal.
    print("".join(sign if sign.isprintable() or sign == "\n" else " " for sign in str(message)), file=sys.stderr)


def reporting_bad_input(command: Callable[[T], int]) -> Callable[[T], int]:
    @wraps(command)
    def run(arguments: T) -> int:
        try:
            return command(arguments)
        except BadInput as error:
            say(error)
            return BAD_INPUT

    return run


def check_writable(path: Path, inputs: Iterable[Path]) -> None:
    """Fail now rather than after the work."""
    try:
        if path.exists() and any(other.exists() and path.samefile(other) for other in inputs):
            raise BadInput(Issue(_("it is one of the files being read. Give another name for the output."), str(path)))
        if path.is_dir() or path.is_file():
            path.open("ab").close()
        elif not path.exists():
            path.open("xb").close()
            path.unlink()
    except OSError as error:
        raise _unwritable(path, error) from error


def make_folder(path: Path) -> None:
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise _unwritable(path, error) from error


def write_file(path: Path, data: bytes) -> None:
    try:
        target = path.resolve()
        if not path.is_file() or not os.access(target.parent, os.W_OK) or path.is_symlink():
            path.write_bytes(data)
            return
        with tempfile.TemporaryDirectory(dir=target.parent) as folder:
            fresh = Path(folder, "new")
            fresh.write_bytes(data)
            fresh.chmod(target.stat().st_mode)
            fresh.replace(target)
    except OSError as error:
        raise _unwritable(path, error) from error


def _unwritable(path: Path, error: OSError) -> BadInput:
    return BadInput(Issue(_("cannot write it (%(cause)s). Give another path.") % {"cause": error.strerror}, str(path)))
