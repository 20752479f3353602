"""The core's failures, told in the names and numbers of the user's problem."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from .. import _core
from .._arguments.options import Corners
from .._arguments.values import CLOSING_ADVICE, cell_error, named_error
from .._intake.contents import Contents
from .._intake.terms import LIMITS
from ..errors import CellError, InputError, TimeLimitError, TransportError, UnboundedError
from .infeasible import infeasible


def translate(
    failure: _core.Failure,
    problem: Contents,
    ranking: str | Corners = "mean",
    as_solution: Callable[[_core.Answer], Any] | None = None,
    model: str = "ranked",
) -> TransportError:
    """The error to raise. `as_solution` wraps the best plan that was found before a time limit."""
    if isinstance(failure, _core.Infeasible):
        return infeasible(failure, problem, ranking, model)
    if isinstance(failure, _core.Unbounded):
        return _unbounded(failure, problem)
    if isinstance(failure, _core.Stopped):
        best = as_solution(failure.best) if as_solution and failure.best else None
        found = (
            f"the best plan found has objective {best.objective:.12g}" if best else "no plan yet"
        )
        return TimeLimitError(f"the time limit passed before the answer was proved; {found}", best)
    return input_error(failure, problem)


def batch_error(failure: _core.Stopped | _core.BadRequest) -> TransportError:
    """The error for a failure that is no single problem's."""
    if isinstance(failure, _core.Stopped):
        return TimeLimitError("the time limit passed before the batch was solved")
    return InputError(str(failure))


def input_error(failure: _core.Failure, problem: Contents) -> InputError:
    if not isinstance(failure, _core.BadValue):
        return InputError(str(failure))
    array, index, cause = failure.array, failure.index, failure.cause
    if array == "rate":
        return InputError(f"rate: {cause}")
    if array in LIMITS or (array == "costs" and len(index) == 1):
        return _route_error(problem, array, int(problem._stored(index[0])), cause)
    value = problem._cost(*index) if array == "costs" else getattr(problem, array)[index[0]]
    return named_error(value_error(array, index, cause, value), *problem._shown)


def _route_error(problem: Contents, array: str, route: int, cause: str) -> CellError:
    """A network's route is known by its place in the list, and any other by its ends."""
    is_network = isinstance(problem.costs, np.ndarray) and len(problem._route_shape) == 1
    index = (route,) if is_network else problem._ends(route)
    if "capacity" in cause:
        cause += f" of {_value_text(problem._on_routes(problem._terms['capacity'], route))}"
    error = value_error(array, index, cause, problem._on_routes(getattr(problem, array), route))
    return cell_error(array, index, error.cause, [problem._ends_text(*problem._ends(route))])


def _unbounded(failure: _core.Unbounded, problem: Contents) -> UnboundedError:
    tails = [problem._ends(int(route))[0] for route in problem._stored(failure.routes)]
    first = tails.index(min(tails))
    tails = tails[first:] + tails[:first]
    shown = [str(problem._shown[0][k]) for k in tails]
    path = " to ".join([*shown[:20], *["…"] * (len(shown) > 20), shown[0]])
    gain = "earns more than" if problem.maximize else "costs less than"
    message = f"there is no optimum: the loop {path} {gain} nothing, and has no capacity"
    return UnboundedError(message, [problem.sources[k] for k in tails])


def _value_text(value: Any) -> str:
    text = ", ".join(repr(x).removesuffix(".0") for x in np.ravel(value).tolist())
    return f"[{text}]" if np.ndim(value) else text


def value_error(array: str, index: Sequence[int], cause: str, value: Any) -> CellError:
    """The error for a number that the core refused."""
    advice = CLOSING_ADVICE * (array == "costs" and bool(np.isnan(value).all()))
    return cell_error(array, index, f"{cause}, got {_value_text(value)}{advice}")
