"""Telling kinds of file apart by their content, since their names often mislead."""

import codecs
import io
import re
import zipfile

from allocation.formats import limits
from allocation.formats.decoding import decode, is_utf8, marked_encoding
from allocation.formats.errors import BadInput, Issue
from allocation.formats.lazy_pattern import lazy_pattern
from allocation.formats.sheets.files.building import not_a_spreadsheet, opening
from allocation.formats.sheets.files.delimited import read_delimited
from allocation.formats.sheets.files.grid import Budget, Grid, Source
from solvers.text import gettext as _

_JSON = re.compile(rb'[\xef\xbb\xbf\xff\xfe\s]*(?:```\w*\s*|//[^\n]*\s*)?(?:\{|\[\s*[\[{\]"\d])')
_MARKUP = lazy_pattern(r"\s*<(?:!doctype|!--|\?xml|(?:html|table|head|meta|div|style|body|Workbook)\b)", re.IGNORECASE)
_TAG_THEN_TABLE = lazy_pattern(r"\s*<[a-z].*?<table\b", re.IGNORECASE | re.DOTALL)
_ROOT = lazy_pattern(r"<(?:\w+:)?([A-Za-z][\w-]*)")
_CHARSET = re.compile(rb"""<(?:meta|\?xml)[^<>]{0,200}?(?:charset|encoding) ?= ?["']?([\w-]{1,30})""", re.IGNORECASE)
# Pages that name these mean the larger encodings that grew from them.
_MEANT = {"shift_jis": "cp932", "gb2312": "gb18030", "euc_kr": "cp949", "big5": "cp950", "iso8859-9": "cp1254"}
_ZIP = b"PK\x03\x04"
_XLS = re.compile(rb"\xd0\xcf\x11\xe0|\x09[\0\x02\x04\x08][\x04\x06\x08\x10]\0")
_START = 20_000
_CONTROL = lazy_pattern("[\x00-\x08\x0e-\x1a]")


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


def is_xlsx(source: Source) -> bool:
    """For a file that has been read, and so is sound."""
    return source.data.startswith(_ZIP) and not _is_ods(zipfile.ZipFile(io.BytesIO(source.data)))


def is_binary(source: Source) -> bool:
    return source.data.startswith((_ZIP, b"%PDF")) or bool(_XLS.match(source.data))


def is_delimited(source: Source) -> bool:
    return not is_binary(source) and not _is_markup(source.data)


def declared_encoding(source: Source) -> str:
    """That which a page names, if it can be so. Servers name UTF-8 and Latin-1 by habit, so those are checked anew."""
    if not _is_markup(source.data) or is_utf8(source.data) or not (named := _CHARSET.search(source.data[:_START])):
        return ""
    try:
        encoding = codecs.lookup(named[1].decode()).name
        encoding = _MEANT.get(encoding, encoding)
        is_sound = not encoding.startswith("utf") and b"<a>".decode(encoding) == "<a>" and source.data.decode(encoding)
    except (LookupError, ValueError):
        return ""
    return encoding if is_sound and encoding not in ("iso8859-1", "idna", "unicode-escape") else ""


def read_grids(source: Source, budget: Budget, notes: list[Issue], encoding: str = "") -> list[Grid]:
    """Each reader is loaded only when it is needed, since their libraries are slow to load."""
    check_size(source)
    name, data = source.name, source.data
    if data.startswith(_ZIP):
        return _read_archive(source, budget)
    if _XLS.match(data):
        from allocation.formats.sheets.files.xls import read_xls

        return read_xls(data, name, budget)
    if is_binary(source) or _is_noise(data):
        raise not_a_spreadsheet(name)
    text = decode(data, name, notes, declared_encoding(source) or encoding)
    if not text or len(_CONTROL.findall(text[:2000])) > 5 + len(text[:2000]) // 25:
        raise not_a_spreadsheet(name)
    if _is_markup(data):
        return _read_markup(text.lstrip(), name, budget, notes)
    return [read_delimited(text, name, budget)]


def _is_noise(data: bytes) -> bool:
    """A picture or the like, about whose encoding nobody should be asked."""
    start = data[:2000].decode(marked_encoding(data) or "latin-1", "replace")
    return not is_utf8(data) and len(_CONTROL.findall(start.rstrip("\0"))) > 5 + len(start) // 25


def _is_markup(data: bytes) -> bool:
    start = data[:_START].decode(marked_encoding(data) or "utf-8", "replace").lstrip("\ufeff")
    return bool(_MARKUP.match(start) or _TAG_THEN_TABLE.match(start))


def _is_ods(archive: zipfile.ZipFile) -> bool:
    return not {"content.xml", "encrypted-package"}.isdisjoint(archive.namelist())


def _read_archive(source: Source, budget: Budget) -> list[Grid]:
    with opening(source.name), zipfile.ZipFile(io.BytesIO(source.data)) as archive:
        if _is_ods(archive):
            from allocation.formats.sheets.files.ods import read_ods

            return read_ods(archive, source.name, budget)
        if {"word/document.xml", "ppt/presentation.xml"} & set(archive.namelist()):
            raise not_a_spreadsheet(source.name)
    from allocation.formats.sheets.files.xlsx import read_xlsx

    return read_xlsx(source.data, source.name, budget)


def _read_markup(text: str, file: str, budget: Budget, notes: list[Issue]) -> list[Grid]:
    from allocation.formats.sheets.files import excel_xml, html_tables, ods

    root = found[1] if (found := _ROOT.search(text[:_START])) else ""
    if root == "Workbook":
        return excel_xml.read_excel_xml(text, file, budget)
    if root == "document" and "opendocument" in text[:_START]:
        return ods.read_flat_ods(text, file, budget)
    if text.startswith("<?xml") and root.lower() not in ("html", "table"):
        raise not_a_spreadsheet(file)
    return html_tables.read_html(text, file, budget, notes)
