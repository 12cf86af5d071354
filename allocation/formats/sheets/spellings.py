"""One spelling for each profile, instructor, resource, building and room, however the files type it."""

from collections.abc import Container, Iterable

from allocation.formats.sheets.languages.words import LAB, ROOM_WORDS, code_key, fold, known
from solvers.problem import Room

_ROOM_WORDS = ROOM_WORDS | known(lambda language: language.room_abbreviations)
_MOST_RUNS, _LONGEST_CODE = 100, 6


class Spellings:
    """The first spelling met stands for all that differ from it only in case, accents and punctuation."""

    def __init__(self, known: Iterable[str], merges: dict[str, str], *, exact: bool) -> None:
        self.exact = exact
        self.by_text = {name: name for name in known}
        self.by_key = {self.key(name): name for name in reversed(self.by_text)}
        self.merges = {self.key(name): other for name, other in merges.items()}

    def key(self, name: str) -> str:
        if self.exact:
            return name
        # The signs tell C, C++ and C# apart.
        key = (fold(name) + "".join(sign for sign in name if sign in "+#")) or name
        return "lab" if key in LAB else key

    def __contains__(self, name: str) -> bool:
        return self.key(name) in self.by_key

    def __call__(self, name: str) -> str:
        for _step in range(len(self.merges)):
            other = self.merges.get(self.key(name), name)
            if other == name:
                break
            name = other
        return self.by_text.get(name) or self.by_key.setdefault(self.key(name), name)

    def each(self, names: Iterable[str]) -> tuple[str, ...]:
        return tuple(dict.fromkeys(map(self, names)))


class Codes:
    """Finds a room or a class by its code, or by any other name that fits only one."""

    def __init__(self, codes: Iterable[str] = (), *, allows_remarks: bool = False) -> None:
        self.allows_remarks = allows_remarks
        self.codes: dict[str, None] = {}
        self._by_key: dict[str, str | None] = {}
        self._by_alias: dict[str, str | None] = {}
        for code in codes:
            self.add(code)

    def add(self, code: str, *aliases: str) -> None:
        self.codes[code] = None
        if code:
            _claim(self._by_key, code_key(code), code)
        for name in filter(None, (code, *aliases)):
            _claim(self._by_alias, _without_room_word(name), code)

    def same(self, text: str) -> str | None:
        """The code that this text spells, if only one."""
        return text if text in self.codes else self._by_key.get(code_key(text))

    def find(self, text: str) -> str | None:
        """Also by what stands before a remark, as in "326 (computer lab)"."""
        found = self.same(text) or self._by_alias.get(_without_room_word(text))
        return found or (self.same(text.partition(" (")[0]) if self.allows_remarks and text.endswith(")") else None)

    def fits_several(self, text: str) -> bool:
        return self._by_alias.get(_without_room_word(text), "") is None


def room_codes(rooms: Iterable[Room]) -> Codes:
    """Each is also known by its number, with its building or without."""
    codes = Codes(allows_remarks=True)
    for room in rooms:
        bare = room.id.rpartition(" ")[2] if room.building else ""
        others = (bare, f"{room.building} {bare}", f"{bare} {room.id.removesuffix(bare)}") if bare else ()
        codes.add(room.id, f"{room.building} {room.id}", *others)
    return codes


def codes_in(remark: str, keys: Container[str]) -> list[str]:
    """The longest runs of a remark that are among these values of `code_key`, as in "Also ART 210-A and 40012"."""
    runs, found, start = code_key(remark).split()[:_MOST_RUNS], [], 0
    while start < len(runs):
        spans = (" ".join(runs[start:end]) for end in range(min(start + _LONGEST_CODE, len(runs)), start, -1))
        key = next((span for span in spans if span in keys and len(span) > 3), "")
        found += [key] if key else []
        start += len(key.split()) or 1
    return found


def starts_with_building(name: str, building: str) -> bool:
    """Whether the name holds the building already, as B-101 does and 101 in building 1 does not."""
    rest = name.casefold().removeprefix(building.casefold())
    if not 0 < len(rest) < len(name):
        return False
    return not rest[0].isalnum() or rest[0].isdigit() != building[-1].isdigit()


def _claim(index: dict[str, str | None], key: str, code: str) -> None:
    """A key that two codes claim leads to neither."""
    index[key] = code if index.get(key, code) == code else None


def _without_room_word(name: str) -> str:
    key = code_key(name)
    return " ".join(word for word in key.split() if word not in _ROOM_WORDS) or key
