"""`paas restore`: all or nothing."""

import argparse
import sys
from contextlib import nullcontext
from pathlib import Path

from django.db import connection

from paas_site import database
from paas_site.cli import site


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a file from `paas backup`, or - for standard input")
    parser.add_argument("--replace", action="store_true", help="discard the data that is there now")
    site.add_data_dir(parser)


def run(arguments: argparse.Namespace) -> int:
    try:
        source = nullcontext(sys.stdin.buffer) if arguments.file == "-" else Path(arguments.file).open("rb")  # noqa: SIM115
    except OSError as error:
        site.fail(f"Cannot read {arguments.file}: {error.strerror}.")
    site.set_up(arguments, say=site.remark)
    from paas_site.archive import BadBackup, restore_backup  # Needs Django to be set up.

    if site.has_data():
        if not arguments.replace:
            site.fail("This database already holds data. Back it up, then add --replace to discard it.")
        if connection.vendor == "sqlite":
            site.remark(f"A copy of the database as it is now is at {database.safety_copy('restore')}")
    try:
        with source as stream:
            counts = restore_backup(stream)
    except BadBackup as error:
        site.fail(f"Cannot restore {arguments.file}, and nothing was changed. {error}")
    site.remark(f"Restored {site.summary(counts)}.")
    return 0
