"""The core's failures, told in the names and numbers of the user's problem."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from .. import _core
from .._arguments.labels import loop_text
from .._arguments.options import Corners
from .._arguments.values import CLOSING_ADVICE, cell_error, named_error
from .._data.figures import FIGURES, ROUTES
from .._data.sites import for_optimum
from .._data.table import RouteTable
from ..errors import CellError, InputError, TimeLimitError, TransportError, UnboundedError
from .infeasible import infeasible


def translate(
    failure: _core.Failure,
    table: RouteTable,
    ranking: str | Corners = "mean",
    as_solution: Callable[[_core.Answer], Any] | None = None,
    model: str = "ranked",
) -> TransportError:
    """The error to raise. `as_solution` wraps the best plan that was found before a time limit."""
    table = for_optimum(table, ranking)
    if isinstance(failure, _core.Infeasible):
        return infeasible(failure, table, ranking, model)
    if isinstance(failure, _core.Unbounded):
        return _unbounded(failure, table)
    if isinstance(failure, _core.Stopped):
        best = as_solution(failure.best) if as_solution and failure.best else None
        found = (
            f"the best plan found has objective {best.objective:.12g}" if best else "no plan yet"
        )
        return TimeLimitError(f"the time limit passed before the answer was proved; {found}", best)
    return input_error(failure, table)


def batch_error(failure: _core.Stopped | _core.BadRequest) -> TransportError:
    """The error for a failure that is no single problem's."""
    if isinstance(failure, _core.Stopped):
        return TimeLimitError("the time limit passed before the batch was solved")
    return InputError(str(failure))


def input_error(failure: _core.Failure, table: RouteTable) -> InputError:
    if not isinstance(failure, _core.BadValue):
        return InputError(str(failure))
    array, index, cause = failure.array, failure.index, failure.cause
    if array == "rate":
        return InputError(f"rate: {cause}")
    if FIGURES[array].on == ROUTES and len(index) == 1:
        route = table.original_routes(table.from_core(index[0]))
        return _route_error(table.origin, array, int(route), cause)
    value = table.cost(*index) if array == "costs" else table.values(array)[index[0]]
    return named_error(value_error(array, index, cause, value), *table.labels)


def _route_error(table: RouteTable, array: str, route: int, cause: str) -> CellError:
    index = tuple(map(int, table.address(route)))
    if "capacity" in cause:
        cause += f" of {_value_text(table.on_routes('capacity', route))}"
    error = value_error(array, index, cause, table.on_routes(array, route))
    return cell_error(array, index, error.cause, [table.ends_text(*table.ends(route))])


def _unbounded(failure: _core.Unbounded, table: RouteTable) -> UnboundedError:
    table, routes = table.origin, table.original_routes(table.from_core(failure.routes))
    tails = table.ends(routes[routes >= 0])[0].tolist()
    first = tails.index(min(tails))
    tails = tails[first:] + tails[:first]
    path = loop_text([table.labels[0][k] for k in tails])
    gain = "earns more than" if table.maximize else "costs less than"
    message = f"there is no optimum: the loop {path} {gain} nothing, and has no capacity"
    return UnboundedError(message, [table.sources[k] for k in tails])


def _value_text(value: Any) -> str:
    text = ", ".join(repr(x).removesuffix(".0") for x in np.ravel(value).tolist())
    return f"[{text}]" if np.ndim(value) else text


def value_error(array: str, index: Sequence[int], cause: str, value: Any) -> CellError:
    """The error for a number that the core refused."""
    advice = CLOSING_ADVICE * (array == "costs" and bool(np.isnan(value).all()))
    return cell_error(array, index, f"{cause}, got {_value_text(value)}{advice}")
