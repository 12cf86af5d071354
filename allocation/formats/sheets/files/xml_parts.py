"""XML, and archives of it, read within the limits."""

import zipfile
from xml.parsers import expat

from allocation.formats import limits
from allocation.formats.errors import BadInput, Issue
from allocation.formats.sheets.files.building import too_deep
from solvers.text import gettext as _


def check_unpacked_size(archive: zipfile.ZipFile, file: str) -> None:
    if sum(part.file_size for part in archive.infolist()) > limits.UNPACKED_BYTES:
        message = _("it unpacks to more than %(most)s MB, which is the limit. Remove sheets that are not needed.")
        raise BadInput(Issue(message % {"most": limits.UNPACKED_BYTES // limits.MEGABYTE}, file))


def local(attributes: dict[str, str]) -> dict[str, str]:
    """By their names without prefixes, which each program chooses for itself."""
    return {name.rpartition(":")[2]: value for name, value in attributes.items()} if attributes else attributes


def positive(attributes: dict[str, str], name: str, default: int = 1) -> int:
    return max(int(attributes[name]), 1) if name in attributes else default


class Part:
    """Parses one XML part, refusing it as soon as it passes a limit."""

    def __init__(self, file: str, most_elements: int) -> None:
        self.file, self.elements_left, self.depth = file, most_elements, 0
        self.parser = expat.ParserCreate()
        self.parser.buffer_text = True

    def read(self, xml: bytes | str) -> None:
        self.parser.StartElementHandler, self.parser.EndElementHandler = self.start, self.end
        self.parser.StartDoctypeDeclHandler = self._doctype
        self.parser.Parse(xml, True)

    def _doctype(self, *_details: object) -> None:
        raise ValueError("A workbook declares no document type.")

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self.depth += 1
        self.elements_left -= 1
        if self.depth > limits.NESTING:
            raise too_deep(self.file)
        if self.elements_left < 0:
            raise BadInput(Issue(limits.too_many("cells"), self.file))

    def end(self, tag: str) -> None:
        self.depth -= 1
