"""A room as a table would spell it, learnt from the rooms that it already names."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import suppress

from allocation.formats.reading import Reading
from allocation.formats.sheets import values
from allocation.formats.sheets.columns.table import Kind
from allocation.formats.sheets.languages.words import is_blank
from allocation.formats.sheets.rows.entries import Entry, whole_name
from solvers.problem import Room

Spelling = tuple[str, str]
"""The text for the building's column, and for the room's."""
Parts = dict[str, str]

_BETWEEN = "-_./: "
_HEAD_AND_TAIL = re.compile(rf"(?P<head>.+)(?:[{_BETWEEN}]|(?<=[A-Za-z])(?=\d))(?P<tail>\d+[A-Za-z]?)")
_WHOLE, _APART = ("", "{code}"), ("{prefix}", "{number}")
_UNTAUGHT = {True: (_APART, ("{building}", "{number}"), ("{building}", "{code}"), _WHOLE), False: (_WHOLE,)}


class Speller:
    """`rooms` are by their codes in the files. A pattern is a spelling with the room's own parts taken out."""

    def __init__(self, reading: Reading, rooms: dict[str, Room], entries: list[Entry]) -> None:
        self.codes, self.rooms = reading.room_names, rooms
        self.listed = _as_listed(reading)
        self.seen: dict[tuple[str, bool], Counter[Spelling]] = defaultdict(Counter)
        for (spelling, apart), count in Counter(map(_written, entries)).items():
            if spelling[1] and (code := self._read(spelling)) in rooms:
                self.seen[code, apart][spelling] += count
        self.patterns: dict[tuple[str | None, bool], Counter[Spelling]] = defaultdict(Counter)
        for (code, apart), spellings in self.seen.items():
            building, room = spellings.most_common(1)[0][0]
            pattern = _pattern(building, self._parts(code)), _pattern(room, self._parts(code))
            self.patterns[rooms[code].building, apart][pattern] += 1
            self.patterns[None, apart][pattern] += 1
        self._found: dict[tuple[str, bool], Spelling] = {}

    def spell(self, code: str, *, apart: bool) -> Spelling:
        """The first that the importer would read as this room."""
        if (code, apart) not in self._found:
            fitting = (one for one in self._candidates(code, apart) if one[1] and self._read(one) == code)
            self._found[code, apart] = next(fitting, ("", code))
        return self._found[code, apart]

    def _candidates(self, code: str, apart: bool) -> Iterator[Spelling]:
        yield from (spelling for spelling, _count in self.seen[code, apart].most_common())
        parts = {name: text for name, text in self._parts(code).items() if text}
        taught = (self.patterns[building, apart].most_common() for building in (self.rooms[code].building, None))
        for building, room in (*(pattern for found in taught for pattern, _count in found), *_UNTAUGHT[apart]):
            with suppress(KeyError):  # This room lacks one of the parts.
                yield building.format_map(parts), room.format_map(parts)

    def _read(self, spelling: Spelling) -> str | None:
        return self.codes.find(whole_name(*spelling, self.codes))

    def _parts(self, code: str) -> Parts:
        building = self.rooms[code].building
        prefix, _space, number = code.rpartition(" ")
        if building and (match := re.fullmatch(rf"({re.escape(building)})(?:[{_BETWEEN}]+|(?<=\D)(?=\d))(.+)", code)):
            prefix, number = match.groups()
        elif not any(map(str.isdigit, number)) or (building and not prefix.isupper()):
            prefix, number = "", code  # The first word of "Lab 1" is no building's code.
        parts = {"prefix": prefix, "number": number, "code": code, "building": building}
        if match := _HEAD_AND_TAIL.fullmatch(code):
            parts |= match.groupdict()
        parts |= {"unpadded": number.lstrip("0")} | self.listed.get(code, {})
        upper = {f"upper_{name}": text.upper() for name, text in parts.items()}
        return parts | upper | {f"lower_{name}": text.lower() for name, text in parts.items()}


def _written(entry: Entry) -> tuple[Spelling, bool]:
    room, building = (entry.columns.get(role) for role in ("room", "building"))
    text = entry.cells.row[room.index] if room else entry.session.room
    beside = entry.cells.row[building.index] if building and room else ""
    if text and not entry.room.endswith(values.code(text)):  # The cell lists several.
        return ("", "" if building else entry.room), bool(building)
    return ("" if is_blank(beside) else beside, text), bool(building)


def _as_listed(reading: Reading) -> dict[str, Parts]:
    """The further names that the list of rooms has for each."""
    found: dict[str, Parts] = {}
    for table in reading.tables:
        name, prefix = table.one("room_id", "room"), table.one("building_code", "building")
        for row in table.rows if table.kind == Kind.ROOMS and name else ():
            spelt = whole_name(row[prefix.index] if prefix else "", row[name.index] if name else "", reading.room_names)
            if code := reading.room_names.find(spelt):
                columns = table.all("room_id", "room", "room_alias", "building_code")
                found[code] = {f"column{column.index}": row[column.index] for column in columns}
    return found


def _pattern(text: str, parts: Parts) -> str:
    name_of = {part: name for name, part in reversed(parts.items()) if part}
    pieces = re.split("(" + "|".join(map(re.escape, sorted(name_of, key=len, reverse=True))) + ")", text)
    return "".join(
        f"{{{name_of[piece]}}}" if place % 2 else piece.replace("{", "{{").replace("}", "}}")
        for place, piece in enumerate(pieces)
    )
