"""Bytes to text, whatever encoding they were saved in."""

import codecs
import re
from collections import Counter
from contextlib import suppress

from allocation.formats.errors import BadInput, Issue
from allocation.formats.other_encodings import looks_western, sample_of
from solvers.text import gettext as _

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WESTERN = {"cp1252": "Windows-1252", "mac_roman": "Mac Roman", "cp850": "DOS 850"}
_USUAL = frozenset("áàâãäçéèêíïñóôõöúüßÁÀÂÃÇÉÊÍÑÓÔÕÚºª°–—’“”€\xa0")
_BEYOND_ASCII = re.compile(rb"[\x80-\xff]")
_UTF8_LETTER = re.compile(rb"\xc3[\x80-\xbf]")
_ENCODED_TWICE = re.compile("Ã[\x80-\xbf‡ƒ‰Š“”•š]")
_STRAY = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
_SAMPLE = 200_000


class UnknownEncoding(BadInput):
    """The file can be read once someone says which encoding it is in."""


def is_utf8(data: bytes) -> bool:
    try:
        data.decode()
    except UnicodeError:
        return False
    return True


def _settled(data: bytes, given: str) -> str:
    """One encoding is given for all the files, so it yields where a file's own bytes leave no doubt."""
    if given and not data.isascii() and is_utf8(data):
        with suppress(LookupError, ValueError):
            codecs.lookup(given)
            return "utf-8"
    return marked_encoding(data) or given


def decode(data: bytes, filename: str, notes: list[Issue], encoding: str = "") -> str:
    """The file's text. A guess that the bytes do not settle is added to `notes`."""
    encoding = _settled(data, encoding)
    try:
        text = data.decode(encoding or "utf-8")
    except (LookupError, ValueError) as error:
        if encoding:
            message = _("it cannot be read as %(encoding)s text. Save it again as CSV UTF-8.")
            raise BadInput(Issue(message % {"encoding": encoding}, filename)) from error
        text = _legacy(data, filename, notes)
    return _undo_double_encoding(text, filename, notes).replace("\ufeff", "").rstrip("\x1a\0")


def encoding_of(data: bytes, given: str = "") -> str:
    """That which `decode` mainly takes, as a codec that neither adds nor removes a byte-order mark."""
    marked = marked_encoding(data)
    if marked in ("utf-16", "utf-32"):
        return marked + ("-le" if data.startswith(codecs.BOM_UTF16_LE) else "-be")
    if settled := _settled(data, given):
        return codecs.lookup(settled).name.removesuffix("-sig")
    return "utf-8" if is_utf8(data) or _is_mixed(data) else _likeliest_western(data)


def is_garbled(text: str) -> bool:
    """Whether `decode` mends its accents, which it no longer could if sound ones were added."""
    return _undo_double_encoding(text, "", []) != text


def marked_encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # UTF-16 without a mark: Latin text has a zero in every other byte.
    even, odd = data[:400:2], data[1:400:2]
    if odd.count(0) > len(odd) * 0.6 and even.count(0) <= len(even) * 0.1:
        return "utf-16-le"
    if even.count(0) > len(even) * 0.6 and odd.count(0) <= len(odd) * 0.1:
        return "utf-16-be"
    return ""


def _is_mixed(data: bytes) -> bool:
    """Whether it is UTF-8 with some Windows-1252, and not another encoding that looks like UTF-8 here and there."""
    text = data.decode("utf-8", "surrogateescape")
    stray = len(text) - len(data.decode("utf-8", "ignore"))
    if len(data) - len(text) > 4 * stray:
        return True
    return bool(_UTF8_LETTER.search(data)) and looks_western(text.translate(_STRAY))


def _legacy(data: bytes, filename: str, notes: list[Issue]) -> str:
    if _is_mixed(data):
        notes.append(Issue(_("it mixes UTF-8 with Windows-1252. Check the accents."), filename))
        return data.decode("utf-8", "surrogateescape").translate(_STRAY)
    best = _likeliest_western(data)
    if not looks_western(sample_of(data).decode(best, "replace")):
        message = _("its encoding is neither UTF-8 nor a Western one, and cannot be told. Save it as CSV UTF-8.")
        raise UnknownEncoding(Issue(message, filename))
    message = _("it is not UTF-8 and was read as %(encoding)s. If accents look wrong, save it as CSV UTF-8.")
    notes.append(Issue(message % {"encoding": _WESTERN[best]}, filename))
    return data.decode(best, "replace")


def _likeliest_western(data: bytes) -> str:
    counts = Counter(_BEYOND_ASCII.findall(data[:_SAMPLE]))

    def usual_letters(encoding: str) -> float:
        letters = ((byte.decode(encoding, "replace"), count) for byte, count in counts.items())
        return sum(count * (1 if letter.islower() else 0.9) for letter, count in letters if letter in _USUAL)

    # Windows-1252 is by far the commonest, so another must fit clearly better.
    return max(_WESTERN, key=lambda encoding: usual_letters(encoding) * (1.25 if encoding == "cp1252" else 1))


def _undo_double_encoding(text: str, filename: str, notes: list[Issue]) -> str:
    """Mend UTF-8 that was opened as Windows-1252 and saved again, turning "ç" into "Ã§"."""
    if not _ENCODED_TWICE.search(text):
        return text
    as_bytes = {ord(bytes([byte]).decode("cp1252", "ignore") or chr(byte)): byte for byte in range(128, 160)}
    try:
        mended = text.lstrip("\ufeff").translate(as_bytes).encode("latin-1").decode("utf-8")
    except UnicodeError:
        return text
    notes.append(Issue(_("its accents had been garbled by an earlier saving, and were restored."), filename))
    return mended
