"""Each department may send a file of its own, and a class that two of them teach is then half in each.

Every import has a number, and a remembered meeting lists under "files" the latest of each series that gave it. Two
imports are of one series if they have much the same classes.
"""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, field

from allocation.formats.identity.memory import Memory
from allocation.formats.patch import Fields

FILES = "files"
_IN_DOUBT, _SURELY_OTHER = 0.5, 0.25


@dataclass(frozen=True)
class Series:
    """`others` gives, for each earlier import that may be of another series, the share of classes in common."""

    number: int = 1
    others: dict[int, float] = field(default_factory=dict)

    def is_foreign(self, said: Fields) -> bool:
        return bool(said.get(FILES)) and all(number in self.others for number in said[FILES])

    def is_surely_foreign(self, said: Fields) -> bool:
        return self.is_foreign(said) and all(self.others[number] <= _SURELY_OTHER for number in said[FILES])

    def files_after(self, said: Fields) -> list[int]:
        """For a meeting that this import gives."""
        return [*(number for number in said.get(FILES, ()) if number in self.others), self.number]


def series_of(memory: Memory, classes: Collection[str], total: int) -> Series:
    """`classes` are the term's codes for those that it has, of the `total` to which the files give times."""
    given = defaultdict(set)
    for entry, meetings in memory.items():
        if entry.startswith("meetings:"):
            for number in {number for said in meetings.values() for number in said.get(FILES, ())}:
                given[number].add(entry.removeprefix("meetings:"))
    shares = {number: len(own.intersection(classes)) / min(len(own), total or 1) for number, own in given.items()}
    number = next((number for number, own in given.items() if own == set(classes)), max(given, default=0) + 1)
    return Series(number, {number: share for number, share in shares.items() if share <= _IN_DOUBT})
