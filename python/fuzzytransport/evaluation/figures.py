"""The figures of an evaluation."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from .._arguments.labels import Name
from .._arguments.options import Corners
from .._arguments.values import Floats, read_only
from .._data.table import Indices
from .._tables import Records, Shown, Tabular
from ..cost import Cost
from ..distances import allocate_matrix
from ..problem import Problem, table_of
from ..solution import Solution
from .entries import Entries


@dataclass(frozen=True, slots=True)
class Violation:
    """A rule that a plan breaks: it has `actual` where the rank of `limit` binds, `amount` apart.

    `rule` is "supply" for what `source` sends, "demand" for what `destination` gets, or "capacity",
    "minimum" or "closed" for what a route carries. In a network, sending and getting are net of
    what passes through, and "balance" is for a depot, `source`, that sends on more or less than it
    gets. "throughput" and "minimum_sent" are for all that leaves `source`, and "minimum_received"
    for what `destination` gets. `route` is an index into the flattened costs, if the problem has
    that route.

    "minimum_if_used" is for what a route carries, "single_source" for how many routes serve
    `destination`, and "max_open" for how many sites send.
    """

    rule: str
    source: Name | None
    destination: Name | None
    actual: float
    limit: float
    amount: float
    route: int | None = None


@dataclass(frozen=True, slots=True)
class Change:
    """A route that carries `before` in the given plan and `after` in the optimum.

    `cost_change` is what that adds to the objective, with any handling and fixed cost, but no
    opening cost. `route` is as in a `Violation`.
    """

    source: Name
    destination: Name
    before: float
    after: float
    cost_change: float
    route: int | None


class Violations(Records[Violation]):
    """Those of the sources, then of the destinations, then of the routes."""

    __slots__ = ()
    _kind = Violation


class Changes(Records[Change]):
    """In the order of the routes."""

    __slots__ = ()
    _kind = Change


@dataclass(frozen=True, eq=False, repr=False)
class Evaluation(Tabular, Shown):
    """A plan for `problem`, judged by the ranks of its figures under `ranking`.

    objective, cost: as in a `Solution`, with any prices on leftovers. A closed route adds nothing.
    violations: every supply, demand or limit that it breaks.
    optimum: the best plan of the ranked model; None if there is none.
    changes: each route on which the optimum differs. There are none if the plan is itself optimal.
    saving: how much better the optimum's objective is. A plan that breaks a rule may beat it.
    notes: what was passed over or assumed in taking the plan, a sentence each.
    """

    problem: Problem
    ranking: str | Corners
    objective: float
    cost: Cost
    violations: Violations
    optimum: Solution | None
    changes: Changes
    saving: float | None
    notes: tuple[str, ...]
    # The open routes that the plan uses, and what each carries.
    _routes: Indices
    _quantities: Floats
    _totals: tuple[tuple[str, float], ...] = ()

    @cached_property
    def flows(self) -> Floats:
        """What the plan puts on each open route, shaped like the costs."""
        flows = allocate_matrix(table_of(self.problem).route_shape, "the plan as a matrix")
        flows.flat[self._routes] = self._quantities
        return read_only(flows)

    @property
    def totals(self) -> dict[str, float]:
        """What each measure comes to, as in a `Solution`. A closed route adds nothing."""
        return dict(self._totals)

    @property
    def is_feasible(self) -> bool:
        """Whether the plan breaks no rule."""
        return not self.violations

    @property
    def is_optimal(self) -> bool:
        """Whether it is feasible, and it is proved that no plan is better."""
        is_proved = self.optimum is not None and self.optimum.is_optimal
        return is_proved and self.is_feasible and self.saving == 0

    def to_dict(self) -> dict[str, Any]:
        """The columns of `changes`. `violations` is a table of its own, with the same methods."""
        return self.changes.to_dict()

    def __repr__(self) -> str:
        counts = f"{len(self.violations)} violations, {len(self.changes)} changes"
        return f"<Evaluation: objective {self.objective:.12g}, {counts}>"


def entries_of(evaluation: Evaluation) -> Entries:
    """The plan that was judged, on its open routes, as whatever takes a plan takes it."""
    routes = evaluation._routes
    return Entries.of(*table_of(evaluation.problem).ends(routes), evaluation._quantities, routes)
