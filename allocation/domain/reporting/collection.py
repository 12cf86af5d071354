"""Every report by its name in addresses, and the files made of them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from allocation.domain.downloads import Download
from allocation.domain.reporting import chart_tables, time_tables, use_tables
from allocation.domain.reporting.study import Study
from allocation.domain.reporting.table import Table
from allocation.formats.cells import Cell, write_csv, write_xlsx


@dataclass(frozen=True)
class Report:
    """`label` also names its sheet, so it is unique and at most 31 letters. The overview's charts have no `group`."""

    label: Any
    make: Callable[[Study], Table]
    group: Any = ""


_USE, _TIMES, _TWO_PLACES = _("Hours and seat fill"), _("Class times"), _("In two places at once")
REPORTS = {
    "rooms": Report(_("By room"), use_tables.by_room, _USE),
    "buildings": Report(_("By building"), use_tables.by_building, _USE),
    "sizes": Report(_("By size of room"), use_tables.by_size, _USE),
    "kinds": Report(_("By kind of room"), use_tables.by_kind, _USE),
    "departments": Report(_("By department"), use_tables.by_department, _USE),
    "prime-time": Report(_("Prime time"), time_tables.by_department, _TIMES),
    "off-pattern": Report(_("Off the patterns"), time_tables.off_pattern, _TIMES),
    "instructor-clashes": Report(_("Instructors"), time_tables.instructors, _TWO_PLACES),
    "profile-clashes": Report(_("Profiles"), time_tables.profiles, _TWO_PLACES),
    "hours": Report(_("By hour"), chart_tables.by_hour),
    "peak-demand": Report(_("Peak demand"), chart_tables.peak_demand),
    "room-changers": Report(_("Classes that change rooms"), chart_tables.room_changers),
    "profile-rooms": Report(_("Profiles' rooms"), chart_tables.profile_rooms),
}


def all_tables(study: Study) -> dict[str, Table]:
    return {name: report.make(study) for name, report in REPORTS.items()}


def csv_file(title: str, table: Table, separator: str = ",") -> Download:
    rows = table.cells()
    if separator == ";":  # Where Excel wants semicolons, it wants decimal commas.
        rows = [[str(cell).replace(".", ",") if isinstance(cell, float) else cell for cell in row] for row in rows]
    return Download(f"{title} {table.title}", "csv", write_csv(rows, separator))


def workbook(title: str, tables: Mapping[str, Table]) -> Download:
    """A sheet for each table, and a last one with the definitions, so that no figure travels without its own."""
    sheets = {str(REPORTS[name].label): table.cells() for name, table in tables.items()}
    definitions: list[list[Cell]] = [[gettext("Sheet"), gettext("Column"), gettext("Meaning")]]
    for sheet, table in zip(sheets, tables.values(), strict=True):
        definitions.append([sheet, "", f"{table.title}: {title}"])
        definitions += [[sheet, column.title, column.definition] for column in table.columns if column.definition]
        definitions += [[sheet, "", note] for note in table.notes]
    subject = next(iter(tables.values())).title if len(tables) == 1 else gettext("Reports")
    return Download(f"{title} {subject}", "xlsx", write_xlsx({**sheets, gettext("Definitions"): definitions}))
