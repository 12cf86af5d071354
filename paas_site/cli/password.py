"""`paas password`: the way back in for a site administrator who is locked out."""

import argparse

from paas_site.cli import site


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("username")
    site.add_data_dir(parser)


def run(arguments: argparse.Namespace) -> int:
    site.set_up(arguments)
    # These need Django to be set up.
    from django.contrib.auth.models import User

    from allocation.web.links import password_link

    if (user := User.objects.filter(username=arguments.username).first()) is None:
        known = ", ".join(User.objects.filter(is_superuser=True).values_list("username", flat=True)) or "none"
        site.fail(f'There is no user "{arguments.username}". Site administrators: {known}.')
    site.say(f"Add this to the site's address. It works once, within three days:\n{password_link(user)}")
    return 0
