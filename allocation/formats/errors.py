"""What is wrong with a file, and where."""

from collections.abc import Iterable
from dataclasses import dataclass

from solvers.text import gettext as _
from solvers.text import ngettext

_LONGEST_QUOTE = 80


@dataclass(frozen=True, slots=True)
class Issue:
    """A message about a place. `row` counts from 1 as a spreadsheet does; `item` is a place in a JSON file."""

    message: str
    file: str = ""
    sheet: str = ""
    row: int | None = None
    column: str = ""
    item: str = ""

    @property
    def place(self) -> str:
        parts = (
            self.file,
            self.sheet and _("sheet %(name)s") % {"name": self.sheet},
            self.row and _("row %(number)s") % {"number": self.row},
            self.item,
            self.column and quoted(self.column),
        )
        return ", ".join(part for part in parts if part)

    def __str__(self) -> str:
        return f"{self.place}: {self.message}" if self.place else self.message


class BadInput(Exception):
    """The input cannot be used. `issues` lists everything that was found wrong with it."""

    def __init__(self, issues: Issue | Iterable[Issue]) -> None:
        self.issues = [issues] if isinstance(issues, Issue) else list(issues)
        super().__init__(self.issues)

    def __str__(self) -> str:
        return listing(self.issues, 100)


class Unreadable(ValueError):
    """One value cannot be used. Whoever knows its place turns this into an `Issue`."""


def listing(issues: list[Issue], most: int) -> str:
    lines = [str(issue) for issue in issues[:most]]
    if (more := len(issues) - most) > 0:
        lines.append(ngettext("… and %(count)s more.", "… and %(count)s more.", more) % {"count": more})
    return "\n".join(lines)


def quoted(value: object) -> str:
    """A user's value, short and printable, for use in a message."""
    text = str(value)
    shown = "".join(letter if letter.isprintable() else " " for letter in text[:_LONGEST_QUOTE])
    return f'"{shown}…"' if len(text) > _LONGEST_QUOTE else f'"{shown}"'


def some(names: Iterable[str], most: int = 8) -> str:
    """The first few of a list of names."""
    listed = list(names)
    return ", ".join(listed[:most]) + (", …" if len(listed) > most else "")
