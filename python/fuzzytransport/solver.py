"""Solving one problem."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

from . import _core
from ._arguments.options import (
    MODELS,
    STARTS,
    Corners,
    Limits,
    Progress,
    Ranking,
    check_choice,
    check_gap,
    check_limits,
    check_ranking,
)
from ._bridge.failures import translate
from ._data.figures import CHOICES
from ._data.plan import Plan
from ._models.ranked import ranked_problem
from ._models.support import CHOOSING, FEASIBLE, RANKED, TEXTBOOK_START, Model
from .distances import Distances
from .errors import InputError
from .problem import Problem, arrays_for, as_matrix, check_problem, table_of
from .solution import Solution, plan_of


def solve(
    problem: Problem,
    *,
    ranking: Ranking = "mean",
    start: str = "auto",
    model: str = "ranked",
    warm_start: Solution | None = None,
    gap: float = 0,
    threads: int | None = None,
    time_limit: float | None = None,
    progress: Callable[[Progress], object] | None = None,
) -> Solution:
    """Find an optimal plan, or raise `InfeasibleError`, `UnboundedError` or `TimeLimitError`.

    ranking: "mean" (also "yager" or "robust"), "graded-mean", "magnitude", "likely", "centroid",
        or a weight for each corner.
    start: "auto", or one of `initial_solution`'s. It changes the time, not the optimum.
    model: "ranked" is the paper's. "feasible" gives shipments that never reach below zero.
    warm_start: an earlier solution of the same shape and model, to start from.
    gap: with choices of yes or no, stop at a plan that is proved to be within this share of the
        optimum, such as 0.01. Ctrl-C then raises a `KeyboardInterrupt` with the best `solution`.
    threads: at most this many; all cores by default. The answer does not depend on it, unless
        choices are made under a time limit.
    time_limit: in seconds.

    >>> solution = solve(Problem([[4, (5, 6, 7)], [9, 3]], [10, 20], [5, 25]))
    >>> solution.objective, solution.cost.corners
    (110.0, (105.0, 110.0, 110.0, 115.0))
    """
    # A small solve takes a microsecond, so options at their defaults skip their checks.
    if type(problem) is not Problem:
        check_problem(problem)
    checked = _MEAN if ranking is _MEAN else check_ranking(ranking)
    try:
        if start is _AUTO and model is _RANKED and gap is _NO_GAP:
            arrays = arrays_for(problem, RANKED, checked)
        else:
            check_gap(gap)
            arrays = _arrays_with(problem, checked, start, model)
    except InputError:
        # The simplex refuses choices. Asking for them beforehand would slow every other problem.
        if not table_of(problem).has(*CHOICES) or (start, model) != (_AUTO, _RANKED):
            raise
        arrays = None
    if arrays is None:
        limits = check_limits(threads, time_limit, progress)
        return _choose(problem, checked, warm_start, check_gap(gap), limits)
    basis = None if warm_start is None else _basis(warm_start, problem, model)
    is_limited = threads is not None or time_limit is not None or progress is not None
    limits = check_limits(threads, time_limit, progress) if is_limited else None
    try:
        answer = _core.solve(arrays, checked, start, model == "feasible", basis, limits)
    except _core.Failure as failure:
        as_solution = partial(Solution, problem, model, checked)
        raise translate(failure, table_of(problem), checked, as_solution, model) from None
    return Solution(problem, model, checked, answer)


_MEAN, _AUTO, _RANKED, _NO_GAP = "mean", "auto", "ranked", 0


def _arrays_with(problem: Problem, ranking: str | Corners, start: str, model: str) -> _core.Arrays:
    check_choice("start", start, STARTS)
    is_feasible = check_choice("model", model, MODELS) == "feasible"
    if start == _AUTO:
        return arrays_for(problem, FEASIBLE if is_feasible else RANKED, ranking)
    textbook = Model(f"the start {start!r}", TEXTBOOK_START.honours, 'use start="auto"')
    return _for_textbook(problem, textbook)


def _choose(
    problem: Problem,
    ranking: str | Corners,
    earlier: Solution | None,
    gap: float,
    limits: Limits | None,
) -> Solution:
    from ._choosing import changed, decide
    from ._models.choices.contest import Contest

    table, limits, start = CHOOSING.check(table_of(problem)), limits or Limits(), None
    if earlier is not None:
        _basis(earlier, problem, _RANKED)
        start = plan_of(earlier)

    def flow(changes: dict[str, Any], seconds: float | None) -> Plan:
        other = changed(problem, changes)
        return plan_of(solve(other, ranking=ranking, threads=limits.threads, time_limit=seconds))

    contest = Contest(table, ranked_problem(table, ranking), ranking, flow, gap, limits)
    return decide(contest, start, partial(Solution, problem, _RANKED, ranking))


def initial_solution(
    problem: Problem, start: str = "vogel", *, ranking: Ranking = "mean"
) -> Solution:
    """The plan that a textbook start gives, which need not be optimal.

    start: "vogel", "least-cost", "north-west", "row-minimum" or "russell".

    Where closed routes leave the start with no open cell, pivots mend it until it is feasible.

    >>> first = initial_solution(Problem([[9, 1], [1, 9]], [5, 5], [5, 5]), "north-west")
    >>> first.objective, first.is_optimal
    (90.0, False)
    """
    arrays, checked = _for_textbook(check_problem(problem), TEXTBOOK_START), check_ranking(ranking)
    try:
        answer = _core.initial_solution(arrays, checked, check_choice("start", start, STARTS[1:]))
    except _core.Failure as failure:
        raise translate(failure, table_of(problem), checked) from None
    return Solution(problem, "ranked", checked, answer)


def _for_textbook(problem: Problem, model: Model) -> _core.Arrays:
    """A textbook start reads every cost, so those between points are stored first."""
    if isinstance(problem.costs, Distances):
        # Refuse before storing what may be a huge matrix.
        model.check(table_of(problem))
    return arrays_for(as_matrix(problem), model)


def _basis(earlier: Solution, problem: Problem, model: str) -> _core._Basis:
    if not isinstance(earlier, Solution):
        raise InputError(f"warm_start must be a Solution, got {type(earlier).__name__}")
    if earlier.problem.shape != problem.shape:
        shapes = f"{earlier.problem.shape}, but this problem has {problem.shape}"
        raise InputError(f"warm_start solves a problem of shape {shapes}")
    if earlier.model != model:
        raise InputError(f"warm_start is a solution of the {earlier.model} model, not the {model}")
    basis: _core._Basis = plan_of(earlier).basis
    return basis
