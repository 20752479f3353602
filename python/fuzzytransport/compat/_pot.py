"""`ot.emd` and `ot.emd2` of POT, the Python Optimal Transport library."""

from __future__ import annotations

import math
import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._arguments.values import Floats
from .._bridge.infeasible import with_advice
from ..errors import InfeasibleError, warn
from ..problem import Problem
from ..solver import solve
from ._numbers import as_floats, large_integers, shrunk

# POT's values of `log["result_code"]`.
_INFEASIBLE, _OPTIMAL = 0, 1
# POT calls two totals equal if they agree to six decimals.
_MASS_TOLERANCE = 1.5e-6


def emd(
    a: Any,
    b: Any,
    M: Any,
    numItermax: int = 100000,
    log: bool = False,
    center_dual: bool = True,
    numThreads: int | str = 1,
    check_marginals: bool = True,
    potentials_init: Any = None,
) -> Any:
    """The cheapest plan from the weights `a` (m,) to the weights `b` (n,) at the costs `M` (m, n).

    An empty list stands for equal weights that add up to 1. A sparse `M` gives a sparse plan. With
    `log`, the result is the plan and a dict of "cost", "u", "v", "warning" and "result_code".
    The optimum is always reached, so `numItermax` and `potentials_init` have no effect.

    >>> emd([0.5, 0.5], [0.25, 0.75], [[0, 1], [1, 0]]).tolist()
    [[0.25, 0.25], [0.0, 0.5]]
    """
    _check_threads(numThreads)
    transport = _Transport.of(a, b, M)
    plan, record = transport.solve(transport.b, center_dual, check_marginals, wants_plan=True)
    return (plan, record) if log else plan


def emd2(
    a: Any,
    b: Any,
    M: Any,
    processes: int = 1,
    numItermax: int = 100000,
    log: bool = False,
    return_matrix: bool = False,
    center_dual: bool = True,
    numThreads: int | str = 1,
    check_marginals: bool = True,
    potentials_init: Any = None,
) -> Any:
    """The cost of the plan of `emd`, or a list of costs if `b` (n, k) has a column for each.

    With `log` or `return_matrix`, each cost comes in a list with the dict of `emd`, to which
    `return_matrix` adds the plan as "G".

    >>> emd2([0.5, 0.5], [0.25, 0.75], [[0, 1], [1, 0]])
    0.25
    """
    _check_threads(numThreads)
    if processes > 1:
        warn("processes was not used: the solver chooses its own threads.")
    transport = _Transport.of(a, b, M)

    def answer(target: Floats) -> Any:
        plan, record = transport.solve(target, center_dual, check_marginals, return_matrix)
        if return_matrix:
            record["G"] = plan
        return [record["cost"], record] if log or return_matrix else record["cost"]

    return list(map(answer, transport.b.T)) if transport.b.ndim == 2 else answer(transport.b)


@dataclass(frozen=True)
class _Transport:
    """The arguments as floats. The true costs are `costs` times `scale`."""

    a: Floats
    b: Floats
    costs: Any
    scale: float
    dtype: np.dtype[Any]

    @staticmethod
    def of(a: Any, b: Any, M: Any) -> _Transport:
        if hasattr(M, "tocoo"):
            costs = M.tocoo(copy=True)
            costs.data, scale = shrunk(_floats("M", costs.data))
        else:
            costs, scale = shrunk(_floats("M", M))
        if costs.ndim != 2 or 0 in costs.shape:
            raise ValueError(f"M needs 2 axes with entries, but has shape {costs.shape}")
        m, n = costs.shape
        return _Transport(_weights("a", a, m), _weights("b", b, n), costs, scale, _dtype(a, b, M))

    def solve(
        self, b: Floats, center_dual: bool, check_marginals: bool, wants_plan: bool
    ) -> tuple[Any, dict[str, Any]]:
        """The plan, if it is wanted, and the log."""
        a, failure = self.a, None
        try:
            b = _with_mass_of(a, b, check_marginals)
            solution = solve(Problem(self.costs, a, b))
        except InfeasibleError as error:
            failure = f"{with_advice(error)}. The plan and the cost that are returned are zeros."
            warn(failure)
            cells, amounts = (np.empty(0, np.intp), np.empty(0, np.intp)), np.empty(0)
            cost, u, v = 0.0, np.zeros(len(a)), np.zeros(len(b))
        else:
            assert solution.u is not None
            assert solution.v is not None
            shipments = solution.shipments
            cells, amounts = (shipments.rows, shipments.columns), shipments.quantities
            shift = (b @ solution.v - a @ solution.u) / (2 * a.sum()) if center_dual else 0.0
            cost, u, v = solution.objective, solution.u + shift, solution.v - shift
        # Potentials are seldom whole, and cutting them to integers would spoil them.
        real = self.dtype if self.dtype.kind == "f" else np.float64
        record = {
            "cost": cost * self.scale,
            "u": (u * self.scale).astype(real),
            "v": (v * self.scale).astype(real),
            "warning": failure,
            "result_code": _INFEASIBLE if failure else _OPTIMAL,
        }
        return self._plan(cells, amounts) if wants_plan else None, record

    def _plan(self, cells: tuple[Any, Any], amounts: Floats) -> Any:
        typed = amounts.astype(self.dtype)
        if self.dtype.kind == "f" or (typed == amounts).all():
            amounts = typed
        if not isinstance(self.costs, np.ndarray):
            from scipy.sparse import coo_array

            return coo_array((amounts, cells), shape=self.costs.shape, copy=True)
        plan = np.zeros(self.costs.shape, amounts.dtype)
        plan[cells] = amounts
        return plan


def _floats(name: str, data: Any) -> Floats:
    if not isinstance(data, (np.ndarray, list, tuple)):
        # A tensor would lose its device and its gradient, and a series its labels.
        raise ValueError(f"{name} must be a numpy array or a list, got {type(data).__name__}")
    floats = as_floats(name, data)
    if large_integers(data, floats) is not None:
        raise ValueError(
            f"{name} has an integer beyond 2**53, which cannot be solved exactly; "
            "give floats to accept rounding"
        )
    return floats


def _weights(name: str, data: Any, count: int) -> Floats:
    weights = np.empty(0) if data is None else _floats(name, data)
    if weights.shape == (0,):
        return np.full(count, 1 / count)
    if weights.shape[:1] != (count,):
        raise AssertionError(f"{name} has shape {weights.shape}, but M needs {count} weights")
    return weights


def _dtype(a: Any, b: Any, M: Any) -> np.dtype[Any]:
    """POT's type of result: that of the first weights, where a list counts as the first array."""
    first = next((x for x in (a, b) if x is not None and len(x)), a)
    return np.dtype(next((x.dtype for x in (first, a, b, M) if hasattr(x, "dtype")), np.float64))


def _with_mass_of(a: Floats, b: Floats, check_marginals: bool) -> Floats:
    """`b`, scaled to the total of `a`."""
    for name, weights in ("a", a), ("b", b):
        if weights.ndim != 1:
            raise ValueError(f"{name} must be one list of weights, but has shape {weights.shape}")
    have, need = float(a.sum()), float(b.sum())
    if check_marginals and not abs(have - need) < _MASS_TOLERANCE:
        raise AssertionError(
            f"a adds up to {have!r} but b to {need!r}; "
            "pass check_marginals=False to have b scaled to the total of a"
        )
    for name, weights, total in ("a", a, have), ("b", b, need):
        if not math.isfinite(total):
            raise ValueError(f"{name} adds up to {total}; its weights must be finite")
        if total == 0 or weights.min() < 0:
            cause = "a negative weight" if weights.min() < 0 else "no weight"
            raise InfeasibleError(f"no plan exists: {name} has {cause}")
    return b * (have / need)


def _check_threads(count: int | str) -> None:
    if count != "max" and not (isinstance(count, (int, np.integer)) and count > 0):
        raise ValueError(f"numThreads must be 'max' or a whole number from 1, got {count!r}")
    if count != 1:
        message = "numThreads was not used: the solver chooses its own threads."
        warnings.warn(message, DeprecationWarning, stacklevel=3)
