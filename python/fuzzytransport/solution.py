"""A solved problem."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._arguments.labels import Name
from ._arguments.options import Corners
from ._arguments.values import Floats, read_only
from ._data.plan import BySide, Plan, engine_plan
from ._models.choices.rules import loads_on, relative_gap, sending_sites
from ._tables import Shown
from .cost import Cost
from .problem import Problem, table_of
from .shipments import Shipments


class Stats(NamedTuple):
    """How a solve went: the start that ran, the pivots, the passes over all routes, the time."""

    start: str
    pivots: int
    passes: int
    # None for a problem that was one of a list, or whose solve was cut short.
    seconds: float | None


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Solution(Shown):
    """A plan for `problem`, under `model` and `ranking`. `objective` is what was optimised.

    Its arrays are read-only, and are built when first asked for. What has no meaning in the
    solution's model is None.
    """

    problem: Problem
    model: str
    ranking: str | Corners
    objective: float

    def __init__(
        self, problem: Problem, model: str, ranking: str | Corners, found: Plan | _core.Answer
    ) -> None:
        # The generated `__init__` of a frozen class would take as long as a small solve.
        fields = self.__dict__
        fields["problem"], fields["model"], fields["ranking"] = problem, model, ranking
        fields["objective"], fields["_found"] = found.objective, found

    @cached_property
    def _plan(self) -> Plan:
        """So would making a plan of the core's answer, which therefore waits until it is needed."""
        found, table = self.__dict__["_found"], table_of(self.problem)
        if isinstance(found, Plan):
            return found._replace(table=table)
        return engine_plan(table, self.ranking, found)

    @cached_property
    def shipments(self) -> Shipments:
        """The positive shipments. What goes to or comes from the dummy is not among them."""
        plan, table = self._plan, self._plan.table
        arrays = map(read_only, (*table.ends(plan.routes), plan.quantities, plan.amounts))
        rows, columns, quantities, fuzzy = arrays
        texts = table.texts(plan.routes)
        return Shipments(rows, columns, quantities, fuzzy, *table.names, texts)

    @cached_property
    def cost(self) -> Cost:
        """The fuzzy cost, with its exact membership function."""
        return Cost(self._plan.cost, read_only(self._plan.terms))

    @property
    def totals(self) -> dict[str, float]:
        """What each of the problem's `measures` comes to: its rank times the quantity, summed."""
        return self._plan.totals()

    @cached_property
    def plan(self) -> Floats:
        """The quantities, with shape (m, n)."""
        return self._spread(self._plan.quantities)

    @cached_property
    def flows(self) -> Floats:
        """The quantity on each route, shaped like the costs: for a network, in the order given."""
        return self._plan.flows()

    @cached_property
    def allocations(self) -> Floats:
        """The fuzzy shipments, with shape (m, n, 4)."""
        return self._spread(self._plan.amounts)

    @property
    def u(self) -> Floats | None:
        """The sources' potentials: c − u − v is 0 on shipments, and offers no gain elsewhere."""
        return _side(self._plan.potentials, 0)

    @property
    def v(self) -> Floats | None:
        """The destinations' potentials."""
        return _side(self._plan.potentials, 1)

    @property
    def unused_supply(self) -> Floats:
        """What each source does not send."""
        return read_only(self._plan.leftovers[0])

    @property
    def unmet_demand(self) -> Floats:
        """What each destination does not get."""
        return read_only(self._plan.leftovers[1])

    @property
    def unused_supply_corners(self) -> Floats | None:
        """In the feasible model, the unused supply at each corner, with shape (m, 4)."""
        return _side(self._plan.leftover_corners, 0)

    @property
    def unmet_demand_corners(self) -> Floats | None:
        """In the feasible model, the unmet demand at each corner, with shape (n, 4)."""
        return _side(self._plan.leftover_corners, 1)

    @property
    def bound(self) -> float | None:
        """An objective that no plan is proved to beat, or None if none is known."""
        return self._plan.bound

    @property
    def gap(self) -> float | None:
        """How far `objective` may be from the best, as a share of itself, by its `bound`."""
        return None if self.bound is None else relative_gap(self._plan, self.bound)

    @property
    def open_sites(self) -> tuple[Name, ...]:
        """The sources, or the nodes of a network, that anything leaves."""
        plan = self._plan
        sites = sending_sites(plan.table, plan.routes, plan.quantities)
        return tuple(self.problem.sources[i] for i in sites.tolist())

    @cached_property
    def loads(self) -> NDArray[np.int64]:
        """How many loads each of the `shipments` begins: 1 on a route without a `load_size`."""
        plan = self._plan
        loads = loads_on(plan.table, self.ranking, plan.routes, plan.quantities).astype(np.int64)
        loads.flags.writeable = False
        return loads

    @property
    def is_optimal(self) -> bool:
        """True of what `solve` returns, unless choices leave a `gap` of 1e-6 or more.

        It speaks of the objective alone, so it is false of a plan that gives some up for a measure.
        """
        return self._plan.is_optimal

    @property
    def is_unique(self) -> bool | None:
        """Whether no other plan is as good; None unless this is an optimum of the ranked model."""
        return self._plan.is_unique

    @property
    def is_degenerate(self) -> bool | None:
        """Whether there are fewer shipments, the dummy's included, than a basis has cells."""
        return self._plan.is_degenerate

    @property
    def reaches_below_zero(self) -> bool:
        """Whether a fuzzy shipment does. The feasible model's never do."""
        return bool((self._plan.amounts[:, 0] < 0).any())

    @property
    def stats(self) -> Stats | None:
        """The `start` that ran, and the `pivots`, `passes` and `seconds` that the solve took."""
        return None if self._plan.stats is None else Stats(*self._plan.stats)

    def _spread(self, values: Floats) -> Floats:
        plan = self._plan
        matrix = plan.zeros(self.problem.shape + values.shape[1:])
        # In a network, several routes may join the same two nodes.
        np.add.at(matrix, plan.table.ends(plan.routes), values)
        return read_only(matrix)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Solution):
            return NotImplemented
        names = "model", "ranking", "objective", "shipments", "problem"
        return all(getattr(self, name) == getattr(other, name) for name in names)

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        found = self.__dict__["_found"]
        # The problem brings the table back.
        found = found._replace(table=None) if isinstance(found, Plan) else found  # type: ignore[arg-type]
        return Solution, (self.problem, self.model, self.ranking, found)

    def __repr__(self) -> str:
        return f"<Solution: objective {self.objective:.12g}, {len(self.shipments)} shipments>"


def plan_of(solution: Solution) -> Plan:
    """What was decided, as the analyses, the display and the writers read it."""
    return solution._plan


def _side(values: BySide | None, side: int) -> Floats | None:
    return None if values is None else read_only(values[side])
