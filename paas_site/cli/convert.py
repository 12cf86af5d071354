"""`paas convert`: write the given files as one instance file, or as one workbook."""

import argparse
from pathlib import Path

from allocation.formats.instance import write_instance
from allocation.formats.workbook import write_workbook
from paas_site.cli.inputs import add_input_arguments, read_term
from paas_site.cli.outputs import reporting_bad_input, say, write_file
from solvers.text import gettext as _


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        required=True,
        metavar="OUT.json",
        help="the file to write; OUT.xlsx for a workbook",
    )
    add_input_arguments(parser)


@reporting_bad_input
def run(arguments: argparse.Namespace) -> int:
    record = read_term(arguments)
    write = write_workbook if arguments.output.suffix.lower() == ".xlsx" else write_instance
    write_file(arguments.output, write(record))
    say(_("Wrote %(file)s.") % {"file": arguments.output})
    return 0
