"""The ways to cool, as measurement has shaped them."""

from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple


class Periods(NamedTuple):
    """For each kind of step, in the kernel's order: it is taken once in so many sweeps."""

    whole_class: int = 1
    meeting: int = 8
    group: int = 4
    class_chain: int = 4
    group_chain: int = 8
    exchange: int = 1
    reweigh: int = 4


class Scale(Enum):
    """What a schedule's temperatures are multiples of."""

    CLASS_COST = auto()
    ROOM_CHANGE = auto()


@dataclass(frozen=True, slots=True)
class Schedule:
    """One cooling, over a time that runs from 0 to 1.

    temperatures: at the start, at `turn` and at the end, with geometric steps between.
    first_weight, least_weight: of a clash, as multiples of the temperature.
    rise: how much a clash's weight grows in a sweep, at least.
    rises: how many times over it could grow e-fold in the whole cooling, at least. This rules in short coolings.
    clashing: the share of time that a cell should hold a clash, at the start and at the end. It sets how fast
        weights fall. They stop falling at `ratchet`.
    squeeze: between these times all weights are raised until no clash is worth having.
    links: how many displaced classes take their step at once, one after the other.
    seeks_rooms: unplaced meetings may push others out, which can end with more unplaced as well as fewer.
    """

    scale: Scale = Scale.CLASS_COST
    temperatures: tuple[float, float, float] = (0.8, 0.12, 0.01)
    turn: float = 0.9
    first_weight: float = 5
    least_weight: float = 3.5
    rise: float = 0.005
    rises: float = 150
    clashing: tuple[float, float] = (0.02, 0.003)
    ratchet: float = 0.8
    squeeze: tuple[float, float] = (0.92, 0.98)
    links: int = 4
    seeks_rooms: bool = False
    periods: Periods = Periods()  # noqa: RUF009  (a tuple)


FROM_THE_START = (-2, -1)
"""A squeeze that is over before the cooling begins."""

SHAPE = Schedule()
"""From nothing to a finished allocation."""

RESTLESS = Schedule(rise=0.035)
"""The same with quicker weights, which keep reopening the question of which classes change room."""

FROM_OUTLINE = Schedule(
    temperatures=(0.7, 0.2, 0.02), first_weight=2, least_weight=1.5, clashing=(0.06, 0.005), links=8
)
"""From the relaxation's rooms, which say where each profile belongs. Its prices bear most of a clash's weight."""

PILOT = Schedule(seeks_rooms=True)
"""The first cooling, which also looks for rooms for what construction left out."""

REWORK = Schedule(temperatures=(0.35, 0.08, 0.01), first_weight=12, rise=0.025)
"""Keeps the outline of an allocation and settles its details anew."""

POLISH = Schedule(temperatures=(0.5, 0.03, 0.002), squeeze=FROM_THE_START, periods=Periods(class_chain=2))
"""Allows no clash, so it cannot undo a tight packing."""

FINISH = Schedule(temperatures=(0.08, 0.02, 0.002), squeeze=FROM_THE_START)
"""Takes the gains that are close at hand."""

PACK = Schedule(
    scale=Scale.ROOM_CHANGE,
    temperatures=(0.08, 0.055, 0.04),
    first_weight=7,
    least_weight=3,
    rise=0.004,
    rises=30,
    clashing=(0.012, 0.003),
    ratchet=0.95,
    squeeze=(0.97, 0.995),
    links=8,
    periods=Periods(group=64, class_chain=32, group_chain=64),
)
"""Hot enough for room changes to come and go."""

EASE = Schedule(
    temperatures=(1.5, 0.3, 0.02),
    first_weight=12,
    rise=0.004,
    rises=30,
    clashing=(0.003, 0.001),
    links=8,
    periods=Periods(group=16, class_chain=8, group_chain=32),
)
"""Cools a tight packing, with clashes too rare to break it up."""
