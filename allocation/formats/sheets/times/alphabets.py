"""Finding the alphabets of days that explain a whole column."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from functools import cache

from allocation.formats.lazy_pattern import lazy_pattern
from allocation.formats.sheets.languages.english import ENGLISH
from allocation.formats.sheets.languages.locales import WORD, locales, spelled
from allocation.formats.sheets.languages.patterns import HALF_OF_DAY, any_of
from allocation.formats.sheets.languages.words import AM, HOURS, MINUTES, PM, is_blank
from allocation.formats.sheets.times.clocks import without_periods
from allocation.formats.sheets.times.days import ALPHABETS, JOINING, Alphabet, read_day_names
from allocation.formats.sheets.times.remarks import without_asides
from solvers.times import DAYS

_UNIT = lazy_pattern(rf"(?<=\d)(?: ?(?:{HALF_OF_DAY}|{any_of(HOURS | MINUTES)})|{any_of(AM | PM)})(?![a-z])")
_ROOM_OR_CODE = lazy_pattern(r"[a-z]+[ -]?\d{3}(?!\d| ?- ?\d)|\d[a-z]+\d*")
_AFTER_THE_TIMES = lazy_pattern(r"(?:\d[:h.]\d\d|\d ?- ?\d+|\d(?=\D*$))(?!.*(?:\d[:h.]\d\d|\d ?- ?\d)).*")
_LISTED_LETTER = lazy_pattern(r"(?<=\b[a-z][ ,/-])[a-z](?=[,/-]|$)")
_SIGNS = str.maketrans("、・·\u05f3'", ",,,  ")
_CLOCK = lazy_pattern(r"\d:\d\d|\d{4}")
_FIRST_EAST_ASIAN = "\u1100"
_FEW_BAD_CELLS = 0.1
_ENOUGH_DAYS = _LONGEST_ABBREVIATION = 3
_LONGEST_CELL = 2000


def day_words(cells: Mapping[str, int]) -> Counter[str]:
    """How many rows have each word that stands where a day would."""
    words: Counter[str] = Counter()
    for cell, rows in cells.items():
        text = _UNIT.sub(" ", without_asides(without_periods(spelled(cell[:_LONGEST_CELL]))))
        for line in re.split("[;\n]", _ROOM_OR_CODE.sub(" 0 ", text)):
            opens_with_days = WORD.match(line := line.strip())
            found = WORD.findall(_AFTER_THE_TIMES.sub("", line) if opens_with_days else line)
            # The Finnish "to" and the A of L A M J V are days where they have nothing to join.
            alone = found[:1] if opens_with_days and found and (len(found) == 1 or len(found[0]) == 1) else []
            alone += _LISTED_LETTER.findall(line)
            own = [word for word in found if word in alone or word not in JOINING]
            words.update({word: rows for word in own if not is_blank(word)})
    return words


def reading(alphabet: Alphabet, word: str) -> list[int] | None:
    if alphabet.is_built_in:
        return read_day_names(word) or alphabet.read(word)
    return read_day_names(word) if (days := alphabet.read(word)) is None else days


@cache
def _foreign_by_piece() -> dict[str, list[Alphabet]]:
    found = defaultdict(list)
    for locale in locales():
        alphabet = Alphabet(locale.code, locale.code, locale.days, is_built_in=False, is_common=locale.is_official)
        for piece in locale.days:
            found[piece].append(alphabet)
    return dict(found)


def _foreign(words: Iterable[str]) -> list[Alphabet]:
    """Those with more to show than one short word, which some language or other would have."""
    support: Counter[Alphabet] = Counter()
    for word in words:
        beginnings = (word[:length] for length in range(1, min(len(word), 30) + 1))
        for alphabet in {one for piece in beginnings for one in _foreign_by_piece().get(piece, ())}:
            if alphabet.read(word) is not None:
                is_telling = not word.isascii() or (len(word) > 4 and word in alphabet.pieces)
                support[alphabet] += 2 if is_telling else 1
    return sorted((alphabet for alphabet, count in support.items() if count > 1), key=lambda one: one.key)


def _best(alphabets: list[Alphabet], words: Counter[str]) -> list[Alphabet]:
    """Those that explain most rows, with any other of their language that explains what they cannot."""
    explained = {one: {word for word in words if reading(one, word) is not None} for one in alphabets}

    def merit(alphabet: Alphabet) -> tuple[int, bool, int]:
        # A column seldom spells one day in two ways, so beside "Mi" an M is not Wednesday.
        used = {piece for word in explained[alphabet] if not read_day_names(word) for piece in alphabet.split(word)}
        spellings = Counter(day for piece in used for day in alphabet.pieces[piece][: 2 if piece == "m" else 1])
        doubled = spellings.total() - len(spellings)
        return sum(words[word] for word in explained[alphabet]), alphabet.is_common, -doubled

    merits = {alphabet: merit(alphabet) for alphabet in alphabets}
    top = max(merits.values())
    best = [alphabet for alphabet in alphabets if merits[alphabet] == top]
    first = best[0]
    kin = [one for one in alphabets if one.language == first.language and one not in best]
    return best + [one for one in kin if explained[one] - explained[first]]


def fitting_alphabets(words: Counter[str]) -> list[Alphabet]:
    """The built-in ones, unless they leave too much unexplained, or explain too little to be sure of."""
    best = _best(ALPHABETS, words)
    read = {word: reading(best[0], word) for word in words if word not in JOINING}
    unexplained = sum(words[word] for word, days in read.items() if days is None)
    is_thin = best[0].language != ENGLISH.code and not all(map(read_day_names, read))
    is_thin = is_thin and len({day for days in read.values() for day in days or ()}) < _ENOUGH_DAYS
    if unexplained <= _FEW_BAD_CELLS * words.total() and not is_thin:
        return best
    best = _best([*ALPHABETS, *_foreign(words)], words)
    built_in = [alphabet for alphabet in best if alphabet.is_built_in]
    return built_in if built_in and not is_thin else best


def in_english(alphabet: Alphabet, text: str) -> str:
    """A plain cell with the days of a language from the locale data named as the readers know them."""
    # In East Asia the bare numbers after a day are periods, and would pass for hours.
    has_only_periods = any(map(str.isdigit, text)) and not _CLOCK.search(text)

    def named(word: re.Match[str]) -> str:
        days = alphabet.read(spelled(word[0]))
        if days is None or (has_only_periods and word[0] >= _FIRST_EAST_ASIAN):
            return word[0]
        return f" {' '.join(DAYS[day] for day in days)} "

    return text if alphabet.is_built_in else WORD.sub(named, text.translate(_SIGNS))


def whole_day_names(cells: Iterable[str]) -> dict[str, str]:
    """Those that are a day's whole name in one language of the locale data, each with the name that readers know."""
    words = {cell: spelled(cell) for cell in cells if WORD.fullmatch(cell) and len(cell) > _LONGEST_ABBREVIATION}
    known = {word for word in words.values() if word in _foreign_by_piece()}
    if not known or (alphabet := fitting_alphabets(Counter(known))[0]).is_built_in:
        return {}
    days = {cell: alphabet.pieces.get(word, ()) for cell, word in words.items()}
    return {cell: DAYS[own[0]].title() for cell, own in days.items() if len(own) == 1}
