"""What column names mean.

A name is translated word by word into tokens, and the set of tokens names a concept. So "Cód. da disciplina",
"clave_materia" and "CourseCode" are one entry. `roles.py` settles the concepts that depend on their table.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from allocation.formats.lazy_pattern import lazy_pattern
from allocation.formats.sheets.languages.concepts import CONCEPTS
from allocation.formats.sheets.languages.discovery import LANGUAGES
from allocation.formats.sheets.languages.patterns import any_of
from allocation.formats.sheets.languages.words import DAY_OF_NAME, LINKS, fold, known, listed, numbered
from solvers.times import DAYS


def _tokens_by_word() -> dict[str, str]:
    day_letters = numbered(lambda language: language.day_letters)
    tokens = {word: DAYS[day] for word, day in (day_letters | DAY_OF_NAME).items() if len(word) > 1}
    for language in LANGUAGES:
        for token, words in language.header_words.items():
            tokens |= dict.fromkeys(listed(words), token)
    return tokens


def _concepts_by_tokens() -> dict[frozenset[str], str]:
    concepts: dict[frozenset[str], str] = {}
    for table in (CONCEPTS, *(language.column_names for language in LANGUAGES)):
        for concept, names in table.items():
            concepts |= {frozenset(name.split()): concept for name in listed(names)}
    return concepts


_TOKEN_OF = _tokens_by_word()
_CONCEPT_OF = _concepts_by_tokens()
_DESCRIBING = {
    (role, frozenset(name.split()))
    for language in LANGUAGES
    for role, names in language.describing_names.items()
    for name in listed(names)
}
_CONTRACTIONS = {fold(word): tokens for language in LANGUAGES for word, tokens in language.contractions.items()}
_WHOLE_NAMES = {fold(name): concept for language in LANGUAGES for name, concept in language.whole_headers.items()}
_SILENT = LINKS | known(lambda language: language.header_fillers)
_PLURAL_ENDINGS = sorted(known(lambda language: language.plural_endings))
# Words that only say whose column it is: "class start time", "inscritos no turno". The fewest are dropped first.
_OWNER_WORDS = known(lambda language: language.owner_words)
_OWNERS = (
    _OWNER_WORDS,
    _OWNER_WORDS | {"meeting", "class"},
    _OWNER_WORDS | {"meeting", "class", "course", "section", "shift", "number"},
)
_LOOSE = ("capacity", "limit", "enrolled", "seats", "instructor", "schedule", "forbidden", "resources")
# Beside "Section" a "Group" is something else, and beside "Matriculados" the "Inscritos" have only applied.
_SECOND_CHOICE = lazy_pattern(rf"\b{any_of(known(lambda language: language.second_choices))}\b")
_TO_ALLOCATE = lazy_pattern(any_of(known(lambda language: language.include_questions)))
_ACRONYM = any_of(word.upper() for word in known(lambda language: language.acronyms))
_CAMEL = lazy_pattern(rf"(?<=[a-z]{{2}})(?=[A-Z][a-z]|{_ACRONYM})|(?<=[A-Za-z]{{3}})(?=\d\b)")
_REMARK = lazy_pattern(r"\([^()]*\)|\[[^\[\]]*\]")
_PREFIX = lazy_pattern(r"[A-Za-z]{1,12}[_.](?=\w)")
_MANY_PREFIXED = 4
_LONGEST = 150


@dataclass(frozen=True, slots=True)
class Meaning:
    """`number` is the 2 of "Horário 2". A `loose` meaning rests on one word, and needs the values' support.

    `day` is that of "Monday start".
    """

    concept: str = ""
    number: int | None = None
    loose: bool = False
    day: int | None = None


def is_second_choice(header: str) -> bool:
    return bool(_SECOND_CHOICE.search(fold(header)))


@lru_cache(maxsize=20_000)
def meaning(header: str) -> Meaning:
    if not header or len(header) > _LONGEST:
        return Meaning()
    if _TO_ALLOCATE.match(fold(header)):
        return Meaning("include")
    if concept := _WHOLE_NAMES.get(fold(header)):
        return Meaning(concept)
    readings = [_tokens(header), _tokens(_REMARK.sub(" ", header))]
    for tokens, number in readings:
        if concept := _CONCEPT_OF.get(tokens):
            return Meaning(concept, number)
        for day, name in enumerate(DAYS):
            if name in tokens and (concept := _CONCEPT_OF.get(tokens - {name})) in ("start", "end", "room"):
                return Meaning(concept, day=day)
        for owners in _OWNERS:
            concept = _CONCEPT_OF.get(tokens - owners)
            if concept and concept not in ("code", "id", "name", "number", "type"):
                return Meaning(concept, number)
    tokens, number = readings[0]
    if "other" in tokens or {"minutes", "enrolled"} <= tokens:  # The "min" of "Min enrolment".
        return Meaning("other")
    if tokens.isdisjoint({"id", "code", "cross", "type"}):
        for token in _LOOSE:
            if token in tokens:
                return Meaning(_CONCEPT_OF[frozenset({token})], number, loose=True)
    return Meaning()


def meanings_together(headers: Sequence[str]) -> list[Meaning]:
    """A database puts its table's name before many of them, as in MEET_START and MEET_ROOM."""
    prefixes = [match[0] if (match := _PREFIX.match(header)) else "" for header in headers]
    counts = Counter(filter(None, prefixes))
    found = []
    for header, prefix in zip(headers, prefixes, strict=True):
        whole = meaning(header)
        if counts[prefix] >= _MANY_PREFIXED and (whole.loose or not whole.concept):
            bare = meaning(header.removeprefix(prefix))
            # A known word says whose they are: FACULTY_NAME is no class's name.
            owner = _token(fold(prefix))
            whole = bare if bare.concept and not bare.loose and owner in (None, *_OWNERS[-1]) else whole
        found.append(whole)
    return found


def describes(header: str, role: str) -> bool:
    """Whether it is a name for a column of departments, courses or kinds, whatever else it may mean."""
    readings = (header, _REMARK.sub(" ", header)) if len(header) <= _LONGEST else ()
    return any((role, _tokens(text)[0]) in _DESCRIBING for text in readings)


def names_a_building(text: str) -> bool:
    """As "Bloco A" and "Science Building" do, but not "Block A room 2"."""
    tokens = [_token(word) for word in fold(text).split()]
    return 1 < len(tokens) <= 4 and "building" in (tokens[0], tokens[-1]) and {"room", "lab"}.isdisjoint(tokens)


def without_building_word(name: str) -> str:
    """Folded, and as "3" for "Bloco 3"."""
    return " ".join(word for word in fold(name).split() if _token(word) != "building")


def _tokens(header: str) -> tuple[frozenset[str], int | None]:
    for ending in _PLURAL_ENDINGS:
        header = header.replace(f"({ending})", ending)
    spaced = _CAMEL.sub(" ", header).replace("#", " number ")
    words = [word for word in fold(spaced).split() if word not in _SILENT]
    numbers = [word for word in words if word.isascii() and word.isdigit() and len(word) <= 2]
    number = None
    if len(numbers) == 1 and len(words) > 1:
        number = int(numbers[0])
        words.remove(numbers[0])
    return frozenset(token for word in words for token in _translate(word)), number


def _token(word: str) -> str | None:
    if word in _TOKEN_OF:
        return _TOKEN_OF[word]
    for ending in _PLURAL_ENDINGS:
        if token := _TOKEN_OF.get(word.removesuffix(ending)):
            return token
    return None


def _translate(word: str) -> list[str]:
    if token := _token(word):
        return [token]
    if word in _CONTRACTIONS:
        return _CONTRACTIONS[word].split()
    # Two words run together, as in "starttime" or "roomid".
    for cut in range(3, min(len(word) - 1, 14)):
        first, second = _token(word[:cut]), _token(word[cut:])
        if first and second and frozenset({first, second}) in _CONCEPT_OF:
            return [first, second]
    return [word]
