"""Saving a form without overwriting what its user has not seen."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction

from allocation.domain.locking import locked
from allocation.web.forms.base import Stored
from allocation.web.guards import TermRequest


@dataclass
class Submission:
    """When `stale`, `form` shows the fresh state and `unsaved` lists what the user had typed that differs from it."""

    form: Any
    seen: str
    saved: bool = False
    stale: bool = False
    unsaved: list[tuple[str, str]] = field(default_factory=list)


def submit(request: TermRequest, make_form: Callable[[Any], Stored]) -> Submission:
    """`make_form(data)` must read the stored state anew each time."""
    if request.method != "POST":
        form = make_form(None)
        return Submission(form, form.fingerprint())
    with locked(request.term):
        fresh, form = make_form(None), make_form(request.POST)
        seen = fresh.fingerprint()
        if request.POST.get("seen") != seen:
            return Submission(fresh, seen, stale=True, unsaved=_typed(form))
        if form.is_valid():
            try:
                with transaction.atomic():
                    form.store(request.user)
                return Submission(form, seen, saved=True)
            except ValidationError as error:
                form.add_domain_error(error)
    return Submission(form, seen)


def _typed(form: Stored) -> list[tuple[str, str]]:
    found = []
    for part in (form, *(form.rows or ())):
        for name in part.changed_data:
            box = part[name]
            if not box.is_hidden:
                labels = {str(key): str(label) for key, label in getattr(box.field, "choices", ())}
                values = box.data if isinstance(box.data, list) else [box.data or ""]
                found.append((str(box.label), ", ".join(labels.get(value, str(value)) for value in values)))
    return found
