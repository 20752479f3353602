"""The limits and prices of a batch."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._arguments.containers import has_labels
from .._arguments.masks import is_dask, is_nested
from .._arguments.values import Floats, as_values
from .._data.figures import FIGURES, ROUTES
from .._data.intake.values import one_value, with_default
from ..errors import InputError


def axes_of(name: str) -> int:
    return 3 if FIGURES[name].on == ROUTES else 2


def batch_terms(given: dict[str, Any], notes: list[str]) -> dict[str, Any]:
    """Each with a leading axis. One value has length 1 on every axis."""
    terms = {}
    for name, data in given.items():
        if not is_dask(data) and any(
            has_labels(type(x)) for x in (data if is_nested(type(data)) else [data])
        ):
            raise InputError(f"in a batch, give {name} as a plain array in the order of the costs")
        ones = (1,) * axes_of(name)
        if is_dask(data):
            terms[name] = data
        elif (single := one_value(name, data, ones, notes)) is not None:
            terms[name] = single.reshape(ones + single.shape)
        else:
            terms[name] = as_values(with_default(data, FIGURES[name].default), axes_of(name), name)
    return terms


def at_full_shape(name: str, values: Any, shape: tuple[int, ...]) -> Floats:
    """A limit or a price with each problem's shape, where `shape` is (problems, m, n)."""
    count, m, n = shape
    own = [(m,), (n,), (m, n)][FIGURES[name].on]
    lead, corners = values.shape[: 1 + len(own)], values.shape[1 + len(own) :]
    if set(lead) != {1} and (lead[1:] != own or lead[0] not in (1, count)):
        wanted = f"one value, or the shape {(count, *own)} or {(1, *own)}"
        raise InputError(f"{name} has shape {values.shape}; it needs {wanted}")
    return np.broadcast_to(values, (lead[0], *own, *corners))
