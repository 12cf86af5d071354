"""`paas solve --write-back`: the files of classes, with the rooms filled in."""

import argparse
from pathlib import Path

from allocation.formats.errors import BadInput, Issue, listing
from allocation.formats.reading import Reading
from allocation.formats.records import TermRecord
from allocation.formats.write_back.writing import Files, files_of_classes, names_written, write_back
from paas_site.cli.outputs import check_writable, make_folder, say, write_file
from solvers.problem import Assignment
from solvers.text import gettext as _

_LINES_SHOWN = 40


def check_folder(arguments: argparse.Namespace, files: Files, reading: Reading) -> None:
    """Fail now rather than after the solve."""
    folder = arguments.write_back
    make_folder(folder)
    names = [Path(name).name for name in files_of_classes(reading)]
    if len(set(names)) < len(names):
        raise BadInput(Issue(_("two files of classes have the same name. Rename one."), str(folder)))
    others = (arguments.keep_close_to, arguments.start, arguments.mapping, *arguments.rules)
    for name in names_written(files, reading):
        path = folder / Path(name).name
        check_writable(path, [*arguments.files, *filter(None, others)])
        if path.resolve() == arguments.output.resolve():
            raise BadInput(Issue(_("the timetable would be overwritten. Give -o another name."), str(path)))


def write_files(
    folder: Path, files: Files, reading: Reading, record: TermRecord, assignment: Assignment
) -> dict[str, list[str]]:
    """Returns what `--json` says of it."""
    written = write_back(files, reading, record, assignment)
    paths = [folder / Path(source.name).name for source in written.files]
    if len(set(paths)) < len(paths):
        raise BadInput(Issue(_("two files of classes have the same name. Rename one."), str(folder)))
    for path, source in zip(paths, written.files, strict=True):
        write_file(path, source.data)
        say(_("Wrote %(file)s.") % {"file": path})
    told = {"notes": written.notes, "warnings": written.warnings, "misread": written.misread}
    for issues in filter(None, told.values()):
        say(listing(issues, _LINES_SHOWN))
    return {"files": list(map(str, paths))} | {key: list(map(str, issues)) for key, issues in told.items()}
