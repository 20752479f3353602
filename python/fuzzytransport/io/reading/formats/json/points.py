"""Costs between points in JSON: the arguments of `Distances`, as an object."""

from __future__ import annotations

from typing import Any

from .....distances import Distances, at_rate
from .....errors import InputError
from ...cells.grid import shown

SIDES = "source_points", "destination_points"
KEYS = (*SIDES, "metric", "rate")


def has_points(costs: Any) -> bool:
    return isinstance(costs, dict) and any(side in costs for side in SIDES)


def distances_from(costs: dict[str, Any]) -> Distances:
    for key in (x for x in costs if x not in KEYS):
        raise InputError(f'unknown key "{shown(key)}" in costs; the keys are {", ".join(KEYS)}')
    for side in (x for x in SIDES if not isinstance(costs.get(x), list)):
        raise InputError(f'costs between points need a list under "{side}"')
    return Distances(**costs)


def measure_from(key: str, data: Any, costs: Distances) -> Any:
    """One value for all routes, or an object with its rate for each unit of distance."""
    if not isinstance(data, dict):
        return tuple(data) if isinstance(data, list) else data
    if set(data) != {"rate"}:
        raise InputError(f'{key} must be one value, or an object such as {{"rate": 0.1}}')
    return at_rate(costs, data["rate"])


def distances_record(costs: Distances) -> dict[str, Any]:
    return {key: costs.metric if key == "metric" else getattr(costs, key).tolist() for key in KEYS}
