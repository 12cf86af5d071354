"""Telling kinds of file apart by their content, since their names often mislead."""

import re

from allocation.formats import limits
from allocation.formats.decoding import decode
from allocation.formats.errors import BadInput, Issue
from allocation.formats.sheets.files.delimited import read_delimited
from allocation.formats.sheets.files.grid import Budget, Grid, Source
from solvers.text import gettext as _

_JSON = re.compile(rb'[\xef\xbb\xbf\xff\xfe\s]*(?:```\w*\s*|//[^\n]*\s*)?(?:\{|\[\s*[\[{\]"\d])')
_MARKUP = re.compile(r"\s*<(?:!doctype|html|table|\?xml|head|meta|div|style)", re.IGNORECASE)
_CONTROL = re.compile("[\x00-\x08\x0e-\x1a]")


def is_instance(source: Source) -> bool:
    return bool(_JSON.match(source.data[:2000].replace(b"\0", b""))) or (
        source.name.lower().endswith(".json") and not source.data.startswith(b"PK")
    )


def check_size(source: Source) -> None:
    most = limits.INSTANCE_BYTES if is_instance(source) else limits.FILE_BYTES
    if len(source.data) > most:
        raise BadInput(Issue(limits.too_large(most), source.name))
    if not source.data.strip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n"):
        raise BadInput(Issue(_("the file is empty. Export it again."), source.name))


def read_grids(source: Source, budget: Budget, notes: list[Issue], encoding: str = "") -> list[Grid]:
    check_size(source)
    name, data = source.name, source.data
    if data.startswith(b"PK\x03\x04"):
        from allocation.formats.sheets.files.xlsx import read_xlsx  # openpyxl is slow to load.

        return read_xlsx(data, name, budget)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        message = _("it is an old Excel file (.xls) or has a password. Save it as .xlsx or CSV, without a password.")
        raise BadInput(Issue(message, name))
    text = "" if data.startswith(b"%PDF") else decode(data, name, notes, encoding)
    if not text or len(_CONTROL.findall(text[:2000])) > 5 + len(text[:2000]) // 25:
        raise BadInput(Issue(_("it is not a spreadsheet. Give a CSV, TSV or .xlsx file."), name))
    if _MARKUP.match(text):
        raise BadInput(Issue(_("it is a web page or XML. Open it in a spreadsheet and save it as .xlsx or CSV."), name))
    return [read_delimited(text, name, budget)]
