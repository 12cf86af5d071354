"""`paas backup`: safe to run while PAAS is in use."""

import argparse
import shutil
import sys
import tempfile
from pathlib import Path

from django.db import connections

from paas_site.cli import site


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="the backup to write, or - for standard output")
    site.add_data_dir(parser)


def run(arguments: argparse.Namespace) -> int:
    site.set_up(arguments, say=site.remark)
    from paas_site.archive import write_backup  # Needs Django to be set up.

    if not site.has_data():
        site.fail("This database is empty, so there is nothing to back up. Check --data-dir or DATABASE_URL.")
    if arguments.file == "-":
        try:
            # By way of a file, so that the database is let go however slowly the other end reads.
            with tempfile.TemporaryFile() as spool:
                counts = write_backup(spool)
                connections.close_all()
                spool.seek(0)
                shutil.copyfileobj(spool, sys.stdout.buffer)
                sys.stdout.buffer.flush()
        except BrokenPipeError:
            site.fail("The backup is incomplete: the program that was reading it stopped.")
        except OSError as error:
            site.fail(f"Cannot write the backup, which passes through {tempfile.gettempdir()}: {error.strerror}.")
    else:
        target = Path(arguments.file)
        try:
            # Written beside the target and then renamed, so that a failure never spoils an earlier backup.
            with tempfile.TemporaryDirectory(dir=target.parent) as folder:
                partial = Path(folder, "backup")
                partial.touch(mode=0o600)
                with partial.open("wb") as out:
                    counts = write_backup(out)
                partial.replace(target)
        except OSError as error:
            site.fail(f"Cannot write {target}: {error.strerror}.")
    site.remark(f"Backed up {site.summary(counts)}.")
    return 0
