"""What can be done to a meeting on some dates, as the panel and the page for it both show."""

from collections.abc import Sequence
from dataclasses import dataclass

from allocation.domain.calendar.agenda import Agenda
from allocation.domain.calendar.change_list import fingerprint
from allocation.domain.calendar.options import choices_for
from allocation.domain.calendar.spans import Span, to_change
from allocation.domain.calendar.uses import Use
from allocation.domain.timetables.move_options import Option, Verdict
from allocation.web.panel import BEST_SHOWN, written


@dataclass(frozen=True)
class Offers:
    span: Span
    uses: list[Use]
    seen: str
    needs_room: bool
    best: list[tuple[Option, str]]
    rest: list[tuple[Option, str]]
    unfit: list[Verdict]
    waivable: list[tuple[Verdict, str]]

    @property
    def can_cancel(self) -> bool:
        return not all(use.is_cancelled for use in self.uses)

    @property
    def can_put_back(self) -> bool:
        return any(use.is_moved or use.is_cancelled for use in self.uses)

    @property
    def keeps_cancellations(self) -> bool:
        return self.can_cancel and any(use.is_cancelled for use in self.uses)


def offers_for(agenda: Agenda, meeting_keys: Sequence[int], span: Span) -> Offers:
    choices = choices_for(agenda, meeting_keys, span)
    options = [(option, written(option)) for option in choices.options(span)]
    unfit = [one for one in choices.verdicts() if one.reasons and not one.is_current] if choices.uses else []
    moving = dict.fromkeys(use.key for use in choices.uses)
    return Offers(
        span=span,
        uses=to_change(agenda, meeting_keys, span),
        seen=fingerprint(agenda, meeting_keys[0]),
        needs_room=bool(moving),
        best=options[:BEST_SHOWN],
        rest=options[BEST_SHOWN:],
        unfit=unfit,
        waivable=[
            (one, ",".join(f"{meeting}:{one.key}" for meeting in moving))
            for one in sorted(unfit, key=lambda one: -one.room.capacity)
            if one.waivable
        ],
    )
