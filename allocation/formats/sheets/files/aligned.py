"""Text whose columns are lined up with spaces, as a printed schedule's are."""

import re
from collections import Counter
from itertools import pairwise

from allocation.formats.sheets.files.grid import Row, tidy, trimmed

_GAP = re.compile(r"\S {2,}(?=\S)")
_LINES_JUDGED, _WIDEST, _FEWEST_GAPS, _MOST_LINES = 200, 400, 2, 100_000


def aligned_rows(text: str, separator: str) -> list[Row]:
    """Nothing for any other text, such as one that pads the cells between its separators."""
    lines = [line for line in text[: _LINES_JUDGED * _WIDEST].splitlines()[:_LINES_JUDGED] if line.strip()]
    wide = [line for line in lines if len(_GAP.findall(line)) >= _FEWEST_GAPS]
    if len(wide) < max(2, len(lines) / 2) or sum(line.count(separator) > 2 for line in wide) * 2 > len(wide):
        return []
    if max(map(len, wide)) > _WIDEST or text.count("\n") > _MOST_LINES:
        return []
    starts = _starts(wide)
    return [_cut(line, starts) for line in text.splitlines()] if len(starts) > _FEWEST_GAPS else []


def _starts(lines: list[str]) -> list[int]:
    """A column starts after a place that is empty in all the lines, or in nearly all of many.

    One such place between words may be chance, as in "AB 101", unless the first line has a name on each side.
    """
    inked = Counter(place for line in lines for place, sign in enumerate(line) if sign != " ")
    width, head = max(map(len, lines)), lines[0]
    is_empty = [inked[place] <= len(lines) // 20 for place in range(width)]
    found = [place for place in range(1, width) if is_empty[place - 1] and not is_empty[place]]
    starts = [0]
    for start, end in pairwise([*found, width]):
        is_named = head[start:end].strip() and head[starts[-1] : start].strip()
        if any(not empty for empty in is_empty[:start]) and (is_empty[start - 2] or is_named):
            starts.append(start)
    return starts


def _cut(line: str, starts: list[int]) -> Row:
    """A line whose words run across the columns is a title or a remark, and stays whole."""
    crossed = sum(" " not in line[start - 1 : start + 1] for start in starts[1:] if start < len(line))
    if crossed and len(_GAP.findall(line)) < _FEWEST_GAPS:
        return trimmed([tidy(line)])
    # A word that juts out of its column goes with the side that has its start.
    cuts = [start and line.find(" ", start - 1) % (len(line) + 1) for start in starts]
    return trimmed([tidy(line[start:end]) for start, end in pairwise([*cuts, len(line)])])
