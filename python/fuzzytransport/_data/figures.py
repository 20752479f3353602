"""Every figure that a problem can have, declared once.

Intake, files, flags, printing and equality loop over these. To add one, declare it here, give the
constructors its keyword, and list it in `_models/support.py` for each model that honours it.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

SOURCES, DESTINATIONS, ROUTES = range(3)


@dataclass(frozen=True)
class Figure:
    """Something with a value for each source, each destination or each route."""

    # The argument, the attribute and the key in JSON.
    name: str
    on: int
    # Its value wherever nothing is said. A figure whose default is text is text throughout.
    default: float | str
    # What heads a column of it, and what a problem that has it is said to have.
    column: str
    words: str = ""
    # What an infinite value means to a reader.
    infinite: str = ""
    # The help of the flag that gives one value to all. Without it there is no flag.
    help: str = ""
    # The first version of the file formats that can hold it.
    version: int = 1

    @property
    def is_text(self) -> bool:
        """Text is carried along for people, and changes no answer."""
        return isinstance(self.default, str)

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
)

# These are no part of a problem: only a plan that is fixed in advance can pay them.
_OVERRUNS = (
    Figure(
        "overdraw_cost",
        SOURCES,
        0.0,
        "overdraw_cost",
        words="overdrawn supply",
        help="the price of each unit that was promised and is not there",
    ),
    Figure(
        "excess_cost",
        DESTINATIONS,
        0.0,
        "excess_cost",
        words="unwanted goods",
        help="the price of each unit that arrives and is not wanted",
    ),
)

FIGURES = {figure.name: figure for figure in _REQUIRED + _OPTIONAL + _OVERRUNS}
OPTIONAL = tuple(figure.name for figure in _OPTIONAL)
LATEST_VERSION = max(figure.version for figure in _OPTIONAL)

LIMITS = "capacity", "minimum"
# By side: of what a source does not send, and of what a destination does not get.
PRICES = "surplus_cost", "shortage_cost"
OVERRUNS = tuple(figure.name for figure in _OVERRUNS)
QUANTITIES = "supply", "demand"


def given_figures(arguments: Mapping[str, Any]) -> dict[str, Any]:
    """The optional figures among the arguments of a call, without those that are None."""
    return {name: x for name in OPTIONAL if (x := arguments.get(name)) is not None}
