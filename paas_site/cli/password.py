"""`paas password`: the way back in for a site administrator who is locked out."""

import argparse

from paas_site.cli import site


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("username")
    site.add_data_dir(parser)


def run(arguments: argparse.Namespace) -> int:
    site.set_up(arguments, say=site.remark)
    from allocation.domain.accounts import password_link  # Needs Django to be set up.

    link = password_link(site.find_user(arguments.username))
    site.remark("Add this to the site's address. It works once, within three days:")
    site.say(link)
    return 0
