"""The form in which a user says what the values of a column mean."""

from dataclasses import dataclass

from django.http import QueryDict
from django.utils.dates import WEEKDAYS_ABBR
from django.utils.translation import gettext as _

from allocation.formats.errors import Unreadable
from allocation.formats.sheets.columns.table import Column, role_labels
from allocation.formats.sheets.rows.row_statuses import status_labels
from allocation.formats.teaching import meanings
from allocation.formats.teaching.meanings import Topic
from allocation.formats.teaching.survey import Glossary, Value
from allocation.web.importing.answers import digest
from solvers.times import DAYS


@dataclass
class ValueField:
    """`given` is what its controls hold: the ticked choices, a start and an end, or one text."""

    name: str
    value: Value
    given: list[str]
    meaning: str | None
    error: str = ""


class GlossaryCard:
    """Like columns of several sheets are taught at once."""

    def __init__(self, glossaries: list[Glossary], data: QueryDict | None) -> None:
        first = glossaries[0]
        self.glossaries, self.column, self.topic = glossaries, first.column, first.topic
        self.key = digest(first.table.issue("").place, str(first.table.grid.part), str(self.column.index), self.topic)
        self.places = list(dict.fromkeys(one.table.grid.sheet or one.table.grid.file for one in glossaries))
        self.role = role_labels()[self.column.role]
        self.is_assumed = any(one.is_assumed for one in glossaries)
        values: dict[str, Value] = {}
        for value in (value for one in glossaries for value in one.values):
            rows = values[value.text].rows if value.text in values else 0
            values[value.text] = Value(value.text, rows + value.rows, value.meaning, value.is_taught)
        in_order = sorted(values.values(), key=lambda value: value.meaning is not None)
        self.fields = [self._field(value, data) for value in in_order]
        self.unread = sum(value.meaning is None for value in in_order)
        self.is_faulty = any(field.error for field in self.fields)
        self.is_open = bool(self.unread or self.is_assumed or self.is_faulty)

    @property
    def choices(self) -> dict[str, str]:
        if self.topic == Topic.DAYS:
            days = {day: str(WEEKDAYS_ABBR[number]) for number, day in enumerate(DAYS)}
            return days | {meanings.NO_DAY: _("Not a day")}
        return {Topic.STATUS: status_labels(), Topic.FLAG: {"yes": _("Yes"), "no": _("No")}}.get(self.topic, {})

    def _field(self, value: Value, data: QueryDict | None) -> ValueField:
        name = f"value-{self.key}-{digest(value.text)}"
        mark = {Topic.DAYS: " ", Topic.PERIODS: "-"}.get(self.topic, "\n")
        if data is None or self.key not in data.getlist("shown"):
            return ValueField(name, value, (value.meaning or "").split(mark), value.meaning)
        field = ValueField(name, value, [text.strip() for text in data.getlist(name)], None)
        try:
            if any(field.given) or self.topic == Topic.KIND:
                field.meaning = meanings.checked(self.topic, mark.join(field.given))
        except Unreadable as error:
            field.error = str(error)
        return field

    def taught(self) -> dict[Column, dict[str, str | None]]:
        """None forgets a meaning. Days and periods bear on one another, so all that were seen are kept."""
        changed = [field for field in self.fields if field.meaning != field.value.meaning]
        keeps_all = self.is_assumed or (changed and self.topic in (Topic.DAYS, Topic.PERIODS))
        own = {field.value.text: field.meaning for field in (self.fields if keeps_all else changed)}
        return {glossary.column: own for glossary in self.glossaries if own}


def cards(glossaries: list[Glossary], data: QueryDict | None = None) -> list[GlossaryCard]:
    alike: dict[object, list[Glossary]] = {}
    for one in glossaries:
        alike.setdefault((one.table.grid.file, one.table.headers, one.column.index, one.column.role), []).append(one)
    return sorted((GlossaryCard(own, data) for own in alike.values()), key=lambda card: not card.is_open)
