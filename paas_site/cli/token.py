"""`paas token`: an API token for a script, without opening the browser."""

import argparse

from paas_site.cli import site


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("username")
    site.add_data_dir(parser)


def run(arguments: argparse.Namespace) -> int:
    site.set_up(arguments, say=site.remark)
    from allocation.domain.accounts import create_token  # Needs Django to be set up.

    site.say(create_token(site.find_user(arguments.username), "paas token")[1])
    return 0
