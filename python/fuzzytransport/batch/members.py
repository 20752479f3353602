"""The arguments of a batch as a list of problems, where they are no arrays of one size."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from .._arguments.containers import unwrap
from .._arguments.masks import is_nested
from .._arguments.values import corners
from .._data.figures import REQUIRED
from .._data.intake.values import one_value
from ..distances import Distances
from ..errors import InputError, warn
from ..problem import Problem
from ..routes import Routes
from ..trapezoid import Trapezoid
from .in_memory import in_problem


def given_problems(
    data: Sequence[Any], maximize: bool, terms: dict[str, Any]
) -> list[Problem] | None:
    """The problems, if they were given as such; None if there are costs, supplies and demands."""
    first, supply, demand = data
    starts_with_one = is_nested(type(first)) and len(first) > 0 and isinstance(first[0], Problem)
    if not starts_with_one and (supply is not None or demand is not None):
        return None
    wanted = "give costs, supply and demand, or just a list of Problems"
    if not isinstance(first, Iterable):
        raise InputError(f"{wanted}; got {type(first).__name__}")
    problems = []
    for k, problem in enumerate(first):
        if not isinstance(problem, Problem):
            raise InputError(f"{wanted}; entry {k} is of type {type(problem).__name__}")
        problems.append(problem)
    beside = {"supply": supply, "demand": demand, "maximize": maximize or None} | terms
    for name in (name for name, value in beside.items() if value is not None):
        raise InputError(f"{name} does not go with a list of Problems, each of which has its own")
    return problems


def sizes_differ(costs: Any) -> bool:
    """Whether these costs are a list that cannot be stacked: of several sizes, or not dense."""
    if not is_nested(type(costs)):
        return False
    sizes = set()
    for k, item in enumerate(costs):
        if type(item) is np.ndarray and not item.dtype.names:
            sizes.add(item.shape[:2])
        elif type(item) is list and item and type(item[0]) is list:
            sizes.add((len(item), len(item[0])))
        elif isinstance(item, (Routes, Distances)) or hasattr(type(item), "tocoo"):
            return True
        else:
            # A table may have a column of labels, and a dict may leave routes out.
            sizes.add(_size(unwrap(item, 2, f"costs[{k}]", []).values))
        if len(sizes) > 1:
            return True
    return False


def _size(values: Any, axes: int = 2) -> tuple[int, ...]:
    if not axes or not is_nested(type(values)):
        return np.shape(values)[:axes] if axes else ()
    return (len(values), *(_size(values[0], axes - 1) if values else ()))


def problems_of(data: Sequence[Any], maximize: bool, terms: dict[str, Any]) -> list[Problem]:
    """A problem for each entry of the lists. A list with one entry serves them all."""
    count = next((len(x) for x in data if _is_list(x) and len(x) > 1), 1)
    problems = []
    arrays = [_entries(name, x, count) for name, x in zip(REQUIRED, data)]
    own = {name: _term_entries(name, x, count) for name, x in terms.items()}
    for k, (costs, supply, demand) in enumerate(zip(*arrays)):
        limits = {name: x[k] for name, x in own.items()}
        try:
            problems.append(Problem(costs, supply, demand, maximize=maximize, **limits))
        except InputError as error:
            raise in_problem(error, k) from None
    return problems


def _is_list(given: Any) -> bool:
    return is_nested(type(given)) or (isinstance(given, np.ndarray) and given.ndim > 0)


def _entries(name: str, given: Any, count: int) -> Sequence[Any]:
    if not _is_list(given):
        raise InputError(
            f"where the costs differ in size, {name} must be a list with an entry for each "
            f"problem; got {type(given).__name__}"
        )
    if len(given) not in (1, count):
        raise InputError(f"the batch has {count} problems but {name} holds {len(given)}")
    return list(given) * (count // len(given))


def _term_entries(name: str, given: Any, count: int) -> Sequence[Any]:
    """One value for all problems, or a list of what each would take by itself."""
    notes: list[str] = []
    single = one_value(name, given, (1, 1), notes)
    if notes and len(given) == count:
        raise InputError(
            f"{name} {list(map(float, given))} may be one fuzzy value, or a number for each "
            "problem; give a Trapezoid, or a list of Problems"
        )
    warn(*notes)
    if single is None:
        return _entries(name, given, count)
    return [Trapezoid(*corners(single[None], 1)[0]) if single.ndim else float(single)] * count
