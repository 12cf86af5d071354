"""`paas generate`: write a random instance file."""

import argparse
import sys
from pathlib import Path

from allocation.formats.instance import write_instance
from allocation.formats.records import TermRecord
from solvers.generator import generate
from solvers.text import gettext as _

BAD_INPUT = 2


def configure(parser: argparse.ArgumentParser) -> None:
    for letter, name, default, meaning in (
        ("-H", "--slots", 75, "slots in the week, spread over five days"),
        ("-T", "--classes", 143, "classes"),
        ("-S", "--rooms", 23, "rooms"),
        ("-R", "--resources", 5, "kinds of resource"),
        ("-P", "--profiles", 39, "profiles"),
    ):
        parser.add_argument(letter, name, type=int, default=default, metavar="N", help=f"{meaning} (default {default})")
    parser.add_argument("--seed", type=int, default=0, metavar="N", help="the same seed writes the same file")
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="OUT.json", help="the file to write")


def run(arguments: argparse.Namespace) -> int:
    sizes = arguments.slots, arguments.classes, arguments.rooms, arguments.resources, arguments.profiles
    try:
        problem = generate(*sizes, seed=arguments.seed)
        arguments.output.write_bytes(write_instance(TermRecord(problem)))
    except ValueError as error:
        print(error, file=sys.stderr)
        return BAD_INPUT
    except OSError as error:
        facts = {"file": arguments.output, "cause": error.strerror}
        print(_("Cannot write %(file)s: %(cause)s. Give another path after -o.") % facts, file=sys.stderr)
        return BAD_INPUT
    facts = {"file": arguments.output, "meetings": len(problem.meetings), "rooms": len(problem.rooms)}
    print(_("Wrote %(file)s. Meetings: %(meetings)s. Rooms: %(rooms)s.") % facts, file=sys.stderr)
    return 0
