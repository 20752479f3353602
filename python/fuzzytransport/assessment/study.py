"""Working out an assessment, one part after another, as far as size and time allow."""

from __future__ import annotations

import math
import time
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from .. import _core
from .._arguments.options import Limits, check_limits
from .._arguments.values import read_only
from .._bridge.failures import translate
from .._data.figures import AT_SITES, CHOICES, DESTINATIONS, FIGURES, LIMITS, ROUTES, SOURCES
from .._data.plan import by_side
from .._data.sites import SKEWED, for_analysis, is_skewed
from .._data.table import RouteTable
from .._holding import held_solution
from .._models.support import ASSESSMENT
from ..errors import InfeasibleError, InputError, TimeLimitError, TransportError, UnboundedError
from ..problem import Problem, arrays_for, as_matrix, table_of
from ..ranges import find_range
from ..solution import Solution, plan_of
from ..solver import solve
from .figures import Assessment, Driver, Drivers, Shortfall
from .held import with_charges

_ALPHAS = 0.0, 0.5, 1.0
_MIDDLE_OF_CORE = 0.0, 0.5, 0.5, 0.0
_MOST_DRIVERS = 20

# A problem's size is its routes and so many for each line, which is roughly what a solve takes.
# A route with limits counts several times.
_ROUTES_PER_LINE, _LIMITED_ROUTE = 64, 3
# Up to these sizes, a part may take many solves, or one list of all routes.
_MANY_SOLVES, _ONE_LIST = 1_500_000, 10_000_000
# Between points, a part that lists the routes may do so up to this many, a few megabytes.
_FEW_ROUTES = 250_000
# The figures tried as drivers, times the size. It allows 2,000 at 50×200, or 1,000 with limits.
_DRIVER_WORK = 50_000_000


def assess(
    solution: Solution, *, threads: int | None = None, time_limit: float | None = None
) -> Assessment:
    """What uncertainty does to an optimal plan: see `Assessment`.

    time_limit: in seconds. Whatever it cuts short is left out, as are the dearer figures of a
        problem with more than about a million routes. `omitted` then says so.

    A part that fails through a fault of ours is left out too, with a `RuntimeWarning`.

    A plan of the feasible model has no `optimal_from`, and gets the marginal values and drivers of
    the ranked model. Choices of yes or no are held fixed, and need not be proved the best.

    >>> from fuzzytransport import Problem, solve
    >>> found = assess(solve(Problem([[1, 9], [9, 1]], [10, 100], [(8, 9, 18), 5])))
    >>> found.likely, found.span.worst[0].item(), found.covered_from
    (14.0, 87.0, 0.0)
    >>> found.drivers[0].figure, found.drivers[0].swing, found.marginal_demand.tolist()
    ('demand', 74.0, [9.0, 1.0])
    """
    return assess_parts(solution, tuple(PARTS), threads=threads, time_limit=time_limit)


def _warn(title: str, error: BaseException) -> None:
    warnings.warn(f"{title} failed, and is left out: {error!r}", RuntimeWarning, stacklevel=2)


def assess_parts(
    solution: Solution,
    names: Sequence[str],
    *,
    on_failure: Callable[[str, BaseException], object] = _warn,
    threads: int | None = None,
    time_limit: float | None = None,
) -> Assessment:
    """Only these of the `PARTS`. The others are in `omitted_fields`, without a sentence."""
    if not isinstance(solution, Solution):
        raise InputError(f"assess needs a Solution, as solve gives; got {type(solution).__name__}")
    if table_of(solution.problem).has(*CHOICES):
        held, flow = held_solution(solution, threads)
        found = assess_parts(
            flow, names, on_failure=on_failure, threads=threads, time_limit=time_limit
        )
        return with_charges(found, held, solution)
    if not solution.is_optimal:
        raise InputError("assess needs an optimal solution; evaluate takes any other plan")
    limits = check_limits(threads, time_limit, None) or Limits()
    deadline = None if limits.time_limit is None else time.monotonic() + limits.time_limit
    study = _Study(solution, limits.threads, deadline)
    for name, part in PARTS.items():
        if name in names:
            study.attempt(part, on_failure)
        else:
            study.omitted_fields += part.fields
    omitted, fields = tuple(study.omitted), tuple(study.omitted_fields)
    return Assessment(solution, **study.figures, omitted=omitted, omitted_fields=fields)


class _NotApplicableError(Exception):
    """Why a part has no meaning for this solution."""


class _Part(NamedTuple):
    title: str
    fields: tuple[str, ...]
    largest: float
    # Between points, the size leaves the routes out, so they have a limit of their own.
    most_routes: float
    # Gives a value for each of the fields.
    find: Callable[[_Study], tuple[Any, ...]]


@dataclass
class _Study:
    solution: Solution
    threads: int | None
    deadline: float | None
    figures: dict[str, Any] = field(default_factory=dict)
    omitted: list[str] = field(default_factory=list)
    omitted_fields: list[str] = field(default_factory=list)

    @property
    def problem(self) -> Problem:
        return self.solution.problem

    @property
    def table(self) -> RouteTable:
        return table_of(self.problem)

    @property
    def size(self) -> int:
        table = self.table
        weight = _LIMITED_ROUTE if table.has(*LIMITS, *AT_SITES) else 0 if table.points else 1
        return weight * table.route_count + _ROUTES_PER_LINE * sum(table.shape)

    @property
    def limits(self) -> Limits:
        """With the time that is left."""
        if self.deadline is None:
            return Limits(self.threads)
        if (seconds := self.deadline - time.monotonic()) <= 0:
            raise TimeLimitError("no time is left")
        return Limits(self.threads, seconds)

    def attempt(self, part: _Part, on_failure: Callable[[str, BaseException], object]) -> None:
        try:
            routes = self.table.route_count if self.table.points else 0
            if self.size > part.largest or routes > part.most_routes:
                raise _NotApplicableError("the problem is too large")
            try:
                self.figures.update(zip(part.fields, part.find(self)))
            except _core.Failure as failure:
                raise translate(failure, self.table, self.solution.ranking) from None
        except TimeLimitError:
            self.omit(part.title, part.fields, "the time limit passed")
        except UnboundedError:
            self.omit(part.title, part.fields, "at some costs a loop gains without limit")
        except _NotApplicableError as reason:
            self.omit(part.title, part.fields, str(reason))
        except (TransportError, KeyboardInterrupt, SystemExit):
            raise
        except BaseException as error:
            # A panic in Rust is no `Exception`.
            is_memory = isinstance(error, MemoryError)
            reason_text = "it does not fit in memory" if is_memory else "an internal error arose"
            self.omit(part.title, part.fields, reason_text)
            on_failure(part.title, error)

    def omit(self, title: str, fields: Sequence[str], reason: str) -> None:
        self.omitted.append(f"{title} was left out: {reason}.")
        self.omitted_fields += fields

    def solved(self, ranking: Any) -> Solution:
        """An optimum of the ranked model, from the solution's own plan where that is of use."""
        warm = self.solution if self.solution.model == "ranked" else None
        threads, seconds, _ = self.limits
        return solve(
            self.problem, ranking=ranking, warm_start=warm, threads=threads, time_limit=seconds
        )

    @cached_property
    def optimum(self) -> tuple[_core.Arrays, Any, _core._Basis]:
        """The optimum of the ranks, as the core's analyses take it."""
        solution = self.solution
        try:
            again = self.solved(solution.ranking)
        except InfeasibleError:
            if solution.model == "ranked":
                raise InputError(_STALE) from None
            raise _NotApplicableError("the ranked model has no plan") from None
        if solution.model != "ranked":
            solution = again
        elif abs(again.objective - solution.objective) > 1e-9 * plan_of(solution).gross:
            raise InputError(_STALE)
        arrays = arrays_for(self.problem, ASSESSMENT, solution.ranking)
        return arrays, solution.ranking, plan_of(solution).basis

    @cached_property
    def flow(self) -> RouteTable:
        """The table for the parts that do not depend on which optimum the plan is."""
        return for_analysis(ASSESSMENT.check(self.table), self.solution.ranking)

    @cached_property
    def flow_basis(self) -> _core._Basis:
        _, ranking, basis = self.optimum
        if self.flow is self.table or self.table.is_network:
            return basis
        return _core.solve(self.flow.arrays, ranking, "auto", False, None, self.limits).basis


_STALE = "the problem's arrays have changed since it was solved"


def _likely(study: _Study) -> tuple[float | None, float | None]:
    try:
        plan = study.solved(_MIDDLE_OF_CORE)
    except TimeLimitError:
        raise
    except TransportError:
        # No plan, no optimum, or a minimum above its capacity.
        return None, None
    return plan.objective, math.fsum(plan.unmet_demand)


def _coverage(study: _Study) -> tuple[float | None, Shortfall | None]:
    table = study.flow
    covered_from, lack = _core.coverage(table.arrays, study.limits)
    if lack is None:
        reason = "in some scenarios the minimums cannot be carried, so there is no plan at all"
        study.omit("The worst shortage", ["shortfall"], reason)
        return covered_from, None
    sources, destinations = table.names
    routes = table.from_core(np.array(lack["routes"], np.intp))
    # A site that is at its throughput has no more to send either.
    is_gate = table.original_routes(routes) < 0
    spent = [*lack["sources"], *table.ends(routes[is_gate])[0].tolist()]
    return covered_from, Shortfall(
        math.fsum(lack["unmet"]),
        read_only(table.original_values("demand", lack["unmet"])["demand"]),
        tuple(destinations[j] for j in lack["destinations"]),
        tuple(dict.fromkeys(sources[i] for i in spent)),
        tuple(table.named(*table.ends(k)) for k in routes[~is_gate].tolist()),
    )


def _stability(study: _Study) -> tuple[float | None, bool]:
    if study.solution.model != "ranked":
        raise _NotApplicableError("it is known only for a plan of the ranked model")
    return _core.stability(*study.optimum, study.limits)


def _marginals(study: _Study) -> tuple[Any, ...]:
    table, ranking = study.flow, study.solution.ranking
    rates = _core.marginal_values(table.arrays, ranking, study.flow_basis, study.limits)
    return by_side(read_only(rates[table.original_lines()]), study.table.shape[0])


def _span(study: _Study) -> tuple[Any]:
    limits = study.limits
    # A search that runs out of time still has a worst case, and must leave time for the drivers.
    seconds = limits.time_limit and limits.time_limit / 2
    search: _core._Search = {
        "allows_surplus": True,
        "method": "brief",
        "seed": 0,
        "seconds": seconds,
    }
    return (find_range(study.problem, list(_ALPHAS), search, limits),)


def _drivers(study: _Study) -> tuple[Drivers]:
    counts = _MOST_DRIVERS, _DRIVER_WORK // study.size
    if is_skewed(study.table, ranking := study.solution.ranking):
        raise _NotApplicableError(SKEWED)
    table = table_of(as_matrix(study.problem)) if study.flow.points else study.flow
    swings, untried = _core.drivers(table.arrays, ranking, study.flow_basis, counts, study.limits)
    if untried:
        study.omitted.append(
            f"Only the {counts[1]:,} most promising figures were tried as drivers; "
            f"any of {untried:,} others might also belong among them."
        )
    return (Drivers(_driver(table, swing) for swing in swings),)


def _driver(table: RouteTable, swing: _core._Swing) -> Driver:
    name, index = "costs" if swing["figure"] == "cost" else swing["figure"], swing["index"]
    name, index = table.original(
        name, int(table.from_core(index)) if FIGURES[name].on == ROUTES else index
    )
    table, on = table.origin, FIGURES[name].on
    source = table.sources[index] if on == SOURCES else None
    destination = table.destinations[index] if on == DESTINATIONS else None
    route = index if on == ROUTES else None
    if route is not None:
        source, destination = table.named(*table.ends(route))
    (low, high), (at_low, at_high), unmet = swing["ends"], swing["optima"], swing["unmet"]
    if name == "handling_cost" and table.maximize:
        # The core had it as a negative profit.
        low, high, at_low, at_high, unmet = 0.0 - high, 0.0 - low, at_high, at_low, unmet[::-1]
    figures = low, high, at_low, at_high, swing["size"], unmet[0], unmet[1]
    return Driver(FIGURES[name].column, source, destination, *figures, route)


# The quick ones come first, so that a time limit spares them.
PARTS = {
    "likely": _Part("The likely outcome", ("likely", "likely_unmet"), math.inf, math.inf, _likely),
    "coverage": _Part(
        "The risk of a shortage", ("covered_from", "shortfall"), _ONE_LIST, math.inf, _coverage
    ),
    "marginals": _Part(
        "The worth of one more unit",
        ("marginal_supply", "marginal_demand"),
        _ONE_LIST,
        10 * _ONE_LIST,
        _marginals,
    ),
    "stability": _Part(
        "How firm the plan is",
        ("optimal_from", "optimal_from_is_exact"),
        _ONE_LIST,
        _FEW_ROUTES,
        _stability,
    ),
    "span": _Part("The range from best to worst", ("span",), _MANY_SOLVES, math.inf, _span),
    "drivers": _Part("The list of drivers", ("drivers",), _MANY_SOLVES, _FEW_ROUTES, _drivers),
}
