"""Sheets made for a spreadsheet's solver: beside the costs stand a plan, sums, signs and limits."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from itertools import permutations

import numpy as np

from ...._arguments.values import Floats, corners
from ....errors import InputError
from ....problem import Problem, table_of
from ..cells.areas import Area
from ..options import Options
from ..survey.limit_frames import limit_heading
from ..survey.parts import Part, Survey
from ..vocabulary import words
from .corner_sets import caption_rank

# Among so many matrices, one is looked for that is the product of two others.
_MOST_FACTORS = 5


def are_close(first: Floats, second: Floats) -> bool:
    return first.shape == second.shape and np.allclose(first, second, rtol=1e-6, atol=1e-9)


def subject(part: Part) -> str:
    """What the nearest caption that tells says of a matrix: "cost", "plan", "limit" or ""."""
    for caption in part.captions:
        if words.mentions(caption, "title"):
            continue
        for role in "cost", "limit", "plan":
            if words.mentions(caption, role):
                return role
    return ""


def _is_called_plan(part: Part) -> bool:
    return subject(part) == "plan" and part.rank is None and caption_rank(part) is None


def _is_called_limit(part: Part, matrices: Sequence[Part]) -> bool:
    """By its own heading, or by its sheet's if it is alone there. A plan would have margins."""
    is_own = len(part.captions) > 1 or sum(x.area.grid is part.area.grid for x in matrices) == 1
    return is_own and part.area.shape == part.block.shape and bool(limit_heading(part.captions[:1]))


def find_plans(matrices: Sequence[Part], survey: Survey, options: Options) -> list[Part]:
    """The matrices that hold shipments, or what those cost, and so are never the unit costs."""
    values = [x.area.means(options) for x in matrices]
    sums = [x.means(options) for x in survey.sums]
    limits = [x.area.means(options) for x in survey.lines]

    def is_among(totals: Floats, lines: list[Floats]) -> bool:
        # One list may hold the sums of the rows and then those of the columns.
        ends = (x for line in lines for x in (line[: len(totals)], line[-len(totals) :]))
        return any(are_close(totals, x) for x in ends)

    def is_plan(part: Part, cells: Floats) -> bool:
        if not survey.signs and _is_called_limit(part, matrices):
            return False
        totals = cells.sum(axis=1), cells.sum(axis=0)
        if all(is_among(x, sums + limits) for x in totals):
            return True
        if survey.signs and any(is_among(x, sums) for x in totals if x.size > 1):
            return True
        # A solver starts from all zeros or all ones.
        is_start = len(matrices) > 1 and set(np.unique(cells).tolist()) in ({0}, {1})
        return is_start and subject(part) != "cost" and caption_rank(part) is None

    found = [k for k, x in enumerate(matrices) if is_plan(x, values[k])]
    # `Plan` may be the title of the whole sheet, so it needs something else to bear it out.
    if "cost" in map(subject, matrices) or (survey.sums and not found):
        found += [k for k, x in enumerate(matrices) if _is_called_plan(x)]
    for k, plan, costs in (
        permutations(range(len(values)), 3) if len(values) <= _MOST_FACTORS else ()
    ):
        is_alike = (
            plan in found and costs not in found and values[plan].shape == values[costs].shape
        )
        if is_alike and are_close(values[k], values[plan] * values[costs]):
            found.append(k)
    return [matrices[k] for k in sorted(set(found))]


def limited_area(supply: Part, demand: Part) -> Area | None:
    """Where the plan is, even if blank: in the rows of one limit and the columns of another."""
    down, across = sorted((supply.area, demand.area), key=lambda x: x.is_across)
    is_crossed = down.grid is across.grid and across.is_across and not down.is_across
    is_signed = supply.signs and demand.signs
    return Area.of(down.grid, down.i, across.j) if is_crossed and is_signed else None


def check_signs(
    problem: Problem, name: str, supply: Collection[str], demand: Collection[str]
) -> list[str]:
    """Refuses signs between sums and quantities that would make another problem of this one.

    We ship the smaller total in full, and no more than its quantity from or to any line.
    """
    given = {"supply": set(supply) or {"≤"}, "demand": set(demand) or {"≥"}}
    totals = {role: float(corners(getattr(problem, role), 1).mean(1).sum()) for role in given}
    short, long = sorted(given, key=totals.__getitem__)
    is_balanced = bool(np.isclose(totals[short], totals[long], rtol=1e-9))
    costs = table_of(problem).open_routes().costs
    gains = costs if problem.maximize else -costs
    is_complete = len(costs) == np.prod(problem.shape) and table_of(problem).is_plain
    # Under these signs a line ships just its quantity, since more or less would not pay.
    exact = {"="}
    exact |= {"≥"} if (gains <= 0).all() else set()
    exact |= {"≤"} if (gains >= 0).all() and is_complete else set()
    if given[long] == {"≤"} and given[short] <= exact:
        return []
    if is_balanced and any(
        (given[x] <= {"≤", "="} and given[y] <= {"≥", "="}) for x, y in permutations(given)
    ):
        return []
    if short == "supply" and given["supply"] == {"≤"} and given["demand"] <= {"≥", "="}:
        return [f"{name}: the sheet asks for more than the supply, so some demand is left unmet."]
    spelled = (f"{' and '.join(sorted(given[x]))} for a {x} of {totals[x]:g}" for x in given)
    raise InputError(
        f"{name}: its constraints ({', '.join(spelled)}) cannot be expressed: a plan here ships "
        "the smaller total in full, and never more than a supply or a demand"
    )
