"""Exact solutions of transportation problems with crisp or trapezoidal fuzzy data."""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

from ._arguments.options import Progress
from ._core import VERSION as _VERSION
from .assignment import Assignment, assign
from .batch import Batch, solve_many
from .batch.assignments import Assignments, assign_many
from .cost import Cost
from .distances import Distances
from .errors import (
    InfeasibleError,
    InputError,
    InputWarning,
    TimeLimitError,
    TransportError,
    UnboundedError,
)
from .network import Network
from .problem import Problem
from .ranges import CostRange, cost_range
from .routes import Routes
from .sensitivities import Sensitivity, sensitivity
from .shipments import Shipment, Shipments
from .solution import Solution
from .solver import initial_solution, solve
from .trapezoid import Trapezoid

__version__ = _VERSION

if _TYPE_CHECKING:
    from . import kinds as kinds
    from .assessment import Assessment, assess
    from .evaluation import Evaluation, evaluate
    from .hedging import Hedge, hedge
    from .io import read
    from .io.compare import compare
    from .io.write import write
    from .objectives import Compromise, Tradeoff, compromise, tradeoff
    from .scenarios import Comparison
    from .simulation import Simulation, simulate
    from .steps import Steps, explain
else:
    # Pipelines never need these, and they would double the time that the import takes.
    _LAZY = {"read": ".io", "write": ".io.write", "explain": ".steps", "Steps": ".steps"}
    _LAZY |= dict.fromkeys(("assess", "Assessment"), ".assessment")
    _LAZY |= dict.fromkeys(("hedge", "Hedge"), ".hedging")
    _LAZY |= {"compare": ".io.compare", "Comparison": ".scenarios"}
    _LAZY |= dict.fromkeys(("evaluate", "Evaluation"), ".evaluation")
    _LAZY |= dict.fromkeys(("simulate", "Simulation"), ".simulation")
    _LAZY |= dict.fromkeys(("tradeoff", "Tradeoff", "compromise", "Compromise"), ".objectives")

    def __getattr__(name: str) -> object:
        if name in ("kinds", "working"):
            return _import_module(f".{name}", __name__)
        if name not in _LAZY:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(_import_module(_LAZY[name], __name__), name)

    def __dir__() -> list[str]:
        return [*globals(), *_LAZY]


__all__ = [
    "Assessment",
    "Assignment",
    "Assignments",
    "Batch",
    "Comparison",
    "Compromise",
    "Cost",
    "CostRange",
    "Distances",
    "Evaluation",
    "Hedge",
    "InfeasibleError",
    "InputError",
    "InputWarning",
    "Network",
    "Problem",
    "Progress",
    "Routes",
    "Sensitivity",
    "Shipment",
    "Shipments",
    "Simulation",
    "Solution",
    "Steps",
    "TimeLimitError",
    "Tradeoff",
    "TransportError",
    "Trapezoid",
    "UnboundedError",
    "assess",
    "assign",
    "assign_many",
    "compare",
    "compromise",
    "cost_range",
    "evaluate",
    "explain",
    "hedge",
    "initial_solution",
    "read",
    "sensitivity",
    "simulate",
    "solve",
    "solve_many",
    "tradeoff",
    "write",
]
