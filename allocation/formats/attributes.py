"""Each attribute of a room or a class, described once for files, saving, differences, forms and the API."""

from dataclasses import dataclass
from enum import Enum, auto
from typing import Any

from solvers.text import gettext, gettext_noop

_ = gettext_noop


class Type(Enum):
    LABEL = auto()
    """A short text, as long as a code may be."""
    TEXT = auto()
    COUNT = auto()
    FLAG = auto()
    LINK = auto()
    """Names of other things in the term. Each has its own code to look them up and to store them."""


_BLANKS = {Type.LABEL: "", Type.TEXT: "", Type.COUNT: 0, Type.FLAG: False}


@dataclass(frozen=True, slots=True)
class Attribute:
    """`name` is that of the dataclass's field, the model's field, and the key in instance files and the API.

    `header` heads its column in our workbook, and never changes. `caption` is what people call it, in English.
    """

    name: str
    type: Type
    header: str
    caption: str
    required: bool = False
    other_role: str = ""

    @property
    def label(self) -> str:
        return gettext(self.caption)

    @property
    def role(self) -> str:
        """Of its column in a spreadsheet: its name, unless that means something else there."""
        return self.other_role or self.name

    @property
    def blank(self) -> Any:
        return _BLANKS[self.type]


REFERENCE_HEADER = "Class reference"

ROOM_ATTRIBUTES = (
    Attribute("building", Type.LINK, "Building", _("Building")),
    Attribute("capacity", Type.COUNT, "Capacity", _("Seats"), required=True),
    Attribute("resources", Type.LINK, "Resources", _("Resources")),
    Attribute("reserved_for", Type.LINK, "Reserved for", _("Reserved for")),
    Attribute("keep_empty", Type.FLAG, "Keep empty", _("Keep empty")),
    Attribute("parts", Type.LINK, "Parts", _("Combines")),
    Attribute("kind", Type.LABEL, "Kind of room", _("Kind of room"), other_role="room_kind"),
)
CLASS_ATTRIBUTES = (
    Attribute("name", Type.TEXT, "Name", _("Name")),
    Attribute("enrolled", Type.COUNT, "Enrolled", _("Students"), required=True),
    Attribute("profiles", Type.LINK, "Profiles", _("Profiles")),
    Attribute("instructors", Type.LINK, "Instructors", _("Instructors")),
    Attribute("department", Type.LABEL, "Department", _("Department")),
    Attribute("course", Type.LABEL, "Belongs to course", _("Course"), other_role="parent_course"),
    Attribute("kind", Type.LABEL, "Kind of class", _("Kind of class"), other_role="class_kind"),
    Attribute("reference", Type.LABEL, REFERENCE_HEADER, _("Class number")),
)

DESCRIBING = ("department", "course", "kind")
"""They only say what a class or room is, for rules to choose it by. Most files can do without them."""

PLAIN_OF_ROOM = tuple(attribute for attribute in ROOM_ATTRIBUTES if attribute.type is not Type.LINK)
PLAIN_OF_CLASS = tuple(attribute for attribute in CLASS_ATTRIBUTES if attribute.type is not Type.LINK)
ROOM_COLUMNS = tuple(attribute.name for attribute in PLAIN_OF_ROOM)
CLASS_COLUMNS = tuple(attribute.name for attribute in PLAIN_OF_CLASS)
