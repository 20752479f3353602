"""The best plan within a limit on a measure, where there are choices of yes or no."""

from __future__ import annotations

import numpy as np

from .._arguments.options import Corners, Limits
from .._data.aims import Within
from .._holding import hold
from .._models.choices.rules import relative_gap, with_fixed_charges
from ..errors import TimeLimitError
from ..problem import Problem
from ..solution import Solution
from .chain import Chain, beyond_reach
from .program import Objectives


def choose_within(
    problem: Problem, measure: str, limit: float, ranking: str | Corners, limits: Limits
) -> Solution:
    """HiGHS makes the choices. The quantities are then from the chain of the flow that is left."""
    objectives = Objectives(problem, [measure], ranking, limits)
    caps = np.array([np.inf, limit])
    if limit == -np.inf or not (found := objectives.minimise(np.array([1.0, 0]), caps)):
        least = objectives.best_for([1])
        raise beyond_reach(measure, limit, least.plan.totals()[measure])
    flow = hold(problem, ranking, found.plan.routes, found.plan.quantities).problem
    chain = Chain(flow, measure, ranking, Limits(limits.threads))
    # HiGHS keeps the limit only to within its tolerance.
    plan = chain.within(max(limit, chain.points[-1, 1]))
    plan = with_fixed_charges(plan._replace(table=objectives.table))
    gap = 0.0 if found.bound is None else relative_gap(plan, objectives.sign * found.bound)
    # These would speak of that flow, and not of the problem.
    plan = plan._replace(
        potentials=None, basis=None, is_unique=None, is_degenerate=None, stats=None
    )
    plan = plan._replace(aim=Within(measure, limit, gap), is_optimal=False, bound=None)
    solution = Solution(problem, "ranked", ranking, plan)
    if gap:
        state = f"the best plan found has objective {plan.objective:.12g}"
        raise TimeLimitError(
            f"the time limit passed before the answer was proved; {state}", solution
        )
    return solution
