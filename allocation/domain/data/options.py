"""A term's clock and its reports' targets, as its workbook holds them. They are in no snapshot."""

import json
from dataclasses import asdict

from django.utils.translation import gettext as _

from allocation.domain.reporting.targets import Targets
from allocation.formats.records import Options
from allocation.models import Term

_CLOCK = "twelve_hour_clock"


def options_of(term: Term) -> Options:
    """As they are stored now."""
    clock, targets = Term.with_deleted.values_list(_CLOCK, "report_targets").get(pk=term.pk)
    # Through JSON, so that they compare equal to a file's, which has lists for tuples.
    return {_CLOCK: clock, **json.loads(json.dumps(asdict(Targets.of(targets))))}


def store_options(term: Term, before: Options, after: Options) -> None:
    """Only those that differ, as a colleague may have set another meanwhile."""
    if changed := {key: value for key, value in after.items() if before.get(key) != value}:
        options = {**options_of(term), **changed}
        term.twelve_hour_clock, term.report_targets = options.pop(_CLOCK), options
        term.save(update_fields=[_CLOCK, "report_targets"])


def options_in_words(options: Options) -> dict[str, str]:
    """By label."""
    targets = Targets.of({key: value for key, value in options.items() if key != _CLOCK})
    return {_("12-hour clock"): _("yes") if options.get(_CLOCK) else _("no"), **targets.facts()}
