"""Solving as the paper does, and keeping every step."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, overload

from .. import _core
from .._arguments.options import STARTS, Ranking, check_choice, check_flag, check_ranking
from .._arguments.values import as_values, corners
from .._bridge.failures import translate
from .._models.support import WORKING
from ..assignment import Assignment
from ..errors import InputError, warn
from ..evaluation.plans import take_plan
from ..problem import Problem, arrays_for, as_matrix, check_problem, table_of
from ..solution import Solution
from ..trapezoid import Trapezoid
from .alternative import find_alternative
from .comparison import compared_starts
from .hungarian import explain_assignment
from .trace import NOTHING, by_line, read_balance, read_modi_round, read_start_round
from .working import AssignmentSteps, Cell, StartResult, Steps

# Each round records the whole tableau, and there are more rounds than lines.
MOST_LINES = 60
PAPERS_ZERO = Trapezoid(-0.05, 0, 0, 0.05)


@overload
def explain(problem: Assignment) -> AssignmentSteps: ...
@overload
def explain(
    problem: Problem,
    *,
    start: Any = "vogel",
    ranking: Ranking = "mean",
    zero: Trapezoid | Sequence[float] | float | None = None,
    compare_starts: bool = False,
) -> Steps: ...
def explain(
    problem: Problem | Assignment,
    *,
    start: Any = "vogel",
    ranking: Ranking = "mean",
    zero: Trapezoid | Sequence[float] | float | None = None,
    compare_starts: bool = False,
) -> Steps | AssignmentSteps:
    """Solve as the paper does and keep every step, or raise `InfeasibleError`.

    start: "vogel", "least-cost", "north-west", "row-minimum" or "russell"; "auto" is "vogel" here.
        Or a plan of your own, in any form that `evaluate` takes, to see whether it is optimal.
        Unless it is feasible and basic, `InputError` names the line or the loop.
    ranking: as in `solve`.
    zero: the fuzzy zero that U starts from, symmetric about 0. By default it is the paper's
        0±0.05, or a plain 0 if all costs are crisp. It changes spreads, never a decision.
    compare_starts: end with a table of every start's cost, gap and pivots.

    The problem may have at most 60 sources and destinations together. Given the result of `assign`
    in its place, and no options, this shows the Hungarian method, for up to 30 × 30.

    >>> steps = explain(Problem([[9, 1], [1, 9]], [6, 4], [5, 5]), start="north-west")
    >>> [(step.cost.rank, step.entering) for step in steps.modi_rounds]
    [(82.0, (1, 0)), (18.0, None)]
    >>> explain(steps.solution.problem, start=[[5, 1], [0, 4]]).given.saving
    64.0
    """
    from .given import basis_of, outcome
    from .reasons import with_reasons

    compare_starts = check_flag("compare_starts", compare_starts)
    is_named = isinstance(start, str)
    if isinstance(problem, Assignment):
        is_default = is_named and (start, check_ranking(ranking)) == ("vogel", "mean")
        if not is_default or compare_starts or zero is not None:
            raise InputError("an assignment is explained without options; give assign the ranking")
        return explain_assignment(problem)
    (m, n), checked = check_problem(problem).shape, check_ranking(ranking)
    table = WORKING.check(table_of(problem))
    rule = start if is_named and check_choice("start", start, STARTS) != "auto" else "vogel"
    if m + n > MOST_LINES:
        raise InputError(
            f"a problem of {m} × {n} is too large to explain: the limit is {MOST_LINES} sources "
            "and destinations together; it can still be solved without the steps"
        )
    stored = as_matrix(problem)
    usual = PAPERS_ZERO if table_of(stored).is_fuzzy("costs") else NOTHING.fuzzy
    origin = usual if zero is None else _check_zero(zero)

    def trace_from(rule: str, *basis: list[Cell]) -> dict[str, Any]:
        try:
            return _core.explain(arrays_for(stored, WORKING), checked, rule, origin.corners, *basis)
        except _core.Failure as failure:
            raise translate(failure, table, checked) from None

    trace, basis = trace_from(rule), None
    balance = read_balance(trace, problem, checked)
    if not is_named:
        notes: list[str] = []
        plan = take_plan(stored, start, checked, notes)
        warn(*notes)
        basis = basis_of(stored, checked, balance, plan)
        trace, rule = trace_from(rule, basis.cells), "given"
    solution = Solution(problem, "ranked", checked, trace["answer"])
    lines = list(by_line(balance.supply, balance.demand))
    first = tuple(read_start_round(raw, lines) for raw in trace["start"])
    rounds = tuple(read_modi_round(raw, balance) for raw in trace["rounds"])
    other = None if solution.is_unique else find_alternative(stored, checked, balance, rounds[-1])
    starts = [*compared_starts(trace_from, balance, solution.objective)] if compare_starts else []
    given = None if basis is None else outcome(basis, balance, rounds)
    if given and starts:
        starts.insert(0, StartResult(rule, rounds[0].cost, given.saving, len(rounds) - 1))
    steps = Steps(solution, rule, origin, balance, first, rounds, other, tuple(starts), given)
    return with_reasons(steps)


def _check_zero(zero: object) -> Trapezoid:
    try:
        value = Trapezoid(*corners(as_values([zero], 1, "zero"), 1)[0].tolist())
    except InputError:
        value = None
    if value is None or value != -value:
        raise InputError(
            "zero must be 0 or a fuzzy number symmetric about 0, such as (-0.05, 0, 0.05); "
            f"got {zero!r}"
        )
    return value
