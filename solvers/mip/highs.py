"""Carry out one task with HiGHS, in this process."""

import math
import time
from collections.abc import Callable
from typing import Any

import highspy
import numpy as np
import pulp

from solvers.engine.prepared import Tables
from solvers.mip.model import Model
from solvers.mip.task import Goal, News, Task

# PuLP calls all of these "optimal", so the status is read from HiGHS. After any other, its bound means nothing.
CUT_SHORT = (highspy.HighsModelStatus.kTimeLimit, highspy.HighsModelStatus.kSolutionLimit)
LEAST_SECONDS = 0.01
"""Building the model may use up the time, and HiGHS takes no negative limit."""
SMALLEST_COST, LARGEST_COST = 0.01, 1e9
"""Costs are scaled up until the smallest reaches the one, or the largest the other."""
FLOOR_FIRST: dict[str, bool | int | float] = {
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_pscost_minreliable": 1,  # Less strong branching, which is slow with the distance term.
}


def carry_out(tables: Tables, task: Task, tell: Callable[[News], None]) -> None:
    began = time.monotonic()
    model = Model(tables, task)
    highs = _load(model)
    scale = _scale_costs(highs) if task.goal == Goal.COST else 1
    _set_start(highs, model)
    highs.setOptionValue("time_limit", max(task.seconds - (time.monotonic() - began), LEAST_SECONDS))
    highest = -math.inf

    def tell_floor(floor: float) -> None:
        nonlocal highest
        if math.isfinite(floor) and floor > highest:
            highest = floor
            tell(News(floor=floor / scale + model.offset))

    def tell_rooms(event: Any) -> None:
        tell(News(rooms=model.rooms(np.asarray(event.data_out.mip_solution).tolist())))

    highs.cbMipImprovingSolution.subscribe(tell_rooms)
    highs.cbMipInterrupt.subscribe(lambda event: tell_floor(event.data_out.mip_dual_bound))
    highs.run()
    status, info = highs.getModelStatus(), highs.getInfo()
    if info.primal_solution_status == highspy.kSolutionStatusFeasible:
        tell(News(rooms=model.rooms(highs.getSolution().col_value)))
    if status == highspy.HighsModelStatus.kOptimal:
        # The optimum without the slack that HiGHS allows each variable, so that it equals the scorer's cost.
        values = np.round(highs.getSolution().col_value, 5)
        tell_floor(float(values @ np.asarray(highs.getLp().col_cost_)))
    elif status in CUT_SHORT:
        tell_floor(info.mip_dual_bound)
    else:
        tell(News(error=highs.modelStatusToString(status)))


def _scale_costs(highs: highspy.Highs) -> float:
    """HiGHS's tolerances are absolute, and would take tiny costs for none. A power of two loses no digit."""
    costs = np.asarray(highs.getLp().col_cost_)
    if not (sizes := abs(costs[costs != 0])).size:
        return 1
    wanted = min(SMALLEST_COST / sizes.min(), LARGEST_COST / sizes.max())
    scale = 2.0 ** max(math.ceil(math.log2(wanted)), 0)
    highs.changeColsCost(len(costs), np.arange(len(costs), dtype=np.int32), costs * scale)
    return scale


def _load(model: Model) -> highspy.Highs:
    solver = pulp.HiGHS(msg=False, gapRel=0, threads=1, random_seed=model.task.seed % 2**31)
    solver.createAndConfigureSolver(model.program)
    solver.buildSolverModel(model.program)
    highs: highspy.Highs = model.program.solverModel
    if model.task.nodes is not None:
        highs.setOptionValue("mip_max_nodes", min(model.task.nodes, 2**31 - 1))
    for name, value in FLOOR_FIRST.items() if model.task.floor_first else ():
        highs.setOptionValue(name, value)
    return highs


def _set_start(highs: highspy.Highs, model: Model) -> None:
    start = highspy.HighsSolution()
    start.col_value = [model.start[variable] for variable in model.program.variables()]
    highs.setSolution(start)
