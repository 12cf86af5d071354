"""`paas learn`: read terms with the office's own allocation, and write the rules that it seems to follow."""

import argparse
from collections import Counter
from copy import copy
from pathlib import Path

from allocation.formats.errors import BadInput, Issue
from allocation.formats.reading import Source
from allocation.formats.rules_file import write_rules
from allocation.formats.sheets.files.containers import is_instance
from paas_site.cli.inputs import add_input_arguments, read_bytes, read_term
from paas_site.cli.outputs import check_writable, reporting_bad_input, say, write_file
from solvers.policy.learning.history import Allocated
from solvers.policy.learning.learner import study
from solvers.policy.learning.topics import OF_A_DEPARTMENT, Topic
from solvers.policy.learning.wording import evidence_sentence
from solvers.policy.rule import OfficeRule
from solvers.policy.wording import sentence
from solvers.problem import NO_ROOM
from solvers.text import gettext as _

_RULES_SHOWN = 30


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="RULES.json", help="the file to write")
    add_input_arguments(parser)


@reporting_bad_input
def run(arguments: argparse.Namespace) -> int:
    check_writable(arguments.output, arguments.files)
    found = study([_allocated(arguments, files) for files in _terms(arguments.files)])
    write_file(arguments.output, write_rules(found.rules))
    _summarise(found.rules)
    for caution in found.cautions:
        say(caution)
    say(_("Wrote %(file)s.") % {"file": arguments.output})
    return 0


def _terms(files: list[Path]) -> list[list[Path]]:
    """Several instance files are a term each. Any other files are together one term."""
    files = list({path.resolve(): path for path in files}.values())
    if all(is_instance(Source(path.name, read_bytes(path))) for path in files):
        return [[path] for path in files]
    return [files]


def _allocated(arguments: argparse.Namespace, files: list[Path]) -> Allocated:
    own = copy(arguments)
    own.files = files
    record = read_term(own)
    problem, current = record.problem, record.current
    if current is None or all(current[meeting] == NO_ROOM for meeting in problem.to_place):
        message = _(
            "no meeting has a current room, so there is nothing to learn from. Give a term with the rooms that the "
            'office chose: a spreadsheet\'s room column, with --room-column current, or "current_room" in an instance.'
        )
        raise BadInput(Issue(message, ", ".join(path.name for path in files)))
    return problem, current


def _summarise(rules: list[OfficeRule]) -> None:
    if not rules:
        say(_("No habit stands out from chance, so no rule is proposed."))
        return
    general = [rule for rule in rules if not rule.habit and rule.topic not in OF_A_DEPARTMENT]
    homes = sorted((rule for rule in rules if rule.topic == Topic.HOME), key=lambda rule: -(rule.cost or 0))
    shown = [*general, *homes][:_RULES_SHOWN]
    for rule in shown:
        say(f"{sentence(rule)}\n  {evidence_sentence(rule)}")
    habits = Counter(rule.habit for rule in rules)
    counts = {
        "all": len(rules),
        "others": habits[""] - len(shown),
        **{key: habits[key] for key in ("course", "instructor")},
    }
    message = _(
        "Wishes learnt: %(all)s. Not shown: %(others)s about departments, %(course)s about courses "
        "and %(instructor)s about instructors."
    )
    say(message % counts)
