"""Choosing among the readings that fit: words decide, then equal totals, or else the user."""

from __future__ import annotations

import math
import shlex
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

from ...._arguments.values import corners
from ....errors import InputError
from ....problem import Problem, table_of
from ..cells.grid import Grid
from ..cells.references import parse_references
from . import cell_ranges, plain_numbers
from .accounts import accounted, whole_sheets
from .readings import Reading, to_problem
from .request import Request


@dataclass(frozen=True)
class Fit:
    reading: Reading
    problem: Problem


@dataclass
class Attempt:
    """What one layout makes of the cells: the readings that fit, or why none does."""

    fits: list[Fit] = field(default_factory=list)
    fault: InputError | None = None
    # Words said which figures are which, so the fault lies in the file and not in the layout.
    is_worded: bool = False


def attempt(readings: Callable[[], Iterable[Reading]], request: Request) -> Attempt:
    found = Attempt()
    try:
        for reading in readings():
            try:
                found.fits.append(Fit(reading, to_problem(reading, request.options)))
            except InputError as error:
                found.fault = found.fault or error
                found.is_worded |= reading.is_worded
    except InputError as error:
        return Attempt([], error)
    # A typing error in one of two rivals must not decide for the other.
    return replace(found, fits=[]) if found.is_worded else found


def totals(problem: Problem) -> tuple[float, float]:
    supply, demand = (float(corners(x, 1).mean(1).sum()) for x in (problem.supply, problem.demand))
    return supply, demand


def summary(problem: Problem) -> str:
    return "{} × {}, supply {:g}, demand {:g}".format(*problem.shape, *totals(problem))


def decide(fits: Sequence[Fit], request: Request) -> tuple[Problem, list[Grid]]:
    """The problem of the one reading that is left, and the sheets that it was read from."""
    rivals = [x for k, x in enumerate(fits) if all(x.problem != y.problem for y in fits[:k])]
    tests: dict[str, Callable[[Fit], bool]] = {
        "the words in the file": lambda x: x.reading.is_worded,
        "equal totals": lambda x: math.isclose(*totals(x.problem)),
    }
    # The sums of a plan are equal, whether or not they are the quantities.
    has_plan = any(kind == "the plan" for x in rivals for kind, _ in x.reading.passed_over)
    if len(rivals) > 1 and (has_plan or any(plain_numbers.is_undivided(x.reading) for x in rivals)):
        del tests["equal totals"]
    left, remarks = rivals, []
    for reason, test in tests.items():
        if len(left) > 1 and (passed := list(filter(test, left))):
            left, remarks = passed, [f"{len(rivals)} readings fit; {reason} decided."]
    if len(left) > 1:
        raise _refusal(left, request)
    reading = replace(left[0].reading, remarks=[*left[0].reading.remarks, *remarks])
    grids = sheets_of(reading, request)
    return accounted(left[0].problem, reading, request.name, grids), grids


def sheets_of(reading: Reading, request: Request) -> list[Grid]:
    areas = [*reading.figures, *(x for _, x in reading.passed_over)]
    return whole_sheets(areas, [*request.grids, *request.tables.values()])


def _refusal(fits: Sequence[Fit], request: Request) -> InputError:
    ways = (f"({k}) {summary(x.problem)}: {_option(x, request)}" for k, x in enumerate(fits, 1))
    sized = [x.reading for x in fits if x.reading.has_size_line]
    size = "the size line says {} × {}, but ".format(*sized[0].costs[0].shape) if sized else ""
    equal = [k for k, x in enumerate(fits, 1) if math.isclose(*totals(x.problem))]
    doubt = "neither words nor totals tell which"
    if len(equal) == 1:
        doubt = f"only ({equal[0]}) has equal totals, which may be chance"
    if len({summary(x.problem) for x in fits}) == 1 and all(x.reading.is_worded for x in fits):
        doubt += ". For several objectives, name each tableau after the first with --measure"
    return InputError(
        f"{request.name}: {size}its figures can be read in {len(fits)} ways, and {doubt}. "
        f"{'; '.join(ways)} (costs=, supply=, demand= in Python)"
    )


def _option(fit: Fit, request: Request) -> str:
    """The flags that give this reading, if they do. Otherwise, where its figures are."""
    texts = {
        role: ",".join(x.reference() for x in areas)
        for role, areas in fit.reading.areas.items()
        if role not in request.tables
    }
    ranges = {role: parse_references(text) or [] for role, text in texts.items()}
    with suppress(InputError):
        tried = cell_ranges.readings(replace(request, ranges=ranges))
        found = [_bare(to_problem(x, request.options)) for x in tried]
        if table_of(fit.problem).is_plain and found == [_bare(fit.problem)]:
            return "say " + " ".join(f"--{role} {shlex.quote(x)}" for role, x in texts.items())
    return "remove all but " + ", ".join(f"the {x} in {texts[x]}" for x in texts)


def _bare(problem: Problem) -> Problem:
    return Problem(problem.costs, problem.supply, problem.demand, maximize=problem.maximize)
