"""Cells that give periods of the day, brought to one form: days, each with numbers such as "1-2" or "1,2"."""

import re
from collections.abc import Collection

from allocation.formats.lazy_pattern import lazy_pattern

RUNS = lazy_pattern(r"\d\d?(?:(?: ?[-,] ?| )\d\d?)*")

# The Chinese, Japanese and Korean for "period". What else such a cell holds is weeks and rooms.
_MARK = "[节節限]|교시"
_MARKED = lazy_pattern(
    rf"(?:((?:周|週|星期)[一二三四五六日天])[^\d周週]{{0,4}})?(?<![\d-])({RUNS.pattern}) ?(?:{_MARK})"
)
_WEEKS = lazy_pattern(r"第?[\d,-]+[单双]?[周週](?![一二三四五六日天])")
_ASIDE = lazy_pattern(r"[(\[{][^()\[\]{}]*(?:\d{3}|[^\W\d] ?\d|\d[^\W\d])[^()\[\]{}]*[)\]}]")
_DAY_AGAIN = lazy_pattern(r"(?<![^\W\d])([^\W\d]+) ?(\d[\d,-]*)[, ]*\1 ?(?=\d)")
_FIGURES = lazy_pattern(r"\d+")
_RUN_TOGETHER = "12345678901234"
_LAST_PERIOD, _LONGEST = 20, 300


def has_mark(cell: str) -> bool:
    return bool(re.search(_MARK, cell))


def simplified(cells: Collection[str]) -> dict[str, str]:
    """Judged together, since "12" is two periods only beside "345"."""
    texts = {cell: _without_extras(cell) for cell in cells if len(cell) < _LONGEST}
    figures = {one for text in texts.values() for one in _FIGURES.findall(text)}
    if any(int(one) > _LAST_PERIOD for one in figures) and all(one in _RUN_TOGETHER for one in figures):
        texts = {cell: _FIGURES.sub(_run_of, text.strip("-")) for cell, text in texts.items()}
    return {cell: _each_day_once(text) for cell, text in texts.items()}


def _without_extras(cell: str) -> str:
    text = cell.replace("~", "-").replace("、", ",")
    marked = _MARKED.findall(_WEEKS.sub(" ", text))
    if marked and (all(day for day, _run in marked) or text[0].isdigit()):
        return ",".join(day + run for day, run in marked)
    return re.sub(f"第|{_MARK}", " ", _WEEKS.sub(" ", _ASIDE.sub(" ", text))).strip()


def _run_of(figures: re.Match[str]) -> str:
    """Of "678" and "890", in which each period has its last figure."""
    first = _RUN_TOGETHER.index(figures[0]) + 1
    return f"{first}-{first + len(figures[0]) - 1}"


def _each_day_once(text: str) -> str:
    """ "M2,M3" is "M2,3"."""
    changes = 1
    while changes:
        text, changes = _DAY_AGAIN.subn(lambda found: f"{found[1]}{found[2].rstrip(',')},", text)
    return text
