"""Choices of yes or no, as the verbs meet them: making them, and holding them fixed."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any, TypeVar

from ._data.plan import Plan
from ._models.choices.contest import Contest
from .errors import Interrupted, TimeLimitError
from .problem import Problem, table_of, with_provenance
from .solution import Solution

_Result = TypeVar("_Result", bound=Solution)


def decide(contest: Contest, start: Plan | None, wrap: Callable[[Plan], _Result]) -> _Result:
    """Run the contest. Whatever cuts it short carries the best plan so far."""

    def best() -> _Result | None:
        plan = contest.result()
        return None if plan is None else wrap(plan)

    try:
        contest.run(start)
        contest.report(is_last=True)
    except KeyboardInterrupt:
        raise Interrupted(best()) from None
    except TimeoutError:
        if contest.left() != 0:
            raise
        found, state = best(), "no plan yet"
        if found is not None:
            state = f"the best plan found has objective {found.objective:.12g}"
            state += "" if found.gap is None else f", within {100 * found.gap:.3g}% of the optimum"
        message = f"the time limit passed before the answer was proved; {state}"
        raise TimeLimitError(message, found) from None
    found = best()
    assert found is not None
    return found


def changed(problem: Problem, changes: dict[str, Any]) -> Problem:
    """The problem with other figures, as `Rules.made` gives them. Routes keep their indices."""
    table, costs = table_of(problem), changes["costs"]
    if table.is_listed:
        changes = changes | {"costs": table.expanded("costs", costs)}
    return with_provenance(replace(problem, **changes), **table.provenance._asdict())
