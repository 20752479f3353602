"""The keys of version 2 in a JSON problem: limits, prices, and the nodes of a network."""

from __future__ import annotations

import math
from typing import Any

from ....._data.figures import FIGURES, LIMITS, PRICES
from .....errors import InputError

NETWORK_KEYS = ("tails", "heads", "nodes")
KEYS = (*LIMITS, *PRICES[::-1], *NETWORK_KEYS)
# JSON has no infinity, and null is no price for a surplus.
INFINITE = "inf"


def term_values(key: str, data: Any, shape: tuple[int, ...]) -> Any:
    """One number, or nested lists of this shape, without any null.

    A list of the plants' capacities must not pass for the corners of one for all routes.
    """
    if not isinstance(data, list):
        return _value(key, data)
    if len(data) != shape[0] or not (len(shape) == 1 or all(isinstance(x, list) for x in data)):
        size, whose = " × ".join(map(str, shape)), "route" if key in LIMITS else "line"
        raise InputError(f"{key} must be one number, or {size} values: one for each {whose}")
    if len(shape) == 1:
        return [_value(key, x) for x in data]
    return [[_value(key, x) for x in row] for row in data]


def _value(key: str, value: Any) -> Any:
    return FIGURES[key].default if value is None else math.inf if value == INFINITE else value
