"""What a workbook's cell shows, from its value and its number format. Every kind of workbook comes through here.

A format is followed where it adds meaning, as in B007 or a weekday, and not where it would lose some: a date is always
whole and year first, and thousands are not grouped.
"""

import math
import operator
import re
from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import ROUND_HALF_UP, Decimal
from functools import lru_cache

from allocation.formats.lazy_pattern import lazy_pattern
from allocation.formats.sheets.files.grid import Number, tidy
from solvers.times import clock

DATE_FORMAT = "yyyy-mm-dd h:mm"
DAYS_TO_1904 = 1462
_DAY_ZERO = datetime(1899, 12, 30)
_MINUTES_IN_DAY = 24 * 60
_FIRST_REAL_DATE = 1828  # 1905. Earlier ones only carry a time of day.
_LONGEST_FORMAT = 255
_WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
_TOKEN = lazy_pattern(r'"[^"]*"?|[\\_*].|\[[^\]]*\]|general|am/pm|a/p|e[+-]|a{3,}|d+|m+|y+|h+|s+|.', re.I | re.S)
_CONDITION = lazy_pattern(r"\[(<=|>=|<>|<|>|=) *(-?[0-9]+(?:\.[0-9]+)?)\]")
_ELAPSED = lazy_pattern(r"\[(?:h+|m+|s+)\]")
_COMPARE = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge, "=": operator.eq}
_DIGITS = ("0", "#", "?")
_ESCAPE = lazy_pattern("_x([0-9A-Fa-f]{4})_")


@dataclass(frozen=True, slots=True)
class _Section:
    """One of a format's parts between semicolons. Its `tokens` are codes in lower case, or text after a quote."""

    kind: str
    tokens: tuple[str, ...]
    condition: tuple[str, float] | None


def regional_format(number: int) -> str:
    """The built-in formats of East Asian dates and times, which files use without spelling them out."""
    if number in (32, 33):
        return "h:mm"
    return DATE_FORMAT if 27 <= number <= 36 or 50 <= number <= 58 else ""


def serial_of(moment: datetime) -> float:
    return (moment.replace(tzinfo=None) - _DAY_ZERO) / timedelta(1)


def unescaped(text: str) -> str:
    """Excel stores a character that XML cannot hold, such as a line break, as _x000A_."""
    if "_x" not in text:
        return text
    text = _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text)
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def shown_text(text: str, number_format: str) -> str:
    if len(number_format) > 1 and "@" in number_format and text:
        tokens = _sections(number_format)[-1].tokens
        if tokens.count("@") == 1:
            text = "".join(text if token == "@" else _literal(token) for token in tokens)
    return tidy(text)


def shown_moment(serial: float, number_format: str) -> str:
    """For a cell that is stored as a date or a time, and so is one whatever its format."""
    is_dated = _section_for(serial, number_format).kind not in ("general", "digits", "words")
    return shown_number(serial, number_format if is_dated else DATE_FORMAT)


def shown_number(value: float, number_format: str, first_day: int = 0) -> str:
    """`first_day` is `DAYS_TO_1904` in a workbook that counts its dates from that year."""
    if not math.isfinite(value):
        return "#NUM!"
    section = _section_for(value, number_format)
    if section.kind not in ("general", "digits", "words"):
        return _moment(value, section.kind, first_day)
    if section.kind == "words":
        text, figure = "".join(map(_literal, section.tokens)), float(value)
        if not any(map(str.isalnum, text)):  # A dash or nothing in place of 0 is still 0.
            text, figure = _general(value)
    elif section.kind == "digits" and abs(value) < 1e15:
        text, figure = _digits(value, section.tokens)
    else:
        text, figure = _general(value)
        if "general" in section.tokens:
            text = "".join(text if token == "general" else _literal(token) for token in section.tokens)
    text = tidy(text)
    if text.isdigit() and figure == value:
        return text
    number = Number(text)
    number.value, number.figure, number.number_format = value, figure, number_format
    return number


@lru_cache(maxsize=4096)
def _sections(number_format: str) -> tuple[_Section, ...]:
    parts: list[list[str]] = [[]]
    for token in _TOKEN.findall(number_format[:_LONGEST_FORMAT] or "general"):
        if token == ";":
            parts.append([])
        elif token[0] in '"\\':
            parts[-1].append('"' + token[1:].removesuffix('"' if token[0] == '"' else ""))
        elif token[0] not in "_*":  # These only pad.
            is_code = len(token) > 1 or token in "0#?.,%@/" or token.lower() in "dmyhs"
            parts[-1].append(token.lower() if is_code else '"' + token)
    sections = []
    for tokens in parts:
        conditions = [(found[1], float(found[2])) for found in map(_CONDITION.fullmatch, tokens) if found]
        sections.append(_Section(_kind(tokens), tuple(tokens), conditions[0] if conditions else None))
    return tuple(sections)


def _kind(tokens: list[str]) -> str:
    if any(map(_ELAPSED.fullmatch, tokens)):
        return "elapsed"
    has_weekday = any(token.startswith(("ddd", "aaa")) for token in tokens)
    has_time = any(token[0] in "hs" for token in tokens)
    if any(token[0] == "y" or token in ("d", "dd") or (token[0] == "m" and not has_time) for token in tokens):
        return "date"
    if has_weekday or has_time:
        return "time" if not has_weekday else "weekday and time" if has_time else "weekday"
    if {"general", "@", "e+", "e-"} & set(tokens) or ("/" in tokens and "?" in tokens):
        return "general"
    return "digits" if set(_DIGITS) & set(tokens) else "words"


def _section_for(value: float, number_format: str) -> _Section:
    sections = _sections(number_format)
    if len(sections) > 1 and "@" in sections[-1].tokens:
        sections = sections[:-1]
    if any(section.condition for section in sections):
        for section in sections:
            if not section.condition or _COMPARE.get(section.condition[0], operator.ne)(value, section.condition[1]):
                return section
        return _sections("")[0]
    # The section for numbers below 0 may show them only in red or in brackets, so those keep their sign instead.
    return sections[2] if value == 0 and len(sections) > 2 else sections[0]


def _literal(token: str) -> str:
    return token[1:] if token[0] == '"' else token if token in "%/" else ""


def _general(value: float) -> tuple[str, float]:
    """Excel shows ten digits, which hides what arithmetic leaves over."""
    if value == int(value):
        return str(int(value)), value
    figure = float(f"{value:.10g}")
    return (str(int(figure)) if figure.is_integer() else repr(figure)), figure


def _digits(value: float, tokens: tuple[str, ...]) -> tuple[str, float]:
    point = tokens.index(".") if "." in tokens else len(tokens)
    before, after = tokens[:point], tokens[point + 1 :]
    places = [token for token in after if token in _DIGITS][:10]
    scale = 100 if "%" in tokens else 1
    rounded = (Decimal(f"{abs(value):.15g}") * scale).quantize(Decimal(10) ** -len(places), ROUND_HALF_UP)
    whole, _point, fraction = f"{rounded:f}".partition(".")
    whole = whole.zfill(before.count("0"))
    first = next((index for index, token in enumerate(before) if token in _DIGITS), len(before))
    left = []
    for token in reversed(before[first + 1 :]):
        left.append(whole[-1:] if token in _DIGITS else _literal(token))
        whole = whole[:-1] if token in _DIGITS else whole
    text = "".join(map(_literal, before[:first])) + whole + "".join(reversed(left))
    # 30.00 is the count 30, but B2.00 and 02.00 are codes.
    is_code = not text.strip().isdigit() or before.count("0") > 1
    fraction = fraction.rstrip("0")
    if fraction or (is_code and "0" in places):
        text += "." + fraction.ljust(places.count("0"), "0")
    sign = -1 if value < 0 and rounded else 1
    return "-" * (sign < 0) + text + "".join(map(_literal, after)), sign * float(rounded) / scale


def _moment(value: float, kind: str, first_day: int) -> str:
    if not 0 <= value < 2_950_000:
        return "#VALUE!"
    minutes = round(value * _MINUTES_IN_DAY)
    if kind == "elapsed":
        return clock(minutes)
    days, time = divmod(minutes, _MINUTES_IN_DAY)
    serial = days + first_day
    if kind.startswith("weekday"):
        return _WEEKDAYS[(serial - 2) % 7] + ("" if kind == "weekday" else f" {clock(time)}")
    if serial < _FIRST_REAL_DATE:
        return "24:00" if days and not time else clock(time)
    if kind == "time":
        return clock(time)
    return (_DAY_ZERO + timedelta(serial)).date().isoformat() + (f" {clock(time)}" if time else "")
