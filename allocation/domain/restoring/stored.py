"""The format `paas-restore-point/1`: compressed JSON that holds each table as its columns, by name.

A column of whole numbers is `{"steps": [...]}`, the differences between neighbours. Keys then take almost no space.

A point is opened by releases whose tables have changed. A table that it lacks was empty, and a column that it lacks
takes its default. Any other change needs a step in `UPGRADES`.
"""

import base64
import json
import zlib
from collections.abc import Callable, Sequence
from datetime import date, time
from itertools import accumulate
from operator import sub
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import BinaryField
from django.utils.translation import gettext as _

from allocation.domain.errors import Refused
from allocation.domain.restoring.state import Row, State, is_plain
from allocation.domain.restoring.tables import kept_fields, kept_tables
from allocation.formats import sunday_weeks

FORMAT = "paas-restore-point"

Tables = dict[str, dict[str, list[Any]]]
"""Columns of JSON values, by the model's name in lower case and then the field's `attname`."""


def _count_weeks_from_sunday(tables: Tables) -> None:
    """As migration 0011 does."""
    term = tables["term"]
    term.setdefault("time_zone_chosen", [zone != "UTC" for zone in term["time_zone"]])
    if not sunday_weeks.starts_on_sunday(term["starts_on"][0]):
        return
    for table in (tables["meeting"], tables["closure"]):
        table["weeks"] = list(map(sunday_weeks.renumbered, table["day"], table["weeks"]))
    for name in ("rule", "waivedbreach"):
        for definition in tables.get(name, {}).get("definition", ()):
            sunday_weeks.upgraded_rule(definition)
    memory = tables["importmemory"]
    memory["said"] = [_as_text(sunday_weeks.upgraded_memory(base64.b64decode(said))) for said in memory["said"]]


UPGRADES: list[Callable[[Tables], None]] = [_count_weeks_from_sunday]
"""Each step changes the tables in place: the first from version 1 to 2, and so on. Adding one raises the version."""


def freeze(state: State) -> bytes:
    tables = {
        model._meta.model_name: {
            field.attname: _packed([row[at] for row in rows]) for at, field in enumerate(kept_fields(model))
        }
        for model, rows in state.items()
    }
    document = {"format": f"{FORMAT}/{len(UPGRADES) + 1}", "tables": tables}
    return zlib.compress(json.dumps(document, default=_as_text, separators=(",", ":")).encode(), 3)


def thaw(frozen: bytes | memoryview) -> State:
    try:
        tables = _upgraded(json.loads(zlib.decompress(frozen)))
        state = {model: _rows(model, tables.pop(model._meta.model_name, {})) for model in kept_tables()}
    except (zlib.error, ValueError, TypeError, LookupError, ValidationError) as error:
        raise Refused(_("This restore point is damaged, so it cannot be used. Choose another.")) from error
    _refuse_unknown(list(tables))
    return state


def _packed(values: list[Any]) -> object:
    if set(map(type, values)) == {int}:
        return {"steps": list(map(sub, values, [0, *values]))}
    return values


def _unpacked(column: Any) -> list[Any]:
    return list(accumulate(column["steps"])) if isinstance(column, dict) else column


def _as_text(value: object) -> str:
    if isinstance(value, bytes):
        return base64.b64encode(value).decode()
    return value.isoformat() if isinstance(value, date | time) else str(value)


def _upgraded(document: dict[str, Any]) -> Tables:
    version = int(document["format"].removeprefix(f"{FORMAT}/"))
    if version > len(UPGRADES) + 1:
        _refuse_unknown([document["format"]])
    tables = {
        table: {name: _unpacked(column) for name, column in columns.items()}
        for table, columns in document["tables"].items()
    }
    for step in UPGRADES[version - 1 :]:
        step(tables)
    return tables


def _rows(model: Any, columns: dict[str, list[Any]]) -> list[Row]:
    fields = kept_fields(model)
    _refuse_unknown([f"{model._meta.model_name}.{name}" for name in columns.keys() - {one.attname for one in fields}])
    keys = columns[fields[0].attname] if columns else []
    values = [
        _read(field, columns[field.attname]) if field.attname in columns else [field.get_default() for _key in keys]
        for field in fields
    ]
    return list(zip(*values, strict=True))


def _read(field: Any, column: list[Any]) -> list[Any]:
    if is_plain(field):
        return column
    read = base64.b64decode if isinstance(field, BinaryField) else field.to_python
    return [None if value is None else read(value) for value in column]


def _refuse_unknown(names: Sequence[str]) -> None:
    """Passing over them would lose data unseen."""
    if names:
        message = _("This restore point holds what this release of PAAS cannot read (%(names)s). Upgrade PAAS first.")
        raise Refused(message % {"names": ", ".join(sorted(names))})
