"""`--compare`: someone's own plan beside the optimum."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Callable

from .._arguments.options import check_ranking
from ..errors import InputError
from ..evaluation import Evaluation
from ..evaluation.judging import compare
from ..problem import Problem
from ..solution import Solution


def comparing(problem: Problem, options: Namespace) -> Callable[[Solution], Evaluation]:
    """Read the plan now, and give what judges it once the problem is solved."""
    from ..io.reading.options import Options
    from ..io.reading.plans.files import read_plan

    if options.model != "ranked":
        raise InputError("--compare judges a plan by the ranks, so it goes with the ranked model")
    ranking, notes = check_ranking(options.ranking), list[str]()
    reading = Options().updated({x: vars(options)[x] for x in ("encoding", "decimal", "spaces")})
    entries = read_plan(options.compare, problem, ranking, reading, notes)
    return lambda optimum: compare(problem, entries, ranking, optimum, notes)
