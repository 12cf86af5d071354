"""What the commands that use the database share."""

import argparse
import os
import sys
from collections.abc import Callable
from typing import Any, NoReturn

import django
from django.apps import apps
from django.core.exceptions import ImproperlyConfigured

from allocation.domain.disk import is_disk_full
from paas_site import data_dir, database

BAD_INPUT = 2


def say(message: str) -> None:
    print(message, flush=True)


def remark(message: str) -> None:
    """For commands whose standard output is data."""
    print(message, file=sys.stderr, flush=True)


def fail(message: str) -> NoReturn:
    remark(f"paas: {message}")
    raise SystemExit(BAD_INPUT)


def add_data_dir(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--data-dir", metavar="DIR", help="where the data is kept (default: $PAAS_DATA_DIR or ~/.paas)")


def set_up(arguments: argparse.Namespace, say: Callable[[str], None] = say) -> None:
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
        if is_disk_full(error):
            raise
        fail(str(error))


def has_data() -> bool:
    return any(apps.get_model(name).objects.exists() for name in ("auth.User", "allocation.Term"))


def find_user(username: str) -> Any:
    users = apps.get_model("auth.User").objects
    if (user := users.filter(username=username).first()) is None:
        known = ", ".join(users.filter(is_superuser=True).values_list("username", flat=True)) or "none"
        fail(f'There is no user "{username}". Site administrators: {known}.')
    return user


def summary(counts: dict[str, int]) -> str:
    tables = {"term(s)": "allocation.term", "allocation(s)": "allocation.allocation", "user(s)": "auth.user"}
    return ", ".join(f"{counts[table]} {noun}" for noun, table in tables.items())
