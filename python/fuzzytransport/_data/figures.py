"""Every figure that a problem can have, declared once.

Intake, files, flags, printing and equality loop over these. To add one, declare it here, give the
constructors its keyword, and list it in `_models/support.py` for each model that honours it.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

SOURCES, DESTINATIONS, ROUTES, PROBLEM = range(4)


@dataclass(frozen=True)
class Figure:
    """Something with a value for each source, each destination or each route; or with just one."""

    # The argument, the attribute and the key in JSON.
    name: str
    on: int
    # Its value wherever nothing is said. If that is text, or a yes or no, so are all its values.
    default: float | str
    # What heads a column of it, and what a problem that has it is said to have.
    column: str
    words: str = ""
    # What an infinite value means to a reader. Without it, none is allowed.
    infinite: str = ""
    # The help of the flag that gives one value to all. Without it there is no flag.
    help: str = ""
    # The least that it may be. The core checks the limits and prices for itself.
    least: float = -math.inf
    # The first version of the file formats that can hold it.
    version: int = 1

    @property
    def is_text(self) -> bool:
        """Text is carried along for people, and changes no answer."""
        return isinstance(self.default, str)

    @property
    def is_flag(self) -> bool:
        """A table holds a yes as 1, and a no as 0."""
        return isinstance(self.default, bool)

    @property
    def title(self) -> str:
        return self.column.replace("_", " ").capitalize()


_REQUIRED = (
    Figure("costs", ROUTES, math.inf, "cost", infinite="-"),
    Figure("supply", SOURCES, 0.0, "supply"),
    Figure("demand", DESTINATIONS, 0.0, "demand"),
)

# Files list them in this order, which is released, so a new one goes last.
_OPTIONAL = (
    Figure(
        "capacity",
        ROUTES,
        math.inf,
        "capacity",
        words="capacities",
        infinite="no limit",
        help="the most that a route may carry",
        version=2,
    ),
    Figure(
        "minimum",
        ROUTES,
        0.0,
        "minimum",
        words="minima",
        help="the least that an open route must carry",
        version=2,
    ),
    Figure(
        "shortage_cost",
        DESTINATIONS,
        math.inf,
        "shortage_cost",
        words="priced shortage",
        infinite="not allowed",
        help="the price of each unit of demand that is not met, such as 25 or 25±5",
        version=2,
    ),
    Figure(
        "surplus_cost",
        SOURCES,
        0.0,
        "surplus_cost",
        words="priced surplus",
        infinite="not allowed",
        help="the price of each unit of supply that is not sent",
        version=2,
    ),
    Figure("carriers", ROUTES, "", "carrier", words="carriers", version=3),
    # A site is a source, or any node of a network. These four leave the problem a flow.
    Figure("handling_cost", SOURCES, 0.0, "handling_cost", words="handling costs", version=3),
    Figure(
        "throughput",
        SOURCES,
        math.inf,
        "throughput",
        words="limits on throughput",
        infinite="no limit",
        least=0,
        version=3,
    ),
    Figure(
        "minimum_sent", SOURCES, 0.0, "minimum_sent", words="minima to send", least=0, version=3
    ),
    Figure(
        "minimum_received",
        DESTINATIONS,
        0.0,
        "minimum_received",
        words="minima to receive",
        least=0,
        version=3,
    ),
    # These bring choices of yes or no.
    Figure("opening_cost", SOURCES, 0.0, "opening_cost", words="opening costs", least=0, version=3),
    Figure(
        "max_open",
        PROBLEM,
        math.inf,
        "max_open",
        words="a limit on open sites",
        infinite="no limit",
        least=0,
        version=3,
    ),
    Figure("fixed_cost", ROUTES, 0.0, "fixed_cost", words="fixed costs", least=0, version=3),
    Figure(
        "load_size",
        ROUTES,
        math.inf,
        "load_size",
        words="loads",
        infinite="any amount",
        least=math.ulp(0),
        version=3,
    ),
    Figure(
        "minimum_if_used",
        ROUTES,
        0.0,
        "minimum_if_used",
        words="minima if used",
        least=0,
        version=3,
    ),
    Figure(
        "single_source", DESTINATIONS, False, "single_source", words="single sourcing", version=3
    ),
)

# These are no part of a problem: only a plan that is fixed in advance can pay them.
_OVERRUNS = (
    Figure(
        "overdraw_cost",
        SOURCES,
        0.0,
        "overdraw_cost",
        words="overdrawn supply",
        infinite="not allowed",
        help="the price of each unit that was promised and is not there",
    ),
    Figure(
        "excess_cost",
        DESTINATIONS,
        0.0,
        "excess_cost",
        words="unwanted goods",
        infinite="not allowed",
        help="the price of each unit that arrives and is not wanted",
    ),
)

FIGURES = {figure.name: figure for figure in _REQUIRED + _OPTIONAL + _OVERRUNS}
OPTIONAL = tuple(figure.name for figure in _OPTIONAL)
LATEST_VERSION = max(figure.version for figure in _OPTIONAL)

LIMITS = "capacity", "minimum"
# By side: of what a source does not send, and of what a destination does not get.
PRICES = "surplus_cost", "shortage_cost"
AT_SITES = "handling_cost", "throughput", "minimum_sent", "minimum_received"
CHOICES = "opening_cost", "max_open", "fixed_cost", "load_size", "minimum_if_used", "single_source"
OVERRUNS = tuple(figure.name for figure in _OVERRUNS)
QUANTITIES = "supply", "demand"


def given_figures(arguments: Mapping[str, Any]) -> dict[str, Any]:
    """The optional figures among the arguments of a call, without those that are None."""
    return {name: x for name in OPTIONAL if (x := arguments.get(name)) is not None}
