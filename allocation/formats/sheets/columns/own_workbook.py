"""The layout of the workbook that we export. Nothing in it is guessed, so that any term imports back exactly."""

from allocation.formats.attributes import CLASS_ATTRIBUTES, ROOM_ATTRIBUTES
from allocation.formats.sheets.columns.mapping import TableRule
from allocation.formats.sheets.columns.table import Kind
from allocation.formats.sheets.files.grid import Grid

WORKBOOK_FORMAT = "paas-workbook/1"
DISTANCE_HEADER = "Distance to "

_TIME = {"Day": "days", "Start": "start", "End": "end", "Weeks": "weeks", "Dates": "date"}
_DATES = {"Start date": "start_date", "End date": "end_date"}
SHEETS: dict[str, tuple[Kind, dict[str, str]]] = {
    "Term": (Kind.SETTINGS, {"Setting": "setting", "Value": "value"}),
    "Rooms": (Kind.ROOMS, {"Room ID": "room_id"} | {one.header: one.role for one in ROOM_ATTRIBUTES}),
    "Classes": (
        Kind.CLASSES,
        {"Class": "course"} | {one.header: one.role for one in CLASS_ATTRIBUTES} | {"Joined to": "cross_list"},
    ),
    "Meetings": (
        Kind.CLASSES,
        {"Class": "course", "Meeting": "meeting", **_TIME, "Needs": "needs", "Pinned room": "pin"}
        | {"Forbidden rooms": "forbidden", "Exception": "exception", "Current room": "room"}
        | {"Held elsewhere": "elsewhere"},
    ),
    "Unavailable": (Kind.UNAVAILABLE, {"Room": "room", **_TIME}),
    "Preferences": (Kind.PREFERENCES, {"Profile": "profiles", "Room": "room", "Penalty": "penalty"}),
    "Distances": (
        Kind.DISTANCES,
        {"From building": "from_building", "To building": "to_building", "From room": "from", "To room": "to"}
        | {"Distance": "distance"},
    ),
    "Buildings": (Kind.BUILDINGS, {"Building": "building", "Latitude": "latitude", "Longitude": "longitude"}),
    "Holidays": (Kind.HOLIDAYS, {"Name": "name", **_DATES, "Follows": "follows"}),
    "Closures": (Kind.UNAVAILABLE, {"Room": "room", **_DATES, "Start": "start", "End": "end", "Reason": "reason"}),
}


def mark_own_sheets(grids: list[Grid]) -> None:
    """A sheet that has been given another shape since the export is read like anyone's."""
    if any(("Format", WORKBOOK_FORMAT) in grid.rows[:5] for grid in grids):
        for grid in grids:
            names = SHEETS.get(grid.sheet, (Kind.IGNORE, {}))[1]
            grid.is_ours = bool(grid.rows) and not names.keys().isdisjoint(grid.rows[0])


def own_rule(grid: Grid) -> TableRule:
    kind, columns = SHEETS[grid.sheet]
    matrix = {
        f"#{place}": "distance_to" for place, name in enumerate(grid.rows[0], 1) if name.startswith(DISTANCE_HEADER)
    }
    return TableRule(kind=kind, header_row=1, columns=columns | matrix)
