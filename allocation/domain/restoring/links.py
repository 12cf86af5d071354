"""Jobs and published versions stay through a restore, while the allocations that they point to go and come back."""

from typing import Any

from allocation.domain.restoring.state import State
from allocation.domain.restoring.tables import links_inward, rows_of
from allocation.models import Term

Links = dict[str, dict[str, int]]
"""For each field, the key that it points to by the key of its own row."""


def read_links(term: Term, earlier: Links) -> Links:
    """A link that has been cut is carried on from `earlier`."""
    found = {}
    for field in links_inward():
        known = earlier.get(_name(field), {})
        pairs = rows_of(field.model, term).values_list("pk", field.attname)
        found[_name(field)] = {str(key): last for key, target in pairs if (last := target or known.get(str(key)))}
    return found


def relink(term: Term, links: Links, state: State) -> None:
    """Make each link whose target is in `state`, and cut the others."""
    for field in links_inward():
        present, rows = {row[0] for row in state[field.related_model]}, rows_of(field.model, term)
        for key, target in list(rows.values_list("pk", field.attname)):
            last = links[_name(field)].get(str(key))
            if (wanted := last if last in present else None) != target:
                rows.filter(pk=key).update(**{field.attname: wanted})


def _name(field: Any) -> str:
    return f"{field.model._meta.model_name}.{field.name}"
