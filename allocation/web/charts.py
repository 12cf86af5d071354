"""The geometry of the chart of cost and bound over time."""

import math
from dataclasses import dataclass
from typing import Any

from allocation.models import Job
from allocation.models.jobs import INFORMATIVE_GAP_PERCENT

LEFT, RIGHT, TOP, BOTTOM = 76, 780, 12, 212


@dataclass(frozen=True)
class CostChart:
    """Paths in SVG syntax, and (position, value) for each axis's ticks."""

    cost: str
    bound: str
    x_ticks: list[tuple[int, float]]
    y_ticks: list[tuple[int, float]]


def cost_chart(job: Job) -> CostChart | None:
    if not job.trace:
        return None
    now = max(job.seconds, job.trace[-1][0], 0.01)
    duration = max(job.time_limit, now) if job.is_active and not job.until_settled else now
    trace: list[list[Any]] = [
        [seconds, cost, bound if _is_close(bound, job) else None] for seconds, cost, bound in job.trace
    ]
    values = [value for point in trace for value in point[1:] if value is not None]
    # First allocations can cost many times the last. They run off the top, so that the part that matters is legible.
    highest = min(max(values), 3 * job.trace[-1][1])
    y_values = _ticks(min(values), max(highest, 1.01 * min(values), min(values) + 1))
    low, high = y_values[0], y_values[-1]

    def x(seconds: float) -> int:
        return round(LEFT + (RIGHT - LEFT) * seconds / duration)

    def y(value: float) -> int:
        return round(BOTTOM - (BOTTOM - TOP) * (min(value, high) - low) / (high - low))

    def path(column: int) -> str:
        points = [(x(point[0]), y(point[column])) for point in trace if point[column] is not None]
        steps = "".join(f"H{across}V{down}" for across, down in points[1:])
        return f"M{points[0][0]} {points[0][1]}{steps}H{x(now)}" if points else ""

    x_ticks = [(x(value), value) for value in _ticks(0, duration) if value <= duration]
    return CostChart(path(1), path(2), x_ticks, [(y(value), value) for value in y_values])


def _is_close(bound: float | None, job: Job) -> bool:
    return (
        bound is not None and job.has_informative_gap and bound >= (1 - INFORMATIVE_GAP_PERCENT / 100) * (job.cost or 0)
    )


def _ticks(low: float, high: float) -> list[float]:
    """About five round numbers that span the range."""
    rough = (high - low) / 5
    unit = 10 ** math.floor(math.log10(rough))
    step = next(unit * factor for factor in (1, 2, 5, 10) if unit * factor >= rough)
    return [index * step for index in range(math.floor(low / step), math.ceil(high / step) + 1)]
