"""Simulating a problem whose choices of yes or no are held fixed."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._arguments.options import Corners
from .._data.table import ranks
from .._holding import Held, hold
from ..errors import TimeLimitError
from ..evaluation.plans import take_plan
from ..problem import Problem, table_of
from ..solution import plan_of
from ..solver import solve


def hold_choices(
    problem: Problem, plan: Any, ranking: str | Corners, notes: list[str], **limits: Any
) -> Held:
    """Those of the plan. Without one, those of the best plan found in half of the time."""
    if plan is None:
        limits["time_limit"] = limits["time_limit"] and limits["time_limit"] / 2
        try:
            solution = solve(problem, ranking=ranking, **limits)
        except TimeLimitError as error:
            if error.solution is None:
                raise
            solution = error.solution
            notes.append("The time limit passed before the choices were proved to be the best.")
        routes, quantities = plan_of(solution).routes, plan_of(solution).quantities
    else:
        entries = take_plan(problem, plan, ranking, [])
        routes, quantities = entries.routes, ranks(entries.amounts, ranking)
        # The simulation itself refuses what is left out here.
        is_sound = (routes >= 0) & (quantities > 0) & np.isfinite(quantities)
        routes, quantities = routes[is_sound], quantities[is_sound]
    held = hold(problem, ranking, routes, quantities)
    notes.append(held.note)
    if table_of(problem).is_fuzzy("opening_cost", "fixed_cost"):
        notes.append("Opening and fixed costs are not drawn: each scenario pays their ranks.")
    if not held.is_allowed:
        notes.append("The plan's choices break a rule in every scenario; evaluate says which.")
    return held
