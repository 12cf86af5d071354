"""The `paas` command. Each subcommand is a module here with `configure(parser)` and `run(arguments)`."""

import argparse
import atexit
import gc
import sys
from collections.abc import Sequence
from importlib import import_module
from types import ModuleType

COMMANDS = {
    "serve": "start the web application and a worker",
    "worker": "run allocation jobs",
    "solve": "allocate rooms for the classes in the given files",
    "convert": "write the given files as one instance file",
    "learn": "propose rules from the rooms that the office chose",
    "generate": "write a random instance file",
    "backup": "write all the data to one file",
    "restore": "read a backup into the database",
    "password": "print a link with which a user sets a new password",
    "token": "print a new API token for a user",
}
INTERRUPTED = 130
_POSIX_MODULES = ("fcntl", "resource")


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    # As in wsgi.py: reading a term makes many lasting objects, and little garbage. A conversion makes nothing else.
    gc.set_threshold(1_000_000 if words[:1] == ["convert"] else 50_000)
    if words[:1] == ["convert"]:
        atexit.register(gc.freeze)  # Or they would all be searched for garbage on the way out.
    parser = argparse.ArgumentParser(prog="paas", description="Give university classes their rooms.")
    parser.add_argument("--version", action="version", version="" if words and words[0] in COMMANDS else _version())
    subcommands = parser.add_subparsers(dest="command", required=True)
    for name, summary in COMMANDS.items():
        subparser = subcommands.add_parser(name, help=summary, description=summary)
        # Import only the command asked for: Django and numba each take a while to load.
        if words[:1] == [name]:
            module = _command(name, parser)
            module.configure(subparser)
            subparser.set_defaults(run=module.run)
    arguments = parser.parse_args(words)
    try:
        return int(arguments.run(arguments))
    except KeyboardInterrupt:
        return INTERRUPTED
    except Exception as error:
        if "django.db" in sys.modules:
            from allocation.domain.disk import is_disk_full

            if is_disk_full(error):
                parser.exit(2, f"paas: The disk is full ({error}). Free some space, then try again.\n")
        raise


def _version() -> str:
    from importlib.metadata import version  # It is slow to load.

    return f"paas {version('paas')}"


def _command(name: str, parser: argparse.ArgumentParser) -> ModuleType:
    try:
        return import_module(f"{__name__}.{name}")
    except ModuleNotFoundError as error:
        if error.name not in _POSIX_MODULES:
            raise
        parser.exit(
            2,
            f"paas: `paas {name}` needs Linux or another POSIX system. On Windows, install and run PAAS inside WSL, "
            "the Windows Subsystem for Linux. Its pages then open in any Windows browser.\n",
        )
