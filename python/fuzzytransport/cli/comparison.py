"""`--compare` and `--plan`: someone's own plan, from a file."""

from __future__ import annotations

import math
from argparse import Namespace
from collections.abc import Callable
from dataclasses import replace

from .._arguments.options import check_ranking
from .._models.choices.rules import with_fixed_charges
from ..display.content.wording import broken_rules
from ..errors import InputError
from ..evaluation.entries import Entries
from ..evaluation.figures import Changes, Evaluation, Violations
from ..evaluation.judging import compare, judged
from ..hedging.choice import mean_cost
from ..hedging.figures import Hedge
from ..problem import Problem, table_of
from ..solution import Solution, plan_of


def read_given_plan(name: str, problem: Problem, options: Namespace) -> tuple[Entries, list[str]]:
    """The plan, and the notes on it."""
    from ..io.reading.options import Options
    from ..io.reading.plans.files import read_plan

    reading = Options().updated({x: vars(options)[x] for x in ("encoding", "decimal", "spaces")})
    notes: list[str] = []
    return read_plan(name, problem, check_ranking(options.ranking), reading, notes), notes


def comparing(problem: Problem, options: Namespace) -> Callable[[Solution], Evaluation]:
    """Read the plan now, and give what judges it once the problem is solved."""
    if options.model != "ranked":
        raise InputError("--compare judges a plan by the ranks, so it goes with the ranked model")
    entries, notes = read_given_plan(options.compare, problem, options)

    def beside(optimum: Solution) -> Evaluation:
        evaluation = compare(problem, entries, optimum.ranking, optimum, notes)
        return _by_means(evaluation, entries, optimum) if isinstance(optimum, Hedge) else evaluation

    return beside


def _by_means(evaluation: Evaluation, entries: Entries, hedged: Hedge) -> Evaluation:
    """Beside a hedge, the plan's objective is its mean, and a buffer breaks no rule."""
    evaluation = replace(evaluation, violations=Violations(broken_rules(evaluation)), saving=None)
    plan, *_ = judged(table_of(hedged.problem), entries, hedged.ranking)
    mean = mean_cost(with_fixed_charges(plan), hedged.overdraw_cost, hedged.excess_cost)
    if math.isinf(mean):
        return evaluation
    saving = (mean - hedged.objective) * (-1 if hedged.problem.maximize else 1)
    # A hedge is proved only to this share, and a printed one has no more digits.
    if abs(saving) <= 1e-6 * plan_of(hedged).gross and evaluation.is_feasible:
        return replace(evaluation, objective=mean, saving=0.0, changes=Changes())
    return replace(evaluation, objective=mean, saving=saving)
