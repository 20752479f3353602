"""The figures of a comparison."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, overload

import numpy as np

from .._arguments.labels import Name
from .._data.sites import sent_by
from .._tables import Shown, Tabular
from ..problem import Problem
from ..solution import Solution, plan_of

# A route by its source, its destination, and what tells it from parallel ones.
Lane = tuple[Name, Name, str]


@dataclass(frozen=True, eq=False)
class Outcome:
    """One scenario, with the `changes` that make it from the base, a sentence each.

    `status` is "solved", "infeasible", "unbounded" or "time-limit", and `reason` says why if it is
    not the first. Without a `solution`, the figures are None or empty.
    """

    name: str
    changes: tuple[str, ...]
    problem: Problem = field(repr=False)
    solution: Solution | None
    status: str
    reason: str | None

    @property
    def objective(self) -> float | None:
        return None if self.solution is None else self.solution.objective

    @property
    def unmet_demand(self) -> float | None:
        return None if self.solution is None else math.fsum(self.solution.unmet_demand)

    @cached_property
    def parts(self) -> dict[str, float]:
        """The terms that add up to the objective: "routes", and each other figure by its name."""
        return plan_of(self.solution).parts() if self.solution else {}

    @property
    def totals(self) -> dict[str, float]:
        """What each measure comes to."""
        return self.solution.totals if self.solution else {}

    @cached_property
    def sent(self) -> dict[Name, float]:
        """What leaves each open site: each source or node that sends anything."""
        if self.solution is None:
            return {}
        plan = plan_of(self.solution)
        totals = sent_by(plan.table, plan.routes, plan.quantities)
        return {self.problem.sources[i]: float(totals[i]) for i in np.flatnonzero(totals).tolist()}


@dataclass(frozen=True, eq=False, repr=False)
class Comparison(Sequence[Outcome], Tabular, Shown):
    """The `Outcome` of each scenario, by position or by name. The first is the base."""

    scenarios: tuple[Outcome, ...]

    def __len__(self) -> int:
        return len(self.scenarios)

    def __iter__(self) -> Iterator[Outcome]:
        return iter(self.scenarios)

    @overload
    def __getitem__(self, index: int | str) -> Outcome: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Outcome]: ...
    def __getitem__(self, index: int | str | slice) -> Outcome | Sequence[Outcome]:
        return {x.name: x for x in self}[index] if isinstance(index, str) else self.scenarios[index]

    @cached_property
    def lanes(self) -> dict[Lane, tuple[float | None, ...]]:
        """What each scenario puts on the routes where they differ, by falling difference."""
        found: dict[Lane, list[float | None]] = {}
        for k, solution in enumerate(x.solution for x in self):
            if solution is not None:
                plan = plan_of(solution)
                for x, label in zip(solution.shipments, plan.table.route_labels(plan.routes)):
                    unused = [None if other.solution is None else 0.0 for other in self]
                    found.setdefault((x.source, x.destination, label), unused)[k] = x.quantity
        known = {lane: [x for x in row if x is not None] for lane, row in found.items()}
        differing = [lane for lane, x in known.items() if not math.isclose(min(x), max(x))]
        differing.sort(key=lambda lane: min(known[lane]) - max(known[lane]))
        return {lane: tuple(found[lane]) for lane in differing}

    def to_dict(self) -> dict[str, Any]:
        """A row for each scenario, with NaN for a figure that it lacks. Totals come last."""
        parts = dict.fromkeys(name for x in self for name in x.parts)
        figures = {name: [getattr(x, name) for x in self] for name in ("objective", "unmet_demand")}
        figures |= {name: [x.solution and x.parts.get(name, 0.0) for x in self] for name in parts}
        measures = dict.fromkeys(name for x in self for name in x.totals)
        figures |= {f"total {name}": [x.totals.get(name) for x in self] for name in measures}
        words = {"name": [x.name for x in self], "status": [x.status for x in self]}
        return words | {name: np.array(column, float) for name, column in figures.items()}

    def __repr__(self) -> str:
        return f"<Comparison of {len(self)} scenarios>"
