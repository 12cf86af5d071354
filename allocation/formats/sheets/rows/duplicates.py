"""Names that probably mean the same thing, such as "EC" and "Eng. Computação". Only the user merges them."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from allocation.formats.sheets.languages.words import LINKS, fold
from solvers.problem import Problem

_MOST = 100


@dataclass(frozen=True, slots=True)
class Duplicate:
    """`kind` is a key of `Mapping.merge`. `keep` is the more used of the two names."""

    kind: str
    name: str
    keep: str


def likely_duplicates(problem: Problem) -> list[Duplicate]:
    used = {
        "profiles": Counter(name for klass in problem.classes for name in klass.profiles),
        "instructors": Counter(name for klass in problem.classes for name in klass.instructors),
        "resources": Counter(name for room in problem.rooms for name in sorted(room.resources))
        + Counter(name for meeting in problem.meetings for name in sorted(meeting.needs)),
        "buildings": Counter(room.building for room in problem.rooms if room.building),
    }
    return [duplicate for kind, counts in used.items() for duplicate in _of_kind(kind, counts)][:_MOST]


def _of_kind(kind: str, counts: Counter[str]) -> Iterator[Duplicate]:
    """Names are found through shared keys, so the work grows with their number and not with its square."""
    words = {name: _words(name) for name in counts}
    by_key: dict[str, list[str]] = defaultdict(list)
    for name, own in words.items():
        by_key["".join(own)].append(name)
        if len(own) > 1:
            by_key[_stems(own, kind)].append(name)
    pairs: dict[str, str] = {}
    for name, own in words.items():
        keys = ["".join(own), _stems(own, kind)]
        if kind != "instructors" and len(own) > 1 and " " in name:
            initials = "".join(word if word.isdigit() else word[0] for word in own)
            keys.append(initials)
            if len(own) > 3:
                keys.append("".join(own[1:]))
        alike = [other for key in keys if key for other in by_key.get(key, ())[:5]]
        for other in alike:
            if other == name:
                continue
            if _stems(own, kind) == _stems(words[other], kind) and not _abbreviates(own, words[other], kind):
                continue
            lesser, keep = sorted((name, other), key=lambda each: (counts[each], each))
            pairs.setdefault(lesser, keep)
    return (Duplicate(kind, name, keep) for name, keep in pairs.items())


def _words(name: str) -> list[str]:
    words = fold(name).split()
    return [word for place, word in enumerate(words) if word not in LINKS or place in (0, len(words) - 1)]


def _stems(words: list[str], kind: str) -> str:
    if kind == "instructors":
        return " ".join(sorted(words))
    return " ".join(word[:3] if word.isalpha() else word for word in words)


def _abbreviates(first: list[str], second: list[str], kind: str) -> bool:
    """Whether each word is the start of the other's, unlike "Eng. Electrical" and "Eng. Electronic"."""
    if len(first) == 1 and kind == "profiles":  # Short codes such as BM and BMA are seldom the same.
        return first == second
    pairs = zip(first, second, strict=False)
    return kind == "instructors" or all(one.startswith(other) or other.startswith(one) for one, other in pairs)
