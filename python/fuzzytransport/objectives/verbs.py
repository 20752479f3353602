"""Weighing the objective against a problem's measures."""

from __future__ import annotations

from collections.abc import Callable

from .._arguments.options import Limits, Progress, Ranking, check_limits, check_ranking
from .._data.figures import CHOICES
from .._models.support import OBJECTIVES
from ..errors import InputError, TimeLimitError
from ..problem import Problem, check_problem, table_of
from ..solution import Solution
from .chain import Chain
from .figures import Compromise, Tradeoff, compromise_of


def tradeoff(
    problem: Problem,
    measure: str | None = None,
    *,
    ranking: Ranking = "mean",
    threads: int | None = None,
    time_limit: float | None = None,
    progress: Callable[[Progress], object] | None = None,
) -> Tradeoff:
    """What it costs to lower one of the problem's `measures`, exactly and all the way.

    measure: its name, which a problem with only one does not need.

    The other options are those of `solve`. With choices of yes or no, they apply to each `at`.

    >>> problem = Problem([[1], [2], [5]], [6, 6, 6], [10], measures={"CO2": [[9], [5], [1]]})
    >>> chain = tradeoff(problem, "CO2")
    >>> chain.points.tolist()
    [[14.0, 74.0], [16.0, 66.0], [32.0, 34.0], [38.0, 26.0]]
    >>> plan = chain.at(50)
    >>> plan.objective, plan.totals
    (24.0, {'CO2': 50.0})
    """
    names, checked = _measures(problem, "a trade-off"), check_ranking(ranking)
    if measure is None and len(names) == 1:
        measure = names[0]
    if not isinstance(measure, str) or measure not in names:
        asked = (
            "name the measure (--measure)"
            if measure is None
            else f"there is no measure {measure!r}"
        )
        raise InputError(f"{asked}; the problem has {', '.join(map(repr, names))}")
    limits = check_limits(threads, time_limit, progress) or Limits()
    found = Tradeoff(problem, measure, checked, limits)
    if not table_of(problem).has(*CHOICES):
        # The work is done now, so that its errors come from this call.
        _ = found.points
    return found


def compromise(
    problem: Problem,
    *,
    ranking: Ranking = "mean",
    threads: int | None = None,
    time_limit: float | None = None,
    progress: Callable[[Progress], object] | None = None,
) -> Compromise:
    """Zimmermann's max-min between the objective and all of the problem's `measures`.

    Each is fully satisfied at its own best, and not at all at its worst among the plans that are
    best for the others. The least satisfaction is made as great as can be, and then their sum.
    The options are those of `solve`.

    >>> problem = Problem([[1], [3]], [10, 10], [10], measures={"CO2": [[8], [2]]})
    >>> found = compromise(problem)
    >>> found.satisfaction, found.solution.objective, found.payoff.tolist()
    (0.5, 20.0, [[10.0, 80.0], [30.0, 20.0]])
    """
    from .max_min import by_program, on_chain
    from .program import Objectives

    names, checked = _measures(problem, "a compromise"), check_ranking(ranking)
    table, limits = table_of(problem), check_limits(threads, time_limit, progress) or Limits()
    has_choices = table.has(*CHOICES)
    if len(names) == 1 and not has_choices:
        plan, payoff = on_chain(Chain(problem, names[0], checked, limits))
    else:
        objectives = Objectives(problem, names, checked, limits)
        # A chain names any loop that gains without limit, which HiGHS would not.
        for name, row in zip([names[0], *names], objectives.rows):
            if table.is_network and not has_choices and (row < 0).any():
                Chain(problem, name, checked, limits._replace(report=None))
        plan, payoff = by_program(objectives)
    found = compromise_of(Solution(problem, "ranked", checked, plan._replace(aim=payoff)))
    assert found is not None
    if not payoff.is_proved:
        state = f"the best plan found has a satisfaction of {found.satisfaction:.6g}"
        message = f"the time limit passed before the compromise was proved; {state}"
        raise TimeLimitError(message, found.solution)
    return found


def _measures(problem: Problem, work: str) -> list[str]:
    if not (names := [*OBJECTIVES.check(table_of(check_problem(problem))).measure_keys]):
        raise InputError(
            f"{work} needs a measure beside the cost, such as CO2: give the problem measures, or "
            "name a column or a table of the file with --measure"
        )
    return names
