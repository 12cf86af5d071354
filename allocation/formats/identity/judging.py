"""One value, three ways: as the term has it, as the files last said it, and as they say it now."""

import hashlib
from dataclasses import dataclass, field
from typing import Any

from allocation.formats.identity.memory import comparable
from allocation.formats.patch import Fields

_MOST_REMEMBERED = 50_000


@dataclass(frozen=True, slots=True)
class Edit:
    """A `field` of the room, class or profile `name` that was set by hand to `here`, and that the files contradict."""

    kind: str
    name: str
    field: str
    here: Any
    in_files: Any


@dataclass
class Judge:
    """`past` holds digests of the values that imports have replaced. Meeting one again marks the files as `older`.

    `conflicts` changed on both sides. `overruled` are the edits that gave way, in a conflict or at the user's word.
    """

    keep_edits: bool = True
    keep_conflicts: bool = False
    past: frozenset[str] = frozenset()
    edits_kept: dict[str, None] = field(default_factory=dict)
    conflicts: list[Edit] = field(default_factory=list)
    overruled: list[Edit] = field(default_factory=list)
    replaced: dict[str, None] = field(default_factory=dict)
    older: bool = False

    def fields(self, kind: str, name: str, held: Fields, stated: Fields, said: Fields) -> Fields:
        """`said` holds comparable values."""
        merged = dict(held)
        for key, value in stated.items():
            if value == held[key] or (new := comparable(value)) == (here := comparable(held[key])):
                continue
            if key in said and said[key] != here:
                edit = Edit(kind, name, key, held[key], value)
                if not self._overrules(edit, changed=said[key] != new):
                    continue
                self.change(name, key, said[key], new)
            self.change(name, key, here, new)
            merged[key] = value
        return merged

    def _overrules(self, edit: Edit, *, changed: bool) -> bool:
        if changed:
            self.conflicts.append(edit)
            overrules = not self.keep_conflicts
        else:
            overrules = not self.keeps(edit.name)
        if overrules:
            self.overruled.append(edit)
        return overrules

    def keeps(self, name: str) -> bool:
        """Whether an edit holds against files that have not changed."""
        if self.keep_edits:
            self.edits_kept[name] = None
        return self.keep_edits

    def change(self, name: str, what: str, old: Any, new: Any) -> None:
        self.replaced[_digest(name, what, old)] = None
        self.older |= bool(self.past) and _digest(name, what, new) in self.past

    def history(self, before: list[str]) -> list[str]:
        return [*(one for one in before if one not in self.replaced), *self.replaced][-_MOST_REMEMBERED:]


def _digest(*facts: Any) -> str:
    return hashlib.sha256(ascii(facts).encode()).hexdigest()[:12]
