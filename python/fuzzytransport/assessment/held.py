"""The assessment of a plan whose choices of yes or no are held fixed."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from .._arguments.values import read_only
from .._holding import Held
from ..solution import Solution
from .figures import Assessment, Drivers


def with_charges(flow: Assessment, held: Held, solution: Solution) -> Assessment:
    """That of the flow which the choices leave, with their costs added to every objective."""
    span, likely, paid = flow.span, flow.likely, held.charges
    if span is not None:
        cuts = np.array([held.charges_at(alpha) for alpha in span.alphas]).T
        best, worst = cuts[::-1] if solution.problem.maximize else cuts
        sums = span.best + best, span.worst + worst, span.ceiling + worst
        best, worst, ceiling = map(read_only, sums)
        span = replace(span, best=best, worst=worst, ceiling=ceiling)
    if likely is not None:
        likely += sum(held.charges_at(1)) / 2
    drivers = Drivers(
        replace(x, at_low=x.at_low + paid, at_high=x.at_high + paid) for x in flow.drivers
    )
    omitted = (f"Other choices were left out. {held.note}", *flow.omitted)
    return replace(
        flow, solution=solution, span=span, likely=likely, drivers=drivers, omitted=omitted
    )
