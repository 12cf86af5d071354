"""What the commands that use the database share."""

import argparse
import os
import sys
from typing import NoReturn

import django
from django.core.exceptions import ImproperlyConfigured

from paas_site import data_dir, database

BAD_INPUT = 2


def add_data_dir(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--data-dir", metavar="DIR", help="where the data is kept (default: $PAAS_DATA_DIR or ~/.paas)")


def set_up(arguments: argparse.Namespace) -> None:
    """Load the settings and bring the database up to date, or exit with the reason."""
    if arguments.data_dir:
        os.environ["PAAS_DATA_DIR"] = arguments.data_dir
    os.environ["DJANGO_SETTINGS_MODULE"] = "paas_site.settings"
    try:
        data_dir.prepare()
        django.setup()
        database.upgrade(say)
    except OSError as error:
        fail(f"Cannot use the data folder {data_dir.location()}: {error.strerror}. Choose another with --data-dir.")
    except (ImproperlyConfigured, database.DatabaseUnusable) as error:
        fail(str(error))


def say(message: str) -> None:
    print(message, flush=True)


def fail(message: str) -> NoReturn:
    print(f"paas: {message}", file=sys.stderr)
    raise SystemExit(BAD_INPUT)
