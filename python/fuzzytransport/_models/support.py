"""Which figures each model honours. One that is not listed here is refused by name."""

from __future__ import annotations

from typing import NamedTuple

from .._data.figures import AT_SITES, CHOICES, LIMITS, PRICES
from .._data.table import RouteTable
from ..errors import InputError

# Not a figure, but honoured or refused like one: goods that pass through a node.
NETWORK = "a network"
_FLOW = *LIMITS, *PRICES, *AT_SITES, NETWORK
_ALL = *_FLOW, *CHOICES


class Model(NamedTuple):
    """A model, an analysis or a format: its name in a refusal, and what that offers instead."""

    name: str
    honours: tuple[str, ...]
    instead: str = "use solve"

    def refused(self, table: RouteTable) -> list[str]:
        """Text and measures change no answer, so they are never refused."""
        figures = [name for name in table.numbers if name not in self.honours]
        return figures or [NETWORK] * (table.is_network and NETWORK not in self.honours)

    def check(self, table: RouteTable) -> RouteTable:
        if refused := self.refused(table):
            names = " or ".join(filter(None, [", ".join(refused[:-1]), refused[-1]]))
            raise InputError(f"{self.name} cannot honour {names}; {self.instead}")
        return table


RANKED = Model("the ranked model", _FLOW, "leave it out")
CHOOSING = RANKED._replace(honours=_ALL)
FEASIBLE = Model("the feasible model", (NETWORK,), "use the ranked model, or cost_range")
OBJECTIVES = Model("several objectives", _ALL)
CHAIN = Model(
    "the whole trade-off curve",
    _FLOW,
    "ask for the best plan within one limit, with --limit (Tradeoff.at in Python)",
)
HEDGED = Model("a hedge", _ALL)
TEXTBOOK_START = Model("a textbook start", ())
WORKING = Model("the paper's working", (), "solve it without the steps")
BATCH = Model("a batch", _FLOW)
RANGE = Model("the range of the cost", _FLOW, "use assess, which holds the choices fixed")
SENSITIVITY = Model("sensitivity", _FLOW)
ASSESSMENT = Model("an assessment", _FLOW)
EVALUATION = Model("evaluate", _ALL)
SIMULATION = Model("a simulation", _ALL)
LINEAR_PROGRAM = Model("MPS", _ALL, "write JSON")
DIMACS = Model("DIMACS", _FLOW, "write MPS")
