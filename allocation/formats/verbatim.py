"""Text for our own workbook, written so that `sheets.values.verbatim` reads it back exactly."""

import json

from allocation.formats.sheets.files.grid import tidy
from allocation.formats.sheets.languages.words import is_blank


def verbatim_text(text: str | None, marks: str = "") -> str:
    """Text that reading would alter, or split at one of `marks`, is written as a JSON string."""
    if not text:
        return ""
    if not text.isprintable() or tidy(f"<{text}>") != f"<{text}>" or "_x" in text:
        return json.dumps(text).replace("_x", "\\u005fx")
    odd = tidy(text) != text or is_blank(text) or text[0] in '"#' or any(mark in text for mark in marks)
    return json.dumps(text, ensure_ascii=False) if odd else text
