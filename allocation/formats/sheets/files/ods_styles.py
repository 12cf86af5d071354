"""An OpenDocument spreadsheet's styles, with its ways to show numbers put as Excel's format codes."""

import re

from allocation.formats import limits

_DATA_STYLES = frozenset(f"{kind}-style" for kind in ("number", "percentage", "currency", "date", "time", "text"))
_CODES = {
    "day": "d",
    "month": "m",
    "year": "y",
    "day-of-week": "dddd",
    "hours": "h",
    "minutes": "mm",
    "seconds": "s",
    "text-content": "@",
    "fraction": "General",
    "scientific-number": "General",
}
_CONDITION = re.compile(r"value\(\) *([<>=!]+ *-?[0-9.]+)")
_MOST_DIGITS = 20


class Styles:
    """Is told of each element outside the sheets."""

    def __init__(self) -> None:
        self.hidden_sheets: set[str] = set()
        self.struck: set[str] = set()
        self._styles: dict[str, dict[str, str]] = {}
        self._codes: dict[str, list[str]] = {}
        self._choices: dict[str, list[tuple[str, str]]] = {}
        self._formats: dict[str, str] = {}
        self._name = ""
        self._code: list[str] | None = None
        self._digits: list[str] = []
        self._decimals, self._position, self._is_elapsed = "", 0, False

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "style":
            self._name = attributes.get("name", "")
            if attributes.get("family") == "table-cell":
                self._styles[self._name] = attributes
        elif tag == "table-properties" and attributes.get("display") == "false":
            self.hidden_sheets.add(self._name)
        elif tag == "text-properties" and attributes.get("text-line-through-style", "none") != "none":
            self.struck.add(self._name)
        elif tag in _DATA_STYLES:
            self._name, self._is_elapsed = attributes.get("name", ""), attributes.get("truncate-on-overflow") == "false"
            self._code = self._codes[self._name] = []
        elif self._code is None:
            return
        elif tag in _CODES:
            self._code.append("[h]" if tag == "hours" and self._is_elapsed else _CODES[tag] + '""')
        elif tag == "number":
            self._start_number(attributes)
        elif tag == "embedded-text":
            self._position = _few(attributes.get("position", "0"))
        elif tag == "map" and (condition := _CONDITION.fullmatch(attributes.get("condition", ""))):
            choice = condition[1].replace("!=", "<>"), attributes.get("apply-style-name", "")
            self._choices.setdefault(self._name, []).append(choice)

    def _start_number(self, attributes: dict[str, str]) -> None:
        """Digits are listed from the right, as the text among them is placed."""
        least = _few(attributes.get("min-integer-digits", "1"))
        self._digits = ["0"] * least + ["#"] * (_MOST_DIGITS + 1 - least)
        places = _few(attributes.get("decimal-places", "0"))
        fixed = _few(attributes.get("min-decimal-places", str(places)))
        self._decimals = "." + ("0" * fixed).ljust(places, "#") if places else ""
        if "decimal-places" not in attributes and least <= 1:
            self._decimals = "General"

    def end(self, tag: str, text: str) -> None:
        if self._code is None:
            return
        literal = '"' + text.replace('"', "") + '"'
        if tag == "text":
            self._code.append(text.strip() if text.strip() == "%" else literal)
        elif tag == "embedded-text" and self._digits:
            self._digits[self._position] += literal
        elif tag == "number":
            digits = "" if self._decimals == "General" else "".join(reversed(self._digits))
            self._code.append(digits + self._decimals)
        elif tag in _DATA_STYLES:
            self._code = None

    def number_format(self, style: str) -> str:
        if style not in self._formats:
            found = self._styles.get(style, {})
            for _step in range(limits.NESTING):
                if "data-style-name" not in found:
                    found = self._styles.get(found.get("parent-style-name", ""), {})
            name = found.get("data-style-name", "")
            sections = [f"[{test}]{self._code_of(other)}" for test, other in self._choices.get(name, ())[:3]]
            self._formats[style] = ";".join([*sections, self._code_of(name)])
        return self._formats[style]

    def _code_of(self, name: str) -> str:
        return "".join(self._codes.get(name, ())[:40])[:255]


def _few(count: str) -> int:
    return min(max(int(count), 0), _MOST_DIGITS)
