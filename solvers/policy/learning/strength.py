"""From counts to a cost: how much more often than by chance the office did something, and whether that is luck."""

import math
from dataclasses import dataclass, replace

from solvers.policy.rule import FIRM, OfficeRule

CERTAIN = FIRM
"""The cost of a wish of weight 1 that is sure to hold. Any other costs its share of this."""
WEAKEST = 15
"""A wish below this cost would lengthen the list and change little."""
DOUBT = 2.0
"""Imagined classes that went by chance, added to the real ones so that a few cases give only a weak rule."""
CLEAR = 4.0
"""The natural logarithm of how many times better than chance a habit must explain what the office did."""
MOSTLY = 0.7
"""A rule for the whole office must have held in this share of its cases, or it would read as a falsehood."""
SELDOM = 0.4
"""A wish that held in a smaller share of its cases is at most mild, however far above chance that is."""
_DEAREST_MILD = 90
_ROUNDED_TO = 5


@dataclass(frozen=True, slots=True)
class Tally:
    """Of `cases` classes, `held` did something that `expected` would have done by chance."""

    held: float
    cases: float
    expected: float

    @property
    def opposite(self) -> "Tally":
        return Tally(self.cases - self.held, self.cases, self.cases - self.expected)

    @property
    def surprise(self) -> float:
        """The logarithm of the ratio of the likelihoods, or 0 when the office did no better than chance."""
        if self.held <= self.expected:
            return 0
        sides = (side for side in (self, self.opposite) if side.held > 0)
        return sum(side.held * math.log(side.held / max(side.expected, 1e-9)) for side in sides)

    @property
    def is_clear(self) -> bool:
        return self.surprise >= CLEAR

    @property
    def confidence(self) -> float:
        """Of the breaches that chance would have made, the share that the office avoided."""
        return (self.held - self.expected) / (self.cases - self.expected + DOUBT)


def priced(rule: OfficeRule, confidence: float, weakest: float = WEAKEST) -> list[OfficeRule]:
    """The rule as a wish, or nothing when it would be too weak."""
    cost = _ROUNDED_TO * round(CERTAIN * confidence / _ROUNDED_TO)
    if rule.evidence and rule.evidence[0] < SELDOM * rule.evidence[1]:
        cost = min(cost, _DEAREST_MILD)
    return [replace(rule, cost=cost)] if cost >= weakest else []
