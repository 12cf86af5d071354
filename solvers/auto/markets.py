"""Lays a problem out for the relaxation's kernel."""

from collections import defaultdict
from itertools import pairwise

import numpy as np

from solvers.engine.prepared import Floats, Ints, Lists, Tables
from solvers.kernels.profile_rooms import new_choosing
from solvers.kernels.relaxation import Market

FIRST_STEP, FIRST_BLEND = 1.0, 0.1
USUAL_PRICE = 0.3
"""Of what a meeting costs. More makes the few dear cells slow to rise, and less all the others."""


def links_of(tables: Tables) -> list[list[list[int]]]:
    """By profile: sets of its meetings that run at once. One is left out when another has all of its classes."""
    links: list[list[list[int]]] = []
    class_of, starts = tables.class_of.tolist(), tables.class_starts.tolist()
    for profile in range(len(tables.preference)):
        classes, at_once = tables.classes.at(profile), defaultdict(list)
        for klass in classes if len(classes) > 1 else ():
            for meeting in range(starts[klass], starts[klass + 1]):
                for moment in tables.moments.at(meeting):
                    at_once[moment].append(meeting)
        kept: dict[frozenset[int], list[int]] = {}
        for meetings in sorted(at_once.values(), key=len, reverse=True):
            owners = frozenset(class_of[meeting] for meeting in meetings)
            if not any(owners <= others for others in kept):
                kept[owners] = meetings
        links.append(list(kept.values()))
    return links


def new_market(tables: Tables, unplaced: int, cost: float, links: list[list[list[int]]]) -> Market:
    """`cost` is about that of a good allocation."""
    starts, sizes, rooms = tables.class_starts[:-1], np.diff(tables.class_starts), tables.room_count
    link_starts = np.cumsum([tables.moment_count, *map(len, links)], dtype=np.int32)
    lines, line_count = _lines(tables, links), int(link_starts[-1])
    preference = _shared_preference(tables, link_starts)
    seats = tables.seat_cost[tables.kind]
    together = np.add.reduceat(seats, starts) + preference
    ends = lines.starts[tables.class_starts].tolist()
    by_class = [tuple(sorted(lines.items[first:last].tolist())) for first, last in pairwise(ends)]
    together[[len(set(own)) < len(own) for own in by_class]] = np.inf  # Two of its meetings overlap.
    patterns = {own: number for number, own in enumerate(dict.fromkeys(by_class))}
    least_apart = np.add.reduceat(seats.min(axis=1), starts) + preference.min(axis=1) + tables.change_cost
    supply = np.zeros(line_count * rooms + 1)
    supply[: tables.moment_count * rooms], supply[-1] = 1, unplaced
    most_meetings = max((int(sizes[tables.classes.at(profile)].sum()) for profile in range(len(links))), default=0)
    return Market(
        together=together,
        by_cost=np.argsort(together, axis=1, kind="stable").astype(np.int32),
        pattern=np.array([patterns[own] for own in by_class], np.int32),
        pattern_lines=Lists.of(list(patterns)),
        lines=lines,
        link_starts=link_starts,
        used=np.zeros((len(links), rooms), bool),
        choosing=new_choosing(tables, most_meetings),
        preference=preference,
        least_apart=np.full(len(starts), -np.inf) if unplaced else np.where(sizes > 1, least_apart, np.inf),
        supply=supply,
        usual_price=USUAL_PRICE * (cost or tables.change_cost or 1) / len(tables.kind),
        best=np.zeros_like(supply),
        tried=np.zeros_like(supply),
        excess=np.zeros_like(supply),
        usual_excess=np.zeros_like(supply),
        room_price=np.zeros((line_count, rooms)),
        pattern_price=np.zeros((len(patterns), rooms)),
        row=np.zeros(rooms),
        rooms=np.zeros(len(tables.kind), np.int32),
        totals=np.array([-np.inf, FIRST_STEP, FIRST_BLEND, 0]),
    )


def _lines(tables: Tables, links: list[list[list[int]]]) -> Lists:
    lines = [tables.moments.at(meeting) for meeting in range(len(tables.kind))]
    for line, meetings in enumerate((link for own in links for link in own), tables.moment_count):
        for meeting in meetings:
            lines[meeting].append(line)
    return Lists.of(lines)


def _shared_preference(tables: Tables, link_starts: Ints) -> Floats:
    """By class and room. A profile pays once for a room, however many of its classes use it, so each bears a share."""
    preference = np.zeros((len(tables.class_starts) - 1, tables.room_count))
    linked = set(np.flatnonzero(np.diff(link_starts)).tolist())
    for profile, penalties in enumerate(tables.preference):
        if profile not in linked:
            classes = tables.classes.at(profile)
            preference[classes] += penalties / len(classes)
    return preference
