"""The relaxation's part in `auto`: a floor for every term, and prices that help the search."""

from collections.abc import Callable

from solvers.auto.markets import links_of
from solvers.auto.relaxation import Relaxation
from solvers.auto.scales import Scales
from solvers.engine.prepared import Rank
from solvers.engine.run import Pace, Run

GUIDING_SHARE, FLOOR_SHARE = 0.4, 0.05
"""The most of the time left for prices that guide the search, and for those that mainly give a floor."""
LINKED_SHARE, LINKED_SHARE_ON_ONE_CORE = 0.3, 0.1
"""The same, for the relaxation that sees distances."""
LEAST_SECONDS_FOR_LINKS = 2
"""With less time left, the search needs all of it."""
MOST_UNSEEN = 0.05
"""Where distances and ties make up more of the cost than this, a colder search by the prices is a worse one."""
LEAST_REACH = 0.001
"""Of the cost. What is left when nearly all of it is subtracted is rounding, and no scale for prices."""
ROUNDS_AT_ONCE = 50
"""At most, since a stalled search is noticed only between calls."""
MOST_LINK_PRICES = 2_000_000
"""With more, it would take too much memory, and get nowhere in a minute."""


def can_relax(run: Run) -> bool:
    """In a repair few meetings may move, and the integer model's floor is the one that knows."""
    return not (run.is_huge or run.keeps_close or run.options.iterations is not None)


def prices_can_guide(run: Run, scales: Scales) -> bool:
    rank, rooms = run.best_rank, run.best_rooms
    return can_relax(run) and scales.unseen_cost(rank, rooms) <= MOST_UNSEEN * scales.without_changes(rank, rooms)


def relax(run: Run, scales: Scales, unplaced: int, share: float) -> Relaxation:
    """Raise the floor of allocations that leave out at most `unplaced`, until it settles or the time is used."""
    within_reach = _reach(run, scales, sees_profiles=False)
    return _raised(run, Relaxation(run.tables, unplaced, within_reach()), within_reach, share)


def relax_with_links(run: Run, scales: Scales, plain: Relaxation, share: float) -> Relaxation:
    """Go on from `plain` with the profiles' costs in sight. Returns the one with the higher floor."""
    links = [] if run.is_over or run.horizon < LEAST_SECONDS_FOR_LINKS else links_of(run.tables)
    if not 0 < sum(map(len, links)) * run.tables.room_count <= MOST_LINK_PRICES:
        return plain
    within_reach = _reach(run, scales, sees_profiles=True)
    linked = Relaxation(run.tables, plain.unplaced, within_reach(), links)
    linked.take_prices(plain)
    _raised(run, linked, within_reach, share)
    return linked if linked.floor > plain.floor else plain


def _reach(run: Run, scales: Scales, *, sees_profiles: bool) -> Callable[[], float]:
    """What the floor may rise to. It follows the best allocation, since steps aimed far too high settle too low."""
    known: dict[Rank, float] = {}

    def within_reach() -> float:
        assert run.best is not None
        rank, rooms = run.best
        if rank not in known:
            unseen = 0 if sees_profiles else scales.unseen_cost(rank, rooms)
            known[rank] = max(scales.without_changes(rank, rooms) - unseen, LEAST_REACH * rank.cost)
        return known[rank]

    return within_reach


def _raised(run: Run, relaxation: Relaxation, within_reach: Callable[[], float], share: float) -> Relaxation:
    ends, pace = run.clock.seconds + share * run.horizon, Pace(most=ROUNDS_AT_ONCE)
    while not (run.is_over or relaxation.is_settled or run.clock.seconds > ends):
        relaxation.improve(within_reach(), pace.steps())
        if relaxation.has_run_away or (run.places_most and run.best_rank.unplaced > relaxation.unplaced):
            break
        run.prove_cost(relaxation.unplaced, 0, relaxation.floor)
    return relaxation
