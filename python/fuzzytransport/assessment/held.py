"""The assessment of a plan whose choices of yes or no are held fixed."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from .._arguments.values import corners, read_only
from .._data.table import RouteTable
from .._holding import Held
from ..problem import table_of
from ..solution import Solution
from .figures import Assessment, Driver, Drivers


def with_charges(flow: Assessment, held: Held, solution: Solution) -> Assessment:
    """That of the flow which the choices leave, with their costs added to every objective."""
    span, likely = flow.span, flow.likely
    if span is not None:
        cuts = np.array([held.charges_at(alpha) for alpha in span.alphas]).T
        best, worst = cuts[::-1] if solution.problem.maximize else cuts
        sums = span.best + best, span.worst + worst, span.ceiling + worst
        best, worst, ceiling = map(read_only, sums)
        span = replace(span, best=best, worst=worst, ceiling=ceiling)
    if likely is not None:
        likely += sum(held.charges_at(1)) / 2
    drivers = Drivers(_driver(x, held, table_of(solution.problem)) for x in flow.drivers)
    omitted = (f"Other choices were left out. {held.note}", *flow.omitted)
    return replace(
        flow, solution=solution, span=span, likely=likely, drivers=drivers, omitted=omitted
    )


def _driver(found: Driver, held: Held, table: RouteTable) -> Driver:
    found = replace(found, at_low=found.at_low + held.charges, at_high=found.at_high + held.charges)
    figure, routes = held.stand_ins.get(found.figure, ("", ()))
    if found.route not in routes:
        return found
    low, *_, high = corners(table.on_routes(figure, [found.route]), 1)[0].tolist()
    return replace(found, figure=figure, low=low, high=high)
