"""The steps of the working, under their public name. They are defined in `steps.working`."""

from .steps.working import (
    Alternative,
    AssignmentSteps,
    Balance,
    Cell,
    Figure,
    GivenPlan,
    HungarianRound,
    Line,
    ModiRound,
    StartResult,
    StartRound,
)
from .trapezoid import Trapezoid

__all__ = [
    "Alternative",
    "AssignmentSteps",
    "Balance",
    "Cell",
    "Figure",
    "GivenPlan",
    "HungarianRound",
    "Line",
    "ModiRound",
    "StartResult",
    "StartRound",
    "Trapezoid",
]

# Programs find the classes of this module by their `__module__`.
for _kind in (
    Alternative,
    AssignmentSteps,
    Balance,
    Figure,
    GivenPlan,
    HungarianRound,
    ModiRound,
    StartResult,
    StartRound,
):
    _kind.__module__ = __name__
del _kind
