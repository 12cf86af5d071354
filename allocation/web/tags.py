"""Template tags and filters, available in every template."""

from datetime import datetime
from typing import Any

from django import template
from django.contrib.auth.models import User
from django.template.base import FilterExpression, Parser, Token
from django.template.defaulttags import CsrfTokenNode
from django.templatetags.i18n import do_block_translate
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from allocation.domain import names
from allocation.domain.data import date_wording
from allocation.domain.timetables import wording
from allocation.domain.timetables.grid import Block, lanes_of
from allocation.web import unsaved
from allocation.web.blocks import Painter
from allocation.web.errands.pages import worth_returning_to
from solvers import clock_face, times
from solvers.text import grouped

register = template.Library()
register.filter("amount", wording.amount)
register.filter("signed", wording.signed)
register.filter("weeks_label", wording.weeks_label)
register.filter("when_in", date_wording.when_in_brief)
register.filter("some_of", names.some_of)
register.filter("building_title", names.building_title)
register.filter("term_label", wording.term_label)
register.filter("lanes", lanes_of)
register.filter("clock", clock_face.time_shown)
register.filter("until", clock_face.span_shown)
register.filter("tick", clock_face.tick_shown)
register.simple_tag(clock_face.has_twelve_hours)
register.filter("day_name", times.day_name)


@register.simple_tag
def icon(name: str) -> SafeString:
    """Decoration only: the meaning must also be in text."""
    return format_html('<svg class="icon" aria-hidden="true"><use href="#i-{}"/></svg>', name)


@register.simple_tag(takes_context=True)
def csrf_token(context: template.Context) -> SafeString:
    """In place of Django's tag, so that every form also says to whom it was shown. See `web.unsaved`."""
    field, request = CsrfTokenNode().render(context), context.get("request")
    if not (request and request.user.is_authenticated):
        return SafeString(field)
    hidden = '{}<input type="hidden" name="{}" value="{}">'
    return format_html(hidden, field, unsaved.SIGNATURE_FIELD, unsaved.signature(request))


class Grouped(int):
    """A count that chooses a plural as a number, and reads with its thousands apart."""

    def __str__(self) -> str:
        return grouped(self)


class _GroupedCounter:
    def __init__(self, counter: FilterExpression) -> None:
        self._counter = counter

    def resolve(self, context: template.Context) -> object:
        count = self._counter.resolve(context)
        return Grouped(count) if isinstance(count, int) else count


@register.tag
def blocktranslate(parser: Parser, token: Token) -> template.Node:
    """Django's tag, with its count grouped by thousands. Django's own setting for that would also group keys."""
    node: Any = do_block_translate(parser, token)
    if node.counter:
        node.counter = _GroupedCounter(node.counter)
    return node


@register.filter
def hour_tick(hour: int) -> str:
    return clock_face.tick_shown(60 * hour)


@register.filter(expects_localtime=True)
def time_of_day(moment: datetime) -> str:
    return clock_face.time_shown(60 * moment.hour + moment.minute)


@register.filter
def person(user: User | None) -> str:
    return (user.get_full_name() or user.username) if user else _("PAAS")


@register.filter
def offer(extra_tags: str) -> SafeString:
    """The button of a message from `restoring.offer_undo`."""
    return format_html('<a class="button small" href="{}">{}</a>', *extra_tags.split(" ", 1))


@register.filter
def painted(blocks: list[Block], painter: Painter) -> SafeString:
    return painter.paint(blocks)


@register.filter
def tone(change: float) -> str:
    """The CSS class of a change in cost."""
    return "better" if change < 0 else "worse" if change > 0 else ""


@register.filter
def percent_of(part: float, whole: float) -> int:
    """For the length of a bar."""
    return max(0, min(round(100 * part / whole), 100)) if whole else 0


@register.simple_tag
def table_head(*titles: str) -> SafeString:
    cells = format_html_join("", '<th scope="col">{}</th>', ((title,) for title in titles))
    return format_html("<thead><tr>{}</tr></thead>", cells)


@register.inclusion_tag("errands/left.html", takes_context=True)
def errands_left(context: template.Context) -> dict[str, object]:
    """The way back to a long import or export whose page was closed."""
    request = context["request"]
    return {"term": request.term, "errands": worth_returning_to(request)}


@register.inclusion_tag("partials/sort_header.html", takes_context=True)
def sort_header(context: template.Context, column: str, title: str, css: str = "") -> dict[str, object]:
    is_current = context["sort"] == column
    query = context["request"].GET.copy()
    query.pop("page", None)
    query["sort"] = f"-{column}" if is_current and not context["downwards"] else column
    order = ("descending" if context["downwards"] else "ascending") if is_current else ""
    return {"title": title, "css": css, "order": order, "query": query.urlencode()}


@register.filter
def in_order(unordered: frozenset[str]) -> list[str]:
    return sorted(unordered, key=names.natural)
